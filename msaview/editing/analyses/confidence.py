"""The confidence of the version in view, kept up to date through edits."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis, Revision
from msaview.editing.analyses.evidence import EvidenceAnalysis
from msaview.editing.analyses.ranking import rows_with_evidence
from msaview.editing.document.version import Version
from msaview.editing.edits import content_edits, selecting
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.methods.revising.ensemble import SIZE, make_ensemble
from msaview.model.alignment import Alignment, Indices, Mask, laid_out
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.progress import Progress
from msaview.model.residue_edits import without_missing_data
from msaview.model.residues import ResidueMap
from msaview.scoring.confidence import Confidence
from msaview.scoring.expected import Evidence, Expectation


class _Subject(NamedTuple):
    revision: Revision
    ensemble: tuple[Alignment, ...]
    evidence: Evidence | None


class Judged(NamedTuple):
    """The confidence of some rows: `lines[row]` is a row's line in it, or -1."""

    confidence: Confidence
    lines: Indices
    expectation: Expectation | None

    def over_all_rows(self) -> Confidence:
        known = (self.lines >= 0)[:, None]
        return Confidence(
            self.confidence.held[self.lines] & known, self.confidence.residues[self.lines] * known
        )


class ConfidenceAnalysis(Analysis[_Subject, Judged | None]):
    """Says how far each residue in view can be trusted, and gives the live expected accuracy.

    It goes by the evidence; until that is there, by the posteriors of the method that made the
    version. A sampler's always count instead. With an `ensemble` of alternative alignments too, it
    is the mean of both.
    """

    name = "confidence"

    def __init__(self, jobs: DocumentJobs, evidence: EvidenceAnalysis) -> None:
        super().__init__(jobs.document, jobs.pool, jobs.document.cells_changed, evidence.changed)
        self._jobs, self.evidence = jobs, evidence
        self.ensemble: tuple[Alignment, ...] = ()

    @property
    def current(self) -> Confidence | None:
        """That of the judged rows, unless it lags behind an edit."""
        return self.result.confidence if self.result and self.is_current else None

    @property
    def expected(self) -> float | None:
        """It may lag a frame behind a drag."""
        return self.result.expectation.accuracy if self.result and self.result.expectation else None

    def subject(self) -> _Subject | None:
        version, evidence = self.document.current, self.evidence.result
        if version.ragged or (_posteriors(version) is None and not (self.ensemble or evidence)):
            return None
        return _Subject(Revision.in_view(self.document), self.ensemble, evidence)

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old.revision.leads_to(new.revision)

    def work(self, subject: _Subject) -> Callable[[Progress], Judged | None]:
        version, evidence = self.document.current, subject.evidence
        if evidence and not self.ensemble and not _sampled_layouts(version):
            earlier = self.result.expectation if self.result else None
            return partial(
                _by_evidence, rows_with_evidence(version, evidence), version.ids, evidence, earlier
            )
        made = (version.origin or version).view()
        return partial(
            _by_all, version.alignment(), version.ids, made, _posteriors(version), subject
        )

    def estimate(self) -> Job:
        source = self.document.current.alignment()

        def arrived(layouts: list[Mask]) -> None:
            self.ensemble = tuple(source.with_layout(layout) for layout in layouts)
            self.update()

        return self._jobs.run(
            Job("confidence", make_ensemble, source, SIZE, available_threads()), arrived
        )

    @property
    def has_alternatives(self) -> bool:
        return bool(self.ensemble or _sampled_layouts(self.document.current))

    def super_alignment(self) -> Alignment:
        """The version in view and all its alternatives, side by side, in the order for saving.

        Those are the samples, if a sampler made it.
        """
        version = self.document.current
        mine, made = version.alignment(), (version.origin or version).view()
        alternatives = tuple(map(made.with_layout, _sampled_layouts(version))) or self.ensemble
        pieces, held = [mine.cells], mine.cells != GAP
        for shared in map(ResidueMap(mine).shared_with, alternatives):
            if not np.array_equal(shared.mine, held):
                raise MsaviewError(
                    "the alternatives lack some of these residues; estimate them again"
                )
            pieces.append(
                laid_out(mine.cells, shared.theirs.compress(shared.theirs.any(axis=0), axis=1))
            )
        return replace(mine, cells=np.hstack(pieces)).take(self.document.order.saved_rows)

    def trusted_columns(self) -> content_edits.KeptAt:
        """Gives those that a trim at any confidence would keep, the unjudged ones among them."""
        assert self.current
        kept_at = partial(self.current.trusted_columns, self.document.current.cells != GAP)
        return content_edits.sparing_codons(self.document, kept_at)

    def doubtful_residues(self) -> Callable[[float], Mask]:
        """Gives those below any confidence; of codons, all three bases if one is."""
        assert self.result
        judged, codons = self.result, content_edits.working_codons(self.document)
        confidence = self.document.patiently("Mask Residues", lambda _: judged.over_all_rows())

        def below(least: float) -> Mask:
            cells = confidence.held & (confidence.residues < least)
            if codons:
                whole = np.repeat(codons.triplets(cells).any(axis=2), 3, axis=1)
                cells[:, codons.frame :] = whole[:, : cells.shape[1] - codons.frame]
            return cells & confidence.held

        return below

    def step(self, forwards: bool) -> bool:
        """Select the next or the previous doubtful region."""
        regions = self.current.doubtful_regions if self.current else []
        return selecting.select_next(self.document, regions, forwards)


