"""The consensus rows, the logo and the score tracks under the grid, and their labels."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QRectF
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip

from msaview.gui.grid import raster
from msaview.gui.grid.ruler import ColumnStrip
from msaview.gui.grid.strip import Strip
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.path_colours import PATH_COLOURS
from msaview.gui.state.settings import Settings
from msaview.gui.style import theme
from msaview.gui.tracks.bars import bar_picture
from msaview.gui.tracks.logo import draw_logo
from msaview.gui.tracks.track_list import CONFIDENCE, LDDT, Sources, Track, shown_tracks
from msaview.gui.widgets.painting import LEFT, RIGHT
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP
from msaview.model.wording import counted

LOGO_SETTING = "tracks/logo"
LINE_HEIGHT, LOGO_HEIGHT, TRACK_HEIGHT = 19, 52, 28
_CONSENSUS_TIP = (
    "The commonest residue. Upper case: over half of the rows that reach here have it.\n"
    "No colour: most rows have no residue here."
)


class Stack(NamedTuple):
    """What is under the grid. From the top: the consensus, the bundles, the logo and the bars."""

    bundles: list[Cells]
    logo_height: int
    tracks: list[Track]

    @classmethod
    def of(cls, sources: Sources, settings: Settings) -> "Stack":
        logo = settings.get(LOGO_SETTING, False)
        return cls(sources.bundles.tracks, LOGO_HEIGHT * logo, shown_tracks(sources, settings))

    @property
    def logo_top(self) -> int:
        return 1 + LINE_HEIGHT * (1 + len(self.bundles))

    @property
    def bars_top(self) -> int:
        return self.logo_top + self.logo_height

    @property
    def height(self) -> int:
        return self.bars_top + TRACK_HEIGHT * len(self.tracks)


class Tracks(ColumnStrip):
    """Draws the `stack` under the grid, in register with its columns."""

    def __init__(self, viewport: DocumentViewport, sources: Sources, settings: Settings) -> None:
        super().__init__(viewport, sources.colours.changed, sources.bundles.changed)
        self.sources = sources
        self.stack = Stack.of(sources, settings)
        self._bars: dict[Track, raster.Pixels | None] = {}
        self._paints_letters = True
        self.subscriptions.add(self._bars.clear, viewport.changed, sources.colours.changed)
        self.subscriptions.add(partial(self._renew, CONFIDENCE), sources.confidence.changed)
        self.subscriptions.add(partial(self._renew, LDDT), sources.colours.structures.changed)
        self.subscriptions.add(self._update_bars, self.document.hover.changed)

    def show_stack(self, stack: Stack) -> None:
        self.stack = stack
        self._bars.clear()
        self.update()

    def _renew(self, track: Track) -> None:
        self._bars.pop(track, None)
        self._update_bars()

    def _update_bars(self) -> None:
        self.update(self.rect().adjusted(0, self.stack.bars_top, 0, 0))

    def paintEvent(self, event: QPaintEvent) -> None:
        self._paints_letters = event.rect().top() < self.stack.bars_top
        super().paintEvent(event)

    def paint(self, painter: QPainter) -> None:
        if self._paints_letters:
            self._paint_letters(painter)
        axis, top = self.viewport.columns, self.stack.bars_top
        for index, track in enumerate(self.stack.tracks):
            if track not in self._bars:
                self._bars[track] = bar_picture(track, self.sources, axis, TRACK_HEIGHT)
            if (picture := self._bars[track]) is not None:
                y = round((top + index * TRACK_HEIGHT) * axis.ratio)
                raster.draw_pixels(painter, picture, 0, y, axis.ratio)
        if (column := self.document.hover.column) is not None:
            band = QRectF(axis.position(column), top, max(1.0, axis.size), self.height() - top)
            painter.fillRect(band, theme.translucent(theme.current().text, 0.09))

    def _paint_letters(self, painter: QPainter) -> None:
        axis, colouring, look = (
            self.viewport.columns,
            self.sources.colours.seen_in(self.viewport),
            theme.current(),
        )

        def cells_in(columns: Indices) -> tuple[Cells, Cells]:
            bundles = (_at(each, columns)[None] for each in self.stack.bundles)
            lines = [
                colouring.consensus_cells(columns),
                *((letters, colouring.indices(letters, columns)) for letters in bundles),
            ]
            return np.vstack([each[0] for each in lines]), np.vstack([each[1] for each in lines])

        raster.draw_lines(painter, self.viewport, colouring.scheme, cells_in, 1, LINE_HEIGHT)
        if self.stack.logo_height and self.viewport.shows_letters:
            first = QRectF(
                axis.position(axis.visible.start),
                self.stack.logo_top + 2,
                axis.size,
                LOGO_HEIGHT - 4,
            )
            inks = self.sources.colours.looks.logo_colours
            draw_logo(
                painter,
                first,
                colouring.counts(axis.sampled()),
                colouring.alphabet,
                inks,
                look,
            )
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(look.faint))


def _at(line: Cells, columns: Indices) -> Cells:
    """A bundle's line may lag behind an edit, and be too short."""
    return np.where(columns < len(line), line.take(columns, mode="clip"), np.uint8(GAP))


class TrackLabels(Strip):
    """Each track's name, with its value in the column under the pointer or the cursor."""

    background = "window"

    def __init__(self, tracks: Tracks) -> None:
        document, self._sources = tracks.document, tracks.sources
        shown = (document.hover, document.selection, self._sources.bundles, self._sources.colours)
        super().__init__(tracks.viewport, *(model.changed for model in shown))
        self.viewport.changed.disconnect(self.update)
        self.subscriptions.add(
            self.update, self._sources.confidence.changed, self._sources.colours.structures.changed
        )
        self._tracks = tracks

    def paint(self, painter: QPainter) -> None:
        look, stack, column = theme.current(), self._tracks.stack, self.document.pointed_column
        painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(look.faint))
        painter.setFont(theme.sized_font(11))

        def write(top: float, height: float, title: str, value: str = "") -> None:
            area = QRectF(8, top, self.width() - 16, height)
            painter.setPen(QColor(look.muted))
            painter.drawText(area, LEFT, title)
            if painter.fontMetrics().horizontalAdvance(f"{title} {value}") < area.width():
                painter.setPen(QColor(look.text))
                painter.drawText(area, RIGHT, value)

        write(1, LINE_HEIGHT, "Consensus")
        for index, bundle in enumerate(self._sources.bundles.found[: len(stack.bundles)]):
            top = 1 + LINE_HEIGHT * (index + 1)
            painter.fillRect(QRectF(0, top + 1, 4, LINE_HEIGHT - 2), QColor(PATH_COLOURS[index]))
            write(top, LINE_HEIGHT, f"Bundle {index + 1}", counted(len(bundle.rows), "row"))
        if stack.logo_height:
            write(stack.logo_top, LOGO_HEIGHT, "Logo")
        for index, track in enumerate(stack.tracks):
            values = (
                None
                if column is None
                else track.values_of_cells(
                    self._sources, np.array([column]), self.viewport.columns.unit
                )
            )
            text = (
                ""
                if values is None or np.isnan(values[0])
                else f"{values[0]:z,.{track.decimals}f}".replace("-", "−")
            )
            write(stack.bars_top + index * TRACK_HEIGHT, TRACK_HEIGHT, track.title, text)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            stack, y = self._tracks.stack, event.pos().y()
            index = (y - stack.bars_top) // TRACK_HEIGHT
            tip = (
                stack.tracks[index].tip
                if 0 <= index < len(stack.tracks)
                else _CONSENSUS_TIP * (y < LINE_HEIGHT)
            )
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().event(event)
