import numpy as np
import pytest
from Bio.Seq import reverse_complement
from PySide6.QtWidgets import QApplication

from msaview.editing.edits import aligning
from msaview.editing.edits.remedies import remedy_for
from msaview.gui.panels.problems import MESSAGE, REMEDY, ROW, ProblemsPanel
from msaview.gui.state.colouring import Reading
from msaview.methods.revising.adding import Choices
from msaview.model.alphabet import Alphabet
from msaview.model.problem import IN_REPEAT, UNCERTAIN_PLACE, Kind
from msaview.scoring.variants import Reference
from tests.gui.driver import pixels_of
from tests.methods.test_codons import over
from tests.simulation import random_bases, simulate_family, simulate_genes, unaligned
from tests.support import alignment_of

FAMILY = simulate_family(2, 5, 400, 0.05, Alphabet.DNA)
BASES = unaligned(FAMILY).sequences
GENES = simulate_genes(1, 4, 120, 0.1)


def entries(user):
    user.wait_for_jobs()
    user.wait(lambda: user.session.problems.is_checked)
    listing = user.panel(ProblemsPanel).list
    items = map(listing.topLevelItem, range(listing.topLevelItemCount()))
    return [(item.text(ROW), item.text(REMEDY)) for item in items]


def click(user, number, column):
    user.window.docks.bring_forward("problems")
    listing = user.panel(ProblemsPanel).list
    area = listing.visualRect(listing.model().index(number, column))
    user.click_on(listing.viewport(), area.center())


def residues(user):
    return [row.replace("-", "") for row in user.rows]


def test_a_row_on_the_other_strand_is_marked_and_one_click_turns_and_aligns_it(user):
    rows = [*FAMILY.sequences[:4], reverse_complement(FAMILY.sequences[4])]
    user.open_rows(*rows)
    assert entries(user) == [("s4", "Turn")] and user.window.docks["problems"].isVisible()
    marked = pixels_of(user.tab.names)
    click(user, 0, REMEDY)
    assert entries(user) == [] and residues(user) == BASES
    assert sum(a == b != "-" for a, b in zip(user.rows[0], user.rows[4], strict=True)) > 330
    assert not np.array_equal(pixels_of(user.tab.names), marked)
    user.keys("Ctrl+Z")
    assert user.rows == rows and entries(user) == [("s4", "Turn")]


def test_a_second_click_on_the_button_deletes_no_rows_of_another_kind(user):
    strangers = [random_bases(np.random.default_rng(seed), 400) for seed in (5, 6)]
    user.open_rows(*BASES, BASES[0], BASES[1], *strangers)
    assert len(entries(user)) == 4
    button = user.panel(ProblemsPanel).all_button
    user.click_on(button)
    assert len(entries(user)) == 2 and button.isHidden()
    user.keys("Ctrl+Z")
    assert len(entries(user)) == 4 and not button.isHidden()
    user.click_on(button)
    assert len(entries(user)) == 2
    click(user, 0, MESSAGE)
    assert button.text() == "Delete: all 2 duplicate rows" and not button.isHidden()


def test_all_of_a_kind_are_mended_in_one_step(user):
    rows = [*BASES, BASES[0], BASES[1], random_bases(np.random.default_rng(5), 400)]
    user.open_rows(*rows)
    assert entries(user) == [("s7", "Delete"), ("s5", "Delete"), ("s6", "Delete")]
    user.window.docks["problems"].close()
    user.click_on(user.panel(ProblemsPanel).count)
    assert user.window.docks["problems"].isVisible()
    click(user, 1, MESSAGE)
    assert user.selected[0] == [5]
    user.click_on(user.panel(ProblemsPanel).all_button)
    assert residues(user) == [*BASES, rows[7]]
    user.keys("Ctrl+Z")
    assert residues(user) == rows


