"""The gene track: one row's features, in tiers."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from msaview.editing.document.document import Document
from msaview.gui.grid.feature_bars import paint_ranges
from msaview.gui.lanes.lane import TIER_HEIGHT, Lane, draw_arrow, draw_label, tiers_of, width_of
from msaview.gui.state.looks import Looks
from msaview.gui.state.viewport import Axis
from msaview.gui.style import theme
from msaview.gui.style.theme import Theme
from msaview.model.alignment import Indices
from msaview.model.feature_spans import Spans, spans_within
from msaview.model.features import CDS, Feature, FeatureList, PartTable

_MOST_TIERS = 4
_NARROWEST_ARROW = 8
_MOST_ARROWS = 200


class _Packed(NamedTuple):
    """The features that are shown, each one's tier, and the extents of the joined ones."""

    features: FeatureList
    tiers: Indices
    joins: PartTable


@lru_cache(maxsize=4)
def _packed(features: FeatureList, kinds: frozenset[str]) -> _Packed:
    """A gene that is just its CDS is left out. Neighbours may share a few residues."""
    coding = {(each.name, *_extent(each)) for each in features if each.kind == CDS and CDS in kinds}
    shown = FeatureList(
        each
        for each in features
        if each.kind in kinds
        and not (each.kind == "gene" and (each.name, *_extent(each)) in coding)
    )
    firsts, stops = np.array(list(map(_extent, shown)), np.intp).reshape(-1, 2).T
    slack = (stops - firsts) // 40
    tiers = np.array(
        tiers_of((firsts + slack).tolist(), (stops - slack).tolist(), _MOST_TIERS), np.intp
    )
    joined = np.flatnonzero([len(each.parts) > 1 and _is_in_order(each) for each in shown])
    return _Packed(shown, tiers, PartTable(firsts[joined], stops[joined], joined, joined))


def _extent(feature: Feature) -> tuple[int, int]:
    return min(first for first, _ in feature.parts), max(stop for _, stop in feature.parts)


def _is_in_order(feature: Feature) -> bool:
    """Unlike one that runs over the origin of a circle."""
    return list(feature.parts) == sorted(feature.parts, reverse=feature.strand < 0)


class GeneLane(Lane):
    """Arrows for features with a strand, boxes for the others, and a line through a joined one."""

    def __init__(self, document: Document, looks: Looks, row: int) -> None:
        self._document, self._row, self._colours = document, row, looks.feature_kinds.colours
        features = document.annotations.value.features_of(document.current.rows[row].id)
        kinds = frozenset(filter(looks.overlays.value.shows_kind, features.kinds))
        self._packed = _packed(features, kinds)
        self.title = f"Features of {document.current.labels[row]}"
        self.height = TIER_HEIGHT * (int(self._packed.tiers.max(initial=-1)) + 1)

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        (features, tiers, joins), visible = self._packed, axis.visible
        spans = self._spans(joins, visible)
        middles = (tiers[joins.owners[spans.parts]] + 0.5) * TIER_HEIGHT
        lines = np.column_stack(
            [axis.positions(spans.firsts), middles, axis.positions(spans.stops), middles]
        )
        painter.setPen(QPen(QColor(look.muted), 1))
        painter.drawLines([QLineF(*each) for each in lines[:_MOST_ARROWS].tolist()])

        spans, table = self._spans(features.table, visible), features.table
        lefts, rights = axis.positions(spans.firsts), axis.positions(spans.stops)
        widest_first = np.argsort(lefts - rights, kind="stable")
        count = min(_MOST_ARROWS, np.count_nonzero(rights - lefts >= _NARROWEST_ARROW))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(theme.sized_font(10))
        for at in widest_first[:count].tolist():
            owner = table.owners[spans.parts[at]]
            feature, top = features[owner], tiers[owner] * TIER_HEIGHT + 1
            direction = -feature.strand if spans.is_turned[at] else feature.strand
            is_open = spans.is_open_right[at] if direction > 0 else spans.is_open_left[at]
            box = QRectF(lefts[at], top, rights[at] - lefts[at] - 1, TIER_HEIGHT - 2)
            fill = self._colours[feature.kind]
            draw_arrow(painter, box, 0 if is_open else direction, fill)
            seen = box.intersected(QRectF(0, 0, width_of(axis), self.height))
            draw_label(painter, seen, feature.name or feature.kind, fill)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        rest = widest_first[count:]
        rest = rest[rights[rest] > lefts[rest]]
        self._draw_narrow(
            painter, spans.parts[rest], lefts[rest], rights[rest], int(width_of(axis)) + 1
        )

    def _draw_narrow(
        self, painter: QPainter, parts: Indices, lefts: np.ndarray, rights: np.ndarray, width: int
    ) -> None:
        """Each gets a pixel at least."""
        features, tiers, _ = self._packed
        table, fills = features.table, [self._colours[kind] for kind in features.kinds]
        lows = lefts.clip(0, width - 1).astype(np.intp)
        highs = np.maximum(rights.astype(np.intp), lows + 1)
        for tier in range(self.height // TIER_HEIGHT if len(parts) else 0):
            own, pixels = tiers[table.owners[parts]] == tier, np.full(width, -1)
            paint_ranges(pixels, lows[own], highs[own], table.kinds[parts[own]])
            edges = np.flatnonzero(np.diff(pixels, prepend=-2, append=-2))
            for left, right, kind in zip(
                edges.tolist(), edges[1:].tolist(), pixels[edges[:-1]].tolist(), strict=False
            ):
                if kind >= 0:
                    painter.fillRect(
                        left, tier * TIER_HEIGHT + 1, right - left, TIER_HEIGHT - 2, fills[kind]
                    )

    def at(self, column: int, y: float) -> tuple[str, range] | None:
        features, tiers, _ = self._packed
        owners = features.table.owners[self._spans(features.table, range(column, column + 1)).parts]
        owners = owners[tiers[owners] == y // TIER_HEIGHT].tolist()
        if not owners:
            return None
        feature = min((features[each] for each in owners), key=lambda each: each.length)
        whole = self._spans(FeatureList([feature]).table, range(self._document.current.width))
        row = self._document.current.rows[self._row]
        return feature.described(row.numbering), range(
            int(whole.firsts.min()), int(whole.stops.max())
        )

    def _spans(self, table: PartTable, columns: range) -> Spans:
        version = self._document.current
        row, cells = version.rows[self._row], version.cells[self._row]
        return spans_within(row, cells, table, columns.start, columns.stop)
