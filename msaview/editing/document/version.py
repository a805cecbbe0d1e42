"""One alignment of a document's sequences."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from msaview.editing.document.column_marks import NO_MARKS, ColumnMarks
from msaview.editing.document.naming import Naming
from msaview.editing.document.states import EditState
from msaview.model.alignment import Alignment, Cells, Indices, Mask, Row, laid_out
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.column_notes import ColumnNotes
from msaview.model.labels import labels_of
from msaview.model.neighbours import next_residues, previous_residues
from msaview.model.problem import Kind, Problem
from msaview.model.residues import ResidueMap
from msaview.model.sampling import Samples
from msaview.model.tree import Tree
from msaview.scoring.base_pairing import pairs_that_hold
from msaview.scoring.tally import Change, Tally

GUIDE_TREE, LOADED_TREE, TRUE_TREE, LIKELIEST_TREE = "guide", "loaded", "true", "ml"
GIVEN_TREES = (LOADED_TREE, TRUE_TREE)  # they hold for any layout, and can guide a method
SIMULATION = "simulation"  # as the method that made a true alignment
INSTANT_CELLS = 400_000  # up to here a recount is quicker than a frame or two
_LARGEST_TALLIED_CHANGE = 2_000_000
_SPARE_COLUMNS = 256


@dataclass(frozen=True)
class Provenance:
    """How a method made a version. `confidence` is its trust in each residue, row after row."""

    method: str
    seconds: float
    confidence: NDArray[np.float32] | None = None
    note: str = ""
    warnings: tuple[Problem, ...] = ()
    samples: Samples | None = None


@dataclass(frozen=True)
class Content:
    """All of a version that an edit of its rows, columns or residues replaces."""

    alignment: Alignment
    trees: dict[str, Tree]
    state: EditState
    marks: ColumnMarks = NO_MARKS


class Version:
    """An alignment with its trees and its counts, under a label.

    The file as opened and each method's result never change; edits go to a fork of them.
    `tally` is None while the counts of a large alignment are being made in the background.
    `state` names the content: undo brings an earlier state back. `revision` only ever grows.
    A result was `made_from` the version in view, in its `source_state`. If it keeps all the hand
    work of that one, in the state that it had, it `revises` it.
    What is said of its columns is in `marks`, and what is said of its rows is the document's.
    `touched` gathers the rows and columns that changed, for the journal; None means all.
    """

    def __init__(
        self,
        label: str,
        alignment: Alignment,
        guide_tree: Tree | None = None,
        provenance: Provenance | None = None,
    ) -> None:
        self.label, self.provenance = label, provenance
        self.origin: Version | None = None
        self.made_from: Version | None = None
        self.source_state: EditState | None = None
        self.revises: tuple[Version, EditState] | None = None
        self.editable = False
        self.revision = 0
        self._labelled: tuple[object, list[str]] = (None, [])
        self._listed_ids: tuple[object, Indices] = (None, np.zeros(0, np.intp))
        self._counted_pairs: tuple[int, object, int | None] = (-1, None, None)
        self.tally: Tally | None = None
        self._whole = alignment  # its cells may have spare columns after `width`
        self._ends: Indices = np.zeros(0, np.intp)
        self.touched: list[tuple[Indices, int, int]] | None = None
        marks = ColumnMarks(notes=alignment.annotations.columns)
        trees = {GUIDE_TREE: guide_tree} if guide_tree else {}
        self._take(Content(alignment, trees, EditState(), marks))
        self._recount()

    @property
    def rows(self) -> tuple[Row, ...]:
        return self._whole.rows

    @property
    def alphabet(self) -> Alphabet:
        return self._whole.alphabet

    @property
    def ragged(self) -> bool:
        return self._whole.ragged

    @property
    def notes(self) -> ColumnNotes:
        return self.marks.notes

    @property
    def is_truth(self) -> bool:
        return self.provenance is not None and self.provenance.method == SIMULATION

    @property
    def _buffer(self) -> Cells:
        return self._whole.cells

    @property
    def cells(self) -> Cells:
        return self._buffer[:, : self.width]

    @property
    def labels(self) -> list[str]:
        """The rows' names, made distinct."""
        if self._labelled[0] is not self.rows:
            self._labelled = (self.rows, labels_of(self.rows))
        return self._labelled[1]

    @property
    def ids(self) -> Indices:
        if self._listed_ids[0] is not self.rows:
            self._listed_ids = (self.rows, np.array([row.id for row in self.rows], np.intp))
        return self._listed_ids[1]

    @property
    def residues(self) -> ResidueMap:
        return ResidueMap(self.view())

    @property
    def pairs(self) -> int | None:
        """Those of its consensus structure that hold, if it has one and is not too large."""
        revision, notes, count = self._counted_pairs
        if revision != self.revision or notes is not self.notes:
            is_small = self.cells.size <= INSTANT_CELLS
            count = pairs_that_hold(self.view(), self.notes) if is_small else None
            self._counted_pairs = self.revision, self.notes, count
        return count

    def alignment(self) -> Alignment:
        """A snapshot that later edits leave alone."""
        return replace(self._whole, cells=self.cells.copy() if self.editable else self.cells)

    def view(self) -> Alignment:
        """Without a copy, for work that is thrown away if the version changes under it."""
        return replace(self._whole, cells=self.cells)

    def standing_warnings(self) -> tuple[Problem, ...]:
        """Those of its method. After edits of residues, only those on single rows or that last."""
        made = self.origin or self
        warnings = made.provenance.warnings if made.provenance else ()
        if not warnings or made.state.root is self.state.root:
            return warnings
        remarks = (Kind.RESULT, Kind.CHANGED)
        then, now = ({row.id: row.numbering.runs for row in each.rows} for each in (made, self))
        return tuple(
            each
            if each.row is None or then.get(each.row) == now[each.row]
            else replace(each, residues=())
            for each in warnings
            if each.kind in remarks and (each.is_lasting if each.row is None else each.row in now)
        )

    @property
    def forebear(self) -> "Version | None":
        """The version that this one carries on: as its edited copy, or by revising it."""
        if self.revises and self.revises[0].state is self.revises[1]:
            return self.revises[0]
        return self.origin

    @property
    def annotated_source(self) -> "Version | None":
        """The one that it was made from, if all that was edited there is the notes that it took."""
        source = self.made_from
        if not (source and source.origin and source.state is self.source_state):
            return None
        return source if source.state.of_cells is source.origin.state.of_cells else None

    def is_edit_of(self, other: "Version") -> bool:
        """Whether at most edits of gaps lie between the two, so that their columns correspond."""
        is_family = other is self.origin or self is other.origin
        return self is other or (is_family and self.state.root is other.state.root)

    def fork(self, label: str) -> "Version":
        fork = Version(label, replace(self._whole, cells=self.cells[:, :0]))
        fork.origin = self
        fork._take(Content(replace(self.view(), ragged=False), self.trees, self.state, self.marks))
        fork.make_editable()
        fork.tally = self.tally and self.tally.copy()
        return fork

    def make_editable(self) -> None:
        """Take a copy of the cells, with room to grow."""
        self.editable = True
        self._grow(self.width)
        self._find_ends()

    def swap(self, content: Content) -> Content:
        """Take other content, whose cells become this version's own, and give up the present."""
        assert self.editable
        present = Content(self.view(), self.trees, self.state, self.marks)
        self._take(replace(content, alignment=replace(content.alignment, alphabet=self.alphabet)))
        self._recount()
        return present

    def overwrite(self, row: int, column: int, letter: int, rows: tuple[Row, ...]) -> None:
        """Change one cell. The `rows` differ from the present if a residue comes or goes by it."""
        assert self.editable
        self._whole = replace(self._whole, rows=rows)
        self._buffer[row, column] = letter
        self._ends[row] = previous_residues(self.cells, np.array([row]), self.width)[0] + 1
        self._touch(np.array([row]), column, column + 1)
        self._recount()

    def take_rows(self, rows: tuple[Row, ...]) -> None:
        """The same rows, named or numbered otherwise."""
        if rows != self.rows:
            self._whole = replace(self._whole, rows=rows)

    def rename_rows(self, namings: Mapping[int, Naming]) -> None:
        """`namings` are by row id."""
        if namings:
            view = self.view()
            rows = tuple(
                namings[row.id].given_to(view, index) if row.id in namings else row
                for index, row in enumerate(view.rows)
            )
            self.take_rows(rows)

    def set_alphabet(self, alphabet: Alphabet) -> None:
        self._whole = replace(self._whole, alphabet=alphabet)
        self.revision += 1
        self._recount()

    def held(self, rows: Indices, first: int, stop: int) -> Mask:
        """Where these rows have residues. Past the last column they have gaps."""
        held = self.cells[rows, first:stop] != GAP
        missing = stop - first - held.shape[1]
        return np.hstack([held, np.zeros((len(rows), missing), bool)]) if missing else held

    def relayout(self, rows: Indices, first: int, occupied: Mask) -> None:
        """Move a window's residues to the marked cells. The last residue then ends the cells."""
        assert self.editable
        stop = first + occupied.shape[1]
        self._reserve(stop)
        before = self._buffer[rows, first:stop]
        after = laid_out(before, occupied)
        left = previous_residues(self.cells, rows, first)
        right = next_residues(self.cells, rows, stop)
        self._buffer[rows, first:stop] = after
        ending_here = rows[self._ends[rows] <= stop]
        self._ends[ending_here] = previous_residues(self._buffer, ending_here, stop) + 1
        self.width = int(self._ends.max())
        if self.ragged:
            self._whole = replace(self._whole, ragged=False)
        self._touch(rows, first, stop)
        if self.tally and before.size <= _LARGEST_TALLIED_CHANGE:
            self.tally.apply(Change(first, before, after, left, right))
        else:
            self._recount()

    def restore_outline(self, width: int, ragged: bool) -> None:
        """Bring back what `relayout` took away: empty last columns, and being unaligned."""
        self._reserve(width)
        self.width, self._whole = width, replace(self._whole, ragged=ragged)
        self.revision += 1

    def _reserve(self, width: int) -> None:
        if width > self._buffer.shape[1]:
            self._grow(width)
        if self.tally:
            self.tally.reserve(width)

    def _take(self, content: Content) -> None:
        self._whole = replace(content.alignment, annotations=NO_ANNOTATIONS)
        self.width = content.alignment.width
        self.trees, self.state, self.marks = dict(content.trees), content.state, content.marks
        self.revision += 1
        self.touched = None
        if self.editable:
            self._find_ends()

    def _find_ends(self) -> None:
        self._ends = previous_residues(self.cells, np.arange(len(self.rows)), self.width) + 1

    def _touch(self, rows: Indices, first: int, stop: int) -> None:
        self.revision += 1
        if self.touched is not None and self.touched and self.touched[-1][0] is rows:
            _, low, high = self.touched.pop()
            first, stop = min(first, low), max(stop, high)
        if self.touched is not None:
            self.touched.append((rows, first, stop))

    def _recount(self) -> None:
        small = self.cells.size <= INSTANT_CELLS
        self.tally = Tally(self.cells, self.alphabet) if small else None

    def _grow(self, width: int) -> None:
        grown = np.empty((len(self.rows), width + width // 32 + _SPARE_COLUMNS), np.uint8)
        grown[:, : self.width] = self.cells
        grown[:, self.width :] = GAP
        self._whole = replace(self._whole, cells=grown)
