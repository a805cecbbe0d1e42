"""Residues and score bars as shapes and text, for paper."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from msaview.gui.state.colouring import DOT
from msaview.gui.style import colours, theme
from msaview.gui.style.theme import LIGHT
from msaview.gui.widgets.painting import true_runs
from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP

CELL, LINE, BARS = 12, 15, 26
_FEATURE_BAR = 3


@dataclass(frozen=True)
class Bars:
    """A value for each column of the figure."""

    title: str
    values: np.ndarray
    limits: tuple[float, float]
    colour: str


def draw_cells(
    painter: QPainter, corner: QPointF, letters: Cells, indices: Cells, scheme: colours.ColourScheme
) -> None:
    fills = colours.pixels(scheme, LIGHT).tolist()
    for index in np.unique(indices[indices > 0]).tolist():
        for column, chosen in enumerate(index == indices.T):
            for first, stop in true_runs(chosen):
                box = QRectF(column * CELL, first * LINE, CELL, (stop - first) * LINE)
                painter.fillRect(box.translated(corner), QColor.fromRgb(fills[index]))
    font = theme.residue_font(11)
    metrics = QFontMetricsF(font)
    origin = corner + QPointF(
        (CELL - metrics.horizontalAdvance("M")) / 2, (LINE + metrics.capHeight()) / 2
    )
    painter.setFont(font)
    for chosen, ink in (
        (letters == GAP, LIGHT.faint),
        ((letters != GAP) & (letters != ord(" ")), LIGHT.text),
    ):
        painter.setPen(QColor(ink))
        for line, column in np.argwhere(chosen).tolist():
            painter.drawText(
                origin + QPointF(column * CELL, line * LINE),
                "·" if letters[line, column] == DOT else chr(letters[line, column]),
            )


def draw_bars(painter: QPainter, corner: QPointF, track: Bars, part: slice) -> None:
    low, high = track.limits
    scale = (BARS - 4) / (high - low)
    for column, value in enumerate(np.nan_to_num(track.values[part]).clip(low, high).tolist()):
        bar = QRectF(column * CELL + 1, 2 + high * scale, CELL - 2, -value * scale).normalized()
        painter.fillRect(bar.translated(corner), QColor(getattr(LIGHT, track.colour)))


def draw_feature_bars(painter: QPainter, corner: QPointF, bars: np.ndarray) -> None:
    for line, fills in enumerate(bars, 1):
        for fill in np.unique(fills[fills > 0]).tolist():
            for first, stop in true_runs(fills == fill):
                box = QRectF(
                    first * CELL, line * LINE - _FEATURE_BAR, (stop - first) * CELL, _FEATURE_BAR
                )
                painter.fillRect(box.translated(corner), QColor.fromRgb(fill))
