"""Whether the bases of a row can form the pairs of the consensus structure."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Cells, Mask
from msaview.model.alphabet import GAP_CODE
from msaview.model.annotated_rows import carried_notes
from msaview.model.column_notes import ColumnNotes
from msaview.model.problem import Kind, Problem

UNPAIRED, HOLDS, ONE_SIDE_CHANGED, COVARIES, BROKEN = range(5)
WORDS = ("", "holds", "holds with one side changed", "covaries", "is broken")
_CLEAR_LOSS = 0.01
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


def lost_pairs(
    before: Alignment, notes: ColumnNotes, after: Alignment, new_notes: ColumnNotes
) -> list[Problem]:
    """A warning, if clearly fewer bases pair in a new layout. No score of sequences shows that."""
    old, new = pairs_that_hold(before, notes), pairs_that_hold(after, new_notes) or 0
    if old is None or not are_clearly_fewer(new, old):
        return []
    text = (
        f"The result fits the consensus structure less well than the input did: {new:,} base "
        f"pairs hold, against {old:,}. View › Colours › Base pairs shows the broken ones"
    )
    return [Problem(Kind.RESULT, text)]


def are_clearly_fewer(pairs: int, than: int) -> bool:
    return pairs < (1 - _CLEAR_LOSS) * than


def pairs_gained(alignment: Alignment, notes: ColumnNotes, layout: Mask) -> int:
    """By another layout, to which the structure is carried."""
    if (old := pairs_that_hold(alignment, notes)) is None:
        return 0
    after = alignment.with_layout(layout)
    return (pairs_that_hold(after, carried_notes(notes, alignment, after)) or 0) - old


def pairs_that_hold(alignment: Alignment, notes: ColumnNotes) -> int | None:
    """Over all rows. None without a consensus structure of bases."""
    if notes.structure is None or alignment.alphabet.is_protein or alignment.ragged:
        return None
    columns = np.arange(alignment.width)
    partners = notes.partners(columns, alignment.width)
    own, other = (
        alignment.alphabet.codes[alignment.cells[:, each[partners > columns]]]
        for each in (columns, partners)
    )
    return int(_CAN_PAIR[own, other].sum())
