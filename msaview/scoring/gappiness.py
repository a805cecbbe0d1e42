"""How gappy each column is, and which rows have the parts of a partition."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.column_notes import ColumnNotes, stretches_of
from msaview.model.problem import Kind, Problem
from msaview.model.wording import counted

_MOST_STRAYS = 30
_LEAST_DOUBTFUL_GAP = 10  # columns by which a row falls short of the edges of two genes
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
    """Warnings for new rows whose last bases of one gene may have landed in another."""
    if not notes.has_partition:
        return ()
    parts, genes = notes.parts(added.width), notes.genes(added.width)
    sizes = np.bincount(genes)
    stops = np.cumsum(sizes)
    names = [
        "/".join(notes.sets[each].name for each in np.unique(own) if each >= 0) or "no part"
        for own in np.split(parts, stops[:-1])
    ]
    found = []
    for row, cells in zip(added.rows, added.cells, strict=True):
        columns = np.flatnonzero(cells != GAP)
        own = genes[columns]
        is_stray = are_strays(np.bincount(own, minlength=len(sizes)), sizes)
        for gene in np.flatnonzero(is_stray):
            places = np.flatnonzero(own == gene)
            few = counted(len(places), "residue")
            text = f"has only {few} in {names[gene]}, which may belong to another part"
            found.append(Problem(Kind.RESULT, text, row.id, tuple(places.tolist())))
        for at in np.flatnonzero(np.diff(own)).tolist():
            left, right = own[at : at + 2]
            short = stops[left] - 1 - columns[at] + columns[at + 1] - stops[right - 1]
            if short >= _LEAST_DOUBTFUL_GAP and not is_stray[[left, right]].any():
                text = (
                    f"has a gap between {names[left]} and {names[right]}, "
                    "so a few residues may be on its wrong side"
                )
                found.append(Problem(Kind.RESULT, text, row.id, (at, at + 1)))
    return tuple(found)
