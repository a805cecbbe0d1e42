"""N, X, ? and missing ends are missing data in all that the window shows."""

import numpy as np
import pytest

from msaview.graph.consensus import as_sequences, consensus_lines
from msaview.graph.pomsa import Graph
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet, guess_alphabet
from msaview.trees.distances import differing_shares
from tests.gui.driver import pixels_of
from tests.simulation import simulate_family
from tests.support import alignment_of

DNA = Alphabet.DNA


def test_distances_compare_only_what_both_rows_know():
    rows = alignment_of("ACGTACGTAC", "NN?TRYGTA-", "ACGTYCGTCC")
    shares = differing_shares(DNA.codes[rows.cells], DNA)
    assert shares[0, 1] == 0 and shares[0, 2] == pytest.approx(2 / 10)
    assert shares[1, 2] == pytest.approx(2 / 6)


def test_the_consensus_track_gives_unknown_bases_and_missing_ends_no_vote(user):
    user.open_rows("ACGTAC", "-NNRG-", "-NNRC-", "--?AC-")
    assert user.session.cell_colours.colouring.consensus(np.arange(6)).tobytes() == b"acgAcc"
    _, inks = user.session.cell_colours.colouring.consensus_cells(np.arange(6))
    assert (inks[0] > 0).tolist() == [False, True, True, True, True, False]


def test_the_graph_and_its_consensus_have_no_branch_for_unknown_bases():
    rows = alignment_of("ACGTACGT", "ANNNACGT", "ANNNRCGT", "--NNACG-")
    assert Graph.of(rows.cells, alphabet=DNA).letters.tobytes() == b"ACGTACGT"
    assert as_sequences(consensus_lines(rows, 0.5, None), rows).sequences == ["ACGTACGT"]


@pytest.mark.parametrize(
    ("letter", "differs"), [("N", False), ("R", False), ("Y", True), ("C", True)]
)
def test_differences_colours_mark_only_what_cannot_be_the_same(user, letter, differs):
    user.open_rows("GGAGG", "GGAGG", f"GG{letter}GG")
    user.trigger("colours:differences")
    picture, cell = pixels_of(user.tab.grid), user.session.viewport.columns.size
    corners = [user.point(2, column) for column in (1, 2)]
    plain, mine = (picture[each.y(), each.x() - int(cell / 2) + 1] for each in corners)
    assert (not np.array_equal(plain, mine)) == differs


def test_a_protein_of_letters_that_are_all_iupac_codes_is_no_dna():
    assert guess_alphabet(b"GAGAGSGAGAGSGAGAGYGAGVGAGYGAGAGSGAAS" * 4) is Alphabet.PROTEIN
    assert guess_alphabet(b"ACGTRACGTYACGTNACGTWACGTSACGTK" * 4) is DNA


def test_taxa_that_lack_a_gene_cast_no_doubt_on_it(user):
    rows = simulate_family(1, 8, 500, 0.05, DNA, indel_rate=0).sequences
    user.open_rows(*rows[:5], *(row[:300] + "N" * 200 for row in rows[5:]))
    confidence = user.session.confidence
    user.wait(lambda: confidence.current and confidence.expected)
    assert confidence.current.columns[320:].min() > 0.9
    confidence.estimate()
    user.wait(lambda: confidence.ensemble and confidence.current)
    assert confidence.trusted_columns()(0.8).all()


@pytest.mark.parametrize("strategy", ["consistency", "linkage"])
def test_runs_of_unknown_bases_do_not_lower_the_confidence_of_auto(strategy):
    rows = simulate_family(1, 8, 500, 0.05, DNA, indel_rate=0).sequences
    source = alignment_of(*rows[:5], *(row[:100] + "N" * 150 + row[300:] for row in rows[5:]))
    result = run_method(source, Request("auto", {"strategy": strategy}))
    assert np.median(result.confidence[120:280]) > 0.99
