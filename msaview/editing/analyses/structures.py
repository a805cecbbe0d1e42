"""Where the structures' residues stand in the version in view, and its live lDDT."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.alignment import Alignment, Indices
from msaview.model.placed_structures import Placed, placed_structures, with_structures
from msaview.model.progress import Progress
from msaview.model.structure import Structure
from msaview.structures.lddt import Lddt, can_be_scored


class _Subject(NamedTuple):
    revision: Revision
    structures: Mapping[int, Structure]
    is_protein: bool


class InSpace(NamedTuple):
    """The rows that have a structure. `lines[row]` is a row's index among them, or -1.

    `lddt` needs two, and an alignment.
    """

    placed: list[Placed]
    lines: Indices
    width: int
    is_aligned: bool
    lddt: Lddt | None


class StructureAnalysis(Analysis[_Subject, InSpace | None]):
    """Follows every edit, and every frame of a drag."""

    name = "structures"

    def __init__(self, document: Document, pool: WorkerPool) -> None:
        events = (document.cells_changed, document.annotations.changed, document.versions.changed)
        super().__init__(document, pool, *events)

    @property
    def lddt(self) -> Lddt | None:
        """It may lag a frame behind a drag."""
        return self.result.lddt if self.result else None

    def subject(self) -> _Subject | None:
        document = self.document
        if not (structures := document.annotations.value.structures):
            return None
        return _Subject(Revision.in_view(document), structures, document.alphabet.is_protein)

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old.revision.ids == new.revision.ids and old.structures is new.structures

    def work(self, subject: _Subject) -> Callable[[Progress], InSpace | None]:
        version = subject.revision.version
        rows = np.flatnonzero(np.isin(version.ids, list(subject.structures)))
        part = rows_with_structures(version, subject.structures)
        return partial(_in_space, part, rows, len(version.rows), self.lddt)


def rows_with_structures(version: Version, structures: Mapping[int, Structure]) -> Alignment:
    """A snapshot of just those."""
    rows = np.flatnonzero(np.isin(version.ids, list(structures)))
    return with_structures(version.view().take(rows), structures)


def _in_space(
    part: Alignment,
    rows: Indices,
    count: int,
    earlier: Lddt | None,
    progress: Progress,
) -> InSpace | None:
    placed = [each._replace(row=int(rows[each.row])) for each in placed_structures(part)]
    if not placed:
        return None
    lddt = Lddt.of(placed, part.width, earlier) if can_be_scored(placed, part) else None
    lines = np.full(count, -1)
    lines[[each.row for each in placed]] = np.arange(len(placed))
    return InSpace(placed, lines, part.width, not part.ragged, lddt)
