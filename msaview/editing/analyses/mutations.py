"""The mutations of some rows against the reference row."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.document.document import Document
from msaview.editing.document.events import Watched
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.alignment import Alignment
from msaview.model.annotations import Annotations
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.scoring.variants import Reference, Variant

MOST_LISTED = 200_000


class Against(NamedTuple):
    """The reference row, and the genetic code for genes that name none."""

    row: int
    code: int


class Mutations(NamedTuple):
    """At most MOST_LISTED of them; or else why there are none."""

    variants: list[Variant]
    has_genes: bool = False
    obstacle: str = ""


class _Subject(NamedTuple):
    revision: Revision
    against: Against
    annotations: Annotations
    ids: frozenset[int]


class MutationAnalysis(Analysis[_Subject, Mutations]):
    """Lists them while it has something to go `against`: for the rows of the `ids`, or for all.

    Selecting whole rows chooses them. It waits for a drag to end.
    """

    name = "mutations"

    def __init__(self, document: Document, pool: WorkerPool) -> None:
        self.against: Watched[Against | None] = Watched(None)
        self.ids: Watched[frozenset[int]] = Watched(frozenset())
        models = (document.history, document.annotations, self.against, self.ids)
        super().__init__(document, pool, document.cells_changed, *(each.changed for each in models))
        document.selection.changed.connect(self._follow_selection)

    @property
    def rows(self) -> list[int]:
        """In the order on screen. The reference alone stands for all."""
        order, against = self.document.order, self.against.value
        chosen = order.every_row[np.isin(order.ids[order.every_row], list(self.ids.value))].tolist()
        is_any = any(not against or row != against.row for row in chosen[:2])
        rows: list[int] = chosen if is_any else order.every_row.tolist()
        return rows

    def subject(self) -> _Subject | None:
        document, against = self.document, self.against.value
        if document.history.edit_in_progress:
            return self._asked
        if against is None:
            return None
        return _Subject(
            Revision.in_view(document), against, document.annotations.value, self.ids.value
        )

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old == new

    def work(self, subject: _Subject) -> Callable[[Progress], Mutations]:
        alignment = self.document.annotated(rows=np.arange(len(self.document.order.ids)))
        return partial(_listed, alignment, subject.against, self.rows)

    def _follow_selection(self) -> None:
        selection = self.document.selection
        if selection and selection.stop is None:
            self.ids.set(frozenset(self.document.order.ids[selection.rows].tolist()))


def _listed(
    alignment: Alignment, against: Against, rows: list[int], progress: Progress
) -> Mutations:
    try:
        reference = Reference(alignment, *against)
    except MsaviewError as error:
        return Mutations([], obstacle=str(error))
    found = list(islice(reference.variants(rows, progress), MOST_LISTED))
    return Mutations(found, bool(reference.genes))
