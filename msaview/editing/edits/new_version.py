"""Turning the result of a job into a version of its document."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from msaview.editing.document.version import GIVEN_TREES, LIKELIEST_TREE, Provenance, Version
from msaview.editing.edits import tree_edits
from msaview.editing.edits.hand_work import keeps_hand_work
from msaview.editing.edits.matching import nearest_with_notes
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.methods.parts.method import Result
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.annotated_rows import carried_notes, count_reexcluded, count_strays
from msaview.model.problem import ACROSS_EXSET, ACROSS_PARTS, UNCERTAIN_PLACE, Kind, Problem
from msaview.model.wording import counted
from msaview.scoring.base_pairing import lost_pairs

_SPARSE = 0.05  # of the rows
_MOSTLY_EMPTY = (
    "Most columns are nearly empty. Edit › Columns › Hide Sparse Columns puts them away."
)


def make_version(
    jobs: DocumentJobs,
    label: str,
    step: str | None,
    function: Callable[..., Result],
    source: Alignment,
    *args: Any,
    if_same: str = "",
    revises: bool = False,
    shown: Callable[[Result], object] = lambda _: None,
    placed: Collection[int] = (),
) -> Job:
    """`function(source, *args)` lays the source out anew, and the result becomes a version.

    With a `step` to name it by, the document turns to it, unless it was edited meanwhile.
    One that `revises` the version in view only adds rows to it, or realigns a part. With a text to
    say `if_same`, a result that changes nothing makes no version. Earlier doubts of the places of
    the rows with the ids `placed` are dropped, since the result has its own.
    """
    job, start = Job(label, function, source, *args), _Start(jobs, source, revises, placed)

    def arrived(result: Result) -> None:
        if if_same and _are_alike(result.occupied, source.cells != GAP):
            jobs.messages.remark(if_same)
            return
        version = start.version_of(result, label, job.seconds)
        jobs.document.versions.add(version)
        if step and start.still_holds():
            start.turn_to(version, step)
            jobs.messages.hint.set(result.note)
            if source.ragged and _is_mostly_empty(result.occupied):
                jobs.messages.remark(_MOSTLY_EMPTY)
            shown(result)
        elif step:
            _announce(jobs, version)

    return jobs.run(job, arrived)


def _announce(jobs: DocumentJobs, version: Version) -> None:
    """Until the user turns to it."""
    document, text = jobs.document, "is ready in the list of versions, without your changes since"

    def look() -> None:
        if document.current is version or version not in document.versions:
            document.versions.changed.disconnect(look)
            jobs.messages.add(topic, "")

    jobs.messages.add(topic := f"ready: {version.label}", f"“{version.label}” {text}.")
    document.versions.changed.connect(look)


class _Start:
    """The version in view as it was when the job began. The result inherits from that."""

    def __init__(
        self, jobs: DocumentJobs, source: Alignment, revises: bool, placed: Collection[int]
    ) -> None:
        self._document = jobs.document
        self._source, self._revises, self._is_unchanged = source, revises, jobs.watch()
        self._version = before = jobs.document.current
        self._marks, self._state = before.marks, before.state
        self._adds_rows = len(source) > len(before.rows)
        self._remarks = [
            each
            for each in filter(self._outlasts, before.standing_warnings())
            if not (each.row in placed and each.message == UNCERTAIN_PLACE)
        ]
        # A realigned part keeps the tree too, so that the rows stay where they are.
        kinds = set(before.trees) - {LIKELIEST_TREE} if revises else GIVEN_TREES
        trees = before.trees if source.rows is before.rows else {}
        self._trees = {kind: tree for kind, tree in trees.items() if kind in kinds}
        self._own = before.alignment() if self._adds_rows else source
        donor = nearest_with_notes(jobs.document) if self._own.ragged else before
        self._notes, self._noted = donor.notes, self._own if donor is before else donor.alignment()

    def _outlasts(self, warning: Problem) -> bool:
        """A revision keeps those on single rows; on where residues stand, only if none moves."""
        is_on_place = warning.kind is Kind.RESULT and bool(warning.residues)
        is_kept = warning.row is not None and (self._adds_rows or not is_on_place)
        return warning.is_lasting or (self._revises and is_kept)

    def still_holds(self) -> bool:
        settled = self._version.marks.settled
        return self._is_unchanged() and np.array_equal(settled, self._marks.settled)

    def version_of(self, result: Result, method: str, seconds: float) -> Version:
        document, notes, noted = self._document, self._notes, self._noted
        alignment = replace(result.applied_to(self._source), alphabet=document.alphabet)
        marks = self._marks.carried(self._own, alignment)
        if self._own.ragged:
            marks = marks._replace(notes=carried_notes(notes, noted, alignment))
        label = document.versions.unused_label(method)
        found = lost_pairs(noted, notes, alignment, marks.notes)
        for count, where in ((count_strays, ACROSS_PARTS), (count_reexcluded, ACROSS_EXSET)):
            if moved := count(notes, noted, marks.notes, alignment):
                text = f"“{label}” moved {counted(moved, 'residue')} {where}"
                found.append(Problem(Kind.RESULT, text))
        warnings = tuple(dict.fromkeys((*self._remarks, *result.warnings, *found)))
        made = Provenance(method, seconds, result.confidence, result.note, warnings, result.samples)
        version = Version(label, alignment, result.tree, made)
        version.trees |= self._trees
        version.made_from, version.source_state = self._version, self._state
        version.marks = marks
        if self._revises and (self._adds_rows or keeps_hand_work(self._version, alignment)):
            version.revises = self._version, self._state
        if result.tree:
            document.trees.bases[result.tree] = version.state
        return version

    def turn_to(self, version: Version, step: str) -> None:
        document = self._document
        was_sorted = tree_edits.are_rows_sorted(document)
        document.adopt(version, step)
        if self._version.ragged or was_sorted or not document.order.is_as_saved:
            document.trees.sorts_next = True
            tree_edits.sort_if_due(document)


def _is_mostly_empty(layout: Mask) -> bool:
    return bool(layout.size and np.median(layout.sum(axis=0)) < _SPARSE * len(layout))


def _are_alike(one: Mask, other: Mask) -> bool:
    """Apart from empty columns."""
    return np.array_equal(one[:, one.any(axis=0)], other[:, other.any(axis=0)])
