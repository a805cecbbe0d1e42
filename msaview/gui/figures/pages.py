"""A drawing in panels, and how those are spread over pages. Lengths are pixels at 96 an inch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

FONT_PIXELS = 11
PIXELS_PER_CM, POINTS_PER_PIXEL = 96 / 2.54, 0.75
PAPERS = {"A4": (21.0, 29.7), "Letter": (21.59, 27.94), "A3": (29.7, 42.0)}
_MARGIN, _PAPER_MARGIN = 14, 1.5 * PIXELS_PER_CM
_SHRINKING = 0.97


@dataclass(frozen=True)
class Figure:
    """Panels of one size, one under the other. `draw(painter, index)` draws one at the origin.

    They are enlarged by `scale`. Without a `paper`, one page takes them all.
    """

    width: float
    panel_height: float
    draw: Callable[[QPainter, int], None]
    panel_count: int = 1
    scale: float = 1.0
    paper: QSizeF | None = None

    @property
    def font_points(self) -> float:
        return self.scale * FONT_PIXELS * POINTS_PER_PIXEL

    @property
    def pages(self) -> list[range]:
        every = range(self.panel_count)
        if self.paper is None:
            return [every]
        room = self.paper.height() - 2 * _PAPER_MARGIN
        each = max(1, math.floor(room / (self.scale * self.panel_height) + 1e-6))
        return [every[first : first + each] for first in every[::each]]

    @property
    def page_size(self) -> QSizeF:
        content = QSizeF(self.width, self.panel_count * self.panel_height) * self.scale
        return content + QSizeF(2, 2) * _MARGIN if self.paper is None else self.paper

    def paint(self, painter: QPainter, panels: range) -> None:
        painter.fillRect(QRectF(0, 0, *self.page_size.toTuple()), QColor("white"))
        margin = _MARGIN if self.paper is None else _PAPER_MARGIN
        for place, index in enumerate(panels):
            painter.save()
            painter.translate(margin, margin + place * self.scale * self.panel_height)
            painter.scale(self.scale, self.scale)
            self.draw(painter, index)
            painter.restore()


# Makes a figure whose panels fit a width and a height if they can; either may be infinite.
Maker = Callable[[float, float], Figure]


@dataclass(frozen=True)
class Page:
    """`paper` is one of PAPERS; with any other, the page is as large as the figure."""

    paper: str = "A4"
    is_landscape: bool = False
    font_points: float = 8.0
    is_single: bool = False

    def filled(self, make: Maker) -> Figure:
        """The type shrinks where a panel would not fit; with `is_single`, until all do."""
        scale = self.font_points / (FONT_PIXELS * POINTS_PER_PIXEL)
        if self.paper not in PAPERS:
            return replace(make(math.inf, math.inf), scale=scale)
        paper = QSizeF(*PAPERS[self.paper]) * PIXELS_PER_CM
        paper = paper.transposed() if self.is_landscape else paper
        width, height = (side - 2 * _PAPER_MARGIN for side in paper.toTuple())
        while True:
            figure = make(width / scale, math.inf if self.is_single else height / scale)
            needed = figure.panel_height * (figure.panel_count if self.is_single else 1)
            if figure.width * scale <= width + 0.01 and needed * scale <= height + 0.01:
                return replace(figure, scale=scale, paper=paper)
            scale *= _SHRINKING


def chunk_size(count: int, room: float) -> int:
    """For cutting some lines into equal panels that have room for so many each."""
    return math.ceil(count / math.ceil(count / max(1, math.floor(min(room, count)))))
