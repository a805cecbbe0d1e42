"""How the cells of a version are turned into letters and colours."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msaview.editing.document.version import Version
from msaview.gui.style import colours
from msaview.gui.style.colours import ColourScheme
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.genetic_codes import STANDARD, translate
from msaview.model.neighbours import next_residues, previous_residues
from msaview.scoring.base_pairing import pair_states
from msaview.scoring.consensus import column_consensus
from msaview.scoring.pssm import occupancy
from msaview.scoring.tally import count_by_column

BASES, CODONS, TRANSLATION = "bases", "codons", "translation"
DOT = ord(".")
_ESTIMATE_ROWS, _TRANSLATED_ROWS = 100, 500
_LEAST_FOR_CAPITAL = 0.05  # of the rows


@dataclass(frozen=True)
class Reading:
    """How nucleotides are shown. Codons are triplets of columns, the first starting at `frame`."""

    mode: str = BASES
    frame: int = 0
    code: int = STANDARD
    is_code_chosen: bool = False  # or else it follows the genes


@dataclass(frozen=True, eq=False)
class Colouring:
    """A version in a colour scheme.

    For a scheme that shows a measure, `values` has a number from 0 to 1 for each cell that
    `has_value`. The other cells stay plain. `value_lines` gives each row's line in those two, or
    -1, if they are not over the version's own rows. `differences` has a bit for each cell that
    must show from afar. With `dots`, those stand for the residues that the reference row has too.
    """

    version: Version
    scheme: ColourScheme
    reference_row: int | None = None
    values: NDArray[np.float32] | None = None
    has_value: Mask | None = None
    reading: Reading = Reading()
    value_lines: Indices | None = None
    differences: Cells | None = None
    dots: bool = False

    @property
    def shows_codons(self) -> bool:
        return self.reading.mode != BASES and not self.version.alphabet.is_protein

    @property
    def is_translated(self) -> bool:
        """Each cell is then drawn as the amino acid of the codon that holds it."""
        return self.shows_codons and self.reading.mode == TRANSLATION

    @property
    def _colours_by_codon(self) -> bool:
        """A scheme that only compares residues has no colour for an amino acid by itself."""
        return self.shows_codons and not self.is_translated and self.scheme.is_by_letter

    @property
    def alphabet(self) -> Alphabet:
        return Alphabet.PROTEIN if self.is_translated else self.version.alphabet

    def counts(self, columns: Indices) -> NDArray[np.int64]:
        """Exact, or those of a few rows while the exact ones are being made."""
        version = self.version
        if self.is_translated:
            return count_by_column(self.alphabet.codes[self._amino_acids(self._sample, columns)])
        if version.tally:
            return version.tally.counts(columns)
        return count_by_column(self.alphabet.codes[_picked(version.cells, self._sample, columns)])

    def consensus(self, columns: Indices) -> Cells:
        """Rows that have not begun or have ended have no say."""
        if (tally := self.version.tally) and not self.is_translated:
            return column_consensus(tally.counts_within(columns), self.alphabet)
        rows, cells = self._sample, self.version.cells
        letters = (
            self._amino_acids(rows, columns)
            if self.is_translated
            else _picked(cells, rows, columns)
        )
        counts, has_gaps = (
            count_by_column(self.alphabet.codes[letters]),
            (letters == GAP).any(axis=1),
        )
        is_inside = self._are_inside(rows[has_gaps], columns)
        counts[:, GAP_CODE] = np.count_nonzero((letters[has_gaps] == GAP) & is_inside, axis=0)
        return column_consensus(counts, self.alphabet)

    @property
    def _sample(self) -> Indices:
        count = len(self.version.rows)
        return np.arange(
            0, count, count // (_TRANSLATED_ROWS if self.is_translated else _ESTIMATE_ROWS) + 1
        )

    def _are_inside(self, rows: Indices, columns: Indices) -> Mask:
        """Between each row's first and last residue."""
        cells = self.version.cells
        first = next_residues(cells, rows, 0)[:, None]
        last = previous_residues(cells, rows, cells.shape[1])[:, None]
        return (columns >= first) & (columns <= last)

    def consensus_cells(self, columns: Indices) -> tuple[Cells, Cells]:
        """As `cells`, for one line. It is plain where most rows have no residue, and in lower case
        where hardly any has.
        """
        letters, counts = self.consensus(columns)[None], self.counts(columns)
        shares = occupancy(counts)
        lower = np.frombuffer(letters.tobytes().lower(), np.uint8)
        indices = self.indices(letters, columns) * (shares >= 0.5)
        return np.where(shares < _LEAST_FOR_CAPITAL, lower, letters), indices

    def cells(self, rows: Indices, columns: Indices) -> tuple[Cells, Cells]:
        """The letters to draw, and each one's index into the scheme's colours. Row -1 is empty."""
        letters, indices = self._undotted(rows, columns)
        if not self.dots or self.reference_row is None:
            return letters, indices
        codes = self.alphabet.codes
        is_same = codes[letters] == self._reference_codes(self.reference_row, columns)
        is_same &= (letters != GAP) & (rows != self.reference_row)[:, None]
        return np.where(is_same, np.uint8(DOT), letters), indices * ~(
            is_same & self.scheme.is_by_letter
        )

    def pair_states(self, rows: Indices, columns: Indices) -> Cells:
        version, codes = self.version, self.version.alphabet.codes
        partners = version.notes.partners(columns, version.width)
        own, other = columns[partners >= 0], partners[partners >= 0]
        states = np.zeros((len(rows), len(columns)), np.uint8)
        states[:, partners >= 0] = pair_states(
            codes[_picked(version.cells, rows, own)],
            codes[_picked(version.cells, rows, other)],
            self.counts(own),
            self.counts(other),
        )
        return states * (rows >= 0)[:, None]

    def _undotted(self, rows: Indices, columns: Indices) -> tuple[Cells, Cells]:
        letters = np.where(
            rows[:, None] < 0, np.uint8(GAP), _picked(self.version.cells, rows, columns)
        )
        if self.shows_codons:
            amino_acids = np.where(
                rows[:, None] < 0, np.uint8(GAP), self._amino_acids(rows, columns)
            )
            letters = amino_acids if self.is_translated else letters
        if self.scheme.is_measure:
            return letters, self._levels(letters, rows, columns)
        if self.scheme is colours.SCHEMES[colours.PAIRS]:
            return letters, self.pair_states(rows, columns)
        if self._colours_by_codon:
            typical = np.array(self.scheme.typical(Alphabet.PROTEIN), np.uint8)
            return letters, typical[amino_acids] * (letters != GAP)
        indices = self.indices(letters, columns)
        if self.scheme is colours.SCHEMES[colours.DIFFERENCES] and self.reference_row is not None:
            indices[self._deletions(self.reference_row, letters, rows, columns)] = 1
        return letters, indices

    def _deletions(self, reference: int, letters: Cells, rows: Indices, columns: Indices) -> Mask:
        """Gaps inside a row, where the reference has a residue."""
        cells = self.version.cells
        is_lacking = (letters == GAP) & (cells[reference, columns] != GAP) & (rows >= 0)[:, None]
        lines = np.flatnonzero(is_lacking.any(axis=1))
        is_lacking[lines] &= self._are_inside(rows[lines], columns)
        return is_lacking

    def indices(self, letters: Cells, columns: Indices) -> Cells:
        """For any letters that stand in these columns, such as the consensus."""
        scheme, alphabet = self.scheme, self.alphabet
        if scheme.is_measure or self._colours_by_codon:
            return np.zeros_like(letters)
        if scheme.classify is None:
            return scheme.table(alphabet)[0].take(letters)
        if scheme.by_reference and self.reference_row is not None:
            kinds = self._reference_codes(self.reference_row, columns)
        else:
            kinds = scheme.classify(self.counts(columns), alphabet)
        return scheme.table(alphabet).ravel().take(letters + kinds * 256)

    def _reference_codes(self, row: int, columns: Indices) -> Indices:
        """Beyond the row's ends, its residues are unknown."""
        cells, codes, rows = self.version.cells, self.alphabet.codes, np.array([row])
        own = self._amino_acids(rows, columns)[0] if self.is_translated else cells[row, columns]
        letters = np.where(self._are_inside(rows, columns)[0], own, ord("?"))
        return codes[letters].astype(np.intp)

    def _levels(self, letters: Cells, rows: Indices, columns: Indices) -> Cells:
        values, has_value = self.values, self.has_value
        if self.value_lines is not None:
            rows = np.where(rows < 0, -1, self.value_lines.take(rows, mode="clip"))
        if (
            values is None
            or has_value is None
            or not values.size
            or len(values) <= rows.max(initial=0)
        ):
            return np.zeros_like(letters)
        at = rows.clip(0), columns.clip(max=values.shape[1] - 1)
        levels = 1 + np.rint(_picked(values, *at) * (colours.LEVELS - 1))
        return (
            levels * (_picked(has_value, *at) & (letters != GAP) & (rows >= 0)[:, None])
        ).astype(np.uint8)

    def _amino_acids(self, rows: Indices, columns: Indices) -> Cells:
        width, places = self.version.width, (columns - self.reading.frame) % 3
        triplets = ((columns - places)[:, None] + np.arange(3)).ravel()
        bases = _picked(self.version.cells, rows, triplets.clip(0, max(0, width - 1)))
        return translate(
            np.where((triplets < 0) | (triplets >= width), np.uint8(GAP), bases), self.reading.code
        )


def _picked(array: NDArray, rows: Indices, columns: Indices) -> NDArray:
    if (
        len(columns)
        and columns[-1] - columns[0] == len(columns) - 1
        and (np.diff(columns) == 1).all()
    ):
        return array[rows, columns[0] : columns[-1] + 1]
    return array[np.ix_(rows, columns)]
