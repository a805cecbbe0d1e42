"""Each method does what its name stands for: every test here fails without one step."""

import random
from dataclasses import replace

import numpy as np
import pytest

from msaview.methods import auto, clustalw, genetic, mafft, muscle, probcons, sate, t_coffee
from msaview.methods.parts import structure
from msaview.methods.parts.dp import DpTable
from msaview.methods.parts.library import Library
from msaview.methods.parts.method import Task
from msaview.methods.parts.pairwise import PairScoring
from msaview.methods.parts.passes import kmer_tree
from msaview.methods.parts.posteriors import posterior_library
from msaview.methods.parts.profile import Profile
from msaview.methods.parts.substitution_model import BaseModel, estimate_model
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.agreement import accuracy
from msaview.scoring.scheme import default_scheme
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances
from tests.simulation import simulate_family
from tests.support import alignment_of, pair_score, random_rows

PROTEIN, DNA = Alphabet.PROTEIN, Alphabet.DNA
AMINO_ACIDS = PROTEIN.letters[:20]
PROTEINS = [simulate_family(seed, 14, 120, 1.3) for seed in range(5)]
BASES = [simulate_family(seed, 12, 450, 0.55, DNA) for seed in range(3)]
# Mean Q on those proteins and bases, a little under what each method reaches.
FLOORS = {
    "auto": (0.80, 0.91),
    "muscle": (0.69, 0.88),
    "mafft": (0.73, 0.90),
    "clustalw": (0.69, 0.83),
    "probcons": (0.81, 0.91),
    "t-coffee": (0.775, 0.895),
    "sate": (0.80, 0.91),
    "direct": (0.70, 0.85),
    "bayesian": (0.80, 0.91),
    "progressive-poa": (0.77, 0.86),
    "poa": (0.66, 0.79),
    "feng-doolittle": (0.615, 0.76),
    "star": (0.66, 0.725),
    "genetic": (0.77, 0.895),
    "gibbs": (0.71, 0.875),
}


def aligned(source, method, tree=None, **options):
    return source.with_layout(run_method(source, Request(method, options, tree=tree)).occupied)


def mean_q(families, method, **options):
    return np.mean([accuracy(aligned(each, method, **options), each).q for each in families])


def task_of(family):
    return Task(Sequences.of(family), default_scheme(family.alphabet))


def clades(tree):
    return {frozenset(tree.leaves(node).tolist()) for node in range(tree.root)}


def ladder(count):
    """The first two rows join first, and then each next one."""
    children = [[0, 1], *([count + at, at + 2] for at in range(count - 2))]
    return Tree(np.array(children), np.ones(2 * count - 1))


def calls_of(monkeypatch, owner, name):
    """The arguments and the outcome of each call."""
    calls, original = [], getattr(owner, name)

    def watched(*arguments, **keywords):
        calls.append((arguments, original(*arguments, **keywords)))
        return calls[-1][1]

    monkeypatch.setattr(owner, name, watched)
    return calls


@pytest.mark.parametrize("method", FLOORS)
def test_accuracy_on_hard_families(method):
    options = {"genetic": {"generations": 10}, "bayesian": {"sweeps": 8}}.get(method, {})
    for families, floor in zip((PROTEINS, BASES), FLOORS[method], strict=True):
        assert mean_q(families, method, **options) >= floor


def test_clustalw_does_not_let_a_crowd_outvote_the_others(monkeypatch):
    """Six copies with A, one distant row with W: unweighted, W would have a seventh."""
    merges = calls_of(monkeypatch, clustalw, "_align_profiles")
    crowd, other, last = "MKVLAAGHTEWYCDKF", "MRILWSGYTDWFCEKY", "PKVNSAGQTNWRCDPL"
    lengths = np.array([*[0.0] * 6, 1, 1, *[0.0] * 4, 1, 1, 0])
    aligned(
        alignment_of(*[crowd] * 6, other, last), "clustalw", replace(ladder(8), lengths=lengths)
    )
    assert merges[-1][0][0].frequencies[4, AMINO_ACIDS.index("W")] > 1 / 3


def test_clustalw_gap_factors_by_hand():
    """From the paper's table: W 1.23, M 1.29; two thirds in a hydrophilic run."""
    rows = ["WMDEKNQ" + "W" * 20, "WMDEKNQ" + "W" * 19 + "-"]
    codes = PROTEIN.codes[alignment_of(*rows).cells]
    profile, _ = Profile.of_rows(codes, np.arange(2), np.ones(2, np.float32), PROTEIN)
    factors, _ = clustalw._position_factors(profile, PROTEIN)
    assert factors[[0, 1, 4, 12]] == pytest.approx([1.23, 1.29, 2 / 3, 1.23])
    assert factors[26] < 0.5 and factors[25] > factors[21] > 1.23


