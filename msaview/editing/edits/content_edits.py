"""Edits that add, remove or change residues. Unlike gap edits, each keeps all that it replaced."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain
from itertools import count as counting

import numpy as np

from msaview.editing.document.column_marks import NO_COLUMNS, ColumnMarks
from msaview.editing.document.document import Document
from msaview.editing.document.selection import SelectionState
from msaview.editing.document.states import EditState
from msaview.editing.document.version import GIVEN_TREES, LIKELIEST_TREE, Content, Version
from msaview.formats.records import plain_symbols
from msaview.methods.parts.codon_layout import codons_of
from msaview.model.alignment import Alignment, Indices, Mask, Row
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons
from msaview.model.column_notes import ColumnNotes
from msaview.model.errors import MsaviewError
from msaview.model.nucleotides import turned_notes, turned_row
from msaview.model.numbering import with_suffix
from msaview.model.progress import Progress
from msaview.model.residue_edits import (
    only_columns,
    turned,
    with_places,
    with_residues,
    without_residues,
)
from msaview.model.tree import Tree
from msaview.scoring.gappiness import coding_stretches, gap_shares, with_whole_codons
from msaview.trees.rooting import restricted

KeptAt = Callable[[float], Mask]  # the columns that a trim keeps at some limit


def keep_rows(document: Document, kept: Indices, label: str, columns: Mask | None = None) -> bool:
    version = document.current
    if not len(kept):
        raise MsaviewError("at least one row must stay")
    if len(kept) == len(version.rows):
        return False
    _keep_block(document, kept, columns, label)
    return True


def _keep_block(document: Document, rows: Indices, columns: Mask | None, label: str) -> None:
    version = document.current

    def cut(_: Progress) -> tuple[Alignment, dict[str, Tree]]:
        alignment = version.view().take(rows)
        block = alignment if columns is None else only_columns(alignment, columns)
        return block, _pruned(version, rows)

    marks = version.marks if columns is None else version.marks.among(columns)
    _rewrite(document, *document.patiently(label, cut), label, marks)


def delete_rows(document: Document) -> None:
    keep_rows(
        document, np.setdiff1d(document.order.every_row, document.selection.rows), "Delete Rows"
    )


def duplicate_rows(document: Document) -> None:
    copies = document.annotated(rows=document.selection.rows)
    taken = {row.name for row in document.current.rows}

    def renamed(row: Row) -> Row:
        suffixes = chain(["_copy"], (f"_copy{number}" for number in counting(2)))
        names = (with_suffix(row.name, each) for each in suffixes)
        name = next(each for each in names if each not in taken)
        return replace(row, title=f"{name} {row.description}".strip())

    rows = tuple(map(renamed, copies.rows))
    append_rows(
        document, replace(copies, rows=rows), "Duplicate Rows", after=document.selection.rows
    )


def append_rows(
    document: Document,
    added: Alignment,
    label: str,
    after: Indices | None = None,
) -> None:
    """As they are, without aligning them: at the end, or each after one of the present rows."""
    old_count = len(document.current.rows)
    added = document.as_new_rows(added)
    marks = document.current.marks
    if after is None:  # their residues must not come in unseen
        marks = marks._replace(hidden=NO_COLUMNS)
    else:
        document.order.expect(after, [row.id for row in added.rows])
    _rewrite(document, document.current.alignment().stacked_on(added), {}, label, marks)
    document.selection.set(old_count + np.arange(len(added)))


def working_codons(document: Document) -> Codons | None:
    """Those that are shown; or else those of an alignment of codons, even if shown as bases."""
    return document.selection.codons or codons_of(document.current.view())


def has_codons(document: Document) -> bool:
    """Also where the parts of a partition are codon positions."""
    version = document.current
    return bool(working_codons(document) or coding_stretches(version.view(), version.notes))


def sparing_codons(document: Document, kept_at: KeptAt) -> KeptAt:
    """For columns that a rule picks and not the user: of codons, only whole ones go."""
    version, codons = document.current, working_codons(document)
    stretches = coding_stretches(version.view(), version.notes)
    return lambda limit: with_whole_codons(kept_at(limit), codons, stretches)


def keep_columns(document: Document, kept: Mask, label: str) -> int:
    """Returns how many columns went."""
    version = document.current
    if not kept.any():
        raise MsaviewError("at least one column must stay")
    if not kept.all():
        alignment = document.patiently(label, lambda _: only_columns(version.view(), kept))
        _rewrite(document, alignment, version.trees, label, version.marks.among(kept))
        document.selection.clear()
    return int((~kept).sum())


def delete_columns(document: Document) -> None:
    kept = np.ones(document.current.width, bool)
    kept[slice(*document.selection.columns(len(kept)))] = False
    keep_columns(document, kept, "Delete Columns")


def ungappy_columns(document: Document) -> KeptAt:
    """Gives those that a trim at any share of gaps would keep."""
    version = document.current
    shares = document.patiently(
        "Counting gaps", lambda _: gap_shares(version.view(), version.notes)
    )
    return sparing_codons(document, lambda most: shares <= most)


def crop(document: Document) -> None:
    """Hidden rows could not be selected, so they stay."""
    version = document.current
    rows = np.union1d(document.selection.rows, np.flatnonzero(document.order.hidden))
    first, stop = document.selection.columns(version.width)
    if first >= version.width:
        raise MsaviewError("at least one column must stay")
    columns = np.arange(version.width)
    _keep_block(document, rows, (columns >= first) & (columns < stop), "Crop")
    document.selection.clear()


def delete_residues(document: Document, label: str = "Delete Residues") -> int:
    """The selected ones. They leave gaps, so that all others stay aligned. Returns how many."""
    version, selection = document.current, document.selection
    removed = np.zeros(version.cells.shape, bool)
    removed[selection.rows, slice(*selection.columns(version.width))] = True
    held = version.cells != GAP
    count = int(np.count_nonzero(removed & held))
    if count == np.count_nonzero(held):
        raise MsaviewError("at least one residue must stay")
    if count:
        alignment = document.patiently(label, lambda _: without_residues(version.view(), removed))
        if alignment.ragged:  # unaligned rows close up
            lengths = np.count_nonzero(alignment.cells != GAP, axis=1, keepdims=True)
            closed = alignment.cells != GAP
            closed[selection.rows] = np.arange(version.width) < lengths[selection.rows]
            width = int(np.flatnonzero(closed.any(axis=0))[-1]) + 1
            alignment = replace(alignment.with_layout(closed[:, :width]), ragged=True)
        _rewrite(document, alignment, version.trees, label)
        if alignment.ragged:
            selection.clear()
    return count


def reverse_complement_rows(document: Document) -> None:
    """The selected rows, whole; or all rows if just a cell or nothing is selected."""
    selection, alignment = document.selection, document.current.alignment()
    whole = not selection or (selection.is_one_cell and len(alignment) > 1)
    rows = document.order.every_row if whole else selection.rows

    def turn(progress: Progress) -> Alignment:
        cells, places, residues = alignment.cells.copy(), {}, document.current.residues
        for row in progress.over(rows.tolist()):
            stop = len(alignment.row_bytes(row))
            cells[row, :stop] = turned_row(cells[row, :stop], alignment.alphabet)
            places[row] = turned(residues.places(row))
        return with_residues(alignment, cells, places)

    _rewrite(
        document,
        document.patiently("Reverse Complement", turn),
        document.current.trees,
        "Reverse Complement",
        ColumnMarks(notes=turned_notes(document.current.notes, alignment))
        if len(rows) == len(alignment)
        else document.current.marks._replace(hidden=NO_COLUMNS),
    )


def replace_cells(document: Document, alignment: Alignment, label: str) -> None:
    """The same rows with other residues. Trees that are quick to build again are dropped."""
    trees, marks = (
        document.current.trees,
        document.current.marks.carried(document.current.view(), alignment),
    )
    kept = {source: tree for source, tree in trees.items() if source in GIVEN_TREES or tree.about}
    _rewrite(document, alignment, kept, label, marks)


def mask_residues(document: Document, masked: Mask, label: str) -> int:
    """They become X, or N in nucleotides. Returns how many."""
    alignment = document.current.alignment()
    masked = masked & (alignment.cells != GAP)
    if masked.any():
        unknown = np.uint8(ord("X" if alignment.alphabet.is_protein else "N"))
        _rewrite(
            document,
            replace(alignment, cells=np.where(masked, unknown, alignment.cells)),
            document.current.trees,
            label,
        )
    return int(masked.sum())


def type_over(document: Document, letter: str) -> bool:
    """Put a residue in the cell at the cursor, and step right. Returns whether it is a residue."""
    column = document.selection.cursor.column
    if (
        plain_symbols(letter.encode()) in (None, b"")
        or letter in "-.~"
        or column >= document.current.width
    ):
        return False
    version, forks = _editable(document)
    selection, rows = document.selection.snapshot(), _rows_after_typing(document)
    document.history.perform(
        _Typing("Type", document, version, forks, selection, ord(letter), rows, EditState())
    )
    document.selection.set_cell(
        document.selection.cursor._replace(column=min(column + 1, version.width - 1))
    )
    return True


def set_notes(document: Document, notes: ColumnNotes, label: str) -> None:
    """They are part of the version's state, though no cell changes."""
    version, forks = _editable(document)
    selection, marks = document.selection.snapshot(), version.marks._replace(notes=notes)
    document.history.perform(
        _Noting(label, document, version, forks, selection, marks, EditState(version.state))
    )


