"""A number for every column, for when those in sight are no neighbours."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from msaview.editing.document.version import Version
from msaview.gui.lanes.lane import Lane
from msaview.gui.state.viewport import Axis
from msaview.gui.style import theme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import LEFT
from msaview.model.alignment import Indices
from msaview.model.numbering import NO_NUMBER

_FONT_PIXELS = 10


def column_numbers(version: Version, row: int | None, columns: Indices, unit: int) -> Indices:
    """Those of a row's residues, with NO_NUMBER at its gaps; without a row, the columns' own."""
    return columns // unit + 1 if row is None else version.residues.numbers_at(row, columns)


class PositionLane(Lane):
    """Writes each upwards. Where the row has a gap, `57+` says that it is after residue 57."""

    def __init__(self, version: Version, row: int | None) -> None:
        self._version, self._row = version, row
        self.title = "Column" if row is None else "Position"
        span = None if row is None else version.residues.span(row)
        widest = "0" * len(str(max(span or [version.width]))) + "+" * (row is not None)
        self.height = (
            round(QFontMetricsF(theme.sized_font(_FONT_PIXELS)).horizontalAdvance(widest)) + 6
        )

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        columns = axis.sampled((_FONT_PIXELS + 1) * axis.ratio)
        numbers = column_numbers(self._version, self._row, columns, axis.unit)
        painter.setFont(theme.sized_font(_FONT_PIXELS))
        painter.setPen(QColor(look.muted if self._row is None else look.accent))
        painter.rotate(-90)
        for column, number in zip(columns.tolist(), numbers.tolist(), strict=True):
            box = QRectF(
                3 - self.height, axis.position(column) + axis.size / 2 - 8, self.height, 16
            )
            painter.drawText(box, LEFT, self._after(column) if number == NO_NUMBER else str(number))

    def _after(self, column: int) -> str:
        assert self._row is not None
        residues = self._version.residues
        if before := residues.span(self._row, 0, column):
            return f"{before[1]}+"
        return f"<{span[0]}" if (span := residues.span(self._row)) else ""