@pytest.mark.parametrize("swapped", [False, True])
def test_clustalw_puts_a_gap_into_the_hydrophilic_stretch(swapped):
    """X matches everything alike, so only the penalties can choose."""
    stretches = ["LIV", "LIVLIV", "DKEQNS", "LIV"]
    stretches[1:3] = stretches[1:3][:: -1 if swapped else 1]
    head, tail = "MWCHYWCFHW", "WHCYFWCHMW"
    source = alignment_of(head + "".join(stretches) + tail, head + "X" * 20 + tail)
    row = aligned(source, "clustalw").sequences[0]
    assert set(row[row.index("-") - 1 :][:4]) & set("DKEQNS")


def test_clustalw_gains_by_choosing_its_matrix_by_divergence(monkeypatch):
    chosen = mean_q(PROTEINS, "clustalw")
    monkeypatch.setattr(clustalw, "_MATRIX_SERIES", [(-1.0, 80)])
    assert chosen > mean_q(PROTEINS, "clustalw") + 0.02


def test_feng_doolittle_joins_groups_as_their_best_pair_does():
    scheme, rng = default_scheme(PROTEIN), random.Random(0)
    scoring = PairScoring.of_scheme(scheme, PROTEIN)
    for _ in range(5):
        far, near = random_rows(rng, 2, 40, AMINO_ACIDS, gaps=0)
        source = alignment_of(far[:25], near, near[:10] + near[14:30] + near[33:])
        rows = aligned(source, "feng-doolittle", ladder(3)).sequences
        best = scoring.dp(*(Sequences.of(source)[row] for row in (1, 2))).solve().score
        assert pair_score(rows[1], rows[2], scheme, PROTEIN) == best


@pytest.mark.parametrize(("method", "rounds"), [("t-coffee", 1), ("probcons", 2), ("auto", 1)])
def test_the_merges_use_the_library_that_third_sequences_voted_on(method, rounds, monkeypatch):
    extensions = calls_of(monkeypatch, Library, "extended")
    merges = calls_of(monkeypatch, Library, "progressive")
    aligned(PROTEINS[0], method)
    assert len(extensions) == rounds and merges[0][0][0] is extensions[-1][1]
    assert all(extensions[at][0][0] is extensions[at - 1][1] for at in range(1, rounds))


@pytest.mark.parametrize("method", ["t-coffee", "auto"])
def test_consistency_makes_bases_more_accurate(method, monkeypatch):
    consistent = mean_q(BASES, method)
    monkeypatch.setattr(Library, "extended", lambda self, *_, **__: self)
    assert consistent > mean_q(BASES, method) + 0.003


def test_the_local_library_of_t_coffee_holds_what_no_global_alignment_can(monkeypatch):
    """Two domains in either order."""
    libraries = calls_of(monkeypatch, Library, "extended")
    one, two = random_rows(random.Random(0), 2, 30, AMINO_ACIDS, gaps=0)
    t_coffee.align(task_of(alignment_of(one + two, two + one)), t_coffee.Options(), SILENT)
    library = libraries[0][0][0]
    for residue, partner in ((5, 60 + 35), (35, 60 + 5)):
        assert partner in library.others[library.starts[residue] : library.starts[residue + 1]]


def test_probcons_refinement_gathers_more_posterior_weight():
    task = task_of(PROTEINS[1])
    library, _ = posterior_library(task.sequences, probcons.pair_hmm(PROTEIN), 1, SILENT)
    owners = np.repeat(np.arange(len(library.starts) - 1), np.diff(library.starts))

    def gathered(refinements):
        occupied = probcons.align(task, probcons.Options(0, refinements), SILENT).occupied
        columns = np.nonzero(occupied)[1]
        return library.weights[columns[owners] == columns[library.others]].sum()

    assert gathered(100) > gathered(0)


@pytest.mark.parametrize("module", [muscle, mafft])
def test_the_second_pass_follows_a_tree_from_the_first(module):
    truer = []
    for family in PROTEINS:
        task, options = task_of(family), module.Options(refinements=0)
        first_tree, result = kmer_tree(task, SILENT), module.align(task, options, SILENT)
        again = module.align(replace(task, tree=result.tree), options, SILENT)
        assert np.array_equal(result.occupied, again.occupied)
        true = clades(upgma(alignment_distances(PROTEIN.codes[family.cells], PROTEIN)))
        truer.append(len(clades(result.tree) & true) - len(clades(first_tree) & true))
    assert sum(truer) > 0


def test_mafft_anchors_leave_most_of_the_table_out(monkeypatch):
    tables = calls_of(monkeypatch, DpTable, "__init__")
    aligned(simulate_family(0, 2, 3000, 0.05, DNA), "mafft")
    firsts, stops = tables[-1][0][4]
    assert (stops - firsts).mean() < 1000


