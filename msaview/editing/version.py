"""One alignment of a document's sequences."""

from dataclasses import replace

import numpy as np

from msaview.model.alignment import Alignment, Cells, Indices, Mask, laid_out
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.neighbours import next_residues, previous_residues
from msaview.model.tree import Tree
from msaview.scoring.tally import Change, Tally

GUIDE_TREE = "guide"
INSTANT_CELLS = 400_000  # up to here a recount is quicker than a frame or two
_LARGEST_TALLIED_CHANGE = 2_000_000
_SPARE_COLUMNS = 256


class Version:
    """The file as opened and each method's result never change; edits go to a fork of them.

    `tally` is None while the counts of a large alignment are being made in the background.
    `state` names the content: undo brings an earlier state back. `revision` only ever grows.
    """

    def __init__(self, label: str, alignment: Alignment, guide_tree: Tree | None = None) -> None:
        self.label = label
        self.rows = alignment.rows
        self.alphabet = alignment.alphabet
        self.ragged = alignment.ragged
        self.width = alignment.width
        self.trees = {GUIDE_TREE: guide_tree} if guide_tree else {}
        self.origin: Version | None = None
        self.editable = False
        self.state = object()
        self.revision = 0
        self.tally: Tally | None = None
        self._buffer = alignment.cells
        self._ends = np.zeros(0, np.intp)
        self._recount()

    @property
    def cells(self) -> Cells:
        return self._buffer[:, : self.width]

    def alignment(self) -> Alignment:
        """A snapshot that later edits leave alone."""
        cells = self.cells.copy() if self.editable else self.cells
        return Alignment(self.rows, cells, self.alphabet, self.ragged)

    def fork(self, label: str) -> "Version":
        fork = Version(label, replace(self.alignment(), cells=self.cells[:, :0], ragged=False))
        fork.origin, fork.editable, fork.state = self, True, self.state
        fork.trees = dict(self.trees)
        fork.tally = self.tally and self.tally.copy()
        fork.width, fork._buffer = self.width, self.cells
        fork._grow(self.width)
        fork._ends = previous_residues(self.cells, np.arange(len(self.rows)), self.width) + 1
        return fork

    def set_alphabet(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.revision += 1
        self._recount()

    def held(self, rows: Indices, first: int, stop: int) -> Mask:
        """Where these rows have residues. Past the last column they have gaps."""
        held = self.cells[rows, first:stop] != GAP
        missing = stop - first - held.shape[1]
        return np.hstack([held, np.zeros((len(rows), missing), bool)]) if missing else held

    def relayout(self, rows: Indices, first: int, occupied: Mask, width: int | None = None) -> None:
        """Move the residues of a window to the marked cells.

        The alignment then ends with its last residue, unless `width` says otherwise.
        """
        assert self.editable
        stop = first + occupied.shape[1]
        if stop > self._buffer.shape[1]:
            self._grow(stop)
        before = self._buffer[rows, first:stop]
        after = laid_out(before, occupied)
        left = previous_residues(self.cells, rows, first)
        right = next_residues(self.cells, rows, stop)
        self._buffer[rows, first:stop] = after
        ending_here = rows[self._ends[rows] <= stop]
        self._ends[ending_here] = previous_residues(self._buffer, ending_here, stop) + 1
        self.width = int(self._ends.max()) if width is None else width
        self.revision += 1
        if self.tally and before.size <= _LARGEST_TALLIED_CHANGE:
            self.tally.apply(Change(first, before, after, left, right))
        else:
            self._recount()

    def _recount(self) -> None:
        small = self.cells.size <= INSTANT_CELLS
        self.tally = Tally(self.cells, self.alphabet) if small else None

    def _grow(self, width: int) -> None:
        grown = np.empty((len(self.rows), width + width // 32 + _SPARE_COLUMNS), np.uint8)
        grown[:, : self.width] = self.cells
        grown[:, self.width :] = GAP
        self._buffer = grown
