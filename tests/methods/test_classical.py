import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import msaview
from msaview.methods import clustalw, feng_doolittle, genetic, gibbs, sate
from msaview.methods.parts.fourier import best_lags
from msaview.methods.parts.method import Task
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.agreement import accuracy
from msaview.scoring.matrices import builtin_matrix
from msaview.scoring.scheme import Scheme, default_scheme
from msaview.trees import large
from msaview.trees.building import upgma
from msaview.trees.large import subsequence_distances
from tests.paths import EXAMPLES
from tests.simulation import random_bases, simulate_family, unaligned
from tests.support import (
    alignment_of,
    all_alignments,
    assert_valid,
    random_rows,
    recounted_sp,
    simple_scheme,
)

PROTEIN, DNA = Alphabet.PROTEIN, Alphabet.DNA
EDIT_DISTANCE = {"match": 0, "mismatch": -1, "gap_open": 1, "gap_extend": 1}
STAR_EXAMPLE = ["CCTGCTGCAG", "GATGTGCCG", "GATGTGCAG", "CCGCTAGCAG", "CCTGTAGG"]


def sp_of(rows, method, scoring=EDIT_DISTANCE, **options):
    return msaview.score(msaview.align(rows, method, **scoring, **options), **scoring)["sp"]


@pytest.mark.parametrize("seed", range(30))
def test_exact_equals_brute_force(seed):
    rng = random.Random(seed)
    lengths = rng.choice([(3, 3, 3), (4, 2, 3), (2, 2, 1, 2), (5, 4)])
    rows = [random_rows(rng, 1, length, "ACG", gaps=0)[0] for length in lengths]
    scheme = simple_scheme(
        3, -2, *rng.choice([(2, 2), (4, 1), (3, 0), (1.5, 0.5)]), free_ends=rng.random() < 0.4
    )
    source = alignment_of(*rows, alphabet=DNA)
    best = max(recounted_sp(each, scheme, DNA) for each in all_alignments(*rows))
    for options in ({}, {"band": 50}):  # with a band there is no bound, so the search does it all
        found = source.with_layout(run_method(source, Request("exact", options, scheme)).occupied)
        assert recounted_sp(found.sequences, scheme, DNA) == best


