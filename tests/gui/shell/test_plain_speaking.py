"""What is on screen must not mislead."""

import errno

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtGui import QColor, QPainter

import msaview
from msaview.editing.document.selection import Cell
from msaview.editing.edits import column_marking, content_edits, tree_edits
from msaview.editing.storage.journal_file import JournalFile
from msaview.gui.lanes.sets import SetLane
from msaview.gui.shell.manual import PAGES, Manual
from msaview.gui.style import theme
from msaview.model.column_notes import ColumnSet
from msaview.model.shipped import MANUAL
from tests.gui.driver import pixels_of
from tests.simulation import simulate_family, simulate_genes

GENE = simulate_genes(0, 1, 150)[0]


def test_a_full_disk_is_warned_of_for_as_long_as_edits_are_unsaved(user, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(JournalFile, "_write", full)
    user.open_rows("ACGTTGCA-GG", "ACGTTGCATGG")
    messages = user.session.messages
    user.drag((0, 7), (0, 8))
    user.wait(lambda: "a crash would lose them" in messages.text)
    messages.remark("Nothing to suggest.")
    user.drag((0, 6), (0, 7))
    messages.tell("The tree is ready.")
    assert messages.text.startswith("The tree is ready.  •  Edits cannot") and messages.is_failure
    user.trigger("save")
    user.wait(lambda: not messages.text)


def test_a_drag_that_splits_codons_is_told_until_it_is_undone(user):
    user.open_rows(GENE, GENE[:60] + "---" + GENE[63:], names=["a", "b"])
    user.drag((1, 30), (1, 31))
    user.wait(lambda: "split codons in b." in user.session.messages.text)
    user.trigger("undo")
    user.wait(lambda: not user.session.messages.text)
    user.drag((1, 30), (1, 33))
    user.wait(lambda: user.session.split_codons.is_current)
    assert user.rows[1].index("---") == 30 and not user.session.messages.text


def test_a_translation_that_gaps_put_out_of_frame_is_warned_of(user):
    intact = GENE[:100] + "-" + GENE[100:]
    user.open_rows(intact, intact, GENE[:100] + "A" + GENE[100:])
    user.keys("Ctrl+T")
    user.wait(lambda: "Gaps split codons in 2 of 3 rows" in user.session.messages.text)
    user.trigger("align")
    user.wait_for_jobs()
    user.wait(lambda: user.session.split_codons.is_current and not user.session.messages.text)


def test_the_frame_survives_dropping_empty_columns_and_a_method_that_loses_it_is_told_of(user):
    intact = GENE[:99] + "---" + GENE[99:]
    rows = [intact, intact, GENE[:99] + "A--" + GENE[99:]]
    user.open_rows(*rows)
    user.keys("Ctrl+E")
    assert user.rows == rows
    user.trigger("align")
    user.wait(lambda: "“auto” splits codons in s0" in user.session.messages.text)
    user.trigger("undo")
    user.wait(lambda: not user.session.messages.text)


def test_find_turns_to_the_other_strand_and_says_so(user):
    user.open_rows(GENE, GENE)
    user.keys("Ctrl+F")
    user.tab.find_bar.text.setText(GENE[200:220].translate(str.maketrans("ACGT", "TGCA"))[::-1])
    user.wait(lambda: "1 of 2 on the other strand" in user.tab.find_bar.outcome.text())
    assert user.document.selection.columns(0) == (200, 220)


@pytest.mark.parametrize("scrolled", [0, 30])
def test_deleting_a_row_does_not_scroll_a_view_with_hidden_columns(user, scrolled):
    user.open_rows(GENE, GENE, GENE)
    column_marking.hide_only(user.document, np.r_[0:20, 90:250])
    axis = user.session.viewport.columns
    axis.move_to(scrolled * axis.cell)
    user.document.selection.set(np.array([2]))
    content_edits.delete_rows(user.document)
    assert abs(axis.visible_slots.start - scrolled) <= 1


def test_an_added_fragment_comes_into_view(user):
    user.open_rows(GENE, GENE)
    user.expect_file_dialog(user.write_rows("new.fa", GENE[400:430]))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait_for_jobs()
    assert user.document.selection.cursor == (2, 400)
    assert 400 in user.session.viewport.columns.visible


def test_rows_without_residues_can_be_added(user):
    user.open_rows("", "")
    user.expect_file_dialog(user.write_rows("new.fa", "", ""))
    user.trigger("add_sequences")
    assert (user.rows, user.document.selection.cursor) == ([""] * 4, (2, 0))


def test_rows_that_arrive_out_of_sight_leave_the_cursor_alone(user):
    user.open_rows(GENE, GENE)
    user.expect_file_dialog(user.write_rows("new.fa", GENE[400:430]))
    user.expect_form()
    user.trigger("add_sequences")
    user.document.selection.set_cell(Cell(0, 5))
    user.trigger("duplicate_rows")
    user.document.selection.set_cell(Cell(0, 5))
    user.wait_for_jobs()
    assert user.document.versions[-1].label == "extended"
    assert user.document.selection.cursor == (0, 5)


def test_the_toolbar_names_the_colours_of_a_comparison(user):
    user.open_rows("AC-GT", "ACGGT")
    user.drag((0, 1), (0, 2))
    user.session.comparison.set_others([user.document.versions[0]])
    box = user.window.toolbar.colours
    assert (box.currentIndex(), box.placeholderText()) == (-1, "Agreement")
    user.trigger("end_comparison")
    assert box.currentText() == "Nucleotide"


def test_a_tree_whose_tips_are_far_from_their_rows_says_so(user, tmp_path):
    family = simulate_family(0, 400, 40)
    msaview.write(family.take(np.random.default_rng(0).permutation(400)), tmp_path / "a.fa")
    user.open(tmp_path / "a.fa")
    user.wait(lambda: user.tab.tree.drawing)
    assert user.tab.tree.is_misleading
    tree_edits.sort_rows(user.document)
    assert not user.tab.tree.is_misleading


@pytest.mark.parametrize("cell", [0.1, 0.17, 0.34, 0.4, 0.6])
def test_from_afar_a_gene_shows_all_three_codon_positions(user, cell, monkeypatch):
    user.open_rows(GENE * 10, GENE * 10)
    axis, named = user.session.viewport.columns, []
    axis.zoom *= cell / axis.cell
    lane = SetLane(
        tuple(
            ColumnSet.of(f"p{at}", np.arange(at, 4000, 3), "")._replace(is_part=True)
            for at in range(3)
        )
    )
    monkeypatch.setattr(lane, "_draw_label", lambda _, box, members, look: named.extend(members))
    image = user.tab.grid.grab().toImage()
    with QPainter(image) as painter:
        lane.paint(painter, axis, theme.current())
    assert sorted(named) == [0, 1, 2]


def test_selected_rows_show_the_block_that_a_drag_will_slide(user):
    user.open_rows("AC--GTAC---ACG", "ACG-GTAC---ACG", "ACGTGTACACGACG")
    user.document.selection.set(np.array([0, 1]))
    before = pixels_of(user.tab.grid)[:60]
    user.move(1, 4)
    user.move(1, 5)
    ink = QColor(theme.current().text).rgb()
    ys, xs = np.nonzero((pixels_of(user.tab.grid)[:60] == ink) & (before != ink))
    assert (xs.min() + 1, xs.max(), ys.max()) == (4 * 14, 8 * 14, 2 * 18)
    user.drag((1, 5), (1, 6))
    assert user.rows[:2] == ["AC---GTAC--ACG", "ACG--GTAC--ACG"]


def test_the_manual_opens_beside_the_editor_and_its_links_lead_to_their_headings(user):
    user.keys("F1")
    manual = user.window.findChild(Manual)
    assert {*PAGES, "architecture"} == {each.stem for each in MANUAL.glob("*.md")}
    assert manual.page.toPlainText().startswith("How to")
    manual.follow(QUrl("editing.md#coding-dna"))
    assert manual.contents.currentItem().text() == "Editing and keys"
    assert manual.page.cursorForPosition(QPoint(30, 8)).block().text() == "Coding DNA"
