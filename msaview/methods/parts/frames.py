"""How each row of coding DNA divides into codons."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from msaview import kernels
from msaview.methods.parts.local_search import Hit, WordIndex
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.genetic_codes import amino_acids
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.scheme import default_scheme

_PROTEIN = Alphabet.PROTEIN
_STOP = _PROTEIN.codes[ord("*")]
_MOST_RELATIVES, _MOST_CELLS = 100, 4e8
_LOOSE_END = 6  # codons; in a distant relative, too few to pay for a frameshift
_END_WINDOW = 24  # codons
# What an equal base is worth, in half bits. Between close relatives, eight pay for a frameshift.
_CLOSE_IDENTITY, _SAME_IF_CLOSE, _SAME_IF_DISTANT = 0.6, 3.0, 0.5


@dataclass(frozen=True, eq=False)
class Frame:
    """A row of bases, divided into codons.

    `bounds` are where the codons of `bases` begin, and then the end. A codon of fewer than three
    bases is an end of the row, or else a frameshift. `is_confirmed` if a relative showed the frame.
    """

    bases: Cells
    bounds: Indices
    code: int
    is_confirmed: bool = False

    @classmethod
    def through(cls, bases: Cells, known: Indices, code: int, is_confirmed: bool) -> "Frame":
        """Some bounds are known, and the frame goes on from them to both ends."""
        head, tail = np.arange(known[0], 0, -3), np.arange(known[-1], len(bases), 3)
        bounds = np.unique(np.concatenate([[0, len(bases)], head, known, tail]))
        return cls(bases, bounds[bounds <= len(bases)], code, is_confirmed)

    @cached_property
    def places(self) -> Indices:
        """[codon, 3]: its bases' positions, and -1 for those that it lacks."""
        places = self.bounds[:-1, None] + np.arange(3)
        return np.where(places < self.bounds[1:, None], places, -1)

    @cached_property
    def codons(self) -> Cells:
        return np.where(self.places < 0, np.uint8(GAP_CODE), self.bases[self.places])

    @cached_property
    def protein(self) -> Cells:
        """As codes. A broken codon is X."""
        return _PROTEIN.codes[amino_acids(self.code)[tuple(self.codons.T)]]

    @property
    def shifts(self) -> Indices:
        """The first base of each broken codon inside the row."""
        return self.bounds[1:-2][np.diff(self.bounds)[1:-1] < 3]

    @property
    def stops(self) -> Indices:
        """The first base of each stop codon that has a whole codon after it."""
        starts = self.bounds[:-1][self.protein == _STOP]
        return starts[starts + 6 <= len(self.bases)]

    @property
    def has_start(self) -> bool:
        return self.codons[:1].tolist() == [[0, 3, 2]]


def own_frame(bases: Cells, code: int) -> Frame:
    """Without a relative: from the first base if that is plausible, or else the most open."""
    first = Frame.through(bases, np.array([0]), code, False)
    if not len(first.stops) or (first.has_start and len(bases) % 3 == 0):
        return first
    frames = [first, *(Frame.through(bases, np.array([at]), code, False) for at in (1, 2))]
    return max(frames, key=lambda each: (np.diff([0, *each.stops, len(bases)]) ** 2).sum())


def find_frames(sequences: Sequences, code: int, progress: Progress = SILENT) -> list[Frame]:
    """The soundest row sets the frame, and each other follows its nearest sound relative."""
    own = [own_frame(sequences[row], code) for row in range(len(sequences))]
    order = np.argsort([-_soundness(frame) for frame in own], kind="stable").tolist()
    frames = _following(own, order, progress.part(0.0, 0.9))
    if _shifted(frames) > max(1, len(frames) / 2):  # then the fault may be the first row's
        second = _following(own, order[1:] + order[:1], progress.part(0.9, 1.0))
        return min(frames, second, key=_flaws)
    return frames


def _shifted(frames: list[Frame]) -> int:
    return sum(len(frame.shifts) > 0 for frame in frames)


def _flaws(frames: list[Frame]) -> int:
    """Most rows may share a frameshift, as ND3 of birds and turtles does. Their stops tell."""
    return _shifted(frames) + sum(len(frame.stops) for frame in frames)


