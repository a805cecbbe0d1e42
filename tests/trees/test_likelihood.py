"""Likelihoods against IQ-TREE and against sums over all ancestors; the search and the bootstrap."""

import itertools
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import msaview
from msaview.formats import newick
from msaview.methods.direct import all_trees
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.trees import likelihood, search
from msaview.trees.comparing import distinct_inner_branches, robinson_foulds
from msaview.trees.gamma_rates import gamma_rates
from msaview.trees.likelihood import Likelihood, Patterns, log_likelihood
from msaview.trees.search import Choices, likeliest_tree
from msaview.trees.simulation import Evolution, simulate
from msaview.trees.substitution import model_named, possible_letters
from tests.support import alignment_of, needs_program

DNA, PROTEIN = Alphabet.DNA, Alphabet.PROTEIN


def patterns_of(alignment):
    return Patterns.of(alignment.alphabet.codes[alignment.cells], alignment.alphabet)


def family(rows, length, seed=0, depth=0.4, alphabet=DNA):
    return simulate(rows, length, Evolution.usual(alphabet), seed, depth)


def by_iqtree(folder, alignment, tree, *arguments):
    msaview.write(alignment, folder / "in.fa")
    (folder / "in.nwk").write_bytes(newick.serialise(tree, alignment.labels))
    kind = "AA" if alignment.alphabet.is_protein else "DNA"
    command = [
        "iqtree2",
        "-s",
        "in.fa",
        "-te",
        "in.nwk",
        "-st",
        kind,
        "-keep-ident",
        "-safe",
        *arguments,
    ]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    report = (folder / "in.fa.iqtree").read_text()
    return float(re.search(r"Log-likelihood of the tree: (\S+)", report)[1])


def test_gamma_rates_are_those_of_yang_1994():
    assert gamma_rates(0.5) == pytest.approx([0.0334, 0.2519, 0.8203, 2.8944], abs=1e-4)
    assert all(gamma_rates(shape).mean() == pytest.approx(1) for shape in (0.02, 1.0, 100.0))


def test_pruning_equals_the_sum_over_all_ancestors():
    alignment = alignment_of("ACGT-NA-A", "ACRT-CA-A", "TCGA-C--A", "TCYAG-A-A", alphabet=DNA)
    tree, model = family(4, 1, 0, 0.7).tree, model_named("GTR+G", DNA)
    model = replace(model, exchanges=np.arange(1.0, 7), shares=np.array([0.1, 0.2, 0.3, 0.4]))
    chances, total = [model.chances(each) for each in tree.lengths], 0.0
    for column in possible_letters(DNA)[DNA.codes[alignment.cells]].swapaxes(0, 1):
        site = 0.0
        for inner in itertools.product(range(4), repeat=3):
            states = [*column, *np.eye(4)[list(inner)]]
            steps = [chances[n][:, inner[tree.parents[n] - 4]] @ states[n] for n in range(6)]
            site += model.shares[inner[-1]] * np.prod(steps, axis=0).mean()
        total += np.log(site)
    assert log_likelihood(patterns_of(alignment), model, tree) == pytest.approx(total, abs=1e-4)


@needs_program("iqtree2")
@pytest.mark.parametrize(
    ("name", "theirs", "rows", "depth"),
    [
        ("JC", "JC", 12, 0.5),
        ("HKY+G", "HKY{2}+F{0.1,0.2,0.3,0.4}+G4{0.4}", 12, 0.003),
        ("GTR+G", "GTR{1.5,4,0.5,0.8,6}+F{0.1,0.2,0.3,0.4}+G4{0.4}", 600, 1.5),
        ("LG+G", "LG+G4{0.4}", 12, 1.0),
        ("WAG", "WAG", 12, 1.0),
        ("JTT+G", "JTT+G4{0.4}", 12, 1.0),
    ],
)
def test_the_log_likelihood_is_iqtrees(name, theirs, rows, depth, tmp_path, monkeypatch):
    alphabet = DNA if name[:2] in "JC HK GT" else PROTEIN
    alignment, tree = family(rows, 300, 1, depth, alphabet)
    cells = alignment.cells.copy()
    cells[0, :4] = list(b"BZX?" if alphabet.is_protein else b"RYNB")
    alignment, model = replace(alignment, cells=cells), model_named(name, alphabet)
    model = replace(model, shape=model.shape and 0.4)
    if "+F" in theirs:
        model = replace(model, shares=np.array([0.1, 0.2, 0.3, 0.4]))
    if name == "GTR+G":
        model = replace(model, exchanges=np.array([1.5, 4, 0.8, 0.5, 6, 1]))
    monkeypatch.setattr(likelihood, "_SCORING_BYTES", 10**5)
    expected = by_iqtree(tmp_path, alignment, tree, "-m", theirs, "-blfix")
    assert log_likelihood(patterns_of(alignment), model, tree) == pytest.approx(expected, abs=0.02)


