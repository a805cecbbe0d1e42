"""The names beside the grid."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msaview.editing import selecting
from msaview.gui import theme
from msaview.gui.sequences.strip import Strip
from msaview.gui.session import Session
from msaview.gui.widgets import LEFT, plain_tip

_MARGIN = 8
_FONT_PIXELS = 12
_SMALLEST_LINE = 7


class Names(Strip):
    def __init__(self, session: Session) -> None:
        document = session.document
        super().__init__(
            session, document.selection.changed, document.hover.changed, document.order.changed,
            document.versions_changed,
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
            (document.selection.rows, look.selected),
        ):
            for top, height in self.line_spans(rows):
                painter.fillRect(QRectF(0, top, self.width(), height), QColor(colour))
        if axis.size < _SMALLEST_LINE:
            return
        painter.setFont(theme.sized_font(min(_FONT_PIXELS * max(1, axis.zoom**0.5), axis.size - 1)))
        painter.setPen(QColor(look.text))
        metrics, room = painter.fontMetrics(), self.width() - 2 * _MARGIN
        for line in axis.visible:
            name = document.current.rows[document.order.rows[line]].name or "(no name)"
            text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room)
            area = QRectF(_MARGIN, axis.position(line), room, axis.size)
            painter.drawText(area, LEFT | Qt.TextFlag.TextDontClip, text)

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
