"""What all lanes have in common."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPolygonF

from msaview.gui.state.viewport import SMALLEST_LETTERS, Axis
from msaview.gui.style import theme
from msaview.gui.style.categories import ink_on
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import CENTRE, true_runs
from msaview.model.wording import printable

TEXT_HEIGHT, TIER_HEIGHT = 15, 16
BLANKS = b".-_~ "


class Lane:
    """A strip across the columns. It paints from y = 0, on a screen or on paper."""

    title = ""
    height = TEXT_HEIGHT

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        """This one is blank."""

    def at(self, column: int, y: float) -> tuple[str, range] | None:
        """Words for what is there, and its columns."""
        return None


def width_of(axis: Axis) -> float:
    return axis.span / axis.ratio


def draw_symbols(painter: QPainter, axis: Axis, text: bytes, top: float, look: Theme) -> None:
    """One in each cell; or from afar, a mark wherever the line is not blank."""
    symbols = np.frombuffer(text, np.uint8)
    columns = axis.sampled(1)
    is_blank = np.isin(symbols[columns], list(BLANKS))
    if axis.size < SMALLEST_LETTERS:
        for left, right in runs_in_view(axis, columns, ~is_blank):
            painter.fillRect(QRectF(left, top + 5, right - left, 5), QColor(look.faint))
        return
    font = theme.residue_font(min(11, 0.92 * axis.size))
    metrics = QFontMetricsF(font)
    lefts = axis.positions(columns) + (axis.size - metrics.horizontalAdvance("M")) / 2
    baseline = top + (TEXT_HEIGHT + metrics.capHeight()) / 2
    painter.setFont(font)
    for chosen, ink in ((is_blank, look.faint), (~is_blank, look.text)):
        painter.setPen(QColor(ink))
        for left, symbol in zip(
            lefts[chosen].tolist(), symbols[columns[chosen]].tolist(), strict=True
        ):
            painter.drawText(QPointF(left, baseline), printable(chr(symbol)))


def runs_in_view(axis: Axis, columns: np.ndarray, chosen: np.ndarray) -> list[tuple[float, float]]:
    """The left and right edge of each run of chosen ones among `axis.sampled` columns."""
    if not len(columns):
        return []
    edges = axis.positions(np.append(columns, axis.visible.stop)).tolist()
    return [(edges[first], edges[stop]) for first, stop in true_runs(chosen)]


def draw_arrow(painter: QPainter, box: QRectF, direction: int, fill: QColor) -> None:
    """A box, with a point on the right (1), on the left (-1) or neither."""
    point, middle = min(box.height() / 2, box.width()), box.center().y()
    left, right = box.left() + point * (direction < 0), box.right() - point * (direction > 0)
    corners = [
        (left, box.top()), (right, box.top()), (box.right(), middle),
        (right, box.bottom()), (left, box.bottom()), (box.left(), middle),
    ]  # fmt: skip
    if not direction:
        painter.fillRect(box, fill)
        return
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawPolygon(QPolygonF([QPointF(*each) for each in corners]))


def draw_label(painter: QPainter, box: QRectF, text: str, fill: QColor) -> None:
    """In the painter's font, as much of it as fits."""
    if box.width() < 14:
        return
    metrics = painter.fontMetrics()
    shown = metrics.elidedText(
        printable(text[:200]), Qt.TextElideMode.ElideRight, int(box.width()) - 4
    )
    if shown == text or len(shown) > 3:
        painter.setPen(ink_on(fill))
        painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, shown)


def tiers_of(firsts: list[int], stops: list[int], most: int) -> list[int]:
    """Each range takes the first tier that is free there, or else the last."""
    tiers, ends = [0] * len(firsts), [-(2**62)] * most
    for index in sorted(range(len(firsts)), key=lambda at: (firsts[at], -stops[at])):
        tier = next((at for at, end in enumerate(ends) if end <= firsts[index]), most - 1)
        tiers[index], ends[tier] = tier, max(ends[tier], stops[index])
    return tiers