def _rows_after_typing(document: Document) -> tuple[Row, ...]:
    """A letter over a residue corrects it, and one over a gap is a new residue."""
    version, (row, column) = document.current, document.selection.cursor
    if version.cells[row, column] != GAP:
        return version.rows
    residues, new = version.residues, document.versions.unused_place(version.rows[row].id)
    places = np.insert(residues.places(row), np.searchsorted(residues.columns(row), column), new)
    return (*version.rows[:row], with_places(version.rows[row], places), *version.rows[row + 1 :])


def _pruned(version: Version, kept: Indices) -> dict[str, Tree]:
    return {
        source: restricted(tree, kept) for source, tree in version.trees.items() if len(kept) > 1
    }


def _editable(document: Document) -> tuple[Version, bool]:
    if document.current.editable:
        return document.current, False
    fork = document.current.fork(document.versions.unused_label("edited"))
    return fork, True


def _rewrite(
    document: Document,
    alignment: Alignment,
    trees: dict[str, Tree],
    label: str,
    marks: ColumnMarks | None = None,
) -> None:
    """Without `marks`, the columns are the same and keep theirs."""
    version, forks = _editable(document)
    document.lock.set(None)
    content = Content(
        alignment,
        trees,
        EditState(),
        version.marks.among(np.ones(alignment.width, bool)) if marks is None else marks,
    )
    document.history.perform(
        _Rewrite(label, document, version, forks, document.selection.snapshot(), content)
    )


