"""Starting the jobs that search for maximum-likelihood trees."""

from collections.abc import Callable

import numpy as np

from msaview.editing.document.version import LIKELIEST_TREE, Version
from msaview.editing.edits import tree_edits
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.model.alignment import Alignment
from msaview.model.parallel import available_threads
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.trees.rooting import restricted
from msaview.trees.search import Choices, likeliest_tree


def build_likeliest(jobs: DocumentJobs, choices: Choices) -> Job:
    """Of the version in view. It is shown when it comes, if that version still is."""
    document, version = jobs.document, jobs.document.current
    is_unchanged, was_sorted = jobs.watch(), tree_edits.are_rows_sorted(document)

    def show(trees: list[Tree]) -> None:
        current = document.current
        if version not in (current, current.origin) or LIKELIEST_TREE not in current.trees:
            jobs.messages.tell(f"The maximum-likelihood tree of “{version.label}” is ready.")
            return
        document.trees.choose(LIKELIEST_TREE)
        if is_unchanged() and (was_sorted or document.order.is_as_saved):
            document.order.set_folds([])
            tree_edits.sort_rows(document)
        jobs.messages.tell(trees[0].about)

    return estimate(jobs, [version], choices, show)


def estimate(
    jobs: DocumentJobs,
    versions: list[Version],
    choices: Choices,
    then: Callable[[list[Tree]], object],
) -> Job:
    """Each version gets its tree. So do the copies that were edited meanwhile, as a stale one."""
    document = jobs.document
    before, older = [(each, each.state, each.ids) for each in versions], set(document.versions)

    def arrived(trees: list[Tree]) -> None:
        for (version, state, ids), tree in zip(before, trees, strict=True):
            heirs = [
                each for each in document.versions if each.origin is version and each not in older
            ]
            for each in (version, *heirs):
                if np.array_equal(each.ids, ids):
                    document.trees.add_likeliest(tree, state, each)
                elif np.isin(each.ids, ids).all() and len(each.ids) > 1:
                    order = np.argsort(ids)
                    leaves = order[np.searchsorted(ids[order], each.ids)]
                    document.trees.add_likeliest(restricted(tree, leaves), state, each)
        then(trees)

    alignments = [each.alignment() for each in versions]
    title = "tree" + "s" * (len(versions) > 1)
    return jobs.run(Job(title, _trees_of, alignments, choices, available_threads()), arrived)


def _trees_of(
    alignments: list[Alignment], choices: Choices, threads: int, progress: Progress = SILENT
) -> list[Tree]:
    count = len(alignments)
    return [
        likeliest_tree(each, choices, threads, progress.part(at / count, (at + 1) / count))
        for at, each in enumerate(alignments)
    ]
