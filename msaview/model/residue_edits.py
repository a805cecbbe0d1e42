"""Changing which residues an alignment holds, while each keeps its identity.

Whatever removes, adds, turns or rotates residues goes through here, as whatever moves them goes
through `laid_out`.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from msaview.model.alignment import Alignment, Cells, Mask, Row
from msaview.model.alphabet import GAP
from msaview.model.numbering import Numbering, Places, range_in, runs_of_rows, with_range
from msaview.model.residues import ResidueMap

_SHORTEST_MISSING_RUN = 5


def numbered(alignment: Alignment) -> Alignment:
    """Rows take their numbers from a `/start-end` in their name, if it fits their length.

    One that does not fit may be a year, or the coordinates of a protein's gene.
    """
    rows, as_given = list(alignment.rows), Numbering()
    for index, row in enumerate(rows):
        if "/" in row.title and row.numbering == as_given and (span := range_in(row.title)):
            first, last = span
            if abs(last - first) + 1 == np.count_nonzero(alignment.cells[index] != GAP):
                numbering = Numbering(b"", first, 1 if first <= last else -1, is_in_name=True)
                rows[index] = Row(row.id, row.title, numbering)
    return replace(alignment, rows=tuple(rows))


def only_columns(alignment: Alignment, kept: Mask | slice) -> Alignment:
    is_kept = np.zeros(alignment.width, bool)
    is_kept[kept] = True
    rows = rows_without(alignment, np.broadcast_to(~is_kept, alignment.cells.shape))
    cells, annotations = alignment.cells.compress(is_kept, axis=1), alignment.annotations
    annotations = annotations.with_columns(annotations.columns.among(is_kept))
    return replace(alignment, rows=rows, cells=cells, annotations=annotations)


def without_missing_data(alignment: Alignment) -> Alignment:
    is_missing = missing_data(alignment)
    return without_residues(alignment, is_missing) if is_missing.any() else alignment


def missing_data(alignment: Alignment) -> Mask:
    """The runs of unknown residues, which could stand anywhere."""
    alphabet, is_missing = alignment.alphabet, np.zeros(alignment.cells.shape, bool)
    is_unknown = alphabet.unknown[alphabet.codes] & (np.arange(256) != GAP)
    for row, cells in enumerate(alignment.cells):
        if np.count_nonzero(marked := is_unknown[cells]) >= _SHORTEST_MISSING_RUN:
            held = cells != GAP
            runs = np.cumsum(~marked[held])
            is_long = np.bincount(runs, marked[held]) >= _SHORTEST_MISSING_RUN
            is_missing[row, held] = marked[held] & is_long[runs]
    return is_missing


def without_residues(alignment: Alignment, removed: Mask) -> Alignment:
    """The marked cells become gaps."""
    cells = np.where(removed, np.uint8(GAP), alignment.cells)
    return replace(alignment, rows=rows_without(alignment, removed), cells=cells)


def rows_without(alignment: Alignment, removed: Mask) -> tuple[Row, ...]:
    rows = list(alignment.rows)
    losing = np.flatnonzero((removed & (alignment.cells != GAP)).any(axis=1))
    for chunk, held, places in ResidueMap(alignment).in_chunks(losing):
        kept = held & ~removed[chunk]
        counts = np.count_nonzero(kept, axis=1)
        all_runs = runs_of_rows(places[kept[held]], counts)
        for index, runs, count in zip(chunk.tolist(), all_runs, counts.tolist(), strict=True):
            rows[index] = with_numbering(
                rows[index], Numbering(runs, *rows[index].numbering[1:]), count
            )
    return tuple(rows)


def with_residues(alignment: Alignment, cells: Cells, places: Mapping[int, Places]) -> Alignment:
    """With other cells, in which some rows hold the residues of these places."""
    rows = list(alignment.rows)
    for index, own in places.items():
        rows[index] = with_places(rows[index], own)
    return replace(alignment, rows=tuple(rows), cells=cells)


def with_places(row: Row, places: Places) -> Row:
    [runs] = runs_of_rows(places, np.array([len(places)]))
    return with_numbering(row, row.numbering._replace(runs=runs), len(places))


def turned(places: Places) -> Places:
    """Those of the reverse complement."""
    return ~places[::-1]


def with_numbering(row: Row, numbering: Numbering, count: int) -> Row:
    """For a row that now has `count` residues."""
    title = with_range(row.title, numbering.span(count)) if numbering.is_in_name else row.title
    return Row(row.id, title, numbering)


def unfitting_ranges(alignment: Alignment) -> list[str]:
    """The names that end in a range which is not as long as their row."""
    return [
        row.name
        for index, row in enumerate(alignment.rows)
        if "/" in row.title
        and (span := range_in(row.title))
        and abs(span[1] - span[0]) + 1 != np.count_nonzero(alignment.cells[index] != GAP)
    ]
