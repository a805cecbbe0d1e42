"""An alignment, wrapped into blocks, with names, numbers, annotations, the tree and tracks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from msaview.editing.document.document import Document
from msaview.editing.document.row_order import RowOrder
from msaview.gui.figures import cells
from msaview.gui.figures.cells import BARS, CELL, LINE, Bars
from msaview.gui.figures.pages import FONT_PIXELS, Figure, chunk_size
from msaview.gui.figures.tree import Branches, row_titles, row_values
from msaview.gui.grid.feature_bars import bar_colours
from msaview.gui.lanes.lane import Lane
from msaview.gui.lanes.lane_list import annotation_lanes
from msaview.gui.lanes.positions import PositionLane, column_numbers
from msaview.gui.state.colouring import Colouring
from msaview.gui.state.looks import Looks
from msaview.gui.state.viewport import Axis, are_scattered
from msaview.gui.style import theme
from msaview.gui.style.theme import LIGHT, Theme
from msaview.gui.tracks.logo import draw_logo
from msaview.gui.tree.drawing import Drawing
from msaview.gui.widgets.painting import CENTRE, LEFT, RIGHT
from msaview.model.alignment import Indices
from msaview.model.errors import MsaviewError
from msaview.model.numbering import NO_NUMBER
from msaview.model.wording import printable

MOST_CELLS = 500_000
USUAL_WRAP = 60
_LOGO, _SPACE = 44, 16
_TREE, _TREE_WITH_SUPPORT = 90, 170
_FEWEST_COLUMNS, _FEWEST_ROWS = 20, 10
_MOST_CUTS_UNDER_RULER = 2  # with more, positions in a reference cannot be counted off


@dataclass(frozen=True)
class Contents:
    """What a figure shows. With a `wrap` of 0, a block takes as many columns as fit."""

    rows: Indices
    columns: Indices
    wrap: int = 0
    tracks: Sequence[Bars] = ()
    has_consensus: bool = True
    has_logo: bool = False
    has_annotations: bool = True
    has_tree: bool = False
    is_numbered_by_reference: bool = False


class _RowLane(Lane):
    """The row that dots stand for, where the tree keeps it from coming first."""

    height = LINE + 3

    def __init__(self, colouring: Colouring, row: int) -> None:
        self.title, self._colouring, self._row = (
            f"{colouring.version.labels[row]} ★",
            colouring,
            row,
        )

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        found = self._colouring.cells(np.array([self._row]), axis.sampled())
        cells.draw_cells(painter, QPointF(0, 0), *found, self._colouring.scheme)


class AlignmentFigure:
    """A maker of figures. Each panel is a block of columns, for as many rows as fit a page."""

    def __init__(
        self, document: Document, looks: Looks, colouring: Colouring, contents: Contents
    ) -> None:
        rows, columns, version = contents.rows, contents.columns, document.current
        if not 0 < len(rows) * len(columns) <= MOST_CELLS:
            raise MsaviewError(
                f"a figure holds 1 to {MOST_CELLS:,} cells, and this has "
                f"{len(rows) * len(columns):,}; take a smaller part"
            )
        self._version, self._looks, self._colouring, self._contents = (
            version,
            looks,
            colouring,
            contents,
        )
        self._branches = _branches_for(document, looks, rows) if contents.has_tree else None
        tree, reference = document.trees.shown, looks.reference_row
        self._tree_width = _TREE_WITH_SUPPORT if tree and tree.supports else _TREE
        if self._branches:
            rows = self._branches.drawing.tip_rows
        elif reference is not None and (
            colouring.dots or (looks.overlays.value.pins_reference and reference in rows)
        ):
            rows = np.append(reference, rows[rows != reference])
        self._rows, self._unit = rows, 3 if colouring.is_translated else 1
        self._numbering_row = reference if contents.is_numbered_by_reference else None
        cuts = np.count_nonzero(np.diff(columns) > self._unit)
        self._is_scattered = are_scattered(columns, self._unit) or (
            self._numbering_row is not None and cuts > _MOST_CUTS_UNDER_RULER
        )
        self._lanes: list[Lane] = (
            annotation_lanes(document, looks) if contents.has_annotations else []
        )
        if self._is_scattered:
            self._lanes.append(PositionLane(version, self._numbering_row))
        if self._branches and reference is not None and colouring.dots:
            self._lanes.append(_RowLane(colouring, reference))
        titles = zip(row_titles(document, rows.tolist()), rows.tolist(), strict=True)
        self._names = [title + " ★" * (row == reference) for title, row in titles]
        self._values = row_values(looks, rows.tolist())
        self._consensus_title = "Consensus" + " of all rows" * (len(rows) < len(version.rows))
        self._measure()

    def _measure(self) -> None:
        """From the left: the tree, the names, the metadata and the first residue's number."""
        contents, advance = (
            self._contents,
            QFontMetricsF(theme.sized_font(FONT_PIXELS)).horizontalAdvance,
        )
        spans = [] if self._is_scattered else map(self._version.residues.span, self._rows.tolist())
        digits = max((len(str(end)) for span in spans for end in span or ()), default=0)
        titles = [
            *self._names,
            self._consensus_title,
            *(each.title for each in self._lanes),
            *(each.title for each in contents.tracks),
        ]
        self._number_room = 4 + 6 * digits
        self._names_left = (self._tree_width + 10) * bool(self._branches)
        self._values_left = self._names_left + round(max(map(advance, titles))) + 8
        self._left = (
            self._values_left + round(max(map(advance, self._values))) + 4 + self._number_room
        )
        self._top = LINE * (not self._is_scattered) + sum(each.height for each in self._lanes)
        self._below = (
            4
            + _SPACE
            + LINE * contents.has_consensus
            + _LOGO * contents.has_logo
            + BARS * len(contents.tracks)
        )

    def __call__(self, width: float, height: float) -> Figure:
        count, beside = len(self._contents.columns), self._left + 4 + self._number_room
        fitting = (
            USUAL_WRAP if math.isinf(width) else max(_FEWEST_COLUMNS, int((width - beside) // CELL))
        )
        if fitting < count:
            fitting -= 0 if self._is_scattered else fitting % 10
        wrap = min(self._contents.wrap or fitting, count)
        each = chunk_size(
            len(self._rows), max(_FEWEST_ROWS, (height - self._top - self._below) / LINE)
        )
        panels = -(-count // wrap) * -(-len(self._rows) // each)
        draw = partial(self._draw, wrap, each)
        return Figure(beside + wrap * CELL, self._top + each * LINE + self._below, draw, panels)

    def _draw(self, wrap: int, each: int, painter: QPainter, index: int) -> None:
        block, chunk = divmod(index, -(-len(self._rows) // each))
        part, lines = (
            slice(block * wrap, (block + 1) * wrap),
            range(len(self._rows))[chunk * each :][:each],
        )
        columns, rows = self._contents.columns[part], self._rows[lines.start : lines.stop]
        corner, colouring = QPointF(self._left, self._top), self._colouring
        self._draw_lanes(painter, part)
        cells.draw_cells(painter, corner, *colouring.cells(rows, columns), colouring.scheme)
        bars = bar_colours(self._version, self._looks, rows, columns)
        if bars is not None and self._contents.has_annotations:
            cells.draw_feature_bars(painter, corner, bars)
        painter.translate(0, self._top)
        self._draw_names(painter, lines)
        if not self._is_scattered:
            self._draw_numbers(painter, part, rows)
        painter.translate(0, len(lines) * LINE + 4)
        self._draw_tracks(painter, part)

    def _draw_lanes(self, painter: QPainter, part: slice) -> None:
        columns, axis, top = self._contents.columns, Axis(CELL, 0), 0
        axis.count, axis.shown, axis.unit = self._version.width, columns, self._unit
        axis.offset, axis.span = part.start * CELL, len(columns[part]) * CELL
        for lane in self._lanes:
            self._write_title(painter, top, lane.height, lane.title)
            painter.save()
            painter.translate(self._left, top)
            painter.setClipRect(0, 0, axis.span, lane.height)
            lane.paint(painter, axis, LIGHT)
            painter.restore()
            top += lane.height

    def _draw_names(self, painter: QPainter, lines: range) -> None:
        painter.setFont(theme.sized_font(FONT_PIXELS))
        coloured = self._looks.row_colours
        for place, line in enumerate(lines):
            box = QRectF(0, place * LINE, self._left - self._number_room, LINE)
            if coloured and (colour := coloured.colour_of(self._rows[line])):
                painter.fillRect(
                    box.adjusted(self._names_left - 2, 0, 0, 0), theme.translucent(colour, 0.22)
                )
            for left, text, ink in (
                (self._names_left, self._names[line], LIGHT.text),
                (self._values_left, self._values[line], LIGHT.muted),
            ):
                painter.setPen(QColor(ink))
                painter.drawText(box.adjusted(left, 0, self._number_room, 0), LEFT, text)
        if self._branches:
            drawing = self._branches.drawing
            painter.setPen(QPen(QColor(LIGHT.border), 0.5))
            for place, x in enumerate(
                (drawing.xs[drawing.tips[lines.start : lines.stop]] * self._tree_width).tolist()
            ):
                painter.drawLine(
                    QLineF(x, (place + 0.5) * LINE, self._tree_width + 6, (place + 0.5) * LINE)
                )
            self._branches.draw(painter, lines, self._tree_width, LINE)
            painter.setFont(theme.sized_font(9))
            self._branches.draw_scale(painter, (len(lines) + 0.7) * LINE, self._tree_width)

    def _draw_numbers(self, painter: QPainter, part: slice, rows: Indices) -> None:
        """Every tenth column's, each row's first and last, and a line where columns are hidden."""
        every, room = self._contents.columns, self._number_room
        columns, right = every[part], self._left + len(every[part]) * CELL
        for place in np.flatnonzero((np.diff(every, prepend=every[0]) > self._unit)[part]).tolist():
            cut = QRectF(self._left + place * CELL - 0.75, -3, 1.5, LINE * len(rows) + 3)
            painter.fillRect(cut, QColor(LIGHT.text))
        painter.setFont(theme.sized_font(9))
        painter.setPen(QColor(LIGHT.muted if self._numbering_row is None else LIGHT.accent))
        numbers = column_numbers(self._version, self._numbering_row, columns, self._unit)
        free_from = 0
        for place in np.flatnonzero((numbers % 10 == 0) & (numbers != NO_NUMBER)).tolist():
            if place >= free_from:
                box = QRectF(self._left + (place + 0.5) * CELL - 40, -LINE, 80, LINE)
                painter.drawText(box, CENTRE, f"{numbers[place]:,}")
                free_from = place + 4
        painter.setPen(QColor(LIGHT.muted))
        for line, row in enumerate(rows.tolist()):
            if span := self._version.residues.span(row, columns[0], columns[-1] + self._unit):
                painter.drawText(
                    QRectF(self._left - 4 - room, line * LINE, room, LINE), RIGHT, str(span[0])
                )
                painter.drawText(QRectF(right + 4, line * LINE, room, LINE), LEFT, str(span[1]))

    def _draw_tracks(self, painter: QPainter, part: slice) -> None:
        contents, colouring, top = self._contents, self._colouring, 0
        columns = contents.columns[part]
        if contents.has_consensus:
            letters, indices = colouring.consensus_cells(columns)
            cells.draw_cells(painter, QPointF(self._left, 0), letters, indices, colouring.scheme)
            self._write_title(painter, 0, LINE, self._consensus_title)
            top += LINE
        if contents.has_logo:
            self._write_title(painter, top, _LOGO, "Logo")
            inks, alphabet = self._looks.logo_colours, colouring.alphabet
            first = QRectF(self._left, top + 2, CELL, _LOGO - 4)
            draw_logo(painter, first, colouring.counts(columns), alphabet, inks, LIGHT)
            top += _LOGO
        for track in contents.tracks:
            self._write_title(painter, top, BARS, track.title)
            cells.draw_bars(painter, QPointF(self._left, top), track, part)
            top += BARS

    def _write_title(self, painter: QPainter, top: float, height: float, title: str) -> None:
        painter.setFont(theme.sized_font(FONT_PIXELS))
        painter.setPen(QColor(LIGHT.muted))
        painter.drawText(QRectF(self._names_left, top, self._left, height), LEFT, printable(title))


def _branches_for(document: Document, looks: Looks, rows: Indices) -> Branches | None:
    if document.trees.shown is None or len(rows) < 2:
        return None
    order = RowOrder(document.current.rows)
    order.arrange(replace(document.order.arrangement, hidden=np.delete(order.ids, rows), folds=()))
    return Branches(Drawing.of(document.trees.shown, order), looks.row_colours)
