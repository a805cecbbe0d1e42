"""Starting the jobs that search for maximum-likelihood trees."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from msaview.editing.document.states import EditState
from msaview.editing.document.version import LIKELIEST_TREE, Version
from msaview.editing.edits import tree_edits
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.model.alignment import Alignment, Indices, Row
from msaview.model.parallel import available_threads
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.trees.rooting import restricted, rooted_like
from msaview.trees.search import Choices, likeliest_tree


class Estimate(NamedTuple):
    """A version's new tree, with the rows of its leaves."""

    version: Version
    tree: Tree
    rows: tuple[Row, ...]
    has_lost_root: bool


def build_likeliest(jobs: DocumentJobs, choices: Choices) -> Job:
    """Of the version in view. It is shown when it comes, if that version still is."""
    document, version = jobs.document, jobs.document.current
    is_unchanged, was_sorted = jobs.watch(), tree_edits.are_rows_sorted(document)

    def show(found: list[Estimate]) -> None:
        current, version = document.current, found[0].version
        if version not in (current, current.origin) or LIKELIEST_TREE not in current.trees:
            jobs.messages.tell(f"The maximum-likelihood tree of “{version.label}” is ready.")
            return
        document.trees.choose(LIKELIEST_TREE)
        is_due = was_sorted or (is_unchanged() and document.order.is_as_saved)
        if is_due and not document.history.edit_in_progress:
            document.order.set_folds([])
            tree_edits.sort_rows(document)
        moved = " It lacks the branch that the root was on, so it is rooted at the midpoint."
        jobs.messages.remark(found[0].tree.about + moved * found[0].has_lost_root)

    return estimate(jobs, [version], choices, show, replaces=True)


def estimate(
    jobs: DocumentJobs,
    versions: list[Version],
    choices: Choices,
    then: Callable[[list[Estimate]], object],
    replaces: bool = False,
) -> Job:
    """Each version gets its tree, if it has none or this `replaces` it.

    So do the copies that were edited meanwhile, as a stale one. An earlier tree's root is kept.
    If none of them can take a new tree any more, the alignment as it was comes back as a version.
    """
    document = jobs.document
    before = [(each, each.state, each.ids, each.rows) for each in versions]
    older = set(document.versions)

    def keep(tree: Tree, ids: Indices, state: EditState, version: Version) -> bool:
        if LIKELIEST_TREE in version.trees and not replaces:
            return False
        if not np.array_equal(version.ids, ids):
            if len(version.ids) < 2 or not np.isin(version.ids, ids).all():
                return False
            order = np.argsort(ids)
            tree = restricted(tree, order[np.searchsorted(ids[order], version.ids)])
        document.trees.add_likeliest(tree, state, version)
        return True

    def arrived(trees: list[Tree]) -> None:
        found, lead = [], next((v for v in versions[::-1] if LIKELIEST_TREE in v.trees), None)
        former = (lead.trees[LIKELIEST_TREE], lead.ids) if lead and len(lead.ids) > 1 else None
        for (version, state, ids, rows), tree, alignment in zip(
            before, trees, alignments, strict=True
        ):
            turned = rooted_like(tree, ids, *former) if former else tree
            tree = turned or tree
            heirs = [v for v in document.versions if v.origin is version and v not in older]
            keepers = [each for each in (version, *heirs) if keep(tree, ids, state, each)]
            if replaces and not any(each in document.versions for each in keepers):
                version = Version(f"{version.label} with its tree", alignment)
                document.versions.add(version)
                keep(tree, ids, version.state, version)
            found.append(Estimate(version, tree, rows, turned is None))
        then(found)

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
