"""All differences of the version in view, so that none is missed from afar."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.document.document import Document
from msaview.editing.document.events import Watched
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.alignment import Alignment, Cells
from msaview.model.codon_view import Codons
from msaview.model.progress import Progress
from msaview.scoring.differences import difference_bits, identity_to_consensus, usual_codes
from msaview.scoring.tally import Tally

_LEAST_GENOME_WIDTH, _LEAST_IDENTITY = 1000, 0.99


class Wish(NamedTuple):
    """With `only_of_genomes`, there is a result only for long rows that are nearly identical."""

    reference_row: int | None
    translation: Codons | None
    only_of_genomes: bool


_Subject = tuple[Revision, Wish]


class DifferenceAnalysis(Analysis[_Subject, Cells | None]):
    """Has a bit for each cell as it is shown: for each codon, if those are translated.

    It waits for a drag to end.
    """

    name = "differences"

    def __init__(self, document: Document, pool: WorkerPool) -> None:
        self.wish: Watched[Wish | None] = Watched(None)
        events = document.cells_changed, document.history.changed, self.wish.changed
        super().__init__(document, pool, *events)

    def subject(self) -> _Subject | None:
        version, wish = self.document.current, self.wish.value
        if self.document.history.edit_in_progress:
            return self._asked
        if wish is None or not version.width:
            return None
        if wish.only_of_genomes and (version.ragged or version.width < _LEAST_GENOME_WIDTH):
            return None
        return Revision.in_view(self.document), wish

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old[0].leads_to(new[0]) and old[1] == new[1]

    def work(self, subject: _Subject) -> Callable[[Progress], Cells | None]:
        version = self.document.current
        return partial(_bits, version.view(), version.tally, subject[1])


def _bits(
    alignment: Alignment, tally: Tally | None, wish: Wish, progress: Progress
) -> Cells | None:
    if wish.only_of_genomes and identity_to_consensus(alignment) < _LEAST_IDENTITY:
        return None
    if wish.translation:
        alignment, tally = wish.translation.protein(alignment), None
    if not alignment.width:
        return None
    is_counted = tally is not None and wish.reference_row is None
    counts = tally.counts_within(np.arange(alignment.width)) if tally and is_counted else None
    return difference_bits(alignment, usual_codes(alignment, counts, wish.reference_row), progress)
