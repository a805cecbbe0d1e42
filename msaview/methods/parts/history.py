"""A history: a tree whose inner nodes are sequences too, with an alignment along each branch.

Those alignments imply one of the leaves. The letters of the inner nodes are left open: a node's
*partial* has, for each of its residues, the weight of each letter given one side of the tree.
`direct` looks for the history of least cost, and `bayesian` samples histories.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.rooting import renumbered
from msaview.trees.substitution import Doubles

BOTH, MINE, THEIRS, END = range(4)
ORIGIN = -1  # the empty sequence above the root, from which the root's residues are inserted
_FROM_THE_OTHER_END = np.array([BOTH, THEIRS, MINE], np.uint8)


class Weights(Protocol):
    """What a history is judged by. Partials are [rate category, residue, letter].

    If it `is_best`, the best letters count; or else the sum over all.
    """

    @property
    def is_best(self) -> bool: ...

    @property
    def prior(self) -> Doubles:
        """Of each letter, in each category."""

    def leaf(self, codes: Cells) -> Doubles: ...

    def carried(self, partial: Doubles, length: float) -> Doubles:
        """To the other end of a branch."""

    def totals(self, partial: Doubles) -> Doubles:
        """The weight of each residue's column."""

    def transitions(self, length: float, is_downwards: bool, has_origin: bool) -> Doubles:
        """[last step, next step or END] along a branch, as one end sees it. BOTH is the start."""


class Residues(NamedTuple):
    """Those of each step of a branch, or -1. `across` leads from mine to theirs, and -1 to -1."""

    mine: Indices
    theirs: Indices
    across: Indices


@dataclass(frozen=True, eq=False)
class Branch:
    """As one end sees it. Each step is a residue of BOTH ends, only MINE, or only THEIRS."""

    steps: NDArray[np.uint8]
    length: float

    @cached_property
    def turned(self) -> "Branch":
        return Branch(_FROM_THE_OTHER_END[self.steps], self.length)

    @cached_property
    def residues(self) -> Residues:
        mine, theirs, partners = np.empty((3, len(self.steps) + 1), np.int64)
        count = kernels.branches.number(self.steps, mine, theirs, partners)
        partners[count] = -1
        return Residues(mine[:-1], theirs[:-1], partners[: count + 1])

    @property
    def partners(self) -> Indices:
        """For each of my residues, theirs or -1."""
        return self.residues.across[:-1]

    @cached_property
    def counts(self) -> Indices:
        """Of the transitions."""
        counts = np.zeros(12, np.int64)
        kernels.branches.count_transitions(self.steps, counts)
        return counts

    def log_weight(self, transitions: Doubles) -> float:
        return float(self.counts @ np.log(transitions.ravel()))


@dataclass
class Partial:
    """Each residue's values are scaled to a total of 1. `log_weight` is what that took out."""

    values: Doubles
    log_weight: float
    _carried: tuple[float, Doubles] | None = None

    @classmethod
    def scaled(cls, values: Doubles, weights: Weights, log_weight: float = 0.0) -> "Partial":
        totals = weights.totals(values)
        return cls(values / totals[:, None], log_weight + float(np.log(totals).sum()))

    def carried(self, weights: Weights, length: float) -> Doubles:
        """With one residue more, of all ones, for the index -1."""
        if self._carried is None or self._carried[0] != length:
            values = weights.carried(self.values, length)
            more = np.empty((len(values), values.shape[1] + 1, values.shape[2]))
            more[:, :-1], more[:, -1] = values, 1
            self._carried = length, more
        return self._carried[1]


