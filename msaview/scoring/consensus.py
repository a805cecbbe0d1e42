"""The majority letter of each column."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet


def column_consensus(counts: NDArray[np.int64], alphabet: Alphabet) -> Cells:
    """The commonest letter: upper case if over half of the rows have it, `-` if most are gaps."""
    letters = np.frombuffer(alphabet.letters.encode(), np.uint8)
    lower = np.frombuffer(alphabet.letters.lower().encode(), np.uint8)
    rows = counts.sum(axis=1)
    residues = counts[:, : len(letters)]
    best = residues.argmax(axis=1)
    consensus = np.where(2 * residues.max(axis=1) > rows, letters[best], lower[best])
    consensus[2 * counts[:, GAP_CODE] > rows] = GAP
    return consensus
