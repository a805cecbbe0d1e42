"""A document together with the way that it is being looked at."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from msaview.editing.activities import Activities
from msaview.editing.document import Document
from msaview.editing.events import Event
from msaview.editing.jobs import WorkerPool
from msaview.gui import colours
from msaview.gui.settings import Settings
from msaview.gui.viewport import Viewport
from msaview.model.alignment import Indices
from msaview.model.neighbours import corresponding_column
from msaview.scoring.tally import count_by_column

_ESTIMATE_ROWS = 100
_LARGEST_COUNT = 99_999


class Session:
    """`message` is what the tab's banner shows, and `count` the number typed before a key."""

    def __init__(self, document: Document, pool: WorkerPool, settings: Settings) -> None:
        self.document, self.settings = document, settings
        self.activities = Activities(document, pool, self.tell)
        self.viewport = Viewport()
        self.colour_choice = colours.AUTOMATIC
        self.message, self.message_is_failure = "", False
        self.hint = ""
        self.count = 0
        self.message_changed, self.hint_changed, self.looks_changed = Event(), Event(), Event()
        for event in (document.history.changed, document.order.changed):
            event.connect(self._fit_viewport)
        document.selection.changed.connect(lambda: self.set_hint(""))
        self._shown = document.current
        document.cells_changed.connect(self._keep_residues_in_view)
        self._fit_viewport()

    @property
    def colours(self) -> colours.ColourScheme:
        return colours.scheme_for(self.colour_choice, self.document.alphabet)

    @property
    def picture_events(self) -> tuple[Event, ...]:
        """Everything that changes how the cells look, scrolling apart."""
        document = self.document
        return (
            document.cells_changed,
            document.scores_changed,
            document.order.changed,
            self.looks_changed,
        )

    def set_colours(self, choice: str) -> None:
        self.colour_choice = choice
        self.looks_changed.emit()

    def tell(self, message: str, failure: bool = False) -> None:
        self.message, self.message_is_failure = message, failure
        self.message_changed.emit()

    def set_hint(self, hint: str) -> None:
        """A passing remark for the status bar."""
        if hint != self.hint:
            self.hint = hint
            self.hint_changed.emit()

    def type_digit(self, digit: int) -> None:
        self.count = min(_LARGEST_COUNT, 10 * self.count + digit)
        self.set_hint(f"Repeat the next key {self.count:,} times")

    def take_count(self) -> int:
        count, self.count = self.count or 1, 0
        self.set_hint("")
        return count

    def edit(self, operation: Callable[[Document, int], bool], otherwise: str) -> None:
        """Run a gap key with the typed count. If nothing changed, say why."""
        if operation(self.document, self.take_count()):
            self.reveal_cursor()
        else:
            self.set_hint(otherwise)

    def reveal_cursor(self) -> None:
        selection = self.document.selection
        if selection:
            line = int(self.document.order.lines[selection.cursor.row])
            self.viewport.reveal(line, None if selection.stop is None else selection.cursor.column)

    def column_counts(self, columns: Indices) -> NDArray[np.int64]:
        """Exact counts, or those of a few rows while the exact ones are being made."""
        version = self.document.current
        if version.tally:
            return version.tally.counts(columns)
        sample = version.cells[:: max(1, len(version.rows) // _ESTIMATE_ROWS)]
        return count_by_column(version.alphabet.codes[sample[:, columns]])

    def colour_indices(self, cells: NDArray[np.uint8], columns: Indices) -> NDArray[np.uint8]:
        scheme = self.colours
        if scheme.classify is None:
            return scheme.table[0].take(cells)
        kinds = scheme.classify(self.column_counts(columns), self.document.alphabet)
        return scheme.table.ravel().take(cells + kinds * 256)

    def _fit_viewport(self) -> None:
        document = self.document
        self.viewport.set_counts(
            len(document.order), document.current.width, document.edit_in_progress
        )

    def _keep_residues_in_view(self) -> None:
        """Another version has the same residues in other columns: follow them there."""
        before, after = self._shown, self.document.current
        columns, lines = self.viewport.columns.visible, self.viewport.lines.visible
        self._shown = after
        self._fit_viewport()
        if before not in (after, after.origin) and after is not before.origin and len(columns):
            rows = self.document.order.rows[lines.start : lines.stop : len(lines) // 7 + 1]
            middle = columns[len(columns) // 2]
            moved = corresponding_column(before.cells, after.cells, rows, middle)
            if len(columns) < before.width or moved not in self.viewport.columns.visible:
                self.viewport.centre_on(None, moved)
