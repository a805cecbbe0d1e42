import itertools
import random

import networkx as nx
import numpy as np
import pytest

import msaview
from msaview.graph.consensus import consensus_lines, heaviest_path, supports
from msaview.graph.pomsa import Graph
from msaview.methods.parts.graph_alignment import GraphAligner
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.methods.parts.path import Path
from msaview.methods.parts.po_graph import PoGraph
from msaview.methods.reads import align_reads
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.nucleotides import reverse_complement
from msaview.scoring.agreement import accuracy
from tests.methods.parts.test_pairwise import biopython_score
from tests.simulation import noisy_reads, random_bases, simulate_family
from tests.support import alignment_of, random_rows, simple_scheme

DNA = Alphabet.DNA


def graph_of(*rows):
    codes = DNA.codes[alignment_of(*rows).cells]
    held = codes != GAP_CODE
    graph, used = PoGraph.of_sequence(codes[0][held[0]]), held[0]
    for row, its in zip(codes[1:], held[1:], strict=True):
        both = used | its
        first, second = (np.flatnonzero(each[both]).astype(np.int32) for each in (used, its))
        path = Path(first, second, int(both.sum()))
        graph, used = graph.joined(PoGraph.of_sequence(row[its]), path), both
    return graph


def solve(first, second, scheme, mode):
    return GraphAligner(PairScoring.of_scheme(scheme, DNA, mode), 4).solve(
        graph_of(*first), graph_of(*second)
    )


def spelled_paths(rows):
    network = msaview.to_networkx(rows)
    starts, ends = ({path[at] for _, path in network.graph["paths"]} for at in (0, -1))
    paths = (
        path
        for s, e in itertools.product(starts, ends)
        for path in nx.all_simple_paths(network, s, e)
    )
    return {"".join(network.nodes[node]["residue"] for node in path) for path in paths}


def test_worked_examples_of_the_graph_dp():
    scheme = simple_scheme(1, -1, 2)
    assert solve(["CAC--AGC", "CACGTAGC", "CA-GTAGC"], ["TTACCGC"], scheme, Mode.LOCAL).score == 3
    assert solve(["ACTAGCT", "ACTAACT"], ["GTTAGCAG", "GTTAGCAC"], scheme, Mode.GLOBAL).score == -1


@pytest.mark.parametrize("mode", Mode)
@pytest.mark.parametrize("seed", range(16))
def test_the_dp_equals_the_best_pair_of_paths(mode, seed):
    rng = random.Random(seed)
    scheme = simple_scheme(2, -2, *rng.choice([(2, 2), (4, 1)]))

    def rows(count, width):
        return [
            row if row.strip("-") else "A" + row[1:]
            for row in random_rows(rng, count, width, "ACG", 0.25)
        ]

    first, second = rows(3, 7), rows(2, 6) if seed % 2 else rows(1, rng.choice([5, 45]))
    best = max(
        biopython_score(a, b, scheme, mode)
        for a in spelled_paths(first)
        for b in spelled_paths(second)
    )
    assert solve(first, second, scheme, mode).score == best


def test_the_walk_back_has_the_score_of_the_table():
    scheme = simple_scheme(2, -2, 4, 1)
    for seed in range(20):
        a, b = (row.replace("-", "") for row in random_rows(random.Random(seed), 2, 60, gaps=0.2))
        aligned = msaview.align([a, b], "poa", match=2, mismatch=-2, gap_open=4, gap_extend=1)
        assert msaview.score(aligned, match=2, mismatch=-2, gap_open=4, gap_extend=1)[
            "sp"
        ] == biopython_score(a, b, scheme, Mode.GLOBAL)


def test_worked_example_no_segment_is_doubled():
    rows = ["AAACCCDDDFFFGGG", "AAACCCEEEFFFGGG", "BBBCCCEEEFFFHHH", "BBBCCCDDDFFFHHH"]
    aligned = msaview.align(
        rows, "progressive-poa", alphabet="protein", match=2, mismatch=-9, gap_open=1, gap_extend=1
    )
    network = msaview.to_networkx(aligned)
    assert sorted(letter for _, letter in network.nodes(data="residue")) == sorted("ABCDEFGH" * 3)
    assert nx.is_directed_acyclic_graph(network)


def test_worked_example_of_consensus_bundles():
    alignment = alignment_of("AC--TAGCT-", "AC--TAACT-", "--GTTAGCAG", "--GTTAGCAC")
    graph = Graph.of(alignment.cells)
    assert supports(graph, heaviest_path(graph)).tolist() == [3, 1, 7, 8]
    found = [
        (bytes(line).replace(b"-", b""), rows.tolist()) for line, rows in consensus_lines(alignment)
    ]
    assert found == [(b"GTTAGCAC", [2, 3]), (b"ACTAGCT", [0, 1])]
    assert len(consensus_lines(alignment, least_support=1.0)) == 4


@pytest.mark.parametrize("method", ["poa", "progressive-poa"])
def test_the_band_costs_no_accuracy(method):
    truth = simulate_family(1, 6, 2500, 0.06, DNA)
    banded, whole = (
        accuracy(msaview.align(truth, method, banded=each), truth).q for each in (True, False)
    )
    assert banded >= whole - 0.002 > 0.97


def test_reads_from_both_strands_and_any_part_correct_a_reference():
    rng = np.random.default_rng(0)
    truth = random_bases(rng, 2000)
    reference = truth[:700] + truth[706:1200] + "A" + truth[1200:]
    starts = np.linspace(-600, 1800, 70).astype(int)
    reads = [noisy_reads(rng, truth[max(0, at) : at + 800], 1, 0.06)[0] for at in starts]
    reads[::2] = [
        reverse_complement(np.frombuffer(each.encode(), np.uint8), DNA).tobytes().decode()
        for each in reads[::2]
    ]
    pileup = align_reads(alignment_of(reference), alignment_of(*reads, random_bases(rng, 500)))
    assert "70 reads, 35 from the other strand. Left out 1" in pileup.note
    assert pileup.with_consensus().sequences[0].replace("-", "") == truth
    with pytest.raises(MsaviewError, match="one sequence"):
        align_reads(alignment_of("ACGT", "ACGT"), alignment_of("ACGT"))