@pytest.mark.parametrize("aligns", [False, True])
def test_a_frameshift_is_shown_where_it_is_and_filled(user, aligns):
    gene = GENES[0]
    at = next(at for at in range(200, 300) if len(set(gene[at - 1 : at + 2])) == 3)
    user.open_rows(*GENES, gene[:at] + gene[at + 1 :])
    if aligns:
        user.trigger("align_codons")
    assert entries(user) == [("s4", "Fill with N")]
    click(user, 0, MESSAGE)
    rows, first, _ = user.selected
    assert rows == [4] and len(user.rows[4][:first].replace("-", "")) == at - at % 3
    assert first in user.session.viewport.columns.visible
    click(user, 0, REMEDY)
    filled = residues(user)[4]
    assert (filled[: at - 2], filled[at + 3 :]) == (gene[: at - 2], gene[at + 3 :])
    assert filled.count("N") == 1 and entries(user) == [] and residues(user)[:4] == GENES


def test_a_stop_is_masked_and_an_alphabet_put_right_in_steps_that_undo(user):
    user.open_rows(*GENES, GENES[0][:90] + "TAA" + GENES[0][93:])
    assert entries(user) == [("s4", "Mask with N")]
    click(user, 0, REMEDY)
    assert residues(user)[4] == GENES[0][:90] + "NNN" + GENES[0][93:]
    user.trigger("alphabet:protein")
    assert entries(user) == [("All rows", "Read as DNA")]
    click(user, 0, REMEDY)
    assert user.document.alphabet is Alphabet.DNA
    user.keys("Ctrl+Z")
    assert user.document.alphabet is Alphabet.PROTEIN


def test_pasted_primers_land_in_place_and_what_was_done_to_them_stays_told(user, tmp_path):
    row = BASES[0]
    longer = row[100:150] + "GGGGGGG" + row[150:220]
    user.open_rows(row)
    QApplication.clipboard().setText(
        f">f\n{row[40:62]}\n>r\n{reverse_complement(row[300:322])}\n>long\n{longer}\n"
    )
    user.expect_form(lambda form: form.keep_length.setChecked(True))
    user.keys("Ctrl+V")
    assert entries(user) == [("long", ""), ("r", "")]
    assert user.rows[1:] == [
        ("-" * first + row[first:stop]).ljust(len(row), "-")
        for first, stop in ((40, 62), (300, 322), (100, 220))
    ]
    user.expect_file_dialog(tmp_path / "work.msaview")
    user.trigger("save_project")
    user.keys("Ctrl+W")
    user.open(tmp_path / "work.msaview")
    entries(user)
    assert [each.message for each in user.session.problems.found] == [
        "has 7 bases left out, to keep the length",
        "was turned to the other strand",
    ]


def test_deleting_a_stranger_takes_its_columns_with_it(user):
    stranger = random_bases(np.random.default_rng(5), 400)
    user.open_rows(*(row + "-" * 400 for row in FAMILY.sequences), "-" * FAMILY.width + stranger)
    assert entries(user) == [("s5", "Delete")]
    click(user, 0, REMEDY)
    assert user.rows == FAMILY.sequences


def test_many_duplicates_are_one_entry_that_unfolds(user):
    user.open_rows(*FAMILY.sequences * 4)
    panel = user.panel(ProblemsPanel)
    assert entries(user) == [("15 rows", "Delete: all")] and panel.count.text() == "1 problem"
    click(user, 0, MESSAGE)
    second = panel.list.model().index(1, REMEDY, panel.list.model().index(0, 0))
    user.click_on(panel.list.viewport(), panel.list.visualRect(second).center())
    assert [row.id for row in user.document.current.rows] == [*range(6), *range(7, 20)]
    assert entries(user) == [("14 rows", "Delete: all")] and panel.list.topLevelItem(0).isExpanded()
    click(user, 0, REMEDY)
    assert user.rows == FAMILY.sequences


def test_moving_gaps_starts_no_new_check(user):
    user.open_rows(*FAMILY.sequences, FAMILY.sequences[0])
    assert entries(user) == [("s5", "Delete")]
    assert not user.window.docks["problems"].isVisible()
    user.click(1, 3)
    user.keys("Space")
    assert user.session.problems.is_checked and not user.session.problems.busy


