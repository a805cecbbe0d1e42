"""The viewport of a document's grid."""

import numpy as np

from msaview.editing.document.document import Document
from msaview.gui.state.viewport import Viewport


class DocumentViewport(Viewport):
    """Keeps to a document's size, and to its residues when another version comes into view."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._shown = document, document.current
        self.translated_frame: int | None = None
        self._laid_out: tuple[object, ...] = ()
        document.versions.changed.connect(self._fit)
        document.history.changed.connect(self._fit)
        document.order.changed.connect(self._fit)
        document.cells_changed.connect(self._keep_residues_in_view)
        self._fit()

    def show_translated(self, frame: int | None) -> None:
        """Give each codon one cell; with None, each base. A cursor that was in sight stays so."""
        was_in_sight = self.document.selection.cursor.column in self.columns.visible
        is_new, self.translated_frame = frame != self.translated_frame, frame
        self._fit()
        if is_new and was_in_sight:
            self.reveal_cursor()

    def resize(self, width: int, height: int, ratio: float) -> None:
        """A banner or a panel that opens does not cover the cursor."""
        document, selection = self.document, self.document.selection
        is_on_row = len(selection.rows) == 1 and not document.history.edit_in_progress
        line = int(document.order.lines[selection.cursor.row]) if is_on_row else -1
        was_in_sight = line in self.lines.visible
        super().resize(width, height, ratio)
        if was_in_sight:
            self.reveal(line, None)

    def describe_columns(self, first: int, stop: int) -> str:
        """As the ruler numbers them."""
        unit, frame = self.columns.unit, self.translated_frame or 0
        return f"columns {max(0, first - frame) // unit + 1:,} to {-((frame - stop) // unit):,}"

    def reveal_cursor(self) -> None:
        selection = self.document.selection
        if selection:
            line = int(self.document.order.lines[selection.cursor.row])
            self.reveal(line, None if selection.stop is None else selection.cursor.column)

    def centre_selection(self) -> None:
        """Bring it to the middle, or its start into view if it is too wide."""
        selection, room = self.document.selection, len(self.columns.visible)
        if selection.stop is not None:
            self.centre_on(
                None, selection.first + min((selection.stop - selection.first) / 2, 0.4 * room)
            )
        if len(selection.rows) < len(self.document.order.ids):
            self.reveal_cursor()

    def reveal_row(self, row: int) -> None:
        """Go to its first residue, unless it has some in sight."""
        columns, visible = self.document.current.residues.columns(row), self.columns.visible
        if len(columns) and not np.diff(columns.searchsorted([visible.start, visible.stop])).any():
            self.centre_on(None, int(columns[0]) + 0.4 * len(visible))

    def _fit(self) -> None:
        document, version = self.document, self.document.current
        layout = (version.width, version.marks.hidden.tobytes(), self.translated_frame)
        if layout != self._laid_out:
            self._laid_out = layout
            self.show_columns(version.width, version.marks.hidden, self.translated_frame)
        self.set_counts(
            len(document.order), document.current.width, document.history.edit_in_progress
        )

    def _keep_residues_in_view(self) -> None:
        """Another version has the same residues in other columns: follow them there."""
        before, after = self._shown, self.document.current
        columns, lines = self.columns.visible, self.lines.visible
        slots, self._shown = self.columns.visible_slots, after
        middle = int(self.columns.in_slots(np.array(slots[len(slots) // 2]))) if slots else 0
        self._fit()
        if not after.is_edit_of(before) and slots and slots[0] > 0:
            indices = {row.id: index for index, row in enumerate(before.rows)}
            shown = self.document.order.rows[lines.start : lines.stop : len(lines) // 7 + 1]
            ids = self.document.order.ids[shown].tolist()
            rows = np.array([indices[each] for each in ids if each in indices], np.intp)
            moved = before.residues.column_in(after.view(), rows, middle)
            if moved is not None and (
                len(columns) < before.width or moved not in self.columns.visible
            ):
                self.centre_on(None, moved)
