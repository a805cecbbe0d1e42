"""What the mouse does in the grid: hover, select and slide."""

import math
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from msaview.editing.document.selection import Cell
from msaview.editing.edits import selecting
from msaview.editing.edits.slide import Slide
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.keyboard import NO_GAP_TO_THE_LEFT, Keyboard
from msaview.gui.state.settings import Settings
from msaview.model.alphabet import GAP

GRAB_SETTING = "editing/grab_residues"
_DECIDING_DISTANCE = 6
_STEEPEST_SLIDE = 0.5


class _Gesture(Enum):
    NONE = auto()
    ON_RESIDUE = auto()  # sideways slides it, any other way selects
    ON_SELECTION = auto()
    SELECTING = auto()
    SLIDING = auto()


class Pointer(QObject):
    """Turns presses and moves into a selection or a slide."""

    def __init__(
        self, grid: QWidget, viewport: DocumentViewport, keyboard: Keyboard, settings: Settings
    ) -> None:
        super().__init__(grid)
        self._grid, self._keyboard, self._settings = grid, keyboard, settings
        self._document, self._viewport = viewport.document, viewport
        self._gesture = _Gesture.NONE
        self._slide: Slide | None = None
        self._pressed_at = self._position = QPointF()
        self._pressed = Cell(0, 0)
        self._had_whole_rows = self._is_stuck = False
        self._edge_scroll = QTimer(self, interval=16)
        self._edge_scroll.timeout.connect(self._scroll_at_edge)

    @property
    def is_down(self) -> bool:
        return self._gesture is not _Gesture.NONE

    def press(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._document.current.width:
            return
        self.release()
        self._keyboard.take_count()
        selection = self._document.selection
        self._pressed_at = self._position = event.position()
        self._pressed = cell = self._nearest_cell(event.position())
        if not self._is_on_cell(event.position()):
            selection.clear()
            selection.anchor, self._gesture = cell, _Gesture.SELECTING
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            selecting.select_block(self._document, selection.anchor if selection else cell, cell)
            self._gesture = _Gesture.SELECTING
        elif selection.contains(cell) and not selection.is_one_cell:
            self._gesture = _Gesture.ON_SELECTION
        else:
            self._gesture = _Gesture.ON_RESIDUE if self._can_grab(cell) else _Gesture.SELECTING
            selection.set_cell(cell)

    def move(self, event: QMouseEvent) -> None:
        self._position = event.position()
        if not self.is_down:
            self._hover()
            return
        if self._gesture in (_Gesture.ON_RESIDUE, _Gesture.ON_SELECTION):
            moved = self._position - self._pressed_at
            if math.hypot(moved.x(), moved.y()) < _DECIDING_DISTANCE:
                return
            sideways = abs(moved.y()) <= _STEEPEST_SLIDE * abs(moved.x())
            if sideways or self._gesture is _Gesture.ON_SELECTION:
                self._had_whole_rows = self._document.selection.stop is None
                if self._had_whole_rows:
                    selecting.select_run_in_rows(self._document, self._pressed)
                self._gesture, self._slide = _Gesture.SLIDING, Slide(self._document)
                self._grid.setCursor(Qt.CursorShape.ClosedHandCursor)
            else:
                self._gesture = _Gesture.SELECTING
        self._document.hover.set()
        self._follow()
        if not self._edge_scroll.isActive():
            self._edge_scroll.start()

    def release(self) -> None:
        if self._slide:
            self._slide.finish()
        elif self._gesture is _Gesture.ON_SELECTION:
            self._document.selection.set_cell(self._pressed)
        was_stuck = self._slide and self._is_stuck
        self._end()
        if was_stuck:
            self._keyboard.say_why_not(NO_GAP_TO_THE_LEFT)

    def cancel(self) -> None:
        if self._slide:
            self._slide.cancel()
        self._end()

    def double_click(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._is_on_cell(event.position()):
            self._end()
            selecting.select_run(self._document, self._nearest_cell(event.position()))

    def select_for_menu(self, point: QPointF) -> None:
        if self._is_on_cell(point) and not self._document.selection.contains(
            self._nearest_cell(point)
        ):
            self._document.selection.set_cell(self._nearest_cell(point))

    def _end(self) -> None:
        if self._slide and self._had_whole_rows:  # so that another block of them can be dragged
            selecting.widen_to_rows(self._document)
        self._gesture, self._slide = _Gesture.NONE, None
        self._edge_scroll.stop()
        self._grid.unsetCursor()

    def _follow(self) -> None:
        if self._slide:
            axis = self._viewport.columns
            column = math.floor(axis.at(self._position.x()))
            offset = (column - self._pressed.column) // axis.unit * axis.unit
            self._slide.move_to(offset)
            self._is_stuck = bool(offset) and not self._slide.offset
        else:
            corner = self._nearest_cell(self._position)
            selecting.select_block(self._document, self._document.selection.anchor, corner)

    def _scroll_at_edge(self) -> None:
        """The farther outside the grid the pointer is, the faster the view follows."""
        x, y = self._position.x(), self._position.y()
        dx = min(0, x) + max(0, x - self._grid.width())
        dy = 0 if self._slide else min(0, y) + max(0, y - self._grid.height())
        if dx or dy:
            self._viewport.scroll_by(
                *(math.copysign(abs(d) / 3 + 1, d) * bool(d) for d in (dx, dy))
            )
            self._follow()

    def _hover(self) -> None:
        if not self._is_on_cell(self._position):
            self._document.hover.set()
            self._grid.unsetCursor()
            return
        cell = self._nearest_cell(self._position)
        self._document.hover.set(np.array([cell.row]), cell.column)
        selection = self._document.selection
        in_block = selection.contains(cell) and not selection.is_one_cell
        shapes = Qt.CursorShape
        self._grid.setCursor(
            shapes.OpenHandCursor if in_block or self._can_grab(cell) else shapes.ArrowCursor
        )

    def _can_grab(self, cell: Cell) -> bool:
        freely = self._viewport.shows_letters and self._settings.get(GRAB_SETTING, True)
        wanted = freely or self._document.selection.contains(cell)
        return wanted and self._document.current.cells[cell] != GAP

    def _is_on_cell(self, point: QPointF) -> bool:
        columns, lines = self._viewport.columns, self._viewport.lines
        return 0 <= columns.at(point.x()) < columns.count and 0 <= lines.at(point.y()) < lines.count

    def _nearest_cell(self, point: QPointF) -> Cell:
        row = int(self._document.order.rows[self._viewport.lines.index_at(point.y())])
        return Cell(row, self._viewport.columns.index_at(point.x()))
