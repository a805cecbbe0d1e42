"""Advice that is shown under the grid before it is taken: a fix, or the best of all versions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from msaview.editing.analyses.comparison import ComparisonAnalysis, Gain
from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.document.events import Event
from msaview.editing.document.selection import Cell
from msaview.editing.document.version import Version
from msaview.editing.edits import aligning
from msaview.editing.edits.content_edits import working_codons
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.methods.revising import advising
from msaview.methods.revising.advising import Proposal
from msaview.methods.revising.judges import ByEvidence
from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.scoring.base_pairing import pairs_gained

_REACH, _FEWEST_COLUMNS = 15, 4
_MOST_ALTERNATIVES = 2


class Adviser:
    """Starts the jobs that look for better layouts, and has the comparison show what they find.

    `describe` puts a range of columns into words. `moved` says that the cursor went to a change.
    """

    def __init__(
        self,
        jobs: DocumentJobs,
        confidence: ConfidenceAnalysis,
        comparison: ComparisonAnalysis,
        describe: Callable[[int, int], str],
    ) -> None:
        self.document, self.jobs = jobs.document, jobs
        self.confidence, self.comparison, self.describe = confidence, comparison, describe
        self.moved = Event()

    def suggest(self) -> Job:
        """In the selected columns, or around the cursor."""
        selection, width = self.document.selection, self.document.current.width
        first, stop = selection.columns(width)
        if stop - first < _FEWEST_COLUMNS * selection.unit or selection.stop is None:
            column, reach = min(selection.cursor.column, width - 1), _REACH * selection.unit
            first, stop = max(0, column - reach), min(width, column + reach + 1)
        place = self.describe(first, stop)
        nothing = partial(
            self.jobs.messages.remark,
            f"Found no clearly better layout for {place}.{self._caveat(selection.rows)}",
        )
        return self.start(
            "suggestion", advising.suggest, range(first, stop), nothing, f" for {place}"
        )

    def _caveat(self, rows: Indices) -> str:
        judge, version = self.confidence.evidence.judge_of_advice, self.document.current
        if not isinstance(judge, ByEvidence):
            return ""
        if not np.setdiff1d(rows, judge.evidence.rows_in(version.ids)).size:
            return ""
        return (
            f" It judges by a sample of {len(judge.evidence.source):,} rows, which lacks some of "
            "yours. To mend one row, use Mend › Realign the Selected Rows."
        ) * judge.evidence.is_sample

    def merge(self) -> Job:
        text = "No other version is clearly better anywhere."
        nothing = partial(self.jobs.messages.remark, text + self._caveat(self.document.order.rows))
        return self.start(
            "merging", advising.merge, None, nothing, "", list(self.other_versions().values())
        )

    def other_versions(self) -> dict[str, Alignment]:
        """As advice must see them. Of codons, only those that keep the same ones."""
        current, codons = self.document.current, working_codons(self.document)
        others = {
            each.label: each.alignment()
            for each in self.document.versions
            if each is not current and not each.ragged
        }
        if codons is None:
            return others
        return {
            label: codons.protein(each)
            for label, each in others.items()
            if each.rows == current.rows
            and codons.are_kept(current.cells != GAP, each.cells != GAP)
        }

    def start(
        self,
        title: str,
        advise: Callable[..., list[Proposal]],
        columns: range | None,
        if_none: Callable[[], object],
        suffix: str,
        *args: Any,
    ) -> Job:
        alignment, judge = (
            self.document.current.alignment(),
            self.confidence.evidence.judge_of_advice,
        )

        def show(found: list[Proposal]) -> None:
            if not found:
                if_none()
                return
            if columns is None:
                self._go_to_first_change(alignment.cells != GAP, found[0].occupied)
            notes = self.document.current.notes
            gains = [
                Gain(each.gain, pairs_gained(alignment, notes, each.occupied)) for each in found
            ]
            offers = sorted(zip(found, gains, strict=True), key=lambda each: each[1].pairs < 0)
            self.comparison.propose(
                {
                    Version(each.source + suffix, alignment.with_layout(each.occupied)): gain
                    for each, gain in offers[:_MOST_ALTERNATIVES]
                }
            )

        self.jobs.messages.tell("")
        call = aligning.advice(self.document, advise, columns, judge, *args)
        return self.jobs.run_on_snapshot(Job(title, *call), show)

    def _go_to_first_change(self, held: Mask, proposed: Mask) -> None:
        width = min(held.shape[1], proposed.shape[1])
        differs = held[:, :width] != proposed[:, :width]
        column, rows = int(differs.any(axis=0).argmax()), self.document.order.rows
        self.document.selection.set_cell(Cell(int(rows[differs[rows, column].argmax()]), column))
        self.moved.emit()
