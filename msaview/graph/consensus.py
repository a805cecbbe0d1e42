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
_REFERENCE_WEIGHT, _GUESS_WEIGHT = 0.5, 1e-6
_LONGEST_STRAY_END, _STRAY_ODDS = 2, 3


class Consensus(NamedTuple):
    """A bundle's path as one more row of the alignment."""

    line: Cells
    rows: Indices


def heaviest_path(graph: Graph, row_weights: np.ndarray | None = None) -> Indices:
    """Each node is reached by its heaviest edge, and the path ends where the sum is highest.

    A row that begins late or ends early is no evidence of an end. Only an overhang of a residue or
    two is taken for an error, if three times as many rows end before it as go on.
    """
    if not len(graph):
        return np.zeros(0, np.intp)
    weights = np.ones(graph.row_count) if row_weights is None else row_weights
    sources, targets, _ = graph.edges
    taken = graph.step_edges >= 0
    sure = np.where(_are_sure(graph), 1.0, _GUESS_WEIGHT) * weights[graph.step_rows]
    loads = np.bincount(graph.step_edges[taken], sure[taken], len(sources))
    heaviest = np.zeros(len(graph))
    np.maximum.at(heaviest, targets, loads)
    best = np.flatnonzero(loads == heaviest[targets])
    totals, before = [0.0] * len(graph), [-1] * len(graph)
    for source, target, load in zip(
        *(each[best].tolist() for each in (sources, targets, loads)), strict=True
    ):
        if totals[source] + load >= totals[target]:
            totals[target], before[target] = totals[source] + load, source
    node, path = int(np.argmax(totals if len(sources) else graph.supports)), []
    while node >= 0:
        path.append(node)
        if before[node] < 0:  # rows with another residue in this column may reach further back
            column = graph.columns[node]
            node = max(
                range(*np.searchsorted(graph.columns, [column, column + 1])), key=totals.__getitem__
            )
        node = before[node]
    return _without_stray_ends(graph, np.array(path[::-1]), weights)


def _without_stray_ends(graph: Graph, path: Indices, weights: np.ndarray) -> Indices:
    filled = np.diff(graph.offsets) > 0
    passing = np.bincount(graph.steps, weights[graph.step_rows], len(graph))
    for ends in (graph.offsets[:-1], graph.offsets[1:] - 1):
        ending = np.bincount(graph.steps[ends[filled]], weights[filled], len(graph))
        near = path[: _LONGEST_STRAY_END + 1]
        outvoted = np.flatnonzero(ending[near[1:]] > _STRAY_ODDS * passing[near[:-1]])
        path = path[outvoted[-1] + 1 if len(outvoted) else 0 :][::-1]
    return path


def _are_sure(graph: Graph) -> Mask:
    """The steps that are made from one known residue to the next."""
    return ~(graph.guessed | np.roll(graph.guessed, 1) & (graph.step_edges >= 0))


def supports(graph: Graph, path: Indices) -> Indices:
    """For each row, how many of its known edges the path shares, with the one from the start."""
    previous = np.full(len(graph), -2)
    previous[path] = np.concatenate([[-1], path])[:-1]
    steps_before = np.where(graph.step_edges >= 0, np.roll(graph.steps, 1), -1)
    shared = (previous[graph.steps] == steps_before) & _are_sure(graph)
    return np.bincount(graph.step_rows[shared], minlength=graph.row_count)


def path_on_reference(graph: Graph) -> Indices:
    """The reads' consensus over the first row's span. The reference breaks ties and fills holes."""
    weights = np.ones(graph.row_count)
    weights[0] = _REFERENCE_WEIGHT
    path, span = (
        heaviest_path(graph, weights),
        graph.columns[graph.path(0)[[0, -1]]],
    )
    return path[(graph.columns[path] >= span[0]) & (graph.columns[path] <= span[1])]


def consensus_lines(
    alignment: Alignment,
    least_support: float = USUAL_SUPPORT,
    most: int | None = None,
    progress: Progress = SILENT,
) -> list[Consensus]:
    """Take the heaviest path, set aside the rows that share enough of their edges with it, repeat.

    A path that stands for no row gives way to the row that is nearest to it.
    """
    stage, found = progress.stage("Bundles", 0.0, 1.0), []  # type: ignore[var-annotated]
    remaining = np.flatnonzero((alignment.cells != GAP).any(axis=1))
    while len(remaining) and len(found) != most:
        stage.report(1 - len(remaining) / len(alignment))
        graph = Graph.of(alignment.cells, remaining, alphabet=alignment.alphabet)
        known = np.bincount(graph.step_rows[_are_sure(graph)], minlength=graph.row_count)
        path = heaviest_path(graph)
        shares = supports(graph, path) / known.clip(1)
        if shares.max() < least_support:
            path = graph.path(int(shares.argmax()))
        members = supports(graph, path) >= least_support * known - 1e-9
        found.append(Consensus(line_of(graph, path, alignment.width), remaining[members]))
        remaining = remaining[~members]
    return found


def line_of(graph: Graph, nodes: Indices, width: int) -> Cells:
    line = np.full(width, GAP, np.uint8)
    line[graph.columns[nodes]] = graph.letters[nodes]
    return line


def as_sequences(found: list[Consensus], source: Alignment) -> Alignment:
    """Without gaps, each titled with the rows that it stands for."""
    if not found:
        raise MsaviewError("there are no residues to take a consensus of")
    labels = source.labels
    titles = [
        f"consensus_{number} {counted(len(rows), 'sequence')}: "
        f"{' '.join(labels[row] for row in rows)}"
        for number, (_, rows) in enumerate(found, 1)
    ]
    return Alignment.from_records(
        titles, [line[line != GAP].tobytes() for line, _ in found], source.alphabet
    )
