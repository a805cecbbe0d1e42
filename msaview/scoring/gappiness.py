"""How gappy each column is, and which rows have the parts of a partition."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.column_notes import ColumnNotes, stretches_of
from msaview.model.problem import Kind, Problem
from msaview.model.wording import counted

_MOST_STRAYS = 30
_LEAST_OF_A_PART = 0.1  # of the residues of the row that has most; a few at its edge are strays


def gap_shares(alignment: Alignment, notes: ColumnNotes) -> NDArray[np.float64]:
    """Within a part of a partition, among the rows that have it: a taxon may lack a whole gene.

    Where the parts are codon positions, a codon's columns all have the least of their shares.
    """
    cells, alphabet = alignment.cells, alignment.alphabet
    shares = np.count_nonzero(cells == GAP, axis=0) / len(cells)
    is_known = ~alphabet.unknown[alphabet.codes] & (np.arange(256) != GAP)
    for part in (each for each in notes.sets if each.is_part):
        columns = part.within(alignment.width)
        own = cells[:, columns]
        counts = np.count_nonzero(is_known[own], axis=1)
        if len(own := own[counts > _LEAST_OF_A_PART * counts.max()]):
            shares[columns] = np.count_nonzero(own == GAP, axis=0) / len(own)
    if notes.has_partition and not alphabet.is_protein:
        for stretch, is_coding in stretches_of(notes.parts(alignment.width).tolist()):
            if is_coding:
                each = shares[stretch]
                each[:] = np.minimum.reduceat(each, np.arange(0, len(each), 3)).repeat(3)[
                    : len(each)
                ]
    return shares.round(9)


def are_strays(counts: Indices, columns: Indices | int) -> Mask:
    """Whether so many residues, in a gene of so many columns, may be there by chance."""
    return (counts > 0) & (counts < np.minimum(_MOST_STRAYS, np.divide(columns, 10)))


def stray_ends(added: Alignment, notes: ColumnNotes) -> tuple[Problem, ...]:
    """Warnings for new rows whose last bases of one gene have landed in a gene that they lack."""
    if not notes.has_partition:
        return ()
    found, held, parts, genes = (
        [],
        added.cells != GAP,
        notes.parts(added.width),
        notes.genes(added.width),
    )
    for gene in range(genes[-1] + 1):
        columns = np.flatnonzero(genes == gene)
        name = "/".join(notes.sets[each].name for each in np.unique(parts[columns]) if each >= 0)
        counts = np.count_nonzero(held[:, columns], axis=1)
        for row in np.flatnonzero(are_strays(counts, len(columns))):
            places = np.cumsum(held[row])[columns[held[row, columns]]] - 1
            few = counted(len(places), "residue")
            text = f"has only {few} in {name or 'no part'}, which may belong to another part"
            found.append(Problem(Kind.RESULT, text, added.rows[row].id, tuple(places.tolist())))
    return tuple(found)
