"""Settling and hiding columns. Each is one step of the history, and changes no cell."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from msaview.editing.document.column_marks import NO_COLUMNS, ColumnMarks
from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.model.alignment import Indices
from msaview.model.errors import MsaviewError
from msaview.scoring.gappiness import coding_stretches, gap_shares, with_whole_codons


def selected_columns(document: Document) -> Indices:
    width = document.current.width
    return np.arange(width)[slice(*document.selection.columns(width))]


def are_settled(document: Document) -> bool:
    """All the selected ones."""
    first, stop = document.selection.columns(document.current.width)
    settled = document.current.marks.settled
    return bool(
        np.diff(np.searchsorted(settled, [first, stop]))[0]
        == min(stop, document.current.width) - first
    )


def settle(document: Document, columns: Indices, is_settled: bool = True) -> None:
    marks = document.current.marks
    settled = (np.union1d if is_settled else np.setdiff1d)(marks.settled, columns)
    _mark(
        document,
        marks._replace(settled=settled),
        "Settle Columns" if is_settled else "Unsettle Columns",
    )


def hide(document: Document, columns: Indices) -> None:
    """Hidden columns are still scored, aligned and saved."""
    hide_only(document, np.union1d(document.current.marks.hidden, columns))


def hide_only(document: Document, hidden: Indices) -> None:
    """All others come into sight."""
    marks = document.current.marks
    if len(hidden) >= document.current.width:
        raise MsaviewError("at least one column must stay in sight")
    if not np.array_equal(hidden, marks.hidden):
        document.selection.clear()
        _mark(document, marks._replace(hidden=hidden), "Hide Columns")


def sparse_columns(document: Document) -> Callable[[float], Indices]:
    """Gives those below any occupancy. Codons go or stay whole."""
    version, codons = document.current, document.selection.codons
    shares = document.patiently(
        "Counting gaps", lambda _: gap_shares(version.view(), version.notes)
    )
    stretches = coding_stretches(version.view(), version.notes)

    def below(least: float) -> Indices:
        return np.flatnonzero(~with_whole_codons(shares <= round(1 - least, 9), codons, stretches))

    return below


def show(document: Document, columns: Indices | None = None) -> None:
    """Without `columns`, all."""
    marks = document.current.marks
    hidden = NO_COLUMNS if columns is None else np.setdiff1d(marks.hidden, columns)
    if len(hidden) < len(marks.hidden):
        _mark(document, marks._replace(hidden=hidden), "Show Columns")


def show_selected(document: Document) -> None:
    """For what was sought: if all its columns are hidden, they come into sight."""
    if len(document.current.marks.hidden) and document.selection.stop is not None:
        columns = selected_columns(document)
        if np.isin(columns, document.current.marks.hidden).all():
            show(document, columns)


def _mark(document: Document, marks: ColumnMarks, label: str) -> None:
    document.history.perform(_Mark(label, document, document.current, marks))


@dataclass
class _Mark:
    label: str
    document: Document
    version: Version
    marks: ColumnMarks

    def redo(self) -> None:
        marks, self.marks = self.marks, self.version.marks
        self.document.show(self.version)
        self.document.versions.mark(self.version, marks)

    undo = redo