def test_descriptions_can_be_shown_beside_the_names(user):
    user.open_rows("ACGT", "ACGA", names=["a a long description of the first row", "b"])
    narrow, plain = user.tab.names.width(), pixels_of(user.tab.names)
    user.trigger("descriptions")
    assert user.tab.names.width() > narrow
    shown = pixels_of(user.tab.names)
    assert not np.array_equal(shown[:, : plain.shape[1]], plain)


def mitochondrial(gene):
    """With TGA for tryptophan in every ninth codon, and without the invertebrates' AGA and AGG."""
    codons = [gene[at : at + 3] for at in range(0, len(gene), 3)]
    codons = [{"AGA": "CGA", "AGG": "CGG"}.get(each, each) for each in codons]
    return "".join("TGA" if at % 9 == 4 else each for at, each in enumerate(codons))


def test_the_code_that_the_check_finds_is_the_one_that_the_window_reads_by(user):
    user.open_rows(*map(mitochondrial, GENES))
    assert entries(user) == [] and user.session.genetic_code == 2
    assert "Vertebrate Mitochondrial" in user.session.messages.text
    genes = user.tab
    user.trigger("open_translation")
    assert [row[4] for row in user.rows] == ["W"] * 4
    user.window.tabs.setCurrentWidget(genes)
    user.session.looks.reading.set(Reading(code=1, is_code_chosen=True))
    assert [each for _, each in entries(user)] == ["Mask with N"] * 4
    assert user.session.genetic_code == 1


def test_adding_rows_keeps_the_warnings_on_the_old_ones(user):
    user.open_rows(*GENES)
    user.trigger("align_codons")
    user.wait_for_jobs()
    for name, row in (
        ("junk", random_bases(np.random.default_rng(1), 25)),
        ("primer", GENES[0][30:55]),
    ):
        user.expect_file_dialog(user.write_rows("new.fa", row, names=[name]))
        user.expect_form()
        user.trigger("add_sequences")
        assert [each for each, _ in entries(user)] == ["junk"]


def test_a_dna_row_among_rna_is_told_of(user):
    user.open_rows(*[FAMILY.sequences[0].replace("T", "U")] * 2)
    user.expect_file_dialog(user.write_rows("new.fa", BASES[1]))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait(lambda: "keep their T" in user.session.messages.text)
    user.expect_file_dialog(user.write_rows("more.fa", BASES[2], BASES[3]))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait(lambda: "Added 2 rows" in user.session.messages.text)
    assert "Added 1 row" not in user.session.messages.text


def test_filling_a_codon_that_needs_new_columns_leaves_the_other_rows_in_frame(user):
    gene = GENES[0]
    user.open_rows(gene, gene, gene, gene[:150] + gene[151:] + "-")
    click(user, entries(user).index(("s3", "Fill with N")), REMEDY)
    assert len(residues(user)[3]) == len(gene)
    assert user.rows[0].index("---") % 3 == 0 and user.rows[0].count("-") == 3


def test_sorting_by_fit_brings_strangers_to_the_top_and_not_fragments(user):
    family = unaligned(simulate_family(0, 60, 150, 0.6)).sequences
    strangers = [simulate_family(seed, 2, 150, 0.1).sequences[0] for seed in (1, 2)]
    rows = [each.replace("-", "") for each in (*family, *strangers)]
    user.open_rows(*rows, rows[0][40:70], rows[1][:50])
    user.trigger("align")
    user.wait_for_jobs()
    user.session.viewport.reveal(63, None)
    user.trigger("sort:fit")
    assert set(user.document.order.rows[:2]) == {60, 61}
    assert user.session.viewport.lines.visible.start == 0
    assert "2 rows far worse" in user.session.messages.text and user.selected[0] == [60, 61]


