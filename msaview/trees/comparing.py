"""How two trees over the same leaves differ."""

import numpy as np

from msaview.model.alignment import Mask
from msaview.model.tree import Tree


def shared_splits(tree: Tree, other: Tree) -> Mask:
    """For each node, whether the other tree also has an edge that parts its leaves from the
    rest.
    """
    return np.isin(_split_keys(tree), _split_keys(other))


def robinson_foulds(tree: Tree, other: Tree) -> tuple[int, int]:
    """The splits that only one of the unrooted trees has, and the most that there could be."""
    return len(np.setxor1d(_split_keys(tree), _split_keys(other))), max(0, 2 * tree.leaf_count - 6)


def _split_keys(tree: Tree) -> np.ndarray:
    """Each leaf has a random number; a split is named by the smaller of its two sums."""
    sums = tree.sum_below(
        np.random.default_rng(0).integers(1, 2**62 // tree.leaf_count, tree.leaf_count)
    )
    return np.minimum(sums, sums[-1] - sums)
