"""Taking a region of a document to a puzzle board, and bringing the solution back."""

from dataclasses import dataclass, replace

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.states import EditState
from msaview.editing.document.version import Version
from msaview.editing.edits.draft import apply_layout
from msaview.methods.revising.puzzle import MOST_COLUMNS, MOST_ROWS, SPARE_COLUMNS
from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.residue_edits import only_columns
from msaview.model.wording import counted


def as_board(alignment: Alignment) -> Alignment:
    """With some empty columns to move into."""
    cells = np.pad(alignment.cells, ((0, 0), (0, SPARE_COLUMNS)), constant_values=GAP)
    return replace(alignment, cells=cells, ragged=False)


@dataclass(frozen=True)
class PuzzleRegion:
    """The rows and columns of a document that are being played on a board."""

    document: Document
    version: Version
    state: EditState
    rows: Indices
    first: int
    stop: int

    @classmethod
    def of_selection(cls, document: Document) -> "PuzzleRegion":
        version, rows = document.current, document.selection.rows
        if document.selection.codons:
            raise MsaviewError("a board has single bases; turn View › Translation off to play")
        first, stop = document.selection.columns(version.width)
        rows = rows[(version.cells[rows, first:stop] != GAP).any(axis=1)]
        if not 2 <= len(rows) <= MOST_ROWS or stop - first > MOST_COLUMNS:
            raise MsaviewError(
                f"a board takes 2 to {MOST_ROWS} rows with residues and "
                f"up to {MOST_COLUMNS} columns; "
                f"the selection has {counted(len(rows), 'row')} "
                f"and {counted(stop - first, 'column')}"
            )
        return cls(
            document,
            version,
            version.state,
            document.order.as_shown(rows),
            first,
            min(stop, version.width),
        )

    def board(self) -> Alignment:
        played = self.document.current.view().take(self.rows)
        return as_board(only_columns(played, slice(self.first, self.stop)))

    def put_back(self, solution: Mask) -> bool:
        """If it needs more columns than the region had, the other rows get gaps at its end."""
        version = self.version
        if version.state is not self.state or version not in self.document.versions:
            raise MsaviewError("the alignment has changed since the game began")
        self.document.show(version)  # a method's result may have come into view
        held = version.cells != GAP
        width = max(self.stop - self.first, int(np.flatnonzero(solution.any(axis=0))[-1]) + 1)
        middle = np.pad(
            held[:, self.first : self.stop], ((0, 0), (0, width - self.stop + self.first))
        )
        middle[self.rows] = np.pad(solution, ((0, 0), (0, width)))[:, :width]
        if len(self.rows) == len(held):
            middle = middle.compress(middle.any(axis=0), axis=1)
        return apply_layout(
            self.document,
            np.hstack([held[:, : self.first], middle, held[:, self.stop :]]),
            "Puzzle Solution",
        )
