"""The one move on a history: take a subtree out, and align it back in, here or on another branch.

The node that it hangs on is made anew, with all three of its alignments (`kernels.three_way`).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.dp import Band, Floats
from msaview.methods.parts.history import END, ORIGIN, Branch, History, Partial
from msaview.model.alignment import Indices

States = NDArray[np.uint8]
MOST_CELLS = 1_500_000  # of a table; each takes 224 bytes
_NO_COLUMN = np.zeros(1, np.uint8)  # the kernel counts them from 1


class Site(NamedTuple):
    """A point on a branch, with the lengths to its ends. `one` has the lower number."""

    one: int
    other: int
    to_one: float
    to_other: float


class Pruned:
    """A history with an inner `node` taken out, which hung on to a `subtree`.

    `rest` has both parts. In the larger, the node's `home` is now a single branch.
    """

    def __init__(self, history: History, node: int, subtree: int) -> None:
        self.node, self.subtree, around = node, subtree, history.branches[node]
        one, other = sorted(each for each in around if each != subtree)
        self.home = Site(one, other, around[one].length, around[other].length)
        self._stem = around[subtree].length
        self._states = kernels.three_way.merge(
            *(around[each].steps for each in (subtree, one, other))
        )
        kept = [history.partial(each, node) for each in (subtree, one, other)]
        self.rest = rest = history.copy()
        for each in rest.branches.pop(node):
            del rest.branches[each][node]
            rest.partials.pop((node, each), None)
            rest.partials.pop((each, node), None)
        steps = kernels.three_way.KINDS[self._states]
        rest.link(one, other, Branch(steps[steps != END], self.home.to_one + self.home.to_other))
        rest.partials[one, other], rest.partials[other, one] = kept[1:]
        self._hanging = kept[0]
        self._down = self._flat(kept[0].carried(rest.weights, self._stem)[:, :-1])
        self._across: dict[Site, Floats] = {}
        self._parents = (
            {far: near for near, far in history.walk(ORIGIN)} if ORIGIN in rest.branches else {}
        )

    def site(self, one: int, other: int, share: float = 0.5) -> Site:
        length = self.rest.branches[one][other].length
        return Site(min(one, other), max(one, other), share * length, (1 - share) * length)

    def sites_within(self, reach: int) -> Iterator[Site]:
        waiting = [(*self.home[:2], 0), (*self.home[1::-1], 0)]
        for behind, here, distance in waiting:
            for ahead in self.rest.branches[here]:
                if ahead != behind and distance < reach:
                    waiting.append((here, ahead, distance + 1))
                    yield self.site(here, ahead)

    def band(self, whole: History, site: Site, radius: int) -> Band | None:
        """Around the way in which a history aligns the subtree to a site. None if too large."""
        steps = self.rest.branches[site.one][site.other].steps
        count = len(self._down)
        one, other = (_partners(whole, self.subtree, end, count) for end in site[:2])
        band = Band(*np.empty((2, count + 1), np.int64))
        area = kernels.branches.band_around(steps, one, other, radius, *band)
        return band if area <= MOST_CELLS else None

    def came_through(self, band: Band) -> bool:
        """Whether the way that the node had lies within a band at its home."""
        return kernels.branches.lies_within(self._states, *band)

    def weigh(self, site: Site, band: Band, seed: int = -1) -> tuple[float, States]:
        """The log weight of the three branches, and of what aligning the two parts gains."""
        weights, parents, ends = self.rest.weights, self._parents, (self.subtree, *site[:2])
        if parents.get(self.node) == self.subtree:
            parent = self.subtree
        else:
            is_below = self.node == parents.get(site.other) and site[:2] == self.home[:2]
            parent = site.one if is_below or parents.get(site.other) == site.one else site.other
        tables = [
            weights.transitions(length, end != parent, end == ORIGIN)
            for end, length in zip(ends, (self._stem, *site[2:]), strict=True)
        ]
        steps = self.rest.branches[site.one][site.other].steps
        return kernels.three_way.weigh(
            self._down, self._columns(site), np.concatenate([_NO_COLUMN, steps]),
            np.concatenate(tables), *band, weights.is_best, seed,
        )  # fmt: skip

    def grafted(self, site: Site, states: States) -> History:
        whole, node = self.rest.copy(), self.node
        kept = {self.subtree: self._hanging}
        for here, there in (site[:2], site[1::-1]):
            kept[here] = whole.partials.pop((here, there))
            del whole.branches[here][there]
        lengths = (self._stem, *site[2:])
        for end, steps, length in zip(
            kept, kernels.three_way.STEPS[states].T, lengths, strict=True
        ):
            whole.link(node, end, Branch(steps[steps != END], length))
        whole.partials |= {(end, node): partial for end, partial in kept.items()}
        return whole

    def _columns(self, site: Site) -> Floats:
        """The partials of a site's columns, times the prior, as the kernel takes them."""
        if site not in self._across:
            rest, weights = self.rest, self.rest.weights
            mine, theirs, _ = rest.branches[site.one][site.other].residues
            one = rest.partial(*site[:2]).carried(weights, site.to_one).take(mine, axis=1)
            other = rest.partial(*site[1::-1]).carried(weights, site.to_other).take(theirs, axis=1)
            flat = self._flat(Partial.scaled(one * other, weights).values * weights.prior)
            self._across[site] = np.zeros((flat.shape[1], len(flat) + 17), np.float32)
            self._across[site][:, 1 : len(flat) + 1] = flat.T
        return self._across[site]

    @staticmethod
    def _flat(partial: np.ndarray) -> Floats:
        categories, residues, letters = partial.shape
        values = np.ascontiguousarray(np.maximum(partial, 1e-18).swapaxes(0, 1), np.float32)
        return values.reshape(residues, categories * letters)


def _partners(history: History, start: int, goal: int, count: int) -> Indices:
    """For each residue of one node, that of another in the same column, or -1."""
    nearer, waiting = {goal: goal}, [goal]
    for node in waiting:
        if start in nearer:
            break
        fresh = [each for each in history.branches[node] if each not in nearer]
        nearer |= dict.fromkeys(fresh, node)
        waiting += fresh
    found = np.arange(count)
    while start != goal:
        found = history.branches[start][nearer[start]].residues.across[found]
        start = nearer[start]
    return found


def each_branch_once(history: History, turn: int) -> list[tuple[int, int]]:
    """As (inner node, subtree). A branch between two inner nodes is taken from each end in turn."""
    pairs = (each[:: 1 if turn % 2 else -1] for each in history.walk(0))
    return [(a, b) if history.is_inner(a) else (b, a) for a, b in pairs]
