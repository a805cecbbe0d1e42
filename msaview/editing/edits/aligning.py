"""Starting the jobs that align: all of a document, a part of it, or more sequences into it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import GIVEN_TREES, TRUE_TREE
from msaview.editing.edits import content_edits
from msaview.editing.edits.new_version import make_version
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.methods.codons import align_codons
from msaview.methods.parts.codon_layout import codons_of
from msaview.methods.parts.method import Result
from msaview.methods.parts.short_rows import are_primers
from msaview.methods.registry import method_named
from msaview.methods.revising import adding, advising, realigning
from msaview.methods.revising.by_codons import by_codons
from msaview.methods.revising.by_parts import by_parts
from msaview.methods.revising.judges import BySumOfPairs, Judge
from msaview.methods.revising.settled import as_mask, with_part_edges
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment, Indices
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.wording import counted, listed
from msaview.trees.redundancy import distinct_rows

_SAME = "Realigning changed nothing."
_SAME_WITHIN_COLUMNS = f"{_SAME} To move rows beyond the selected columns, click their names."
_OWN_TREE = (
    "The method built its own guide tree. To align on the true one, choose “True tree” in the "
    "list above the tree, and align again."
)


def align(jobs: DocumentJobs, request: Request, label: str = "", show: bool = True) -> Job:
    """Settled columns and parts stay. While bases are shown as codons, they are aligned as such."""
    step = f"Align with {method_named(request.method).title}" if show else None
    document, label = jobs.document, label or request.method
    source, uses_tree = _guide_source(document), method_named(request.method).uses_tree
    if source and uses_tree:
        label += f" on {'true' if source == TRUE_TREE else 'loaded'} tree"
    passes_tree_by = uses_tree and not source and document.trees.shown_source == TRUE_TREE

    def tell(_: Result) -> None:
        if passes_tree_by:
            jobs.messages.add("guide", _OWN_TREE, is_remark=True)

    alignment, codons = document.snapshot(), document.selection.codons
    is_bound = len(document.current.marks.settled) or document.current.notes.partition
    if codons and show and not codons.frame and not is_bound:
        return align_by_codons(jobs, request, codons.code)
    if codons or is_bound:
        return make_version(jobs, label, step, *_realigning(jobs, None, request), shown=tell)
    request = _completed(jobs, request)
    return make_version(jobs, label, step, run_method, alignment, request, shown=tell)


def align_by_codons(jobs: DocumentJobs, request: Request, code: int) -> Job:
    if len(jobs.document.current.marks.settled):
        raise MsaviewError("to keep the settled columns, show the bases as codons and press Align")
    alignment, request = jobs.document.current.alignment(), _completed(jobs, request)
    return make_version(
        jobs, f"{request.method} codons", "Align by Codons", align_codons, alignment, request, code
    )


def refine(jobs: DocumentJobs, judge: Judge | None, kind: str = "edges") -> Job:
    """Evidence is of whole rows, so it cannot be taken part by part."""
    prepare = _in_parts if isinstance(judge, BySumOfPairs) else advice
    call = prepare(jobs.document, advising.refine, None, judge, kind)
    return make_version(jobs, "refined", "Refine", *call, if_same=realigning.NOTHING_BETTER)


def realign_columns(jobs: DocumentJobs, request: Request) -> Job:
    """All of them make a new alignment, which carries nothing on."""
    width = jobs.document.current.width
    columns = range(*jobs.document.selection.columns(width))
    return make_version(
        jobs,
        "realigned",
        "Realign Columns",
        *_realigning(jobs, columns, request),
        if_same=_SAME,
        revises=columns.start > 0 or columns.stop < width,
    )


def _realigning(jobs: DocumentJobs, columns: range | None, request: Request) -> tuple[Any, ...]:
    return _in_parts(jobs.document, realigning.realign_around, columns, _completed(jobs, request))


def _in_parts(
    document: Document, realign: Callable[..., Result], columns: range | None, *args: Any
) -> tuple[Any, ...]:
    """As `advice`, but each part of a partition by itself."""
    version = document.current
    if not version.notes.partition or version.ragged:
        return advice(document, realign, columns, *args)
    fixed = as_mask(version.marks.settled, version.width, columns)
    parts, codons = version.notes.parts(version.width), document.selection.codons
    return by_parts, document.snapshot(), fixed, parts, codons, realign, *args


def realign_rows(jobs: DocumentJobs) -> Job:
    """Within the selected columns; for a single cell, the whole row."""
    document, selection = jobs.document, jobs.document.selection
    columns = None if selection.is_one_cell else range(*selection.columns(document.current.width))
    version, rows, source = document.current, selection.rows, document.snapshot()
    fixed = as_mask(version.marks.settled, version.width, columns)
    others = np.setdiff1d(np.arange(len(source)), rows)
    primers = rows[are_primers(source)[rows]]
    keeps_parts = version.notes.partition and len(primers) < len(rows)
    # Whole rows are added anew, which finds their own frames if the others are genes.
    if fixed.any() or keeps_parts or (selection.codons and not codons_of(source, others)):
        call, placed = _in_parts(document, realigning.realign_rows, columns, rows), []
    else:
        call = realigning.realign_rows, _with_notes(document, source), fixed, rows
        placed = version.ids[primers].tolist()
    same = _SAME if selection.stop is None or columns is None else _SAME_WITHIN_COLUMNS
    same += " No residue passes a settled column." * bool(len(version.marks.settled))
    return make_version(
        jobs, "realigned", "Realign Rows", *call, if_same=same, revises=True, placed=placed
    )


def advice(
    document: Document, advise: Callable[..., Any], columns: range | None, *args: Any
) -> tuple[Any, ...]:
    """The function and arguments of a job that may change only these columns, and no settled one.

    No residue leaves its part of a partition. On codons, it works on the protein.
    """
    version, codons = document.current, content_edits.working_codons(document)
    alignment, fixed = document.snapshot(), as_mask(version.marks.settled, version.width, columns)
    if not version.ragged:
        alignment, fixed = _with_notes(document, alignment), with_part_edges(fixed, version.notes)
    if codons:
        return by_codons, alignment, fixed, codons, advise, *args
    return advise, alignment, fixed, *args


def add_sequences(
    jobs: DocumentJobs,
    added: Alignment,
    choices: adding.Choices,
    show_rows_from: Callable[[int], object] = lambda _: None,
) -> Job:
    """`show_rows_from` is given the first new row, if the document turns to the result."""
    shape = jobs.document.current.cells.shape
    both = _above(jobs.document, added)
    call = adding.add_sequences, both, shape, choices

    def show(result: Result) -> None:
        """A note that goes on after the count tells of turned, cut or oddly spelled rows."""
        show_rows_from(shape[0])
        jobs.messages.add("added rows", result.note if ". " in result.note else "", is_remark=True)

    return make_version(
        jobs,
        "extended",
        "Add Sequences",
        *call,
        revises=True,
        shown=show,
    )


def merge(jobs: DocumentJobs, added: Alignment) -> Job:
    added.require_aligned()
    both = _above(jobs.document, added)
    notice = (
        "The merged file's own column annotations, such as its structure or partition, were left "
        "out, and played no part."
    )
    notes = added.annotations.columns
    return make_version(
        jobs,
        "merged",
        "Merge Alignment",
        realigning.merge_alignments,
        both,
        len(added),
        revises=True,
        shown=lambda _: jobs.messages.remark(notice * bool(notes.lines or notes.sets)),
    )


def _with_notes(document: Document, alignment: Alignment) -> Alignment:
    """For work that must respect the genes of a partition."""
    return replace(
        alignment, annotations=alignment.annotations.with_columns(document.current.notes)
    )


def _above(document: Document, added: Alignment) -> Alignment:
    mine = document.current.alignment()
    adding.require_same_kind(mine, added)
    return _with_notes(document, mine.stacked_on(document.as_new_rows(added)))


def orient(jobs: DocumentJobs, ids: list[int]) -> Job:
    document = jobs.document
    return jobs.run_on_snapshot(
        Job("orienting", adding.oriented, document.current.alignment(), ids),
        lambda turned: content_edits.replace_cells(document, turned, "Orient Rows"),
    )


def remove_redundant_rows(jobs: DocumentJobs, identity: float) -> Job:
    document = jobs.document
    labels = document.current.labels

    def remove(kept: Indices) -> None:
        gone = [labels[row] for row in np.setdiff1d(np.arange(len(labels)), kept).tolist()]
        content_edits.keep_rows(document, kept, "Remove Redundant Rows")
        jobs.messages.remark(
            f"Removed {counted(len(gone), 'redundant row')}{f': {listed(gone)}' if gone else ''}."
        )

    return jobs.run_on_snapshot(
        Job("redundancy", distinct_rows, document.current.alignment(), identity), remove
    )


def _completed(jobs: DocumentJobs, request: Request) -> Request:
    """With the document's scores; and with a loaded or true tree as the guide, if it is chosen."""
    document = jobs.document
    guide = document.trees.shown if _guide_source(document) else None
    return replace(request, scheme=document.scoring.scheme, threads=available_threads(), tree=guide)


def _guide_source(document: Document) -> str | None:
    """A tree that is shown only because its version has no other was not chosen."""
    source = document.trees.source
    return source if source in GIVEN_TREES and source in document.current.trees else None