def test_a_primer_that_is_turned_by_hand_and_realigned_loses_its_warning(user):
    gene = random_bases(np.random.default_rng(0), 600)
    stranger, reverse = (
        random_bases(np.random.default_rng(1), 24),
        reverse_complement(gene[200:224]),
    )
    user.open_rows(gene, gene)
    aligning.add_sequences(user.session.jobs, alignment_of(stranger, reverse), Choices())
    user.wait_for_jobs()
    user.document.selection.set(np.array([3]))
    user.trigger("reverse_complement")
    user.document.selection.set(np.array([2, 3]))
    user.trigger("realign_rows")
    user.wait_for_jobs()
    assert over(user.rows[0], user.rows[3]) == ("-" * 200 + gene[200:224]).ljust(600, "-")
    warnings = user.document.current.standing_warnings()
    assert [(each.row, each.message) for each in warnings] == [(2, UNCERTAIN_PLACE)]


def test_a_long_list_of_problems_gets_room(user):
    user.open_rows(*["MKVLAAGHTEW"] * 9)
    panel = user.panel(ProblemsPanel)
    user.wait(lambda: panel.list.topLevelItemCount() == 8)
    user.click_on(panel.count)
    last = panel.list.topLevelItem(7)
    user.wait(lambda: panel.list.visualItemRect(last).bottom() < panel.list.viewport().height())


def test_a_primer_on_a_repeat_keeps_its_warning_through_other_layouts(user):
    gene = random_bases(np.random.default_rng(0), 300)
    user.open_rows(*[gene + "CAG" * 30 + gene[::-1]] * 2)
    aligning.add_sequences(user.session.jobs, alignment_of("CAG" * 8), Choices())
    user.wait_for_jobs()
    user.trigger("align")
    user.wait_for_jobs()
    assert IN_REPEAT in [each.message for each in user.document.current.standing_warnings()]


@pytest.mark.parametrize("size", [-2, -1, 1, 2, 4])
def test_a_filled_frameshift_leaves_no_false_substitution(user, size):
    gene, rng = simulate_genes(0, 1, 200)[0], np.random.default_rng(0)
    user.open_rows(*[gene] * 3)
    rows = [
        gene[:at] + random_bases(rng, max(size, 0)) + gene[at - min(size, 0) :]
        for at in range(100, 500, 25)
    ]
    aligning.add_sequences(user.session.jobs, alignment_of(*rows), Choices())
    user.wait_for_jobs()
    warnings = user.document.current.standing_warnings()
    shifts = [each for each in warnings if each.kind is Kind.FRAMESHIFT]
    remedy_for(shifts[0], Alphabet.DNA).apply(user.session.jobs, shifts)
    assert all(len(row.replace("-", "")) % 3 == 0 for row in user.rows)
    found = list(Reference(user.document.current.view(), 0).variants(range(3, 19)))
    assert [each.ref for each in found] == ["-"] * 16 * (size > 0)


def test_pasted_primers_bring_only_their_mismatches_into_sight(user):
    gene = random_bases(np.random.default_rng(0), 300)
    user.open_rows(gene, gene[:50] + reverse_complement(gene[50]) + gene[51:])
    user.trigger("only_variable")
    primer = gene[100:112] + reverse_complement(gene[112]) + gene[113:126]
    aligning.add_sequences(user.session.jobs, alignment_of(primer), Choices())
    user.wait_for_jobs()
    assert np.setdiff1d(range(300), user.document.current.marks.hidden).tolist() == [50, 112]


def test_finding_a_primer_by_name_brings_its_bases_into_sight(user):
    gene = random_bases(np.random.default_rng(0), 900)
    user.open_rows(gene, ("-" * 700 + gene[700:720]).ljust(900, "-"), names=["gene", "Primer"])
    user.trigger("find")
    user.tab.find_bar.text.setText("Primer")
    user.wait(lambda: user.selected[0] == [1])
    assert {700, 719} <= set(user.session.viewport.columns.visible)
