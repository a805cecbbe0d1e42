"""Drawing the part of a graph that is in view."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from msaview.graph.layout import HIDDEN
from msaview.gui.graph import sprites
from msaview.gui.graph.geometry import Geometry
from msaview.gui.grid.ruler import draw_number, label_step
from msaview.gui.style import colours, theme
from msaview.gui.style.colours import ColourScheme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets import discs
from msaview.gui.widgets.painting import CENTRE
from msaview.model.alignment import Indices
from msaview.model.alphabet import Alphabet

_THINNEST, _THICKEST, _THICKNESS_STEPS = 0.8, 6.0, 8
_FAR_PITCH = 1.0  # pixels for each column
_MOST_CURVES = 250
_MOST_INDELS = 60
_RARE_SHARE = 0.2


class Route(NamedTuple):
    """A path that is picked out in a colour."""

    nodes: Indices
    colour: str


class Picture:
    """Draws a graph's nodes, edges and paths.

    Without `stamps` everything is drawn as lines and text, which a figure needs.
    """

    def __init__(
        self,
        painter: QPainter,
        geometry: Geometry,
        scheme: ColourScheme,
        alphabet: Alphabet,
        look: Theme,
        stamps: bool = True,
    ) -> None:
        self._stamps = stamps
        self._painter, self._geometry, self._unit = (
            painter,
            geometry,
            "aa" if alphabet.is_protein else "nt",
        )
        self._layout, self._graph = geometry.layout, geometry.layout.graph
        self._look, self._ratio = look, painter.device().devicePixelRatioF()
        palette = colours.pixels(scheme, self._look)
        self._fills = palette[scheme.typical(alphabet)].tolist()
        self._pale_fills = colours.pixels(scheme, self._look, 0.35)[
            scheme.typical(alphabet)
        ].tolist()

    def draw(self, routes: Sequence[Route], column_count: int) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_numbers(column_count)
        self._draw_edges()
        if self._geometry.is_open:
            self._draw_links()
            self._draw_routes(routes)
            self._draw_nodes(routes)
        else:
            self._draw_segments()
            self._mark_indels()
            self._draw_routes(routes)
            self._label_segments(backed=bool(routes))

    def _draw_numbers(self, column_count: int) -> None:
        geometry = self._geometry
        step = label_step(geometry.pitch, column_count)
        first = max(1, int(geometry.left) // step) * step
        last = min(column_count, int(geometry.left + geometry.width / geometry.pitch) + 1)
        self._painter.setPen(QColor(self._look.muted))
        self._painter.setFont(theme.sized_font(10))
        for number in range(first, last + 1, step):
            draw_number(
                self._painter, number, float(geometry.x_of(number - 0.5)), 2, geometry.width
            )

    def _draw_edges(self) -> None:
        """Light edges first, so that heavy ones lie on top."""
        geometry = self._geometry
        edges = geometry.visible_edges
        shares = self._graph.edges[2][edges] / self._graph.row_count
        grades = np.rint(np.sqrt(shares) * _THICKNESS_STEPS).astype(int)
        waypoints = geometry.waypoints(edges)
        for grade in np.unique(grades).tolist():
            strength = grade / _THICKNESS_STEPS
            thickness = _THINNEST + (_THICKEST - _THINNEST) * strength**2
            colour = theme.translucent(self._look.muted, 0.25 + 0.55 * strength)
            chosen = waypoints[grades == grade]
            if not geometry.is_open and len(edges) > _MOST_CURVES:
                self._draw_straight(chosen, theme.translucent(self._look.muted, 0.6 * strength))
            else:
                self._stroke(chosen, thickness, colour)

    def _mark_indels(self) -> None:
        """From afar, an edge that skips a few columns would be lost among the substitutions."""
        geometry, columns = self._geometry, self._graph.columns
        edges = geometry.visible_edges
        sources, targets = (ends[edges] for ends in self._graph.edges[:2])
        spans = columns[targets] - columns[sources]
        longest = np.argsort(-spans, kind="stable")[:_MOST_INDELS]
        skips = edges[longest[spans[longest] > 1]]
        if geometry.pitch < _FAR_PITCH and len(skips):
            points = geometry.waypoints(skips)
            self._painter.setPen(
                QPen(QColor(self._look.second_accent), 2.5, c=Qt.PenCapStyle.RoundCap)
            )
            for x0, y0, x1, y1, via in points.tolist():
                y = (y0 + y1) / 2 if np.isnan(via) else via
                self._painter.drawLine(QLineF(x0, y, x1, y))

    def _stroke(self, waypoints: np.ndarray, thickness: float, colour: QColor) -> None:
        """Every bend is a stamped picture, and what lies between two is a plain rectangle."""
        if not self._stamps:
            for points in waypoints.tolist():
                path = QPainterPath(QPointF(*points[:2]))
                self._geometry.extend_path(path, *points)
                self._painter.strokePath(path, QPen(colour, thickness, c=Qt.PenCapStyle.FlatCap))
            return
        x0, y0, x1, y1, via = waypoints.T
        skips = ~np.isnan(via)
        turn = self._geometry.turn_width(x1 - x0)
        entries = np.column_stack([x0, y0, x0 + turn, via])[skips]
        exits = np.column_stack([x1 - turn, via, x1, y1])[skips]
        painter, rgba = self._painter, colour.rgba()
        bends = np.rint(np.vstack([waypoints[~skips, :4], entries, exits])).astype(int)
        for left, start, right, end in bends.tolist():
            sprite = sprites.edge(right - left, end - start, thickness, rgba, self._ratio)
            painter.drawImage(left, min(start, end) - sprites.EDGE_MARGIN, sprite)
        for left, y, right in np.rint(np.column_stack([entries[:, 2:], exits[:, 0]])).tolist():
            painter.fillRect(QRectF(left, y - thickness / 2, right - left, thickness), colour)

    def _draw_straight(self, waypoints: np.ndarray, colour: QColor) -> None:
        """For a crowd of edges, each too short to show a curve."""
        x0, y0, x1, y1, via = waypoints.T
        direct = np.isnan(via)
        legs = [(x0, y0, x0, via), (x0, via, x1, via), (x1, via, x1, y1)]
        lines = np.vstack([waypoints[direct, :4], *(np.column_stack(leg)[~direct] for leg in legs)])
        self._painter.setPen(QPen(colour, 0))
        self._painter.drawLines(
            [QLineF(*line) for line in np.unique(np.rint(lines), axis=0).tolist()]
        )

    def _draw_links(self) -> None:
        """Dots join the nodes of a column, which are aligned with each other."""
        geometry = self._geometry
        nodes = np.flatnonzero(geometry.in_view(geometry.xs, geometry.xs))
        starts = np.flatnonzero(np.diff(self._graph.columns[nodes], prepend=-1))
        if not len(starts):
            return
        tops = np.minimum.reduceat(geometry.ys[nodes], starts)
        heights = np.maximum.reduceat(geometry.ys[nodes], starts) - tops
        links = np.column_stack([geometry.xs[nodes[starts]] - 2, tops, heights])[heights > 0]
        for x, top, height in np.rint(links).astype(int).tolist():
            if self._stamps:
                self._painter.drawImage(
                    x, top, sprites.dotted_link(height, self._look.muted, self._ratio)
                )
            else:
                self._painter.setPen(QPen(QColor(self._look.muted), 1, Qt.PenStyle.DotLine))
                self._painter.drawLine(x + 2, top, x + 2, top + height)

    def _draw_routes(self, routes: Sequence[Route]) -> None:
        geometry, graph = self._geometry, self._graph
        sources, targets, _ = graph.edges
        keys = targets * len(graph) + sources
        thickness = 3.0 if len(routes) == 1 else 2.0
        for index, (nodes, colour) in enumerate(routes):
            wanted = nodes[1:] * len(graph) + nodes[:-1]
            edges = np.searchsorted(keys, wanted[np.isin(wanted, keys)])
            edges = edges[
                geometry.in_view(geometry.xs[sources[edges]], geometry.xs[targets[edges]])
            ]
            if not len(edges):
                continue
            points = geometry.waypoints(edges)
            shift = round((index - (len(routes) - 1) / 2) * thickness)
            points[:, [1, 3, 4]] += shift
            if geometry.is_open:
                self._stroke(points, thickness, QColor(colour))
                continue
            turns = (points[:, 1] != points[:, 3]) | ~np.isnan(points[:, 4])
            path = QPainterPath(QPointF(*points[0, :2].tolist()))
            for turn in points[turns].tolist():
                path.lineTo(*turn[:2])
                geometry.extend_path(path, *turn)
            path.lineTo(*points[-1, 2:4].tolist())
            self._painter.strokePath(
                path, QPen(QColor(colour), thickness, c=Qt.PenCapStyle.FlatCap)
            )

    def _draw_nodes(self, routes: Sequence[Route]) -> None:
        """A column's hidden nodes are one disc that counts them, unless a lone route takes it."""
        geometry, graph, look = self._geometry, self._graph, self._look
        in_view, hidden = geometry.in_view(geometry.xs, geometry.xs), self._layout.lanes == HIDDEN
        outlines = np.full(len(graph), look.faint, object)
        drawn = ~hidden
        if len(routes) == 1:
            outlines[routes[0].nodes] = routes[0].colour
            drawn[routes[0].nodes] = True
        half = discs.half_size(geometry.radius)
        corners = np.rint(np.column_stack([geometry.xs, geometry.ys]) - half).astype(int)
        rest = np.flatnonzero(in_view & hidden)
        _, firsts, counts = np.unique(graph.columns[rest], return_index=True, return_counts=True)
        plain = QColor(look.base).rgb()
        for (x, y), count in zip(corners[rest[firsts]].tolist(), counts.tolist(), strict=True):
            self._draw_node(x, y, f"+{count}", plain, look.base, look.muted)
        nodes = np.flatnonzero(in_view & drawn)
        rare = (graph.supports[nodes] < _RARE_SHARE * graph.row_count) & (
            outlines[nodes] == look.faint
        )
        described = (
            corners[nodes].tolist(),
            graph.letters[nodes].tolist(),
            outlines[nodes],
            rare.tolist(),
        )
        for (x, y), letter, outline, is_rare in zip(*described, strict=True):
            fill, ink = (
                (self._pale_fills[letter], look.muted)
                if is_rare
                else (self._fills[letter], look.text)
            )
            self._draw_node(x, y, chr(letter), fill, look.border if is_rare else outline, ink)

    def _draw_node(self, left: int, top: int, text: str, fill: int, outline: str, ink: str) -> None:
        radius = self._geometry.radius
        if self._stamps:
            self._painter.drawImage(
                left, top, discs.disc(text, radius, fill, outline, ink, self._ratio)
            )
        else:
            half = discs.half_size(radius)
            discs.draw_disc(
                self._painter, QPointF(left + half, top + half), text, radius, fill, outline, ink
            )

    def _visible_segments(self) -> tuple[Indices, np.ndarray]:
        """The segments in view, and the x, y, width and height of each."""
        geometry, heads = self._geometry, self._layout.heads
        lefts, rights = geometry.segment_ends
        segments = np.flatnonzero(
            geometry.in_view(lefts, rights) & (self._layout.lanes[heads] != HIDDEN)
        )
        lefts = np.maximum(lefts[segments], -10)
        widths = np.maximum(np.minimum(rights[segments], geometry.width + 10) - lefts, 2)
        tops = geometry.ys[heads[segments]] - geometry.radius
        return segments, np.column_stack(
            [lefts, tops, widths, np.full(len(segments), 2 * geometry.radius)]
        )

    def _draw_segments(self) -> None:
        """Single residues keep their colours. Longer runs are darker the more rows they hold."""
        painter, layout, look = self._painter, self._layout, self._look
        segments, boxes = self._visible_segments()
        heads = layout.heads[segments]
        single = (heads == layout.tails[segments]) & (self._geometry.pitch >= _FAR_PITCH)
        shares = np.rint(self._graph.supports[heads] / self._graph.row_count * 4) / 4
        pale, strong = colours.channels(look.hover), colours.channels(look.faint)
        fills = colours.packed(pale + np.outer(0.15 + 0.6 * shares, strong - pale))
        residues = np.array(self._fills, np.uint32)[self._graph.letters[heads]]
        fills = np.where(single & (residues != QColor(look.base).rgb()), residues, fills)
        painter.setPen(Qt.PenStyle.NoPen)
        for fill in np.unique(fills).tolist():
            painter.setBrush(QColor.fromRgb(fill))
            alike = boxes[fills == fill]
            wide = alike[:, 2] >= 7
            for box in alike[wide].tolist():
                painter.drawRoundedRect(QRectF(*box), 3.5, 3.5)
            painter.drawRects(
                [QRectF(*box) for box in np.unique(np.rint(alike[~wide]), axis=0).tolist()]
            )

    def _label_segments(self, backed: bool) -> None:
        """With its residues if they fit, or else with its length. A backing covers the routes."""
        painter, layout, graph = self._painter, self._layout, self._graph
        segments, boxes = self._visible_segments()
        painter.setFont(theme.residue_font(10))
        letter_width = max(1, painter.fontMetrics().horizontalAdvance("M"))
        wide = boxes[:, 2] >= letter_width + 1
        order = np.argsort(layout.segments, kind="stable")
        bounds = list(pairwise([0, *np.cumsum(np.bincount(layout.segments)).tolist()]))
        painter.setPen(QColor(self._look.text))
        for segment, box in zip(segments[wide].tolist(), boxes[wide].tolist(), strict=True):
            first, stop = bounds[segment]
            room, length = (box[2] - 1) // letter_width, stop - first
            spelled = (
                graph.letters[order[first:stop]].tobytes().decode()
                if length <= min(room, 24)
                else ""
            )
            choices = (spelled, f"{length:,} {self._unit}", f"{length}")
            if text := next((each for each in choices if 0 < len(each) <= room), ""):
                if backed:
                    spare = (box[2] - letter_width * len(text)) / 2 - 1
                    painter.fillRect(
                        QRectF(*box).adjusted(spare, 1, -spare, -1), QColor(self._look.hover)
                    )
                painter.drawText(QRectF(*box), CENTRE, text)
