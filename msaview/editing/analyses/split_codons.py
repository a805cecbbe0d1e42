"""Warns when an alignment of codons has lost its frame, or one without is shown as protein."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.document.document import Document
from msaview.editing.document.messages import Messages
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.parts.codon_layout import codons_of
from msaview.model.alignment import Alignment, Indices
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons, likeliest_reading
from msaview.model.progress import Progress
from msaview.model.wording import counted, listed

_MOST_CELLS = 20_000_000
_MOST_STOPS = 0.01  # of the codons; by chance it is 0.047
_REMEDY = "Align › Align Coding DNA by Codons keeps them whole."


class _Subject(NamedTuple):
    revision: Revision
    shown: Codons | None


class SplitCodonAnalysis(Analysis[_Subject, str]):
    """Its result is the warning, which stands for as long as it is true."""

    name = "split codons"

    def __init__(self, document: Document, pool: WorkerPool, messages: Messages) -> None:
        models = (document.history, document.versions, document.selection)
        super().__init__(document, pool, *(each.changed for each in models))
        self._messages, self._told = messages, ""

    def subject(self) -> _Subject | None:
        document, version = self.document, self.document.current
        if document.history.edit_in_progress:
            return self._asked
        if version.alphabet.is_protein or version.cells.size > _MOST_CELLS:
            return None
        return _Subject(Revision.in_view(document), document.selection.codons)

    def work(self, subject: _Subject) -> Callable[[Progress], str]:
        version = subject.revision.version
        source = version.origin or version.made_from
        if version.ragged or not (source or subject.shown):
            return lambda _: ""
        maker = "" if version.origin else version.label
        before = (source.alignment() if source.editable else source.view()) if source else None
        return partial(_warning, before, version.alignment(), maker, subject.shown)

    def take(self, subject: _Subject, result: str) -> None:
        if result != self._told:
            self._messages.warn(self.name, result)
        self._told = result
        super().take(subject, result)


def _warning(
    before: Alignment | None, after: Alignment, maker: str, shown: Codons | None, _: Progress
) -> str:
    """Without a `maker`, the user has edited; one broken codon more may mend a frameshift then,
    unless stops come with it.
    """
    if before is not None and (codons := codons_of(before)):
        old, split = _flaws(before, codons), []
        for label, (row_id, now) in zip(after.labels, _flaws(after, codons).items(), strict=True):
            broken, stops = now - old.get(row_id, now)
            if broken > (0 if maker or stops > 1 else 1):
                split.append(label)
        if split and maker:
            return f"“{maker}” splits codons in {listed(split)}. {_REMEDY}"
        if split:
            return (
                f"Your edits have split codons in {listed(split)}. Undo them, or edit whole "
                "codons with View › Translation."
            )
    if shown and 2 * (count := np.count_nonzero(_broken(after, shown))) > len(after):
        return (
            f"Gaps split codons in {count:,} of {counted(len(after), 'row')}, so the amino acids "
            f"after them may be false. {_REMEDY}"
        )
    return _about_stops(after, shown) if shown else ""


def _about_stops(bases: Alignment, shown: Codons) -> str:
    protein = shown.protein(bases).cells
    stops = np.count_nonzero(protein == ord("*"))
    if stops <= max(2 * len(bases), _MOST_STOPS * np.count_nonzero(protein != GAP)):
        return ""
    text = "There are many stops, so these may not be the rows' proteins."
    best = likeliest_reading(bases.cells)
    if best.frame != shown.frame:
        return f"{text} View › Translation › Codons Start in Column {best.frame + 1} gives fewest."
    return f"{text} View › Translation has other frames and genetic codes."


def _flaws(alignment: Alignment, codons: Codons) -> dict[int, Indices]:
    """The broken codons and the stops of each row, by its id."""
    stops = np.count_nonzero(codons.protein(alignment).cells == ord("*"), axis=1)
    counts = np.column_stack([_broken(alignment, codons), stops])
    return dict(zip((row.id for row in alignment.rows), counts, strict=True))


def _broken(alignment: Alignment, codons: Codons) -> Indices:
    """For each row, its codons of one or two bases, apart from its first and its last."""
    sizes = codons.triplets(alignment.cells != GAP).sum(axis=2, dtype=np.uint8)
    is_held = sizes > 0
    before, after = (np.logical_or.accumulate(each, axis=1) for each in (is_held, is_held[:, ::-1]))
    is_inner = before[:, :-2] & after[:, ::-1][:, 2:]
    return np.asarray(np.count_nonzero((sizes[:, 1:-1] % 3 > 0) & is_inner, axis=1))
