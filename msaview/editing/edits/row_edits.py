"""Renaming, reordering and hiding rows. These hold for every version, and each is one step."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.naming import Naming
from msaview.editing.document.row_order import Arrangement
from msaview.model.alignment import Indices
from msaview.model.alphabet import GAP, GAP_CODE
from msaview.model.errors import MsaviewError
from msaview.model.wording import natural_key
from msaview.scoring.pssm import are_misfits, row_fits


def rename(document: Document, row: int, title: str) -> None:
    """A `/start-end` in the title that fits the row gives its residues those numbers."""
    old, title = document.current.rows[row], " ".join(title.splitlines()).strip()
    if not title:
        raise MsaviewError("a name cannot be empty")
    if title != old.title:
        new = Naming.typed(title, document.current.view(), row)
        document.history.perform(_Rename("Rename", document, old.id, Naming.of(old), new))


def move_rows(document: Document, lines: int) -> bool:
    """The selected rows gather, and pass that many of the others in sight."""
    order = document.order
    chosen = document.selection.has_rows(order.every_row)
    moving, others = order.every_row[chosen], order.every_row[~chosen]
    stops = np.append(np.flatnonzero(order.in_sight[others]), len(others))
    place = stops[np.clip(np.searchsorted(stops, chosen.argmax()) + lines, 0, len(stops) - 1)]
    return reorder(document, np.insert(others, place, moving), "Move Rows")


def move_rows_before(document: Document, line: int) -> bool:
    """The selected rows gather above a line of the screen, or at the end."""
    order = document.order
    chosen = document.selection.has_rows(order.every_row)
    rank = order.ranks[order.rows[line]] if line < len(order) else len(chosen)
    place = np.count_nonzero(~chosen[:rank])
    rows = np.insert(order.every_row[~chosen], place, order.every_row[chosen])
    return not np.array_equal(rows, order.every_row) and reorder(document, rows, "Move Rows")


def reorder(document: Document, rows: Indices, label: str) -> bool:
    """The order on screen and in the saved file."""
    order = document.order
    if np.array_equal(rows, order.every_row) and order.is_as_saved:
        return False
    ids = order.permuted(order.arrangement.saved, rows)
    _rearrange(document, label, replace(order.arrangement, saved=ids, shown=ids))
    return True


def sort_by(document: Document, rule: Callable[[Document], Indices]) -> bool:
    return reorder(document, document.patiently("Sorting", lambda _: rule(document)), "Sort Rows")


def sort_by_fit(document: Document) -> int:
    """The worst first. Selects the misfits, and returns how many there are."""
    fits = document.patiently("Sorting", lambda _: row_fits(document.current.view()))
    reorder(document, np.argsort(fits, kind="stable"), "Sort Rows")
    misfits = np.flatnonzero(are_misfits(fits, document.alphabet) & ~document.order.hidden)
    if len(misfits):
        document.selection.set(misfits)
    return len(misfits)


def hide_rows(document: Document) -> None:
    """Hidden rows are still scored, aligned and saved."""
    order = document.order
    hidden = np.union1d(order.ids[order.hidden], order.ids[document.selection.rows])
    if len(hidden) == len(order.ids):
        raise MsaviewError("at least one row must stay in sight")
    hidden = np.union1d(hidden, np.setdiff1d(order.arrangement.hidden, order.ids))
    document.selection.clear()
    _rearrange(document, "Hide Rows", replace(order.arrangement, hidden=hidden))


def show_all_rows(document: Document) -> None:
    arrangement = document.order.arrangement
    _rearrange(document, "Show Rows", Arrangement(arrangement.saved, arrangement.shown))


def _by_name(document: Document) -> Indices:
    rows = document.current.rows
    return np.array(sorted(range(len(rows)), key=lambda row: natural_key(rows[row].title)))


def _by_length(document: Document) -> Indices:
    return np.argsort(-np.count_nonzero(document.current.cells != GAP, axis=1), kind="stable")


def _by_tree(document: Document) -> Indices:
    assert document.trees.shown
    return document.trees.shown.facing(document.order.ranks).leaf_order


def _by_similarity(document: Document) -> Indices:
    """To the row with the cursor, which comes first."""
    row, codes = document.selection.cursor.row, document.alphabet.codes[document.current.cells]
    matches = np.count_nonzero((codes == codes[row]) & (codes[row] != GAP_CODE), axis=1)
    matches[row] += 1
    return np.argsort(-matches, kind="stable")


SORTS: dict[str, Callable[[Document], Indices]] = {
    "Name": _by_name,
    "Length": _by_length,
    "Tree": _by_tree,
    "Similarity to the Selected Row": _by_similarity,
    "Original Order": lambda document: np.argsort(document.order.ids),
}


def _rearrange(document: Document, label: str, arrangement: Arrangement) -> None:
    document.history.perform(_Rearrange(label, document, arrangement))


@dataclass
class _Rearrange:
    label: str
    document: Document
    arrangement: Arrangement

    def redo(self) -> None:
        document, arrangement = self.document, self.arrangement
        self.arrangement = document.order.arrangement
        document.order.arrange(arrangement)

    undo = redo


@dataclass(frozen=True)
class _Rename:
    label: str
    document: Document
    row_id: int
    old: Naming
    new: Naming

    def redo(self) -> None:
        self.document.versions.rename_row(self.row_id, self.new)

    def undo(self) -> None:
        self.document.versions.rename_row(self.row_id, self.old)
