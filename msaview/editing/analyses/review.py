"""Reviewing the doubtful regions, one after another."""

from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.advice import Adviser
from msaview.editing.analyses.comparison import ACCEPTING, Gain, Occasion
from msaview.editing.document.events import Event
from msaview.editing.document.states import EditState
from msaview.editing.edits import column_marking
from msaview.editing.jobs.job import Job
from msaview.methods.revising import advising
from msaview.model.alignment import Mask
from msaview.model.alphabet import GAP
from msaview.model.numbering import Places
from msaview.scoring.confidence import DOUBTFUL

_MARGIN, _WIDEST_REGION = 4, 40  # columns


class _Seen(NamedTuple):
    row_id: int
    places: Places
    state: EditState
    settled: bytes


class Review:
    """Walks through the doubtful regions, the worst first, and shows alternatives for each.

    Taking one leads on to the next region; mending by hand takes several moves, so it does not. A
    region that has been seen is known again by one row's residues in it, since its columns may
    move. Undo leads back.
    """

    def __init__(self, adviser: Adviser) -> None:
        self._adviser, self._document = adviser, adviser.document
        self.is_on = False
        self.region: range | None = None
        self.number = self.left = 0
        self.has_alternatives = True
        self.changed, self.moved = Event(), Event()
        self._seen: list[_Seen] = []
        self._job: Job | None = None
        self._looked_at: Occasion | None = None
        adviser.comparison.others_changed.connect(self.changed.emit)
        adviser.confidence.changed.connect(self._go_on)
        self._document.history.changed.connect(self._follow_history)
        self._document.scoring.changed.connect(self._go_on)

    @property
    def is_searching(self) -> bool:
        return self._job is not None and self._job.active

    @property
    def place(self) -> str:
        return self._adviser.describe(self.region.start, self.region.stop) if self.region else ""

    @property
    def gains(self) -> list[Gain]:
        return list(self._adviser.comparison.proposals.values())

    @property
    def has_better(self) -> bool:
        return any(gain.is_better(self._document.scoring.by_expected.value) for gain in self.gains)

    @property
    def would_lose_pairs(self) -> bool:
        return any(gain.pairs < 0 for gain in self.gains)

    def begin(self) -> None:
        self.is_on, self.number, self._seen = True, 0, []
        self._adviser.confidence.evidence.ask()
        self.keep()

    def keep(self, settles: bool = False) -> None:
        """Leave the region as it is."""
        region = self.region
        self._leave()
        if settles and region:
            column_marking.settle(self._document, np.array(region))
        self._go_on()

    def end(self) -> None:
        self.is_on = False
        self._leave()

    def _leave(self) -> None:
        if self._job:
            self._adviser.jobs.pool.cancel(self._job)
        self.region = self._job = self._looked_at = None
        if self._adviser.comparison.proposals:
            self._adviser.comparison.set_others([])
        self.changed.emit()

    def _follow_history(self) -> None:
        document, version = self._document, self._document.current
        region, looked_at = self.region, self._looked_at
        if looked_at == self._adviser.comparison.as_advised:
            return
        is_gap_edit = bool(looked_at and self._seen[-1].state.root is version.state.root)
        now = version.state, version.marks.settled.tobytes()
        undone = [at for at, each in enumerate(self._seen) if (each.state, each.settled) == now]
        is_open = region and not np.isin(region, version.marks.settled).all()
        if document.history.redo_label and (undone or not is_gap_edit):
            del self._seen[undone[-1] if undone else -1 :]
        elif is_open and is_gap_edit and document.history.undo_label != ACCEPTING:
            self._look_again()
        elif version.provenance and not version.revises:  # aligned anew
            self._seen = [each for each in self._seen if each.state.root is version.state.root]
        self._go_on()

    def _go_on(self) -> None:
        document, version = self._document, self._document.current
        now = self._adviser.comparison.as_advised
        if not self.is_on or self._looked_at == now or document.history.edit_in_progress:
            return
        if self._looked_at and self._looked_at.layout == now.layout:
            self._look_again()
            return
        self._leave()
        if self._adviser.confidence.current is None:
            return
        regions = self._regions()
        if not regions:
            self.end()
            self._adviser.jobs.messages.remark(
                "The review is done: no other region is doubtful."
                if self.number
                else "No region is doubtful."
            )
            return
        self.left, self.number = len(regions) - 1, len(self._seen) + 1
        first, stop = regions[0].start, regions[0].stop
        row = int(np.count_nonzero(version.cells[:, first:stop] != GAP, axis=1).argmax())
        columns = version.residues.columns(row)
        self._seen.append(
            _Seen(
                version.rows[row].id,
                version.residues.places(row)[(columns >= first) & (columns < stop)],
                version.state,
                version.marks.settled.tobytes(),
            )
        )
        document.selection.set(
            document.order.every_row, first, stop, document.selection.cursor._replace(column=first)
        )
        self._look_at(regions[0])
        self.moved.emit()

    def _look_again(self) -> None:
        if region := self.region:
            self._leave()
            width = self._document.current.width
            self._look_at(range(min(region.start, width - 1), min(region.stop, width)))

    def _look_at(self, region: range) -> None:
        self.region, self.has_alternatives = region, True
        self._looked_at = self._adviser.comparison.as_advised
        self._job = self._adviser.start(
            "alternatives",
            advising.alternatives,
            region,
            self._note_none,
            "",
            self._adviser.other_versions(),
        )
        self._job.ended.connect(self.changed.emit)
        self.changed.emit()

    def _note_none(self) -> None:
        self.has_alternatives = False
        self.changed.emit()

    def _regions(self) -> list[range]:
        """Runs of doubtful columns with a margin, by how much doubt their residues add up to."""
        confidence, version = self._adviser.confidence.current, self._document.current
        assert confidence
        doubt = (DOUBTFUL - confidence.columns).clip(0) * (confidence.sizes - 1).clip(0)
        is_closed, regions = self._closed_columns(), []
        doubt[is_closed] = 0
        columns = np.flatnonzero(doubt)
        for run in (
            np.split(columns, np.flatnonzero(np.diff(columns) > _MARGIN) + 1)
            if len(columns)
            else ()
        ):
            for part in np.array_split(
                run, min(len(run), (run[-1] - run[0]) // _WIDEST_REGION + 1)
            ):
                regions.append(
                    range(
                        max(0, int(part[0]) - _MARGIN),
                        min(version.width, int(part[-1]) + 1 + _MARGIN),
                    )
                )
        return sorted(regions, key=lambda each: -doubt[each.start : each.stop].sum())

    def _closed_columns(self) -> Mask:
        version = self._document.current
        is_closed = np.isin(np.arange(version.width), version.marks.settled)
        for row_id, places, *_ in self._seen:
            for row in np.flatnonzero(version.ids == row_id).tolist():
                columns = version.residues.columns(row)[
                    np.isin(version.residues.places(row), places)
                ]
                if len(columns):
                    is_closed[max(0, columns[0] - _MARGIN) : columns[-1] + 1 + _MARGIN] = True
        return is_closed
