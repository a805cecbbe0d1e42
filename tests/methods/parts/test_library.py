import itertools
from functools import cache

import numpy as np
import pytest

from msaview import kernels
from msaview.methods import probcons
from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.posteriors import CUTOFF, posterior_library
from msaview.methods.parts.structure import stacking_weights
from msaview.model.alphabet import Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from tests.simulation import simulate_family
from tests.support import alignment_of, all_alignments, dense

PROTEIN = Alphabet.PROTEIN
MODEL = probcons.pair_hmm(PROTEIN)


def path_weight(rows):
    """Of one alignment under the HMM, in which a gap never follows a gap in the other row."""
    kinds = ["M" if "-" not in pair else pair.index("-") for pair in zip(*rows, strict=True)]
    runs = [(kind, len(list(run))) for kind, run in itertools.groupby(kinds)]
    if any("M" not in (a[0], b[0]) for a, b in itertools.pairwise(runs)):
        return 0.0
    stay = 1 - 2 * (MODEL.short[0] + MODEL.long[0])
    weight = stay ** sum(a == b == "M" for a, b in itertools.pairwise(["M", *kinds, "M"]))
    for index, (kind, length) in enumerate(runs):
        if kind != "M":
            states = [MODEL.end] if index in (0, len(runs) - 1) else [MODEL.short, MODEL.long]
            weight *= sum(
                opening * (1 - extension) * extension ** (length - 1)
                for opening, extension in states
            )
    pairs = [
        (PROTEIN.codes[ord(a)], PROTEIN.codes[ord(b)])
        for a, b in zip(*rows, strict=True)
        if "-" not in (a, b)
    ]
    return weight * np.prod([MODEL.odds[pair] for pair in pairs])


def test_posteriors_equal_the_sum_over_all_alignments():
    rows = ["MKWLA", "KWA", "MRFIVG", "W"]
    sequences = Sequences.of(alignment_of(*rows, alphabet=PROTEIN))
    found = dense(posterior_library(sequences, MODEL, 1, SILENT)[0])
    for x, y in itertools.combinations(range(4), 2):
        sums, total = np.zeros((len(rows[x]), len(rows[y]))), 0.0
        for aligned in all_alignments(rows[x], rows[y]):
            held = np.array([[letter != "-" for letter in row] for row in aligned])
            sums[tuple(np.cumsum(held, axis=1)[:, held.all(axis=0)] - 1)] += path_weight(aligned)
            total += path_weight(aligned)
        block = found[slice(*sequences.offsets[x : x + 2]), slice(*sequences.offsets[y : y + 2])]
        assert block == pytest.approx(np.where(sums / total >= CUTOFF, sums / total, 0), abs=1e-4)


@pytest.mark.parametrize(
    ("length", "deleted", "trust"), [(2250, 300, 0.99), (2600, 1200, 0.5), (2600, 300, 0.5)]
)
def test_long_similar_sequences_neither_overflow_nor_fade(length, deleted, trust):
    """Past float32's range, or the largest table, one best alignment stands in, with less trust."""
    letters = np.random.default_rng(0).integers(0, 20, length).astype(np.uint8)
    kept = np.delete(np.arange(length), slice(500, 500 + deleted))
    library, _ = posterior_library(
        Sequences.joining([letters, letters[kept]], PROTEIN), MODEL, 1, SILENT
    )
    chances = dense(library)[:length, length:]
    assert np.quantile(chances[kept, np.arange(len(kept))], 0.02) > trust
    assert chances.sum(axis=0).max() < 1.01


def test_the_consistency_transform_is_the_mean_matrix_product():
    sequences = Sequences.of(simulate_family(0, 5, 30, 0.9))
    library, equal = posterior_library(sequences, MODEL, 1, SILENT)[0], np.ones(5, np.float32)
    before = dense(library)
    expected = (2 * before + before @ before) / 5 * (library.owners[:, None] != library.owners)
    after = dense(library.extended(np.tile(equal, (5, 1)), equal, 0.01, 2, SILENT))
    assert after == pytest.approx(np.where(expected >= 0.01, expected, 0), abs=1e-5)


def test_thirds_that_abstain_do_not_count_in_the_mean():
    sequences = Sequences.of(simulate_family(0, 5, 30, 0.9))
    library, equal = posterior_library(sequences, MODEL, 1, SILENT)[0], np.ones(5, np.float32)
    before = dense(library)
    voters = 1 + before.sum(axis=1)
    expected = (2 * before + before @ before) / np.maximum.outer(voters, voters)
    expected *= library.owners[:, None] != library.owners
    after = library.extended(np.tile(equal, (5, 1)), equal, 0.02, 2, SILENT, may_abstain=True)
    assert dense(after) == pytest.approx(np.where(expected >= 0.02, expected, 0), abs=1e-5)


def test_t_coffee_extension_on_a_library_worked_by_hand():
    """A-B directly 88; through C min(77, 100); through D min(100, 100) but to B's other residue."""
    sequences = Sequences.of(alignment_of("M", "MK", "M", "M"))
    ones, twos = np.array([[0, 1], [0, 3], [3, 1], [0, 4], [4, 2]], np.int32).T.copy()
    library = Library.of(
        sequences, [Pairs(ones, twos, np.array([88, 77, 100, 100, 100], np.float32))]
    )
    equal = np.ones(4, np.float32)
    extended = dense(
        library.extended(np.tile(equal, (4, 1)), equal / 2, 0.01, 1, SILENT, weakest_link=True)
    )
    assert 3 * extended[0, 1:3] == pytest.approx([88 + 77, 100])


def remembered(generator):
    return cache(lambda *arguments: list(generator(*arguments)))


def test_pairing_chances_equal_the_sum_over_all_structures():
    codes = Alphabet.RNA.codes[np.frombuffer(b"GGCAUAGCUGCAAAGCC", np.uint8)]
    stacking, closing, branch, unpaired = stacking_weights(), 0.1, 0.5, 0.9

    @remembered
    def closed(i, j):
        if j - i < 4 or not stacking[codes[i], codes[j]]:
            return
        for weight, pairs in loops(i + 1, j):
            yield closing * weight, [(i, j), *pairs]
        for weight, pairs in closed(i + 1, j - 1):
            yield (
                weight * stacking[codes[i], codes[j]] * stacking[codes[i + 1], codes[j - 1]],
                [(i, j), *pairs],
            )

    @remembered
    def loops(i, stop):
        if i == stop:
            yield 1.0, []
            return
        yield from ((unpaired * weight, pairs) for weight, pairs in loops(i + 1, stop))
        for j in range(i, stop):
            for (inner, these), (rest, those) in itertools.product(
                closed(i, j), loops(j + 1, stop)
            ):
                yield branch * inner * rest, these + those

    expected, total = np.zeros((len(codes), 2)), 0
    for weight, pairs in loops(0, len(codes)):
        total += weight
        for pair in pairs:
            expected[pair, (0, 1)] += weight
    found = kernels.folding.pairing_chances(codes, stacking, closing, branch, unpaired, 0.4)
    assert found == pytest.approx(expected / total)


def test_running_out_of_room_for_pairs_changes_nothing(monkeypatch):
    sequences = Sequences.of(simulate_family(0, 5, 60, 1.5))
    roomy = dense(posterior_library(sequences, MODEL, 1, SILENT)[0])
    monkeypatch.setattr(kernels.pair_hmm, "_USUAL_PAIRS", 0)
    assert np.array_equal(dense(posterior_library(sequences, MODEL, 1, SILENT)[0]), roomy)
