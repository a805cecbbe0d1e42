"""The likelihood of a tree for an alignment. Gaps and unknown letters count as missing data."""

import math
from dataclasses import dataclass, replace

import numpy as np

from msaview import kernels
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.progress import Progress
from msaview.model.tree import Tree
from msaview.trees.rooting import renumbered
from msaview.trees.substitution import Model, possible_letters

RADIUS = 12  # of SPR moves
_CELLS_AT_ONCE = 2_000_000  # of partials that a kernel's call passes, between reports of progress
_SCORING_BYTES = 2**27


@dataclass(frozen=True, eq=False)
class Patterns:
    """The distinct columns of an alignment, as `codes[row, pattern]`, and how often each occurs.

    A column with one residue says nothing about the tree, so `loners` only counts their codes.
    """

    codes: Cells
    weights: Indices
    loners: Indices
    alphabet: Alphabet

    @classmethod
    def of(cls, codes: Cells, alphabet: Alphabet) -> "Patterns":
        says_nothing = possible_letters(alphabet).min(axis=1) > 0
        plain = np.where(says_nothing, GAP_CODE, np.arange(len(says_nothing))).astype(np.uint8)
        columns = plain[codes].T
        counts = np.count_nonzero(columns != GAP_CODE, axis=1)
        loners = np.bincount(columns[counts == 1].min(axis=1), minlength=len(plain))
        keys = np.ascontiguousarray(columns[counts > 1]).view(f"V{len(codes)}").ravel()
        distinct, weights = np.unique(keys, return_counts=True)
        return cls(distinct.view(np.uint8).reshape(-1, len(codes)).T, weights, loners, alphabet)

    def take(self, chosen: Mask | Indices | slice) -> "Patterns":
        return Patterns(self.codes[:, chosen], self.weights[chosen], 0 * self.loners, self.alphabet)

    def resampled(self, rng: np.random.Generator) -> "Patterns":
        """As many columns, drawn with replacement."""
        counts = np.append(self.weights, self.loners.sum())
        weights = rng.multinomial(counts.sum(), counts / counts.sum())[:-1]
        return replace(self, weights=weights).take(weights > 0)


def bytes_needed(rows: int, patterns: float, letters: int, categories: int) -> float:
    return 4 * (letters + 1) * (patterns + 16) * (rows + categories * (rows + RADIUS + 7))


