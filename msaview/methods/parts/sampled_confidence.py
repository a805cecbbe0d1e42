"""Confidence for families too large for the posteriors of all pairs."""

import numpy as np

from msaview.methods.parts.dp import Floats
from msaview.methods.parts.posteriors import Pairing, PairModel
from msaview.model.alignment import Mask
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences

_TARGETS, _FEWEST_QUERIES, _MOST_QUERIES, _CELLS = 16, 4, 32, 2e8


def by_posteriors(
    sequences: Sequences, occupied: Mask, model: PairModel, threads: int, progress: Progress
) -> Floats:
    """Each residue gets its column's mean posterior, among the pairs of some random rows.

    A column in which none of those pairs meet is half as sure as its neighbours.
    """
    affordable = _CELLS / _TARGETS / sequences.lengths.mean() ** 2
    count = _TARGETS + int(np.clip(affordable, _FEWEST_QUERIES, _MOST_QUERIES))
    rows = np.random.default_rng(0).permutation(len(sequences))[:count]
    targets, queries = np.split(np.arange(len(rows)), [min(_TARGETS, len(rows) // 2)])
    pairing, held = Pairing(sequences.take(rows), model), occupied[rows]
    found = parallel_map(
        lambda row: pairing.posteriors(row, targets), queries.tolist(), threads, progress
    )
    ones, twos, chances = map(np.concatenate, zip(*found, strict=True))
    columns = np.nonzero(held)[1]
    sums = np.bincount(columns[ones], chances * (columns[ones] == columns[twos]), held.shape[1])
    pairs = held[targets].sum(axis=0) * held[queries].sum(axis=0)
    met = np.flatnonzero(pairs)
    means = np.zeros(len(pairs), np.float32)
    if len(met):
        means[:] = np.interp(np.arange(len(pairs)), met, sums[met] / pairs[met])
    means[pairs == 0] /= 2
    return np.concatenate([means[row] for row in occupied]).clip(0, 1)


def by_agreement(occupied: Mask, other: Mask) -> Floats:
    """Of the residues in each one's column, the share that another layout puts with it too."""
    columns = np.nonzero(occupied)[1]
    both = columns * other.shape[1] + np.nonzero(other)[1]
    _, kinds, counts = np.unique(both, return_inverse=True, return_counts=True)
    return (counts[kinds] / np.bincount(columns)[columns]).astype(np.float32)
