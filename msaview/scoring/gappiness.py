"""How gappy each column is, for trimming and hiding."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.column_notes import ColumnNotes


def gap_shares(alignment: Alignment, notes: ColumnNotes) -> NDArray[np.float64]:
    """Within a part of a partition, among the rows that have it: a taxon may lack a whole gene."""
    cells, alphabet = alignment.cells, alignment.alphabet
    shares = np.count_nonzero(cells == GAP, axis=0) / len(cells)
    is_known = ~alphabet.unknown[alphabet.codes] & (np.arange(256) != GAP)
    for part in (each for each in notes.sets if each.is_part):
        columns = part.within(alignment.width)
        own = cells[:, columns]
        if len(own := own[is_known[own].any(axis=1)]):
            shares[columns] = np.count_nonzero(own == GAP, axis=0) / len(own)
    return shares.round(9)
