import io
import random

import networkx as nx
import numpy as np
import pytest

from msaview.formats import graphs
from msaview.graph.layout import HIDDEN, lay_out
from msaview.graph.network import as_networkx
from msaview.graph.pomsa import Graph, rows_through
from msaview.model.alignment import Alignment
from tests.support import alignment_of, random_rows


def network_of(*rows):
    return as_networkx(Graph.of(alignment_of(*rows).cells), ["a"] * len(rows))


def test_worked_example_three_layouts_are_one_graph():
    first, *others = (
        network_of(*rows)
        for rows in [
            ("CT--AGTCC", "C-GCAGACC"),
            ("C-T-AGTCC", "CG-CAGACC"),
            ("C--TAGTCC", "CGC-AGACC"),
        ]
    )
    assert (len(first), first.size("weight")) == (10, 13)
    for other in others:
        assert nx.is_isomorphic(
            first, other, lambda a, b: a["residue"] == b["residue"], dict.__eq__
        )


@pytest.mark.parametrize("seed", range(10))
def test_every_row_is_a_path_and_a_window_agrees_with_the_whole(seed):
    rows = random_rows(random.Random(seed), 7, 60, "ACgt", gaps=0.6)
    cells = alignment_of(*rows).cells
    graph = Graph.of(cells)
    assert [graph.letters[graph.path(row)].tobytes().decode() for row in range(7)] == [
        row.replace("-", "").upper() for row in rows
    ]

    def touching(graph):
        named = list(zip(graph.columns.tolist(), graph.letters.tolist(), strict=True))
        edges = {(named[s], named[t], w) for s, t, w in zip(*graph.edges, strict=True)}
        return {edge for edge in edges if edge[0][0] < 30 and edge[1][0] >= 20}

    assert touching(Graph.of(cells, first=20, stop=30)) == touching(graph)
    for source, target, weight in zip(*graph.edges, strict=True):
        assert len(rows_through(cells, graph, source, target)) == weight


@pytest.mark.parametrize("seed", range(10))
def test_no_two_drawn_nodes_share_a_place(seed):
    graph = Graph.of(alignment_of(*random_rows(random.Random(seed), 12, 80, "ACDEFG")).cells)
    lanes = lay_out(graph, 4).lanes
    places = list(zip(graph.columns[lanes != HIDDEN], lanes[lanes != HIDDEN], strict=True))
    assert len(set(places)) == len(places) > len(graph) / 2
    assert lanes.max() < 4


def test_alternative_exons_form_a_bubble():
    graph = Graph.of(alignment_of("AAACCC---GGG", "AAACCC---GGG", "AAA---TTTGGG").cells)
    layout = lay_out(graph, 5)
    a, c, t, g = layout.lanes[layout.heads]
    assert a == c == g != t


def test_gfa_paths_spell_the_rows_under_names_that_gfa_allows():
    alignment = Alignment.from_records(["1", "é", "é"], [b"AC-T", b"AGGT", b"-CGT"])
    notices = []
    lines = [
        line.split("\t")
        for line in b"".join(graphs.serialise(alignment, None, notices)).decode().splitlines()
    ]
    segments = {line[1]: line[2] for line in lines if line[0] == "S"}
    paths = {
        line[1]: [step[:-1] for step in line[2].split(",")] for line in lines if line[0] == "P"
    }
    assert {name: "".join(map(segments.get, steps)) for name, steps in paths.items()} == {
        "seq_1": "ACT", "_": "AGGT", "__2": "CGT",
    }  # fmt: skip
    assert notices


def test_graphml_reads_back(tmp_path):
    alignment = Alignment.from_records(["<b>&", "c"], [b"AC-T", b"AGGT"])
    text = b"".join(graphs.serialise(alignment, tmp_path / "g.graphml", []))
    network = nx.read_graphml(io.BytesIO(text))
    assert np.sum([support for _, support in network.nodes(data="support")]) == 7
    assert "<b>&" in network.graph["paths"]
