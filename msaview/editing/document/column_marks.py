"""The columns of a version that the user has marked, and how the marks follow edits."""

from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE
from msaview.model.annotated_rows import carried_notes
from msaview.model.column_moves import Moves
from msaview.model.column_notes import NO_NOTES, ColumnNotes
from msaview.model.residues import ResidueMap
from msaview.scoring.splicing import commonest_targets
from msaview.scoring.tally import Tally

NO_COLUMNS = np.zeros(0, np.intp)


class ColumnMarks(NamedTuple):
    """`settled` columns stay as they are when a method realigns; `hidden` ones are out of sight."""

    settled: Indices = NO_COLUMNS
    hidden: Indices = NO_COLUMNS
    notes: ColumnNotes = NO_NOTES

    def among(self, kept: Mask) -> "ColumnMarks":
        """When only some columns stay."""
        columns = np.flatnonzero(kept)
        settled, hidden = (np.flatnonzero(np.isin(columns, each)) for each in self[:2])
        return ColumnMarks(settled, _not_all(hidden, len(columns)), self.notes.among(kept))

    def carried(self, before: Alignment, after: Alignment) -> "ColumnMarks":
        """To another layout. A settled column goes with most of its residues, and a hidden one
        stays so if it holds what it did, and new rows have what most have there.
        """
        notes = carried_notes(self.notes, before, after)
        if not (len(self.settled) or len(self.hidden)):
            return ColumnMarks(notes=notes)
        mine, theirs, _ = ResidueMap(before).shared_with(after)
        targets = commonest_targets(mine, theirs)[self.settled[self.settled < before.width]]
        settled = np.unique(targets[targets >= 0])
        if not len(self.hidden):
            return ColumnMarks(settled, notes=notes)
        old, new, counts, *_ = Moves.between(mine, theirs)
        is_same = (counts == mine.sum(axis=0)[old]) & (counts == theirs.sum(axis=0)[new])
        hidden = np.sort(new[is_same & np.isin(old, self.hidden)])
        hidden = _not_all(hidden[~_where_new_rows_differ(before, after, hidden)], after.width)
        return ColumnMarks(settled, hidden, notes)

    def after_move(self, cells: Cells, first: int, before: Mask, after: Mask) -> "ColumnMarks":
        """Some rows of `cells` have just moved their residues, within the columns from `first` on.

        A mark follows if most of its column's residues moved. A hidden column that gains a residue
        from sight comes into sight itself, so that none vanishes from the screen.
        The notes stay: they follow while the residues move.
        """
        if not (len(self.settled) or len(self.hidden)):
            return self
        targets, moved, arrived = (
            commonest_targets(before, after),
            before.sum(axis=0),
            after.sum(axis=0),
        )

        def unmoved(columns: Indices) -> Indices:
            held = cells.take(columns, axis=1, mode="clip") != GAP
            counts = np.count_nonzero(held, axis=0) * (columns < cells.shape[1])
            return counts - arrived[columns - first]

        def followed(columns: Indices) -> tuple[Indices, Indices]:
            is_inside = (columns >= first) & (columns < first + before.shape[1])
            at = columns[is_inside] - first
            now = np.where(moved[at] > unmoved(first + at), targets[at], at)
            return columns[~is_inside], first + now

        outside, hidden = followed(self.hidden)
        if len(hidden):
            were_seen = ~np.isin(first + np.nonzero(before)[1], self.hidden)
            hidden = hidden[np.isin(hidden, self.hidden) | (unmoved(hidden) == 0)]
            hidden = np.setdiff1d(hidden, first + np.nonzero(after)[1][were_seen])
        settled, hidden = np.union1d(*followed(self.settled)), np.union1d(outside, hidden)
        width = cells.shape[1]
        return ColumnMarks(settled[settled < width], _not_all(hidden, width), self.notes)


def _where_new_rows_differ(before: Alignment, after: Alignment, columns: Indices) -> Mask:
    """By a plain letter, or by a gap inside them."""
    known = {row.id for row in before.rows}
    is_new = np.array([row.id not in known for row in after.rows])
    if is_new.all() or not is_new.any():
        return np.full(len(columns), is_new.any())
    states = [*range(after.alphabet.core_size), GAP_CODE]
    old, new = (
        Tally(after.cells[rows], after.alphabet).counts_within(columns)[:, states]
        for rows in (~is_new, is_new)
    )
    return np.asarray(((new > 0) & (old < old.max(axis=1, keepdims=True).clip(1))).any(axis=1))


def _not_all(hidden: Indices, width: int) -> Indices:
    """When the last column in sight goes, the hidden ones come back."""
    hidden = hidden[hidden < width]
    return hidden if len(hidden) < width else NO_COLUMNS


NO_MARKS = ColumnMarks()
