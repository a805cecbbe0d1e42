"""The figures of every version, and how far each two agree."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.analyses.lddts import LddtAnalysis
from msaview.editing.analyses.ranking import RankingAnalysis
from msaview.editing.analyses.tree_score import phylo_score
from msaview.editing.document.version import (
    GIVEN_TREES,
    GUIDE_TREE,
    LIKELIEST_TREE,
    TRUE_TREE,
    Version,
)
from msaview.editing.edits.matching import as_reference
from msaview.editing.jobs.pool import WorkerPool
from msaview.formats.tables import spreadsheet_text
from msaview.model.alignment import Alignment
from msaview.model.annotations import Annotations
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.residues import ResidueMap
from msaview.model.tree import Tree
from msaview.scoring.agreement import accuracy_of_layouts
from msaview.scoring.comparison import Comparison
from msaview.scoring.sites import kept_together, shared_kinds
from msaview.trees.comparing import missing_share

COLUMNS = (
    "Expected",
    "lDDT",
    "SP",
    "Entropy",
    "Length",
    "Gaps",
    "Tree score",
    "Seconds",
    "Q",
    "TC",
    "Tree error",
    "Sites",
)
Key = tuple[Version, int]


@dataclass
class _Slow:
    """The figures that are worked out on a thread, each under what it depends on."""

    tree_scores: dict[tuple[Key, Tree], float] = field(default_factory=dict)
    accuracies: dict[tuple[Key, Alignment], tuple[float, float] | None] = field(
        default_factory=dict
    )
    sites: dict[tuple[Key, "_Sites"], float | None] = field(default_factory=dict)
    agreements: dict[tuple[Key, Key], float | None] = field(default_factory=dict)


class _Sites(NamedTuple):
    annotations: Annotations
    kind: str


class _Subject(NamedTuple):
    versions: list[Key]
    tree: tuple[Tree, list[int]] | None
    reference: Alignment | None
    sites: _Sites | None


class ResultsAnalysis(Analysis[_Subject, _Slow]):
    """The figures for the table of results. They follow no event, since it may be closed.

    All tree scores are on one tree, so that they can be compared.
    """

    name = "results"

    def __init__(self, ranking: RankingAnalysis, lddts: LddtAnalysis, pool: WorkerPool) -> None:
        super().__init__(ranking.document, pool)
        self.ranking, self.lddts = ranking, lddts
        self._loaded: Alignment | None = None
        self._true: tuple[Version, Alignment] | None = None
        self._is_wanted, self._chosen_kind = False, ""
        self._kinds: tuple[object, list[str]] = (None, [])

    @property
    def site_kinds(self) -> list[str]:
        """The kinds of feature that two rows or more have; sites first, and then the shortest."""
        features = self.document.annotations.value.features
        if self._kinds[0] is not features:
            self._kinds = features, shared_kinds(features.values())
        return self._kinds[1]

    @property
    def site_kind(self) -> str:
        kinds = self.site_kinds
        return self._chosen_kind if self._chosen_kind in kinds else "".join(kinds[:1])

    def choose_site_kind(self, kind: str) -> None:
        self._chosen_kind = kind
        self.work_out()

    @property
    def versions(self) -> list[Version]:
        return [each for each in self.document.versions if not each.ragged]

    @property
    def truth(self) -> Version | None:
        """Of a simulated family."""
        stored = self.document.versions.with_deleted_origins()
        return next((each for each in stored if each.is_truth), None)

    @property
    def reference(self) -> Alignment | None:
        if self._loaded or (truth := self.truth) is None:
            return self._loaded
        if self._true is None or self._true[0] is not truth:
            self._true = truth, truth.view()
        return self._true[1]

    def judged_source(self, version: Version) -> str | None:
        """Of its tree whose error is given: the kind that is shown, or else its method's own."""
        wanted = (self.document.trees.source, GUIDE_TREE, LIKELIEST_TREE, "nj", "upgma")
        sources = (each for each in wanted if each in version.trees and each not in GIVEN_TREES)
        return next(sources, None) if TRUE_TREE in version.trees else None

    def set_reference(self, reference: Alignment) -> None:
        identified = as_reference(self.document, reference)
        _accuracy(identified, identified)  # raises if it has nothing to score
        self._loaded = identified
        self.work_out()

    def figures(self, version: Version) -> list[float | None]:
        """In the order of COLUMNS; None for what is unknown, or not known yet."""
        tally, key, tree = version.tally, (version, version.revision), self._tree
        accurate = self._slow.accuracies.get((key, self.reference)) if self.reference else None
        return [
            self.ranking.expected(version, may_lag=True),
            self.lddts.of(version),
            tally.sum_of_pairs(self.document.scoring.scheme) if tally else None,
            tally.entropy if tally else None,
            version.width,
            version.cells.size - int(tally.composition.sum()) if tally else None,
            self._slow.tree_scores.get((key, tree[0])) if tree else None,
            version.provenance.seconds if version.provenance else None,
            *(accurate or (None, None)),
            self._tree_error(version),
            self._slow.sites.get((key, sites)) if (sites := self._sites) else None,
        ]

    def _tree_error(self, version: Version) -> float | None:
        source = self.judged_source(version)
        return missing_share(version.trees[source], version.trees[TRUE_TREE]) if source else None

    def agreement(self, one: Version, other: Version) -> float | None:
        pair = (one, one.revision), (other, other.revision)
        return (
            1.0
            if one is other
            else self._slow.agreements.get(pair, self._slow.agreements.get(pair[::-1]))
        )

    def as_csv(self, versions: list[Version]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text)
        absent = {
            "Sites": not self.site_kind,
            "Tree error": self.truth is None,
            "lDDT": not self.lddts.is_possible,
        }
        kept = [at for at, title in enumerate(COLUMNS) if not absent.get(title)]
        titles = [*COLUMNS[:-1], f"Sites of {self.site_kind}"]
        writer.writerow(["Version", *(titles[at] for at in kept)])
        for version in versions:
            values = self.figures(version)
            figures = (
                "" if values[at] is None else f"{round(values[at] or 0, 4):.15g}" for at in kept
            )
            writer.writerow([spreadsheet_text(version.label), *figures])
        return text.getvalue().encode("utf-8-sig")

    def work_out(self) -> None:
        """What is missing, in the background."""
        self._is_wanted = True
        self.update()

    def complete(self) -> None:
        """The same, at once."""
        self.lddts.complete()
        self.ranking.complete()
        subject = self._in_view
        self.take(subject, self.document.patiently("Working out the results", self.work(subject)))

    def subject(self) -> _Subject | None:
        return self._in_view if self._is_wanted else None

    def work(self, subject: _Subject) -> Callable[[Progress], _Slow]:
        alignments = {key: key[0].alignment() for key in subject.versions}
        return partial(
            _filled, self._slow, alignments, subject.tree, subject.reference, subject.sites
        )

    @property
    def _in_view(self) -> _Subject:
        keys = [(each, each.revision) for each in self.versions]
        return _Subject(keys, self._tree, self.reference, self._sites)

    @property
    def _sites(self) -> _Sites | None:
        return _Sites(self.document.annotations.value, self.site_kind) if self.site_kind else None

    @property
    def _slow(self) -> _Slow:
        return self.result or _Slow()

    @property
    def _tree(self) -> tuple[Tree, list[int]] | None:
        """The first of the chosen kind over the rows in view, whichever version that is."""
        source, ids = self.document.trees.source, self.document.current.ids
        owners = [each for each in self.versions if each.trees and np.array_equal(each.ids, ids)]
        if not owners:
            return None
        owner = next((each for each in owners if source in each.trees), owners[0])
        return owner.trees.get(source) or next(iter(owner.trees.values())), ids.tolist()