class Likelihood:
    """An unrooted tree of three rows or more, with its partials, ready to be changed."""

    def __init__(self, patterns: Patterns, model: Model, tree: Tree) -> None:
        lanes, (rows, count) = kernels.likelihood.LANES, patterns.codes.shape
        self.patterns, self.model, self._tips = patterns, model, rows + 1  # the last tip is blank
        letters, padded, nodes = len(model.shares), -(-count // lanes) * lanes, 2 * rows - 1
        slots = rows - 2 + kernels.tree_search.scratch_count(RADIUS)
        size = (self._tips + slots * len(model.rates)) * (letters + 1) * padded
        partials = kernels.buffers.aligned(size, np.float32)
        records = np.pad(possible_letters(patterns.alphabet), ((0, 0), (0, 1)))
        shape = (self._tips, padded // lanes, letters + 1, lanes)
        codes = np.pad(patterns.codes, ((0, 1), (0, padded - count)), constant_values=GAP_CODE)
        for tip, its in zip(partials[: math.prod(shape)].reshape(shape), codes, strict=True):
            tip[:] = records[its.reshape(-1, lanes)].transpose(0, 2, 1)
        self._work = kernels.likelihood.Workspace(
            self._tips, partials, np.pad(patterns.weights, (0, padded - count)).astype(np.float32),
            np.full((nodes, 3), -1), np.zeros((nodes, 3)), np.full(nodes, -1), *model.spectrum,
            model.shares, model.rates, np.zeros(max(48, 2 * letters**2), np.float32),
            np.zeros(nodes, np.int64),
        )  # fmt: skip
        self.set_tree(tree)

    def value(self) -> float:
        """The natural logarithm."""
        patterns, model = self.patterns, self.model
        alone = patterns.loners @ np.log(possible_letters(patterns.alphabet) @ model.shares)
        chosen = patterns.weights.sum() * math.log(len(model.rates))
        return float(kernels.likelihood.total(self._work, 0) - chosen + alone)

    def set_model(self, model: Model, stretch: float = 1.0) -> None:
        """It must have as many categories. All lengths are multiplied by `stretch`."""
        values, left, right = model.spectrum
        self.model = model
        self._work = self._work._replace(values=values, left=left, right=right, rates=model.rates)
        self._work.facing.fill(-1)
        np.multiply(self._work.lengths, stretch, out=self._work.lengths)

    def set_tree(self, tree: Tree) -> None:
        """Inner node k of the tree becomes k + 1, and the root drops out."""
        work, limits = self._work, (kernels.likelihood.SHORTEST, kernels.likelihood.LONGEST)
        names = np.arange(tree.root + 1) + (np.arange(tree.root + 1) >= tree.leaf_count)
        above, lengths, top = names[tree.parents[:-1]], tree.lengths[:-1].copy(), tree.children[-1]
        above[top], lengths[top] = names[top[::-1]], lengths[top].sum()
        work.neighbours[names[:-1], 0], work.lengths[names[:-1], 0] = above, lengths.clip(*limits)
        work.neighbours[self._tips :, 1:] = names[tree.children[:-1]]
        work.lengths[self._tips :, 1:] = lengths[tree.children[:-1]].clip(*limits)
        work.facing.fill(-1)

    def tree(self) -> Tree:
        """Rooted beside the first row. A branch with a hundredth of a change gets length 0."""
        neighbours, spans = self._work.neighbours.tolist(), self._work.lengths.tolist()
        lengths, root = [0.0] * (len(neighbours) + 1), len(neighbours)
        below, waiting = {root: [0, neighbours[0][0]]}, [(neighbours[0][0], 0)]
        least = max(0.01 / max(1, self.patterns.weights.sum()), 2 * kernels.likelihood.SHORTEST)
        for node, parent in waiting:
            length = spans[node][neighbours[node].index(parent)]
            lengths[node] = length * (length > least)
            if node >= self._tips:
                below[node] = [each for each in neighbours[node] if each != parent]
                waiting += [(each, node) for each in below[node]]
        lengths[0] = lengths[neighbours[0][0]] = lengths[neighbours[0][0]] / 2
        return renumbered(below, lengths, root, self._tips - 1)

    def improve(self, move: int, among: Mask | None, hopeless: float, progress: Progress) -> Mask:
        """One pass of a move of `kernels.tree_search`. Returns the nodes near what it changed."""
        work, search = self._work, kernels.tree_search
        nodes, changed = search.inner_nodes(work), np.zeros(len(work.facing) + 1, np.uint8)
        nodes = nodes if among is None else nodes[among[nodes]]
        limits = np.array([0.01 + 1e-6 * self.patterns.weights.sum(), RADIUS, hopeless])
        step = 1 + _CELLS_AT_ONCE // (1 + len(work.weights) * len(work.shares) ** 2)
        for first in progress.over(range(0, len(nodes), step)):
            search.improve(work, nodes[first : first + step], move, limits, changed)
        for _ in range(2):
            changed[:-1] |= changed[work.neighbours].max(axis=1)
        return changed[:-1].view(bool)


def log_likelihood(patterns: Patterns, model: Model, tree: Tree) -> float:
    """Of three rows or more, in bounded memory."""
    (rows, count), total = patterns.codes.shape, 0.0
    each = bytes_needed(rows, 1, len(model.shares), len(model.rates)) / 17
    step = max(16, int(_SCORING_BYTES / each))
    for first in range(0, max(1, count), step):
        part = patterns.take(slice(first, first + step))
        part = part if first else replace(part, loners=patterns.loners)
        total += Likelihood(part, model, tree).value()
    return total
