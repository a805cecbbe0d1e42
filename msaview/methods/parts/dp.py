"""The typed face of the profile DP: scores, gap costs, bands, and memory held within a budget."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.path import Columns, Path
from msaview.model.alignment import Indices
from msaview.model.progress import SILENT, Progress

Floats = NDArray[np.float32]
PerColumn = NDArray[np.floating] | float

TRACE_BYTES = 2**28
_LANES = 16


@dataclass(frozen=True)
class Side:
    """The gap costs of one of the two profiles.

    A run of this side's columns i..j left unmatched costs
    `(open[i] + close[j]) * site_open + sum(extend[i+1..j]) * site_extend`, where the two site
    factors are the *other* side's, at the place where it takes the gap. A side of width n has
    n + 1 such places; the first and the last make end gaps.
    """

    width: int
    open: PerColumn
    extend: PerColumn
    close: PerColumn = 0.0
    site_open: PerColumn = 1.0
    site_extend: PerColumn = 1.0
    end_open_share: float = 1.0
    end_extend_share: float = 1.0
    scale: PerColumn = 1.0


class Product(NamedTuple):
    """The scores of a DP, as a product of two tables.

    Columns i and j score `first[i] @ second[j]`, or its logarithm times both sides' scales.
    """

    first: NDArray[np.floating]
    second: NDArray[np.floating]
    logarithm: bool = False


class Band(NamedTuple):
    """The part of a DP table that is filled.

    After i columns of the first side, a path has used `low[i]` to `high[i]` of the second.
    """

    low: NDArray[np.int64]
    high: NDArray[np.int64]

    @classmethod
    def around(cls, path: Path, radius: int) -> "Band":
        used = np.searchsorted(path.second, np.concatenate([[-1], path.first]), "right")
        until = np.searchsorted(path.second, np.concatenate([path.first, [path.width]]))
        rows = np.arange(len(used))
        low = used[np.maximum(rows - radius, 0)] - radius
        high = until[np.minimum(rows + radius, rows[-1])] + radius
        return cls(np.maximum(low, 0), np.minimum(high, len(path.second)))

    @classmethod
    def whole(cls, first_width: int, second_width: int) -> "Band":
        return cls(np.zeros(first_width + 1, np.int64), np.full(first_width + 1, second_width))

    @classmethod
    def through(cls, here: Indices, there: Indices, shape: tuple[int, int], radius: int) -> "Band":
        """Narrow along the anchors (pairs of columns), and the whole rectangle between two."""
        here, there = np.maximum.accumulate(here), np.maximum.accumulate(there)
        rows, edges = np.arange(shape[0] + 1), np.concatenate([[0], there, [shape[1]]])
        low = edges[np.searchsorted(here, rows - radius)]
        high = edges[np.searchsorted(here, rows + radius) + 1]
        return cls(low.astype(np.int64), high.astype(np.int64))


class Solution(NamedTuple):
    """A best path: each column's partner in the second side, or -1."""

    score: float
    partners: Columns
    second_width: int

    @property
    def path(self) -> Path:
        return Path.matching(self.partners, self.second_width)


def score_table(first_width: int, second_width: int) -> Floats:
    """A zeroed table for scores that are given cell by cell: columns i and j at [i + 1, j + 1]."""
    return np.zeros((first_width + 1, _padded(second_width)), np.float32)


