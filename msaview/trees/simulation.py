"""Families that evolve along a tree, with their true alignment.

Each site has a rate from a continuous gamma distribution, which its descendants inherit. Letters
change in jumps that come as a Poisson process. Insertions and deletions are equally frequent, and
their lengths follow a power law, up to a longest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from msaview.model.alignment import MAX_CELLS, Alignment, Indices
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.trees.rooting import renumbered, restricted
from msaview.trees.substitution import Doubles, model_named

USUAL_DEPTH, USUAL_INDEL_RATE = 0.5, 0.06
MOST_DEPTH, MOST_INDEL_RATE = 10, 1
_RATES, _LOOP_RATES = (1.5, 1 / 1.5), (3.0, 0.5)  # the shape and scale of each
_FEWEST_LEFT = 6  # residues, after a deletion
_SATURATED = 200  # jumps on one branch, after which a letter is as good as drawn anew
_MOST_INDEL_WORK = 2e11  # events, times the length that each one copies
Step = tuple[int, int, float]  # a parent, its child, and the time between them


@dataclass(frozen=True, eq=False)
class Evolution:
    """How sequences change.

    New letters are drawn by their `shares`. A site of rate 1 jumps `pace` times in a unit of time,
    by the chances `jumps[from, to]`. `indel_rate` is the insertions and deletions of a site in that
    time. `gaps` are the exponent of their lengths, and the longest. If they are `clustered`, they
    prefer fast sites and bring faster ones, as in the loops of a protein. Those two are varied
    only in the families of tests and benchmarks.
    """

    alphabet: Alphabet
    shares: Doubles
    jumps: Doubles
    pace: float = 1.0
    indel_rate: float = USUAL_INDEL_RATE
    gaps: tuple[float, int] = (1.8, 25)
    clustered: bool = False

    @classmethod
    def usual(cls, alphabet: Alphabet, indel_rate: float = USUAL_INDEL_RATE) -> "Evolution":
        """LG, or HKY with kappa 2. A jump may leave a letter as it is, which makes this exact."""
        model = model_named("LG" if alphabet.is_protein else "HKY", alphabet)
        values, left, right = model.spectrum
        rates = left * values @ right
        pace = float(-rates.diagonal().min())
        return cls(alphabet, model.shares, np.eye(len(rates)) + rates / pace, pace, indel_rate)


class Family(NamedTuple):
    """The truth."""

    alignment: Alignment
    tree: Tree


class _Sequence(NamedTuple):
    sites: Indices
    letters: Indices
    rates: Doubles


def simulate(
    shape: Tree | int,
    length: int,
    evolution: Evolution,
    seed: int = 0,
    depth: float = USUAL_DEPTH,
    names: list[str] | None = None,
    progress: Progress = SILENT,
) -> Family:
    """Along a tree, or a random one of so many leaves and that `depth`. `length` is the root's."""
    rng, count = np.random.default_rng(seed), shape if isinstance(shape, int) else shape.leaf_count
    time = depth * count**0.8 if isinstance(shape, int) else shape.lengths.sum()
    _refuse_if_too_large(count, length, evolution.indel_rate * length * time)
    lineage, stage = _Lineage(evolution, rng), progress.stage("Simulating", 0.0, 1.0)
    root = 2 * count - 2
    sequences, lengths = {root: lineage.root(length)}, [0.0] * (root + 1)
    below: dict[int, list[int]] = {}
    steps = _random_steps(count, depth, rng) if isinstance(shape, int) else _steps_of(shape)
    for done, (parent, child, time) in enumerate(steps):
        stage.report(done / root)
        sequences[child], lengths[child] = lineage.evolved(sequences[parent], time), time
        below.setdefault(parent, []).append(child)
        if len(below[parent]) == 2:
            del sequences[parent]
    if isinstance(shape, int):  # the rows are shuffled, so that their order tells nothing
        drawn = renumbered(below, lengths, root, count)
        leaves = drawn.leaf_order[::-1][np.argsort(rng.permutation(count))]
        tree = restricted(drawn, leaves)
    else:
        tree, leaves = shape, np.arange(count)
    rows = lineage.aligned([sequences[leaf] for leaf in leaves.tolist()])
    titles = names or [f"s{row + 1}" for row in range(count)]
    return Family(Alignment.from_records(titles, rows, evolution.alphabet), tree)


def _steps_of(tree: Tree) -> Iterator[Step]:
    for node, *children in reversed(tree.joins):
        yield from ((node, each, float(tree.lengths[each])) for each in children)


