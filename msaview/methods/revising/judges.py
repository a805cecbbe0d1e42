"""The two objectives that advice can follow, behind one face."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.residues import Shared
from msaview.scoring.comparison import Region
from msaview.scoring.expected import Evidence, Expectation
from msaview.scoring.scheme import Scheme, default_scheme
from msaview.scoring.splicing import spliced
from msaview.scoring.tally import Tally

EXPECTED, SP = OBJECTIVES = ("expected", "sp")
# In residue pairs for each pair of rows. On the training families, smaller gains are often wrong.
_CLEAR_GAIN = 0.1


@dataclass(frozen=True)
class BySumOfPairs:
    """Scores layouts by SP, and says what taking regions of another would gain."""

    scheme: Scheme

    def score(self, alignment: Alignment) -> float:
        return Tally(alignment.cells, alignment.alphabet).sum_of_pairs(self.scheme)

    def gains(
        self,
        mine: Alignment,
        other: Alignment,
        shared: Shared,
        regions: list[Region],
        is_strict: bool = False,
    ) -> NDArray[np.float64]:
        held = mine.cells != GAP
        scores = [self.score(mine.with_layout(spliced(held, shared, each))) for each in regions]
        return np.array(scores) - self.score(mine)


@dataclass(frozen=True)
class ByEvidence:
    """The same by expected accuracy. With `is_strict`, a gain too small to rely on is none."""

    evidence: Evidence

    def score(self, alignment: Alignment) -> float:
        return Expectation.of(self.evidence, self.evidence.columns_in(alignment)).accuracy

    def gains(
        self,
        mine: Alignment,
        other: Alignment,
        shared: Shared,
        regions: list[Region],
        is_strict: bool = False,
    ) -> NDArray[np.float64]:
        evidence, held = self.evidence, mine.cells != GAP
        here, there = evidence.columns_in(mine), evidence.columns_in(other)
        now = Expectation.of(evidence, here)
        before = _in_regions(now, here, regions)
        if np.array_equal(here < 0, there < 0) or not regions:
            after = _in_regions(Expectation.of(evidence, there), here, regions)
        else:  # residues that the other lacks go along, so each region has to be tried
            taken = (mine.with_layout(spliced(held, shared, each)) for each in regions)
            totals = [
                Expectation.of(evidence, evidence.columns_in(each), now).support.sum()
                for each in taken
            ]
            after = before + totals - now.support.sum()
        gains = after - before
        if is_strict:
            rows = len(np.unique(evidence.owners[here >= 0]))
            gains[gains < _CLEAR_GAIN * rows * (rows - 1)] = 0
        if is_strict and evidence.is_sample:  # the other rows only go along, and may come to harm
            for at in np.flatnonzero(gains):
                gains[at] *= _raises_sum_of_pairs(mine, shared, regions[at])
        return gains / (now.possible or 1)


Judge = ByEvidence | BySumOfPairs


def _raises_sum_of_pairs(mine: Alignment, shared: Shared, region: Region) -> bool:
    columns, judge = slice(region.first, region.stop), BySumOfPairs(default_scheme(mine.alphabet))
    before = replace(mine, cells=mine.cells[:, columns])
    part = shared._replace(mine=shared.mine[:, columns])
    layout = spliced(before.cells != GAP, part, region._replace(first=0, stop=before.width))
    return judge.score(before.with_layout(layout)) > judge.score(before)


def _in_regions(
    expectation: Expectation, columns: np.ndarray, regions: list[Region]
) -> NDArray[np.float64]:
    """The support of the residues that have their `columns` within each region."""
    edges = np.array([each[:2] for each in regions], np.intp).reshape(-1, 2)
    by_column = np.bincount(columns + 1, expectation.support, edges.max(initial=0) + 1)
    return np.diff(np.cumsum(by_column)[edges]).ravel()
