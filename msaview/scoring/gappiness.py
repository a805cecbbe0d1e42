"""How gappy each column is, among the rows that have its part of a partition."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.column_notes import ColumnNotes, stretches_of

_LEAST_OF_A_PART = 0.1  # of the residues of the row that has most; a few at its edge are strays


def gap_shares(alignment: Alignment, notes: ColumnNotes) -> NDArray[np.float64]:
    """Within a part of a partition, among the rows that have it: a taxon may lack a whole gene.

    Where the parts are codon positions, a codon's columns all have the least of their shares.
    """
    cells, alphabet = alignment.cells, alignment.alphabet
    shares = np.count_nonzero(cells == GAP, axis=0) / len(cells)
    is_known = ~alphabet.unknown[alphabet.codes] & (np.arange(256) != GAP)
    for part in notes.partition:
        columns = part.within(alignment.width)
        own = cells[:, columns]
        counts = np.count_nonzero(is_known[own], axis=1)
        if len(own := own[counts > _LEAST_OF_A_PART * counts.max()]):
            shares[columns] = np.count_nonzero(own == GAP, axis=0) / len(own)
    if notes.partition and not alphabet.is_protein:
        for stretch, is_coding in stretches_of(notes.parts(alignment.width).tolist()):
            if is_coding:
                each = shares[stretch]
                each[:] = np.minimum.reduceat(each, np.arange(0, len(each), 3)).repeat(3)[
                    : len(each)
                ]
    return shares.round(9)
