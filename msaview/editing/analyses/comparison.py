"""The version in view, compared with others, and kept so while it is edited."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.analyses.evidence import EvidenceAnalysis
from msaview.editing.document.events import Event
from msaview.editing.document.version import Version
from msaview.editing.edits.draft import apply_layout
from msaview.editing.edits.selecting import select_next
from msaview.editing.jobs.latest import Latest
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.revising.judges import Judge
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.column_notes import ColumnNotes
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.residues import ResidueMap, Shared
from msaview.scoring.base_pairing import pairs_gained
from msaview.scoring.comparison import Comparison, Region, Shares
from msaview.scoring.splicing import spliced

ACCEPTING = "Accept Suggestion"


@dataclass(frozen=True, eq=False)
class Pairing:
    """One other version against the one in view, on the residues that both hold.

    `forward` and `backward` are over the rows in view. `from_above` compares the version before it
    in the stack with it, for the ribbons between the two. `kept_below` and `shared_below` are
    `backward.kept` and `shared.theirs` over the other's own rows. `only_above` and `only_below`
    count the residues that were left out of the comparison.
    """

    shared: Shared
    forward: Comparison
    backward: Comparison
    from_above: Comparison
    kept_below: Shares
    shared_below: Mask
    only_above: int
    only_below: int

    @classmethod
    def of(cls, mine: Alignment, other: Alignment, above: Alignment) -> "Pairing":
        shared = ResidueMap(mine).shared_with(other)
        forward = Comparison.of(shared.mine, shared.theirs)
        backward = Comparison.of(shared.theirs, shared.mine)
        from_above = (
            forward if above is mine else Comparison.of(*ResidueMap(above).shared_with(other)[:2])
        )
        below = (
            _in_other_rows(each, shared, len(other)) for each in (backward.kept, shared.theirs)
        )
        count = int(forward.sizes.sum())
        only = (int(np.count_nonzero(each.cells != GAP)) - count for each in (mine, other))
        return cls(shared, forward, backward, from_above, next(below), next(below), *only)


def _in_other_rows(values: np.ndarray, shared: Shared, count: int) -> np.ndarray:
    if np.array_equal(shared.rows, np.arange(count)):
        return values
    moved, is_there = np.zeros((count, values.shape[1]), values.dtype), shared.rows >= 0
    moved[shared.rows[is_there]] = values[is_there]
    return moved


class Gain(NamedTuple):
    """What a layout would add to the score that advice follows, and to the base pairs that hold."""

    score: float
    pairs: int = 0

    def is_better(self, by_expected: bool) -> bool:
        """By enough to show in the status bar.

        No score of sequences knows the structure, so the pairs have the last word.
        """
        return self.pairs > 0 if self.pairs else round(self.score, 4 if by_expected else 1) > 0


class Occasion(NamedTuple):
    """All that a proposal was made for."""

    layout: tuple[Version, int, bytes]
    judged_by: object


_Subject = tuple[tuple[Version, int], ...]


class ComparisonAnalysis(Analysis[_Subject, dict[Version, Pairing]]):
    """Compares the version in view with the `others` that are shown under it.

    `proposals` are versions that are not on the document's list, each with its gain. They go when
    anything is edited or settled, or judged otherwise.
    """

    name = "comparison"

    def __init__(self, evidence: EvidenceAnalysis, pool: WorkerPool) -> None:
        document, self._evidence = evidence.document, evidence
        models = (document.versions, document.scoring, document.annotations)
        super().__init__(document, pool, document.cells_changed, *(each.changed for each in models))
        self.others: list[Version] = []
        self.proposals: dict[Version, Gain] = {}
        evidence.changed.connect(self.changed.emit)
        self.others_changed = Event()
        self._proposed_for = self.as_advised
        self._gains: dict[tuple[_Subject | None, Judge, Version, Region], Gain] = {}
        self._scorer = Latest(pool.post, "gain")

    @property
    def pairings(self) -> dict[Version, Pairing]:
        """One for each of the others, once the background work has caught up."""
        return {each: found for each, found in (self.result or {}).items() if each in self.others}

    def set_others(self, others: list[Version]) -> None:
        self.others = others
        self.proposals = {each: gain for each, gain in self.proposals.items() if each in others}
        self.others_changed.emit()
        self.update()

    def propose(self, proposals: dict[Version, Gain]) -> None:
        self.proposals = proposals
        self._proposed_for = self.as_advised
        self.set_others(list(proposals))

    def subject(self) -> _Subject | None:
        versions = (self.document.current, *self.others)
        return tuple((each, each.revision) for each in versions) if self.others else None

    def work(self, subject: _Subject) -> Callable[[Progress], dict[Version, Pairing]]:
        others = {each: each.view() for each in self.others}
        return partial(_pairings, self.document.current.alignment(), others)

    def update(self) -> None:
        current = self.document.current
        listed = [each for each in self.document.versions if each is not current]
        if self._proposed_for == self.as_advised:
            listed += self.proposals
        kept = [each for each in self.others if each in listed]
        if kept != self.others:
            self.set_others(kept)
        else:
            super().update()

    def close(self) -> None:
        super().close()
        self._scorer.stop()

    def region_at_cursor(self, other: Version) -> Region | None:
        pairing, selection = self.pairings.get(other), self.document.selection
        usable = pairing and selection and self.is_current
        return pairing.forward.region_at(selection.cursor.column) if pairing and usable else None

    def gain(self, other: Version, region: Region) -> Gain | None:
        """What taking the region would do to the score; None until that is worked out."""
        document, judge = self.document, self._evidence.judge
        if judge is None:
            return None
        key = (self.subject(), judge, other, region)
        if key not in self._gains and not self._scorer.busy:

            def arrived(value: Gain) -> None:
                self._gains = {
                    each: gain for each, gain in self._gains.items() if each[:2] == key[:2]
                }
                self._gains[key] = value
                self.changed.emit()

            work = partial(
                _gain,
                document.current.alignment(),
                document.current.notes,
                other.view(),
                region,
                judge,
            )
            self._scorer.request(work, arrived)
        return self._gains.get(key)

    def is_settled(self, region: Region) -> bool:
        settled = self.document.current.marks.settled
        return bool(((settled >= region.first) & (settled < region.stop)).any())

    def take_region(self, other: Version, region: Region) -> None:
        if self.is_settled(region):
            raise MsaviewError("the region has settled columns; unsettle them to take it")
        layout = _with_region(self.document.current.view(), other.view(), region)
        apply_layout(self.document, layout, "Take Region")

    def step(self, forwards: bool, other: Version | None = None) -> bool:
        """Select the next or the previous place in which that version, or the first, differs."""
        pairing = self.pairings.get(other or self.others[0])
        regions = pairing.forward.disagreements if pairing and self.is_current else []
        return select_next(self.document, regions, forwards)

    def accept(self, proposal: Version) -> None:
        apply_layout(self.document, proposal.cells != GAP, ACCEPTING)

    @property
    def as_advised(self) -> Occasion:
        document, current = self.document, self.document.current
        scoring, structures = document.scoring, document.annotations.value.structures
        return Occasion(
            (current, current.revision, current.marks.settled.tobytes()),
            (scoring.by_expected.value, scoring.scheme, structures),
        )


def _pairings(
    mine: Alignment, others: dict[Version, Alignment], progress: Progress
) -> dict[Version, Pairing]:
    found, above = {}, mine
    for version, other in progress.over(list(others.items())):
        found[version], above = Pairing.of(mine, other, above), other
    return found


def _with_region(mine: Alignment, other: Alignment, region: Region) -> Mask:
    return spliced(mine.cells != GAP, ResidueMap(mine).shared_with(other), region)


def _gain(
    mine: Alignment,
    notes: ColumnNotes,
    other: Alignment,
    region: Region,
    judge: Judge,
    progress: Progress,
) -> Gain:
    score = float(judge.gains(mine, other, ResidueMap(mine).shared_with(other), [region])[0])
    if notes.structure is None:
        return Gain(score)
    return Gain(score, pairs_gained(mine, notes, _with_region(mine, other, region)))
