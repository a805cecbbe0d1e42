"""A picture of some residues, which stands in for the grid while a file is read."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from msaview.editing.document.version import Version
from msaview.gui.grid import raster
from msaview.gui.state.colouring import Colouring
from msaview.gui.style import colours, theme
from msaview.gui.widgets.painting import LEFT
from msaview.model.alignment import Alignment

ROWS, COLUMNS = 80, 240
_CELL, _LINE, _NAMES = 14, 18, 280


class Preview(QWidget):
    """Its colours go by these rows alone."""

    def __init__(self, corner: Alignment) -> None:
        super().__init__()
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
            picture = raster.letter_picture(self._scheme, letters, indices, cell, line)
            raster.draw_pixels(painter, picture, round(_NAMES * ratio), 0, ratio)
            painter.setFont(theme.sized_font(12))
            painter.setPen(QColor(look.muted))
            for row, name in enumerate(self._names[seen[0]]):
                text = painter.fontMetrics().elidedText(
                    name, Qt.TextElideMode.ElideRight, _NAMES - 20
                )
                painter.drawText(QRectF(10, row * line / ratio, _NAMES - 20, _LINE), LEFT, text)
