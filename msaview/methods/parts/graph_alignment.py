"""The typed face of the graph DP: a sequence or a graph against a graph."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.anchors import chained_matches
from msaview.methods.parts.dp import Band
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.methods.parts.path import Path
from msaview.methods.parts.po_graph import PoGraph
from msaview.model.errors import MsaviewError

MOST_CELLS = 200_000_000
_LANES = 16
_RADIUS = 24


class GraphSolution(NamedTuple):
    """The best pair of paths through two graphs."""

    score: float
    path: Path


class GraphAligner:
    """Finds the best pair of paths, one through each graph.

    With `rarity_cost`, matching a node costs that much for each halving of the share of the rows
    that pass it, so that a well-trodden path is preferred. Graphs that are longer than
    `band_from` columns are held to a band: narrow where they share words, wide where they do not.
    """

    def __init__(
        self,
        scoring: PairScoring,
        core_size: int,
        rarity_cost: float = 0.0,
        band_from: float = np.inf,
    ) -> None:
        self._mode, self._core_size, self._band_from = scoring.mode, core_size, band_from
        self._factor = factor = (scoring.whole_factor or 1000) * (8 if rarity_cost else 1)
        self._table = np.rint(scoring.table * factor).astype(np.int32)
        self._costs = round(scoring.gap_open * factor), round(scoring.gap_extend * factor)
        self._rarity_cost = rarity_cost * factor
        self._scratch = threading.local()

    def align(self, first: PoGraph, second: PoGraph) -> Path:
        if first.is_chain and not second.is_chain:  # the DP is vectorised along a chain
            return self.solve(second, first).path.swapped
        return self.solve(first, second).path

    def solve(self, first: PoGraph, second: PoGraph, band: Band | None = None) -> GraphSolution:
        dp = kernels.graph_dp
        if (
            max(np.abs(self._table).max(), *self._costs) * (first.width + second.width)
            > -dp.LOW // 2
        ):
            raise MsaviewError(
                "these scores are too large or too finely graded for sequences so long"
            )
        if band is None:
            long = max(first.width, second.width) >= self._band_from
            band = self._band(first, second) if long else Band.whole(first.width, second.width)
        firsts, offsets = _rows(first, second, band)
        letters = int(first.letters[1:].max()) + 1
        profile = np.zeros((letters, (len(second) // _LANES + 1) * _LANES), np.int32)
        profile[:, 1 : len(second)] = (
            self._table[:letters].take(second.letters[1:], axis=1) + self._bonuses(second)[1:]
        )
        profile[:, len(second) :] = -self._table.max().clip(1) - self._costs[0]
        problem = (
            *first.predecessors,
            first.letters % np.uint8(letters),
            self._bonuses(first),
            *second.predecessors,
            profile,
        )
        cells, peaks = self._cells(int(offsets[-1])), np.empty(len(first), np.int32)
        dp.fill(
            *problem, second.is_chain, int(self._mode), *self._costs, firsts, offsets, cells, peaks
        )

        score, u, v = self._end(first, second, firsts, offsets, cells[0], peaks)
        if score < dp.LOW // 2:  # no path stays within the band
            return self.solve(first, second, Band.whole(first.width, second.width))
        nodes = np.zeros(len(first), np.int32)
        dp.trace_back(
            *problem, self._mode is Mode.LOCAL, *self._costs, firsts, offsets, cells, u, v, nodes
        )
        partners, matched = np.full(first.width, -1, np.int32), np.flatnonzero(nodes)
        partners[first.columns[matched]] = second.columns[nodes[matched]]
        return GraphSolution(score / self._factor, Path.matching(partners, second.width))

    def _bonuses(self, graph: PoGraph) -> NDArray[np.int32]:
        bonuses = np.zeros(len(graph), np.int32)
        if self._rarity_cost and graph.supports[0] > 1:
            bonuses[1:] = np.rint(self._rarity_cost * np.log2(graph.shares))
        return bonuses

    def _band(self, first: PoGraph, second: PoGraph) -> Band:
        mine, theirs = first.backbone(), second.backbone()
        here, there = chained_matches(first.letters[mine], second.letters[theirs], self._core_size)
        along = Band.through(here, there, (int(mine.sum()), int(theirs.sum())), _RADIUS)
        # From steps along the backbones back to columns.
        steps = np.zeros(first.width + 1, np.intp)
        steps[first.columns[mine] + 1] = 1
        steps = np.cumsum(steps)
        edges = np.concatenate([[0], second.columns[theirs], [second.width]])
        return Band(edges[along.low[steps]], edges[along.high[steps] + 1])

    def _cells(self, count: int) -> NDArray[np.int32]:
        """Kept between calls: fresh memory costs as much as filling it."""
        if count > MOST_CELLS:
            raise MsaviewError(
                f"the graphs have grown to need {12 * count / 1e9:.1f} GB for one table; "
                "for sequences this long or this diverse, use mafft"
            )
        if len(getattr(self._scratch, "cells", ())) < 3 * count:
            self._scratch.cells = None
            self._scratch.cells = kernels.buffers.aligned(3 * min(MOST_CELLS, 2 * count), np.int32)
        cells: NDArray[np.int32] = self._scratch.cells[: 3 * count].reshape(3, count)
        return cells

    def _end(
        self,
        first: PoGraph,
        second: PoGraph,
        firsts: np.ndarray,
        offsets: np.ndarray,
        h: np.ndarray,
        peaks: np.ndarray,
    ) -> tuple[int, int, int]:
        """The best cell in which an alignment may end."""
        last_us, last_vs = np.flatnonzero(first.ends), np.flatnonzero(second.ends)
        if self._mode is Mode.LOCAL:
            blocks = [(np.array([peaks.argmax()]), np.arange(len(second)))]
        elif self._mode is Mode.GLOBAL:
            blocks = [(last_us, last_vs)]
        else:
            blocks = [(last_us, np.arange(len(second))), (np.arange(len(first)), last_vs)]
        found = []
        for us, vs in blocks:
            at = (offsets[us] - firsts[us])[:, None] + vs
            inside = (at >= offsets[us, None]) & (at < offsets[us + 1, None])
            values = np.where(inside, h[at * inside], kernels.graph_dp.LOW)
            row, column = np.unravel_index(values.argmax(), values.shape)
            found.append((int(values[row, column]), int(us[row]), int(vs[column])))
        return max(found)


def _rows(first: PoGraph, second: PoGraph, band: Band) -> tuple[np.ndarray, np.ndarray]:
    """From a band over columns, where each node's row begins and where it is stored."""
    nodes_before = np.concatenate([[0], np.cumsum(np.bincount(second.columns + 1))])
    firsts = (nodes_before[band.low] // _LANES * _LANES)[first.columns + 1]
    stops = (-(-nodes_before[band.high + 1] // _LANES) * _LANES)[first.columns + 1]
    return firsts, np.concatenate([[0], np.cumsum(stops - firsts)])