def _random_steps(count: int, depth: float, rng: np.random.Generator) -> Iterator[Step]:
    """Down a tree of Yule's shape, which is roughly `depth` from the root to each leaf."""
    leaves, forks = iter(range(count)), iter(range(count, 2 * count))
    waiting = [(2 * count - 2, count, depth)] * (count > 1)
    while waiting:
        node, size, left = waiting.pop()
        split = int(rng.integers(1, size))
        for part in (split, size - split):
            time = left * (1 if part == 1 else rng.uniform(0.15, 0.6))
            child = next(leaves if part == 1 else forks)
            yield node, child, time * rng.uniform(0.7, 1.3)
            waiting += [(child, part, left - time)] * (part > 1)


def _refuse_if_too_large(rows: int, length: int, indels: float) -> None:
    if rows * (length + indels + 1000) > MAX_CELLS / 4:
        raise MsaviewError(
            f"{rows:,} rows of about {length + indels:,.0f} columns are more than can be "
            f"simulated; the limit is {MAX_CELLS // 4:,} cells"
        )
    if indels * (length + 50_000) > _MOST_INDEL_WORK:
        raise MsaviewError(
            f"that would take about {indels:,.0f} insertions and deletions; "
            "simulate shorter rows, or a shorter tree"
        )


class _Lineage:
    """Evolves sequences. All sites that there ever were form a ring, linked backwards from 0."""

    def __init__(self, evolution: Evolution, rng: np.random.Generator) -> None:
        self._evolution, self._rng, self._before = evolution, rng, [0]
        self._thresholds = evolution.jumps.cumsum(axis=1)[:, :-1]

    def root(self, length: int) -> _Sequence:
        return self._new(self._rng.gamma(*_RATES, length), 0)

    def evolved(self, parent: _Sequence, time: float) -> _Sequence:
        """Inserted letters are in equilibrium already, so the substitutions may all come first."""
        evolution, rng, letters = self._evolution, self._rng, parent.letters.copy()
        jumps = rng.poisson(np.minimum(time * evolution.pace * parent.rates, _SATURATED))
        for turn in range(jumps.max()):
            hit = np.flatnonzero(jumps > turn)
            letters[hit] = (self._thresholds[letters[hit]] < rng.random((len(hit), 1))).sum(axis=1)
        child = parent._replace(letters=letters)
        for _ in range(rng.poisson(evolution.indel_rate * time * len(letters))):
            child = self._with_indel(child)
        return child

    def aligned(self, sequences: list[_Sequence]) -> list[bytes]:
        is_used, order = np.zeros(len(self._before), bool), [self._before[0]]
        for each in sequences:
            is_used[each.sites] = True
        while self._before[order[-1]]:
            order.append(self._before[order[-1]])
        columns = np.zeros(len(is_used), np.intp)
        columns[order[::-1]] = np.cumsum(is_used[order[::-1]]) - 1
        cells = np.full((len(sequences), is_used.sum()), GAP, np.uint8)
        letters = np.frombuffer(self._evolution.alphabet.letters.encode(), np.uint8)
        for row, each in zip(cells, sequences, strict=True):
            row[columns[each.sites]] = letters[each.letters]
        return [row.tobytes() for row in cells]

    def _with_indel(self, old: _Sequence) -> _Sequence:
        evolution, rng, length = self._evolution, self._rng, len(old.sites)
        at = _drawn(rng, old.rates) if evolution.clustered else rng.integers(length)
        size = min(rng.zipf(evolution.gaps[0]), evolution.gaps[1])
        if rng.random() < 0.5 and length - size >= _FEWEST_LEFT:
            return _Sequence._make(np.concatenate([each[:at], each[at + size :]]) for each in old)
        shape, scale = _LOOP_RATES if evolution.clustered else _RATES
        new = self._new(rng.gamma(shape, scale, size), old.sites[at])
        pairs = zip(old, new, strict=True)
        return _Sequence._make(np.concatenate([a[:at], b, a[at:]]) for a, b in pairs)

    def _new(self, rates: Doubles, following: int) -> _Sequence:
        first, count, shares = len(self._before), len(rates), self._evolution.shares
        self._before += [self._before[following], *range(first, first + count - 1)]
        self._before[following] = first + count - 1
        letters = _drawn(self._rng, shares, count)
        return _Sequence(np.arange(first, first + count), letters, rates)


def _drawn(rng: np.random.Generator, weights: Doubles, count: int | None = None) -> Any:
    """As `rng.choice`, whose checks take longer than an insertion."""
    sums = weights.cumsum()
    return (sums / sums[-1]).searchsorted(rng.random(count), "right")
