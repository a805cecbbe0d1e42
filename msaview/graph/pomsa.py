"""The PO-MSA: equal residues of a column are one node, and every sequence is a path.

Lee, Grasso and Sharlow (2002), Bioinformatics 18:452-464.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.neighbours import FAR, next_residues, previous_residues
from msaview.model.sequences import offsets_of

UPPER = np.frombuffer(bytes(range(256)).upper(), np.uint8)


@dataclass(frozen=True, eq=False)
class Graph:
    """The partial-order graph of an alignment.

    Nodes are sorted by column, which is a topological order; those of a column are aligned.

    Row r walks the nodes `steps[offsets[r]:offsets[r + 1]]`. `guessed` marks the steps that stand
    for an unknown residue.
    """

    columns: Indices
    letters: NDArray[np.uint8]
    steps: Indices
    offsets: Indices
    guessed: Mask

    @classmethod
    def of(
        cls,
        cells: Cells,
        rows: Indices | None = None,
        first: int = 0,
        stop: int = FAR,
        alphabet: Alphabet | None = None,
    ) -> "Graph":
        """The graph of some rows and columns, with each row's nearest residue on either side.

        With an `alphabet`, an unknown or ambiguous residue is no branch of its own: it passes
        through the best supported node of its column that it may be.
        """
        stop = min(stop, cells.shape[1])
        rows = np.arange(len(cells)) if rows is None else rows
        places = np.empty((len(rows), max(0, stop - first) + 2), np.int64)
        places[:, 0] = previous_residues(cells, rows, first)
        places[:, 1:-1] = np.arange(first, stop)
        places[:, -1] = next_residues(cells, rows, max(first, stop))
        letters = np.full(places.shape, GAP, np.uint8)
        letters[:, 1:-1] = cells[rows, first:stop]
        for side in (0, -1):
            found = np.flatnonzero((places[:, side] >= 0) & (places[:, side] < FAR))
            letters[found, side] = cells[rows[found], places[found, side]]
        held = letters != GAP
        keys, steps = np.unique(places[held] << 8 | UPPER[letters[held]], return_inverse=True)
        offsets = offsets_of(np.count_nonzero(held, axis=1))
        guessed = np.zeros(len(steps), bool)
        if alphabet and (codes := alphabet.codes[keys & 255]).max(initial=0) >= alphabet.core_size:
            guessed = alphabet.unknown[codes][steps]
            hosts = _hosts(keys >> 8, codes, np.bincount(steps), alphabet)
            kept, renumbered = np.unique(hosts, return_inverse=True)
            keys, steps = keys[kept], renumbered[steps]
        return cls(keys >> 8, (keys & 255).astype(np.uint8), steps, offsets, guessed)

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def row_count(self) -> int:
        return len(self.offsets) - 1

    def path(self, row: int) -> Indices:
        return self.steps[self.offsets[row] : self.offsets[row + 1]]

    @cached_property
    def step_rows(self) -> Indices:
        return np.repeat(np.arange(self.row_count), np.diff(self.offsets))

    @cached_property
    def supports(self) -> Indices:
        """How many rows pass through each node."""
        return np.bincount(self.steps, minlength=len(self))

    @property
    def edges(self) -> tuple[Indices, Indices, Indices]:
        """Sources, targets, and how many rows take each edge; sorted by target."""
        return self._linked[0]

    @property
    def step_edges(self) -> Indices:
        """The edge by which each step is reached, or -1 for a row's first."""
        return self._linked[1]

    @cached_property
    def _linked(self) -> tuple[tuple[Indices, Indices, Indices], Indices]:
        later = np.flatnonzero(self.step_rows[1:] == self.step_rows[:-1]) + 1
        keys = self.steps[later] * len(self) + self.steps[later - 1]
        keys, inverse, weights = np.unique(keys, return_inverse=True, return_counts=True)
        targets, sources = np.divmod(keys, max(1, len(self)))
        step_edges = np.full(len(self.steps), -1)
        step_edges[later] = inverse
        return (sources, targets, weights), step_edges


def _hosts(columns: Indices, codes: Cells, supports: Indices, alphabet: Alphabet) -> Indices:
    """The node that each node is fused into, which for most is itself."""
    nodes, core = np.arange(len(codes)), alphabet.core_size
    places = np.unique(columns, return_inverse=True)[1]
    plain, open_ones = nodes[codes < core], nodes[codes >= core]
    table = np.full((places[-1] + 1, core), -1)
    table[places[plain], codes[plain]] = plain
    candidates = table[places[open_ones]]
    fitting = (candidates >= 0) & alphabet.compatible[codes[open_ones], :core]
    best = (supports[candidates] * fitting).argmax(axis=1)[:, None]
    nodes[open_ones] = np.where(
        fitting.any(axis=1), np.take_along_axis(candidates, best, 1)[:, 0], open_ones
    )
    return nodes


def rows_through(cells: Cells, graph: Graph, *nodes: int) -> Indices:
    """The rows of the whole alignment that pass a node, or go straight from one to another."""
    rows = np.arange(len(cells))
    for node in nodes:
        if graph.columns[node] >= cells.shape[1]:
            return rows[:0]
        rows = rows[UPPER[cells[rows, graph.columns[node]]] == graph.letters[node]]
    if len(nodes) == 2:
        source, target = (int(graph.columns[node]) for node in nodes)
        rows = rows[next_residues(cells, rows, source + 1) == target]
    return rows
