"""The whole alignment in one strip, with a frame around what the grid shows."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QResizeEvent

from msaview.gui.grid import raster
from msaview.gui.grid.pooling import pooled
from msaview.gui.grid.strip import Strip
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.style import colours, theme
from msaview.gui.widgets.throttle import Throttle

HEIGHT = 36
_REDRAW_MS = 250
_LINES_PER_PIXEL = 3
_MARK_STRENGTH = 0.7


class Overview(Strip):
    """Shows the whole alignment, and moves the grid to where it is clicked."""

    scrolls_sideways = True

    def __init__(self, viewport: DocumentViewport, cell_colours: CellColours) -> None:
        super().__init__(viewport)
        self._colours = cell_colours
        self.setFixedHeight(HEIGHT)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._picture: raster.Pixels | None = None
        self._redraw = Throttle(self, _REDRAW_MS, self._forget_picture)
        cell_colours.changed.connect(self._redraw.request)

    def paint(self, painter: QPainter) -> None:
        columns, lines, look = self.viewport.columns, self.viewport.lines, theme.current()
        if not columns.count:
            return
        if self._picture is None:
            self._picture = self._drawn()
        raster.draw_pixels(painter, self._picture, 0, 0, columns.ratio)
        left = self.width() * columns.visible.start / columns.count
        width = max(4.0, self.width() * len(columns.visible) / columns.count)
        top = HEIGHT * lines.visible.start / lines.count
        height = max(4.0, HEIGHT * len(lines.visible) / lines.count)
        veil = theme.translucent(look.window, 0.4)
        painter.fillRect(QRectF(0, 0, left, HEIGHT), veil)
        painter.fillRect(QRectF(left + width, 0, self.width(), HEIGHT), veil)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(look.accent), 1.5))
        frame = QRectF(min(left, self.width() - width), min(top, HEIGHT - height), width, height)
        painter.drawRoundedRect(frame.adjusted(0.75, 0.75, -0.75, -0.75), 2, 2)

    def _drawn(self) -> raster.Pixels:
        """Each pixel is the mean of a few rows, which is calmer than one picked at random."""
        ratio, order = self.viewport.columns.ratio, self.document.order
        cells = self.document.current.cells
        width, height = int(np.ceil(self.width() * ratio)), int(np.ceil(HEIGHT * ratio))
        columns, xs = np.unique(np.arange(width) * cells.shape[1] // width, return_inverse=True)
        samples = height * _LINES_PER_PIXEL
        rows = order.rows[np.arange(samples) * len(order) // samples]
        colouring = self._colours.from_afar
        picture = raster.sampled_picture(colouring, rows, columns)
        channels = np.ascontiguousarray(picture).view(np.uint8)
        mean = channels.reshape(height, _LINES_PER_PIXEL, len(columns), 4).mean(
            axis=1, dtype=np.float32
        )
        if colouring.differences is not None:
            unit = 3 if colouring.is_translated else 1
            tops, every = (
                np.arange(height) * len(order) // height,
                range(-(-cells.shape[1] // unit)),
            )
            marks = pooled(colouring.differences, order.rows, tops, every, columns // unit)
            ink = np.array([raster.difference_colour(colouring.scheme)]).view(np.uint8)
            mean[marks] += _MARK_STRENGTH * (ink - mean[marks])
        return colours.packed(mean[..., 2::-1]).take(xs, axis=1)

    def _forget_picture(self) -> None:
        self._picture = None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            viewport, point = self.viewport, event.position()
            viewport.centre_on(
                point.y() / HEIGHT * viewport.lines.count,
                point.x() / self.width() * viewport.columns.count,
            )
