"""Which column of a new layout stands for which of the old, going by where the residues went."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_CHUNK_CELLS = 2**22
_STAYING = 0.5  # less than a residue: it only settles ties, and keeps what would be dropped


class Moves(NamedTuple):
    """`counts[i]` residues went from column `old[i]` to `new[i]`; each pair once, in order.

    With `is_in_place`, both layouts are of the same window, so a column may also stay where it is.
    """

    old: Indices
    new: Indices
    counts: NDArray[np.float64]
    old_width: int
    new_width: int
    is_in_place: bool = False

    @classmethod
    def between(cls, before: Mask, after: Mask, unmoved: Indices | None = None) -> "Moves":
        """`unmoved` counts the residues of the other rows in each column of a window."""
        width, step = max(1, after.shape[1]), max(1, _CHUNK_CELLS // max(1, before.shape[1]))
        parts = [
            np.unique(
                np.nonzero(before[top : top + step])[1] * width
                + np.nonzero(after[top : top + step])[1],
                return_counts=True,
            )
            for top in range(0, len(before), step)
        ]
        if unmoved is not None:
            occupied = np.flatnonzero(before.any(axis=0) | (unmoved > 0))
            parts.append((occupied * (width + 1), unmoved[occupied]))
        keys, indices = np.unique(np.concatenate([each[0] for each in parts]), return_inverse=True)
        counts = np.bincount(indices, np.concatenate([each[1] for each in parts]), len(keys))
        shape = before.shape[1], after.shape[1]
        return cls(keys // width, keys % width, counts.astype(float), *shape, unmoved is not None)

    @property
    def _weights(self) -> NDArray[np.float64]:
        return self.counts + _STAYING * (self.is_in_place & (self.old == self.new))

    def parents(self) -> Indices:
        """For each new column, the old one that most of its residues come from, or -1."""
        best = _best_of_each(self.new, self._weights)
        best = best[self.counts[best] > 0]
        parents = np.full(self.new_width, -1)
        parents[self.new[best]] = self.old[best]
        return parents

    def sources(self, is_exact: bool) -> Indices:
        """For each new column an old one, or -1; none twice, and all in their order.

        With `is_exact`, they keep as many residues in their columns as any such choice can.
        Columns that were empty keep their place among their neighbours, where there is room.
        """
        chosen = _best_of_each(self.old, self._weights)
        if (np.diff(self.new[chosen]) <= 0).any():
            if is_exact:
                chosen = _heaviest_chain(self.old, self.new, self._weights)
            else:
                reached = np.maximum.accumulate(self.new[chosen])
                chosen = chosen[np.diff(reached, prepend=-1) > 0]
        sources = np.full(self.new_width, -1)
        sources[self.new[chosen]] = self.old[chosen]
        olds, news = np.append(-1, self.old[chosen]), np.append(-1, self.new[chosen])
        empty = np.setdiff1d(np.arange(self.old_width), self.old)
        anchors = np.searchsorted(olds, empty) - 1
        wanted = news[anchors] + empty - olds[anchors]
        fits = wanted < np.append(news[1:], self.new_width)[anchors]
        sources[wanted[fits]] = empty[fits]
        return sources


def _best_of_each(groups: Indices, weights: NDArray[np.float64]) -> Indices:
    order = np.lexsort((-weights, groups))
    return order[np.diff(groups[order], prepend=-1) > 0]


def _heaviest_chain(old: Indices, new: Indices, weights: NDArray[np.float64]) -> Indices:
    """The pairs of most weight that ascend in both columns. A Fenwick tree over the new columns
    holds the best chain that ends before each.
    """
    size = int(new.max()) + 2
    tree, links = [(0.0, -1)] * size, np.full(len(old), -1)
    targets, gains, best = new.tolist(), weights.tolist(), (0.0, -1)
    for pair in np.lexsort((-new, old)).tolist():
        before, at = (0.0, -1), targets[pair]
        while at:
            before, at = max(before, tree[at]), at & (at - 1)
        links[pair], entry, at = before[1], (before[0] + gains[pair], pair), targets[pair] + 1
        best = max(best, entry)
        while at < size:
            tree[at], at = max(tree[at], entry), at + (at & -at)
    chain = [best[1]]
    while links[chain[-1]] >= 0:
        chain.append(int(links[chain[-1]]))
    return np.array(chain[::-1])
