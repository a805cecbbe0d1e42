"""The lDDT of every version, and of the layouts that advice proposes."""

from collections.abc import Callable, Mapping
from functools import partial

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.analyses.comparison import ComparisonAnalysis
from msaview.editing.analyses.structures import rows_with_structures
from msaview.editing.document.version import Version
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.alignment import Alignment
from msaview.model.progress import Progress
from msaview.model.structure import Structure
from msaview.structures.lddt import lddt_of

_Key = tuple[Version, int]
_Subject = tuple[Mapping[int, Structure], tuple[_Key, ...]]
_Totals = dict[_Key, float | None]


class LddtAnalysis(Analysis[_Subject, _Totals]):
    """It follows finished edits, and not a drag."""

    name = "lDDT"

    def __init__(self, comparison: ComparisonAnalysis, pool: WorkerPool) -> None:
        document, self._comparison = comparison.document, comparison
        models = (document.versions, document.history, document.annotations)
        super().__init__(
            document, pool, comparison.others_changed, *(each.changed for each in models)
        )

    @property
    def is_possible(self) -> bool:
        return self.document.annotations.value.allows_lddt

    def of(self, version: Version) -> float | None:
        """It may lag behind an edit."""
        return next(
            (total for key, total in (self.result or {}).items() if key[0] is version), None
        )

    def subject(self) -> _Subject | None:
        versions = dict.fromkeys(
            [*self.document.versions.with_deleted_origins(), *self._comparison.others]
        )
        keys = tuple((each, each.revision) for each in versions)
        return (self.document.annotations.value.structures, keys) if self.is_possible else None

    def fits(self, old: _Subject, new: _Subject) -> bool:
        return old[0] is new[0]

    def work(self, subject: _Subject) -> Callable[[Progress], _Totals]:
        structures, keys = subject
        old = (
            self.result
            if self.result and self._answered and self.fits(self._answered, subject)
            else {}
        )
        new = {key: rows_with_structures(key[0], structures) for key in keys if key not in old}
        return partial(_totals, {key: old[key] for key in keys if key in old}, new)


def _totals(known: _Totals, new: dict[_Key, Alignment], progress: Progress) -> _Totals:
    lddt = None
    for key in progress.over(list(new)):
        lddt = lddt_of(new[key], lddt)
        known[key] = lddt.total if lddt else None
    return known
