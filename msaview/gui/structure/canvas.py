"""The picture of the structures, with the mouse on it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from msaview.editing.document.selection import Cell
from msaview.editing.edits import column_marking, selecting
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.structure import overlay
from msaview.gui.structure.camera import Camera
from msaview.gui.structure.follower import Follower
from msaview.gui.style import theme
from msaview.gui.widgets.painting import draw_placeholder
from msaview.gui.widgets.throttle import Throttle

_RADIANS_PER_PIXEL, _ZOOM_PER_NOTCH = 0.009, 1.15
_FINENESS = 2  # pixels drawn to one shown, each way, once the picture is at rest
_REST_MS, _FOLLOW_MS = 120, 100
_PICK_RADIUS = 3


class Canvas(QWidget):
    """Shows the follower's frames, and marks the residues of the pointed column in them."""

    menu_wanted = Signal(str, QPoint)

    def __init__(self, follower: Follower, viewport: DocumentViewport) -> None:
        super().__init__(mouseTracking=True)
        self.follower, self._viewport, self.document = follower, viewport, follower.document
        self.placeholder = ""
        self._image = QImage()
        self._pressed: QPointF | None = None
        self._has_moved = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._draw)
        self._following = Throttle(self, _FOLLOW_MS, self._follow)
        self._pause = QTimer(self, singleShot=True, interval=_REST_MS + _FOLLOW_MS)
        self._pause.timeout.connect(self._following.request)
        self.setMinimumSize(160, 140)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        follower.changed.connect(self._take_frame)
        self.document.hover.changed.connect(self.update)

    @property
    def is_at_rest(self) -> bool:
        return not (
            self._rest.isActive()
            or self._pause.isActive()
            or self._following.pending
            or self.follower.busy
        )

    @property
    def area(self) -> QRectF:
        """That of the picture, above the legend."""
        frame = self.follower.frame
        below = overlay.legend_height(frame.legend, self.width()) if frame else 0
        return QRectF(0, 0, self.width(), max(self.height() / 2, self.height() - below))

    def points_on_screen(self, residues: np.ndarray) -> np.ndarray:
        frame = self.follower.frame
        assert frame
        view = frame.camera.view(self.area.width(), self.area.height())
        return np.asarray(frame.scene.points[residues] @ view[:3] + view[3])

    def marked(self) -> np.ndarray:
        frame, column = self.follower.frame, self.document.pointed_column
        if frame is None or column is None:
            return np.zeros(0, np.intp)
        scene, is_marked = frame.scene, frame.scene.columns == column
        if not scene.space.is_aligned:  # a column then means nothing
            is_marked &= np.isin(scene.rows, self._pointed_rows())
        return np.flatnonzero(is_marked)

    def refresh(self) -> None:
        """During a drag it waits for the pointer to pause, so as to cost the grid no frames."""
        if self.document.history.edit_in_progress:
            self._pause.start()
        else:
            self._following.request()

    def show_everything(self) -> None:
        self.follower.camera = None
        self._draw()

    def turn_to_selection(self) -> None:
        frame, selection = self.follower.frame, self.document.selection
        if frame and selection:
            scene, (first, stop) = frame.scene, selection.columns(self.document.current.width)
            chosen = scene.points[(scene.columns >= first) & (scene.columns < stop)]
            if len(chosen):
                middle, outwards = (
                    chosen.mean(axis=0),
                    chosen.mean(axis=0) - scene.points.mean(axis=0),
                )
                self._move(lambda camera: replace(camera.turned_to(outwards), centre=middle))

    def _pointed_rows(self) -> np.ndarray:
        hover, selection = self.document.hover, self.document.selection
        return hover.rows if hover.column is not None else np.array([selection.cursor.row])

    def _follow(self) -> None:
        if self.isVisible():
            self.follower.look_again()
            self._draw()
            self.update()

    def _move(self, change: Callable[[Camera], Camera]) -> None:
        if self.follower.camera:
            self.follower.camera = change(self.follower.camera)
            self._rest.start(_REST_MS)
            self._draw()

    def _draw(self) -> None:
        fineness = 1 if self._rest.isActive() else max(_FINENESS, self.devicePixelRatioF())
        size = (self.area.size() * fineness).toSize()
        self.follower.draw(size.width(), size.height())

    def _take_frame(self) -> None:
        if frame := self.follower.frame:
            self._image, area = overlay.as_image(frame.picture), self.area
            if abs(self._image.height() / self._image.width() * area.width() - area.height()) > 2:
                self._draw()  # the legend has changed its height
        self.update()

    def _cell_at(self, point: QPointF) -> Cell | None:
        """The residue nearest to a point, within a few pixels."""
        if (frame := self.follower.frame) is None:
            return None
        owners = frame.picture.owners
        scale = owners.shape[1] / self.width()
        x, y, reach = (round(each * scale) for each in (point.x(), point.y(), _PICK_RADIUS))
        top, left = max(0, y - reach), max(0, x - reach)
        found = np.argwhere(
            owners[top : max(0, y + reach + 1), left : max(0, x + reach + 1)] >= 0
        ) + np.array([top, left])
        if not len(found):
            return None
        residue = owners[tuple(found[np.square(found - [y, x]).sum(axis=1).argmin()])]
        cell, version = (
            Cell(int(frame.scene.rows[residue]), int(frame.scene.columns[residue])),
            self.document.current,
        )
        return cell if cell.row < len(version.rows) and cell.column < version.width else None

    def paintEvent(self, event: QPaintEvent) -> None:
        look, frame = theme.current(), self.follower.frame
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.base))
            if frame is None:
                draw_placeholder(painter, self.rect(), self.placeholder)
                return
            painter.setRenderHints(
                QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing
            )
            painter.drawImage(self.area, self._image)
            overlay.draw_legend(painter, frame.legend, self.area.bottom(), self.width(), look)
            if len(marked := self.marked()):
                is_pointed = np.isin(frame.scene.rows[marked], self._pointed_rows())
                overlay.draw_marks(painter, self.points_on_screen(marked), is_pointed, look)

    def showEvent(self, event: QEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QEvent) -> None:
        self._move(lambda camera: camera)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed, self._has_moved = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            if cell := self._cell_at(event.position()):
                self.document.hover.set(np.array([cell.row]), cell.column)
            else:
                self.document.hover.set()
            return
        way = event.position() - self._pressed
        if not self._has_moved and way.manhattanLength() < QApplication.startDragDistance() / 2:
            return
        self._pressed, self._has_moved, (x, y) = event.position(), True, (way.x(), way.y())
        if (
            event.buttons() & Qt.MouseButton.MiddleButton
            or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            size = self.area.width(), self.area.height()
            self._move(
                lambda camera: camera.shifted(x / camera.scale(*size), -y / camera.scale(*size))
            )
        else:
            angle = _RADIANS_PER_PIXEL * float(np.hypot(x, y))
            self._move(lambda camera: camera.turned(np.array([y, x, 0]), angle))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click, self._pressed = self._pressed is not None and not self._has_moved, None
        if not (is_click and event.button() == Qt.MouseButton.LeftButton):
            return
        cell, selection = self._cell_at(event.position()), self.document.selection
        if cell is None:
            selection.clear()
            return
        if selection and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            selecting.select_block(self.document, selection.anchor, cell)
        else:
            selection.set_cell(cell)
        column_marking.show_selected(self.document)
        if cell.column not in self._viewport.columns.visible:
            self._viewport.centre_selection()
        self._viewport.reveal_cursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (cell := self._cell_at(event.position())) and (frame := self.follower.frame):
            scene = frame.scene
            [point] = scene.points[(scene.rows == cell.row) & (scene.columns == cell.column)]
            self._move(lambda camera: replace(camera, centre=point))
        else:
            self.show_everything()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._move(lambda camera: camera.zoomed(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)))

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hover.set()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit("structure", event.globalPos())
