"""Single-linkage guide trees for thousands of sequences, without a matrix of all distances."""

import numpy as np

from msaview import kernels
from msaview.model.alignment import Indices
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.distances import Distances
from msaview.trees.rooting import renumbered

MOST_RESIDUES = 6_000_000  # that are compared all against all
_SEEDS = 64
_BLOCKS_PER_ROUND = 8


def subsequence_distances(sequences: Sequences, targets: Indices, queries: Indices) -> Distances:
    """As in FAMSA: indels^0.75 for each residue of the longest common subsequence."""
    common = np.zeros((len(targets), len(queries)), np.float32)
    core, lanes = sequences.alphabet.core_size, kernels.subsequences.LANES
    for first in range(0, len(targets), lanes):
        part = slice(first, first + lanes)
        kernels.subsequences.common_lengths(
            sequences.codes, sequences.offsets, targets[part], queries, core, common[part]
        )
    lengths = sequences.lengths.astype(np.float32)
    roots = np.sqrt(np.add.outer(lengths[targets], lengths[queries]) - 2 * common)
    return roots * np.sqrt(roots) / (common + 1)


def large_tree(sequences: Sequences, threads: int = 1, progress: Progress = SILENT) -> Tree:
    """A set too large even to compare all pairs is first shared out among some of its members."""
    below: dict[int, list[int]] = {}
    heights = [0.0] * len(sequences)

    def join(rows: Indices, nodes: list[int], progress: Progress) -> int:
        joins, levels = _single_linkage(sequences, rows, threads, progress)
        for at in np.argsort(levels, kind="stable")[:-1].tolist():
            pair = below[len(heights)] = [nodes[at], nodes[joins[at]]]
            nodes[joins[at]] = len(heights)
            heights.append(max(float(levels[at]) / 2, heights[pair[0]], heights[pair[1]]))
        return nodes[-1]

    def build(rows: Indices, progress: Progress) -> int:
        if len(rows) <= 4 * _SEEDS or sequences.lengths[rows].sum() <= MOST_RESIDUES:
            return join(rows, rows.tolist(), progress)
        seeds = rows[(2 * np.arange(_SEEDS) + 1) * len(rows) // (2 * _SEEDS)]
        owners = subsequence_distances(sequences, seeds, rows).argmin(axis=0)
        if np.bincount(owners).max() > 0.9 * len(rows):  # they are all alike, so any split will do
            owners = np.arange(len(rows)) * len(seeds) // len(rows)
        used = np.unique(owners)
        parts = [
            build(rows[owners == owner], progress.part(at / len(used), (at + 1) / len(used)))
            for at, owner in enumerate(used)
        ]
        return join(seeds[used], parts, SILENT)

    root = build(np.argsort(-sequences.lengths, kind="stable"), progress)
    lengths = [0.0] * len(heights)
    for node, children in below.items():
        for child in children:
            lengths[child] = heights[node] - heights[child]
    return renumbered(below, lengths, root, len(sequences))


def _single_linkage(
    sequences: Sequences, rows: Indices, threads: int, progress: Progress
) -> tuple[Indices, Distances]:
    joins, heights = np.empty(len(rows), np.intp), np.empty(len(rows), np.float32)
    lanes = kernels.subsequences.LANES

    def distances_back_from(first: int) -> Distances:
        return subsequence_distances(sequences, rows[first : first + lanes], rows[: first + lanes])

    firsts = range(0, len(rows), lanes)
    for start in range(0, len(firsts), _BLOCKS_PER_ROUND):
        progress.report((start / len(firsts)) ** 2)
        now = firsts[start : start + _BLOCKS_PER_ROUND]
        for first, block in zip(
            now, parallel_map(distances_back_from, now, threads, SILENT), strict=True
        ):
            kernels.clustering.link_singly(block, first, joins, heights)
    return joins, heights