def test_sate_keeps_the_alignments_of_its_subsets_and_the_likeliest_candidate(monkeypatch):
    subsets, tried = (calls_of(monkeypatch, sate, each) for each in ("_align_subset", "_with_tree"))
    for family in PROTEINS[:3]:
        subsets.clear()
        tried.clear()
        result = sate.align(task_of(family), sate.Options(rounds=1), SILENT)
        start, merged, *others = (candidate for _, candidate in tried)
        assert np.array_equal(start.layout, run_method(family, Request()).occupied)
        assert len(subsets) > 1
        for (_, rows), layout in subsets:
            assert np.array_equal(merged.layout[rows][:, merged.layout[rows].any(axis=0)], layout)
        assert (
            result.occupied is max(start, merged, *others, key=lambda each: each.fit.value).layout
        )


def test_sate_cuts_each_round_by_the_tree_of_the_round_before(monkeypatch):
    cuts = calls_of(monkeypatch, sate, "centroid_decomposition")
    tried = calls_of(monkeypatch, sate, "_with_tree")
    counts = []
    for family in PROTEINS[:3]:
        cuts.clear()
        tried.clear()
        aligned(family, "sate")
        fits = {id(candidate.fit.tree): candidate.fit.value for _, candidate in tried}
        values = [fits[id(arguments[0])] for arguments, _ in cuts]
        assert values[0] == tried[0][1].fit.value and (np.diff(values) > 0).all()
        counts.append(len(cuts))
    assert max(counts) > 1


@pytest.mark.parametrize("operator", ["crossover", "inserted_gaps", "moved_gap", "realigned"])
def test_children_of_every_genetic_operator_compete_for_a_place(operator, monkeypatch):
    children, contests = (calls_of(monkeypatch, genetic, each) for each in (operator, "_fittest"))
    aligned(simulate_family(0, 5, 40, 0.5), "genetic", generations=3, start="random")
    entrants = {layout.tobytes() for (scored, _), _ in contests[1:] for _, layout in scored}
    layouts = [
        each if each.dtype == bool else each != GAP_CODE for _, each in children if each is not None
    ]
    assert any(each[:, each.any(axis=0)].tobytes() in entrants for each in layouts)


def test_gibbs_aligns_a_motif_that_lies_far_apart_in_unrelated_rows():
    rng, motif = random.Random(0), "AKSEGLTDNAQRVSEK"
    rows = random_rows(rng, 8, 400, AMINO_ACIDS, gaps=0)
    source = alignment_of(*(row[: 55 * at] + motif + row[55 * at :] for at, row in enumerate(rows)))
    core = motif[3:-3]
    assert len({row.find(core) for row in aligned(source, "gibbs").sequences} - {-1}) == 1
    assert all(core in row for row in aligned(source, "gibbs").sequences)


def test_auto_recovers_the_process_that_made_the_bases():
    family = simulate_family(0, 2, 800, 0.15, DNA, 0.1, bases=(0.7, 0.75))
    first, second = DNA.codes[family.cells]
    paired = (first < 4) & (second < 4)
    changed = (first != second)[paired]
    model, words = estimate_model(Sequences.of(family))
    assert model.identity == pytest.approx(1 - changed.mean(), abs=0.04)
    assert model.composition[1:3].sum() == pytest.approx(
        np.isin(first[paired], (1, 2)).mean(), abs=0.04
    )
    transitions = (
        2 * (model.pairs[0, 2] + model.pairs[1, 3]) / (model.pairs.sum() - model.pairs.trace())
    )
    assert transitions == pytest.approx(((first ^ second)[paired][changed] == 2).mean(), abs=0.1)
    gaps = np.count_nonzero(np.diff(paired.astype(int)) < 0)
    assert model.gap_rate == pytest.approx(gaps / paired.sum(), rel=0.5)
    assert words in run_method(family, Request()).note


def test_auto_gains_on_divergent_bases_by_estimating(monkeypatch):
    families = [simulate_family(seed, 12, 700, 0.9, DNA, 0.03, bases=(0.4, 0.6)) for seed in (0, 1)]
    estimated = mean_q(families, "auto")
    monkeypatch.setattr(auto, "estimate_model", lambda *_: (BaseModel.prior(100), ""))
    assert estimated > mean_q(families, "auto") + 0.01


def test_auto_aligns_short_rnas_by_their_structure(monkeypatch):
    """Hairpins whose stems share their pairing but not their bases."""
    rng, rows, truth = random.Random(0), [], []
    for at in range(8):
        stem = "".join(rng.choice("GCGCAU") for _ in range(10))
        closing = stem[::-1].translate(str.maketrans("ACGU", "UGCA"))
        hairpin = stem + "AAAA" + closing
        rows.append("A" * (at + 2) + hairpin + "A" * (10 - at))
        truth.append("-" * (8 - at) + rows[-1] + "-" * at)
    folded = mean_q([alignment_of(*truth)], "auto")
    monkeypatch.setattr(structure, "with_structure", lambda sequences, odds: (sequences, odds))
    assert folded > mean_q([alignment_of(*truth)], "auto")
