"""The tree beside the names."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from msaview.gui import theme
from msaview.gui.sequences.strip import Strip
from msaview.gui.session import Session
from msaview.gui.widgets import CENTRE, draw_placeholder
from msaview.model.alignment import Indices, Mask
from msaview.model.tree import Tree

_LEFT_MARGIN, _RIGHT_MARGIN, _CONNECTOR_WIDTH = 10, 6, 30
_REACH = 9
_MOST_CONNECTORS = 300


@dataclass(frozen=True)
class Drawing:
    """A tree turned to face the rows. `xs` run from 0 to 1, and `ys` count lines."""

    tree: Tree
    xs: NDArray[np.float64]
    ys: NDArray[np.float64]
    leaf_lines: Indices
    depth: float
    is_level: bool

    @classmethod
    def of(cls, tree: Tree, lines: Indices) -> "Drawing":
        tree = tree.facing(lines)
        ranks = tree.first_ranks[: tree.leaf_count]
        ys = (ranks + 0.5).tolist()
        for _, left, right in tree.joins:
            ys.append((ys[left] + ys[right]) / 2)
        depth = float(tree.depths.max())
        xs = tree.depths / (depth or 1.0)
        return cls(tree, xs, np.array(ys), lines, depth, np.array_equal(ranks, lines))

    def within(self, node: int) -> Mask:
        """The nodes of a clade."""
        firsts, sizes = self.tree.first_ranks, self.tree.sizes
        return (firsts >= firsts[node]) & (firsts + sizes <= firsts[node] + sizes[node])

    def covered_by(self, rows: Indices) -> Mask:
        """The nodes all of whose leaves are among the rows."""
        chosen = np.zeros(self.tree.leaf_count + 1, np.intp)
        chosen[self.tree.first_ranks[rows] + 1] = 1
        before, firsts = np.cumsum(chosen), self.tree.first_ranks
        return before[firsts + self.tree.sizes] - before[firsts] == self.tree.sizes


class TreeView(Strip):
    """Where the rows are not in the tree's order, thin lines lead from each leaf to its row."""

    def __init__(self, session: Session) -> None:
        document = session.document
        super().__init__(
            session,
            document.selection.changed,
            document.hover.changed,
            session.activities.jobs_changed,
        )
        self.setAccessibleName("Tree")
        self.drawing: Drawing | None = None
        self._hovered: int | None = None
        self._selected: tuple[Indices, Mask] | None = None
        document.tree_changed.connect(self._lay_out)
        document.order.changed.connect(self._lay_out)
        self._lay_out()

    @property
    def plot_width(self) -> float:
        gutter = _RIGHT_MARGIN if self.drawing and self.drawing.is_level else _CONNECTOR_WIDTH
        return max(1, self.width() - _LEFT_MARGIN - gutter)

    def point_of(self, node: int) -> QPointF:
        assert self.drawing
        y = self.viewport.lines.position(self.drawing.ys[node])
        return QPointF(_LEFT_MARGIN + self.drawing.xs[node] * self.plot_width, y)

    def _lay_out(self) -> None:
        tree = self.document.tree
        self.drawing = Drawing.of(tree, self.document.order.lines) if tree else None
        self._hovered = self._selected = None
        self.update()

    def paint(self, painter: QPainter) -> None:
        drawing, look = self.drawing, theme.current()
        if drawing is None:
            draw_placeholder(painter, self.rect(), self._why_empty())
            return
        if drawing.is_level:
            for top, height in self.line_spans(self.document.hover.rows):
                painter.fillRect(QRectF(0, top, self.width(), height), QColor(look.hover))
        rows = self.document.selection.rows
        if self._selected is None or self._selected[0] is not rows:
            self._selected = (rows, drawing.covered_by(rows))
        lit = self._selected[1]
        if self._hovered is not None:
            lit = lit | drawing.within(self._hovered)
        self._draw_leads(painter, drawing, lit)
        self._draw_branches(painter, drawing, lit)
        if self._hovered is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(QColor(look.accent))
            painter.drawEllipse(self.point_of(self._hovered), 3, 3)

    def _draw_branches(self, painter: QPainter, drawing: Drawing, lit: Mask) -> None:
        tree, axis, look = drawing.tree, self.viewport.lines, theme.current()
        first, stop = axis.visible.start, axis.visible.stop
        upper, lower = drawing.ys[tree.children[:, 0]], drawing.ys[tree.children[:, 1]]
        tall_enough = tree.sizes[tree.leaf_count :] * axis.size >= 2
        joins = np.flatnonzero((lower >= first) & (upper <= stop) & tall_enough)
        nodes, children = joins + tree.leaf_count, tree.children[joins].ravel()

        def xs(of: Indices) -> np.ndarray:
            return np.rint(_LEFT_MARGIN + drawing.xs[of] * self.plot_width)

        def ys(lines: np.ndarray) -> np.ndarray:
            return np.rint(np.clip(axis.positions(lines), -5, self.height() + 5))

        branch_ys = ys(drawing.ys[children])
        segments = np.vstack([
            np.column_stack([xs(nodes), ys(upper[joins]), xs(nodes), ys(lower[joins])]),
            np.column_stack([xs(nodes.repeat(2)), branch_ys, xs(children), branch_ys]),
        ])  # fmt: skip
        is_lit = np.concatenate([lit[nodes], lit[children]])
        for chosen, pen in (
            (~is_lit, QPen(QColor(look.muted), 1)),
            (is_lit, QPen(QColor(look.accent), 2)),
        ):
            painter.setPen(pen)
            painter.drawLines([QLineF(*segment) for segment in segments[chosen].tolist()])

    def _draw_leads(self, painter: QPainter, drawing: Drawing, lit: Mask) -> None:
        axis, look = self.viewport.lines, theme.current()
        if len(axis.visible) > _MOST_CONNECTORS:
            return
        in_view = slice(axis.visible.start, axis.visible.stop)
        leaves = drawing.tree.leaf_order[in_view]
        edge = self.width() if drawing.is_level else self.width() - _CONNECTOR_WIDTH + 2
        tips = _LEFT_MARGIN + drawing.xs[leaves] * self.plot_width
        ys = np.rint(axis.positions(drawing.ys[leaves]))
        painter.setPen(QPen(QColor(look.border), 1))
        painter.drawLines(
            [QLineF(x, y, edge, y) for x, y in zip(tips.tolist(), ys.tolist(), strict=True)]
        )
        if drawing.is_level:
            return
        leaves = np.union1d(leaves, self.document.order.rows[in_view])
        starts = axis.positions(drawing.ys[leaves])
        ends = axis.positions(drawing.leaf_lines[leaves] + 0.5)
        near = np.abs(ends - starts) < 2 * self.height()
        marked = lit[leaves] | np.isin(leaves, self.document.hover.rows)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for chosen, colour in (
            (near & ~marked, theme.translucent(look.faint, 0.6)),
            (near & marked, QColor(look.accent)),
        ):
            painter.setPen(QPen(colour, 0))
            pairs = zip(starts[chosen].tolist(), ends[chosen].tolist(), strict=True)
            painter.drawLines([QLineF(edge, start, self.width(), end) for start, end in pairs])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _why_empty(self) -> str:
        if len(self.document.current.rows) < 2:
            return "A tree needs two sequences or more."
        if self.session.activities.tree_job:
            return "Building the tree…"
        if self.document.current.ragged:
            return "Press Align to see the guide tree."
        return "Choose UPGMA or neighbour joining above to build a tree."

    def node_at(self, point: QPointF) -> int | None:
        """The node whose branch or fork is under the pointer."""
        if self.drawing is None:
            return None
        tree, axis = self.drawing.tree, self.viewport.lines
        xs, ys = _LEFT_MARGIN + self.drawing.xs * self.plot_width, axis.positions(self.drawing.ys)
        starts, ends = np.where(tree.parents < 0, 0, xs[tree.parents]), xs.copy()
        ends[: tree.leaf_count] = self.width()
        x, y = point.x(), point.y()
        distances = np.hypot(np.clip(x, starts, ends) - x, ys - y) + 0.5
        upper, lower = ys[tree.children[:, 0]], ys[tree.children[:, 1]]
        forks = np.hypot(xs[tree.leaf_count :] - x, np.clip(y, upper, lower) - y)
        distances[tree.leaf_count :] = np.minimum(distances[tree.leaf_count :], forks + 0.25)
        distances[np.hypot(xs - x, ys - y) < 2] = 0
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

    def mousePressEvent(self, event: QMouseEvent) -> None:
        node, selection = self.node_at(event.position()), self.document.selection
        if self.drawing and node is not None and event.button() == Qt.MouseButton.LeftButton:
            rows = self.drawing.tree.leaves(node)
            adding = event.modifiers() & (
                Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            )
            selection.set(np.union1d(rows, selection.rows) if adding else rows)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        super().leaveEvent(event)


class ScaleBar(Strip):
    """A round branch length, to read the tree by."""

    background = "window"

    def __init__(self, session: Session, tree_view: TreeView) -> None:
        super().__init__(session, session.document.tree_changed, session.document.order.changed)
        self._tree_view = tree_view

    def paint(self, painter: QPainter) -> None:
        drawing, look = self._tree_view.drawing, theme.current()
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(look.border))
        if drawing is None or drawing.depth <= 0:
            return
        power = 10.0 ** math.floor(math.log10(drawing.depth / 2))
        length = max(each * power for each in (1, 2, 5) if each * power <= drawing.depth / 1.99)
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
