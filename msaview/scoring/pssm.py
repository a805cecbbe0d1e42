"""Position-specific frequencies, scores and information, from column counts."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.scoring.matrices import PairScores
from msaview.scoring.odds import background
from msaview.scoring.tally import Tally

_PSEUDOCOUNTS = 5
_PROTEIN_MISFIT, _NUCLEOTIDE_MISFIT = -0.3, 0.1  # of the median fit


def occupancy(counts: NDArray[np.int64]) -> PairScores:
    return 1 - counts[:, GAP_CODE] / counts.sum(axis=1).clip(1)


def log_odds(counts: NDArray[np.int64], alphabet: Alphabet) -> PairScores:
    """[column, core letter] in bits, with one pseudocount shared out as the background is."""
    shares, letters = background(alphabet), counts @ alphabet.meanings.astype(float)
    return np.log2((letters + shares) / (letters.sum(axis=1, keepdims=True) + 1) / shares)


def row_fits(alignment: Alignment) -> NDArray[np.float64]:
    """Each row's mean log odds, in bits, against the other rows of its columns.

    A column counts by its occupancy, so neither a fragment nor a long insertion is a misfit. A row
    without known residues has 0.
    """
    alphabet, columns = alignment.alphabet, slice(alignment.width)
    counts = Tally(alignment.cells, alphabet).counts(columns)[:, : alphabet.core_size]
    totals, shares = counts.sum(axis=1, keepdims=True), background(alphabet)
    others = ((counts - 1).clip(0) + _PSEUDOCOUNTS * shares) / (
        (totals - 1).clip(0) + _PSEUDOCOUNTS
    )
    odds, weights = np.log2(others / shares), totals.ravel() / len(alignment)
    fits = np.zeros(len(alignment))
    for row, cells in enumerate(alignment.cells):
        codes = alphabet.codes[cells]
        known = np.flatnonzero(codes < alphabet.core_size)
        fits[row] = odds[known, codes[known]] @ weights[known] / (1 + weights[known].sum())
    return fits


def are_misfits(fits: NDArray[np.float64], alphabet: Alphabet) -> Mask:
    """As bad as those of strangers. Among four letters, aligning makes even those fit a little."""
    share = _PROTEIN_MISFIT if alphabet.is_protein else _NUCLEOTIDE_MISFIT
    return np.asarray(fits < share * max(0.5, np.median(fits)))


def logo_heights(counts: NDArray[np.int64], alphabet: Alphabet) -> PairScores:
    """[column, core letter] in bits: the column's information, shared by frequency, times
    occupancy.
    """
    letters = counts[:, : alphabet.core_size]
    totals = letters.sum(axis=1, keepdims=True)
    shares = letters / totals.clip(1)
    entropy = -(shares * np.log2(np.where(shares, shares, 1))).sum(axis=1, keepdims=True)
    return (
        shares
        * (np.log2(alphabet.core_size) - entropy)
        * totals
        / counts.sum(axis=1, keepdims=True).clip(1)
    )
