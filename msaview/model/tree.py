"""Rooted binary trees over the rows of an alignment."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Indices


@dataclass(frozen=True, eq=False)
class Tree:
    """A rooted binary tree with branch lengths.

    Leaves are the nodes 0..n-1, one for each row; node n + k joins `children[k]`.

    Children come before their parent, so a loop over the nodes is a walk from the leaves to the
    root and nothing needs recursion. `lengths[node]` is the branch above a node.

    `supports[node]` is that branch's support as a Newick file has it: "95", "0.98", "80.5/97" or
    "". `about` says how the tree was estimated.
    """

    children: Indices
    lengths: NDArray[np.float64]
    supports: tuple[str, ...] = ()
    about: str = ""

    @property
    def leaf_count(self) -> int:
        return len(self.children) + 1

    @property
    def root(self) -> int:
        return 2 * len(self.children)

    @cached_property
    def joins(self) -> list[tuple[int, int, int]]:
        """(node, left child, right child), from the leaves to the root."""
        first = self.leaf_count
        return [(first + k, left, right) for k, (left, right) in enumerate(self.children.tolist())]

    @cached_property
    def parents(self) -> Indices:
        """Each node's parent; -1 for the root."""
        parents = np.full(self.root + 1, -1)
        parents[self.children] = np.arange(self.leaf_count, self.root + 1)[:, None]
        return parents

    @cached_property
    def sizes(self) -> Indices:
        """The number of leaves below each node."""
        return self.sum_below(np.ones(self.leaf_count, np.intp))

    @cached_property
    def depths(self) -> NDArray[np.float64]:
        """Each node's distance from the root."""
        return self.sum_above(self.lengths)

    @cached_property
    def first_ranks(self) -> Indices:
        """Where each node's leaves begin in `leaf_order`."""
        skipped = np.zeros(self.root + 1, np.intp)
        skipped[self.children[:, 1]] = self.sizes[self.children[:, 0]]
        return self.sum_above(skipped)

    @cached_property
    def leaf_order(self) -> Indices:
        """The leaves from top to bottom."""
        return np.argsort(self.first_ranks[: self.leaf_count])

    @cached_property
    def is_supported(self) -> NDArray[np.bool_]:
        """For each node: by the last figure of its branch, at least 70 of 100, or 0.95 of 1."""
        figures = [each.rpartition("/")[2] for each in self.supports] or [""] * (self.root + 1)
        values = np.array([float(each or 0) for each in figures])
        are_shares = values.max() <= 1 and (
            any("." in each for each in figures) or "0" not in figures
        )
        return values >= (0.95 if are_shares else 70)

    def leaves(self, node: int) -> Indices:
        first = self.first_ranks[node]
        return self.leaf_order[first : first + self.sizes[node]]

    def sum_below(self, leaf_values: NDArray) -> NDArray:
        """For each node, the sum of the values of its leaves."""
        sums = leaf_values.tolist()
        for _, left, right in self.joins:
            sums.append(sums[left] + sums[right])
        return np.array(sums)

    def sum_above(self, branch_values: NDArray) -> NDArray:
        """For each node, the sum of the values of the branches between it and the root."""
        sums = branch_values.tolist()
        sums[self.root] *= 0
        for node, left, right in reversed(self.joins):
            sums[left] += sums[node]
            sums[right] += sums[node]
        return np.array(sums)

    def facing(self, positions: Indices) -> "Tree":
        """The same tree, its clades flipped to bring each leaf near `positions[leaf]`."""
        centres = self.sum_below(positions) / self.sizes
        flip = centres[self.children[:, 0]] > centres[self.children[:, 1]]
        children = np.where(flip[:, None], self.children[:, ::-1], self.children)
        return replace(self, children=children)
