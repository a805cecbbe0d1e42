"""Letting a few structures speak for a whole family.

Each row's *proxy* is its nearest relative with a structure; itself, if it has one. Between two rows
with different proxies there is a detour: from a residue to its likeliest partner in the proxy, by
the structures to the other proxy, and on to the other row. It is mixed with their own posteriors,
and has the more say the less sure those are beside its first and last step.
"""

from itertools import combinations

import numpy as np

from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.posteriors import CUTOFF
from msaview.methods.parts.superposed import StructurePairs
from msaview.model.alignment import Indices
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.trees.distances import Distances

_MOST_SHARE = 0.9


def mixed_with_structures(
    library: Library, sequences: Sequences, doubts: Distances, threads: int, progress: Progress
) -> Library:
    """`doubts` are 1 - the expected accuracy of each pair in the library."""
    structures, offsets, owners = StructurePairs(sequences), sequences.offsets, library.owners
    if len(structures.rows) < 2:
        return library
    pairs = list(combinations(structures.rows, 2))
    found = parallel_map(lambda pair: structures.likely_pairs(*pair), pairs, threads, progress)
    between = dict(zip(pairs, found, strict=True))
    between |= {(y, x): Pairs(b, a, weights) for (x, y), (a, b, weights) in between.items()}

    proxies = np.array(structures.rows)[doubts[:, structures.rows].argmin(axis=1)]
    proxies[structures.rows] = structures.rows
    own = doubts[np.arange(len(proxies)), proxies]
    direct, detour = doubts**2 + 1e-9, (own[:, None] + own) ** 2
    shares = _MOST_SHARE * direct / (direct + detour) * (proxies[:, None] != proxies)
    sureness, standing = _links(library, proxies)
    members = {z: np.flatnonzero(proxies == z) for z in structures.rows}
    tables = {z: np.array([standing[row] for row in rows]) for z, rows in members.items()}

    def mixed(x: int) -> Pairs:
        """With the later rows."""
        starts = library.starts[offsets[x] : offsets[x + 1] + 1]
        ones = np.repeat(np.arange(offsets[x], offsets[x + 1]), np.diff(starts))
        entries = slice(starts[0], starts[-1])
        twos, weights = library.others[entries].astype(np.intp), library.weights[entries]
        left = 1 - shares[x, owners[twos]] * sureness[ones] * sureness[twos]
        parts = [(ones, twos, weights * left * (owners[twos] > x))]
        for z, rows in members.items():
            if z != proxies[x] and rows[-1] > x:
                a, b, weights = between[proxies[x], z]
                ones, twos = (
                    standing[x][a - offsets[proxies[x]]],
                    tables[z][rows > x][:, b - offsets[z]],
                )
                weights = (
                    shares[x, rows[rows > x], None] * weights * sureness[ones] * sureness[twos]
                )
                parts.append((np.tile(ones, len(twos)), twos.ravel(), weights.ravel()))
        return _summed(*map(np.concatenate, zip(*parts, strict=True)))

    return Library.of(sequences, parallel_map(mixed, range(len(sequences) - 1), threads, SILENT))


def _links(library: Library, proxies: Indices) -> tuple[np.ndarray, list[Indices]]:
    """For each row, which of its residues stands for each of its proxy's, or -1. And how sure that
    is, for every residue; the value at -1 is 0.
    """
    offsets, owners = library.sequences.offsets, library.owners
    sureness, standing = np.zeros(len(owners) + 1, np.float32), []
    for row, proxy in enumerate(proxies.tolist()):
        own = np.arange(offsets[row], offsets[row + 1])
        if row == proxy:
            sureness[own] = 1
            standing.append(own)
            continue
        starts = library.starts[offsets[row] : offsets[row + 1] + 1]
        entries = np.arange(starts[0], starts[-1])
        entries = entries[
            (owners[library.others[entries]] == proxy) & (library.weights[entries] > 0.5)
        ]
        residues = own[starts.searchsorted(entries, "right") - 1]
        standing.append(np.full(offsets[proxy + 1] - offsets[proxy], -1))
        standing[-1][library.others[entries] - offsets[proxy]] = residues
        sureness[residues] = library.weights[entries]
    return sureness, standing


def _summed(ones: Indices, twos: Indices, weights: np.ndarray) -> Pairs:
    keys, places = np.unique((ones << 32 | twos)[weights > 0], return_inverse=True)
    sums = np.bincount(places, weights[weights > 0]).astype(np.float32)
    keys, sums = keys[sums >= CUTOFF], sums[sums >= CUTOFF]
    return Pairs((keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32), sums)
