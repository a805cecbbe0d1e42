"""The PO-MSA as GFA 1 and GraphML."""

import io
import json
import re
from collections.abc import Iterator
from pathlib import Path

from msaview.formats.names import unique_tokens
from msaview.formats.text import extension_of
from msaview.formats.writing import reported, write_atomically
from msaview.graph.pomsa import Graph
from msaview.model.alignment import Alignment
from msaview.model.progress import Progress
from msaview.model.wording import listed

_BYTES_PER_CELL = 8


def serialise(alignment: Alignment, path: Path | None, notices: list[str]) -> Iterator[bytes]:
    """GraphML if the extension says so, and otherwise GFA."""
    graph = Graph.of(alignment.cells)
    if path and extension_of(path) == ".graphml":
        return _graphml(graph, alignment)
    return _gfa(graph, alignment, notices)


def write(alignment: Alignment, path: Path, progress: Progress) -> list[str]:
    """Returns notices."""
    notices: list[str] = []
    progress.stage("Building the graph", 0.0, 0.5)
    chunks = serialise(alignment, path, notices)
    writing = progress.stage("Writing", 0.5, 1.0)
    write_atomically(path, reported(chunks, _BYTES_PER_CELL * alignment.cells.size, writing))
    return notices


def _gfa(graph: Graph, alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    """A segment for each node, tagged with its column (`cl`) and the rows through it (`RC`)."""
    letters, count = re.subn("[^A-Za-z]", "X", graph.letters.tobytes().decode())
    if count:
        notices.append("GFA holds only letters; wrote the other symbols as X.")
    yield b"H\tVN:Z:1.0\n"
    nodes = zip(letters, graph.columns.tolist(), graph.supports.tolist(), strict=True)
    for node, (letter, column, support) in enumerate(nodes, 1):
        yield f"S\t{node}\t{letter}\tcl:i:{column + 1}\tRC:i:{support}\n".encode()
    for source, target, weight in zip(*(each.tolist() for each in graph.edges), strict=True):
        yield f"L\t{source + 1}\t+\t{target + 1}\t+\t0M\tRC:i:{weight}\n".encode()
    empty = []
    for row, token in enumerate(unique_tokens(alignment.rows, "GFA", notices, _gfa_name)):
        if steps := (graph.path(row) + 1).tolist():
            yield f"P\t{token}\t{'+,'.join(map(str, steps))}+\t*\n".encode()
        else:
            empty.append(token)
    if empty:
        notices.append(f"GFA cannot hold a path without residues; left out {listed(empty)}.")


def _gfa_name(name: str) -> str:
    """Printable ASCII that is not a segment's number, and does not start with `*` or `=`."""
    name = re.sub(r"[^!-~]", "_", name)
    return f"seq_{name}" if name.isdigit() or name[0] in "*=" else name


def _graphml(graph: Graph, alignment: Alignment) -> Iterator[bytes]:
    import networkx as nx

    from msaview.graph.network import as_networkx

    network = as_networkx(graph, alignment.labels)
    network.graph["paths"] = json.dumps(network.graph["paths"])  # GraphML has no lists
    stream = io.BytesIO()
    nx.write_graphml(network, stream)
    yield stream.getvalue()
