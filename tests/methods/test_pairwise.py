import itertools
import random

import numpy as np
import pytest
from Bio import Align

from msaview.methods.pair_report import report_pair
from msaview.methods.parts.all_pairs import map_alignments, pair_scores
from msaview.methods.parts.anchors import chained_matches
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.model.alphabet import Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.matrices import builtin_matrix
from msaview.scoring.scheme import Scheme
from msaview.trees.large import subsequence_distances
from tests.support import alignment_of, pair_score, random_rows, simple_scheme

PROTEIN = Alphabet.PROTEIN


def biopython_score(a, b, scheme, mode):
    aligner = Align.PairwiseAligner(mode="local" if mode is Mode.LOCAL else "global")
    aligner.match_score, aligner.mismatch_score = (
        scheme.substitution.match,
        scheme.substitution.mismatch,
    )
    aligner.open_gap_score, aligner.extend_gap_score = -scheme.gap_open, -scheme.gap_extend
    if mode is Mode.SEMI_GLOBAL:
        aligner.end_gap_score = 0
    return aligner.score(a, b)


def random_family(seed, count):
    rng = random.Random(seed)
    return [random_rows(rng, 1, rng.randint(1, 70), gaps=0)[0] for _ in range(count)]


def test_worked_examples():
    blosum = Scheme(builtin_matrix("BLOSUM62"), 8, 8)
    assert (
        report_pair(alignment_of("GRQTAGL", "GTAYDL", alphabet=PROTEIN), blosum, Mode.GLOBAL).score
        == -2
    )
    assert (
        report_pair(
            alignment_of("GAATTCAGTTA", "GGATCGA"), simple_scheme(1, 0, 0), Mode.GLOBAL
        ).score
        == 6
    )


@pytest.mark.parametrize("mode", Mode)
@pytest.mark.parametrize("scheme", [simple_scheme(2, -3, 2), simple_scheme(2, -1.5, 4.5, 0.5)])
def test_one_pair_equals_biopython_and_its_table_holds_the_best_prefix_scores(mode, scheme):
    for a, b in itertools.pairwise(random_family(0, 15)):
        report = report_pair(alignment_of(a, b), scheme, mode)
        assert report.score == biopython_score(a, b, scheme, mode)
        as_shown = simple_scheme(
            2,
            scheme.substitution.mismatch,
            scheme.gap_open,
            scheme.gap_extend,
            mode is Mode.SEMI_GLOBAL,
        )
        assert pair_score(report.lines[0], report.lines[2], as_shown, Alphabet.DNA) == report.score
        assert report.table[tuple(report.steps[-1])] == report.score
        if mode is Mode.GLOBAL:
            assert report.table[1, len(b)] == biopython_score(a[:1], b, scheme, mode)


@pytest.mark.parametrize("mode", Mode)
@pytest.mark.parametrize(
    "scheme",
    [simple_scheme(2, -1.5, 4.5, 0.5), simple_scheme(900, -800, 2000, 300)],
    ids=["int16", "too large for it"],
)
def test_all_pairs_equal_biopython(mode, scheme):
    rows = random_family(1, 37)
    sequences, scoring = (
        Sequences.of(alignment_of(*rows)),
        PairScoring.of_scheme(scheme, Alphabet.DNA, mode),
    )
    scores = pair_scores(sequences, scoring, 2, SILENT)
    for i, j in itertools.combinations(range(len(rows)), 2):
        assert scores[i, j] == scores[j, i] == biopython_score(rows[i], rows[j], scheme, mode)

    def rescored(found):
        for target, score, partners in zip(
            found.targets, found.scores, found.partners, strict=True
        ):
            here = np.flatnonzero(partners >= 0)
            ends = (
                ([-1], [-1], [len(partners)], [len(rows[target])])
                if mode is Mode.GLOBAL
                else ([],) * 4
            )
            skips = (
                np.concatenate(
                    [
                        np.diff([*ends[0], *here, *ends[2]]),
                        np.diff([*ends[1], *partners[here], *ends[3]]),
                    ]
                )
                - 1
            )
            gaps = (scheme.gap_open + scheme.gap_extend * (skips[skips > 0] - 1)).sum()
            matches = scoring.table[
                sequences[found.query][here], sequences[target][partners[here]]
            ].sum()
            assert score == scores[found.query, target]
            assert matches - gaps == score or (mode is Mode.SEMI_GLOBAL and matches - gaps > score)
        return len(found.targets)

    assert sum(map_alignments(rescored, sequences, scoring, 1, SILENT)) == 37 * 36 / 2


def test_further_local_alignments_find_the_other_repeat():
    motif = "MKVLAAGIWYHC"
    sequences = Sequences.of(alignment_of(motif + "PPPP" + motif, motif, alphabet=PROTEIN))
    scoring = PairScoring.of_scheme(simple_scheme(2, -3, 6), PROTEIN, Mode.LOCAL)
    found = map_alignments(
        lambda each: np.flatnonzero(each.partners[0] >= 0).tolist(),
        sequences,
        scoring,
        1,
        SILENT,
        2,
    )
    assert sorted(found) == [list(range(12)), list(range(16, 28))]


def test_bit_parallel_subsequences_equal_the_plain_dp():
    rng = random.Random(2)
    rows = [
        random_rows(rng, 1, length, gaps=0)[0]
        for length in (1, 63, 64, 65, 130, 200, 7, 128, 31, 90)
    ]
    every = np.arange(len(rows))
    distances = subsequence_distances(Sequences.of(alignment_of(*rows)), every, every)
    for i, j in itertools.product(every, repeat=2):
        common = biopython_score(rows[i], rows[j], simple_scheme(1, 0, 0), Mode.GLOBAL)
        assert distances[i, j] == pytest.approx(
            (len(rows[i]) + len(rows[j]) - 2 * common) ** 0.75 / (common + 1)
        )


def test_anchors_follow_a_long_deletion():
    first = np.random.default_rng(0).integers(0, 4, 9000).astype(np.uint8)
    here, there = chained_matches(first, np.delete(first, slice(3000, 5000)), 4)
    assert set(here - there) == {0, 2000} and len(here) >= 7000
