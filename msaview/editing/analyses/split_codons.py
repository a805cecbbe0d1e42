"""Warns when edits of the bases have put an alignment of codons out of frame."""

from collections.abc import Callable
from functools import partial

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.document.document import Document
from msaview.editing.document.messages import Messages
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.parts.codon_layout import codons_of
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.progress import Progress
from msaview.model.wording import listed

_MOST_CELLS = 20_000_000


class SplitCodonAnalysis(Analysis[Revision, list[str]]):
    """Its result is the rows with several more broken codons than before they were edited."""

    name = "split codons"

    def __init__(self, document: Document, pool: WorkerPool, messages: Messages) -> None:
        super().__init__(document, pool, document.history.changed, document.versions.changed)
        self._messages, self._told = messages, ""

    def subject(self) -> Revision | None:
        document, version = self.document, self.document.current
        is_possible = not version.alphabet.is_protein and version.cells.size <= _MOST_CELLS
        return Revision.in_view(document) if is_possible else None

    def work(self, subject: Revision) -> Callable[[Progress], list[str]]:
        version = subject.version
        if version.origin is None:
            return lambda _: []
        return partial(_with_split_codons, version.origin.view(), version.alignment())

    def take(self, subject: Revision, result: list[str]) -> None:
        text = (
            f"Your edits have split codons in {listed(result)}. Undo them, or edit whole codons "
            "with View › Translation."
        ) * bool(result)
        if text != self._told:
            self._messages.warn(self.name, text)
        self._told = text
        super().take(subject, result)


def _with_split_codons(before: Alignment, after: Alignment, progress: Progress) -> list[str]:
    if (codons := codons_of(before)) is None:
        return []

    def broken(alignment: Alignment) -> list[int]:
        sizes = codons.triplets(alignment.cells != GAP).sum(axis=2, dtype=np.uint8)
        return list(np.count_nonzero(sizes % 3, axis=1).tolist())

    old = dict(zip((row.id for row in before.rows), broken(before), strict=True))
    counts = zip(after.rows, after.labels, broken(after), strict=True)
    return [label for row, label, count in counts if count > old.get(row.id, count) + 1]
