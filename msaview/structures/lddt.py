"""lDDT: how far the residues that share columns have the same surroundings in space.

A residue's *contacts* are the others within 15 Å, or 30 Å in a nucleic acid. Against another row,
its lDDT (Mariani and others 2013) is the share of them whose distance the partners in that row
keep, in the mean over four tolerances. A contact that faces a gap is not kept.

    a residue's   the mean over the other structures in its column
    a column's    the mean over its residues
    the total     the sum over all ordered pairs of rows, over the sum of their shorter lengths

The lower sum does not depend on the layout, so opening gaps cannot raise the total for nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.alignment import Alignment
from msaview.model.placed_structures import Placed, placed_structures
from msaview.model.sequences import offsets_of
from msaview.model.structure import Points
from msaview.structures.geometry import close_pairs

_RADII, _TOLERANCES = {True: 15.0, False: 30.0}, 4


@dataclass(frozen=True, eq=False)
class _Contacts:
    """Of the residues with reliable coordinates, laid out as in `kernels.contacts`."""

    offsets: NDArray[np.int64]
    points: Points
    starts: NDArray[np.int64]
    others: NDArray[np.int32]
    distances: NDArray[np.float32]

    @classmethod
    def of(cls, traces: list[Points], radius: float) -> "_Contacts":
        offsets, points = offsets_of(list(map(len, traces))), np.concatenate(traces)
        pairs = [
            np.add(close_pairs(each, radius), at) for each, at in zip(traces, offsets, strict=False)
        ]
        both_ways = np.hstack([*pairs, *(each[::-1] for each in pairs)])
        ones, twos = both_ways[:, np.argsort(both_ways[0], kind="stable")]
        starts = offsets_of(np.bincount(ones, minlength=len(points)))
        distances = np.linalg.norm(points[ones] - points[twos], axis=1)
        return cls(offsets, points, starts, twos.astype(np.int32), distances)

    @cached_property
    def owners(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(len(self.offsets) - 1), np.diff(self.offsets))

    def kept(self, columns: NDArray[np.int32], earlier: "Lddt | None") -> NDArray[np.int64]:
        old_columns = earlier.residue_columns if earlier else columns
        shape = (
            2,
            len(self.offsets) - 1,
            max(each.max(initial=0) for each in (columns, old_columns)) + 1,
        )
        old, new = np.full(shape, -1, np.int32)
        new[self.owners, columns] = np.arange(len(columns))
        if earlier:
            old[self.owners, old_columns] = np.arange(len(columns))
        kept = earlier.kept.copy() if earlier else np.zeros(len(columns), np.int64)
        kernels.contacts.recount(
            self.offsets, self.points, self.starts, self.others, self.distances, old_columns, old,
            columns, new, kept,
        )  # fmt: skip
        return kept


@dataclass(frozen=True, eq=False)
class Lddt:
    """That of one layout. NaN stands where fewer than two structures have a residue."""

    contacts: _Contacts
    residue_columns: NDArray[np.int32]
    kept: NDArray[np.int64]
    width: int

    @classmethod
    def of(cls, placed: Sequence[Placed], width: int, earlier: "Lddt | None" = None) -> "Lddt":
        """From an `earlier` layout of the same residues, only what has changed is looked at."""
        traces = [each.reliable_trace() for each in placed]
        known = [~np.isnan(each[:, 0]) for each in traces]
        traces = [trace[each] for trace, each in zip(traces, known, strict=True)]
        columns = np.concatenate(
            [p.row_columns[each] for p, each in zip(placed, known, strict=True)]
        ).astype(np.int32)
        if earlier and earlier._is_of(traces):
            return cls(earlier.contacts, columns, earlier.contacts.kept(columns, earlier), width)
        contacts = _Contacts.of(traces, _RADII[placed[0].structure.is_protein])
        return cls(contacts, columns, contacts.kept(columns, None), width)

    def _is_of(self, traces: list[Points]) -> bool:
        return np.array_equal(np.diff(self.contacts.offsets), list(map(len, traces))) and (
            np.array_equal(self.contacts.points, np.concatenate(traces))
        )

    @cached_property
    def _sums(self) -> NDArray[np.float64]:
        """For each residue, over the other rows."""
        return self.kept / (_TOLERANCES * np.diff(self.contacts.starts).clip(1))

    @cached_property
    def _crowds(self) -> NDArray[np.float64]:
        counts = np.bincount(self.residue_columns, minlength=self.width)
        return np.where(counts > 1, counts, np.nan)

    @cached_property
    def total(self) -> float:
        lengths = np.sort(np.diff(self.contacts.offsets))
        return float(self._sums.sum() / max(1, 2 * lengths[::-1] @ np.arange(len(lengths))))

    @cached_property
    def columns(self) -> NDArray[np.float64]:
        sums = np.bincount(self.residue_columns, self._sums, self.width)
        return sums / (self._crowds * (self._crowds - 1))

    @cached_property
    def cells(self) -> NDArray[np.float32]:
        """[structure, column]"""
        values = np.full((len(self.contacts.offsets) - 1, self.width), np.nan, np.float32)
        at = self.residue_columns
        values[self.contacts.owners, at] = self._sums / (self._crowds[at] - 1)
        return values


def lddt_of(alignment: Alignment, earlier: Lddt | None = None) -> Lddt | None:
    """None unless it is aligned, and two rows or more have a structure."""
    placed = placed_structures(alignment)
    return Lddt.of(placed, alignment.width, earlier) if can_be_scored(placed, alignment) else None


def can_be_scored(placed: Sequence[Placed], alignment: Alignment) -> bool:
    return not alignment.ragged and sum(each.has_reliable_residue for each in placed) > 1