class DpTable:
    """The DP between two sides, ready to be filled a stripe of rows at a time."""

    def __init__(
        self,
        scores: Product | Floats,
        first: Side,
        second: Side,
        band: Band | None = None,
        local: bool = False,
    ) -> None:
        dp = kernels.profile_dp
        self._height, self._width, self._local = first.width + 1, second.width, local
        stride = _padded(second.width)
        if isinstance(scores, Product):
            left = np.zeros((self._height, scores.first.shape[1]), np.float32)
            right = np.zeros((scores.first.shape[1], stride), np.float32)
            left[1:], right[:, 1 : second.width + 1] = scores.first, scores.second.T
            self._scores = (dp.LOG_PRODUCT if scores.logarithm else dp.PRODUCT, left, right)
        else:
            self._scores = (dp.GIVEN, scores, scores)
        self._costs = (_cost_rows(first, self._height), _cost_rows(second, stride))
        if band is None:
            self._firsts = np.zeros(self._height, np.int64)
            self._offsets = np.arange(self._height + 1) * ((second.width // _LANES + 1) * _LANES)
        else:
            self._firsts = band.low // _LANES * _LANES
            cells = (band.high // _LANES + 1) * _LANES - self._firsts
            self._offsets = np.concatenate([[0], np.cumsum(cells)])
        self._start = np.full((3, stride), dp.IMPOSSIBLE, np.float32)

    def solve(self, progress: Progress = SILENT) -> Solution:
        """The best path. A table too large for one trace is filled twice, in stripes."""
        tops = self._stripe_tops()
        stripes = list(pairwise([*tops, self._height]))
        trace = np.empty(max(self._offsets[b] - self._offsets[t] for t, b in stripes), np.uint8)
        state, checkpoints, best = self._start.copy(), [], (0.0, 0, 0)
        for top, bottom in progress.part(0.0, 0.5).over(stripes):
            checkpoints.append(state[:2].copy())
            found = self._fill(top, bottom, state, trace)
            best = found if found[0] > best[0] else best
        score, i, j = (
            best if self._local else (state[0, self._width], self._height - 1, self._width)
        )

        dp = kernels.profile_dp
        partners = np.full(self._height - 1, -1, np.int32)
        walk = dp.IN_H
        for index in progress.part(0.5, 1.0).over(range(len(stripes))[::-1]):
            top = tops[index]
            if top > i or walk == dp.DONE:
                continue
            if index < len(stripes) - 1:
                state[:2] = checkpoints[index]
                self._fill(top, i + 1, state, trace)
            i, j, walk = dp.trace_back(
                top, self._firsts, self._offsets, trace, i, j, walk, partners
            )
        return Solution(float(score), partners, self._width)

    def values(self, rows: Indices, columns: Indices, progress: Progress = SILENT) -> Floats:
        """H at some rows and columns of a table without a band."""
        state, trace = self._start.copy(), np.empty(64 * len(self._start[0]), np.uint8)
        found, top = [], 0
        for row in progress.over(rows.tolist()):
            for first in range(top, row + 1, 64):
                self._fill(first, min(first + 64, row + 1), state, trace)
            found.append(state[0, columns])
            top = row + 1
        return np.array(found)

    def _stripe_tops(self) -> list[int]:
        if self._offsets[-1] <= TRACE_BYTES:
            return [0]
        tops = np.searchsorted(self._offsets, np.arange(0, self._offsets[-1], TRACE_BYTES), "right")
        return np.unique(tops - 1).tolist()

    def _fill(
        self, top: int, bottom: int, state: Floats, trace: NDArray[np.uint8]
    ) -> tuple[float, int, int]:
        return kernels.profile_dp.fill(
            *self._scores, *self._costs, self._local, top, bottom, self._firsts, self._offsets,
            state, np.empty(self._scores[1].shape[1] + 1, np.int64), trace,
        )  # fmt: skip


def _padded(width: int) -> int:
    return (width // _LANES + 5) * _LANES


def _cost_rows(side: Side, size: int) -> Floats:
    dp = kernels.profile_dp
    rows = np.zeros((7, size), np.float32)
    columns, sites = slice(1, side.width + 1), slice(0, side.width + 1)
    rows[dp.OPEN, columns], rows[dp.CLOSE, columns] = side.open, side.close
    rows[dp.EXTEND, columns], rows[dp.SCALE, columns] = side.extend, side.scale
    rows[dp.SITE_OPEN, sites], rows[dp.SITE_EXTEND, sites] = side.site_open, side.site_extend
    ends = slice(0, side.width + 1, max(1, side.width))
    rows[dp.SITE_OPEN, ends] *= side.end_open_share
    rows[dp.SITE_EXTEND, ends] *= side.end_extend_share
    np.add.accumulate(rows[dp.EXTEND], out=rows[dp.EXTEND_SUM])
    return rows
