"""A picture of some residues, which stands in for the grid while a file is read.

It does without NumPy, which takes as long to import as Qt does.
"""

from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from msaview.formats.glimpse import corner_of
from msaview.gui.style import theme, usual_colours

_ROWS, _COLUMNS = 80, 240
_CELL, _LINE = 14, 18
_TREE, _NAMES, _BARS = 150, 130, 144  # about the room that these take in a tab


class Preview(QWidget):
    """Each residue has its usual colour. A `caption` takes the place of the window's bars."""

    painted = Signal()

    @classmethod
    def of(cls, path: Path, caption: str = "") -> "Preview | None":
        corner = corner_of(path, _ROWS, _COLUMNS)
        return cls(corner, caption) if corner else None

    def __init__(self, corner: list[tuple[str, str]], caption: str) -> None:
        super().__init__()
        self._corner, self._caption = corner, caption
        letters = "".join(row for _, row in corner).upper()
        self._colours = usual_colours.by_letter(any(each in letters for each in "EFILPQ"))

    def paintEvent(self, event: QPaintEvent) -> None:
        look, flags, left = theme.current(), Qt.AlignmentFlag, _TREE + _NAMES
        tile = cache(partial(self._tile, look))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.base))
            painter.setPen(QColor(look.muted))
            if self._caption:
                painter.fillRect(bars := QRect(0, 0, self.width(), _BARS), QColor(look.window))
                painter.drawText(bars, flags.AlignCenter, self._caption)
            painter.setFont(theme.sized_font(12))
            tops = range(_BARS * bool(self._caption), self.height(), _LINE)
            for y, (name, row) in zip(tops, self._corner, strict=False):
                area = QRect(_TREE + 8, y, _NAMES - 16, _LINE)
                text = painter.fontMetrics().elidedText(
                    name, Qt.TextElideMode.ElideRight, area.width()
                )
                painter.drawText(area, flags.AlignVCenter, text)
                for x, letter in zip(range(left, self.width(), _CELL), row, strict=False):
                    painter.drawImage(x, y, tile(letter))
        self.painted.emit()

    def _tile(self, look: theme.Theme, letter: str) -> QImage:
        area, ratio = QRect(0, 0, _CELL, _LINE), self.devicePixelRatioF()
        image = QImage(area.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(ratio)
        image.fill(QColor(look.base))
        with QPainter(image) as painter:
            if colour := self._colours.get(letter):
                painter.fillRect(
                    area, theme.translucent(QColor(*colour).name(), look.residue_strength)
                )
            painter.setFont(theme.residue_font(13))
            painter.setPen(QColor(look.faint if letter == "-" else look.text))
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, letter)
        return image
