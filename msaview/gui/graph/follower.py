"""Which columns the graph panel shows, and the laid-out graph of them."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.jobs.latest import Latest
from msaview.editing.jobs.pool import Post
from msaview.graph.layout import Layout, lay_out
from msaview.graph.pomsa import Graph
from msaview.gui.graph.geometry import Geometry, lanes_for
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.viewport import SMALLEST_LETTERS
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import Alphabet
from msaview.model.progress import Progress

MOST_ROWS = 500
_MOST_CELLS = 1_500_000
_MOST_COLUMNS = 40_000
_MAGNIFICATION = 2.4
_WIDEST_PITCH = 64


class _Order(NamedTuple):
    """All that a built graph depends on."""

    content: tuple[int, int]
    first: int
    stop: int
    lane_count: int
    least_share: float
    extra_rows: tuple[int, ...]


class Built(NamedTuple):
    """A laid-out graph. `rows[k]` is the alignment's row that is its row k."""

    layout: Layout
    rows: Indices


class Follower:
    """Places the panel as a magnifier that moves within the columns that the grid shows.

    The graph is built on a thread, for those columns and a margin, and of a sample of the rows if
    there are very many. So scrolling and dragging never wait for it.
    """

    def __init__(
        self, viewport: DocumentViewport, post: Post, arrived: Callable[[], object]
    ) -> None:
        self._document, self._viewport, self._axis = viewport.document, viewport, viewport.columns
        self._arrived = arrived
        self._builder = Latest(post, "graph")
        self._ordered: _Order | None = None
        self._place = 0.0  # from 0 at the grid's left edge to 1 at its right
        self._grid_offset = self._axis.offset
        self.built: Built | None = None
        self.width = self.height = 1
        self.zoom = 1.0

    @property
    def pitch(self) -> float:
        axis = self._axis
        fitting = self.width / max(1, axis.count)
        whole = len(axis.visible) >= axis.count and axis.size < SMALLEST_LETTERS
        pitch = self.zoom * (fitting if whole else axis.size * _MAGNIFICATION)
        rows = min(MOST_ROWS, len(self._document.current.rows))
        narrowest = self.width / min(_MOST_COLUMNS, _MOST_CELLS / rows)
        pitch = min(max(pitch, min(fitting, axis.size * _MAGNIFICATION), narrowest), _WIDEST_PITCH)
        return 2 * (pitch // 2) if pitch >= 12 else pitch

    @property
    def span(self) -> float:
        return self.width / self.pitch

    @property
    def left(self) -> float:
        left = self._axis.at(0) + self._place * self._slack
        return max(0.0, min(left, self._axis.count - self.span))

    @property
    def geometry(self) -> Geometry | None:
        return self.built and Geometry(
            self.built.layout, self.left, self.pitch, self.width, self.height
        )

    @property
    def busy(self) -> bool:
        return self._builder.busy

    @property
    def _slack(self) -> float:
        axis = self._axis
        return min(axis.at(axis.span / axis.ratio), axis.count) - axis.at(0) - self.span

    def stop(self) -> None:
        self._builder.stop()

    def move_to(self, left: float, scroll_grid: bool) -> None:
        start, slack = self._axis.at(0), self._slack
        self._place = float(np.clip((left - start) / slack, 0, 1)) if abs(slack) > 1e-6 else 0.0
        if scroll_grid:
            beyond = left - start - self._place * slack
            self._viewport.scroll_by(beyond * self._axis.size / self._axis.unit, 0)

    def reveal(self, column: int) -> None:
        left, span = self.left, self.span
        if column in self._axis.visible and not left + 0.5 <= column <= left + span - 1.5:
            step = min(3.0, span / 3)
            self.move_to(column - step if column < left + 1 else column + step + 1 - span, False)

    def zoom_by(self, steps: float, x: float) -> None:
        before, fixed = (self.zoom, self.pitch), self.left + x / self.pitch
        self.zoom *= 1.3**steps
        if self.pitch == before[1] and not 12 <= self.pitch < _WIDEST_PITCH:
            self.zoom = before[0]
        self.move_to(fixed - x / self.pitch, scroll_grid=False)

    def grid_moved(self) -> None:
        """When the grid reaches an end, so does the graph."""
        if self._axis.offset != self._grid_offset:
            self._grid_offset = self._axis.offset
            if self._axis.offset in (0, self._axis.largest_offset):
                self._place = float(self._axis.offset > 0)

    def refresh(self, least_share: float, wanted_rows: Indices) -> None:
        """Order a new graph if the one on its way would not do."""
        version = self._document.current
        first, stop = math.floor(self.left), math.ceil(self.left + self.span)
        step = 2 ** math.ceil(math.log2(max(16, self.span / 2)))
        sampled = len(version.rows) > MOST_ROWS
        order = _Order(
            (id(version), version.revision),
            max(0, (first // step - 1) * step),
            (stop // step + 2) * step,
            lanes_for(self.height),
            least_share,
            tuple(wanted_rows.tolist()) if sampled else (),
        )
        old = self._ordered
        if old and order._replace(first=old.first, stop=old.stop) == old:
            covered = old.first <= max(0, first - step // 4) and stop + step // 4 <= old.stop
            if covered and old.stop - old.first <= 8 * step:
                return
        self._ordered = order
        self._builder.request(partial(_build, version.cells, version.alphabet, order), self._take)

    def _take(self, built: Built) -> None:
        self.built = built
        self._arrived()


def _build(cells: Cells, alphabet: Alphabet, order: _Order, progress: Progress) -> Built:
    count = min(len(cells), MOST_ROWS)
    rows = np.union1d(np.arange(count) * len(cells) // count, np.array(order.extra_rows, np.intp))
    graph = Graph.of(cells, rows, order.first, order.stop, alphabet)
    progress.report(0.5)
    least = max(1, math.ceil(order.least_share * len(rows) - 1e-9))
    return Built(lay_out(graph, order.lane_count, least), rows)
