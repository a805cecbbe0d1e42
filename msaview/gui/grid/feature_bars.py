"""Features as bars under the residues of their rows."""

import numpy as np
from numpy.typing import NDArray

from msaview.editing.document.version import Version
from msaview.gui.state.looks import Looks
from msaview.model.alignment import Indices
from msaview.model.alphabet import GAP
from msaview.model.feature_spans import spans_within

LOWEST_LINE = 5
_MOST_PAINTED_IN_TURN = 60


def bar_colours(
    version: Version, looks: Looks, rows: Indices, columns: Indices
) -> NDArray[np.uint32] | None:
    """[row, column]: that of the shortest feature that is shown there, or 0. None if none is."""
    kinds, overlays = looks.feature_kinds, looks.overlays.value
    if not (kinds.features and len(columns)):
        return None
    inks = {kind: each.rgb() * overlays.shows_kind(kind) for kind, each in kinds.colours.items()}
    bars, first, stop = np.zeros((len(rows), len(columns)), np.uint32), columns[0], columns[-1] + 1
    for line, row in enumerate(rows.tolist()):
        if features := kinds.features.get(version.rows[row].id):
            table, cells = features.table, version.cells[row]
            spans = spans_within(version.rows[row], cells, table, first, stop)
            fills = np.array([inks[kind] for kind in features.kinds])[table.kinds[spans.parts]]
            lengths = table.stops[spans.parts] - table.firsts[spans.parts]
            order = np.argsort(-lengths, kind="stable")
            order = order[fills[order] > 0]
            lows, highs = (columns.searchsorted(each[order]) for each in spans[1:3])
            paint_ranges(bars[line], lows, highs, fills[order])
            bars[line] *= cells[columns] != GAP
    return bars if bars.any() else None


def paint_ranges(line: np.ndarray, lows: Indices, highs: Indices, fills: np.ndarray) -> None:
    """Later ones cover earlier ones. Of many, the ranges of one cell are painted at once, last."""
    is_single = (highs - lows == 1) & (len(lows) > _MOST_PAINTED_IN_TURN)
    is_wide = (highs > lows) & ~is_single
    for low, high, fill in zip(
        *(each[is_wide].tolist() for each in (lows, highs, fills)), strict=True
    ):
        line[low:high] = fill
    line[lows[is_single]] = fills[is_single]
