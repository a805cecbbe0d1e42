import itertools

import numpy as np
import pytest

import msaview
from msaview.methods.parts import blending, context
from msaview.methods.parts.consistent import protein_hmm
from msaview.methods.parts.context import DIMENSIONS, REACH, SHARPNESS, inputs_of, trained
from msaview.methods.parts.posteriors import CUTOFF, Pairing, mixed_library
from msaview.model.alphabet import Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.agreement import accuracy
from tests.paths import EXAMPLES
from tests.simulation import simulate_family, unaligned
from tests.support import all_alignments, dense
from tests.training.gradients import expected_uses

PROTEIN = Alphabet.PROTEIN


def example(pattern):
    return msaview.read(next(EXAMPLES.glob(pattern)))


def plain_network(weights, inputs):
    """One place at a time."""
    state = np.pad(inputs, ((REACH, REACH), (0, 0)))

    def at_each(taps, step):
        reach = step * (len(taps) - 1) + 1
        windows = (state[at : at + reach : step] for at in range(len(state) - reach + 1))
        return np.array([np.einsum("ti,tio->o", each, taps) for each in windows])

    state = at_each(weights["first"], 1) + weights["first_bias"]
    for layer, step in enumerate(context.DILATIONS):
        hidden = (at_each(weights[f"wide{layer}"], step) + weights[f"bias{layer}"]).clip(0)
        state = state[step:-step] + hidden @ weights[f"back{layer}"]
    return state @ weights["last"]


def test_the_trainers_sums_and_derivatives_are_those_over_all_alignments():
    rng = np.random.default_rng(0)
    odds, down, across = rng.uniform(0.2, 3, (4, 5)), rng.uniform(0.5, 2, 4), rng.uniform(0.5, 2, 5)
    moves = np.array([0.2, 0.5, 0.05, 0.9, 0.3])
    total, matches = 0.0, np.zeros((4, 5))
    held = (
        np.array([[each != "-" for each in row] for row in rows])
        for rows in all_alignments("AAAA", "AAAAA")
    )
    for pairs in {
        tuple(map(tuple, (np.cumsum(each, axis=1)[:, each.all(axis=0)] - 1).T)) for each in held
    }:
        places = [(-1, -1), *pairs, (4, 5)]
        weight = np.prod([odds[each] for each in pairs]) * bool(pairs)
        for (i, j), (k, m) in itertools.pairwise(places):
            gap, is_end = k - i + m - j - 2, i < 0 or k == 4
            if min(k - i, m - j) > 1:
                weight = 0
            elif is_end:
                weight *= moves[4] if gap else 1
            elif gap:
                weight *= moves[0] * moves[1] ** (gap - 1) + moves[2] * moves[3] ** (gap - 1)
            else:
                weight *= down[i] * across[j]
        total += weight
        for each in pairs:
            matches[each] += weight
    log_total, found, *uses = expected_uses(odds, down, across, moves)
    assert log_total == pytest.approx(np.log(total))
    assert found == pytest.approx(matches / total, abs=1e-6)
    for values, its_uses in zip((down, across, moves), uses, strict=True):
        for at in range(len(values)):
            values[at] *= np.exp(1e-6)
            slope = (expected_uses(odds, down, across, moves)[0] - log_total) / 1e-6
            values[at] /= np.exp(1e-6)
            assert its_uses[at] == pytest.approx(slope, abs=1e-4)


@pytest.mark.parametrize(("name", "pattern"), [("protein", "*kinase*"), ("rna", "trna*")])
def test_the_posteriors_are_those_of_the_model_that_was_trained(name, pattern):
    sequences, model = Sequences.of(example(pattern)).take(range(19)), trained(name)
    weights, alphabet = model.weights, sequences.alphabet
    found = dense(mixed_library([Pairing(sequences, model)], lambda *_: [1], 2, SILENT)[0])
    for rows in [(0, 1), (3, 18), (7, 11)]:
        codes = [sequences[row] for row in rows]
        one, two = (plain_network(weights, inputs_of(each, alphabet)) for each in codes)
        scores = alphabet.meanings[codes[0]] @ weights["table"] @ alphabet.meanings[codes[1]].T
        scores += one[:, :DIMENSIONS] @ two[:, :DIMENSIONS].T + one[:, [-2]] + two[:, -2]
        logs = scores, one[:, -1], two[:, -1], weights["moves"]
        expected = expected_uses(*(np.exp(SHARPNESS * each.astype(float)) for each in logs))[1]
        block = found[tuple(slice(*sequences.offsets[row : row + 2]) for row in rows)]
        clear = np.abs(expected - CUTOFF) > 1e-3
        assert block[clear] == pytest.approx((expected * (expected > CUTOFF))[clear], abs=3e-3)


def test_a_mixture_is_the_weighted_mean_of_the_posteriors():
    sequences = Sequences.of(simulate_family(0, 5, 40, 0.9))
    pairings = [Pairing(sequences, each) for each in (trained("protein"), protein_hmm())]
    one, other, both = (
        dense(mixed_library(pairings, lambda *_, shares=shares: shares, 1, SILENT)[0])
        for shares in ([1, 0], [0, 1], [0.7, 0.3])
    )
    mean = 0.7 * one + 0.3 * other
    assert np.abs(one - other).max() > 0.2
    assert both == pytest.approx(mean * (mean >= CUTOFF), abs=1e-6)


def test_the_trained_model_has_its_say_on_real_proteins_and_not_on_random_ones():
    real, random = (
        blending.trained_share(Sequences.of(each), trained("protein"), protein_hmm())
        for each in (example("*kinase*"), simulate_family(0, 20, 250, 1.0))
    )
    assert real > 0.5 and random < 0.2


def test_in_a_costly_family_each_pair_has_one_model_or_the_other(monkeypatch):
    sequences = Sequences.of(example("*kinase*")).take(range(12))
    monkeypatch.setattr(blending, "MOST_CELLS_FOR_BOTH", 0)
    found = blending.blended_library(sequences, protein_hmm(), 1, SILENT)[1]
    is_trained, is_plain = (
        found == mixed_library([Pairing(sequences, each)], lambda *_: [1], 1, SILENT)[1]
        for each in (trained("protein"), protein_hmm())
    )
    assert (is_trained | is_plain).all() and 0.3 < is_trained.mean() < 0.8


def test_training_makes_a_curated_family_truer(monkeypatch):
    kinases = example("*kinase*")
    families = [kinases.take(np.arange(first, first + 3)) for first in range(0, 36, 3)]

    def mean_q():
        return np.mean([accuracy(msaview.align(unaligned(each)), each).q for each in families])

    blended = mean_q()
    monkeypatch.setattr(blending, "_trained_for", lambda _: None)
    assert blended > mean_q() + 0.005


def test_the_weights_are_small():
    assert 0 < sum(each.stat().st_size for each in context.WEIGHTS.glob("*.npz")) < 1e6
