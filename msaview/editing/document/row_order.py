"""The order in which rows are shown and saved, and which of them are out of sight."""

from dataclasses import dataclass, field, replace

import numpy as np

from msaview.editing.document.events import Event
from msaview.model.alignment import Indices, Mask, Row


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The order and hiding of rows, by id, so that it holds for every version.

    Rows that it does not list come last. `shown` differs from `saved` while the rows follow a
    tree. Each fold is a clade that is drawn as its first row alone.
    """

    saved: Indices
    shown: Indices
    hidden: Indices = field(default_factory=lambda: np.zeros(0, np.intp))
    folds: tuple[Indices, ...] = ()


class RowOrder:
    """Maps between the rows of the version in view and the lines of the screen.

    `rows[line]` is the row on a line, and `lines[row]` its line. A row that is folded or hidden
    has the line of the nearest row in sight above it.
    """

    def __init__(self, rows: tuple[Row, ...]) -> None:
        self.changed = Event()
        ids = np.array([row.id for row in rows], np.intp)
        self.arrangement = Arrangement(ids, ids)
        self.ids = ids
        self._followed = ids, ids
        self._derive()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_as_saved(self) -> bool:
        return np.array_equal(self.every_row, self.saved_rows)

    def bind(self, rows: tuple[Row, ...]) -> None:
        """Turn to another set of rows."""
        before, self.ids = self.ids, np.array([row.id for row in rows], np.intp)
        self._derive()
        if not np.array_equal(before, self.ids):
            self.changed.emit()

    def arrange(self, arrangement: Arrangement) -> None:
        self.arrangement = arrangement
        self._derive()
        self.changed.emit()

    def expect(self, after: Indices, ids: list[int]) -> None:
        """Keep a place for each row to come, after one of the present rows."""

        def extended(listed: Indices) -> Indices:
            listed = self._completed(listed)
            places = np.zeros(listed.max() + 1, np.intp)
            places[listed] = np.arange(len(listed))
            return np.insert(listed, places[self.ids[after]] + 1, ids)

        old = self.arrangement
        self.arrangement = replace(old, saved=extended(old.saved), shown=extended(old.shown))

    def show_in(self, rows: Indices) -> None:
        """Change the order on screen only."""
        self.arrange(replace(self.arrangement, shown=self.permuted(self.arrangement.shown, rows)))

    def follow(self, rows: Indices) -> None:
        """The same, unasked, so that it is nothing to save."""
        shown = self.permuted(self.arrangement.shown, rows)
        self._followed = self.chosen, shown
        self.arrange(replace(self.arrangement, shown=shown))

    @property
    def chosen(self) -> Indices:
        """The ids as they were shown before the rows began to `follow`."""
        before, after = self._followed
        return before if self.arrangement.shown is after else self.arrangement.shown

    def permuted(self, listed: Indices, rows: Indices) -> Indices:
        """The ids with the present rows in this order. Other versions' rows keep their places."""
        listed = self._completed(listed)
        listed[np.isin(listed, self.ids)] = self.ids[rows]
        return listed

    def set_folds(self, folds: list[Indices]) -> None:
        self.arrange(replace(self.arrangement, folds=tuple(self.ids[rows] for rows in folds)))

    def as_shown(self, rows: Indices) -> Indices:
        """In their order on screen."""
        return rows[np.argsort(self.ranks[rows])]

    def between(self, one_row: int, other_row: int) -> Indices:
        """The rows shown from one to the other, with those folded into them."""
        top, bottom = sorted((self.lines[one_row], self.lines[other_row]))
        if not self.folds:
            return self.rows[top : bottom + 1]
        return np.flatnonzero((self.lines >= top) & (self.lines <= bottom) & ~self.hidden)

    def _completed(self, listed: Indices) -> Indices:
        return np.append(listed, self.ids[~np.isin(self.ids, listed)])

    def _derive(self) -> None:
        arrangement = self.arrangement
        self.saved_rows, self.every_row = (
            _ordered(self.ids, arrangement.saved),
            _ordered(self.ids, arrangement.shown),
        )
        self.ranks = np.argsort(self.every_row)
        self.hidden: Mask = np.isin(self.ids, arrangement.hidden)
        self.hidden &= not self.hidden.all()
        in_sight = ~self.hidden
        folds = (
            self.every_row[(np.isin(self.ids, ids) & ~self.hidden)[self.every_row]]
            for ids in arrangement.folds
        )
        self.folds = {int(rows[0]): rows for rows in folds if len(rows) > 1}
        for rows in self.folds.values():
            in_sight[rows[1:]] = False
        self.in_sight = in_sight
        self.rows = self.every_row[in_sight[self.every_row]]
        self.lines = (np.cumsum(in_sight[self.every_row]) - 1).clip(0)[self.ranks]
        for first, rows in self.folds.items():
            self.lines[rows] = self.lines[first]


def saved_order(rows: tuple[Row, ...], saved_ids: Indices) -> Indices:
    """The order in which any version's rows are written."""
    return _ordered(np.array([row.id for row in rows], np.intp), saved_ids)


def _ordered(ids: Indices, listed: Indices) -> Indices:
    places = np.full(max(ids.max(), listed.max(initial=0)) + 1, len(listed))
    places[listed] = np.arange(len(listed))
    return np.argsort(places[ids], kind="stable")
