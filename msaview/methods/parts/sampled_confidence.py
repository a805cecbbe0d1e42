"""Confidence for families too large for the posteriors of all pairs."""

import numpy as np

from msaview.methods.parts.dp import Floats
from msaview.methods.parts.posteriors import Pairing, PairModel
from msaview.model.alignment import Cells, Mask
from msaview.model.alphabet import Alphabet
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences

_TARGETS, _FEWEST_QUERIES, _MOST_QUERIES, _CELLS = 16, 4, 32, 2e8
_WINDOW, _MARGIN, _QUERIES_IN_WINDOW = 80, 20, 2  # columns, columns and rows
_FEW_DIFFERENCES = 0.2


def by_posteriors(
    sequences: Sequences, occupied: Mask, model: PairModel, threads: int, progress: Progress
) -> Floats:
    """Each residue gets its column's mean posterior, among the pairs of some random rows."""
    affordable = _CELLS / _TARGETS / sequences.lengths.mean() ** 2
    count = _TARGETS + int(np.clip(affordable, _FEWEST_QUERIES, _MOST_QUERIES))
    rows = np.random.default_rng(0).permutation(len(sequences))[:count]
    queries = len(rows) - min(_TARGETS, len(rows) // 2)
    means = _column_means(sequences.take(rows), occupied[rows], queries, model, threads, progress)
    return _by_residue(means, occupied)


def by_posteriors_in_windows(
    sequences: Sequences, occupied: Mask, model: PairModel, threads: int, progress: Progress
) -> Floats:
    """The same for long rows. Each window of columns has margins, and a sample of its own."""
    cells = sequences.placed(occupied)

    def means_from(first: int) -> Floats:
        start = max(0, first - _MARGIN)
        window = slice(start, first + _WINDOW + _MARGIN)
        rows = np.flatnonzero(occupied[:, window].any(axis=1))
        rows = np.random.default_rng(first).permutation(rows)[: _TARGETS + _QUERIES_IN_WINDOW]
        codes, held = cells[rows, window], occupied[rows, window]
        if len(rows) < 2:
            means = np.full(held.shape[1], np.nan, np.float32)
        elif _is_plainly_right(codes, held, sequences.alphabet):
            means = np.ones(held.shape[1], np.float32)
        else:
            pieces = Sequences.joining(list(map(np.compress, held, codes)), sequences.alphabet)
            queries = min(_QUERIES_IN_WINDOW, len(rows) // 2)
            means = _column_means(pieces, held, queries, model, 1, SILENT)
        return means[first - start :][:_WINDOW]

    found = parallel_map(means_from, range(0, occupied.shape[1], _WINDOW), threads, progress)
    return _by_residue(np.concatenate(found), occupied)


def _is_plainly_right(codes: Cells, held: Mask, alphabet: Alphabet) -> bool:
    """No row has an inner gap, and each is much like the one with the most known letters."""
    known = held & ~alphabet.unknown[codes]
    fullest = known.sum(axis=1).argmax()
    both = known & known[fullest]
    differing = (both & (codes != codes[fullest])).sum(axis=1)
    has_inner_gap = np.diff(held, axis=1, prepend=False, append=False).sum(axis=1) > 2
    return not (has_inner_gap | (differing > _FEW_DIFFERENCES * both.sum(axis=1))).any()


def _column_means(
    sample: Sequences, held: Mask, count: int, model: PairModel, threads: int, progress: Progress
) -> Floats:
    """Over the pairs of the last `count` rows with the others; NaN where no known ones meet."""
    targets, queries = np.split(np.arange(len(sample)), [len(sample) - count])
    pairing = Pairing(sample, model)
    found = parallel_map(
        lambda row: pairing.posteriors(row, targets), queries.tolist(), threads, progress
    )
    ones, twos, chances = map(np.concatenate, zip(*found, strict=True))
    columns, known = np.nonzero(held)[1], held.copy()
    known[held] = is_known = ~sample.alphabet.unknown[sample.codes]
    counts = (columns[ones] == columns[twos]) & is_known[ones] & is_known[twos]
    sums = np.bincount(columns[ones], chances * counts, held.shape[1])
    pairs = known[targets].sum(axis=0) * known[queries].sum(axis=0)
    return np.where(pairs, sums / pairs.clip(1), np.nan).astype(np.float32)


def _by_residue(means: Floats, occupied: Mask) -> Floats:
    """A column without a mean is half as sure as its neighbours."""
    met = ~np.isnan(means)
    filled = np.zeros_like(means)
    if met.any():
        filled[:] = np.interp(np.arange(len(means)), np.flatnonzero(met), means[met].clip(0, 1))
    filled[~met] /= 2
    return np.concatenate([filled[row] for row in occupied])


def by_agreement(occupied: Mask, other: Mask) -> Floats:
    """Of the residues in each one's column, the share that another layout puts with it too."""
    columns = np.nonzero(occupied)[1]
    both = columns * other.shape[1] + np.nonzero(other)[1]
    _, kinds, counts = np.unique(both, return_inverse=True, return_counts=True)
    return (counts[kinds] / np.bincount(columns)[columns]).astype(np.float32)