@needs_program("iqtree2")
@pytest.mark.parametrize(("model", "alphabet"), [("GTR+G", DNA), ("HKY", DNA), ("LG+G", PROTEIN)])
def test_iqtree_cannot_fit_the_lengths_and_the_model_better(model, alphabet, tmp_path):
    alignment = family(9, 200, 2, 0.6, alphabet).alignment
    tree = likeliest_tree(alignment, Choices(model))
    ours = float(re.search(r"log-likelihood (\S+)\.", tree.about)[1])
    assert ours == pytest.approx(by_iqtree(tmp_path, alignment, tree, "-m", model), abs=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_best_of_all_trees(seed):
    patterns, model = patterns_of(family(6, 50, seed, 0.9).alignment), model_named("JC", DNA)
    values = []
    for tree in all_trees(6):
        state = Likelihood(patterns, model, replace(tree, lengths=tree.lengths / 5))
        search.fit_model(state, 20, SILENT)
        values.append((state.value(), tree))
    worst = min(values, key=lambda each: each[0])[1]
    found = search.climbed(patterns, model, replace(worst, lengths=worst.lengths / 5), 1, SILENT)
    assert found.value == pytest.approx(max(value for value, _ in values), abs=0.05)


@pytest.mark.parametrize("left_out", ["_interchange", "_regraft"])
def test_each_move_climbs_from_a_random_tree_and_keeps_its_partials_right(left_out, monkeypatch):
    monkeypatch.setattr(search, left_out, lambda *_: None)
    (alignment, truth), wrong = family(30, 900), family(30, 1, 1).tree
    found = search.climbed(patterns_of(alignment), model_named("HKY+G", DNA), wrong, 1, SILENT)
    assert robinson_foulds(found.tree, truth)[0] <= (6 if left_out == "_interchange" else 40)
    afresh = log_likelihood(patterns_of(alignment), found.model, found.tree)
    assert found.value == pytest.approx(afresh, abs=0.01)


def test_support_is_the_chance_that_a_resample_has_the_deciding_columns():
    """One column in 60 joins the first two rows, and 1 - 1/e of the resamples hold it."""
    rows = ["C" + "ACGT" * 12 + "TTAAAAAAAAA", "C" + "ACGT" * 12 + "AATTAAAAAAA"]
    rows += ["G" + "ACGT" * 12 + "AAAATTAAAAA", "G" + "ACGT" * 12 + "AAAAAATTAAA"]
    tree = likeliest_tree(alignment_of(*rows), Choices("JC", 400), 2)
    [node] = np.flatnonzero(distinct_inner_branches(tree))
    assert sorted(tree.leaves(node)) in ([0, 1], [2, 3])
    assert float(tree.supports[node]) == pytest.approx(63.5, abs=6)
    assert tree.supports == likeliest_tree(alignment_of(*rows), Choices("JC", 400), 1).supports


def test_equal_rows_get_no_support_for_their_order():
    tree = likeliest_tree(
        alignment_of(*["ACGTACGTAAGG"] * 4, *["ACGTTGCAAAGG"] * 4), Choices("JC", 20)
    )
    assert [tree.supports[n] != "" for n in np.flatnonzero(tree.sizes == 2)].count(True) == 0
    assert tree.is_supported.sum() == 2 and np.count_nonzero(tree.lengths) == 2


def test_two_rows_are_their_jukes_cantor_distance_apart_and_empty_ones_are_named():
    tree = likeliest_tree(alignment_of("ACGT" * 5, "-" * 20, "ACGT" * 4 + "CATG"), Choices("JC", 5))
    assert tree.lengths[[0, 2]].sum() == pytest.approx(-0.75 * np.log(1 - 4 / 3 * 0.2), rel=0.03)
    assert "Nothing tells where" in tree.about


def test_what_cannot_be_done_is_refused(monkeypatch):
    alignment = family(8, 60).alignment
    with pytest.raises(MsaviewError, match=r"no model 'LG' for DNA; choose from GTR\+G"):
        likeliest_tree(alignment, Choices("LG"))
    with pytest.raises(MsaviewError, match="nothing tells"):
        likeliest_tree(alignment_of("AC--", "--GT", "NNNN"), Choices())
    with pytest.raises(MsaviewError, match=r"would need about .* GB"):
        likeliest_tree(alignment, Choices(bootstrap=10**9))


def test_progress_only_advances():
    shares = []
    likeliest_tree(
        family(8, 60).alignment, Choices(None, 3), 1, Progress(lambda _, s: shares.append(s))
    )
    assert np.diff(shares).min() > -1e-9 and 0.9 < shares[-1] <= 1
