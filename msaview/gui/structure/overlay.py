"""What is painted over and under a picture of the structures: marked residues, and the legend."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPen

from msaview.gui.structure.inks import Key
from msaview.gui.structure.scene import Picture
from msaview.gui.style import theme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import LEFT

LINE_HEIGHT, _MARGIN, _SWATCH, _RADIUS = 16, 8, 9, 4.5


def as_image(picture: Picture) -> QImage:
    height, width = picture.pixels.shape
    return QImage(picture.pixels.data, width, height, QImage.Format.Format_RGB32).copy()


def draw_marks(painter: QPainter, points: np.ndarray, is_pointed: np.ndarray, look: Theme) -> None:
    """The residues of one column, as pixels and depths, each tied to their middle."""
    middle = QPointF(*np.median(points[:, :2], axis=0))
    painter.setPen(QPen(QColor(look.text), 1.2))
    for x, y, _ in points.tolist():
        painter.drawLine(middle, QPointF(x, y))
    painter.setPen(QPen(QColor(look.base), 1.5))
    for at in np.lexsort([points[:, 2], is_pointed]):
        radius = _RADIUS + 1.5 * is_pointed[at]
        painter.setBrush(QColor(look.accent if is_pointed[at] else look.text))
        painter.drawEllipse(QPointF(*points[at, :2]), radius, radius)


def legend_places(keys: list[Key], width: float) -> list[QRectF]:
    """Of each entry, in lines that are so wide."""
    metrics, x, y, places = QFontMetricsF(theme.sized_font(11)), float(_MARGIN), 0, []
    for key in keys:
        needed = _SWATCH + 12 + metrics.horizontalAdvance(key.words)
        if x + needed > width and x > _MARGIN:
            x, y = _MARGIN, y + LINE_HEIGHT
        places.append(QRectF(x, y, needed, LINE_HEIGHT))
        x += needed
    return places


def legend_height(keys: list[Key], width: float) -> float:
    return legend_places(keys, width)[-1].bottom() + 4 if keys else 0


def draw_legend(painter: QPainter, keys: list[Key], top: float, width: float, look: Theme) -> None:
    painter.setFont(theme.sized_font(11))
    for key, place in zip(keys, legend_places(keys, width), strict=True):
        place.translate(0, top)
        painter.setPen(Qt.PenStyle.NoPen)
        swatch = QRectF(place.left(), place.center().y() - _SWATCH / 2, _SWATCH, _SWATCH)
        painter.fillRect(swatch, QColor(key.colour))
        painter.setPen(QColor(look.muted))
        painter.drawText(place.adjusted(_SWATCH + 3, 0, 0, 0), LEFT, key.words)
