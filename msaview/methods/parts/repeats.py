"""Whether a short row that has been placed could as well stand elsewhere."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msaview.methods.parts import primers
from msaview.methods.parts.local_search import other_strand
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP_CODE, Alphabet

_FEWEST_ROWS, _MOST_ROWS, _MOST_CELLS = 50, 100, 1_000_000
_LONGEST_REPEAT = 300
_MOST_ELSEWHERE = 0.2  # of its residues; a few may differ by where a gap of a codon goes
_LEAST_ALIKE = 0.7  # of its residues, which chance does not match
_NEAR = 60  # residues on either side, within which a row's own gaps may be misplaced


class Repeats:
    """Looks in the old rows, or in an even sample of many."""

    def __init__(self, cells: Cells, alphabet: Alphabet) -> None:
        count = np.clip(_MOST_CELLS // max(1, cells.shape[1]), _FEWEST_ROWS, _MOST_ROWS)
        self._codes = alphabet.codes[cells[:: -(-len(cells) // count)]]
        self._is_protein = alphabet.is_protein
        self._columns = [np.flatnonzero(row != GAP_CODE) for row in self._codes]
        self._texts = [row[row != GAP_CODE].tobytes() for row in self._codes]

    def has_other_place(self, row: Cells) -> bool:
        """If an old row has it exactly, in other columns; or has a primer on the other strand, or
        as well nearby as any has it here; or if its nearest has, elsewhere too, what it has in this
        row's columns.
        """
        if not 0 < len(columns := np.flatnonzero(row != GAP_CODE)) <= _LONGEST_REPEAT:
            return False
        own = row[columns]
        matches = np.count_nonzero(self._codes[:, columns] == own, axis=1)
        is_primer, least = len(own) <= primers.LONGEST, max(matches.max(), _LEAST_ALIKE * len(own))
        word = own.tobytes()
        turned = [other_strand(own).tobytes()] if is_primer and not self._is_protein else []
        for text, held in zip(self._texts, self._columns, strict=True):
            starts = [text.find(word), text.rfind(word), *map(text.find, turned)]
            if is_primer:
                starts += _near_copies(text, held.searchsorted(columns[0]), own, least)
            if any(_is_elsewhere(held[at:][: len(own)], columns) for at in starts if at >= 0):
                return True
        nearest = int(matches.argmax())
        whole = self._texts[nearest]
        part = whole[slice(*self._columns[nearest].searchsorted([columns[0], columns[-1] + 1]))]
        return 2 * len(part) > len(columns) and whole.find(part) != whole.rfind(part)


def _near_copies(text: bytes, place: int, own: Cells, least: float) -> list[int]:
    first = max(0, place - _NEAR)
    around = np.frombuffer(text[first : place + len(own) + _NEAR], np.uint8)
    if len(around) < len(own):
        return []
    matches = np.count_nonzero(sliding_window_view(around, len(own)) == own, axis=1)
    return [first + int(at) for at in np.flatnonzero(matches >= least)]


def _is_elsewhere(theirs: Indices, columns: Indices) -> bool:
    return bool(np.mean(theirs != columns) > _MOST_ELSEWHERE)
