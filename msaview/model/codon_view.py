"""Nucleotides read as codons: each three columns are one column of a protein."""

from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Cells, Mask, Row
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.genetic_codes import MITOCHONDRIAL_CODES, STANDARD, translate

_SAMPLED_ROWS = 200


class Codons(NamedTuple):
    """The first codon starts in column `frame`. `code` is NCBI's number for the genetic code."""

    frame: int = 0
    code: int = STANDARD

    def start(self, column: int) -> int:
        """Of the codon that holds a column. It is negative for the columns before the first."""
        return column - (column - self.frame) % 3

    def end(self, stop: int) -> int:
        return stop + (self.frame - stop) % 3

    def protein(self, bases: Alignment) -> Alignment:
        """A codon that is partly gaps is X."""
        rows = tuple(Row(row.id, row.title) for row in bases.rows)
        cells = translate(bases.cells[:, self.frame :], self.code)
        return Alignment(rows, cells, Alphabet.PROTEIN, bases.ragged)

    def triplets(self, cells: Mask) -> Mask:
        """Of shape (rows, codons, 3)."""
        body = cells[:, self.frame :]
        return np.pad(body, ((0, 0), (0, -body.shape[1] % 3))).reshape(len(body), -1, 3)

    def widened(self, columns: Mask) -> Mask:
        """With all of each codon that has a marked column, and the columns before the first."""
        whole = np.repeat(self.triplets(columns[None])[0].any(axis=1), 3)
        return np.append(np.ones(self.frame, bool), whole)[: len(columns)]

    def layout_of_bases(self, bases: Alignment, of_protein: Mask) -> Mask:
        """Each codon, with any gaps in it, goes where the protein's layout has its amino acid."""
        held = bases.cells != GAP
        before, after = self.triplets(held), np.zeros((*of_protein.shape, 3), bool)
        after[of_protein] = before[before.any(axis=2)]
        layout = np.hstack([held[:, : self.frame], after.reshape(len(held), -1)])
        return layout[:, : np.flatnonzero(layout.any(axis=0)).max(initial=-1) + 1]

    def are_kept(self, before: Mask, after: Mask) -> bool:
        """Whether both layouts have the same codons."""
        one, other = (self.triplets(each) for each in (before, after))
        return np.array_equal(before[:, : self.frame], after[:, : self.frame]) and np.array_equal(
            one[one.any(axis=2)], other[other.any(axis=2)]
        )


def likeliest_reading(bases: Cells) -> Codons:
    """The frame and common genetic code with the fewest stops, in a sample of the rows."""
    sample = bases[:: len(bases) // _SAMPLED_ROWS + 1]
    readings = [Codons(at, code) for at in range(3) for code in (STANDARD, *MITOCHONDRIAL_CODES)]
    proteins = (translate(sample[:, frame:], code) for frame, code in readings)
    return readings[np.argmin([np.count_nonzero(each == ord("*")) for each in proteins])]
