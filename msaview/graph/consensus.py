"""Consensus sequences as heaviest paths through the PO-MSA (Lee 2003, Bioinformatics
19:999-1008).
"""

from typing import NamedTuple

import numpy as np

from msaview.graph.pomsa import Graph
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import counted

USUAL_SUPPORT = 0.5
_REFERENCE_WEIGHT = 0.5


class Bundle(NamedTuple):
    """A consensus, as nodes, and the rows that it stands for."""

    nodes: Indices
    rows: Indices


class Consensus(NamedTuple):
    """A bundle's path as one more row of the alignment."""

    line: Cells
    rows: Indices


def heaviest_path(
    graph: Graph, row_weights: np.ndarray | None = None, whole_rows: bool = True
) -> Indices:
    """Each node is reached by its heaviest edge, and the path ends where the sum is highest.

    With `whole_rows`, starting and ending count as edges too, so that one row's overhang does not
    lengthen the path. Reads that stop where they like are no evidence of an end.
    """
    weights = np.ones(graph.row_count) if row_weights is None else row_weights
    filled = np.diff(graph.offsets) > 0
    sources, targets, _ = graph.edges
    taken = graph.step_edges >= 0
    loads = np.bincount(graph.step_edges[taken], weights[graph.step_rows[taken]], len(sources))
    starting, ending = (
        np.bincount(graph.steps[places[filled]], weights[filled], len(graph)) * whole_rows
        for places in (graph.offsets[:-1], graph.offsets[1:] - 1)
    )
    heaviest = starting.copy()
    np.maximum.at(heaviest, targets, loads)
    best = np.flatnonzero((loads == heaviest[targets]) & (loads > 0))
    totals, before = np.where(starting == heaviest, starting, 0).tolist(), [-1] * len(graph)
    for source, target, load in zip(
        *(each[best].tolist() for each in (sources, targets, loads)), strict=True
    ):
        if totals[source] + load >= totals[target]:
            totals[target], before[target] = totals[source] + load, source
    if not totals:
        return np.zeros(0, np.intp)
    node = int(np.argmax(totals))
    while before[node] >= 0 and ending[before[node]] > heaviest[node]:
        node = before[node]
    path = []
    while node >= 0:
        path.append(node)
        node = before[node]
    return np.array(path[::-1])


def supports(graph: Graph, path: Indices) -> Indices:
    """For each row, how many of its edges the path shares, counting the one from the start."""
    previous = np.full(len(graph), -2)
    previous[path] = np.concatenate([[-1], path])[:-1]
    steps_before = np.where(graph.step_edges >= 0, np.roll(graph.steps, 1), -1)
    return np.bincount(
        graph.step_rows[previous[graph.steps] == steps_before], minlength=graph.row_count
    )


def bundles(
    graph: Graph,
    least_support: float = USUAL_SUPPORT,
    most: int | None = None,
    progress: Progress = SILENT,
) -> list[Bundle]:
    """Take the heaviest path, set aside the rows that share enough of their edges with it, repeat.

    A path that stands for no row gives way to the row that is nearest to it.
    """
    lengths = np.diff(graph.offsets)
    remaining: Mask = lengths > 0
    found: list[Bundle] = []
    while remaining.any() and len(found) != most:
        progress.report(1 - remaining.mean())
        path = heaviest_path(graph, remaining.astype(float))
        shares = np.where(remaining, supports(graph, path) / lengths.clip(1), -1)
        if shares.max() < least_support:
            path = graph.path(int(shares.argmax()))
            shares = np.where(remaining, supports(graph, path) / lengths.clip(1), -1)
        members = shares >= least_support
        found.append(Bundle(path, np.flatnonzero(members)))
        remaining = remaining & ~members
    return found


def path_on_reference(graph: Graph) -> Indices:
    """The reads' consensus over the first row's span. The reference breaks ties and fills holes."""
    weights = np.ones(graph.row_count)
    weights[0] = _REFERENCE_WEIGHT
    path, span = (
        heaviest_path(graph, weights, whole_rows=False),
        graph.columns[graph.path(0)[[0, -1]]],
    )
    return path[(graph.columns[path] >= span[0]) & (graph.columns[path] <= span[1])]


def consensus_lines(
    cells: Cells,
    least_support: float = USUAL_SUPPORT,
    most: int | None = None,
    progress: Progress = SILENT,
) -> list[Consensus]:
    graph = Graph.of(cells)
    found = bundles(graph, least_support, most, progress.stage("Bundles", 0.0, 1.0))
    return [Consensus(line_of(graph, nodes, cells.shape[1]), rows) for nodes, rows in found]


def line_of(graph: Graph, nodes: Indices, width: int) -> Cells:
    line = np.full(width, GAP, np.uint8)
    line[graph.columns[nodes]] = graph.letters[nodes]
    return line


def as_sequences(found: list[Consensus], source: Alignment) -> Alignment:
    """Without gaps, each titled with the rows that it stands for."""
    if not found:
        raise MsaviewError("there are no residues to take a consensus of")
    titles = [
        f"consensus_{number} {counted(len(rows), 'sequence')}: "
        f"{' '.join(source.rows[row].name for row in rows)}"
        for number, (_, rows) in enumerate(found, 1)
    ]
    return Alignment.from_records(
        titles, [line[line != GAP].tobytes() for line, _ in found], source.alphabet
    )
