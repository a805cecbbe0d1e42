"""Two trees face to face, with lines between their leaves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QScrollArea, QWidget

from msaview.editing.document.document import Document
from msaview.editing.document.row_order import RowOrder
from msaview.gui.style import theme
from msaview.gui.tree.drawing import Drawing
from msaview.gui.tree.header import tree_title
from msaview.gui.tree.supports import draw_supports
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import in_a_row, resize_within_screen, stacked
from msaview.gui.widgets.painting import LEFT, RIGHT
from msaview.model.alignment import Row
from msaview.model.labels import labels_of
from msaview.model.tree import Tree
from msaview.trees.comparing import robinson_foulds, shared_splits, supported_conflicts
from msaview.trees.rooting import restricted

_LINE, _NAME_WIDTH, _GULF, _MARGIN = 16, 120, 110, 12


class Entry(NamedTuple):
    """A tree as it was when the dialog opened, with the rows of its leaves."""

    tree: Tree
    rows: tuple[Row, ...]


def comparable_trees(document: Document) -> dict[str, Entry]:
    """All trees that share two rows or more with the view, each once. The one shown comes first."""
    found: dict[Tree, tuple[str, Entry]] = {}
    for version in document.versions:
        if np.count_nonzero(np.isin(version.ids, document.order.ids)) > 1 and not version.ragged:
            for source, tree in version.trees.items():
                title = f"{version.label}: {tree_title(version, source)}"
                title += " (stale)" * document.trees.is_stale(version, source)
                found.setdefault(tree, (title, Entry(tree, version.rows)))
    return dict(sorted(found.values(), key=lambda each: each[1].tree is not document.trees.shown))


def verdict_on(left: Tree, right: Tree) -> str:
    apart, most = robinson_foulds(left, right)
    distance = f"Robinson-Foulds distance {apart:,} of at most {most:,}."
    if not apart:
        return f"The two trees have the same branches. {distance}"
    if not (left.supports or right.supports):
        return f"{distance} Branches that only one tree has are red."
    counts = [int(supported_conflicts(*pair).sum()) for pair in ((left, right), (right, left))]
    weak = "Amber branches are in one tree only, without good support (70 of 100, or 0.95 of 1)."
    if not any(counts):
        return f"No well-supported branch differs. {weak} {distance}"
    return (
        f"Well-supported branches that the other tree lacks are red: {counts[0]:,} on the left, "
        f"and {counts[1]:,} on the right. {weak} {distance}"
    )


class Tanglegram(QDialog):
    """Shows two trees face to face, over the rows that both have; to begin with, the first two."""

    def __init__(self, parent: QWidget, trees: dict[str, Entry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare trees")
        self._trees, self._canvas = trees, _Canvas()
        self.choices, self.verdict = [QComboBox(), QComboBox()], label(wrap=True)
        for index, choice in enumerate(self.choices):
            choice.addItems(list(trees))
            choice.setCurrentIndex(index)
            choice.activated.connect(self._refresh)
        self.lengths = QCheckBox("Branch lengths")
        self.lengths.toggled.connect(self._refresh)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(self._canvas)
        self.setLayout(
            stacked(
                in_a_row(self.choices[0], None, self.lengths, None, self.choices[1]),
                area,
                self.verdict,
                margin=12,
                spacing=8,
            )
        )
        resize_within_screen(self, 900, 620)
        self._refresh()

    def _refresh(self) -> None:
        entries = [self._trees[choice.currentText()] for choice in self.choices]
        ids = [[row.id for row in each.rows] for each in entries]
        shared, *leaves = np.intersect1d(ids[0], ids[1], return_indices=True)
        self._canvas.setVisible(len(shared) > 1)
        if len(shared) < 2:
            self.verdict.setText("These two trees have too few rows in common.")
            return
        left, right = (
            restricted(each.tree, its) for each, its in zip(entries, leaves, strict=True)
        )
        only = f" Only the {len(shared):,} rows that both have are shown."
        self.verdict.setText(verdict_on(left, right) + only * (len(shared) < max(map(len, ids))))
        rows = tuple(entries[0].rows[at] for at in leaves[0])
        self._canvas.show_trees(left, right, rows, self.lengths.isChecked())


class _Canvas(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._labels: list[str] = []
        self._sides: list[tuple[Drawing, np.ndarray]] = []

    def show_trees(self, left: Tree, right: Tree, rows: tuple[Row, ...], has_lengths: bool) -> None:
        """Each is turned to face the other a few times, which undoes most crossings."""
        order, self._labels = RowOrder(rows), labels_of(rows)
        self.setMinimumSize(600, len(rows) * _LINE + 2 * _MARGIN)
        for tree in (left, right, left, right, left):
            order.show_in(tree.facing(order.ranks).leaf_order)
        self._sides = [
            (Drawing.of(a if has_lengths else _levelled(a), order), _marks(a, b))
            for a, b in ((left, right), (right, left))
        ]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._sides:
            return
        look, middle = theme.current(), self.width() / 2
        first, stop = max(0, event.rect().top() // _LINE - 2), event.rect().bottom() // _LINE + 2
        room = middle - _GULF / 2 - _NAME_WIDTH - _MARGIN
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(look.base))
            painter.translate(0, _MARGIN)
            painter.setFont(theme.sized_font(11))
            for mirrored, (drawing, marks) in enumerate(self._sides):
                painter.setPen(QPen(QColor(look.hover), 1))
                for tip in drawing.tips[first:stop].tolist():
                    span, y = (
                        _MARGIN + np.array([drawing.xs[tip], 1]) * room,
                        drawing.ys[tip] * _LINE,
                    )
                    start, end = (self.width() - span if mirrored else span).tolist()
                    painter.drawLine(QLineF(start, y, end, y))
                nodes, points = drawing.branches(first, stop)
                xs = np.rint(_MARGIN + points[:, ::2] * room)
                placed = np.column_stack(
                    [self.width() - xs if mirrored else xs, np.rint(points[:, 1::2] * _LINE)]
                )
                for mark, (x0, x1, y0, y1) in zip(marks[nodes], placed.tolist(), strict=True):
                    painter.setPen(QPen(QColor(look.muted), 1))
                    painter.drawLine(QLineF(x0, y0, x0, y1))
                    colour = (look.muted, look.second_accent, look.bad)[mark]
                    painter.setPen(QPen(QColor(colour), 1 + int(mark)))
                    painter.drawLine(QLineF(x0, y1, x1, y1))
                edge = self.width() if mirrored else None
                ends = np.column_stack([xs, placed[:, 3]])
                draw_supports(painter, drawing.tree, nodes, ends, room + _MARGIN + 14, look, edge)
                painter.setPen(QColor(look.text))
                left = middle + _GULF / 2 + 4 if mirrored else middle - _GULF / 2 - _NAME_WIDTH
                for line, row in enumerate(drawing.tip_rows[first:stop].tolist(), first):
                    name = painter.fontMetrics().elidedText(
                        self._labels[row], Qt.TextElideMode.ElideMiddle, _NAME_WIDTH - 8
                    )
                    painter.drawText(
                        QRectF(left, line * _LINE, _NAME_WIDTH - 4, _LINE),
                        LEFT if mirrored else RIGHT,
                        name,
                    )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.translucent(look.accent, 0.6), 0))
            ends = np.column_stack([drawing.ys[: len(self._labels)] for drawing, _ in self._sides])
            near = ends[(ends.max(axis=1) >= first) & (ends.min(axis=1) <= stop)] * _LINE
            painter.drawLines(
                [QLineF(middle - _GULF / 2, a, middle + _GULF / 2, b) for a, b in near.tolist()]
            )


def _marks(tree: Tree, other: Tree) -> np.ndarray:
    """For each node: 0 if both trees have its branch, 1 if it differs weakly, and else 2."""
    is_firm = tree.is_supported | (not tree.supports and not other.supports)
    return ~shared_splits(tree, other) * (1 + is_firm)


def _levelled(tree: Tree) -> Tree:
    """With all leaves equally deep, so that no long branch squeezes the others."""
    heights = np.zeros(tree.root + 1)
    for node, left, right in tree.joins:
        heights[node] = 1 + max(heights[left], heights[right])
    return replace(tree, lengths=np.append(heights[tree.parents[:-1]] - heights[:-1], 0))
