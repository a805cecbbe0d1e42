"""Ways to select, in terms of the rows as they are shown."""

from collections.abc import Sequence

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.selection import Cell
from msaview.model.alphabet import GAP


def start_of_row(document: Document, row: int) -> Cell:
    """Its first residue, or its first cell if it has none."""
    columns = document.current.residues.columns(row)
    return Cell(row, int(columns[0]) if len(columns) else 0)


def select_block(document: Document, anchor: Cell, corner: Cell) -> None:
    first, last = sorted((anchor.column, corner.column))
    rows = document.order.between(anchor.row, corner.row)
    document.selection.set(rows, first, last + 1, corner, anchor)


def select_columns(document: Document, anchor_column: int, column: int) -> None:
    first, last = sorted((anchor_column, column))
    row = document.selection.cursor.row
    rows = document.order.every_row
    document.selection.set(rows, first, last + 1, Cell(row, column), Cell(row, anchor_column))


def select_rows(document: Document, anchor_row: int, row: int) -> None:
    column = document.selection.cursor.column
    rows = document.order.between(anchor_row, row)
    document.selection.set(rows, 0, None, Cell(row, column), Cell(anchor_row, column))


def toggle_row(document: Document, row: int) -> None:
    selection = document.selection
    columns = (selection.first, selection.stop) if selection else (0, None)
    change = np.setdiff1d if row in selection.rows else np.union1d
    selection.set(change(selection.rows, document.order.between(row, row)), *columns)


def run_around(document: Document, cell: Cell) -> tuple[int, int]:
    """The first column and the stop of the run of residues, or of gaps, that holds a cell."""
    gaps = document.current.cells[cell.row] == GAP
    unlike = np.concatenate([[True], gaps != gaps[cell.column], [True]])
    first = cell.column + 1 - int(unlike[cell.column + 1 :: -1].argmax())
    return first, cell.column + int(unlike[cell.column + 1 :].argmax())


def select_run(document: Document, cell: Cell) -> None:
    document.selection.set(np.array([cell.row]), *run_around(document, cell), cell)


def select_run_in_rows(document: Document, cell: Cell) -> None:
    """The columns of that run, in the rows that are selected."""
    document.selection.set(document.selection.rows, *run_around(document, cell), cell)


def select_next(document: Document, regions: Sequence[Sequence[int]], forwards: bool) -> bool:
    """Of the regions, each a first column and a stop, the next or the previous, round the ends."""
    selection, sign = document.selection, 1 if forwards else -1
    here, ordered = selection.first if selection else -1, regions[::sign]
    if regions:
        first, stop, *_ = next(
            (each for each in ordered if sign * (each[0] - here) > 0), ordered[0]
        )
        cursor = selection.cursor._replace(column=first)
        selection.set(document.order.every_row, first, stop, cursor)
    return bool(regions)


def select_all(document: Document) -> None:
    document.selection.set(document.order.every_row)


def widen_to_rows(document: Document) -> None:
    document.selection.set(document.selection.rows)


def widen_to_columns(document: Document) -> None:
    selection = document.selection
    selection.set(document.order.every_row, selection.first, selection.stop)


def invert_rows(document: Document) -> None:
    document.selection.set(
        np.setdiff1d(np.flatnonzero(~document.order.hidden), document.selection.rows)
    )


def move_cursor(document: Document, lines: int, columns: int, extend: bool) -> None:
    selection, order = document.selection, document.order
    row, column = selection.cursor
    line = min(max(order.lines[row] + lines, 0), len(order) - 1)
    target = Cell(int(order.rows[line]), _column_after(document, column, columns))
    if not extend or not selection:
        selection.set_cell(target)
    elif selection.stop is None and not columns:
        select_rows(document, selection.anchor.row, target.row)
    elif len(selection.rows) == len(order.ids) and selection.anchor.row == row and not lines:
        select_columns(document, selection.anchor.column, target.column)
    else:
        select_block(document, selection.anchor, target)


def _column_after(document: Document, column: int, steps: int) -> int:
    """A step is a cell or a codon, and passes over hidden columns."""
    width, hidden = document.current.width, document.current.marks.hidden
    steps *= document.selection.unit
    if not len(hidden):
        return max(min(column + steps, width - 1), 0)
    shown = np.setdiff1d(np.arange(width), hidden, assume_unique=True)
    return int(shown.take(np.searchsorted(shown, column) + steps, mode="clip"))
