"""How many gaps open in all pairs of rows, without looking at any pair.

Project the alignment on two rows. A run of gaps in the first is one gap there, unless the second
row has no residue under it: unless a run of the second row *contains* it. So over all n rows

    openings = sum over runs r of (n - number of runs that contain r, itself included).

Every row counts as having a run that starts at -1 and one that stops at FAR, empty or not. That
makes the count independent of the alignment's width.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Indices, Mask
from msaview.model.neighbours import FAR

_SHORT = 64
_FEW_CHANGES = 48


class Runs(NamedTuple):
    """Column ranges [start, stop), each with the number of rows that have it."""

    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    counts: NDArray[np.int64]

    def where(self, chosen: Mask | Indices | slice) -> "Runs":
        return Runs(self.starts[chosen], self.stops[chosen], self.counts[chosen])

    def negated(self) -> "Runs":
        return self._replace(counts=-self.counts)

    @property
    def at_ends(self) -> Mask:
        return (self.starts < 0) | (self.stops == FAR)


def runs_in_window(held: Mask, first: int, before: Indices, after: Indices) -> Runs:
    """The runs that touch a window of rows that starts at column `first`.

    `before` and `after` give each row's nearest residue outside the window: -1 and FAR for none.
    """
    rows, width = held.shape
    framed = np.ones((rows, width + 4), bool)
    framed[:, 2:-2] = held
    framed[:, 1] = (before == first - 1) & (before >= 0)
    framed[:, -2] = after == first + width
    flat = framed.ravel()
    row, column = np.divmod(np.flatnonzero(flat[1:] != flat[:-1]) + 1, width + 4)
    row, starts, stops = row[::2], column[::2], column[1::2]
    outer_starts = np.where(before < 0, -1, before + 1)
    starts = np.where(starts == 1, outer_starts[row], starts + first - 2)
    stops = np.where(stops == width + 3, after[row], stops + first - 2)
    return Runs(starts, stops, np.ones_like(starts))


def joined(*parts: Runs) -> Runs:
    return Runs(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def merged(*parts: Runs) -> Runs:
    """Distinct runs, each after all that contain it: by start, then the longest first."""
    runs = joined(*parts)
    keys, inverse = np.unique((runs.starts + 1) << 31 | (FAR - runs.stops), return_inverse=True)
    counts = np.bincount(inverse, runs.counts, len(keys)).astype(np.int64)
    return Runs((keys >> 31) - 1, FAR - (keys & FAR), counts).where(counts != 0)


def _containing(runs: Runs) -> NDArray[np.int64]:
    """For merged runs, how many contain each: the earlier ones that stop no sooner, and itself.

    This is an inversion count, done as a radix sort on the rank of the stop. At each bit, a run
    with a 0 is contained by the earlier runs with a 1 that share all its higher bits.
    """
    size = len(runs.starts)
    ranks = np.empty(size, np.int64)
    ranks[np.argsort(-runs.stops, kind="stable")] = np.arange(size)[::-1]
    totals = runs.counts.copy()
    order = np.arange(size)
    for bit in reversed(range(size.bit_length())):
        keys = ranks[order] >> bit
        ones = (keys & 1).astype(bool)
        weights = runs.counts[order] * ones
        earlier = np.cumsum(weights) - weights
        group_starts = np.diff(keys >> 1, prepend=-1) != 0
        totals[order] += (earlier - np.maximum.accumulate(earlier * group_starts)) * ~ones
        order = np.concatenate([order[~ones], order[ones]])
    return totals


class GapOpenings:
    """The number of pairwise gaps inside rows and at their ends, kept exact through edits.

    Short runs are sorted by start, so those near an edit are a slice. Long runs and recent
    changes are few, and are scanned whole.
    """

    def __init__(self, row_count: int, runs: Runs) -> None:
        self._row_count = row_count
        self._recount(runs)

    def change(self, removed: Runs, added: Runs) -> None:
        changes = merged(removed.negated(), added)
        if len(changes.starts) > _FEW_CHANGES:
            self._recount(joined(self._short, self._long, changes))
            return
        for index in range(len(changes.starts)):
            self._add(changes.where(slice(index, index + 1)))
        if len(self._long.starts) > self._tidy_at:
            self._keep_long(merged(self._long))

    def _recount(self, runs: Runs) -> None:
        runs = merged(runs)
        openings = runs.counts * (self._row_count - _containing(runs))
        self.at_ends = int(openings[runs.at_ends].sum())
        self.inside = int(openings.sum()) - self.at_ends
        short = (runs.stops - runs.starts <= _SHORT) & ~runs.at_ends
        self._short = runs.where(short)
        self._keep_long(runs.where(~short))

    def _keep_long(self, runs: Runs) -> None:
        self._long = runs
        self._tidy_at = 2 * len(runs.starts) + 1000

    def _add(self, run: Runs) -> None:
        start, stop, count = (int(array[0]) for array in run)
        low, high = np.searchsorted(self._short.starts, [start - _SHORT, stop])
        containing = count
        for others in (self._short.where(slice(low, high)), self._long):
            containing += int(
                others.counts[(others.starts <= start) & (others.stops >= stop)].sum()
            )
            within = others.where(np.flatnonzero((others.starts >= start) & (others.stops <= stop)))
            at_ends = int(within.counts[within.at_ends].sum())
            self.at_ends -= count * at_ends
            self.inside -= count * (int(within.counts.sum()) - at_ends)
        if run.at_ends[0]:
            self.at_ends += count * (self._row_count - containing)
        else:
            self.inside += count * (self._row_count - containing)
        self._long = joined(self._long, run)
