"""The sampler against a posterior that is summed up history by history, and against the truth."""

import itertools
from collections import Counter, defaultdict
from functools import cache

import numpy as np
import pytest

from msaview.methods import bayesian
from msaview.methods.parts import chain
from msaview.methods.parts.chain import Chain, Process
from msaview.methods.parts.history import ORIGIN, History
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet
from msaview.model.progress import Progress, Watcher
from msaview.model.sampling import Trace
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.agreement import accuracy
from msaview.trees.comparing import robinson_foulds
from msaview.trees.search import Choices, likeliest_tree
from msaview.trees.simulation import Evolution, simulate
from msaview.trees.substitution import model_named
from tests.simulation import unaligned
from tests.support import alignment_of

DNA = Alphabet.DNA
ROWS = ("AC", "A", "G")
INSERTIONS, DELETIONS, EXTENSION, ROOT_GOES_ON = 0.9, 0.3, 0.25, 0.5
LONGEST = 4  # ancestor that is enumerated
TIMES, WEIGHTS = np.polynomial.laguerre.laggauss(12)
TIMES = TIMES * chain.MEAN_BRANCH


def paths(parent, child):
    if not parent and not child:
        yield ""
    for step, less, fewer in (("M", 1, 1), ("D", 1, 0), ("I", 0, 1)):
        if parent >= less and child >= fewer:
            yield from (step + rest for rest in paths(parent - less, child - fewer))


def chance_of(path):
    """As the module's text has it, at each of the TIMES."""
    chance, last = 1.0, "M"
    for step in path + "E":
        gain = EXTENSION if last == "I" else 1 - np.exp(-INSERTIONS * TIMES)
        loss = EXTENSION if last == "D" else 1 - np.exp(-DELETIONS * TIMES)
        chance *= gain / 4 if step == "I" else (1 - gain) * {"D": loss, "M": 1 - loss, "E": 1}[step]
        last = step
    return chance


@cache
def along_a_branch(parent, child):
    """For each way to pair the residues: [parent's letters, child's], over all lengths."""
    same, found = (1 + 3 * np.exp(-4 / 3 * TIMES)) / 4, defaultdict(float)
    ours, theirs = (np.array(list(itertools.product(range(4), repeat=n))) for n in (parent, child))
    for path in paths(parent, child):
        pairs = tuple(
            (at - path[:at].count("I"), at - path[:at].count("D"))
            for at, step in enumerate(path)
            if step == "M"
        )
        equal = sum(
            (ours[:, i, None] == theirs[:, j] for i, j in pairs),
            np.zeros((4**parent, 4**child), int),
        )
        by_count = [
            WEIGHTS @ (chance_of(path) * same**k * ((1 - same) / 3) ** (len(pairs) - k))
            for k in range(len(pairs) + 1)
        ]
        found[pairs] = found[pairs] + np.array(by_count)[equal]
    return found


def down_to(row, length):
    """For each set of (ancestor's residue, row, its residue): the chance of the row."""
    number = int("0" + ROWS[row].translate(str.maketrans("ACGT", "0123")), 4)
    return {
        frozenset((i, row, j) for i, j in pairs): table[:, number]
        for pairs, table in along_a_branch(length, len(ROWS[row])).items()
    }


def together(homes):
    return frozenset(
        (a[1:], b[1:]) for a, b in itertools.permutations(homes, 2) if a[0] == b[0] and a < b
    )


@cache
def enumerated():
    """The posterior of (the row next to the root, the pairs of residues that share a column)."""
    found = Counter()
    for outer, (one, two) in enumerate([(1, 2), (0, 2), (0, 1)]):
        for root, inner in itertools.product(range(LONGEST + 1), repeat=2):
            prior = (1 - ROOT_GOES_ON) * (ROOT_GOES_ON / 4) ** root
            lone = down_to(outer, root)
            below = {
                a | b: x * y
                for (a, x), (b, y) in itertools.product(
                    *(down_to(r, inner).items() for r in (one, two))
                )
            }
            for pairs, table in along_a_branch(root, inner).items():
                names = {j: i for i, j in pairs}
                sums = np.array(list(lone.values())) @ table @ np.array(list(below.values())).T
                for (mine, theirs), weight in zip(
                    itertools.product(lone, below), sums.ravel(), strict=True
                ):
                    homes = mine | {(names.get(at, -1 - at), row, j) for at, row, j in theirs}
                    found[outer, together(homes)] += prior * weight
    return {key: weight / found.total() for key, weight in found.items()}


def chain_of(rows, insertions=INSERTIONS, deletions=DELETIONS, branch=0.2):
    sequences, count = Sequences.of(alignment_of(*rows, alphabet=DNA)), len(rows)
    further, mean_root = (each / (1 - each) for each in (EXTENSION, ROOT_GOES_ON))
    process = Process(DNA, model_named("JC", DNA), mean_root, insertions, deletions, further)
    start = np.arange(sequences.lengths.max()) < sequences.lengths[:, None]
    ladder = [[0, 1], *([count + at, at + 2] for at in range(count - 2))]
    tree = Tree(np.array(ladder), np.full(2 * count - 1, branch))
    return Chain(History.of(sequences, process, start, tree, True), np.random.default_rng(0))