@dataclass
class _Exchange:
    """A step that trades something with the version, and so is its own undoing."""

    label: str
    document: Document
    version: Version
    forks: bool
    selection: SelectionState

    def exchange(self) -> None:
        raise NotImplementedError

    def redo(self) -> None:
        if self.forks:
            self.document.versions.add(self.version)
        self.document.show(self.version, self.exchange)

    def undo(self) -> None:
        self.document.show(self.version, self.exchange)
        if self.forks:
            self.document.withdraw(self.version)
        self.document.selection.set(*self.selection)


@dataclass
class _Rewrite(_Exchange):
    content: Content

    def exchange(self) -> None:
        version, ids = self.version, self.version.ids
        self.content = version.swap(self.content)
        likeliest = self.content.trees.get(LIKELIEST_TREE)
        if likeliest and np.array_equal(ids, version.ids):  # it may have come after this step
            version.trees[LIKELIEST_TREE] = likeliest
        self.version.rename_rows(self.document.versions.namings)
        if version.width != self.content.alignment.width:  # the selected columns are others now
            self.document.selection.clear()


@dataclass
class _Typing(_Exchange):
    letter: int
    rows: tuple[Row, ...]
    state: EditState

    def exchange(self) -> None:
        version, cell = self.version, self.selection.cursor
        letter, self.letter = self.letter, int(version.cells[cell])
        rows, self.rows = self.rows, version.rows
        version.overwrite(*cell, letter, rows)
        version.state, self.state = self.state, version.state


@dataclass
class _Noting(_Exchange):
    marks: ColumnMarks
    state: EditState

    def exchange(self) -> None:
        version = self.version
        version.marks, self.marks = self.marks, version.marks
        version.state, self.state = self.state, version.state
