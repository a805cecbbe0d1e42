"""Single-linkage guide trees for thousands of sequences, without a matrix of all distances."""

from contextlib import closing

import numpy as np

from msaview import kernels
from msaview.model.alignment import Indices
from msaview.model.parallel import mapped_ahead, parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.distances import Distances
from msaview.trees.rooting import renumbered

MOST_RESIDUES = 6_000_000  # that are compared all against all
_FEWEST_SEEDS = 256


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
    """In a set too large to compare all pairs, rows are compared with a sample only, the seeds."""
    rows = np.argsort(-sequences.lengths, kind="stable")
    share = (MOST_RESIDUES / len(sequences.codes)) ** 2
    count = (
        len(rows) if share >= 1 else min(len(rows), max(_FEWEST_SEEDS, int(share / 2 * len(rows))))
    )
    is_seed = np.isin(np.arange(len(rows)), np.linspace(0, len(rows) - 1, count).round())
    seeds, others = rows[is_seed], rows[~is_seed]
    middle = count / (count + 2 * len(others))
    joins, levels = _single_linkage(sequences, seeds, threads, progress.part(0.0, middle))
    if len(others):
        nearest, distances = _nearest(sequences, others, seeds, threads, progress.part(middle, 1.0))
        while (has_joined := levels[nearest] <= distances).any():
            nearest[has_joined] = joins[nearest[has_joined]]
        joins, levels = (
            np.concatenate([nearest, joins]) + len(others),
            np.concatenate([distances, levels]),
        )

    below: dict[int, list[int]] = {}
    nodes, heights = np.concatenate([others, seeds]).tolist(), [0.0] * len(rows)
    for at in np.argsort(levels, kind="stable")[:-1].tolist():
        below[len(heights)] = [nodes[at], nodes[joins[at]]]
        nodes[joins[at]] = len(heights)
        heights.append(float(levels[at]) / 2)
    lengths = [0.0] * len(heights)
    for node, children in below.items():
        for child in children:
            lengths[child] = heights[node] - heights[child]
    return renumbered(below, lengths, nodes[-1], len(sequences))


def _nearest(
    sequences: Sequences, rows: Indices, seeds: Indices, threads: int, progress: Progress
) -> tuple[Indices, Distances]:
    def find(first: int) -> tuple[Indices, Distances]:
        distances = subsequence_distances(sequences, rows[first : first + lanes], seeds)
        return distances.argmin(axis=1), distances.min(axis=1)

    lanes = kernels.subsequences.LANES
    found = parallel_map(find, range(0, len(rows), lanes), threads, progress)
    nearest, distances = map(np.concatenate, zip(*found, strict=True))
    return nearest, distances


def _single_linkage(
    sequences: Sequences, rows: Indices, threads: int, progress: Progress
) -> tuple[Indices, Distances]:
    joins, heights = np.empty(len(rows), np.intp), np.empty(len(rows), np.float32)
    lanes = kernels.subsequences.LANES

    def distances_back_from(first: int) -> Distances:
        return subsequence_distances(sequences, rows[first : first + lanes], rows[: first + lanes])

    firsts = range(0, len(rows), lanes)
    with closing(mapped_ahead(distances_back_from, firsts, threads, 4 * threads)) as blocks:
        for first, block in zip(firsts, blocks, strict=True):
            progress.report((first / len(rows)) ** 2)
            kernels.clustering.link_singly(block, first, joins, heights)
    return joins, heights
