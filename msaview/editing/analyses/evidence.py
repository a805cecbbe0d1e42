"""The posteriors of a document's sequences, from which expected accuracy follows."""

from collections.abc import Callable
from functools import partial

import numpy as np

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.editing.edits.content_edits import working_codons
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.revising.evidence import gather_evidence, takes_all_rows
from msaview.methods.revising.judges import ByEvidence, BySumOfPairs, Judge
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.progress import Progress
from msaview.model.residues import ResidueMap
from msaview.scoring.expected import Evidence

_MOST_UNASKED_CELLS, _MOST_UNASKED_COLUMNS = 20_000_000, 50_000


class EvidenceAnalysis(Analysis[Alignment, Evidence]):
    """Gathers the evidence once, and again only for residues or structures that it has not seen.

    Its subject is the alignment that it was gathered from: the fullest version that has all the
    residues in view, so that the figures do not depend on which one was in view at the start.
    A residue that is masked or typed over keeps its evidence.
    """

    name = "gathering evidence"
    needs_kernels = True

    def __init__(self, document: Document, pool: WorkerPool) -> None:
        super().__init__(document, pool, document.cells_changed, document.annotations.changed)
        self._basis: Alignment | None = None
        self._covered: object = None  # the rows that the basis was last found to cover
        self._is_asked_for = False

    @property
    def is_possible(self) -> bool:
        version = self.document.current
        return not version.ragged and len(version.rows) > 1 and version.width > 0

    @property
    def judge(self) -> Judge | None:
        """That of the chosen objective; None while the evidence is missing."""
        if not self.document.scoring.by_expected:
            return self.by_sum_of_pairs
        return ByEvidence(self.result) if self.result else None

    @property
    def judge_of_advice(self) -> Judge | None:
        """Advice on codons is judged on the protein."""
        needs_its_own = self.document.scoring.by_expected and working_codons(self.document)
        return None if needs_its_own else self.judge

    @property
    def by_sum_of_pairs(self) -> BySumOfPairs:
        return BySumOfPairs(self.document.scoring.scheme)

    def ask(self) -> None:
        """Even if the alignment is large, or the last attempt was cancelled."""
        self._is_asked_for = True
        self.retry()

    def subject(self) -> Alignment | None:
        version, basis = self.document.current, self._basis
        if (
            basis is not None
            and basis.alphabet is version.alphabet
            and basis.annotations.structures == self.document.annotations.value.structures
            and self._covers(basis, version)
        ):
            return basis
        if not self.is_possible or not self._is_affordable(version):
            return None
        fuller = (each for each in self.document.versions if _size(each) > _size(version))
        fullest = next(
            (
                each
                for each in sorted(fuller, key=_size, reverse=True)
                if self._is_affordable(each)
                and takes_all_rows(each.view())
                and _has_residues_of(each.view(), version)
            ),
            version,
        )
        self._basis, self._covered = self.document.snapshot(fullest), version.rows
        return self._basis

    def _is_affordable(self, version: Version) -> bool:
        return self._is_asked_for or (
            version.cells.size <= _MOST_UNASKED_CELLS and version.width <= _MOST_UNASKED_COLUMNS
        )

    def fits(self, old: Alignment, new: Alignment) -> bool:
        return old is new

    def work(self, subject: Alignment) -> Callable[[Progress], Evidence]:
        return partial(gather_evidence, subject, 1)

    def _covers(self, basis: Alignment, version: Version) -> bool:
        if self._covered is not version.rows:
            if not _has_residues_of(basis, version):
                return False
            if self.result and self.result.is_sample:  # too few of its rows may be left
                left = self.result.rows_in(version.ids)
                if 2 * len(left) < len(self.result.source):
                    return False
            self._covered = version.rows
        return True


def _size(version: Version) -> int:
    return int(version.tally.composition.sum()) if version.tally else 0


def _has_residues_of(basis: Alignment, version: Version) -> bool:
    runs = {row.id: row.numbering.runs for row in basis.rows}
    changed = [at for at, row in enumerate(version.rows) if runs.get(row.id) != row.numbering.runs]
    rows = version.view().take(np.array(changed, np.intp))
    return not changed or np.array_equal(
        ResidueMap(rows).shared_with(basis).mine, rows.cells != GAP
    )
