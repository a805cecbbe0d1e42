"""An open file: the models that all its panels share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from msaview.editing.document.events import Event, Watched, held
from msaview.editing.document.history import History
from msaview.editing.document.row_order import RowOrder, saved_order
from msaview.editing.document.scoring import Scoring
from msaview.editing.document.selection import NO_ROWS, Cell, Hover, Selection, SelectionState
from msaview.editing.document.trees import Trees
from msaview.editing.document.version import Version
from msaview.editing.document.versions import Versions
from msaview.model.alignment import Alignment, Indices
from msaview.model.alphabet import Alphabet
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.column_notes import NO_NOTES
from msaview.model.placed_structures import with_structures
from msaview.model.progress import Patience, at_once
from msaview.model.residue_edits import numbered
from msaview.model.residues import ResidueMap


class Document:
    """Keeps the models of one set of sequences in step when the version in view changes.

    `lock` is the range of columns, if any, that gap edits must stay within. `view` is whatever the
    window wants a project to remember. `cells_changed` follows an edit, and a turn to another
    version. What may take long is worked out `patiently` before it changes anything.
    `annotations` are those of the rows, which hold in every version. `strays` counts the residues
    that the last gap edit took to another part of the partition.
    """

    def __init__(self, content: Alignment | Versions, title: str) -> None:
        self.annotations = Watched(NO_ANNOTATIONS)
        if isinstance(content, Alignment):
            own = content.annotations.for_rows(row.id for row in content.rows)
            self.annotations.set(own.with_columns(NO_NOTES))
            opened = Version("opened", numbered(content))
            content = Versions([opened], opened)
        self.title, self.versions = title, content
        self.scoring, self.trees = Scoring(self.versions), Trees(self.versions)
        self.order = RowOrder(self.current.rows)
        self.selection, self.hover, self.history = Selection(), Hover(), History()
        self.lock: Watched[range | None] = Watched(None)
        self.view: Watched[dict[str, Any]] = Watched({})
        self.strays = Watched(0)
        self.history.changed.connect(lambda: self.strays.set(0))
        self.cells_changed = Event()
        self.patiently: Patience = at_once
        self._next_id = int(self.order.ids.max()) + 1

    @property
    def current(self) -> Version:
        return self.versions.current

    @property
    def alphabet(self) -> Alphabet:
        return self.current.alphabet

    @property
    def picked_rows(self) -> Indices:
        """The selected rows, unless what is selected is whole columns."""
        rows = self.selection.rows
        in_columns = self.selection.stop is not None and len(rows) == len(self.current.rows) > 1
        return NO_ROWS if in_columns else rows

    @property
    def pointed_column(self) -> int | None:
        """The column under the pointer, or else the cursor's."""
        column = self.hover.column
        if column is None and self.selection and self.selection.stop is not None:
            column = self.selection.cursor.column
        return column if column is not None and column < self.current.width else None

    @property
    def partner_column(self) -> int | None:
        """The one that pairs with the pointed column."""
        version, column = self.current, self.pointed_column
        if column is None or version.notes.structure is None:
            return None
        partner = int(version.notes.partners(np.array([column]), version.width)[0])
        return partner if partner >= 0 else None

    def alignment_to_save(self, version: Version | None = None) -> Alignment:
        """Of the version in view, unless another is given."""
        version = version or self.current
        return self.annotated(version, saved_order(version.rows, self.order.arrangement.saved))

    def annotated(self, version: Version | None = None, rows: Indices | None = None) -> Alignment:
        """A view of a version, or a copy of some of its rows, with all that is said of them."""
        version = version or self.current
        alignment = version.view() if rows is None else version.view().take(rows)
        own = self.annotations.value.for_rows(row.id for row in alignment.rows)
        return replace(alignment, annotations=own.with_columns(version.notes))

    def snapshot(self, version: Version | None = None) -> Alignment:
        """For a job: later edits leave it alone, and of the annotations it has the structures."""
        return with_structures(
            (version or self.current).alignment(), self.annotations.value.structures
        )

    def as_new_rows(self, added: Alignment) -> Alignment:
        """With ids that are new to every version, and to the arrangement, which outlives rows.

        The document takes over their annotations.
        """
        arrangement, stored = self.order.arrangement, self.versions.with_deleted_origins()
        first = self._next_id = max(
            self._next_id,
            *(max(row.id for row in version.rows) + 1 for version in stored),
            *(int(ids.max(initial=0)) + 1 for ids in (arrangement.saved, arrangement.hidden)),
        )
        self._next_id += len(added)
        added = added.with_ids_from(first)
        self.annotations.set(self.annotations.value.updated(added.annotations.of_rows()))
        return numbered(replace(added, annotations=NO_ANNOTATIONS))

    def show(self, version: Version, change: Callable[[], object] | None = None) -> None:
        """Turn to a version, after a `change` that may replace even its rows."""
        if version is self.current and change is None:
            return
        before, ids_before, tree_before = self.current, self.order.ids, self.trees.shown
        rows_before = before.rows
        with held(
            self.order.changed, self.trees.changed, self.cells_changed, self.versions.changed,
            self.selection.changed, self.hover.changed,
        ):  # fmt: skip
            if change:
                change()
            self.versions.turn_to(version)
            self.hover.set()
            if version.rows is not rows_before:
                self.order.bind(version.rows)
            selected = self.selection.snapshot()
            if not np.array_equal(ids_before, self.order.ids):
                self.selection.set(NO_ROWS, 0, 0, Cell(int(self.order.rows[0]), 0))
            if not version.is_edit_of(before) and not change:
                self.select_same_residues(before.view(), selected)
            self.trees.follow(tree_before)
            self.cells_changed.emit()

    def select_same_residues(self, before: Alignment, selected: SelectionState) -> None:
        """Those that were selected in another layout, if the version in view has any of them."""
        old_rows, first, stop, cursor, anchor = selected
        ids = [before.rows[row].id for row in old_rows.tolist()]
        if not len(rows := np.flatnonzero(np.isin(self.order.ids, ids))):
            return
        if stop is None:
            self.selection.set(rows, cursor=self._same_cell(before, cursor, rows, cursor.column))
        elif held := ResidueMap(before).block_in(self.current.view(), old_rows, range(first, stop)):
            corners = (
                self._same_cell(before, each, rows, held[0 if each.column == first else -1])
                for each in (cursor, anchor)
            )
            self.selection.set(rows, held.start, held.stop, *corners)

    def _same_cell(self, before: Alignment, cell: Cell, rows: Indices, column: int) -> Cell:
        """In the first of the rows, if its own is not among them."""
        return Cell(int(rows[(self.order.ids[rows] == before.rows[cell.row].id).argmax()]), column)

    def show_edited(self, version: Version) -> None:
        """Its gaps have moved."""
        if version is self.current:
            self.cells_changed.emit()
        else:
            self.show(version)

    def adopt(self, version: Version, label: str) -> None:
        """Turn to a new version, as a step that can be undone."""
        self.history.perform(_Switch(label, self, self.current, version))

    def withdraw(self, fork: Version) -> None:
        """Take a fork whose edits were all undone off the list."""
        assert fork.origin is not None
        self.show(fork.origin)
        self.versions.remove(fork)

    def set_alphabet(self, alphabet: Alphabet) -> None:
        before = self.alphabet
        with held(self.cells_changed, self.scoring.changed):
            self.versions.set_alphabet(alphabet)
            self.scoring.follow_alphabet(before)
            self.cells_changed.emit()


@dataclass
class _Switch:
    """Each way, the rows return to the order in which they were shown, such as a tree's."""

    label: str
    document: Document
    before: Version
    after: Version
    shown: Indices | None = None

    def undo(self) -> None:
        self._turn_to(self.before)

    def redo(self) -> None:
        self._turn_to(self.after)

    def _turn_to(self, version: Version) -> None:
        order = self.document.order
        shown, self.shown = self.shown, order.arrangement.shown
        self.document.show(version)
        if shown is not None:
            order.arrange(replace(order.arrangement, shown=shown))
