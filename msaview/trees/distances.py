"""Square matrices of distances between sequences."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.alignment import Cells
from msaview.model.alphabet import CODE_COUNT, GAP_CODE, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences, offsets_of, usual_length

Distances = NDArray[np.float32]

MAX_ROWS = 25_000
DAYHOFF_GROUPS = ("AGPST", "C", "DENQBZ", "FWY", "HKRO", "ILMVJ")
_ROWS_PER_CALL = 32
_KIMURA_LIMIT = 0.75
_FEWEST_COMPARED, _THIRD_ROWS = 10, 12


def kmer_distances(
    sequences: Sequences, k: int | None = None, threads: int = 1, progress: Progress = SILENT
) -> Distances:
    """1 - shared words / words of the shorter sequence (Edgar 2004).

    Amino acids are read in six groups. Words have six letters, or more in long nucleotide
    sequences, which would otherwise share every word by chance.
    """
    if k is None:
        longest = max(1, int(sequences.lengths.max()))
        k = 6 if sequences.alphabet.is_protein else int(np.clip(np.log2(longest) / 2 + 2, 6, 11))
    groups, base = letter_groups(sequences.alphabet)
    found = [
        np.unique(words_of(groups[sequences[index]], k, base), return_counts=True)
        for index in range(len(sequences))
    ]
    found = [(words[words >= 0], counts[words >= 0]) for words, counts in found]
    words, counts = (np.concatenate(each).astype(np.int32) for each in zip(*found, strict=True))
    offsets = offsets_of([len(each) for each, _ in found])
    distances = lower_triangle(
        len(sequences),
        lambda *rows: kernels.distances.shared_words(words, counts, offsets, base**k, *rows),
        threads,
        progress,
    )
    totals = np.maximum(1, [counts.sum() for _, counts in found]).astype(np.float32)
    for row, total in zip(distances, totals, strict=True):
        row[:] = 1 - row / np.minimum(totals, total)
    np.fill_diagonal(distances, 0)
    return distances


def letter_groups(alphabet: Alphabet) -> tuple[NDArray[np.int64], int]:
    """The group of each code, -1 for unknown letters, and the number of groups."""
    groups = DAYHOFF_GROUPS if alphabet.is_protein else tuple("ACGT")
    table = np.full(CODE_COUNT, -1)
    for number, group in enumerate(groups):
        table[alphabet.codes[list(group.encode())]] = number
    return table, len(groups)


def words_of(digits: NDArray[np.int64], k: int, base: int) -> NDArray[np.int64]:
    """The number that the k digits at each position spell; negative where one is unknown."""
    if len(digits) < k:
        return np.zeros(0, np.int64)
    return np.convolve(np.where(digits < 0, -(base**k), digits), base ** np.arange(k), "valid")


def differing_shares(
    codes: Cells, alphabet: Alphabet, threads: int = 1, progress: Progress = SILENT
) -> Distances:
    """For aligned rows: of the columns where both have a known residue, the share that differ.

    An IUPAC code matches its bases. Rows that hardly overlap get a value through third rows.
    """
    if alphabet.is_protein:
        states = np.arange(1, CODE_COUNT + 1, dtype=np.uint8)
        states[alphabet.codes[list(b"BZJ")]] = 0
    else:
        states = ((alphabet.meanings > 0) @ [1, 2, 4, 8]).astype(np.uint8)
    states[alphabet.unknown] = states[GAP_CODE] = 0
    padded = np.zeros((len(codes), codes.shape[1] + -codes.shape[1] % 64), np.uint8)
    for row, its in zip(padded, codes, strict=True):
        row[: len(its)] = states[its]
    least = int(np.clip(np.count_nonzero(padded) / len(codes) / 10, 1, _FEWEST_COMPARED))

    def fill_rows(top: int, bottom: int, shares: Distances) -> None:
        kernels.distances.differing_shares(
            padded, not alphabet.is_protein, least, top, bottom, shares
        )

    return _completed(lower_triangle(len(codes), fill_rows, threads, progress))


def _completed(shares: Distances) -> Distances:
    """Two rows are as far apart as the longer step through the third row that makes it shortest.

    That is exact on a tree with a clock. Rows that nothing links are taken to differ everywhere.
    """
    unknown = np.array([np.count_nonzero(np.isnan(row)) for row in shares])
    hubs = np.argsort(unknown, kind="stable")[:_THIRD_ROWS]
    for _ in range(3):
        for row in np.flatnonzero(unknown):
            missing = np.flatnonzero(np.isnan(shares[row]))
            thirds = np.union1d(hubs, np.argsort(shares[row])[:_THIRD_ROWS])
            steps = np.maximum(shares[row, thirds, None], shares[np.ix_(thirds, missing)])
            shares[row, missing] = shares[missing, row] = np.fmin.reduce(steps, axis=0)
            unknown[row] = np.count_nonzero(np.isnan(shares[row]))
    for row in np.flatnonzero(unknown):
        shares[row, np.isnan(shares[row])] = 1.0
    return shares


def corrected(shares: Distances, alphabet: Alphabet) -> Distances:
    """Substitutions per site, in place: Kimura's formula for proteins, Jukes-Cantor's for bases.

    Both go to infinity as sequences become unrelated, so from 75% differing residues (60% for
    bases) the curve continues along its tangent.
    """
    for row in shares:
        if alphabet.is_protein:
            d = np.minimum(row, _KIMURA_LIMIT)
            remaining = 1 - d - d * d / 5
            row[:] = -np.log(remaining) + (row - d) * (1 + 2 * d / 5) / remaining
        else:
            d = np.minimum(row, 0.6)
            remaining = 1 - 4 * d / 3
            row[:] = -0.75 * np.log(remaining) + (row - d) / remaining
    return np.abs(shares, out=shares)  # -log(1) is -0


def alignment_distances(
    codes: Cells, alphabet: Alphabet, threads: int = 1, progress: Progress = SILENT
) -> Distances:
    return corrected(differing_shares(codes, alphabet, threads, progress), alphabet)


def distances_for_tree(
    codes: Cells, alphabet: Alphabet, threads: int = 1, progress: Progress = SILENT
) -> Distances:
    """A primer is equally close to rows that are far apart, and would pull them together.

    So a row of under a quarter of the usual length is reached only through its nearest long one.
    """
    distances = alignment_distances(codes, alphabet, threads, progress)
    lengths = np.array([np.count_nonzero(row != GAP_CODE) for row in codes])
    is_short = lengths < usual_length(lengths) / 4
    long, nearest = np.flatnonzero(~is_short), np.arange(len(codes))
    for row in np.flatnonzero(is_short):
        nearest[row] = long[distances[row, long].argmin()]
    steps = distances[np.arange(len(codes)), nearest]
    for row in np.flatnonzero(is_short):
        distances[row] = distances[:, row] = distances[nearest[row], nearest] + steps[row] + steps
        distances[row, row] = 0
    return distances


def lower_triangle(
    count: int, fill_rows: Callable[[int, int, Distances], None], threads: int, progress: Progress
) -> Distances:
    """A matrix that `fill_rows(top, bottom, matrix)` fills a few rows at a time."""
    if count > MAX_ROWS:
        raise MsaviewError(
            f"a distance matrix for {count:,} sequences needs {4 * count**2 / 1e9:.1f} GB; "
            f"the limit is {MAX_ROWS:,} sequences"
        )
    matrix = np.zeros((count, count), np.float32)
    tops = list(range(0, count, _ROWS_PER_CALL))
    # Long and short rows take turns, so that progress is even.
    tops = [top for pair in zip(tops[::-1], tops, strict=True) for top in pair][: len(tops)]
    parallel_map(
        lambda top: fill_rows(top, min(count, top + _ROWS_PER_CALL), matrix),
        tops,
        threads,
        progress,
    )
    return matrix
