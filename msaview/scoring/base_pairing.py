"""Whether the bases of a row can form the pairs of the consensus structure."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP_CODE

UNPAIRED, HOLDS, ONE_SIDE_CHANGED, COVARIES, BROKEN = range(5)
WORDS = ("", "holds", "holds with one side changed", "covaries", "is broken")
_A, _C, _G, _U = range(4)
_PAIRS = np.array([(_G, _C), (_C, _G), (_A, _U), (_U, _A), (_G, _U), (_U, _G)])
_CAN_PAIR = np.zeros((GAP_CODE + 1, GAP_CODE + 1), bool)
_CAN_PAIR[tuple(_PAIRS.T)] = True


def pair_states(
    own: Cells, other: Cells, own_counts: NDArray[np.int64], other_counts: NDArray[np.int64]
) -> Cells:
    """`own[row, i]` and `other[row, i]` are the codes in two paired columns, whose counts follow.

    Changes are from the pair, Watson-Crick or G-U, that most rows could have. A base opposite a gap
    is broken; an ambiguous one has no state.
    """
    shared = np.minimum(own_counts[:, _PAIRS[:, 0]], other_counts[:, _PAIRS[:, 1]])
    usual = _PAIRS[shared.argmax(axis=1)]
    changes = (own != usual[:, 0]).astype(np.uint8) + (other != usual[:, 1])
    states = np.where(_CAN_PAIR[own, other], HOLDS + changes, np.uint8(BROKEN))
    return states * ((own <= _U) & ((other <= _U) | (other == GAP_CODE)))