def _accuracy(alignment: Alignment, reference: Alignment) -> tuple[float, float]:
    """On the residues that both hold. If the reference has both cases, only upper case counts."""
    shared, is_upper = ResidueMap(reference).shared_with(alignment), reference.cells < ord("a")
    has_core = (is_upper & (reference.cells >= ord("A"))).any()
    return accuracy_of_layouts(
        shared.theirs, shared.mine, is_upper[shared.mine] if has_core else None
    )


def _filled(
    old: _Slow,
    alignments: dict[Key, Alignment],
    tree: tuple[Tree, list[int]] | None,
    reference: Alignment | None,
    sites: _Sites | None,
    progress: Progress,
) -> _Slow:
    new = _Slow()
    for key in progress.over(list(alignments)):
        alignment = alignments[key]
        if tree and [row.id for row in alignment.rows] == tree[1]:
            known = old.tree_scores.get((key, tree[0]))
            new.tree_scores[key, tree[0]] = (
                phylo_score(alignment, tree[0], progress) if known is None else known
            )
        if sites:
            annotated = replace(alignment, annotations=sites.annotations)
            new.sites[key, sites] = old.sites.get((key, sites)) or kept_together(
                annotated, sites.kind
            )
        if reference:
            try:
                new.accuracies[key, reference] = old.accuracies.get((key, reference)) or _accuracy(
                    alignment, reference
                )
            except MsaviewError:  # it shares too little with the reference
                new.accuracies[key, reference] = None
    for pair in progress.over(list(combinations(alignments, 2))):
        new.agreements[pair] = (
            old.agreements[pair]
            if pair in old.agreements
            else _agreement(*map(alignments.__getitem__, pair))
        )
    return new


def _agreement(one: Alignment, other: Alignment) -> float | None:
    shared = ResidueMap(one).shared_with(other)
    return Comparison.of(shared.mine, shared.theirs).agreement if shared.mine.any() else None
