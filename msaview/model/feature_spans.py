"""The columns that a row's features cover within a window, at a cost that follows the window."""

from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Cells, Indices, Mask, Row
from msaview.model.alphabet import GAP
from msaview.model.features import PartTable
from msaview.model.numbering import PLACES_APART, as_given, places_in


class Spans(NamedTuple):
    """`parts` index the table. An end is open if the part goes on beyond the window or the row."""

    parts: Indices
    firsts: Indices
    stops: Indices
    is_open_left: Mask
    is_open_right: Mask
    is_turned: Mask


_NO_SPANS = Spans(*np.zeros((3, 0), np.intp), *np.zeros((3, 0), bool))


def spans_within(row: Row, cells: Cells, table: PartTable, first: int, stop: int) -> Spans:
    columns = first + np.flatnonzero(cells[first:stop] != GAP)
    before = np.count_nonzero(cells[:first] != GAP)
    if not row.numbering.runs:
        return _on_ascending(before + np.arange(len(columns)), columns, table)
    places = places_in(row.numbering.run_array(0))[before : before + len(columns)]
    is_given = as_given(places) < PLACES_APART
    places, columns = places[is_given], columns[is_given]
    breaks = np.flatnonzero((np.diff(places) < 0) | np.diff(places < 0)) + 1
    pieces = zip(np.split(places, breaks), np.split(columns, breaks), strict=True)
    found = [_on_ascending(*each, table) for each in pieces]
    return Spans(*map(np.concatenate, zip(*found, strict=True)))


def _on_ascending(places: Indices, columns: Indices, table: PartTable) -> Spans:
    if not len(places):
        return _NO_SPANS
    is_turned = places[0] < 0
    firsts, stops = (-table.stops, -table.firsts) if is_turned else table[:2]
    parts = np.flatnonzero((firsts <= places[-1]) & (stops > places[0]))
    lows, highs = places.searchsorted(firsts[parts]), places.searchsorted(stops[parts])
    is_there = highs > lows
    parts, lows, lasts = parts[is_there], lows[is_there], highs[is_there] - 1
    return Spans(
        parts,
        columns[lows],
        columns[lasts] + 1,
        places[lows] != firsts[parts],
        places[lasts] + 1 != stops[parts],
        np.full(len(parts), is_turned),
    )
