"""Sequences as aligners see them: codes, without gaps or names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.placed_structures import placed_structures
from msaview.model.structure import Points


@dataclass(frozen=True, eq=False)
class Sequences:
    """Sequences without gaps, as codes.

    Sequence i is `codes[offsets[i]:offsets[i + 1]]`. If it has a structure, `traces[i]` has a point
    for each of its residues.
    """

    codes: NDArray[np.uint8]
    offsets: NDArray[np.int64]
    alphabet: Alphabet
    traces: Mapping[int, Points] = field(default_factory=dict)

    @classmethod
    def of(cls, alignment: Alignment) -> "Sequences":
        held = alignment.cells != GAP
        codes = alignment.alphabet.codes[alignment.cells[held]]
        traces = {
            each.row: each.reliable_trace()
            for each in placed_structures(alignment)
            if each.has_reliable_residue
        }
        return cls(codes, offsets_of(np.count_nonzero(held, axis=1)), alignment.alphabet, traces)

    @classmethod
    def joining(cls, pieces: Sequence[NDArray[np.uint8]], alphabet: Alphabet) -> "Sequences":
        codes = np.concatenate([np.zeros(0, np.uint8), *pieces])
        return cls(codes, offsets_of([len(piece) for piece in pieces]), alphabet)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> NDArray[np.uint8]:
        return self.codes[self.offsets[index] : self.offsets[index + 1]]

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    @cached_property
    def letters(self) -> Indices:
        """The codes that occur."""
        return np.flatnonzero(np.bincount(self.codes))

    def take(self, indices: Indices | Sequence[int]) -> "Sequences":
        taken = Sequences.joining([self[index] for index in indices], self.alphabet)
        olds = enumerate(map(int, indices) if self.traces else ())
        return replace(
            taken, traces={new: self.traces[old] for new, old in olds if old in self.traces}
        )

    def placed(self, occupied: Mask) -> Cells:
        """The codes in the marked cells, and GAP_CODE in the others."""
        codes = np.full(occupied.shape, GAP_CODE, np.uint8)
        codes[occupied] = self.codes
        return codes


def offsets_of(lengths: Indices | Sequence[int]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def usual_length(lengths: NDArray[np.integer], share: float = 0.5) -> int:
    """That of the row with the median residue, so that many short rows have little say.

    With another `share`, so much of all residues is in rows that are no longer.
    """
    ordered = np.sort(lengths)
    return int(ordered[np.searchsorted(ordered.cumsum(), share * ordered.sum())])