def test_sample_frequencies_match_the_enumerated_posterior():
    sampler = chain_of(ROWS)
    residues = [(row, at) for row, letters in enumerate(ROWS) for at in range(len(letters))]
    seen, count = Counter(), 3000
    for _ in range(count):
        sampler.realign()
        sampler.change_lengths()
        sampler.regraft()
        history = sampler.history
        [root] = history.branches[ORIGIN]
        [outer] = set(history.branches[root]) & {0, 1, 2}
        homes = [(column, *each) for column, each in zip(history.columns(), residues, strict=True)]
        seen[outer, together(homes)] += 1 / count
    assert set(seen) <= set(enumerated()) and len(seen) > 15
    assert max(abs(seen[key] - chance) for key, chance in enumerated().items()) < 0.025


def test_without_evidence_regrafting_shares_the_length_out_at_random():
    """Independent exponential lengths, given their sum, are a flat Dirichlet's shares of it."""
    sampler, squares = chain_of("NNNN", 1e-9, 1e-9), []
    for _ in range(1200):
        sampler.regraft()
        lengths = sampler.history.tree().lengths
        squares.append((lengths**2).sum() / lengths.sum() ** 2)
    assert np.mean(squares) == pytest.approx(2 / 7, abs=0.015)


def test_narrow_bands_sample_what_whole_tables_do(monkeypatch):
    def mean_width(radius, count):
        monkeypatch.setattr(chain, "RADII", (radius,))
        sampler, widths = chain_of(["N" * 14] * 2, 1.5, 1.5, 0.5), []
        for _ in range(count):
            sampler.realign()
            widths.append(sampler.history.columns().max())
        return np.mean(widths)

    assert mean_width(1, 1500) == pytest.approx(mean_width(20, 300), abs=0.25)


def test_without_evidence_the_rates_follow_their_priors():
    """One unknown base in each row says nothing of substitutions."""
    result = run_method(alignment_of("N", "N", alphabet=DNA), Request("bayesian", {"sweeps": 700}))
    trace = result.samples.trace
    for name, median in (("Kappa", 2.0), ("Gamma shape", 1.5), ("Mean gap length", 3.0)):
        assert trace.intervals[trace.names.index(name), 0] == pytest.approx(median, rel=0.4)


def test_it_recovers_the_alignment_the_tree_and_the_rates():
    gains = []
    for seed in range(2):
        truth, tree = simulate(10, 130, Evolution.usual(Alphabet.PROTEIN, 0.08), seed, 0.9)
        sampled = run_method(unaligned(truth), Request("bayesian", {"sweeps": 30}))
        plain = run_method(unaligned(truth), Request())
        gains.append(
            np.diff([accuracy(truth.with_layout(e.occupied), truth).q for e in (plain, sampled)])
        )
        assert robinson_foulds(sampled.tree, tree)[0] <= 2 and sampled.tree.is_supported.sum() >= 4
        # So few sites may be slow or fast by chance. The true alignment tells their real change.
        length = likeliest_tree(truth, Choices()).lengths.sum()
        rate = 0.04 * tree.lengths.sum() / length
        for at, true in ((1, length), (2, rate), (3, rate)):
            _, low, high = sampled.samples.trace.intervals[at]
            assert 0.8 * low < true < 1.25 * high < 8 * low
    assert np.mean(gains) > 0


def test_it_sums_up_when_its_watcher_has_enough():
    class Impatient(Watcher):
        def show(self, trace):
            self.has_enough = True

    source = alignment_of("ACGTTGCA", "", "ACGTGCA", "ACTTGCA")
    result = run_method(
        source, Request("bayesian", {"sweeps": 10**5}), Progress(watcher=Impatient())
    )
    assert "1 sweep," in result.note and "too early" in result.note
    assert "(" not in result.note and not result.tree.supports and result.confidence is None
    assert all(each.sum(axis=1).tolist() == [8, 0, 7, 7] for each in result.samples.layouts)


def test_a_long_run_that_is_stopped_has_the_samples_of_a_short_one(monkeypatch):
    monkeypatch.setattr(bayesian, "_MOST_RECORDS", 24)
    monkeypatch.setattr(bayesian, "_SHOWING_SECONDS", -1)

    class Counting(Watcher):
        def show(self, trace):
            self.has_enough = trace.step * trace.values.shape[1] > 40

    source = alignment_of("ACGTTGCA", "ACGTGCA")
    stopped, whole = (
        run_method(source, Request("bayesian", {"sweeps": n}), Progress(watcher=Counting()))
        for n in (10**5, 41)
    )
    assert stopped.note == whole.note and "41 sweeps, with 95%" in whole.note


def test_chains_that_differ_have_not_converged():
    values = np.random.default_rng(0).normal(size=(2, 400, 1))
    assert Trace(("x",), values, 1, 0.01).has_converged
    assert not Trace(("x",), values, 1, 0.2).has_converged
    apart = Trace(("x",), values + np.array([0, 2])[:, None, None], 1, 0.01)
    assert apart.r_hats[0] == pytest.approx((1 + 4 / 3) ** 0.5, rel=0.06) and "not" in apart.verdict
