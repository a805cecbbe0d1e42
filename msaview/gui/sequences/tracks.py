"""The consensus row and the score tracks under the grid, and their labels."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QRectF
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QToolTip

from msaview.gui import theme
from msaview.gui.sequences import raster
from msaview.gui.sequences.ruler import ColumnStrip
from msaview.gui.sequences.strip import Strip
from msaview.gui.sequences.track_list import TRACKS
from msaview.gui.session import Session
from msaview.gui.widgets import LEFT, RIGHT
from msaview.model.alignment import Cells, Indices
from msaview.scoring.consensus import column_consensus

if TYPE_CHECKING:
    from msaview.gui.sequences.track_plots import TrackPlots

CONSENSUS_HEIGHT = 20
TRACK_HEIGHT = 34
HEIGHT = CONSENSUS_HEIGHT + TRACK_HEIGHT * len(TRACKS)
_CONSENSUS_TIP = "The commonest residue; in lower case unless over half of the rows have it"


class Tracks(ColumnStrip):
    def __init__(self, session: Session) -> None:
        super().__init__(session, *session.picture_events)
        self.setFixedHeight(HEIGHT)
        self.plots: TrackPlots | None = None

    def load_plots(self) -> None:
        from msaview.gui.sequences.track_plots import TrackPlots

        plots = self.plots = TrackPlots(self, self.session)
        for event in (self.viewport.changed, *self.session.picture_events):
            event.connect(self._refresh_plots)
        self.document.hover.changed.connect(lambda: plots.mark(self.document.hover.column))
        plots.show()
        self._refresh_plots()

    def paint(self, painter: QPainter) -> None:
        axis = self.viewport.columns
        height = round((CONSENSUS_HEIGHT - 2) * axis.ratio)
        if self.viewport.shows_letters:
            columns = np.array(axis.visible, np.intp)
            picture = raster.letter_picture(self.session, self._consensus(columns), columns, height)
            x = int(axis.visible.start * axis.cell - axis.offset)
        else:
            columns, xs = raster.pixel_cells(axis)
            line = raster.flat_picture(self.session, self._consensus(columns), columns)
            picture, x = line.take(xs, axis=1).repeat(height, axis=0), 0
        raster.draw_pixels(painter, picture, x, round(2 * axis.ratio), axis.ratio)
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(theme.current().border))

    def _consensus(self, columns: Indices) -> Cells:
        return column_consensus(self.session.column_counts(columns), self.document.alphabet)[None]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh_plots()

    def _refresh_plots(self) -> None:
        if self.plots:
            self.plots.setGeometry(
                0, CONSENSUS_HEIGHT, self.width(), self.height() - CONSENSUS_HEIGHT
            )
            self.plots.show_tracks(TRACKS, TRACK_HEIGHT)


class TrackLabels(Strip):
    """Each track's name, with its value in the column under the pointer or the cursor."""

    background = "window"

    def __init__(self, session: Session) -> None:
        document = session.document
        super().__init__(
            session, document.hover.changed, document.selection.changed, *session.picture_events
        )
        self.setFixedHeight(HEIGHT)

    def paint(self, painter: QPainter) -> None:
        look, document = theme.current(), self.document
        column = document.hover.column
        if column is None and document.selection and document.selection.stop is not None:
            column = document.selection.cursor.column
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(look.border))
        painter.setFont(theme.sized_font(11))
        painter.setPen(QColor(look.muted))
        painter.drawText(QRectF(8, 1, self.width() - 16, CONSENSUS_HEIGHT), LEFT, "Consensus")
        for index, track in enumerate(TRACKS):
            area = QRectF(
                8, CONSENSUS_HEIGHT + index * TRACK_HEIGHT, self.width() - 16, TRACK_HEIGHT
            )
            painter.setPen(QColor(look.muted))
            painter.drawText(area, LEFT, track.title)
            if column is not None and column < document.current.width:
                values = track.values(document, np.array([column]))
                text = "…" if values is None else f"{values[0]:z,.{track.decimals}f}"
                if painter.fontMetrics().horizontalAdvance(f"{track.title} {text}") < area.width():
                    painter.setPen(QColor(look.text))
                    painter.drawText(area, RIGHT, text.replace("-", "−"))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            index = (event.pos().y() - CONSENSUS_HEIGHT) // TRACK_HEIGHT
            tip = TRACKS[index].tip if 0 <= index < len(TRACKS) else _CONSENSUS_TIP
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().event(event)
