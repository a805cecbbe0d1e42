"""The majority letter of each column."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import CODE_COUNT, GAP, GAP_CODE, Alphabet


def commonest_codes(counts: NDArray[np.int64], alphabet: Alphabet) -> Indices:
    """An ambiguous letter votes for those that it may be. An unknown one is the last resort."""
    return _votes(counts, alphabet).argmax(axis=1)


def column_consensus(counts: NDArray[np.int64], alphabet: Alphabet) -> Cells:
    """The commonest letter; `-` if most are gaps.

    It is in upper case if most known rows agree, and they are more than one.
    """
    letters = np.frombuffer(alphabet.letters.encode(), np.uint8)
    lower = np.frombuffer(alphabet.letters.lower().encode(), np.uint8)
    best, known = commonest_codes(counts, alphabet), counts * ~alphabet.unknown
    agreeing = (known * alphabet.compatible[best]).sum(axis=1)
    rows = known.sum(axis=1)
    consensus = np.where(2 * agreeing > np.maximum(rows, 2), letters[best], lower[best])
    consensus[rows == 0] = letters[best][rows == 0]
    consensus[(2 * counts[:, GAP_CODE] > rows) | ~counts[:, :GAP_CODE].any(axis=1)] = GAP
    return consensus


def _votes(counts: NDArray[np.int64], alphabet: Alphabet) -> NDArray[np.float64]:
    letters = slice(len(alphabet.letters))
    return (counts[:, letters] @ _ballots(alphabet)[letters, letters]) * (counts[:, letters] > 0)


@cache
def _ballots(alphabet: Alphabet) -> NDArray[np.float64]:
    """[code, code]: how much a residue of the first votes for the second."""
    ballots, meant = np.eye(CODE_COUNT), alphabet.compatible[:, : alphabet.core_size]
    ambiguous = np.flatnonzero(meant.sum(axis=1) > 1)
    ballots[ambiguous, ambiguous] = np.where(alphabet.unknown[ambiguous], 1e-9, 1e-4)
    ballots[ambiguous, : alphabet.core_size] = (alphabet.meanings * ~alphabet.unknown[:, None])[
        ambiguous
    ]
    return ballots
