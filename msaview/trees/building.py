"""UPGMA and neighbour joining."""

import numpy as np

from msaview import kernels
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.trees.distances import Distances, distances_for_tree
from msaview.trees.rooting import midpoint_rooted

TREE_METHODS = {"upgma": "UPGMA", "nj": "Neighbour joining"}
_JOINS_PER_CALL = 32
MAX_JOINED_ROWS = 10_000


def upgma(distances: Distances, nearest_share: float = 0.0) -> Tree:
    """Sokal and Michener's average linkage. Overwrites `distances`.

    `nearest_share` mixes in single linkage, which gives better *guide* trees: a sequence then
    joins the group that holds its closest relative.
    """
    n, tree = len(distances), _unfilled(len(distances))
    kernels.clustering.upgma(
        distances, nearest_share, np.arange(n), np.arange(n), np.ones(n), np.empty(n + 1, np.int64),
        np.zeros(2 * n - 1), tree.children, tree.lengths,
    )  # fmt: skip
    return tree


def neighbour_joining(distances: Distances, progress: Progress = SILENT) -> Tree:
    """Saitou and Nei's method, rooted at the midpoint. Overwrites `distances`."""
    tree = _unfilled(len(distances))
    count = len(distances)
    nodes, sums = np.arange(count), distances.sum(axis=1, dtype=float)
    for first in range(0, count - 1, _JOINS_PER_CALL):
        progress.report(1 - (1 - first / count) ** 3)
        stop = min(count - 1, first + _JOINS_PER_CALL)
        kernels.clustering.join_neighbours(
            distances, nodes, sums, first, stop, tree.children, tree.lengths
        )
    return midpoint_rooted(tree)


def tree_of_alignment(
    alignment: Alignment, method: str, threads: int = 1, progress: Progress = SILENT
) -> Tree:
    """A tree on the corrected distances between aligned rows."""
    if method == "nj" and len(alignment) > MAX_JOINED_ROWS:
        raise MsaviewError(
            f"neighbour joining takes up to {MAX_JOINED_ROWS:,} rows, not {len(alignment):,}; "
            "use UPGMA"
        )
    share = 0.3 if method == "nj" else 0.8
    codes = alignment.alphabet.codes[alignment.cells]
    distances = distances_for_tree(
        codes, alignment.alphabet, threads, progress.stage("Distances", 0.0, share)
    )
    stage = progress.stage(TREE_METHODS[method], share, 1.0)
    return neighbour_joining(distances, stage) if method == "nj" else upgma(distances)


def _unfilled(leaf_count: int) -> Tree:
    return Tree(np.zeros((leaf_count - 1, 2), np.intp), np.zeros(2 * leaf_count - 1))
