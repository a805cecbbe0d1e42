"""The names beside the grid."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFontMetrics, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msaview.editing import selecting
from msaview.gui import theme
from msaview.gui.graph.routes import path_colours
from msaview.gui.sequences.strip import Strip
from msaview.gui.session import Session
from msaview.gui.widgets import LEFT, plain_tip

_MARGIN = 8
_FONT_PIXELS = 12
_SMALLEST_LINE = 7


class Names(Strip):
    menu = "rows"

    def __init__(self, session: Session) -> None:
        document = session.document
        super().__init__(
            session, document.selection.changed, document.hover.changed, document.order.changed,
            document.versions_changed,
            session.looks_changed,
        )  # fmt: skip
        self._dragging = False

    def natural_width(self) -> int:
        metrics = QFontMetrics(theme.sized_font(_FONT_PIXELS))
        widest = max(
            metrics.horizontalAdvance(row.name) for row in self.document.current.rows[:500]
        )
        return min(max(widest + 2 * _MARGIN + 2, 128), 220)

    def paint(self, painter: QPainter) -> None:
        look, document, axis = theme.current(), self.document, self.viewport.lines
        for rows, colour in (
            (document.hover.rows, look.hover),
            (document.picked_rows, look.selected),
        ):
            for top, height in self.line_spans(rows):
                painter.fillRect(QRectF(0, top, self.width(), height), QColor(colour))
        if axis.size < _SMALLEST_LINE:
            return
        painter.setFont(theme.sized_font(min(_FONT_PIXELS * max(1, axis.zoom**0.5), axis.size - 1)))
        painter.setPen(QColor(look.text))
        metrics, order, reference = (
            painter.fontMetrics(),
            document.order,
            self.session.reference_row,
        )
        routed = path_colours(document) if len(document.selection.rows) > 1 else {}
        for line in axis.visible:
            row, top = int(order.rows[line]), axis.position(line)
            mark = (
                f" +{len(order.folds[row]) - 1}"
                if row in order.folds
                else " ★" * (row == reference)
            )
            room = self.width() - 2 * _MARGIN - (metrics.horizontalAdvance(mark) if mark else 0)
            text = metrics.elidedText(
                document.current.rows[row].name or "(no name)", Qt.TextElideMode.ElideMiddle, room
            )
            painter.drawText(
                QRectF(_MARGIN, top, self.width(), axis.size),
                LEFT | Qt.TextFlag.TextDontClip,
                text + mark,
            )
            if row in routed:
                painter.fillRect(QRectF(0, top, 4, axis.size), QColor(routed[row]))
            below = order.ranks[row] + 1
            if below < len(order.ids) and order.hidden[order.every_row[below]]:
                painter.fillRect(
                    QRectF(0, top + axis.size - 1, self.width(), 2), QColor(look.second_accent)
                )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self._row_at(event.pos().y())
        if not self.document.selection.has_rows(np.array([row]))[0]:
            selecting.select_rows(self.document, row, row)
        super().contextMenuEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._is_on_row(event.pos().y()):
            title = self.document.current.rows[self._row_at(event.pos().y())].title
            QToolTip.showText(event.globalPos(), plain_tip(title[:1000]), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        selection, row = self.document.selection, self._row_at(event.position().y())
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if not self._is_on_row(event.position().y()):
            selection.clear()
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            selecting.toggle_row(self.document, row)
        else:
            extend = selection and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            selecting.select_rows(self.document, selection.anchor.row if extend else row, row)
            self._dragging = True

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        y = event.position().y()
        if self._dragging:
            selecting.select_rows(
                self.document, self.document.selection.anchor.row, self._row_at(y)
            )
            self.session.reveal_cursor()
        self.document.hover.set(np.array([self._row_at(y)] * self._is_on_row(y), np.intp))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragging = False

    def _is_on_row(self, y: float) -> bool:
        return 0 <= self.viewport.lines.at(y) < self.viewport.lines.count

    def _row_at(self, y: float) -> int:
        return int(self.document.order.rows[self.viewport.lines.index_at(y)])
