"""Work on an alignment of codons must read each row in its own frame, and keep that."""

import numpy as np
import pytest

from msaview.editing.edits import aligning, content_edits, variable_sites
from msaview.methods.revising.adding import Choices
from msaview.methods.revising.by_parts import by_parts
from msaview.methods.revising.realigning import realign_around
from msaview.methods.running import Request
from msaview.model.column_notes import ColumnNotes, ColumnSet, with_partition
from msaview.model.problem import UNCERTAIN_PLACE
from tests.editing.documents import document_of, select
from tests.methods.test_codons import over
from tests.simulation import random_bases, simulate_genes
from tests.support import alignment_of

GENE = simulate_genes(0, 1, 200)[0]


@pytest.mark.parametrize("is_translated", [False, True])
def test_pieces_in_any_frame_are_realigned_to_where_they_come_from(user, is_translated):
    spans = [(100, 124), (200, 350), (301, 450), (1, 600), (90, 150)]
    user.open_rows(GENE, GENE, *(GENE[a:b].ljust(len(GENE), "-") for a, b in spans))
    if is_translated:
        user.keys("Ctrl+T")
    user.document.selection.set(np.arange(2, 7))
    user.trigger("realign_rows")
    user.wait_for_jobs()
    assert user.rows[2:] == [("-" * a + GENE[a:b]).ljust(len(GENE), "-") for a, b in spans]
    user.trigger("realign_rows")
    user.wait_for_jobs()
    assert "changed nothing" in user.session.messages.text and len(user.document.versions) == 2


def with_a_stray_gap(user):
    user.open_rows(GENE, GENE, GENE, GENE)
    select(user.document, [1], 22, 23)
    user.trigger("insert")
    user.wait(lambda: "have split codons in s1" in user.session.messages.text)


@pytest.mark.parametrize("command", ["refine", "realign_rows"])
def test_a_stray_gap_is_warned_of_and_mended(user, command):
    with_a_stray_gap(user)
    user.trigger(command)
    user.wait_for_jobs()
    assert user.rows == [GENE] * 4


def test_columns_in_which_a_row_is_out_of_frame_are_not_realigned_as_a_false_protein(user):
    with_a_stray_gap(user)
    before = user.rows
    select(user.document, range(4), 300, 450)
    user.trigger("realign_columns")
    user.wait_for_jobs()
    assert user.rows == before and "s1 would be read out of frame" in user.session.messages.text


def test_a_true_frameshift_does_not_stand_in_the_way(user):
    shifted = GENE[:300] + "-" + GENE[301:]
    user.open_rows(GENE, GENE, GENE, shifted)
    select(user.document, range(4), 240, 450)
    user.trigger("realign_columns")
    user.wait_for_jobs()
    assert user.session.messages.text == "Realigning changed nothing."


def test_any_trim_takes_whole_codons_from_the_codon_positions_of_a_partition():
    """After an intron, the gene begins with the last two bases of a codon."""
    document = document_of(*["GTAAG" + GENE[1:]] * 2)
    columns = np.arange(document.current.width)
    sets = [ColumnSet.of("intron", columns[:5])]
    sets += [ColumnSet.of(f"pos{at}", columns[5 + at :: 3]) for at in range(3)]
    notes = ColumnNotes(sets=with_partition(sets))
    document.current.marks = document.current.marks._replace(notes=notes)
    picked = ~np.isin(columns, [1, 8, 9, 10, 11, 12, 13])
    kept = content_edits.sparing_codons(document, lambda _: picked)(0.6)
    assert np.flatnonzero(~kept).tolist() == [1, 10, 11, 12]


@pytest.mark.parametrize("kind", [None, "rows"])
def test_primers_keep_their_sites_and_their_warnings_while_the_genes_are_refined(user, kind):
    user.open_rows(GENE, GENE, GENE, GENE[:450] + "---" + GENE[450:-3])
    primers = [GENE[at : at + 22] for at in range(31, 400, 47)]
    primers += [random_bases(np.random.default_rng(seed), 20) for seed in range(8)]
    added = alignment_of(*primers)
    aligning.add_sequences(user.session.jobs, added, Choices())
    user.wait_for_jobs()
    before, warnings = user.rows, user.document.current.standing_warnings()
    assert UNCERTAIN_PLACE in [each.message for each in warnings]
    aligning.refine(user.session.jobs, kind and user.session.evidence.by_sum_of_pairs, kind)
    user.wait_for_jobs()
    assert user.rows[3].startswith(GENE[:-3]) and user.document.current.label == "refined"
    assert [over(user.rows[0], row) for row in user.rows[4:]] == [
        over(before[0], row) for row in before[4:]
    ]
    assert user.document.current.standing_warnings() == warnings


@pytest.mark.parametrize("first", range(3))
def test_a_gene_of_a_partition_is_mended_wherever_in_a_codon_it_begins(first):
    gene = GENE[first:]
    source = alignment_of(*[gene + "-"] * 3, gene[:40] + "-" + gene[40:])
    columns = np.arange(source.width)
    result = by_parts(source, columns < 0, columns % 3, None, realign_around, Request())
    assert result.applied_to(source).sequences == [gene] * 4


def test_a_codon_is_shown_as_an_amino_acid_whichever_of_its_bases_varies(user):
    user.open_rows("AAAAAAAAAAAAAAA", "AAACAAAAAACAAAC")
    variable_sites.hide_others(user.document)
    user.keys("Ctrl+T")
    assert user.session.viewport.columns.shown.tolist() == [3, 9, 12]


def test_a_translation_in_the_wrong_frame_names_the_right_one(user):
    user.open_rows(*["GT" + GENE] * 2)
    user.keys("Ctrl+T")
    user.wait(lambda: "Codons Start in Column 3" in user.session.messages.text)
    user.trigger("frame:3")
    user.wait(lambda: not user.session.messages.text)


@pytest.mark.parametrize("scheme", ["differences", "identity", "blosum62"])
def test_colours_that_compare_are_those_of_the_bases_among_codons(user, scheme):
    user.open_rows("ATGAAACCC", "ATGAAGCCC", "ATG---CCC", "ATGAAACCC")
    user.session.looks.reference_id.set(0)
    user.trigger(f"colours:{scheme}")

    def inks():
        return user.session.cell_colours.colouring.cells(np.arange(4), np.arange(9))[1].tolist()

    as_bases = inks()
    user.keys("Ctrl+Shift+T")
    assert inks() == as_bases and as_bases[0] != as_bases[1]


def test_a_project_that_shows_the_protein_opens_at_its_place(user, tmp_path):
    user.open_rows(GENE * 4, GENE * 4)
    user.keys("Ctrl+T")
    user.session.viewport.centre_on(None, 1500)
    first = user.session.viewport.columns.visible.start
    user.expect_file_dialog(tmp_path / "work.msaview")
    user.trigger("save_project")
    user.keys("Ctrl+W")
    user.open(tmp_path / "work.msaview")
    assert abs(user.session.viewport.columns.visible.start - first) <= 3
