"""The tree beside the names."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPen, QPolygonF

from msaview.editing.analyses.missing_tree import UNASKED_ROWS, MissingTreeAnalysis
from msaview.editing.analyses.tree_score import TreeScoreAnalysis
from msaview.editing.edits import tree_edits
from msaview.editing.edits.grouping import shared_in_clades
from msaview.gui.grid.strip import Strip
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.state.overlays import Categories
from msaview.gui.style import colours, theme
from msaview.gui.tree.drawing import Drawing
from msaview.gui.tree.supports import draw_supports
from msaview.gui.widgets import discs
from msaview.gui.widgets.painting import CENTRE, draw_placeholder
from msaview.gui.widgets.text import plain_tip
from msaview.model.alignment import Indices, Mask
from msaview.model.alphabet import GAP
from msaview.scoring.tree_score import with_ancestors

_LEFT_MARGIN, _RIGHT_MARGIN, _CONNECTOR_WIDTH = 10, 6, 30
_REACH = 9
_SMALLEST_DOTTED_LINE, _SMALLEST_FIGURED_LINE = 6, 9
_MOST_CONNECTORS = 300
_MOST_ROWS_FOR_ANCESTORS = 1000
_NOTE_HEIGHT = 70


class TreeView(Strip):
    """Draws the tree level with the rows, and selects clades.

    Where the rows are not in the tree's order, thin lines lead from each leaf to its row.
    """

    menu = "tree"

    def __init__(
        self,
        viewport: DocumentViewport,
        looks: Looks,
        missing_tree: MissingTreeAnalysis | None = None,
        tree_score: TreeScoreAnalysis | None = None,
    ) -> None:
        document = viewport.document
        shown = (looks, missing_tree, tree_score)
        super().__init__(viewport, *(model.changed for model in shown if model is not None))
        self._looks, self._missing_tree, self._tree_score = looks, missing_tree, tree_score
        self.setAccessibleName("Tree")
        self.follow_marked_rows()
        pointing = (document.selection.changed, document.hover.changed)
        self.subscriptions.add(self._follow_pointed_column, *pointing)
        self.drawing: Drawing | None = None
        self._hovered: int | None = None
        self._selected: tuple[Indices, Mask] | None = None
        self._shared: tuple[Categories, Indices] | None = None
        document.trees.changed.connect(self._lay_out)
        document.order.changed.connect(self._lay_out)
        self._lay_out()

    @property
    def plot_width(self) -> float:
        gutter = _RIGHT_MARGIN if self.drawing and self.drawing.is_level else _CONNECTOR_WIDTH
        return max(1, self.width() - _LEFT_MARGIN - gutter)

    @property
    def is_misleading(self) -> bool:
        """Whether the rows are so far from the tree's order that no lines can show the way."""
        drawing, axis = self.drawing, self.viewport.lines
        if drawing is None or drawing.is_level or not len(axis.visible):
            return False
        rows = drawing.tip_rows[axis.visible.start : axis.visible.stop]
        apart = abs(drawing.ys[rows] - self.document.order.lines[rows]) * axis.size
        return len(axis.visible) > _MOST_CONNECTORS or bool(np.median(apart) > 2 * self.height())

    def point_of(self, node: int) -> QPointF:
        assert self.drawing
        y = self.viewport.lines.position(self.drawing.ys[node])
        return QPointF(_LEFT_MARGIN + self.drawing.xs[node] * self.plot_width, y)

    def _follow_pointed_column(self) -> None:
        if self._tree_score and self._tree_score.is_shown:
            self.update()

    def _lay_out(self) -> None:
        tree = self.document.trees.shown
        self.drawing = Drawing.of(tree, self.document.order) if tree else None
        self._hovered = self._selected = self._shared = None
        self.update()

    def paint(self, painter: QPainter) -> None:
        drawing, look = self.drawing, theme.current()
        if drawing is None:
            draw_placeholder(painter, self.rect(), self._why_empty())
            return
        if drawing.is_level:
            for top, height in self.line_spans(self.document.hover.rows):
                painter.fillRect(QRectF(0, top, self.width(), height), QColor(look.hover))
        rows = self.document.picked_rows
        if self._selected is None or self._selected[0] is not rows:
            self._selected = (rows, drawing.covered_by(rows))
        lit = self._selected[1]
        if self._hovered is not None:
            lit = lit | drawing.within(self._hovered)
        self._draw_leads(painter, drawing, lit)
        self._draw_branches(painter, drawing, lit)
        self._draw_ancestors(painter, drawing)
        if self.is_misleading:
            note = QRect(0, 0, self.width(), _NOTE_HEIGHT)
            painter.fillRect(self.rect(), theme.translucent(look.base, 0.55))
            painter.fillRect(note, QColor(look.notice))
            draw_placeholder(
                painter, note, "These tips are not beside their names. Press Sort rows."
            )
        if self._hovered is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(QColor(look.accent))
            painter.drawEllipse(self.point_of(self._hovered), 3, 3)

    def _xs(self, shares: np.ndarray) -> np.ndarray:
        return np.rint(_LEFT_MARGIN + shares * self.plot_width)

    def _ys(self, lines: np.ndarray) -> np.ndarray:
        return np.rint(np.clip(self.viewport.lines.positions(lines), -5, self.height() + 5))

    def _draw_branches(self, painter: QPainter, drawing: Drawing, lit: Mask) -> None:
        axis, look = self.viewport.lines, theme.current()
        nodes, points = drawing.branches(axis.visible.start, axis.visible.stop, 2 / axis.size)
        (x0, x1), (y0, y1) = self._xs(points[:, ::2].T), self._ys(points[:, 1::2].T)
        segments = np.vstack([np.column_stack([x0, y0, x0, y1]), np.column_stack([x0, y1, x1, y1])])
        is_lit = np.concatenate([lit[drawing.tree.parents[nodes]], lit[nodes]])
        pens, shared = [(~is_lit, look.muted, 1)], self._shared_categories(drawing)
        if shared is not None and (coloured := self._looks.row_colours):
            ranks = np.concatenate([shared[drawing.tree.parents[nodes]], shared[nodes]])
            present = np.unique(ranks[ranks >= 0]).tolist()
            pens += [(ranks == rank, coloured.colours[rank], 2) for rank in present]
        for chosen, colour, width in (*pens, (is_lit, look.accent, 2)):
            painter.setPen(QPen(QColor(colour), width))
            painter.drawLines([QLineF(*segment) for segment in segments[chosen].tolist()])
        if axis.size >= _SMALLEST_FIGURED_LINE:
            forks = ~np.isin(nodes, drawing.tips) & (y1 > 0) & (y1 < self.height())
            ends = np.column_stack([x0, x1, y1])[forks]
            draw_supports(painter, drawing.tree, nodes[forks], ends, self.width(), look)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        tips = drawing.tips[axis.visible.start : axis.visible.stop]
        for node in tips[tips >= drawing.tree.leaf_count].tolist():
            apex, half = self.point_of(node), axis.size * 0.4
            right = max(apex.x() + 8, float(self._xs(drawing.xs[drawing.tree.leaves(node)].max())))
            painter.setBrush(
                QColor(look.accent if lit[node] else self._colour_of(node) or look.faint)
            )
            painter.drawPolygon(
                QPolygonF([apex, QPointF(right, apex.y() - half), QPointF(right, apex.y() + half)])
            )
        if shared is not None and axis.size >= _SMALLEST_DOTTED_LINE:
            for leaf in tips[tips < drawing.tree.leaf_count].tolist():
                if fill := self._colour_of(leaf):
                    painter.setBrush(QColor(fill))
                    painter.drawEllipse(self.point_of(leaf), 3, 3)

    def _shared_categories(self, drawing: Drawing) -> Indices | None:
        """For each node, the value that colours all its rows."""
        coloured = self._looks.row_colours
        if coloured is None or len(coloured.ranks) != drawing.tree.leaf_count:
            return None
        if self._shared is None or self._shared[0] is not coloured:
            self._shared = coloured, shared_in_clades(drawing.tree, coloured.ranks)
        return self._shared[1]

    def _colour_of(self, node: int) -> str | None:
        assert self.drawing
        shared, coloured = self._shared_categories(self.drawing), self._looks.row_colours
        if shared is None or coloured is None or shared[node] < 0:
            return None
        return coloured.colours[shared[node]]

    def _draw_leads(self, painter: QPainter, drawing: Drawing, lit: Mask) -> None:
        axis, look, order = self.viewport.lines, theme.current(), self.document.order
        if len(axis.visible) > _MOST_CONNECTORS:
            return
        in_view = slice(axis.visible.start, axis.visible.stop)
        tips = drawing.tips[in_view]
        edge = self.width() if drawing.is_level else self.width() - _CONNECTOR_WIDTH + 2
        ends = zip(
            self._xs(drawing.xs[tips]).tolist(), self._ys(drawing.ys[tips]).tolist(), strict=True
        )
        painter.setPen(QPen(QColor(look.border), 1))
        painter.drawLines([QLineF(x, y, edge, y) for x, y in ends])
        if drawing.is_level:
            return
        rows = np.union1d(drawing.tip_rows[in_view], order.rows[in_view])
        leads = np.column_stack(
            [axis.positions(drawing.ys[rows]), axis.positions(order.lines[rows] + 0.5)]
        )
        near = np.ptp(leads, axis=1) < 2 * self.height()
        marked = lit[rows] | np.isin(rows, self.document.hover.rows)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for chosen, colour in (
            (~marked, QColor(look.muted)),
            (marked, QColor(look.accent)),
        ):
            painter.setPen(QPen(colour, 1))
            painter.drawLines(
                [
                    QLineF(edge, start, self.width(), end)
                    for start, end in leads[near & chosen].tolist()
                ]
            )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _draw_ancestors(self, painter: QPainter, drawing: Drawing) -> None:
        """With Phylo's score on: what parsimony infers at each fork, in the column pointed at."""
        document, tree, look = self.document, drawing.tree, theme.current()
        column = document.pointed_column
        roomy = self.viewport.lines.size >= 12 and tree.leaf_count <= _MOST_ROWS_FOR_ANCESTORS
        if not (self._tree_score and self._tree_score.is_shown and roomy) or column is None:
            return
        alphabet, scheme = document.alphabet, self._looks.residue_colours
        codes = with_ancestors(alphabet.codes[document.current.cells[:, column : column + 1]], tree)
        letters, fills = (
            alphabet.letters.ljust(32, chr(GAP)),
            colours.pixels(scheme, look)[scheme.typical(alphabet)],
        )
        in_view = (
            drawing.drawn & (self._ys(drawing.ys) > -5) & (self._ys(drawing.ys) < self.height() + 5)
        )
        for node in (np.flatnonzero(in_view[tree.leaf_count :]) + tree.leaf_count).tolist():
            letter = letters[codes[node, 0]]
            disc = discs.disc(
                letter,
                6.5,
                int(fills[ord(letter)]),
                look.muted,
                look.text,
                self.devicePixelRatioF(),
            )
            painter.drawImage((self.point_of(node) - QPointF(8, 8)).toPoint(), disc)

    def _why_empty(self) -> str:
        if len(self.document.current.rows) < 2:
            return "A tree needs two sequences or more."
        if self._missing_tree is None or self._missing_tree.busy:
            return "Building the tree…"
        if self.document.current.ragged:
            is_few = len(self.document.current.rows) <= UNASKED_ROWS
            return "Press Align to see the guide tree." if is_few else "A tree needs an alignment."
        return "Choose a kind of tree above to build one."

    def node_at(self, point: QPointF) -> int | None:
        """The node whose branch or fork is under the pointer."""
        if self.drawing is None:
            return None
        tree, axis = self.drawing.tree, self.viewport.lines
        xs, ys = _LEFT_MARGIN + self.drawing.xs * self.plot_width, axis.positions(self.drawing.ys)
        starts, ends = np.where(tree.parents < 0, 0, xs[tree.parents]), xs.copy()
        ends[self.drawing.tips] = self.width()
        x, y = point.x(), point.y()
        distances = np.hypot(np.clip(x, starts, ends) - x, ys - y) + 0.5
        upper, lower = np.where(
            self.drawing.drawn[tree.children], ys[tree.children], ys[tree.leaf_count :, None]
        ).T
        forks = np.hypot(xs[tree.leaf_count :] - x, np.clip(y, upper, lower) - y)
        distances[tree.leaf_count :] = np.minimum(distances[tree.leaf_count :], forks + 0.25)
        distances[np.hypot(xs - x, ys - y) < 2] = 0
        distances[~self.drawing.drawn] = np.inf
        nearest = int(distances.argmin())
        return nearest if distances[nearest] <= _REACH else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = node = self.node_at(event.position())
        if self.drawing is None or node is None:
            self.document.hover.set()
            self.unsetCursor()
        else:
            self.document.hover.set(np.sort(self.drawing.tree.leaves(node)))
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(self._tip(node))

    def _tip(self, node: int | None) -> str:
        if self.drawing is None or node is None or node == self.drawing.tree.root:
            return ""
        tree = self.drawing.tree
        support = tree.supports[node] if tree.supports else ""
        return plain_tip(
            f"Support {support}\n" * bool(support) + f"Length {tree.lengths[node]:.3g}"
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        node, selection = self.node_at(event.position()), self.document.selection
        if self.drawing and node is not None and event.button() == Qt.MouseButton.LeftButton:
            rows = self.drawing.tree.leaves(node)
            adding = event.modifiers() & (
                Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            )
            selection.set(np.union1d(rows, selection.rows) if adding else rows)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        node = self.node_at(event.position())
        if self.drawing and node is not None and node >= self.drawing.tree.leaf_count:
            tree_edits.toggle_fold(self.document, node)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        node = self.node_at(QPointF(event.pos()))
        if self.drawing and node is not None:
            self.document.selection.set(self.drawing.tree.leaves(node))
        super().contextMenuEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        super().leaveEvent(event)


class ScaleBar(Strip):
    """A round branch length, to read the tree by."""

    background = "window"

    def __init__(self, tree_view: TreeView) -> None:
        document = tree_view.document
        super().__init__(tree_view.viewport, document.trees.changed, document.order.changed)
        self._tree_view = tree_view

    def paint(self, painter: QPainter) -> None:
        drawing, look = self._tree_view.drawing, theme.current()
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(look.border))
        if drawing is None or drawing.depth <= 0:
            return
        length = drawing.round_length
        right = _LEFT_MARGIN + round(length / drawing.depth * self._tree_view.plot_width)
        painter.setPen(QPen(QColor(look.muted), 1))
        painter.drawLines(
            [
                QLineF(_LEFT_MARGIN, 11, right, 11),
                *(QLineF(x, 8, x, 14) for x in (_LEFT_MARGIN, right)),
            ]
        )
        painter.setFont(theme.sized_font(11))
        width = painter.fontMetrics().horizontalAdvance(f"{length:g}")
        painter.drawText(QRectF(right + 6, 4, width + 2, 14), CENTRE, f"{length:g}")
