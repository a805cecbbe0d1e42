"""A gap edit while it is being made, and as a step of the history afterwards."""

from dataclasses import dataclass

import numpy as np

from msaview.editing.document.column_marks import ColumnMarks
from msaview.editing.document.document import Document
from msaview.editing.document.selection import SelectionState
from msaview.editing.document.states import EditState, Patch
from msaview.editing.document.version import Version
from msaview.model.alignment import Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.annotated_rows import notes_after_move, strays_in_window
from msaview.model.errors import MsaviewError


class Draft:
    """Shows any number of layouts of some rows in turn, and records the last as one step.

    The document gains an edited version only when a residue really moves. Where bases are shown as
    codons, the gaps inside a codon count as residues, so that a broken codon moves whole as well.
    """

    def __init__(self, document: Document, rows: Indices, by_codons: bool = True) -> None:
        self._codons = document.selection.codons if by_codons else None
        self._document, self._rows = document, rows
        self._version = document.current
        self._forked = False
        self._before = _Moment.of(document, self._version)
        self._first, self._original = 0, np.zeros((len(rows), 0), bool)
        self._movable = self._original
        document.history.edit_in_progress = True

    def original(self, first: int, stop: int) -> tuple[int, Mask]:
        """The layout before the edit, over at least these columns, and the column it starts at."""
        if not self._original.size:
            self._first = first
        known_stop = self._first + self._original.shape[1]
        if first < self._first or stop > known_stop:
            first, stop = min(first, self._first), max(stop, known_stop)
            left = self._version.held(self._rows, first, self._first)
            right = self._version.held(self._rows, known_stop, stop)
            self._first, self._original = first, np.hstack([left, self._original, right])
            self._movable = self._with_whole_codons()
        return self._first, self._movable

    def show(self, occupied: Mask, trim: bool = False) -> None:
        """Put a new layout in place of the one that `original` last returned.

        With `trim`, empty columns at the end go even if no residue moves.
        """
        if self._codons:
            movable, occupied = occupied, np.zeros_like(occupied)
            occupied[movable] = self._original[self._movable]
        self._put(occupied, trim)

    def _put(self, occupied: Mask, trim: bool = False) -> None:
        changed = _span_of(occupied != self._present())
        if changed.stop == 0 and not trim:
            return
        if not self._version.editable:
            self._version = self._version.fork(self._document.versions.unused_label("edited"))
            self._forked = True
            self._document.versions.add(self._version)
        self._version.relayout(self._rows, self._first + changed.start, occupied[:, changed])
        self._move_notes(occupied)
        self._document.show_edited(self._version)

    def _move_notes(self, occupied: Mask) -> None:
        """Always from where they were before the edit, so that dragging back restores them."""
        marks, version = self._before.marks, self._version
        if marks.notes:
            span, notes = _span_of(occupied != self._original), marks.notes
            if span.stop:
                moved = self._original[:, span], occupied[:, span]
                notes = notes_after_move(notes, version.cells, self._first + span.start, *moved)
            version.marks = marks._replace(notes=notes)

    def commit(self, label: str, trim: bool = False, unaligns: bool = False) -> bool:
        """Returns whether anything changed. With `unaligns`, the gaps at the ends are padding."""
        present = self._present()
        changed = _span_of(present != self._original)
        if changed.stop == 0 and not trim:
            self.cancel()
            return False
        document, version = self._document, self._version
        patch = Patch.of(
            self._rows, self._first + changed.start, self._original[:, changed], present[:, changed]
        )
        if unaligns and (version.cells[:, -1:] == GAP).any():
            version.restore_outline(version.width, ragged=True)
            document.show_edited(version)
        version.state = EditState(version.state, patch)
        moved = self._original[:, changed], present[:, changed]
        version.marks = version.marks.after_move(version.cells, patch.columns.start, *moved)
        if unaligns:  # a settled column would now hold unrelated residues together
            document.versions.mark(version, ColumnMarks(notes=version.notes))
        after = _Moment.of(document, version)
        document.history.edit_in_progress = False
        document.history.record(
            _GapEdit(label, document, version, self._forked, patch, self._before, after)
        )
        document.strays.set(self._strays(present))
        return True

    def _strays(self, present: Mask) -> int:
        """If the parts have gone along with the moving rows, it is the others that changed part."""
        old, new, first = self._before.marks.notes, self._version.notes, self._first
        count = strays_in_window(old, self._original, new, present, first)
        if old.partition and new is not old:
            others = np.setdiff1d(np.arange(len(self._version.rows)), self._rows)
            held = self._version.held(others, first, first + present.shape[1])
            count += strays_in_window(old, held, new, held, first)
        return count

    def cancel(self) -> None:
        document, version, before = self._document, self._version, self._before
        if self._forked:
            document.withdraw(version)
        elif version.editable:
            self._put(self._original)
            if (version.width, version.ragged) != (before.width, before.ragged):
                version.restore_outline(before.width, before.ragged)
                document.show_edited(version)
        document.history.edit_in_progress = False
        document.selection.set(*before.selection)

    def _with_whole_codons(self) -> Mask:
        if self._codons is None:
            return self._original
        first, stop = self._first, self._first + self._original.shape[1]
        low, high = self._codons.start(first), self._codons.end(stop)
        left = np.pad(
            self._version.held(self._rows, max(0, low), first), ((0, 0), (max(0, -low), 0))
        )
        held = np.hstack([left, self._original, self._version.held(self._rows, stop, high)])
        whole = np.repeat(held.reshape(len(held), -1, 3).any(axis=2), 3, axis=1)
        return whole[:, first - low : stop - low]

    def _present(self) -> Mask:
        return self._version.held(self._rows, self._first, self._first + self._original.shape[1])


