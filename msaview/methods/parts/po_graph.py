"""A partial-order graph as the aligners grow it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from msaview.methods.parts.path import Path
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import CODE_COUNT, GAP_CODE


@dataclass(frozen=True, eq=False)
class PoGraph:
    """A partial-order graph that can be aligned and merged.

    Node 0 is the start, and the others are sorted by column, then by letter.

    The nodes of a column are aligned with each other. The columns stand in one of the orders that
    the edges allow; the DP sees only the edges, so it does not matter which. `edges` holds `target
    << 32 | source`, sorted. `ends[node]` counts the rows that end there.
    """

    columns: Indices
    letters: Cells
    supports: Indices
    ends: Indices
    edges: NDArray[np.int64]
    coverage: Indices  # for each column, how many rows begin at or before it and end at or after

    @classmethod
    def of_sequence(cls, codes: Cells) -> "PoGraph":
        nodes = np.arange(len(codes) + 1)
        return cls(
            columns=nodes - 1,
            letters=np.concatenate([[np.uint8(GAP_CODE)], codes]),
            supports=np.ones_like(nodes),
            ends=(nodes == len(codes)).astype(np.intp),
            edges=nodes[1:] << 32 | nodes[:-1],
            coverage=np.ones_like(nodes[1:]),
        )

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def width(self) -> int:
        return len(self.coverage)

    @property
    def is_chain(self) -> bool:
        return (
            len(self.edges) == self.width
            and len(self) == self.width + 1
            and self.ends[-1] == self.supports[0]
        )

    @cached_property
    def predecessors(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Node u has the predecessors `before[starts[u]:starts[u + 1]]`."""
        starts = np.zeros(len(self) + 1, np.int32)
        np.cumsum(np.bincount(self.edges >> 32, minlength=len(self)), out=starts[1:])
        return starts, self.edges.astype(np.int32)

    def joined(self, other: "PoGraph", path: Path) -> "PoGraph":
        """Nodes that come to share a column and a letter are fused."""
        sides = ((self, path.first), (other, path.second))
        places = [
            np.concatenate([[0], into + 1])[graph.columns + 1] * CODE_COUNT + graph.letters
            for graph, into in sides
        ]
        keys = _union(*places)
        supports, ends = np.zeros((2, len(keys)), np.intp)
        edges, coverage = [], np.zeros(path.width, np.intp)
        for (graph, into), place in zip(sides, places, strict=True):
            nodes = np.searchsorted(keys, place)
            supports[nodes] += graph.supports
            ends[nodes] += graph.ends
            edges.append(nodes[graph.edges >> 32] << 32 | nodes[graph.predecessors[1]])
            coverage[into[0] : into[-1] + 1] += np.repeat(
                graph.coverage, np.diff(into, append=into[-1] + 1)
            )
        letters = (keys % CODE_COUNT).astype(np.uint8)
        return PoGraph(keys // CODE_COUNT - 1, letters, supports, ends, _union(*edges), coverage)

    @property
    def shares(self) -> NDArray[np.float64]:
        """For each node but the start, the share of the rows that cover its column."""
        return self.supports[1:] / self.coverage[self.columns[1:]]

    def backbone(self) -> Mask:
        """The nodes that half of the rows there pass, one in a column at most."""
        chosen = np.concatenate([[False], self.shares >= 0.5])
        nodes = np.flatnonzero(chosen)
        chosen[nodes[1:][np.diff(self.columns[nodes]) == 0]] = False
        return chosen


def _union(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.int64]:
    """Of two sorted arrays, which a stable sort merges in one pass."""
    both = np.sort(np.concatenate([first, second]), kind="stable")
    return both[np.concatenate([[True], both[1:] != both[:-1]])]
