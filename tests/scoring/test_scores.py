import random

import numpy as np
import pytest

import msaview
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.scoring.consensus import column_consensus
from msaview.scoring.matrices import load_matrix
from msaview.scoring.pssm import row_fits
from msaview.scoring.scheme import default_scheme
from msaview.scoring.tally import Tally
from tests.support import (
    alignment_of,
    random_rows,
    recounted_entropies,
    recounted_sp,
    simple_scheme,
)

TEXTBOOK = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A", "CCGTTCAC-"]


def test_worked_example_with_linear_gaps():
    scores = msaview.score(TEXTBOOK, match=2, mismatch=-2, gap_open=2, gap_extend=2)
    assert scores["sp_columns"] == [-8, 12, 0, 0, -6, 0, 12, -8, 0]
    assert scores["sp"] == 2


@pytest.mark.parametrize(("rows", "sp"), [((0, 1), 3), ((0, 2), 4), ((1, 2), 2), ((0, 1, 2), 9)])
def test_worked_example_with_affine_gaps(rows, sp):
    chosen = [TEXTBOOK[row] for row in rows]
    assert msaview.score(chosen, match=2, mismatch=-2, gap_open=2, gap_extend=1)["sp"] == sp


def test_worked_example_of_entropy():
    columns = ["AAAAAA", "AAAAAI", "AAAAII", "AAAIII", "AIKLSW"]
    scores = msaview.score(map("".join, zip(*columns, strict=True)), match=1, mismatch=0)
    assert scores["sp_columns"] == [15, 10, 7, 6, 0]
    assert scores["entropy_columns"] == pytest.approx([0, 0.4506, 0.6365, 0.6931, 1.7918], abs=1e-4)


@pytest.mark.parametrize("seed", range(60))
def test_totals_equal_a_recount_of_every_pair(seed):
    rng = random.Random(seed)
    rows = random_rows(
        rng, rng.randint(1, 14), rng.randint(1, 150), "ACDWykUX*", rng.choice([0.1, 0.5, 0.97])
    )
    tally = Tally(alignment_of(*rows).cells, Alphabet.PROTEIN)
    for scheme in (
        default_scheme(Alphabet.PROTEIN),
        simple_scheme(3, -1, 5.5, 0.5, free_ends=True),
    ):
        assert tally.sum_of_pairs(scheme) == recounted_sp(rows, scheme, Alphabet.PROTEIN)
    assert tally.entropy == pytest.approx(sum(recounted_entropies(rows)), abs=1e-6)


def test_consensus_marks_weak_majorities_and_gaps():
    alignment = alignment_of("AA-A", "AC-A", "AGG-", "CA-t")
    counts = Tally(alignment.cells, alignment.alphabet).counts(slice(0, 4))
    assert column_consensus(counts, alignment.alphabet).tobytes() == b"Aa-a"


def test_a_matrix_from_a_file(tmp_path):
    path = tmp_path / "mine"
    path.write_text("# mine\n  A  C  G  T\nA 2 -1 0 -1\nC -1 3 -1 0\nG 0 -1 2 -1\nT -1 0 -1 2\n")
    assert msaview.score(["ACGU", "GCGT"], matrix=path)["sp_columns"] == [0, 3, 2, 2]
    path.write_text("A C\nA 1 2\nC 1\n")
    with pytest.raises(MsaviewError, match="line 3"):
        load_matrix(str(path))


def test_a_matrix_for_the_wrong_alphabet_is_refused():
    with pytest.raises(MsaviewError, match="does not fit protein"):
        msaview.score(["MKVLE", "MKILE"], matrix="NUC.4.4")


def test_rare_letters_score_like_their_stand_ins():
    table, codes = load_matrix("blosum62").table(Alphabet.PROTEIN), Alphabet.PROTEIN.codes
    assert np.array_equal(table[codes[ord("U")]], table[codes[ord("c")]])


def test_the_fit_of_a_row_is_its_log_odds_against_the_others():
    """Each base has a background of 1/4, and there are five pseudocounts."""
    fits = row_fits(alignment_of("AC-", "AC-", "AGT", "N--", alphabet=Alphabet.DNA))
    with_two, with_one, against_two = (np.log2((n + 5 / 4) / 7 * 4) for n in (2, 1, 0))
    alike = 3 / 4 * (with_two + with_one) / (1 + 6 / 4)
    assert fits == pytest.approx([alike, alike, 3 / 4 * (with_two + against_two) / (1 + 7 / 4), 0])
