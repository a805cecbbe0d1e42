"""Cells to pixels, gathered with NumPy: drawing them one by one would take 20 times as long."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter

from msaview.gui.grid.pooling import pooled
from msaview.gui.state.colouring import DOT, Colouring
from msaview.gui.state.viewport import Axis, Viewport
from msaview.gui.style import colours, theme
from msaview.gui.style.colours import ColourScheme
from msaview.gui.style.theme import Theme
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP

Pixels = NDArray[np.uint32]
_FLAT_STRENGTH = 1.45  # with no letters to keep legible, colours can be stronger


class Atlas:
    """A tile for each letter on each colour, drawn when it is first needed."""

    def __init__(self, width: int, height: int, scheme: ColourScheme, look: Theme) -> None:
        self._width, self._height, self._look = width, height, look
        self._backgrounds = colours.pixels(scheme, look)
        self._tiles = np.empty((len(self._backgrounds) * 128, height, width), np.uint32)
        self._drawn = np.zeros(len(self._tiles), bool)
        self._font = theme.residue_font(min(0.92 * width, 0.72 * height))

    def picture(self, letters: Cells, colour_indices: Cells) -> Pixels:
        tiles = colour_indices.astype(np.intp) * 128 + letters
        for tile in set(tiles[~self._drawn[tiles]].tolist()):
            self._draw(tile)
        scanlines = tiles[:, None, :] * self._height + np.arange(self._height)[:, None]
        gathered = self._tiles.reshape(-1, self._width).take(scanlines, axis=0)
        return gathered.reshape(len(letters) * self._height, letters.shape[1] * self._width)

    def _draw(self, tile: int) -> None:
        colour, letter = divmod(tile, 128)
        # An image with alpha gets grey antialiasing, without the coloured fringes of LCD text.
        image = QImage(self._width, self._height, QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(int(self._backgrounds[colour]))
        with QPainter(image) as painter:
            if letter == DOT:
                side = max(2, round(self._width / 7))
                dot = QRectF((self._width - side) // 2, (self._height - side) // 2, side, side)
                painter.fillRect(dot, QColor(self._look.muted))
            elif letter == GAP:
                thickness, inset = max(1, self._height // 14), round(self._width * 0.28)
                top = (self._height - thickness) // 2
                dash = QRectF(inset, top, self._width - 2 * inset, thickness)
                painter.fillRect(dash, QColor(self._look.faint))
            else:
                metrics = QFontMetricsF(self._font)
                painter.setFont(self._font)
                painter.setPen(QColor(self._look.text))
                left = round((self._width - metrics.horizontalAdvance(chr(letter))) / 2)
                painter.drawText(left, round((self._height + metrics.capHeight()) / 2), chr(letter))
        self._tiles[tile] = np.frombuffer(image.constBits(), np.uint32).reshape(self._height, -1)
        self._drawn[tile] = True


atlas = lru_cache(maxsize=6)(Atlas)


def letter_picture(
    scheme: ColourScheme, letters: Cells, indices: Cells, width: float, height: float
) -> Pixels:
    return atlas(int(width), int(height), scheme, theme.current()).picture(letters, indices)


def flat_picture(scheme: ColourScheme, letters: Cells, indices: Cells) -> Pixels:
    """One pixel for each cell. Residues without a colour are grey, so that gaps stand out."""
    look = theme.current()
    palette = np.append(colours.pixels(scheme, look, _FLAT_STRENGTH), _rgb(look.base))
    palette[0] = _rgb(look.border)
    return palette.take(np.where(letters == GAP, np.uint8(len(palette) - 1), indices))


def pixel_cells(axis: Axis) -> tuple[Indices, Indices]:
    """The cells that show along an axis, and which of them each device pixel shows."""
    cells = ((np.arange(max(0, axis.offset), axis.offset + axis.span) + 0.5) / axis.cell).astype(
        np.intp
    )
    slots, pixels = np.unique(cells[cells < axis.slots], return_inverse=True)
    return axis.in_slots(slots), pixels


def grid_picture(
    colouring: Colouring, viewport: Viewport, shown: Indices
) -> tuple[Pixels, int, int]:
    """What is in view of the rows `shown`, and where its corner goes, in device pixels."""
    across, down = viewport.columns, viewport.lines
    if viewport.shows_letters:
        columns, lines = across.visible_slots, down.visible
        cells = colouring.cells(shown[lines.start : lines.stop], across.sampled())
        x, y = columns.start * across.cell - across.offset, lines.start * down.cell - down.offset
        return letter_picture(colouring.scheme, *cells, across.cell, down.cell), int(x), int(y)
    (some_columns, xs), (some_lines, ys) = pixel_cells(across), pixel_cells(down)
    picture = sampled_picture(colouring, shown[some_lines], some_columns)
    picture = picture.take(xs, axis=1).take(ys, axis=0)
    if colouring.differences is not None and picture.size:
        (lines, tops), (slots, lefts) = _pixel_starts(down, len(ys)), _pixel_starts(across, len(xs))
        held = (
            slots if across.shown is None else across.shown[slots.start : slots.stop] // across.unit
        )
        marks = pooled(colouring.differences, shown[lines.start : lines.stop], tops, held, lefts)
        picture[marks] = difference_colour(colouring.scheme)
    return picture, max(0, -across.offset), 0


def sampled_picture(colouring: Colouring, rows: Indices, columns: Indices) -> Pixels:
    """Among differences, unknown residues are blank: grey would say that they are the same."""
    letters, indices = colouring.cells(rows, columns)
    if colouring.differences is not None:
        alphabet = colouring.alphabet
        is_blank = alphabet.unknown[alphabet.codes]
        letters = np.where(is_blank, GAP, np.arange(256)).astype(np.uint8).take(letters)
    return flat_picture(colouring.scheme, letters, indices)


def difference_colour(scheme: ColourScheme) -> np.uint32:
    colour: np.uint32 = colours.pixels(scheme, theme.current(), 2.0)[1]
    return colour


def _pixel_starts(axis: Axis, count: int) -> tuple[range, Indices]:
    """The slots in view, and the first of them in each pixel."""
    slots, pixels = axis.visible_slots, max(0, axis.offset) + np.arange(count)
    starts = ((pixels + 0.5 * (axis.cell >= 1)) / axis.cell).astype(np.intp)
    return slots, (starts - slots.start).clip(0, len(slots) - 1)


def draw_pixels(painter: QPainter, pixels: Pixels, x: int, y: int, ratio: float) -> None:
    """Copy device pixels to the screen, one to one."""
    if pixels.size:
        pixels = np.ascontiguousarray(pixels)
        height, width = pixels.shape
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGB32)
        painter.save()
        painter.scale(1 / ratio, 1 / ratio)
        painter.drawImage(x, y, image, flags=Qt.ImageConversionFlag.NoOpaqueDetection)
        painter.restore()


def draw_lines(
    painter: QPainter,
    viewport: Viewport,
    scheme: ColourScheme,
    cells_in: Callable[[Indices], tuple[Cells, Cells]],
    top: int,
    height: int,
) -> None:
    """Lines of cells under the grid's columns, but of a height of their own."""
    axis = viewport.columns
    height = round(height * axis.ratio)
    if viewport.shows_letters:
        picture = letter_picture(scheme, *cells_in(axis.sampled()), axis.cell, height)
        x = int(axis.visible_slots.start * axis.cell - axis.offset)
    else:
        (columns, xs), x = pixel_cells(axis), 0
        picture = flat_picture(scheme, *cells_in(columns)).take(xs, axis=1).repeat(height, axis=0)
    draw_pixels(painter, picture, x, round(top * axis.ratio), axis.ratio)


def _rgb(colour: str) -> np.uint32:
    return np.uint32(QColor(colour).rgb())


def add_bars(picture: Pixels, bars: Pixels, tops: Indices, xs: Indices, thickness: int) -> None:
    """`bars[line, xs[x]]` goes into the pixels from `tops[line]` down, unless it is 0."""
    for top, bar in zip(tops.tolist(), bars.take(xs, axis=1), strict=True):
        np.copyto(picture[max(0, top - 1) : max(0, top)], _rgb(theme.current().base), where=bar > 0)
        np.copyto(picture[max(0, top) : max(0, top + thickness)], bar, where=bar > 0)
