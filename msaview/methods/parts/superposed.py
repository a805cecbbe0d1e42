"""Posteriors of two rows that both have a structure.

1. Letters and local descriptors score each pair of residues, and a pair HMM gives posteriors.
2. The likeliest partners superpose the two: once as a whole, and once around every few residues,
   so that domains on a hinge fit too.
3. Residues that then lie close together, and point the same way, score more. That gives new
   posteriors, and step 2 follows again.

A residue without coordinates goes by its letter alone. The numbers are tuned on every second
family of the structure benchmark.
"""

from typing import NamedTuple

import numpy as np

from msaview import kernels
from msaview.methods.parts.dp import Floats
from msaview.methods.parts.library import Pairs
from msaview.methods.parts.posteriors import CUTOFF
from msaview.model.sequences import Sequences
from msaview.model.structure import Points
from msaview.scoring.odds import nucleotide_odds, over_all_codes, protein_odds
from msaview.structures.descriptors import descriptors, frames
from msaview.structures.geometry import best_fit, fit_of_core, squares_between


class _Terms(NamedTuple):
    """Of one step's scores, in nats: how much letters and descriptors count, and what is added to
    every match; what opening a gap and a further residue cost, and a residue of a gap at an end.
    """

    letters: float
    descriptors: float
    base: float
    gaps: tuple[float, float, float]


_ALONE = _Terms(0.4, 1.0, 0.5, (3.5, 0.4, 0.1))
_SUPERPOSED = _Terms(0.4, 0.4, 0.0, (4.0, 0.6, 0.05))
_DESCRIPTOR_WEIGHTS = np.repeat([0.1, 0.08, 0.15, 0.05], [3, 4, 2, 2]).astype(np.float32)
_MOST_UNLIKE = 2.5
# As `kernels.structure_pairs.add_nearness` takes them, for the whole fit and for the local ones.
_NEARNESS = np.array([[3.5, -1.5, 1.0, 0.3, 0.3], [3.0, 0.0, 1.5, 0.6, 0.6]], np.float32)
_ROUNDS = 2
_WHOLE_REACH, _LOCAL_REACH, _LOCAL_RADIUS = 3.0, 7.0, 10.0  # ångströms
_STEP = 6  # residues, between the centres of local fits
_WIDER_IN_RNA = 1.6
_FEWEST_POINTS, _MOST_CELLS = 12, 9e6


class _Backbone(NamedTuple):
    """One row, made ready for its pairs. `around[centre, residue]` weighs a local superposition."""

    frames: Points
    descriptors: Floats
    centres: np.ndarray  # the nearest one to each residue
    around: np.ndarray

    @classmethod
    def of(cls, trace: Points, is_protein: bool) -> "_Backbone":
        made = frames(trace, is_protein)
        made[:, 0] /= 1 if is_protein else _WIDER_IN_RNA
        known = np.flatnonzero(~np.isnan(trace[:, 0]))
        chosen = known[_STEP // 2 :: _STEP]
        squares = squares_between(made[chosen, 0], np.nan_to_num(made[:, 0]))
        centres = np.searchsorted((chosen[1:] + chosen[:-1]) / 2, np.arange(len(trace)))
        described = descriptors(trace) if is_protein else np.zeros((len(trace), 0), np.float32)
        return cls(made, described, centres, 1 / (1 + squares / _LOCAL_RADIUS**2) ** 3)


class StructurePairs:
    """The `rows` of some sequences that have enough of a structure, and their posteriors."""

    def __init__(self, sequences: Sequences) -> None:
        self._sequences, alphabet = sequences, sequences.alphabet
        self._backbones = {
            row: _Backbone.of(trace, alphabet.is_protein)
            for row, trace in sequences.traces.items()
            if len(trace) ** 2 <= _MOST_CELLS
            and np.count_nonzero(~np.isnan(trace[:, 0])) >= _FEWEST_POINTS
        }
        self.rows = sorted(self._backbones)
        odds = protein_odds("PFASUM60") if alphabet.is_protein else nucleotide_odds(0.66, 0.5)
        self._letters = np.log(over_all_codes(odds, alphabet).clip(1e-3)).astype(np.float32)

    def _posteriors(self, x: int, y: int) -> Floats:
        """[residue of x, residue of y]"""
        mine, theirs = self._backbones[x], self._backbones[y]
        letters = self._letters.take(self._sequences[y], axis=1).take(self._sequences[x], axis=0)
        likeness, others = np.zeros_like(letters), np.ascontiguousarray(theirs.descriptors.T)
        weights = _DESCRIPTOR_WEIGHTS[: len(others)]
        kernels.structure_pairs.add_likeness(
            mine.descriptors, others, weights, _MOST_UNLIKE, likeness
        )

        def chances_by(terms: _Terms, nearness: Floats | float) -> Floats:
            scores = terms.letters * letters + terms.descriptors * likeness + terms.base + nearness
            np.exp(scores, out=scores)
            kernels.structure_pairs.to_posteriors(scores, *np.exp(np.negative(terms.gaps)))
            return scores

        chances = chances_by(_ALONE, 0.0)
        for _ in range(_ROUNDS):
            both_ways = _nearness(mine, theirs, chances) + _nearness(theirs, mine, chances.T).T
            chances = chances_by(_SUPERPOSED, np.ascontiguousarray(both_ways / 2))
        return chances

    def likely_pairs(self, x: int, y: int) -> Pairs:
        chances, offsets = self._posteriors(x, y), self._sequences.offsets
        here, there = np.nonzero(chances >= CUTOFF)
        ones, twos = (here + offsets[x]).astype(np.int32), (there + offsets[y]).astype(np.int32)
        return Pairs(ones, twos, chances[here, there])


def _nearness(mine: _Backbone, theirs: _Backbone, chances: Floats) -> Floats:
    """The scores of my residues, moved as a whole and each by the fit around its centre."""
    partners, scores = chances.argmax(axis=1), np.zeros(chances.shape, np.float32)
    moving, fixed = mine.frames[:, 0], theirs.frames[partners, 0]
    weights = chances[np.arange(len(partners)), partners] ** 2 * ~np.isnan(moving + fixed)[:, 0]
    if weights.sum() < 2:  # too little of them overlaps
        return scores
    moving, fixed = np.nan_to_num(moving), np.nan_to_num(fixed)
    whole = fit_of_core(moving, fixed, weights, _WHOLE_REACH, 3)
    local = best_fit(moving, fixed, mine.around * weights)
    misses = (
        (moving[:, None] @ local.rotation[mine.centres])[:, 0] + local.shift[mine.centres] - fixed
    )
    local = best_fit(
        moving,
        fixed,
        mine.around * (weights / (1 + np.square(misses).sum(axis=1) / _LOCAL_REACH**2) ** 2),
    )
    targets = np.ascontiguousarray(theirs.frames.reshape(-1, 9).T)
    for (rotation, shift), terms in zip(
        (whole, (each[mine.centres] for each in local)), _NEARNESS, strict=True
    ):
        moved = mine.frames @ rotation.astype(np.float32)
        moved[:, 0] += shift
        kernels.structure_pairs.add_nearness(moved.reshape(-1, 9), targets, terms, scores)
    return scores
