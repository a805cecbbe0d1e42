"""Annotation lines: as symbols, as helices and strands, or as the arcs of base pairs."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from msaview.gui.lanes.lane import (
    BLANKS,
    TEXT_HEIGHT,
    Lane,
    draw_arrow,
    draw_symbols,
    runs_in_view,
    width_of,
)
from msaview.gui.state.viewport import Axis
from msaview.gui.style.theme import Theme
from msaview.model.base_pairs import has_pairs, is_structure_tag, partners_in

_ARC_HEIGHT = 30
_MOST_ARCS = 800
_HELIX, _STRAND = b"HGIh", b"EBe"  # as DSSP spells them
_HELIX_COLOUR, _STRAND_COLOUR = "#d8443c", "#2aa25f"

Text = Callable[[], bytes]


def flat_lane(title: str, tag: str, sample: bytes, text: Text) -> "SymbolLane":
    """`text` gives a symbol for each column as they are now; the `sample` tells what they mean."""
    is_of_protein = is_structure_tag(tag) and not has_pairs(tag, sample)
    is_drawn = is_of_protein and set(sample) & set(_HELIX + _STRAND)
    return (CartoonLane if is_drawn else SymbolLane)(title, text)


class SymbolLane(Lane):
    """The symbols as they are."""

    def __init__(self, title: str, text: Text) -> None:
        self.title, self._text = title, text

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        draw_symbols(painter, axis, self._text(), self.height - TEXT_HEIGHT, look)

    def at(self, column: int, y: float) -> tuple[str, range] | None:
        symbol = self._text()[column : column + 1]
        return (f"{self.title}: {symbol.decode()}", range(column, column + 1)) if symbol else None


class CartoonLane(SymbolLane):
    """A protein's helices as cylinders, and its strands as arrows."""

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        columns, middle = axis.sampled(1), self.height / 2
        every = np.frombuffer(self._text() + b".", np.uint8)
        symbols = every[columns]
        painter.setPen(QPen(QColor(look.muted), 1))
        coils = runs_in_view(axis, columns, ~np.isin(symbols, list(BLANKS + b"X")))
        painter.drawLines([QLineF(left, middle, right, middle) for left, right in coils])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(_HELIX_COLOUR))
        for left, right in runs_in_view(axis, columns, np.isin(symbols, list(_HELIX))):
            painter.drawRoundedRect(QRectF(left, middle - 5, right - left, 10), 4, 4)
        goes_on = every[axis.visible.stop] in _STRAND
        for left, right in runs_in_view(axis, columns, np.isin(symbols, list(_STRAND))):
            ends = not (goes_on and right >= width_of(axis))
            box = QRectF(left, middle - 5, right - left, 10)
            draw_arrow(painter, box, int(ends), QColor(_STRAND_COLOUR))


class ArcLane(SymbolLane):
    """An arc for each base pair, over its symbols. Pseudoknots have another colour."""

    height = _ARC_HEIGHT + TEXT_HEIGHT

    def __init__(self, title: str, text: Text, pointed: Callable[[], int | None]) -> None:
        super().__init__(title, text)
        self._pointed = pointed

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        super().paint(painter, axis, look)
        text, visible = self._text(), axis.visible
        partners = partners_in(text)
        lefts = np.flatnonzero(partners > np.arange(len(partners)))
        longest = (partners[lefts] - lefts).max(initial=1)
        lefts = lefts[(lefts < visible.stop) & (partners[lefts] >= visible.start)]
        if axis.shown is not None:
            lefts = lefts[np.isin(lefts, axis.shown) & np.isin(partners[lefts], axis.shown)]
        lefts, pointed = lefts[:: len(lefts) // _MOST_ARCS + 1], self._pointed()
        rises = 2 + (_ARC_HEIGHT - 4) * np.sqrt((partners[lefts] - lefts) / longest)
        ends = axis.positions(np.array([lefts, partners[lefts]]) + 0.5).T
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for column, (left, right), rise in zip(
            lefts.tolist(), ends.tolist(), rises.tolist(), strict=True
        ):
            pen = QPen(
                QColor(look.second_accent if chr(text[column]).isalpha() else look.accent), 1
            )
            if pointed in (column, partners[column]):
                pen = QPen(QColor(look.text), 2.5)
            painter.setPen(pen)
            painter.drawArc(QRectF(left, _ARC_HEIGHT - rise, right - left, 2 * rise), 0, 180 * 16)

    def at(self, column: int, y: float) -> tuple[str, range] | None:
        partners = partners_in(self._text())
        if column >= len(partners) or partners[column] < 0:
            return super().at(column, y)
        first, last = sorted((column, int(partners[column])))
        return f"Columns {first + 1:,} and {last + 1:,} pair", range(first, last + 1)
