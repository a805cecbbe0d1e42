"""A tree with its names and a scale."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from msaview.editing.document.document import Document
from msaview.editing.edits.grouping import shared_in_clades
from msaview.gui.figures.pages import FONT_PIXELS, Figure, Maker, chunk_size
from msaview.gui.state.looks import Looks
from msaview.gui.state.overlays import Categories
from msaview.gui.style import theme
from msaview.gui.style.theme import LIGHT
from msaview.gui.tree.drawing import Drawing
from msaview.gui.tree.supports import draw_supports
from msaview.gui.widgets.painting import LEFT
from msaview.model.wording import printable

_WIDTH, _LINE = 420, 16


class Branches:
    """Draws a tree from the origin, some lines at a time, in the colours of its rows."""

    def __init__(self, drawing: Drawing, coloured: Categories | None) -> None:
        self.drawing, ranks = drawing, np.full(drawing.tree.leaf_count, -1)
        self._inks = [*(coloured.colours if coloured else ()), LIGHT.text]
        self._shared = shared_in_clades(drawing.tree, coloured.ranks if coloured else ranks)

    def draw(self, painter: QPainter, lines: range, width: float, line_height: float) -> None:
        drawing, shared = self.drawing, self._shared
        nodes, points = drawing.branches(lines.start, lines.stop)
        points[:, 1::2] -= lines.start
        for node, (x0, y0, x1, y1) in zip(nodes.tolist(), points.tolist(), strict=True):
            top, bottom = np.clip([y0, y1], 0, len(lines)) * line_height
            painter.setPen(QPen(QColor(self._inks[shared[drawing.tree.parents[node]]]), 1))
            painter.drawLine(QLineF(x0 * width, top, x0 * width, bottom))
            if 0 <= y1 <= len(lines):
                painter.setPen(QPen(QColor(self._inks[shared[node]]), 1))
                painter.drawLine(QLineF(x0 * width, bottom, x1 * width, bottom))
        forks = ~np.isin(nodes, drawing.tips) & (points[:, 3] >= 0) & (points[:, 3] <= len(lines))
        ends = points[forks][:, [0, 2, 3]] * [width, width, line_height]
        tips = enumerate(drawing.xs[drawing.tips[lines.start : lines.stop]].tolist())
        names = [
            QRectF(x * width, (line + 0.2) * line_height, width, 0.6 * line_height)
            for line, x in tips
        ]
        draw_supports(painter, drawing.tree, nodes[forks], ends, width + 4, LIGHT, names=names)
        painter.setPen(Qt.PenStyle.NoPen)
        for line, tip in enumerate(drawing.tips[lines.start : lines.stop].tolist()):
            if shared[tip] >= 0:
                painter.setBrush(QColor(self._inks[shared[tip]]))
                centre = QPointF(drawing.xs[tip] * width, (line + 0.5) * line_height)
                painter.drawEllipse(centre, 2.5, 2.5)

    def draw_scale(self, painter: QPainter, y: float, width: float) -> None:
        if length := self.drawing.round_length:
            right = length / self.drawing.depth * width
            painter.setPen(QPen(QColor(LIGHT.text), 1))
            painter.drawLine(QLineF(0, y, right, y))
            painter.drawText(QRectF(right + 6, y - _LINE / 2, 80, _LINE), LEFT, f"{length:g}")


def row_titles(document: Document, rows: list[int]) -> list[str]:
    """With the number of rows that are folded into each."""
    labels, folds = document.current.labels, document.order.folds
    return [
        printable(labels[row]) + (f" and {len(folds[row]) - 1:,} more" if row in folds else "")
        for row in rows
    ]


def row_values(looks: Looks, rows: list[int]) -> list[str]:
    """The metadata that is shown; or else that which colours, in place of a legend."""
    shown = looks.categories(looks.overlays.value.shown_column) or looks.row_colours
    return [printable(shown.values[row][:60]) if shown else "" for row in rows]


def tree_figure(document: Document, looks: Looks) -> Maker:
    assert document.trees.shown
    drawing = Drawing.of(document.trees.shown, document.order)
    branches, rows = Branches(drawing, looks.row_colours), drawing.tip_rows.tolist()
    pairs = zip(row_titles(document, rows), row_values(looks, rows), strict=True)
    names = [f"{title}  {value}".strip() for title, value in pairs]
    font = theme.sized_font(FONT_PIXELS)
    room = max(map(QFontMetricsF(font).horizontalAdvance, names)) + 12

    caption, wrapped = drawing.tree.about, Qt.TextFlag.TextWordWrap
    box = QFontMetricsF(font).boundingRect(QRectF(0, 0, _WIDTH + room, 0), wrapped, caption)
    footer = 1.5 + bool(caption) * (0.3 + box.height() / _LINE)  # in lines

    def make(_: float, height: float) -> Figure:
        each = chunk_size(len(names), height / _LINE - footer)

        def draw(painter: QPainter, index: int) -> None:
            lines = range(len(names))[index * each : (index + 1) * each]
            branches.draw(painter, lines, _WIDTH, _LINE)
            painter.setFont(font)
            painter.setPen(QColor(LIGHT.text))
            for place, line in enumerate(lines):
                left = drawing.xs[drawing.tips[line]] * _WIDTH + 6
                painter.drawText(QRectF(left, place * _LINE, room, _LINE), LEFT, names[line])
            branches.draw_scale(painter, (len(lines) + 1) * _LINE, _WIDTH)
            painter.setPen(QColor(LIGHT.muted))
            top = (len(lines) + 1.8) * _LINE
            painter.drawText(QRectF(0, top, _WIDTH + room, box.height()), wrapped, caption)

        return Figure(_WIDTH + room, (each + footer) * _LINE, draw, -(-len(names) // each))

    return make
