"""Primers and fragments. Where end gaps are charged for, scattering such a row over the columns
that it does not reach can score better than its true place. So it is set aside, and goes along
with its columns.
"""

import numpy as np

from msaview.methods.parts.codon_layout import SHORTEST_GENE
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.residue_edits import without_residues
from msaview.model.residues import Shared
from msaview.model.sequences import usual_length
from msaview.scoring.comparison import Region
from msaview.scoring.splicing import spliced


def are_primers(alignment: Alignment) -> Mask:
    if alignment.alphabet.is_protein:
        return np.zeros(len(alignment), bool)
    lengths = np.count_nonzero(alignment.cells != GAP, axis=1)
    has_genes = np.count_nonzero(lengths >= 3 * SHORTEST_GENE) > 1
    return np.asarray((lengths > 0) & (lengths < SHORTEST_GENE) & has_genes)


def are_pieces(alignment: Alignment) -> Mask:
    """The primers, and the rows under half as long as that of the median residue."""
    lengths = np.count_nonzero(alignment.cells != GAP, axis=1)
    usual = usual_length(lengths)
    is_piece = (lengths > 0) & (lengths < usual / 2) & (usual >= SHORTEST_GENE)
    return np.asarray(is_piece | are_primers(alignment))


def set_aside(alignment: Alignment, rows: Mask) -> Alignment:
    """Their rows stay, but empty."""
    if not rows.any():
        return alignment
    return without_residues(alignment, rows[:, None] & (alignment.cells != GAP))


def put_back(alignment: Alignment, rows: Mask, layout: Mask) -> Mask:
    """Into a new layout of the other rows."""
    if not rows.any():
        return layout
    held = alignment.cells != GAP
    shared = Shared(held & ~rows[:, None], layout, np.arange(len(held)))
    return spliced(held, shared, Region(0, alignment.width, 0, layout.shape[1]))
