"""How the columns of two alignments interleave."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.alignment import Indices, Mask
from msaview.model.sequences import Sequences

Columns = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Path:
    """How two alignments interleave when they are merged.

    Column i of the first alignment becomes column `first[i]` of the merged one; so `second`.
    """

    first: Columns
    second: Columns
    width: int

    @classmethod
    def matching(cls, partners: Columns, second_width: int) -> "Path":
        """From each first column's partner among the second's columns, or -1."""
        first, second = np.empty_like(partners), np.empty(second_width, np.int32)
        return cls(first, second, kernels.profile_dp.merge_columns(partners, first, second))

    @classmethod
    def apart(cls, first_width: int, second_width: int) -> "Path":
        return cls.matching(np.full(first_width, -1, np.int32), second_width)

    @property
    def swapped(self) -> "Path":
        return Path(self.second, self.first, self.width)

    def pair_layout(self) -> Mask:
        """Of two rows. If both end unmatched, only the outer gap is an end gap: the longer one."""
        occupied = np.zeros((2, self.width), bool)
        occupied[0, self.first] = occupied[1, self.second] = True
        for held in (occupied, occupied[:, ::-1]):
            lead = held[:, : held.all(axis=0).argmax()]
            lead[:] = lead[:, np.argsort(~lead[lead.sum(axis=1).argmax()], kind="stable")]
        return occupied

    @property
    def partners(self) -> Columns:
        owners = np.full(self.width, -1, np.int32)
        owners[self.second] = np.arange(len(self.second))
        return owners[self.first]


def merge_on_centre(partners: Sequence[Columns], centre_width: int) -> Mask:
    """Lay out rows from each residue's partner among the centre's columns, or -1.

    What a row has between two of the centre's columns goes into columns of its own there, which it
    shares with the other rows' insertions without being aligned to them.
    """
    slots, depths = [], []
    room = np.zeros(centre_width + 1, np.intp)
    for found in partners:
        matched, positions = found >= 0, np.arange(len(found))
        # An insertion follows the last match, or stands just before the first.
        slot = np.maximum.accumulate(np.where(matched, found + 1, found[matched.argmax()].clip(0)))
        depth = positions - np.maximum.accumulate(np.where(matched, positions, -1))
        np.maximum.at(room, slot, depth)
        slots.append(slot)
        depths.append(depth)
    firsts = np.cumsum(room + 1) - room - 2  # the centre's column before each slot
    occupied = np.zeros((len(slots), centre_width + room.sum()), bool)
    for row, (slot, depth) in enumerate(zip(slots, depths, strict=True)):
        occupied[row, firsts[slot] + depth] = True
    return occupied


def layout_of_columns(sequences: Sequences, columns: np.ndarray) -> Mask:
    """From the column of each residue."""
    occupied = np.zeros((len(sequences), columns.max() + 1), bool)
    occupied[np.repeat(np.arange(len(sequences)), sequences.lengths), columns] = True
    return occupied


def among_empty_rows(layout: Mask, filled: Indices, count: int) -> Mask:
    occupied = np.zeros((count, layout.shape[1]), bool)
    occupied[filled] = layout
    return occupied
