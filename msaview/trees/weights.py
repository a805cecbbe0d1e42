"""Sequence weights that keep a crowd of close relatives from outvoting the rest."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.tree import Tree


def tree_weights(tree: Tree) -> NDArray[np.float32]:
    """Each branch is shared equally by the leaves below it (Thompson, Higgins and Gibson 1994).

    The weights have a mean of 1, and none is 0.
    """
    weights = tree.sum_above(tree.lengths / tree.sizes)[: tree.leaf_count]
    weights = weights + max(weights.mean() * 1e-2, 1e-9)
    return (weights / weights.mean()).astype(np.float32)
