from contextlib import closing

import numpy as np
import pytest

import msaview
from msaview.methods import auto
from msaview.methods.parts import ancestors, fragment_profile, votes
from msaview.methods.parts.fragment_profile import FragmentModel
from msaview.methods.parts.path import Path
from msaview.methods.parts.substitution_model import BaseModel
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.parallel import mapped_ahead
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.agreement import accuracy
from msaview.scoring.comparison import Comparison
from msaview.trees.large import large_tree
from tests.paths import EXAMPLES
from tests.simulation import LONG_GAPS, simulate_family, unaligned
from tests.support import alignment_of

DNA = Alphabet.DNA


def run(truth, strategy="choose", threads=1):
    return run_method(unaligned(truth), Request("auto", {"strategy": strategy}, threads=threads))


def q_of(truth, result):
    return accuracy(truth.with_layout(result.occupied), truth).q


def test_a_merge_in_one_call_equals_one_in_stripes(monkeypatch):
    sequences, model = Sequences.of(simulate_family(2, 40, 90, 0.9)), FragmentModel.for_proteins(3)
    tree = large_tree(sequences)
    whole = model.progressive(sequences, tree, 1, SILENT)
    monkeypatch.setattr(fragment_profile, "_MOST_CELLS", 0)
    assert (
        Comparison.of(whole, model.progressive(sequences, tree, 1, SILENT)).kept[whole].mean()
        > 0.995
    )


@pytest.mark.parametrize("rows", [120, 900])
def test_a_domain_that_few_rows_have_is_aligned(rows):
    """Those few are scattered over the family, as the rows with known structures are in Pfam's."""
    common, rare = (
        simulate_family(0, rows, 100, 0.6),
        simulate_family(1, 4, 60, 0.5, indel_rate=0.15),
    )
    width = rare.cells.shape[1]
    flanks = [*rare.sequences, *["-" * width] * (rows - 4)]
    truth = alignment_of(*map(str.__add__, common.sequences, flanks))
    held, occupied = truth.cells[:4] != GAP, run(truth).occupied[:4]
    kept = Comparison.of(held, occupied).kept[:, -width:]
    assert kept[held[:, -width:]].mean() > 0.8


def test_votes_make_a_curated_family_truer(monkeypatch):
    kinases = msaview.read(next(EXAMPLES.glob("*kinase*")))
    voted = q_of(kinases, run(kinases, "linkage"))
    monkeypatch.setattr(votes, "_UNANIMOUS", 0.0)
    assert voted > q_of(kinases, run(kinases, "linkage")) + 0.01


def test_there_is_no_cliff_where_the_strategy_changes():
    losses = []
    for seed in range(4):
        truth = simulate_family(seed, auto._MOST_ROWS, 70, 0.9)
        losses.append(q_of(truth, run(truth, "consistency")) - q_of(truth, run(truth, "linkage")))
    assert np.mean(losses) < 0.02


@pytest.fixture(scope="module")
def divergent_genes():
    return simulate_family(1, 210, 450, 2.0, DNA, 0.01, LONG_GAPS, (0.45, 0.5))


def test_divergent_genes_are_aligned_by_their_ancestors(divergent_genes):
    result = run(divergent_genes)
    assert "ancestral" in result.note
    assert (
        q_of(divergent_genes, result)
        > q_of(divergent_genes, run(divergent_genes, "linkage")) + 0.05
    )


@pytest.mark.parametrize("strategy", ["linkage", "ancestors", "anchors"])
def test_large_results_are_the_same_on_two_threads_and_know_their_errors(strategy, divergent_genes):
    truth = divergent_genes if strategy == "ancestors" else simulate_family(0, 300, 150, 1.0)
    if strategy == "anchors":
        truth = simulate_family(0, 8, 4000, 0.25, DNA)
    one, two = run(truth, strategy), run(truth, strategy, 2)
    assert np.array_equal(one.occupied, two.occupied)
    right = Comparison.of(one.occupied, truth.cells != GAP).kept[one.occupied]
    doubted, trusted = np.array_split(right[np.argsort(one.confidence)], [len(right) // 5])
    assert 1 - doubted.mean() > 2 * (1 - trusted.mean())


def test_an_ancestors_likelihoods_are_the_sums_over_its_childrens_histories():
    pairs = np.array([[30, 2, 9, 3], [2, 14, 1, 6], [9, 1, 18, 2], [3, 6, 2, 25.0]])
    model = BaseModel(pairs, 1, 1)
    process, shares = ancestors._Process(model), model.composition
    rates = model.odds * shares * (1 - np.eye(4))
    rates = (rates - np.diag(rates.sum(axis=1))) / (shares @ rates).sum()
    first, second = (
        process.ancestor(np.tile(np.eye(4, dtype=np.float32)[[base]], 4), np.ones(1), height)
        for base, height in ((0, 0.0), (2, 0.2))
    )
    found = process.parent(first, second, Path.matching(np.zeros(1, np.int32), 1), 0.8).likelihoods

    def chances(time):
        return np.linalg.matrix_power(np.eye(4) + rates * time / 2**20, 2**20)

    expected = np.ravel([chances(r * 0.5)[:, 0] * chances(r * 0.3)[:, 2] for r in ancestors._RATES])
    assert found[0] == pytest.approx(expected / (expected @ np.tile(shares / 4, 4)), rel=1e-3)


def test_ancestors_are_refused_for_proteins():
    with pytest.raises(MsaviewError, match="for DNA and RNA"):
        run(simulate_family(0, 4, 30), "ancestors")


def test_working_ahead_keeps_the_order_and_stops_when_closed():
    assert list(mapped_ahead(str, range(20), 2, 3)) == list(map(str, range(20)))
    begun = []
    with closing(mapped_ahead(begun.append, range(100), 2, 3)) as outcomes:
        next(outcomes)
    assert len(begun) <= 4
