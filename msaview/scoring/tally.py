"""The counts from which every score follows, kept up to date through edits.

Nothing here depends on the scoring scheme, so changing the scheme costs no recount, and an edit
costs only the cells that it changed.
"""

import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import CODE_COUNT, GAP, GAP_CODE, Alphabet
from msaview.model.neighbours import FAR
from msaview.model.progress import SILENT, Progress
from msaview.scoring.gap_runs import GapOpenings, Runs, joined, merged, runs_in_window
from msaview.scoring.scheme import Scheme

Scores = NDArray[np.float64]
Columns = slice | Indices

_CHUNK_CELLS = 2**19
_CHUNK_COLUMNS = 2**13
_ENTROPY_UNIT = 2.0**-30  # the total is kept as an integer, so that undo restores it exactly


@dataclass(frozen=True)
class Change:
    """Some rows of a window of columns, before and after an edit that only moved gaps.

    `left` and `right` give each row's nearest residue outside the window: -1 and FAR for none.
    """

    first: int
    before: Cells
    after: Cells
    left: Indices
    right: Indices


class Tally:
    """Column counts and gap openings of one alignment.

    The table has a row for each column, and a slot for each letter that occurs, then one for gaps
    inside a sequence. The rows that are left over have an end gap in that column.
    """

    def __init__(self, cells: Cells, alphabet: Alphabet, progress: Progress = SILENT) -> None:
        self.alphabet = alphabet
        self.row_count, width = cells.shape
        self._codes = _codes_present(cells, alphabet, progress.part(0.0, 0.2))
        slot_of_code = np.full(CODE_COUNT, len(self._codes), np.uint8)
        slot_of_code[self._codes] = np.arange(len(self._codes))
        self._slots = slot_of_code[alphabet.codes]
        shape = (width, len(self._codes) + 1)
        self._table = np.zeros(shape, np.min_scalar_type(self.row_count))
        counts = np.arange(self.row_count + 1)
        self._count_log_count = counts * np.log(np.maximum(counts, 1))

        runs = [Runs(*np.zeros((3, 0), np.int64))]
        step = max(1, _CHUNK_CELLS // max(1, width))
        for top in progress.part(0.2, 0.8).over(range(0, self.row_count, step)):
            held = cells[top : top + step] != GAP
            nothing = np.full(len(held), -1)
            runs.append(merged(runs_in_window(held, 0, nothing, np.full(len(held), FAR))))
        self._openings = GapOpenings(self.row_count, joined(*runs))
        self._pairs = np.zeros((shape[1] + 1, shape[1] + 1))
        self._entropy = 0
        self._count_columns(cells, merged(*runs), progress.part(0.8, 1.0))
        self.composition = np.zeros(CODE_COUNT, np.int64)  # which no gap edit changes
        self.composition[self._codes] = self._table[:, :-1].sum(axis=0)

    def copy(self) -> "Tally":
        twin = copy.copy(self)
        twin._table, twin._pairs = self._table.copy(), self._pairs.copy()
        twin._openings = copy.copy(self._openings)
        return twin

    def reserve(self, width: int) -> None:
        """Make room for this many columns. The new ones are empty, and change no score."""
        if width > len(self._table):
            self._table = np.pad(self._table, ((0, width - len(self._table) + 1024), (0, 0)))

    def apply(self, change: Change) -> None:
        stop = change.first + change.after.shape[1]
        self.reserve(stop)
        old = runs_in_window(change.before != GAP, change.first, change.left, change.right)
        new = runs_in_window(change.after != GAP, change.first, change.left, change.right)
        self._openings.change(old, new)

        gained = self._inner_gaps(new, change.first, stop)
        gained -= self._inner_gaps(old, change.first, stop)
        touched = np.flatnonzero((change.before != change.after).any(axis=0) | (gained != 0))
        for at in range(0, len(touched), _CHUNK_COLUMNS):
            part = touched[at : at + _CHUNK_COLUMNS]
            columns = part + change.first
            difference = self._letters(change.after[:, part]) - self._letters(
                change.before[:, part]
            )
            difference[:, -1] = gained[part]
            self._account(columns, -1)
            self._table[columns] = self._table[columns] + difference
            self._account(columns, +1)

    def sum_of_pairs(self, scheme: Scheme) -> float:
        """The exact score, summed over the projections on every pair of rows."""
        opened = self._openings.inside + (0 if scheme.free_end_gaps else self._openings.at_ends)
        columns = float((self._pairs * self._slot_scores(scheme)).sum()) / 2
        return columns - opened * (scheme.gap_open - scheme.gap_extend)

    @property
    def entropy(self) -> float:
        return self._entropy * _ENTROPY_UNIT

    def column_sp(self, scheme: Scheme, columns: Columns) -> Scores:
        """Each column's sum of pairs, where a residue facing a gap costs one extension."""
        counts, scores = self._all_slots(columns).astype(float), self._slot_scores(scheme)
        return (((counts @ scores) * counts).sum(axis=1) - counts @ scores.diagonal()) / 2

    def column_entropy(self, columns: Columns) -> Scores:
        """Shannon entropy in nats, with the gap as one more symbol."""
        letters = self._table[columns, :-1]
        gaps = self.row_count - letters.sum(axis=1, dtype=np.intp)
        terms = self._count_log_count
        spread = terms[self.row_count] - terms[letters].sum(axis=1) - terms[gaps]
        return spread / max(1, self.row_count)

    def counts(self, columns: Columns) -> NDArray[np.int64]:
        """[column, code]: how many rows hold each letter, and GAP_CODE."""
        letters = self._table[columns, :-1]
        counts = np.zeros((len(letters), CODE_COUNT), np.int64)
        counts[:, self._codes] = letters
        counts[:, GAP_CODE] = self.row_count - counts.sum(axis=1)
        return counts

    def counts_within(self, columns: Columns) -> NDArray[np.int64]:
        """As `counts`, but without the rows that have not begun yet, or have ended."""
        counts = self.counts(columns)
        counts[:, GAP_CODE] = self._table[columns, -1]
        return counts

    def _count_columns(self, cells: Cells, runs: Runs, progress: Progress) -> None:
        width = cells.shape[1]
        inner_gaps = self._inner_gaps(runs, 0, width)
        span = int(np.clip(_CHUNK_CELLS // max(1, self.row_count), 512, _CHUNK_COLUMNS))
        step = _CHUNK_CELLS // span
        for first in progress.over(range(0, width, span)):
            columns = slice(first, first + span)
            counts = np.zeros(self._table[columns].shape, np.int64)
            for top in range(0, self.row_count, step):
                counts += self._letters(cells[top : top + step, columns])
            counts[:, -1] = inner_gaps[columns]
            self._table[columns] = counts
            self._account(columns, +1)

    def _letters(self, cells: Cells) -> NDArray[np.int64]:
        return count_by_column(self._slots[cells], self._table.shape[1])

    @staticmethod
    def _inner_gaps(runs: Runs, first: int, stop: int) -> NDArray[np.int64]:
        inner = runs.where(~runs.at_ends)
        steps = np.zeros(stop - first + 1, np.int64)
        np.add.at(steps, np.clip(inner.starts, first, stop) - first, inner.counts)
        np.subtract.at(steps, np.clip(inner.stops, first, stop) - first, inner.counts)
        return np.cumsum(steps[:-1])

    def _all_slots(self, columns: Columns) -> NDArray[np.int64]:
        counts = self._table[columns]
        return np.column_stack([counts, self.row_count - counts.sum(axis=1, dtype=np.int64)])

    def _account(self, columns: Columns, sign: int) -> None:
        """Add these columns to the totals, or take them out."""
        counts = self._all_slots(columns).astype(float)
        self._pairs += sign * (counts.T @ counts - np.diag(counts.sum(axis=0)))
        units = np.rint(self.column_entropy(columns) / _ENTROPY_UNIT).astype(np.int64)
        self._entropy += sign * int(units.sum())

    def _slot_scores(self, scheme: Scheme) -> Scores:
        letters = len(self._codes)
        scores = np.zeros((letters + 2, letters + 2))
        table = scheme.substitution.table(self.alphabet)
        scores[:letters, :letters] = table[np.ix_(self._codes, self._codes)]
        charged = slice(letters, letters + (1 if scheme.free_end_gaps else 2))
        scores[:letters, charged] = scores[charged, :letters] = -scheme.gap_extend
        return scores


def count_by_column(symbols: Cells, symbol_count: int = CODE_COUNT) -> NDArray[np.int64]:
    """[column, symbol]: how often each small integer occurs in each column."""
    width = symbols.shape[1]
    keys = symbols + np.arange(0, width * symbol_count, symbol_count)
    return np.bincount(keys.ravel(), minlength=width * symbol_count).reshape(width, symbol_count)


def _codes_present(cells: Cells, alphabet: Alphabet, progress: Progress) -> Indices:
    seen = b"-"
    step = max(1, _CHUNK_CELLS // max(1, cells.shape[1]))
    for top in progress.over(range(0, len(cells), step)):
        rest = cells[top : top + step].tobytes().translate(None, seen)
        while rest:
            seen += bytes(set(rest[:4096]))
            rest = rest.translate(None, seen)
    return np.flatnonzero(np.bincount(alphabet.codes[list(seen)]))[:-1]
