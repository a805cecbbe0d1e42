"""A Markov chain over histories and rates, whose samples follow their posterior.

The model. The root has a geometric number of residues. Along a branch of length t, before each of
the parent's residues and after the last, an insertion begins with chance 1 - exp(-insertions * t).
A deletion begins at a residue with chance 1 - exp(-deletions * t). Both go on with chance
`extension`. Letters change by HKY or LG, with four gamma rates.

The priors. All rooted trees are alike. Branch lengths are exponential, with mean 0.2. The
logarithms of the rates of gaps, their mean length less 1, kappa and the gamma shape are normal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from msaview.methods.parts.history import MINE, ORIGIN, THEIRS, History
from msaview.methods.parts.regrafting import Pruned, Site, each_branch_once
from msaview.model.alignment import Cells
from msaview.model.alphabet import Alphabet
from msaview.trees.substitution import SHAPE_LIMITS, Doubles, Model, possible_letters

Item = TypeVar("Item")
MEAN_BRANCH = 0.2
# The median of each prior, and the standard deviation of its logarithm.
GAP_PRIORS = {"insertions": (0.03, 1.5), "deletions": (0.03, 1.5), "further": (2.0, 1.0)}
_KAPPA_PRIOR, _SHAPE_PRIOR = (2.0, 1.0), (1.5, 1.0)
RADII = (2, 2, 3, 4, 10)  # of the bands, drawn anew for each move
_WALKS_ON = 0.25  # the chance that a subtree moves one branch further
_STEPS = (1.5, 0.4, 0.15)  # of the proposals for a number, in its logarithm


@dataclass(frozen=True, eq=False)
class Process:
    """The model, as the weights of a history. A gap has a mean of 1 + `further` residues."""

    alphabet: Alphabet
    model: Model
    root_length: float
    insertions: float = GAP_PRIORS["insertions"][0]
    deletions: float = GAP_PRIORS["deletions"][0]
    further: float = GAP_PRIORS["further"][0]
    is_best = False

    @cached_property
    def prior(self) -> Doubles:
        return self.model.shares / len(self.model.rates)

    def leaf(self, codes: Cells) -> Doubles:
        return possible_letters(self.alphabet)[None, codes].astype(float)

    def carried(self, partial: Doubles, length: float) -> Doubles:
        return partial @ self.model.chances(length).swapaxes(1, 2)

    def totals(self, partial: Doubles) -> Doubles:
        return (partial @ self.model.shares).sum(axis=0) / len(partial)

    def transitions(self, length: float, is_downwards: bool, has_origin: bool) -> Doubles:
        longer = extension = self.further / (1 + self.further)
        gain = min(1 - 1e-9, 1e-12 - math.expm1(-self.insertions * length))
        loss = min(1 - 1e-9, 1e-12 - math.expm1(-self.deletions * length))
        if has_origin:
            gain = longer = self.root_length / (1 + self.root_length)
        rows = [(gain, loss), (gain, extension), (longer, loss)]  # after BOTH, a loss and a gain
        if is_downwards:
            return np.array([[(1 - i) * (1 - d), (1 - i) * d, i, 1 - i] for i, d in rows])
        rows[MINE], rows[THEIRS] = rows[THEIRS], rows[MINE]
        return np.array([[(1 - i) * (1 - d), i, (1 - i) * d, 1 - i] for i, d in rows])


class Chain:
    """Each method leaves the posterior as it is, by the rule of Metropolis and Hastings."""

    def __init__(self, history: History, rng: np.random.Generator) -> None:
        self.history, self._rng, self._sweeps = history, rng, 0

    @property
    def process(self) -> Process:
        assert isinstance(self.history.weights, Process)
        return self.history.weights

    def sweep(self, keeps_tree: bool = False) -> None:
        self.realign()
        self.change_lengths()
        if not keeps_tree:
            self.regraft()
        self.change_gap_rates()
        self.change_model()

    def realign(self) -> None:
        """Along every branch."""
        self._sweeps += 1
        for node, subtree in each_branch_once(self.history, self._sweeps):
            pruned = Pruned(self.history, node, subtree)
            self._move(pruned, pruned.home)

    def regraft(self) -> None:
        """At each inner node, one subtree takes a short random walk."""
        for node in sorted(filter(self.history.is_inner, self.history.branches)):
            subtree = self._one_of(list(self.history.branches[node]))
            ends = [each for each in self.history.branches[node] if each != subtree]
            behind, here = node, self._one_of(ends)
            while ORIGIN not in ends and self.history.is_inner(here):
                ahead = self._one_of(
                    [each for each in self.history.branches[here] if each != behind]
                )
                behind, here = here, ahead
                if self._rng.random() >= _WALKS_ON:
                    if here != ORIGIN:
                        pruned = Pruned(self.history, node, subtree)
                        self._move(pruned, pruned.site(behind, here, self._rng.random()))
                    break

    def _move(self, pruned: Pruned, site: Site) -> None:
        """The new way is drawn from all within a band around the old one.

        So the ratio is that of the sums over that band, and over the one that would lead back.
        """
        old, home, radius = self.history, pruned.home, self._one_of(RADII)
        if (band := pruned.band(old, site, radius)) is None:
            return
        ratio, states = pruned.weigh(site, band, int(self._rng.integers(2**31)))
        new = pruned.grafted(site, states)
        back = pruned.band(new, home, radius)
        if back is None or not pruned.came_through(back):
            return
        is_same = site is home and all(map(np.array_equal, band, back))
        ratio -= ratio if is_same else pruned.weigh(home, back)[0]
        if site is not home:
            ratio += new.gaps_log_weight(pruned.node) - old.gaps_log_weight(pruned.node)
            ratio += math.log(sum(site[2:]) / sum(home[2:]))  # the Jacobian of cutting a branch
        if self._accepts(ratio):
            self.history = new

    def change_lengths(self) -> None:
        history = self.history
        for near, far in list(history.walk(ORIGIN))[1:]:
            branch = history.branches[near][far]
            if (length := self._new_length(near, far)) != branch.length:
                history.link(near, far, replace(branch, length=length))

    def _new_length(self, parent: int, child: int) -> float:
        history, process, branch = self.history, self.process, self.history.branches[parent][child]
        values, _, right = process.model.spectrum
        shared = branch.partners >= 0
        mine = history.partial(parent, child).values.compress(shared, axis=1)
        theirs = history.partial(child, parent).values.take(branch.partners[shared], axis=1)
        speeds = process.model.rates[:, None, None] * values[:, None]
        terms = (mine @ right.T) * (theirs @ right.T)

        def weight(length: float) -> float:
            sites = (terms @ np.exp(speeds * length)).sum(axis=0)
            gaps = branch.log_weight(process.transitions(length, True, False))
            letters = float(np.log(np.maximum(sites, 1e-14)).sum())
            return letters + gaps - length / MEAN_BRANCH + math.log(length)

        length, present = branch.length, weight(branch.length)
        for step in _STEPS:
            tried = length * self._factor(step)
            if self._accepts((found := weight(tried)) - present):
                length, present = tried, found
        return length

    def change_gap_rates(self) -> None:
        history = self.history
        present = history.gaps_log_weight()
        for name, prior in GAP_PRIORS.items():
            for step in _STEPS[:2]:
                old, value = self.process, getattr(self.process, name)
                tried = value * self._factor(step / 1.5)
                history.weights = replace(old, **{name: tried})
                found = history.gaps_log_weight()
                if self._accepts(
                    found - present + _log_prior(tried, prior) - _log_prior(value, prior)
                ):
                    present = found
                else:
                    history.weights = old

    def change_model(self) -> None:
        for parameter in range(self.process.model.parameter_count):
            old, factor = self.process.model, self._factor(self._one_of((0.6, 0.2)))
            is_shape = parameter == old.parameter_count - 1
            value = old.shape or 0.0 if is_shape else old.exchanges[1]
            prior = _SHAPE_PRIOR if is_shape else _KAPPA_PRIOR
            if SHAPE_LIMITS[0] < value * factor < SHAPE_LIMITS[1]:
                process = replace(self.process, model=old.scaled(parameter, factor))
                new = replace(self.history, weights=process, partials={})
                ratio = new.letters_log_weight() - self.history.letters_log_weight()
                if self._accepts(
                    ratio + _log_prior(value * factor, prior) - _log_prior(value, prior)
                ):
                    self.history = new

    def _one_of(self, choices: Sequence[Item]) -> Item:
        return choices[int(self._rng.random() * len(choices))]

    def _factor(self, step: float) -> float:
        return math.exp(step * self._rng.standard_normal())

    def _accepts(self, log_ratio: float) -> bool:
        return -self._rng.standard_exponential() < log_ratio


def _log_prior(value: float, prior: tuple[float, float]) -> float:
    """Of the logarithm of the value, in which the proposals are symmetric."""
    return -((math.log(value / prior[0]) / prior[1]) ** 2) / 2