def _soundness(frame: Frame) -> float:
    flaws = (len(frame.bases) % 3 > 0) + (not frame.has_start) + 8 * (len(frame.stops) > 0)
    return len(frame.bases) * 0.9**flaws


def _following(own: list[Frame], order: list[int], progress: Progress) -> list[Frame]:
    frames, index = list(own), WordIndex(Sequences.joining([own[order[0]].protein], _PROTEIN))
    for row in progress.over(order):
        bases, code = own[row].bases, own[row].code
        amino = _PROTEIN.codes[amino_acids(code)[bases[:-2], bases[1:-1], bases[2:]]]
        hits = {at: hit for at in range(3) if (hit := index.search(amino[at::3]).best)}
        adds_something = True
        if hits:
            at, hit = max(hits.items(), key=lambda item: item[1].score)
            frame, relative = Frame.through(bases, np.array([at]), code, True), frames[hit.row]
            loose = hit.loose_end(len(bases) // 3)
            is_plain = len(hits) == 1 and loose <= _LOOSE_END and not len(frame.stops)
            if is_plain and hit.identity >= _CLOSE_IDENTITY:
                frame = _with_checked_ends(frame, amino, relative, hit)
            elif not is_plain and len(bases) * len(relative.codons) <= _MOST_CELLS:
                known = _bounds(bases, amino, relative, slice(None), hit)
                frame = Frame.through(bases, known, code, True)
            frames[row] = frame = _without_chance_stops(frame)
            frames[hit.row] = Frame(relative.bases, relative.bounds, code, True)
            is_sound = not len(frame.shifts) and not len(frame.stops)
            adds_something = is_sound and (hit.identity < 0.9 or loose > _LOOSE_END)
        if adds_something and len(index.rows) < _MOST_RELATIVES:
            index.add(row, frames[row].protein)
    return frames


def _without_chance_stops(frame: Frame) -> Frame:
    """The place of a frameshift is uncertain, so a stop right beside it may be made by it."""
    for shift in frame.shifts.tolist() if len(frame.stops) else ():
        at = int(np.searchsorted(frame.bounds, shift))
        for moved, anchor, step in ((at + 1, at, 3), (at, at + 1, -3)):
            bounds = frame.bounds.copy()
            bounds[moved] = bounds[anchor] + step
            other = replace(frame, bounds=bounds)
            if np.isin(np.diff(bounds), (1, 2, 3)).all() and len(other.stops) < len(frame.stops):
                frame = other
                break
    return frame


def _with_checked_ends(frame: Frame, amino: Cells, relative: Frame, hit: Hit) -> Frame:
    """Where the protein stops matching just short of an end, the bases may match on, shifted."""
    bases, bounds = frame.bases, frame.bounds
    (head, tail), (first, stop) = hit.query_span, hit.row_span
    ends = [(False, 0, first)] * (head > 1)
    ends += [(True, max(0, len(bases) - 3 * _END_WINDOW), stop)] * (len(bases) // 3 - tail > 1)
    for is_tail, start, place in ends:
        own = slice(start, start + 3 * _END_WINDOW)
        theirs = slice(max(0, place - _END_WINDOW), place + _END_WINDOW)
        known = start + _bounds(bases[own], amino[own], relative, theirs, hit)
        if (np.diff(known) < 3).any() and known[0 if is_tail else -1] in bounds[1:-1]:
            rest = bounds[bounds < known[0]] if is_tail else bounds[bounds > known[-1]]
            bounds = Frame.through(bases, np.union1d(known, rest), frame.code, True).bounds
    return replace(frame, bounds=bounds)


def _bounds(bases: Cells, amino: Cells, relative: Frame, codons: slice, hit: Hit) -> Indices:
    same_base = _SAME_IF_CLOSE if hit.identity >= _CLOSE_IDENTITY else _SAME_IF_DISTANT
    return kernels.frames.codon_bounds(
        np.ascontiguousarray(bases), amino, relative.codons[codons], relative.protein[codons],
        _amino_scores(), same_base,
    )  # fmt: skip


@cache
def _amino_scores() -> np.ndarray:
    return default_scheme(_PROTEIN).substitution.table(_PROTEIN).astype(np.float32)