def _posteriors(version: Version) -> np.ndarray | None:
    made = (version.origin or version).provenance
    return made.confidence if made else None


def _sampled_layouts(version: Version) -> tuple[Mask, ...]:
    made = (version.origin or version).provenance
    return made.samples.layouts if made and made.samples else ()


def _by_evidence(
    rows: Alignment,
    ids: Indices,
    evidence: Evidence,
    earlier: Expectation | None,
    progress: Progress,
) -> Judged | None:
    expectation = Expectation.of(evidence, evidence.columns_in(rows), earlier)
    lines = np.full(max(ids.max(), *(row.id for row in evidence.source.rows)) + 1, -1)
    lines[[row.id for row in evidence.source.rows]] = np.arange(len(evidence.source))
    return _judged(expectation.confidence(rows.width), lines[ids], expectation)


def _by_all(
    mine: Alignment,
    ids: Indices,
    made: Alignment,
    values: np.ndarray | None,
    subject: _Subject,
    progress: Progress,
) -> Judged | None:
    """Values hang on residues, so those that an edit left keep theirs. New residues have none."""
    opinions, expectation = [], None
    if subject.evidence and (judged := _by_evidence(mine, ids, subject.evidence, None, progress)):
        opinions, expectation = [judged.over_all_rows()], judged.expectation
    if values is not None and (not opinions or _sampled_layouts(subject.revision.version)):
        shared, by_cell = ResidueMap(mine).shared_with(made), np.zeros(made.cells.shape, np.float32)
        by_cell[made.cells != GAP] = values
        kept_values = by_cell[shared.rows][shared.theirs]
        opinions = [Confidence.of_posteriors(shared.mine, shared.theirs, kept_values)]
    if subject.ensemble:
        known = ResidueMap(without_missing_data(mine))
        layouts = [known.shared_with(each) for each in subject.ensemble]
        opinions.append(
            Confidence.of_ensemble(layouts[0].mine, [each.theirs for each in layouts], progress)
        )
    return (
        _judged(Confidence.mean_of(opinions), np.arange(len(mine)), expectation)
        if opinions
        else None
    )


def _judged(
    confidence: Confidence, lines: Indices, expectation: Expectation | None
) -> Judged | None:
    """Asking for the columns here keeps that work out of the window's thread."""
    return (
        Judged(confidence, lines, expectation)
        if confidence.held.any() and len(confidence.columns)
        else None
    )
