"""The order in which rows are shown, which need not be the order in which they are saved."""

import numpy as np

from msaview.editing.events import Event
from msaview.model.alignment import Indices


class RowOrder:
    """`rows[line]` is the row on a line of the screen, and `lines[row]` its line."""

    def __init__(self, row_count: int) -> None:
        self.changed = Event()
        self.rows = self.lines = np.arange(row_count)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_original(self) -> bool:
        return bool((self.rows[1:] > self.rows[:-1]).all())

    def set(self, rows: Indices) -> None:
        self.rows, self.lines = rows, np.argsort(rows)
        self.changed.emit()

    def between(self, one_row: int, other_row: int) -> Indices:
        """The rows shown from one to the other, both included."""
        top, bottom = sorted((self.lines[one_row], self.lines[other_row]))
        return self.rows[top : bottom + 1]
