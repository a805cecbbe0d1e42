"""The pair model's say in the merges of a large family.

Posteriors of all pairs are out of reach there, and most merges join rows so alike that profiles do
as well. So only the highest merges of the guide tree get *votes*: the posteriors between a few rows
of the smaller side and 16 of the larger. Six of those are near relatives, and the rest are drawn by
weight. Summed over the columns that the residues stand in, the votes add to the profiles' scores.
Rows with structures vote on every merge that has some on both sides.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from msaview.methods.parts.library import Pairs
from msaview.methods.parts.posteriors import Pairing, PairModel
from msaview.methods.parts.progressive import Join
from msaview.methods.parts.superposed import StructurePairs
from msaview.model.alignment import Indices
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.large import subsequence_distances
from msaview.trees.weights import tree_weights

NO_VOTES = Pairs(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))
_TARGETS, _NEAREST, _CANDIDATES, _MOST_QUERIES = 16, 6, 42, 8
_UNANIMOUS = 12.0  # what a pair of columns gains if all votes are sure of it, in nats
_LEAST_CELLS, _LEAST_SHARE = 1.5e8, 0.06  # of a vote by every row; whichever is more is spent
_STRUCTURES, _BY_STRUCTURES = 3, 24.0  # how many vote for a side, and the same gain
_POLLS_AT_ONCE = 64
_FEW_ROWS = 600  # with fewer, more is spent, to meet the accuracy of consistency


class _Poll(NamedTuple):
    queries: Indices
    targets: Indices  # a row for each query


def smaller_first(tree: Tree, join: Join) -> tuple[int, int]:
    _, left, right = join
    return (left, right) if tree.sizes[left] <= tree.sizes[right] else (right, left)


def voting_cells(rows: int, length: float) -> float:
    """How many cells of the pair HMM are spent on a family."""
    each_row_once = rows * _TARGETS * length**2
    least = _LEAST_CELLS * max(1.0, _FEW_ROWS / rows) ** 2
    return min(2 * each_row_once, max(least, _LEAST_SHARE * each_row_once))


class Ballot:
    """Which rows vote on which merges."""

    def __init__(
        self, sequences: Sequences, tree: Tree, model: PairModel, threads: int, progress: Progress
    ) -> None:
        self._sequences, self._tree = sequences, tree
        # The rows with the smallest keys are a sample by weight (Efraimidis and Spirakis 2006). The
        # same ones come up again and again, so few need their contexts worked out.
        self._keys = np.random.default_rng(0).exponential(size=len(sequences)) / tree_weights(tree)
        self._polls = self._plan()
        self._structures = StructurePairs(sequences)
        voters = [rows.ravel() for poll in self._polls.values() for rows in poll]
        self._pairing = Pairing(
            sequences, model, np.unique(np.concatenate(voters)), threads, progress
        )

    def votes(self, threads: int) -> Iterator[Pairs]:
        """For each of the tree's joins in turn. The `ones` are residues of the smaller side."""
        waiting, counted = sorted(self._polls, reverse=True), dict[int, Pairs]()
        structured = {row: [row] for row in self._structures.rows}
        for join in self._tree.joins:
            node = join[0]
            if waiting and node == waiting[-1]:
                nodes, waiting = waiting[-_POLLS_AT_ONCE:], waiting[:-_POLLS_AT_ONCE]
                found = parallel_map(
                    self._count, [self._polls[each] for each in nodes], threads, SILENT
                )
                counted = dict(zip(nodes, found, strict=True))
            votes = counted.pop(node, NO_VOTES)
            if structured:
                mine, theirs = (
                    structured.pop(each, []) for each in smaller_first(self._tree, join)
                )
                structured[node] = sorted(mine + theirs, key=self._keys.__getitem__)[:_STRUCTURES]
                votes = self._with_structures(votes, list(product(mine, theirs)))
            yield votes

    def _with_structures(self, votes: Pairs, pairs: list[tuple[int, int]]) -> Pairs:
        judge, parts = self._structures, [votes]
        for x, y in pairs:
            found = judge.likely_pairs(x, y)
            parts.append(
                found._replace(weights=found.weights * np.float32(_BY_STRUCTURES / len(pairs)))
            )
        return Pairs(*map(np.concatenate, zip(*parts, strict=True))) if pairs else votes

    def _plan(self) -> dict[int, _Poll]:
        tree, lengths, polls = self._tree, self._sequences.lengths, {}
        heights = [0.0] * tree.leaf_count
        for _, *children in tree.joins:
            heights.append(max(heights[each] + tree.lengths[each] for each in children))
        left = voting_cells(len(lengths), float(lengths.mean()))
        for index in np.argsort(heights[tree.leaf_count :], kind="stable")[::-1].tolist():
            smaller, larger = smaller_first(tree, tree.joins[index])
            count = min(_MOST_QUERIES, int(np.ceil(tree.sizes[smaller] ** 0.5)))
            poll = self._poll(self._drawn(smaller, count), self._drawn(larger, _CANDIDATES))
            polls[tree.leaf_count + index] = poll
            left -= _TARGETS * lengths[poll.queries].sum() * lengths[poll.targets].mean()
            if left < 0:
                break
        return polls

    def _drawn(self, node: int, count: int) -> Indices:
        rows = self._tree.leaves(node)
        if len(rows) > count:
            rows = rows[np.argpartition(self._keys[rows], count)[:count]]
        return rows[np.argsort(self._keys[rows])]

    def _poll(self, queries: Indices, candidates: Indices) -> _Poll:
        distances = np.zeros((len(candidates), len(queries)), np.float32)
        if len(candidates) > _TARGETS:
            others = candidates[_TARGETS - _NEAREST :]
            distances[-len(others) :] = 1 + subsequence_distances(self._sequences, others, queries)
        return _Poll(queries, candidates[np.argsort(distances.T, kind="stable")[:, :_TARGETS]])

    def _count(self, poll: _Poll) -> Pairs:
        found = map(self._pairing.posteriors, poll.queries.tolist(), poll.targets)
        ones, twos, chances = map(np.concatenate, zip(*found, strict=True))
        return Pairs(ones, twos, chances * np.float32(_UNANIMOUS / poll.targets.size))
