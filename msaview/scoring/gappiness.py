"""For trimming: how gappy each column is, and which must stay for their codons' sake."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons, likeliest_reading
from msaview.model.column_notes import ColumnNotes, stretches_of

Stretch = tuple[slice, Codons]  # some columns, and how they are read
_LEAST_OF_A_PART = 0.1  # of the residues of the row that has most; a few at its edge are strays


def gap_shares(alignment: Alignment, notes: ColumnNotes) -> NDArray[np.float64]:
    """Among the rows that have over a tenth of the usual length, as primers do not. Within a part
    of a partition, among the rows that have it: a taxon may lack a whole gene.
    """
    cells, alphabet = alignment.cells, alignment.alphabet
    is_gap = cells == GAP
    lengths = alignment.width - np.count_nonzero(is_gap, axis=1)
    counted = lengths >= _LEAST_OF_A_PART * np.quantile(lengths, 0.75)
    shares = is_gap.sum(axis=0, where=counted[:, None]) / np.count_nonzero(counted)
    is_known = ~alphabet.unknown[alphabet.codes] & (np.arange(256) != GAP)
    for part in notes.partition:
        columns = part.within(alignment.width)
        own = cells[:, columns]
        counts = np.count_nonzero(is_known[own], axis=1)
        if len(own := own[counts > _LEAST_OF_A_PART * counts.max()]):
            shares[columns] = np.count_nonzero(own == GAP, axis=0) / len(own)
    return shares.round(9)


def coding_stretches(alignment: Alignment, notes: ColumnNotes) -> list[Stretch]:
    """Those whose parts are codon positions."""
    if alignment.alphabet.is_protein or not notes.partition:
        return []
    stretches = stretches_of(notes.parts(alignment.width).tolist())
    return [
        (at, likeliest_reading(alignment.cells[:, at])) for at, is_coding in stretches if is_coding
    ]


def with_whole_codons(kept: Mask, codons: Codons | None, stretches: list[Stretch]) -> Mask:
    """A codon stays unless all of it would go. In the coding `stretches`, theirs count."""
    whole = codons.widened(kept) if codons else kept.copy()
    for columns, own in stretches:
        whole[columns] = own.widened(kept[columns])
    return whole