@dataclass(eq=False)
class History:
    """Leaves are numbered as the sequences. `branches[node][neighbour]` is seen from the node."""

    sequences: Sequences
    weights: Weights
    branches: dict[int, dict[int, Branch]]
    partials: dict[tuple[int, int], Partial] = field(default_factory=dict)

    @classmethod
    def of(
        cls, sequences: Sequences, weights: Weights, occupied: Mask, tree: Tree, is_rooted: bool
    ) -> "History":
        """Each column is had by the fewest ancestors that connect its residues."""
        history, below = cls(sequences, weights, {}), list(occupied.astype(np.intp))
        held, total = [*occupied], occupied.sum(axis=0)
        for _, left, right in tree.joins:
            below.append(below[left] + below[right])
            held.append(
                np.count_nonzero([below[left], below[right], total - below[-1]], axis=0) > 1
            )
        held.append(np.zeros(occupied.shape[1], bool))  # the origin's
        links = [(node, int(tree.parents[node]), tree.lengths[node]) for node in range(tree.root)]
        if is_rooted:
            links.append((tree.root, ORIGIN, 0.0))
        else:
            one, other = tree.children[-1].tolist()
            links = [each for each in links if each[1] != tree.root]
            links.append((one, other, tree.lengths[one] + tree.lengths[other]))
        for node, other, length in links:
            steps = (2 * ~held[node] + ~held[other]).astype(np.uint8)
            history.link(node, other, Branch(steps[steps != END], float(length)))
        return history

    def copy(self) -> "History":
        branches = {node: dict(its) for node, its in self.branches.items()}
        return History(self.sequences, self.weights, branches, dict(self.partials))

    def link(self, node: int, other: int, branch: Branch) -> None:
        """Also forgets the partials that depend on this branch."""
        self.branches.setdefault(node, {})[other] = branch
        self.branches.setdefault(other, {})[node] = branch.turned
        waiting = [(node, other), (other, node)]
        for here, behind in waiting:
            for ahead in self.branches[here]:
                if ahead != behind and (here, ahead) in self.partials:
                    del self.partials[here, ahead]
                    waiting.append((ahead, here))

    def walk(self, start: int, behind: int | None = None) -> Iterator[tuple[int, int]]:
        """Each branch, as (nearer end, further end), depth first."""
        waiting = [(start, each) for each in self.branches[start] if each != behind]
        while waiting:
            near, far = waiting.pop()
            yield near, far
            waiting += [(far, each) for each in self.branches[far] if each != near]

    def is_inner(self, node: int) -> bool:
        return node >= len(self.sequences)

    def partial(self, node: int, without: int) -> Partial:
        """Given all but the side of one neighbour."""
        waiting = [(node, without)] * ((node, without) not in self.partials)
        for here, ahead in waiting:
            sides = ((each, here) for each in self.branches[here] if each != ahead)
            waiting += [side for side in sides if side not in self.partials]
        for side in reversed(waiting):
            self.partials[side] = self._joined(*side)
        return self.partials[node, without]

    def _joined(self, node: int, without: int) -> Partial:
        if not self.is_inner(node):
            codes = self.sequences[node] if node != ORIGIN else self.sequences.codes[:0]
            return Partial.scaled(self.weights.leaf(codes), self.weights)
        (one, to_one), (two, to_two) = (
            (self.partials[each, node], branch)
            for each, branch in self.branches[node].items()
            if each != without
        )
        values = one.carried(self.weights, to_one.length).take(to_one.partners, axis=1)
        values *= two.carried(self.weights, to_two.length).take(to_two.partners, axis=1)
        return Partial.scaled(values, self.weights, one.log_weight + two.log_weight)

    def letters_log_weight(self) -> float:
        [(node, branch)] = self.branches[0].items()
        own, rest = self.partial(0, node), self.partial(node, 0)
        values = own.values * rest.carried(self.weights, branch.length)[:, branch.partners]
        return Partial.scaled(values, self.weights, own.log_weight + rest.log_weight).log_weight

    def gaps_log_weight(self, without: int | None = None) -> float:
        """Of all branches, but for those of one node."""
        total = 0.0
        for near, far in self.walk(ORIGIN if ORIGIN in self.branches else 0):
            if without not in (near, far):
                branch = self.branches[near][far]
                table = self.weights.transitions(branch.length, True, near == ORIGIN)
                total += branch.log_weight(table)
        return total

    def log_weight(self) -> float:
        return self.letters_log_weight() + self.gaps_log_weight()

    def columns(self) -> Indices:
        """Those of the leaves' residues, row after row, in the implied alignment."""
        ids = {0: np.arange(self.sequences.lengths[0])}
        order = ids[0]
        for near, far in self.walk(0):
            steps = self.branches[near][far].steps
            is_new, ranks = steps == THEIRS, np.append(np.argsort(order), -1)
            last = np.append(ids[near], -1)[np.cumsum(~is_new) - 1]  # at or before each step
            after = ranks[last[is_new]]
            last[is_new] = len(order) + np.arange(len(after))
            order, ids[far] = np.insert(order, after + 1, last[is_new]), last[steps != MINE]
        leaves = np.concatenate([ids[row] for row in range(len(self.sequences))])
        return np.unique(np.argsort(order)[leaves], return_inverse=True)[1]

    def tree(self) -> Tree:
        """Rooted at the origin, or beside the first row."""
        is_rooted = ORIGIN in self.branches
        start, root = ORIGIN if is_rooted else 0, max(self.branches) + 1
        below: dict[int, list[int]] = {}
        lengths = [0.0] * (root + 1)
        for near, far in self.walk(start):
            below.setdefault(near, []).append(far)
            lengths[far] = self.branches[near][far].length
        [top] = below.pop(start)
        below[root] = [0, top]
        return renumbered(below, lengths, top if is_rooted else root, len(self.sequences))
