"""What the widgets of a tab have in common."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from msaview.editing.document.events import Event, Subscriptions
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.viewport import Viewport
from msaview.gui.style import theme
from msaview.gui.widgets.painting import true_runs
from msaview.model.alignment import Indices

_CELLS_PER_NOTCH = 3


class Strip(QWidget):
    """A widget in register with the grid. It repaints when the view moves, and scrolls it."""

    menu_wanted = Signal(str, QPoint)
    menu = ""  # the name of its context menu
    scrolls_sideways = False
    background = "base"

    def __init__(self, viewport: DocumentViewport, *events: Event) -> None:
        super().__init__()
        self.document, self.viewport = viewport.document, viewport
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.subscriptions = Subscriptions()  # to be cleared if it goes before its document does
        self.subscriptions.add(self.update, self.viewport.changed, *events)

    def follow_marked_rows(self) -> None:
        """Repaint when other rows are selected or pointed at, but not for other columns."""
        document, seen = self.document, list[bytes]()

        def look() -> None:
            marked = (document.selection.rows, document.picked_rows, document.hover.rows)
            if (now := [each.tobytes() for each in marked]) != seen:
                seen[:] = now
                self.update()

        self.subscriptions.add(look, document.selection.changed, document.hover.changed)

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(getattr(theme.current(), self.background)))
            self.paint(painter)

    def wheelEvent(self, event: QWheelEvent) -> None:
        scroll_with_wheel(self.viewport, event, self.scrolls_sideways)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.menu:
            self.menu_wanted.emit(self.menu, event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hover.set()

    def line_spans(self, sorted_rows: Indices) -> Iterator[tuple[float, float]]:
        """The top and the height of each run of these rows that is in view."""
        axis = self.viewport.lines
        step = max(1, int(2 / axis.cell))
        visible = axis.visible
        lines = np.arange(max(0, visible.start - 1), min(axis.count, visible.stop + 1), step)
        if len(sorted_rows) == 1:  # too few to be left to sampling
            yield axis.position(self.document.order.lines[sorted_rows[0]]), max(1.0, axis.size)
        elif len(sorted_rows):
            rows = self.document.order.rows[lines]
            chosen = sorted_rows[np.searchsorted(sorted_rows[:-1], rows)] == rows
            for start, stop in true_runs(chosen):
                yield axis.position(lines[start]), (stop - start) * step * axis.size

    def column_band(self, first: int, stop: int) -> QRectF:
        """The full height over some columns, cut off just outside the widget."""
        axis = self.viewport.columns
        left = min(max(-4.0, axis.position(first)), self.width() + 4.0)
        right = min(max(-4.0, axis.position(stop)), self.width() + 4.0)
        return QRectF(left, 0, max(1.0, right - left), self.height())


def scroll_with_wheel(viewport: Viewport, event: QWheelEvent, sideways: bool) -> None:
    """The wheel scrolls, with Shift sideways; with Ctrl it zooms, one axis with Shift or
    Alt too.
    """
    notches = event.angleDelta()
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        steps, point = (notches.x() + notches.y()) / 120, event.position()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            viewport.zoom_axis(viewport.columns, steps, point.x())
        elif event.modifiers() & Qt.KeyboardModifier.AltModifier:
            viewport.zoom_axis(viewport.lines, steps, point.y())
        else:
            viewport.zoom_by(steps, point.x(), point.y())
        return
    if event.pixelDelta().isNull():
        pixels = _CELLS_PER_NOTCH * max(18.0, viewport.lines.size) / 120
        x, y = notches.x() * pixels, notches.y() * pixels
    else:
        x, y = event.pixelDelta().x(), event.pixelDelta().y()
    if sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
        x, y = x + y, 0
    viewport.scroll_by(-x, -y)
