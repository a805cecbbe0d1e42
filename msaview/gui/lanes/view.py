"""The lanes above the grid, with the pinned reference row, and their titles."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msaview.editing.edits import selecting
from msaview.gui.grid import raster
from msaview.gui.grid.ruler import ColumnStrip
from msaview.gui.grid.strip import Strip
from msaview.gui.lanes.lane import TEXT_HEIGHT, Lane
from msaview.gui.lanes.lane_list import annotation_lanes, lanes_of_row, lines_shown_for
from msaview.gui.lanes.positions import PositionLane
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.viewport import Axis
from msaview.gui.style import theme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import LEFT
from msaview.gui.widgets.text import plain_tip

_PADDING = 2


class PinnedLane(Lane):
    """The reference row."""

    height = 18

    def __init__(self, viewport: DocumentViewport, colours: CellColours, row: int) -> None:
        self._viewport, self._colours, self._rows = viewport, colours, np.array([row])
        self.title = f"{viewport.document.current.labels[row]} ★"

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        colouring = self._colours.seen_in(self._viewport)
        cells_in = partial(colouring.cells, self._rows)
        raster.draw_lines(painter, self._viewport, colouring.scheme, cells_in, 0, self.height)


class Lanes(ColumnStrip):
    """Draws the lanes. A double click selects what is under the pointer."""

    rearranged = Signal()

    def __init__(self, viewport: DocumentViewport, colours: CellColours) -> None:
        super().__init__(viewport)
        self._colours, self._row = colours, 0
        self.lanes: list[Lane] = []
        self._outline: list[tuple[str, int]] = []
        document = self.document
        self.subscriptions.add(
            self._rebuild, colours.changed, document.versions.changed, document.history.changed
        )
        self.subscriptions.add(
            self._follow_pointer, document.hover.changed, document.selection.changed
        )
        self._rebuild()

    @property
    def needed_height(self) -> int:
        return sum(each.height for each in self.lanes) + 2 * _PADDING * bool(self.lanes)

    def placed(self) -> Iterator[tuple[int, Lane]]:
        top = _PADDING
        for lane in self.lanes:
            yield top, lane
            top += lane.height

    def _rebuild(self) -> None:
        document, looks = self.document, self._colours.looks
        if self._row >= len(document.current.rows) or not self._has_lines(self._row):
            rows = document.order.rows.tolist() if document.annotations.value.residue_lines else []
            self._row = next(filter(self._has_lines, rows), 0)

        def pointed() -> int | None:
            return document.pointed_column

        lanes = annotation_lanes(document, looks, pointed)
        lanes += lanes_of_row(document, looks, self._row)
        if self.viewport.columns.is_scattered:
            lanes.append(PositionLane(document.current, looks.numbering_row))
        if looks.overlays.value.pins_reference and (row := looks.reference_row) is not None:
            lanes.append(PinnedLane(self.viewport, self._colours, row))
        if not (lanes or self.lanes):
            return
        self.lanes = lanes
        if (outline := [(each.title, each.height) for each in lanes]) != self._outline:
            self._outline = outline
            self.rearranged.emit()
        self.update()

    def _has_lines(self, row: int) -> bool:
        return bool(lines_shown_for(self.document, self._colours.looks, row))

    def _follow_pointer(self) -> None:
        """A row's own lines stay in sight until another that has some is pointed at."""
        document = self.document
        rows = document.hover.rows if len(document.hover.rows) else document.selection.rows
        if len(rows) == 1 and rows[0] != self._row and self._has_lines(rows[0]):
            self._row = int(rows[0])
            self._rebuild()
        elif document.current.notes.structure:
            self.update()

    def paint(self, painter: QPainter) -> None:
        look = theme.current()
        for top, lane in self.placed() if self.document.current.width else ():
            painter.save()
            painter.translate(0, top)
            painter.setClipRect(0, 0, self.width(), lane.height)
            lane.paint(painter, self.viewport.columns, look)
            painter.restore()
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), QColor(look.faint))

    def at(self, point: QPoint) -> tuple[str, range] | None:
        column = self.viewport.columns.index_at(point.x())
        for top, lane in self.placed():
            if top <= point.y() < top + lane.height:
                return lane.at(column, point.y() - top)
        return None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            found = self.at(event.pos())
            QToolTip.showText(event.globalPos(), plain_tip(found[0]) if found else "", self)
            return True
        return super().event(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if found := self.at(event.position().toPoint()):
            last = min(found[1].stop, self.document.current.width) - 1
            selecting.select_columns(self.document, found[1].start, last)


class LaneTitles(Strip):
    """Each lane's title, above the names."""

    background = "window"

    def __init__(self, lanes: Lanes) -> None:
        super().__init__(lanes.viewport)
        self.viewport.changed.disconnect(self.update)
        self._lanes = lanes
        lanes.rearranged.connect(self.update)

    def paint(self, painter: QPainter) -> None:
        look, room = theme.current(), self.width() - 12
        painter.setFont(theme.sized_font(11))
        for top, lane in self._lanes.placed():
            painter.setPen(QColor(look.accent if isinstance(lane, PinnedLane) else look.muted))
            title = painter.fontMetrics().elidedText(lane.title, Qt.TextElideMode.ElideMiddle, room)
            painter.drawText(QRectF(8, top, room, max(lane.height, TEXT_HEIGHT)), LEFT, title)
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), QColor(look.faint))
