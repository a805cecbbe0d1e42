"""The grid of residues."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPen,
)

from msaview.editing.analyses.problems import ProblemAnalysis
from msaview.editing.document.events import Watched
from msaview.editing.document.selection import Cell
from msaview.editing.edits.finding import Matches
from msaview.editing.edits.remedies import columns_of
from msaview.editing.edits.selecting import run_around
from msaview.gui.grid import feature_bars, raster
from msaview.gui.grid.editable import EditableCells
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.keyboard import Keyboard
from msaview.gui.state.settings import Settings
from msaview.gui.style import theme
from msaview.gui.widgets.painting import draw_placeholder

_MOST_MARKS = 2000
_LOWEST_FRAMED_LINE = 4


class Grid(EditableCells):
    """Draws the residues in view, with the selection, the hover, problems and matches on them."""

    first_painted = Signal()
    menu = "cells"

    def __init__(
        self,
        viewport: DocumentViewport,
        keyboard: Keyboard,
        settings: Settings,
        colours: CellColours,
        problems: ProblemAnalysis,
        matches: Watched[Matches | None],
    ) -> None:
        super().__init__(viewport, keyboard, settings)
        self._colours, self._problems, self._matches = colours, problems, matches
        self.setAccessibleName("Sequence grid")
        self._picture: tuple[raster.Pixels, int, int] | None = None
        self._painted = False
        marks = (self.document.hover, self.document.lock, problems, matches)
        self.subscriptions.add(self.update, *(model.changed for model in marks))
        self.subscriptions.add(self._forget_picture, viewport.changed, colours.changed)

    def paint(self, painter: QPainter) -> None:
        if self._picture is None:
            colouring = self._colours.seen_in(self.viewport)
            self._picture = raster.grid_picture(colouring, self.viewport, self.document.order.rows)
            if colouring.differences is None:
                self._add_feature_bars(*self._picture)
        raster.draw_pixels(painter, *self._picture, self.viewport.columns.ratio)
        if self.document.current.width == 0:
            draw_placeholder(painter, self.rect(), "These records hold no residues.")
        self._draw_marks(painter)
        self._draw_problems(painter)
        self._draw_hover(painter)
        self._draw_partner(painter)
        self._draw_selection(painter)
        self._draw_reach(painter)
        if not self._painted:
            self._painted = True
            self.first_painted.emit()

    def _add_feature_bars(self, picture: raster.Pixels, x: int, y: int) -> None:
        lines, across, looks = self.viewport.lines, self.viewport.columns, self._colours.looks
        if lines.size < feature_bars.LOWEST_LINE or not looks.feature_kinds.features:
            return
        if self.viewport.shows_letters:
            columns, xs = across.sampled(), np.arange(picture.shape[1]) // int(across.cell)
        else:
            columns, xs = raster.pixel_cells(across)
        shown = np.array(lines.visible, np.intp)
        rows = self.document.order.rows[shown]
        bars = feature_bars.bar_colours(self.document.current, looks, rows, columns)
        if bars is not None:
            thickness = max(2, round(lines.cell / 8))
            bottoms = np.rint((shown + 1) * lines.cell - lines.offset - y).astype(np.intp)
            raster.add_bars(picture, bars, bottoms - thickness, xs, thickness)

    def _draw_partner(self, painter: QPainter) -> None:
        """A dashed frame around the column that pairs with the one pointed at."""
        partner, lines = self.document.partner_column, self.viewport.lines
        if partner is not None:
            band = self.column_band(partner, partner + 1)
            band.setHeight(min(self.height(), lines.position(lines.count)))
            painter.setPen(QPen(QColor(theme.current().text), 1, Qt.PenStyle.DashLine))
            painter.drawRect(band)

    def _draw_problems(self, painter: QPainter) -> None:
        """A frame around each residue that a problem points to."""
        by_row, version = self._problems.by_row, self.document.current
        lines, columns = self.viewport.lines, self.viewport.columns
        if not by_row or lines.size < _LOWEST_FRAMED_LINE:
            return
        painter.setPen(QPen(QColor(theme.current().bad), 2))
        for line in lines.visible:
            row = self.document.order.rows[line]
            for problem in (each for each in by_row.get(version.rows[row].id, ()) if each.residues):
                at = columns_of(problem, version.residues, row)
                at = at[(at >= columns.visible.start - 2) & (at < columns.visible.stop + 2)]
                for run in np.split(at, np.flatnonzero(np.diff(at) > 2) + 1) if len(at) else ():
                    band = self.column_band(run[0], run[-1] + 1)
                    painter.drawRect(
                        QRectF(band.x(), lines.position(line), band.width(), lines.size)
                    )

    def _draw_marks(self, painter: QPainter) -> None:
        """What was found, and a veil over the columns outside a lock."""
        look, lines, columns = theme.current(), self.viewport.lines, self.viewport.columns
        if matches := self._matches.value:
            rows, firsts, stops = matches.found.T
            at = self.document.order.lines[rows]
            in_view = (
                (at >= lines.visible.start)
                & (at < lines.visible.stop)
                & (stops > columns.visible.start)
                & (firsts < columns.visible.stop)
            )
            painter.setPen(QPen(QColor(look.text), 1.5))
            for line, first, stop in np.column_stack([at, firsts, stops])[in_view][
                :_MOST_MARKS
            ].tolist():
                band = self.column_band(first, stop)
                painter.drawRect(
                    QRectF(band.left(), lines.position(line), band.width(), lines.size)
                )
        if lock := self.document.lock.value:
            band, veil = (
                self.column_band(lock.start, lock.stop),
                theme.translucent(look.window, 0.62),
            )
            painter.fillRect(QRectF(0, 0, max(0, band.left()), self.height()), veil)
            painter.fillRect(QRectF(band.right(), 0, self.width(), self.height()), veil)

    def _draw_hover(self, painter: QPainter) -> None:
        hover, wash = self.document.hover, theme.translucent(theme.current().text, 0.07)
        bottom = min(self.height(), self.viewport.lines.position(self.viewport.lines.count))
        if hover.column is not None:
            band = self.column_band(hover.column, hover.column + self.viewport.columns.unit)
            painter.fillRect(QRectF(band.left(), 0, band.width(), bottom), wash)
        for top, height in self.line_spans(hover.rows):
            painter.fillRect(QRectF(0, top, self.width(), height), wash)

    def _draw_selection(self, painter: QPainter) -> None:
        selection, look = self.document.selection, theme.current()
        if not selection:
            return
        band = self.column_band(*selection.columns(self.document.current.width))
        pen = QPen(QColor(look.accent), 2 if self.viewport.shows_letters else 1)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen)
        for top, height in self.line_spans(selection.rows):
            block = QRectF(band.left(), top, band.width(), height)
            painter.fillRect(
                block,
                theme.translucent(look.accent, 0.05 if self._colours.is_comparing else 0.2),
            )
            painter.drawRect(block)
        if self.viewport.shows_letters and not selection.is_one_cell:
            row, column = selection.cursor
            lines, band = (
                self.viewport.lines,
                self.column_band(column, column + self.viewport.columns.unit),
            )
            top = lines.position(self.document.order.lines[row])
            painter.setPen(QPen(QColor(look.accent), 1))
            painter.drawRect(QRectF(band.left(), top, band.width(), lines.size))

    def _draw_reach(self, painter: QPainter) -> None:
        """In selected rows, a dashed frame around the block that a drag from here would slide."""
        document, selection, hover = self.document, self.document.selection, self.document.hover
        if selection.stop is not None or len(hover.rows) != 1 or hover.column is None:
            return
        cell = Cell(int(hover.rows[0]), hover.column)
        if self.underMouse() and cell.column < document.current.width and selection.contains(cell):
            band = self.column_band(*run_around(document, cell))
            painter.setPen(QPen(QColor(theme.current().text), 2, Qt.PenStyle.DashLine))
            for top, height in self.line_spans(selection.rows):
                painter.drawRect(QRectF(band.left(), top, band.width(), height))

    def _forget_picture(self) -> None:
        self._picture = None
        self.update()
