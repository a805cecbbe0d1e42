"""The area of the graph panel in which the graph is drawn and pointed at."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from msaview.editing.analyses.bundles import BundleAnalysis
from msaview.editing.document.events import Event
from msaview.editing.jobs.pool import Post
from msaview.graph.layout import HIDDEN
from msaview.graph.pomsa import UPPER, rows_through
from msaview.gui.graph.follower import Follower
from msaview.gui.graph.geometry import Geometry
from msaview.gui.graph.picture import Picture, Route
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.state.path_colours import PATH_COLOURS, path_colours
from msaview.gui.style import theme
from msaview.gui.widgets.painting import draw_placeholder
from msaview.gui.widgets.text import plain_tip
from msaview.gui.widgets.throttle import Throttle
from msaview.model.alignment import Indices
from msaview.model.wording import counted, listed

_REBUILD_MS = 120


class Target(NamedTuple):
    """What the pointer is on: a node or a segment, or an edge."""

    rows: Indices
    first: int
    stop: int
    description: str
    edge: int | None = None


class Canvas(QWidget):
    """Draws the stretch of the graph that its `follower` has built, and selects by it."""

    menu_wanted = Signal(str, QPoint)

    def __init__(
        self, viewport: DocumentViewport, looks: Looks, bundles: BundleAnalysis, post: Post
    ) -> None:
        super().__init__()
        self.document, self._viewport = viewport.document, viewport
        self.looks, self._bundles = looks, bundles
        self.follower = Follower(viewport, post, self._redraw)
        self.least_share = 0.0
        self.redrawn = Event()
        self._picture: tuple[QImage, Geometry] | None = None
        self._hovered_edge: int | None = None
        self._pressed: tuple[QPointF, float] | None = None
        self._panning = False
        self._drawn_for: tuple[object, ...] = ()
        self.rebuild = Throttle(self, _REBUILD_MS, self._order_graph)
        self.setMouseTracking(True)
        self.setMinimumHeight(64)
        self.setAccessibleName("PO-MSA graph")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        viewport.changed.connect(self.follower.grid_moved)
        document = self.document
        for event in (viewport.changed, document.cells_changed, looks.changed, bundles.changed):
            event.connect(self.refresh)
        document.selection.changed.connect(self._follow_cursor)
        document.hover.changed.connect(self.update)

    def refresh(self) -> None:
        self.follower.width, self.follower.height = self.width(), self.height()
        self.rebuild.request()
        self._redraw()

    def _order_graph(self) -> None:
        if self.isVisible() and not self._why_empty():
            self.follower.refresh(self.least_share, self.routed_rows)

    def zoom_by(self, steps: float, x: float | None = None) -> None:
        self.follower.zoom_by(steps, self.width() / 2 if x is None else x)
        self.refresh()

    @property
    def routed_rows(self) -> Indices:
        return np.array(list(path_colours(self.document)), np.intp)

    def _follow_cursor(self) -> None:
        selection = self.document.selection
        if selection and selection.stop is not None:
            self.follower.reveal(selection.cursor.column)
        self.refresh()

    def _redraw(self) -> None:
        self._hovered_edge = None
        self.update()
        self.redrawn.emit()

    def _why_empty(self) -> str:
        if self.document.current.ragged:
            return (
                "These sequences are not aligned yet. Press Align to see their partial-order graph."
            )
        return "" if self.document.current.width else "There are no residues to draw."

    def paintEvent(self, event: QPaintEvent) -> None:
        geometry = None if self._why_empty() else self.follower.geometry
        with QPainter(self) as painter:
            if geometry is None:
                self._picture = None
                painter.fillRect(self.rect(), QColor(theme.current().base))
                draw_placeholder(painter, self.rect(), self._why_empty() or "Building the graph…")
                return
            bundles = self._bundles
            looks = (
                theme.current(),
                self.looks.residue_colours,
                self.devicePixelRatioF(),
                bundles.as_paths.value and id(bundles.result),
            )
            drawn_for = (geometry, self.routed_rows.tolist(), *looks)
            if self._picture is None or drawn_for != self._drawn_for:
                self._picture, self._drawn_for = (self._drawn(geometry), geometry), drawn_for
            painter.drawImage(0, 0, self._picture[0])
            selection = self.document.selection
            if selection and selection.stop is not None:
                band = self._band(geometry, selection.first, selection.stop)
                painter.fillRect(band, theme.translucent(theme.current().accent, 0.1))
            self._draw_hover(painter, self._picture[1])

    def _drawn(self, geometry: Geometry) -> QImage:
        document, look, ratio = self.document, theme.current(), self.devicePixelRatioF()
        image = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(QColor(look.base))
        with QPainter(image) as painter:
            picture = Picture(
                painter, geometry, self.looks.residue_colours, document.alphabet, look
            )
            picture.draw(self.routes(), document.current.width)
        return image

    def routes(self) -> list[Route]:
        """The bundles if they are shown, and otherwise the selected rows."""
        assert self.follower.built
        if self._bundles.as_paths:
            graph = self.follower.built.layout.graph
            lines = (bundle.line.take(graph.columns, mode="clip") for bundle in self._bundles.found)
            return [
                Route(np.flatnonzero(line == graph.letters), colour)
                for line, colour in zip(lines, PATH_COLOURS, strict=False)
            ]
        built, rows = self.follower.built, self.routed_rows
        places = np.searchsorted(built.rows[:-1], rows)
        return [
            Route(built.layout.graph.path(place), colour)
            for place, row, colour in zip(places, rows, PATH_COLOURS, strict=False)
            if built.rows[place] == row
        ]

    def _band(self, geometry: Geometry, first: int, stop: int) -> QRectF:
        left, right = np.clip(geometry.x_of(np.array([first, stop])), -2, self.width() + 2).tolist()
        return QRectF(left, 0, max(1.0, right - left), self.height())

    def _draw_hover(self, painter: QPainter, geometry: Geometry) -> None:
        document, look, graph = self.document, theme.current(), geometry.layout.graph
        hover = document.hover
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(look.text), 1.5))
        if self._hovered_edge is not None:
            points = geometry.waypoints(np.array([self._hovered_edge]))[0].tolist()
            path = QPainterPath(QPointF(*points[:2]))
            geometry.extend_path(path, *points)
            painter.strokePath(path, QPen(theme.translucent(look.accent, 0.6), 4))
        if hover.column is None or hover.column >= document.current.width:
            return
        painter.fillRect(
            self._band(geometry, hover.column, hover.column + 1), theme.translucent(look.text, 0.06)
        )
        if len(hover.rows):
            letter = UPPER[document.current.cells[hover.rows[0], hover.column]]
            for node in np.flatnonzero((graph.columns == hover.column) & (graph.letters == letter)):
                centre = QPointF(geometry.xs[node], geometry.ys[node])
                painter.drawEllipse(centre, geometry.radius + 1, geometry.radius + 1)

    def target_at(self, point: QPointF) -> Target | None:
        if self._picture is None:
            return None
        geometry, version = self._picture[1], self.document.current
        layout, graph = geometry.layout, geometry.layout.graph

        def named(node: int) -> str:
            return f"{chr(graph.letters[node])} in column {graph.columns[node] + 1:,}"

        if (node := geometry.node_at(point)) is not None:
            rows, first = rows_through(version.cells, graph, node), int(graph.columns[node])
            head, tail = layout.heads[layout.segments[node]], layout.tails[layout.segments[node]]
            if geometry.is_open or head == tail:
                return Target(rows, first, first + 1, named(node))
            first, stop = int(graph.columns[head]), int(graph.columns[tail]) + 1
            return Target(rows, first, stop, f"Columns {first + 1:,} to {stop:,}")
        if (edge := geometry.edge_at(point)) is not None:
            source, target = int(graph.edges[0][edge]), int(graph.edges[1][edge])
            rows = rows_through(version.cells, graph, source, target)
            first, last = int(graph.columns[source]), int(graph.columns[target])
            skipped = f", skipping {last - first - 1:,}" if last - first > 1 else ""
            return Target(
                rows, first, last + 1, f"From {named(source)} to {named(target)}{skipped}", edge
            )
        near = np.hypot(geometry.xs - point.x(), geometry.ys - point.y()) <= geometry.radius
        rest = np.flatnonzero(near & (layout.lanes == HIDDEN)).tolist()
        if geometry.is_open and rest:
            rows = np.sort(
                np.concatenate([rows_through(version.cells, graph, each) for each in rest])
            )
            letters, first = " ".join(map(chr, graph.letters[rest])), int(graph.columns[rest[0]])
            return Target(
                rows, first, first + 1, f"Rarer residues in column {first + 1:,}: {letters}"
            )
        return None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            target = self.target_at(QPointF(event.pos()))
            tip = ""
            if target:
                labels = self.document.current.labels
                names = listed([labels[row] for row in target.rows], 6)
                tip = plain_tip(
                    f"{target.description}\n{counted(len(target.rows), 'sequence')}: {names}"
                )
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._panning = (event.position(), self.follower.left), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            moved = event.position().x() - self._pressed[0].x()
            self._panning |= abs(moved) > 4
            if self._panning:
                self._pan_to(self._pressed[1] - moved / self.follower.pitch)
            return
        target, hover = self.target_at(event.position()), self.document.hover
        self._hovered_edge = target.edge if target else None
        self.setCursor(Qt.CursorShape.PointingHandCursor if target else Qt.CursorShape.ArrowCursor)
        if target:
            hover.set(target.rows, target.first if target.stop == target.first + 1 else None)
        else:
            hover.set()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._pressed = self._pressed and not self._panning, None
        target = self.target_at(event.position())
        if (
            clicked
            and target
            and len(rows := target.rows[~self.document.order.hidden[target.rows]])
        ):
            self.document.selection.set(rows, target.first, target.stop)
            self._viewport.reveal_cursor()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit("graph", event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(notches.y() / 120, event.position().x())
        else:
            self._pan_to(
                self.follower.left - 0.8 * (notches.x() + notches.y()) / self.follower.pitch
            )

    def _pan_to(self, left: float) -> None:
        self.follower.move_to(left, scroll_grid=True)
        self.refresh()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered_edge = None
        self.document.hover.set()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
