"""What the colours mean."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from msaview.gui.grid.strip import Strip
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.style import colours, theme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import LEFT
from msaview.model.alphabet import Alphabet

HEIGHT = 22
_SWATCH = 12


def draw_legend(
    painter: QPainter,
    x: float,
    y: float,
    scheme: colours.ColourScheme,
    alphabet: Alphabet,
    look: Theme,
) -> None:
    """One line. A measure is a bar from its first word to its last."""
    fills = colours.pixels(scheme, look).tolist()
    painter.setFont(theme.sized_font(11))
    painter.setPen(QColor(look.muted))

    def write(text: str, space: float) -> None:
        nonlocal x
        width = painter.fontMetrics().horizontalAdvance(text)
        painter.drawText(QRectF(x, y, width + 4, HEIGHT), LEFT, text)
        x += width + space

    write(f"{scheme.title}:", 10)
    entries = colours.legend_of(scheme, alphabet)
    if scheme.is_measure:
        write(entries[0][1], 6)
    for index, words in entries:
        painter.fillRect(
            QRectF(x, y + (HEIGHT - _SWATCH) / 2, _SWATCH, _SWATCH), QColor.fromRgb(fills[index])
        )
        x += _SWATCH
        if not scheme.is_measure:
            x += 3
            write(words, 9)
    if scheme.is_measure:
        x += 6
        write(entries[-1][1], 0)


class Legend(Strip):
    """Says what the grid's colours mean."""

    background = "window"

    def __init__(self, viewport: DocumentViewport, cell_colours: CellColours) -> None:
        super().__init__(viewport, cell_colours.changed)
        self._colours = cell_colours
        self.setFixedHeight(HEIGHT)

    def paint(self, painter: QPainter) -> None:
        colouring = self._colours.seen_in(self.viewport)
        alphabet = Alphabet.PROTEIN if colouring.shows_codons else self.document.alphabet
        draw_legend(painter, 8, 0, colouring.scheme, alphabet, theme.current())