def test_worked_examples_of_exact_and_the_centre_star():
    linear = {"match": 2, "mismatch": -2, "gap_open": 2, "gap_extend": 2}
    assert sp_of(["ACGGAGA", "CGTTGACA", "ACTGAA", "CCGTTCAC"], "exact", linear) == 2
    assert sp_of(STAR_EXAMPLE, "exact") == -39
    result = run_method(alignment_of(*STAR_EXAMPLE), Request("star", {}, simple_scheme(0, -1, 1)))
    assert result.note == "The centre is sequence 1."
    assert (
        -2 * 39
        <= sp_of(STAR_EXAMPLE, "star")
        <= sp_of(STAR_EXAMPLE, "star", centre="try-all")
        <= -39
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_centre_star_is_within_twice_the_optimum(seed):
    rows = [
        row.replace("-", "") + "A" for row in random_rows(random.Random(seed), 4, 14, gaps=0.25)
    ]
    assert 2 * sp_of(rows, "exact") <= sp_of(rows, "star") <= sp_of(rows, "exact")


def test_exact_solves_five_related_proteins_of_150_residues():
    family = msaview.read(EXAMPLES / "flavodoxins.fasta")
    five = family.take(
        np.array([index for index, name in enumerate(family.names) if name.startswith("FLAV_DES")])
    )
    assert len(five) == 5 and five.width >= 148
    assert sp_of(five, "exact", {}) >= max(
        sp_of(five, method, {}) for method in ("muscle", "genetic", "auto")
    )


def test_exact_gives_up_past_its_budget():
    distant = msaview.read(EXAMPLES / "kinases.fasta").take(np.arange(7))
    with pytest.raises(MsaviewError, match="select fewer rows or columns"):
        msaview.align(distant, "exact", budget=1)


def test_worked_example_of_clustalw_distances():
    sequences = Sequences.of(
        alignment_of(
            "PPGVKSDCAS", "PADGVKDCAS", "PPDGKSDS", "GADGKDCCS", "GADGKDCAS", alphabet=PROTEIN
        )
    )
    scoring = PairScoring.of_scheme(Scheme(builtin_matrix("BLOSUM62"), 4, 4), PROTEIN, Mode.GLOBAL)
    found = clustalw.pairwise_distances(sequences, scoring, 1, SILENT)[np.triu_indices(5, 1)]
    assert found[8] in (0.375, 0.5)
    assert np.delete(found, 8) == pytest.approx(
        [0.2, 0.125, 0.444, 0.333, 0.375, 0.222, 0.111, 0.375, 0.111], abs=1e-3
    )


def test_clustalw_weights_transitions():
    """The lone G can face an A, a transition, or a C, a transversion."""
    rows = (
        ["TTTTTTTTTTACTTTTTTTTTT", "TTTTTTTTTTGTTTTTTTTTT"],
        ["TTTTTTTTTTCATTTTTTTTTT", "TTTTTTTTTTGTTTTTTTTTT"],
    )
    for pair in rows:
        first, second = msaview.align(
            ["GCAGC" + row + "CGACG" for row in pair], "clustalw"
        ).sequences
        assert first[second.index("G", 6)] == "A"


def test_feng_doolittle_distance_by_hand():
    """Score 2, against itself 4, and shuffled 4 * (6/16 - 10/16)."""
    sequences = Sequences.of(alignment_of("AACC", "AACG"))
    scoring = PairScoring.of_scheme(simple_scheme(1, -1, 5), DNA)
    expected_at_random = 4 * (6 / 16 - 10 / 16)
    distance = feng_doolittle.effective_distances(sequences, scoring, 1, SILENT)[0, 1]
    assert distance == pytest.approx(-np.log((2 - expected_at_random) / (4 - expected_at_random)))


def test_the_fourier_transform_finds_the_lag():
    codes = np.random.default_rng(0).integers(0, 20, 400)
    assert best_lags(np.eye(20)[codes[37:300]], np.eye(20)[codes])[0] == 37


def test_mafft_anchors_cost_no_accuracy_on_long_dna():
    truth = simulate_family(0, 5, 3000, 0.08, DNA)
    anchored, whole = (
        accuracy(msaview.align(truth, "mafft", anchors=each), truth).q for each in ("all", "none")
    )
    assert anchored >= whole - 0.002 > 0.97


def test_centroid_decomposition_gives_small_parts():
    points = np.random.default_rng(0).random((90, 4))
    tree = upgma(np.linalg.norm(points[:, None] - points, axis=2).astype(np.float32))
    parts = sate.centroid_decomposition(tree, 12)
    assert sorted(np.concatenate(parts)) == list(range(90))
    assert all(1 <= len(part) <= 12 for part in parts)


def test_sate_places_a_subsets_columns_so_that_most_residues_stay():
    rng = np.random.default_rng(0)
    for _ in range(30):
        own, whole = (rng.permuted(np.tile(np.arange(n) < 3, (4, 1)), axis=1) for n in (4, 6))
        mine, theirs = np.nonzero(own)[1], np.nonzero(whole)[1]
        choices = np.array(list(itertools.product(range(-1, 6), repeat=4)))
        in_order = [each for each in choices if (np.diff(each[each >= 0]) > 0).all()]
        places = sate._places(own, whole)
        assert (np.diff(places[places >= 0]) > 0).all()
        assert (places[mine] == theirs).sum() == (np.array(in_order)[:, mine] == theirs).sum(
            1
        ).max()


def test_genetic_operators_keep_every_residue():
    rng, truth = np.random.default_rng(0), simulate_family(0, 6, 40, 0.5, indel_rate=0.3)
    mother, father = truth.cells != ord("-"), msaview.align(truth, "star").cells != ord("-")
    for _ in range(200):
        clade = rng.permutation(6)[: rng.integers(1, 6)]
        mother = genetic.crossover(mother, father, rng.integers(mother.shape[1] + 1))
        mother = genetic.moved_gap(genetic.inserted_gaps(mother, clade, rng), clade, rng)
        assert np.array_equal(mother.sum(axis=1), father.sum(axis=1))


def test_evolution_raises_the_score_from_a_random_start():
    source = unaligned(simulate_family(0, 6, 50, 0.4, indel_rate=0.15))
    scores = [
        sp_of(source, "genetic", {}, start="random", generations=count) for count in (0, 3, 100)
    ]
    assert scores[0] < scores[1] <= scores[2] and scores[2] >= 0.97 * sp_of(source, "muscle", {})


def test_the_gibbs_sampler_finds_a_planted_motif():
    rng, motif = random.Random(0), "WHYCMFWKHDYCNMWF"
    places = [rng.randrange(80) for _ in range(10)]
    backgrounds = random_rows(rng, 10, 80, PROTEIN.letters[:20], gaps=0)
    sequences = Sequences.of(
        alignment_of(
            *(row[:at] + motif + row[at:] for row, at in zip(backgrounds, places, strict=True))
        )
    )
    [sites] = gibbs.find_blocks(Task(sequences, default_scheme(PROTEIN)), gibbs.Options(), SILENT)
    assert len(set(sites - sequences.offsets[:-1] - places)) == 1


@pytest.mark.parametrize("strategy", ["consistency", "linkage", "anchors"])
def test_each_strategy_of_auto_is_accurate_and_says_its_name(strategy):
    shape = {"consistency": (25, 80, 0.5), "linkage": (130, 80, 0.5), "anchors": (8, 3500, 0.2)}
    truth = simulate_family(4, *shape[strategy])
    source = unaligned(truth)
    result = run_method(source, Request("auto", {"strategy": strategy}))
    assert_valid(source.with_layout(result.occupied), source)
    assert accuracy(source.with_layout(result.occupied), truth).q > 0.9
    assert result.note.startswith("auto used")


def test_the_large_tree_is_single_linkage():
    sequences, every = Sequences.of(simulate_family(0, 70, 60, 0.8)), np.arange(70)
    expected = subsequence_distances(sequences, every, every)
    for via in every:  # the largest step on the gentlest path
        expected = np.minimum(expected, np.maximum.outer(expected[via], expected[via]))
    tree = large.large_tree(sequences, 2)
    for node, left, right in tree.joins:
        apart = expected[np.ix_(tree.leaves(left), tree.leaves(right))]
        assert apart == pytest.approx(2 * (tree.depths.max() - tree.depths[node]), abs=1e-5)


@pytest.mark.parametrize("most_residues", [10**6, 10**4])
def test_auto_takes_thousands_of_sequences_without_a_full_matrix(monkeypatch, most_residues):
    monkeypatch.setattr(large, "MOST_RESIDUES", most_residues)
    truth = simulate_family(5, 2500, 40, 0.5, indel_rate=0.02)
    result = run_method(truth, Request("auto", threads=2))
    assert "linkage" in result.note and sorted(result.tree.leaf_order) == list(range(2500))
    assert accuracy(truth.with_layout(result.occupied), truth).q > 0.9


def test_rows_beyond_the_seeds_join_at_their_distance_to_the_nearest_seed(monkeypatch):
    monkeypatch.setattr(large, "MOST_RESIDUES", 1)
    monkeypatch.setattr(large, "_FEWEST_SEEDS", 24)
    sequences, every = Sequences.of(simulate_family(0, 70, 60, 0.8)), np.arange(70)
    is_seed = np.isin(every, np.argsort(-sequences.lengths, kind="stable")[::3])
    distances = np.where(is_seed, subsequence_distances(sequences, every, every), np.inf)
    kept = is_seed[:, None] | (every == distances.argmin(axis=1)[:, None])
    edges = np.where(kept, distances, np.inf)
    expected = np.minimum(edges, edges.T)
    for via in every:
        expected = np.minimum(expected, np.maximum.outer(expected[via], expected[via]))
    tree = large.large_tree(sequences, 2)
    for node, left, right in tree.joins:
        apart = expected[np.ix_(tree.leaves(left), tree.leaves(right))]
        assert apart == pytest.approx(2 * (tree.depths.max() - tree.depths[node]), abs=1e-5)


def test_a_given_guide_tree_is_followed():
    def clades(tree):
        return {frozenset(tree.leaves(node).tolist()) for node in range(tree.root)}

    source = unaligned(simulate_family(0, 6, 50))
    tree = upgma(np.array([[abs(i - j) for i in range(6)] for j in range(6)], np.float32))
    for method in ("auto", "muscle", "clustalw", "t-coffee", "progressive-poa"):
        used = run_method(source, Request(method, tree=tree)).tree
        assert clades(used) == clades(tree)


def test_full_length_rows_stay_aligned_beyond_a_crowd_of_fragments():
    truth = simulate_family(2, 406, 240, 0.9)
    cells = truth.cells.copy()
    cells[6:, truth.width // 2 :] = ord("-")
    source = replace(truth, cells=cells)
    aligned = source.with_layout(run_method(source, Request("auto")).occupied)
    assert accuracy(aligned, truth.take(np.arange(6))).q > 0.8


def test_genomes_with_ragged_ends_get_no_gaps_inside():
    rng = np.random.default_rng(0)
    genome = random_bases(rng, 4000)
    rows = [genome[rng.integers(80) : -rng.integers(1, 80)] for _ in range(20)]
    source = alignment_of(*rows)
    aligned = source.with_layout(run_method(source, Request("auto")).occupied)
    assert [row.strip("-") for row in aligned.sequences] == rows
