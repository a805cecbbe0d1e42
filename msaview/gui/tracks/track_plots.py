"""The bar charts of column scores. Importing pyqtgraph is slow, so this loads after the grid."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from msaview.gui.state.viewport import Viewport
from msaview.gui.style import theme
from msaview.gui.tracks.track_list import Sources, Track

_THINNEST_BAR, _RUNS_IN_A_BAR = 2.0, 8
_PADDING = 3


class _Bars(pg.BarGraphItem):
    def boundingRect(self) -> QRectF:
        """The whole scene. Working out a tight one takes longer than drawing the bars."""
        return QRectF(-1e4, -1e3, 1e5, 1e4)


class TrackPlots(pg.GraphicsView):
    """Draws the bars of the tracks.

    The scene is laid out in the widget's own pixels, so bars sit exactly under their columns.
    """

    def __init__(self, parent: QWidget, viewport: Viewport, sources: Sources) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setStyleSheet("border: none")
        self._viewport, self._sources = viewport, sources
        self._look: theme.Theme | None = None
        self._marker = self._bars()
        self.bars: dict[str, pg.BarGraphItem] = {}

    def show_tracks(self, tracks: list[Track], height: int) -> None:
        look = theme.current()
        if look is not self._look or [track.title for track in tracks] != list(self.bars):
            self._set_up(tracks, look)
        if self.range != QRectF(self.rect()):
            self.setRange(QRectF(self.rect()), padding=0, disableAutoPixel=False)
        self.show_values(tracks, height)
        self.mark(self._sources.document.hover.column)

    def show_values(self, tracks: list[Track], height: int, only: Track | None = None) -> None:
        axis = self._viewport.columns
        groups = axis.sampled_groups(_THINNEST_BAR, _RUNS_IN_A_BAR)
        columns = groups[:, 0]
        pitch = axis.size * max(1, math.ceil(_THINNEST_BAR / axis.cell))
        inset = 1 / axis.ratio if axis.size >= 6 else 0.0
        lefts = axis.positions(columns) + inset
        for index, track in enumerate(tracks):
            if only not in (None, track) or track.title not in self.bars:
                continue
            values = track.values_of_cells(self._sources, groups, axis.unit)
            low, high = track.limits(self._sources.document)
            scale = (height - 2 * _PADDING) / (high - low)
            zero = index * height + _PADDING + high * scale
            bars = self.bars[track.title]
            bars.setVisible(values is not None and len(columns) > 0)
            if values is not None and len(columns):
                heights = -np.clip(np.nan_to_num(values), low, high) * scale
                bars.setOpts(x0=lefts, width=pitch - 2 * inset, y0=zero, height=heights)

    def mark(self, column: int | None) -> None:
        axis = self._viewport.columns
        self._marker.setVisible(column is not None)
        if column is not None:
            width = max(1.0, axis.size)
            self._marker.setOpts(
                x0=[axis.position(column)], width=width, y0=0, height=self.height()
            )

    def _set_up(self, tracks: list[Track], look: theme.Theme) -> None:
        self._look = look
        self.setBackground(QColor(look.base))
        self._marker.setOpts(brush=theme.translucent(look.text, 0.09))
        for bars in self.bars.values():
            self.removeItem(bars)
        self.bars = {track.title: self._bars() for track in tracks}
        for track in tracks:
            self.bars[track.title].setOpts(
                brush=theme.translucent(getattr(look, track.colour), 0.75)
            )

    def _bars(self) -> pg.BarGraphItem:
        bars = _Bars(x0=[0], width=0, height=0, pen=pg.mkPen(None))
        self.addItem(bars)
        return bars
