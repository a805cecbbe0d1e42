"""The column numbers, and selecting whole columns."""

import itertools
import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPen

from msaview.editing.edits import selecting
from msaview.gui.grid.strip import Strip
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.style import theme
from msaview.gui.widgets.painting import CENTRE
from msaview.model.numbering import NO_NUMBER

HEIGHT = 22


def label_step(pixels_per_column: float, last_column: int) -> int:
    """A round number of columns between labels that leaves them room."""
    room = 26 + 7 * len(f"{last_column:,}")
    steps = (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))
    return next(step for step in steps if step >= 5 and step * pixels_per_column >= room)


def draw_number(painter: QPainter, number: int, centre: float, top: float, width: int) -> None:
    """A column's number, unless the widget's edge would cut it."""
    half = painter.fontMetrics().horizontalAdvance(f"{number:,}") / 2
    if half <= centre <= width - half:
        painter.drawText(QRectF(centre - 60, top, 120, 14), CENTRE, f"{number:,}")


class ColumnStrip(Strip):
    """A strip across the columns, in which the pointer hovers over and selects whole ones."""

    scrolls_sideways = True
    menu = "columns"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        selection = self.document.selection
        if event.button() == Qt.MouseButton.LeftButton and self.document.current.width:
            column = self.viewport.columns.index_at(event.position().x())
            extend = selection and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            anchor = selection.anchor.column if extend else column
            selecting.select_columns(self.document, anchor, column)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        selection, column = self.document.selection, self.viewport.columns.index_at(event.pos().x())
        if self.document.current.width and not (
            selection and selection.stop is not None and selection.first <= column < selection.stop
        ):
            selecting.select_columns(self.document, column, column)
        super().contextMenuEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        axis, x = self.viewport.columns, event.position().x()
        column = axis.index_at(x)
        if event.buttons() & Qt.MouseButton.LeftButton and axis.count:
            selecting.select_columns(self.document, self.document.selection.anchor.column, column)
            self.viewport.reveal(None, column)
        self.document.hover.set(column=column if 0 <= axis.at(x) < axis.count else None)


class Ruler(ColumnStrip):
    """Numbers the columns, or in the accent colour the residues of the reference row."""

    background = "window"

    def __init__(self, viewport: DocumentViewport, looks: Looks) -> None:
        document = viewport.document
        super().__init__(
            viewport, document.selection.changed, document.hover.changed, document.versions.changed
        )
        self._looks = looks
        self.subscriptions.add(self.update, looks.changed, document.cells_changed)
        self.setFixedHeight(HEIGHT)

    def paint(self, painter: QPainter) -> None:
        look, axis = theme.current(), self.viewport.columns
        selection, hovered = self.document.selection, self.document.hover.column
        if selection and selection.stop is not None:
            painter.fillRect(
                self.column_band(selection.first, selection.stop), QColor(look.selected)
            )
        if hovered is not None:
            painter.fillRect(
                self.column_band(hovered, hovered + axis.unit), theme.translucent(look.text, 0.12)
            )

        self._draw_marks(painter)
        row = self._looks.numbering_row
        size = axis.size if row is None else axis.size / axis.unit
        step = label_step(size, axis.count)
        minor = 1 if size >= 6 else step // (2 if str(step)[0] == "2" else 5)
        ticks = [] if axis.is_scattered else self._ticks(row, minor)
        painter.setPen(QPen(QColor(look.faint), 0))
        painter.drawLines([QLineF(x, HEIGHT - (3 if n % step else 6), x, HEIGHT) for n, x in ticks])
        painter.setPen(QColor(look.muted if row is None else look.accent))
        painter.setFont(theme.sized_font(11))
        free_from = -math.inf
        for number, x in ticks:
            if (number % step == 0 or (number == 1 and step * axis.size > 50)) and x >= free_from:
                draw_number(painter, number, x, 1, self.width())
                free_from = x + 8 + 7 * len(f"{number:,}")
        painter.fillRect(QRectF(0, HEIGHT - 1, self.width(), 1), QColor(look.border))

    def _ticks(self, row: int | None, minor: int) -> list[tuple[int, float]]:
        """The multiples of `minor` in view, each with its position."""
        axis, version = self.viewport.columns, self.document.current
        if row is None:
            first, stop = (end // axis.unit + 1 for end in (axis.visible.start, axis.visible.stop))
            numbers = np.arange(-(-first // minor) * minor, stop, minor)
            columns = (numbers - 1) * axis.unit + (self.viewport.translated_frame or 0)
        else:
            columns = version.residues.columns(row)
            in_view = slice(*columns.searchsorted([axis.visible.start, axis.visible.stop]))
            numbers, columns = version.residues.numbers(row)[in_view], columns[in_view]
            is_tick = (numbers % minor == 0) & (numbers != NO_NUMBER)
            numbers, columns = numbers[is_tick], columns[is_tick]
        is_shown = ~np.isin(columns, version.marks.hidden)
        centres = axis.positions(columns[is_shown] + (axis.unit if row is None else 1) / 2)
        return list(zip(numbers[is_shown].tolist(), centres.tolist(), strict=True))

    def _draw_marks(self, painter: QPainter) -> None:
        """A green bar under settled columns, and a wedge where columns are hidden."""
        look, axis, marks = theme.current(), self.viewport.columns, self.document.current.marks
        first, stop = axis.visible.start, axis.visible.stop
        settled = marks.settled[(marks.settled >= first) & (marks.settled < stop)]
        for run in (
            np.split(settled, np.flatnonzero(np.diff(settled) > 1) + 1) if len(settled) else ()
        ):
            band = self.column_band(run[0], run[-1] + 1)
            painter.fillRect(band, theme.translucent(look.good, 0.16))
            painter.fillRect(band.adjusted(0, HEIGHT - 4, 0, 0), QColor(look.good))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(look.second_accent))
        for x in set(axis.positions(marks.hidden).round().tolist()):
            if 0 <= x <= self.width() and axis.size >= 2 and not axis.is_scattered:
                painter.drawPolygon(
                    [QPointF(x - 4, HEIGHT - 7), QPointF(x + 4, HEIGHT - 7), QPointF(x, HEIGHT)]
                )