@dataclass(frozen=True, slots=True)
class _Moment:
    width: int
    ragged: bool
    state: EditState
    marks: ColumnMarks
    selection: SelectionState

    @classmethod
    def of(cls, document: Document, version: Version) -> "_Moment":
        return cls(
            version.width,
            version.ragged,
            version.state,
            version.marks,
            document.selection.snapshot(),
        )


@dataclass(frozen=True, slots=True)
class _GapEdit:
    label: str
    document: Document
    version: Version
    forks: bool
    patch: Patch
    before: _Moment
    after: _Moment

    def undo(self) -> None:
        self._restore(self.before)
        if self.forks:
            self.document.withdraw(self.version)
        else:
            self.document.show_edited(self.version)
        self.document.selection.set(*self.before.selection)

    def redo(self) -> None:
        if self.forks:
            self.document.versions.add(self.version)
        self._restore(self.after)
        self.document.show_edited(self.version)
        self.document.selection.set(*self.after.selection)

    def _restore(self, moment: _Moment) -> None:
        patch = self.patch
        layout = patch.layout(after=moment is self.after)
        self.version.relayout(patch.rows, patch.columns.start, layout)
        self.version.restore_outline(moment.width, moment.ragged)
        self.version.state, self.version.marks = moment.state, moment.marks


def _span_of(differs: Mask) -> slice:
    columns = np.flatnonzero(differs.any(axis=0))
    return slice(int(columns[0]), int(columns[-1]) + 1) if len(columns) else slice(0, 0)


def apply_layout(document: Document, occupied: Mask, label: str) -> bool:
    """Give all rows a new layout, as one step of the history."""
    codons = document.selection.codons
    if codons and not codons.are_kept(document.current.cells != GAP, occupied):
        raise MsaviewError("that would break codons; show the bases to do it all the same")
    before, selected = document.current.alignment(), document.selection.snapshot()
    draft = Draft(document, np.arange(len(occupied)), by_codons=False)
    _, original = draft.original(0, max(document.current.width, occupied.shape[1]))
    draft.show(np.pad(occupied, ((0, 0), (0, original.shape[1] - occupied.shape[1]))))
    document.select_same_residues(before, selected)
    return draft.commit(label)
