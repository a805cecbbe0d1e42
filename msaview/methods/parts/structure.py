"""RNA keeps its stems while their bases change, so bases are matched by how they pair as well."""

import numpy as np

from msaview import kernels
from msaview.model.alignment import Cells
from msaview.model.alphabet import CODE_COUNT, Alphabet
from msaview.model.sequences import Sequences
from msaview.scoring.matrices import PairScores

SHORTEST, LONGEST = 30, 400  # rows that are folded

# Rough free energies in kcal/mol. A stack gains the mean of its two pairs' values.
_THERMAL = 0.62
_PAIR_GAINS = {"GC": 3.0, "AU": 1.2, "GU": 0.6}
_CLOSING, _BRANCH, _UNPAIRED = 3.8, 0.5, 0.03
_SCALE = 0.4

# Five kinds of base, by the chance to pair forwards, backwards and not at all.
_KINDS = np.array(
    [[0.9, 0.02, 0.08], [0.5, 0.1, 0.4], [0.1, 0.1, 0.8], [0.1, 0.5, 0.4], [0.02, 0.9, 0.08]]
)
_USUAL = np.array([0.3, 0.3, 0.4])
_TRUST = 0.2  # tuned on simulated families; those without any structure lose next to nothing


def stacking_weights() -> PairScores:
    weights = np.zeros((CODE_COUNT, CODE_COUNT))
    for pair, gain in _PAIR_GAINS.items():
        one, other = map(Alphabet.RNA.letters.index, pair)
        weights[one, other] = weights[other, one] = np.exp(gain / 2 / _THERMAL)
    return weights


def pairing_chances(codes: Cells) -> PairScores:
    """[base, 0] with a later base, and [base, 1] with an earlier one."""
    closing, branch, unpaired = np.exp(-np.array([_CLOSING, _BRANCH, _UNPAIRED]) / _THERMAL)
    weights = stacking_weights()
    return kernels.folding.pairing_chances(codes, weights, closing, branch, unpaired, _SCALE)


def with_structure(sequences: Sequences, odds: PairScores) -> tuple[Sequences, PairScores]:
    """The sequences in 20 letters, a base and its kind each, and the odds of those.

    They borrow the protein alphabet, which has as many.
    """

    def spelled(codes: Cells) -> Cells:
        chances = pairing_chances(codes)
        kinds = ((chances[:, None] - _KINDS[:, :2]) ** 2).sum(axis=2).argmin(axis=1)
        return np.where(codes < 4, 4 * kinds + codes, Alphabet.PROTEIN.letters.index("X")).astype(
            np.uint8
        )

    alike = 1 - _TRUST + _TRUST * (_KINDS / _USUAL) @ _KINDS.T
    rows = [spelled(sequences[row]) for row in range(len(sequences))]
    return Sequences.joining(rows, Alphabet.PROTEIN), np.kron(alike, odds)
