"""Which part of an alignment is on screen, and how large its cells are."""

import math

import numpy as np

from msaview.editing.document.events import Event
from msaview.model.alignment import Indices
from msaview.model.codon_view import Codons

SMALLEST_LETTERS = 6.5
_ZOOM_STEP = 2 ** (1 / 3)
_LARGEST_ZOOM = 4.0


def are_scattered(columns: Indices, unit: int) -> bool:
    """Whether most runs of them are lone ones. A few long deletions among sites do not count."""
    runs = np.diff(np.flatnonzero(np.diff(columns) > unit), prepend=-1, append=len(columns) - 1)
    return bool(2 * np.count_nonzero(runs == 1) >= len(runs) > 2)


class Axis:
    """The columns, or the lines. Methods speak in logical pixels, as Qt does.

    `cell`, `offset` and `span` are in device pixels. A cell that can hold a letter takes a whole
    number of them, which is what keeps the grid sharp at any display scale.

    If some of the `count` cells are out of sight, `shown` lists the others, each in a *slot* of the
    screen. A slot stands for `unit` cells: three where a codon is shown as one amino acid.
    It `is_scattered` if those in sight are mostly lone sites.
    """

    def __init__(self, normal_size: float, spare_cells: int) -> None:
        self.normal_size, self._spare_cells = normal_size, spare_cells
        self.count = 0
        self.shown: Indices | None = None
        self.unit = 1
        self.is_scattered = False
        self.zoom = self.ratio = 1.0
        self.offset = 0
        self.span = 1

    @property
    def slots(self) -> int:
        return self.count if self.shown is None else len(self.shown)

    @property
    def cell(self) -> float:
        size = self.normal_size * self.zoom
        return round(size * self.ratio) if size >= SMALLEST_LETTERS else size * self.ratio

    @property
    def size(self) -> float:
        return self.cell / self.ratio

    @property
    def fitting_zoom(self) -> float:
        """The largest zoom, up to the normal one, at which everything is in view."""
        cell = self.span / max(1, self.slots)
        if cell / self.ratio >= SMALLEST_LETTERS:
            cell = math.floor(cell)
        return min(1.0, cell / self.ratio / self.normal_size)

    @property
    def largest_offset(self) -> int:
        if self.slots * self.cell <= self.span + 0.5 and self.size < SMALLEST_LETTERS:
            return 0
        return max(0, math.ceil((self.slots + self._spare_cells) * self.cell) - self.span)

    @property
    def visible_slots(self) -> range:
        first = min(self.slots, max(0, int(self.offset / self.cell)))
        return range(
            first, max(first, min(self.slots, math.ceil((self.offset + self.span) / self.cell)))
        )

    @property
    def visible(self) -> range:
        """From the first cell in view to the last, with any hidden ones between them."""
        slots = self.visible_slots
        if self.shown is None or not slots:
            return slots
        return range(
            int(self.shown[slots.start]),
            min(self.count, int(self.shown[slots.stop - 1]) + self.unit),
        )

    def in_slots(self, slots: Indices) -> Indices:
        return slots if self.shown is None else self.shown[slots]

    def sampled(self, pixels_each: float = 0.0) -> Indices:
        """The cells in view, thinned to one in `pixels_each` device pixels at most."""
        slots, step = self.visible_slots, max(1, math.ceil(pixels_each / self.cell))
        return self.in_slots(np.arange(slots.start // step * step, slots.stop, step))

    def sampled_groups(self, pixels_each: float, runs: int) -> Indices:
        """[sample, cell]: those that each of `sampled` stands for; of many, some `runs` of three.

        Single cells at even steps could all be the same position of a codon.
        """
        slots, step = self.visible_slots, max(1, math.ceil(pixels_each / self.cell))
        within = np.arange(step)
        if step > 3 * runs:
            within = (np.arange(runs)[:, None] * step // runs + np.arange(3)).ravel()
        firsts = np.arange(slots.start // step * step, slots.stop, step)
        return self.in_slots((firsts[:, None] + within).clip(max=self.slots - 1))

    def slot_of(self, index: float) -> float:
        return index if self.shown is None else float(self._slots_of(np.array([index]))[0])

    def _slots_of(self, indices: np.ndarray) -> np.ndarray:
        """A hidden cell has no width, and stands where the next one in sight begins."""
        if self.shown is None:
            return indices
        before = (np.searchsorted(self.shown, np.floor(indices).astype(np.intp), "right") - 1).clip(
            0
        )
        within = ((indices - self.shown[before]) / self.unit).clip(0, 1)
        beyond = np.maximum(0, indices - max(self.count, self.shown[-1] + self.unit)) / self.unit
        return before + within + beyond + np.minimum(0, indices) / self.unit

    def position(self, index: float) -> float:
        return (self.slot_of(index) * self.cell - self.offset) / self.ratio

    def positions(self, indices: np.ndarray) -> np.ndarray:
        return (self._slots_of(indices) * self.cell - self.offset) / self.ratio

    def slot_at(self, position: float) -> float:
        return (position * self.ratio + self.offset) / self.cell

    def at(self, position: float) -> float:
        slot = self.slot_at(position)
        if self.shown is None or slot < 0:
            return slot * self.unit
        if slot >= len(self.shown):
            return (
                max(self.count, int(self.shown[-1]) + self.unit)
                + (slot - len(self.shown)) * self.unit
            )
        return int(self.shown[int(slot)]) + slot % 1 * self.unit

    def index_at(self, position: float) -> int:
        """The nearest cell that exists."""
        slot = max(0, min(self.slots - 1, math.floor(self.slot_at(position))))
        return slot if self.shown is None else int(self.shown[slot])

    def move_to(self, offset: float) -> None:
        self.offset = max(0, min(self.largest_offset, round(offset)))

    def set_zoom(self, zoom: float, around: float) -> None:
        fixed = self.slot_at(around)
        self.zoom = zoom
        self.move_to(fixed * self.cell - around * self.ratio)

    def reveal(self, index: int) -> None:
        slot = math.floor(self.slot_of(index))
        latest, earliest = slot * self.cell, (slot + 1) * self.cell - self.span
        self.move_to(min(max(self.offset, earliest), latest))

    def centre_on(self, index: float) -> None:
        self.move_to(self.slot_of(index) * self.cell - self.span / 2)


class Viewport:
    """The scrolling and zoom of a grid, on two axes."""

    def __init__(self) -> None:
        self.columns = Axis(14, spare_cells=3)
        self.lines = Axis(18, spare_cells=0)
        self.changed = Event()
        self._announced = self.state

    @property
    def state(self) -> tuple[float, ...]:
        axes = (self.columns, self.lines)
        return tuple(
            v for a in axes for v in (a.cell, a.offset, a.span, a.count, a.ratio, id(a.shown))
        )

    @property
    def shows_letters(self) -> bool:
        return all(
            axis.size >= SMALLEST_LETTERS and axis.cell == int(axis.cell)
            for axis in (self.columns, self.lines)
        )

    def set_counts(self, lines: int, columns: int, keep_place: bool = False) -> None:
        """`keep_place` is for drags, where the ground must not move under the pointer."""
        self.lines.count, self.columns.count = lines, columns
        if not keep_place:
            self.scroll_by(0, 0)
        self._announce()

    def show_columns(self, count: int, hidden: Indices, frame: int | None) -> None:
        """With a `frame`, each codon from that column on gets one slot, unless all of it is hidden.

        It announces nothing.
        """
        axis, shown = self.columns, None
        if len(hidden) or frame is not None:
            is_shown = np.ones(count, bool)
            is_shown[hidden[hidden < count]] = False
            if frame is None:
                shown = np.flatnonzero(is_shown)
            else:
                codons = Codons(frame).triplets(is_shown[None])[0]
                shown = frame + 3 * np.flatnonzero(codons.any(axis=1))
            shown = shown if len(shown) else None
        if shown is None or axis.shown is None or not np.array_equal(shown, axis.shown):
            corner = axis.at(0)
            axis.shown, axis.unit = shown, 1 if frame is None or shown is None else 3
            axis.is_scattered = shown is not None and are_scattered(shown, axis.unit)
            axis.offset = round(axis.slot_of(corner) * axis.cell)

    def resize(self, width: int, height: int, ratio: float) -> None:
        for axis, span in ((self.columns, width), (self.lines, height)):
            first = axis.slot_at(0)
            axis.span, axis.ratio = max(1, math.ceil(span * ratio)), ratio
            axis.move_to(first * axis.cell)
        self._announce()

    def scroll_to(self, axis: Axis, offset: float) -> None:
        axis.move_to(offset)
        self._announce()

    def scroll_by(self, x: float, y: float) -> None:
        for axis, distance in ((self.columns, x), (self.lines, y)):
            axis.move_to(axis.offset + distance * axis.ratio)
        self._announce()

    def reveal(self, line: int | None, column: int | None) -> None:
        for axis, index in ((self.lines, line), (self.columns, column)):
            if index is not None:
                axis.reveal(index)
        self._announce()

    def centre_on(self, line: float | None, column: float | None) -> None:
        for axis, index in ((self.lines, line), (self.columns, column)):
            if index is not None:
                axis.centre_on(index)
        self._announce()

    def zoom_by(self, steps: float, x: float = 0.0, y: float = 0.0) -> None:
        """An axis stops shrinking once it fits, and waits for the other on the way back."""
        smallest = min(self.columns.zoom, self.lines.zoom)
        zoom = smallest * _ZOOM_STEP ** (steps * (2 if smallest < 0.25 else 1))
        if smallest < 0.999 < zoom or zoom < 1.001 < smallest:
            zoom = 1.0
        for axis, around in ((self.columns, x), (self.lines, y)):
            axis.set_zoom(min(max(zoom, axis.fitting_zoom), _LARGEST_ZOOM), around)
        self._announce()

    def zoom_axis(self, axis: Axis, steps: float, around: float = 0.0) -> None:
        axis.set_zoom(
            min(max(axis.zoom * _ZOOM_STEP**steps, min(axis.fitting_zoom, 0.1)), _LARGEST_ZOOM),
            around,
        )
        self._announce()

    def follow(self, other: "Viewport", column: float, x: float) -> None:
        """Take the other's zoom and first line, and put a column at a position, even past
        an end.
        """
        self.columns.zoom, self.lines.zoom = other.columns.zoom, other.lines.zoom
        self.lines.offset = other.lines.offset
        self.columns.offset = round(
            self.columns.slot_of(column) * self.columns.cell - x * self.columns.ratio
        )
        self._announce()

    def set_sizes(self, width: float, height: float) -> None:
        for axis, size in ((self.columns, width), (self.lines, height)):
            axis.zoom, axis.offset = max(size, SMALLEST_LETTERS) / axis.normal_size, 0
        self._announce()

    def zoom_to_fit(self) -> None:
        for axis in (self.columns, self.lines):
            axis.set_zoom(axis.fitting_zoom, 0)
            axis.move_to(0)
        self._announce()

    def reset_zoom(self) -> None:
        for axis in (self.columns, self.lines):
            axis.set_zoom(1.0, 0)
        self._announce()

    def _announce(self) -> None:
        if self.state != self._announced:
            self._announced = self.state
            self.changed.emit()
