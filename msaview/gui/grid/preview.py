"""A picture of some residues, which stands in for the grid while a file is read."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from msaview.editing.document.version import Version
from msaview.formats.glimpse import corner_of
from msaview.gui.grid import raster
from msaview.gui.state.colouring import Colouring
from msaview.gui.style import colours, theme
from msaview.gui.widgets.painting import CENTRE, LEFT
from msaview.model.alignment import Alignment

_ROWS, _COLUMNS = 80, 240
_CELL, _LINE = 14, 18
_TREE, _NAMES, _BARS = 150, 130, 144  # about the room that these take in a tab


class Preview(QWidget):
    """Its colours go by these rows alone. A `caption` takes the place of the window's bars."""

    painted = Signal()

    @classmethod
    def of(cls, path: Path, caption: str = "") -> "Preview | None":
        corner = corner_of(path, _ROWS, _COLUMNS)
        return cls(corner, caption) if corner else None

    def __init__(self, corner: Alignment, caption: str) -> None:
        super().__init__()
        self._caption = caption
        self._names = corner.names
        self._scheme = colours.scheme_for(colours.AUTOMATIC, corner.alphabet.is_protein)
        colouring = Colouring(Version("", corner), self._scheme)
        self._cells = colouring.cells(np.arange(len(corner)), np.arange(corner.width))

    def paintEvent(self, event: QPaintEvent) -> None:
        look, ratio = theme.current(), self.devicePixelRatioF()
        seen = slice(self.height() // _LINE + 1), slice(self.width() // _CELL + 1)
        letters, indices = (each[seen] for each in self._cells)
        cell, line = round(_CELL * ratio), round(_LINE * ratio)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.base))
            painter.setPen(QColor(look.muted))
            if self._caption:
                bars = QRectF(0, 0, self.width(), _BARS)
                painter.fillRect(bars, QColor(look.window))
                painter.drawText(bars, CENTRE, self._caption)
                painter.translate(0, _BARS)
            picture = raster.letter_picture(self._scheme, letters, indices, cell, line)
            raster.draw_pixels(painter, picture, round((_TREE + _NAMES) * ratio), 0, ratio)
            painter.setFont(theme.sized_font(12))
            for row, name in enumerate(self._names[seen[0]]):
                area = QRectF(_TREE + 8, row * line / ratio, _NAMES - 16, _LINE)
                text = painter.fontMetrics().elidedText(
                    name, Qt.TextElideMode.ElideRight, int(area.width())
                )
                painter.drawText(area, LEFT, text)
        self.painted.emit()
