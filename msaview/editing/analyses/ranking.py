"""The expected accuracy of every version, and which version is the best."""

from collections.abc import Callable
from functools import partial

import numpy as np

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.analyses.evidence import EvidenceAnalysis
from msaview.editing.document.version import Version
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.alignment import Alignment
from msaview.model.progress import Progress
from msaview.scoring.base_pairing import are_clearly_fewer
from msaview.scoring.expected import Evidence, Expectation

_Subject = tuple[Evidence, tuple[tuple[Version, int], ...]]
_Scores = dict[Version, tuple[int, Expectation]]


class RankingAnalysis(Analysis[_Subject, _Scores]):
    """Scores the versions by the chosen objective. It follows finished edits, and not a drag."""

    name = "ranking"

    def __init__(self, evidence: EvidenceAnalysis, pool: WorkerPool) -> None:
        document, self.evidence = evidence.document, evidence
        super().__init__(
            document, pool, document.versions.changed, document.history.changed, evidence.changed
        )

    def expected(self, version: Version, may_lag: bool = False) -> float | None:
        """None also if it has no two rows that the evidence is of."""
        revision, found = (self.result or {}).get(version, (None, None))
        is_known = found and found.possible and (may_lag or revision == version.revision)
        return found.accuracy if found and is_known else None

    def score(self, version: Version) -> float | None:
        """None until it is known."""
        if self.document.scoring.by_expected:
            return self.expected(version)
        return version.tally.sum_of_pairs(self.document.scoring.scheme) if version.tally else None

    def best_among(self, versions: list[Version]) -> tuple[Version, float] | None:
        """Of those that hold the same residues as the version in view; of equals, the first.

        One in which clearly fewer bases pair than in another does not count.
        """
        scores = [
            (each, score)
            for each in versions
            if not each.ragged
            and have_same_residues(each, self.document.current)
            and (score := self.score(each)) is not None
        ]
        most = max(each.pairs or 0 for each in (self.document.current, *dict(scores)))
        scores = [
            each
            for each in scores
            if (pairs := each[0].pairs) is None or not are_clearly_fewer(pairs, most)
        ]
        return max(scores, key=lambda each: round(each[1], 9), default=None)

    def subject(self) -> _Subject | None:
        versions = tuple(
            (each, each.revision) for each in self.document.versions if not each.ragged
        )
        return (self.evidence.result, versions) if self.evidence.result else None

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old[0] is new[0]

    def work(self, subject: _Subject) -> Callable[[Progress], _Scores]:
        evidence, known = subject[0], self.result or {}
        changed = {
            version: (revision, rows_with_evidence(version, evidence))
            for version, revision in subject[1]
            if version not in known
            or known[version][0] != revision
            or known[version][1].evidence is not evidence
        }
        return partial(
            _scores,
            evidence,
            {each: known[each] for each, _ in subject[1] if each in known},
            changed,
        )


def rows_with_evidence(version: Version, evidence: Evidence) -> Alignment:
    """A snapshot of just those."""
    if not evidence.is_sample:
        return version.alignment()
    return version.view().take(evidence.rows_in(version.ids))


def have_same_residues(one: Version, other: Version) -> bool:
    mine, theirs = one.tally, other.tally
    if mine is None or theirs is None:
        return False
    return mine.row_count == theirs.row_count and np.array_equal(
        mine.composition, theirs.composition
    )


def _scores(
    evidence: Evidence,
    known: _Scores,
    changed: dict[Version, tuple[int, Alignment]],
    progress: Progress,
) -> _Scores:
    for version, (revision, rows) in progress.over(list(changed.items())):
        earlier = known.get(version) or known.get(version.origin or version)
        known[version] = (
            revision,
            Expectation.of(evidence, evidence.columns_in(rows), earlier[1] if earlier else None),
        )
    return known
