import os
from pathlib import Path

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QListWidget, QSpinBox

import msaview
from msaview.editing.document.version import LIKELIEST_TREE
from msaview.editing.edits import aligning
from msaview.gui.shell import application
from msaview.gui.shell.loading_page import LoadingPage
from msaview.gui.shell.menus import CONTEXT_MENUS
from msaview.gui.style import colours
from msaview.methods.running import Request
from tests.gui.driver import LEFT, NONE, SHIFT, pixels_of
from tests.simulation import large_alignment

ROWS = ["MKVLA-GHTE", "MKILAAGHSE", "MRVL--GYTD"]


def test_finding_across_gaps_and_going_to_a_residue(user):
    user.open_rows(*ROWS)
    user.keys("Ctrl+F")
    QTest.keyClicks(user.tab.find_bar.text, "LGY")
    user.wait(lambda: user.session.matches)
    assert user.selected == ([2], 3, 8)
    user.keys("Esc")
    user.expect_form(lambda dialog: dialog.findChild(QSpinBox).setValue(5))
    user.keys("Ctrl+Shift+G")
    assert user.selected == ([2], 6, 7)


def test_copy_paste_rename_and_typing(user):
    user.open_rows(*ROWS)
    user.click(1, 1)
    user.click(1, 4, SHIFT)
    user.keys("Ctrl+C")
    assert QApplication.clipboard().text().split()[-1] == "KILA"
    user.expect(lambda form: user.click_on(form.append))
    user.keys("Ctrl+V")
    user.expect_form(lambda dialog: dialog.findChild(QLineEdit).setText("<b>piece</b>"))
    user.keys("F2")
    assert user.document.current.rows[3].name == "<b>piece</b>"
    user.click(0, 0)
    QTest.keyClicks(user.tab.grid, "W")
    assert user.rows[0] == ROWS[0]
    user.keys("Ins")
    QTest.keyClicks(user.tab.grid, "W")
    assert user.rows[0] == "W" + ROWS[0][1:]
    user.keys(*["Ctrl+Z"] * 3)
    assert user.rows == ROWS


def test_each_colour_scheme_looks_different(user):
    user.open_rows(*ROWS)
    user.trigger("legend")
    pictures = set()
    names = [name for name in colours.SCHEMES if name not in (colours.PAIRS, colours.LDDT)]
    for name in names:  # those two need structures, and are tested with them
        user.trigger(f"colours:{name}")
        user.wait_for_jobs()
        pictures.add(pixels_of(user.tab).tobytes())
    assert len(pictures) == len(names)


def test_the_command_list_runs_what_is_typed(user):
    def search(dialog):
        QTest.keyClicks(dialog.search, "remove all gaps")
        QTest.keyClick(dialog.search, Qt.Key.Key_Return)

    user.open_rows(*ROWS)
    user.expect(search)
    user.keys("Ctrl+K")
    assert user.rows[2].startswith("MRVLGYTD")


def test_context_menus_name_real_commands(user):
    assert set(" ".join(CONTEXT_MENUS.values()).split()) - set(user.window.commands.table) == {"-"}


def test_a_dropped_file_with_several_alignments_asks_which(user, tmp_path):
    path = tmp_path / "two.sto"
    path.write_text(
        "".join(
            f"# STOCKHOLM 1.0\n#=GF ID {row}\na {row}\nb {row}\n//\n" for row in ("ACGT", "GGCC")
        )
    )
    user.expect_form(lambda dialog: dialog.findChild(QListWidget).setCurrentRow(1))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))
    assert user.rows == ["GGCC"] * 2 and user.window.recent.paths == [path]
    before = path.read_text()
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "Overwrite" in user.messages[0] and path.read_text() == before


def test_a_large_file_loads_behind_a_page_that_can_be_cancelled(user, tmp_path):
    path = tmp_path / "large.fa"
    msaview.write(large_alignment(30, 100_000), path)
    user.window.opening.open(path)
    assert isinstance(user.tab, LoadingPage)
    user.click_on(user.tab.cancel)
    assert user.window.tabs.count() == 0
    user.window.opening.open(path)
    user.wait(lambda: user.session)
    assert user.document.current.width == 100_000


def test_edits_that_a_crash_left_are_offered(user, tmp_path):
    user.open_rows(*ROWS)
    user.drag((0, 1), (0, 2))
    edited = user.rows
    assert user.session.journal.flush()
    [kept] = Path(os.environ["XDG_STATE_HOME"]).rglob("*.journal")
    kept.with_stem("crashed").write_bytes(kept.read_bytes())
    user.expect_message("Recover")
    user.window.opening.offer_recovery()
    assert user.window.tabs.count() == 2 and user.rows == edited and user.is_marked_unsaved


def test_an_unexpected_exception_leaves_the_document_open(user):
    user.open_rows(*ROWS)
    user.expect_message()
    application._show_exception(KeyError, KeyError("surprise"), None)
    assert "surprise" in user.messages[0] and user.rows == ROWS


def test_find_falls_back_on_the_names_and_tells_how_to_find_a_peptide(user):
    user.open_rows("ATAAAACCC", "ATGAAACCG", "ATGAAACCT", names=["cat", "Human_2", "mouse"])
    bar = user.tab.find_bar
    user.keys("Ctrl+F")
    for text, outcome, rows in (
        ("n_2", "among the names", [1]),
        ("mouse", "among the names", [2]),
        ("CAT", "other strand", [2]),
        ("Human", "among the names", [1]),
        ("mouse", "among the names", [2]),
        ("MKP", "Ctrl+T", [2]),
    ):
        bar.text.setText(text)
        bar.outcome.clear()
        user.wait(bar.outcome.text)
        assert outcome in bar.outcome.text() and user.selected[0] == rows


def test_going_to_a_column_leaves_the_rows_in_sight(user):
    user.open_rows(*["MKVL" * 100] * 200)
    user.wait(lambda: user.session.confidence.current)  # its track takes a line from the grid
    user.wait(lambda: user.session.problems.is_checked)
    user.qtbot.wait(50)
    viewport = user.session.viewport
    viewport.reveal(150, None)
    lines = viewport.lines.visible
    user.expect_form(lambda form: form.findChild(QSpinBox).setValue(300))
    user.keys("Ctrl+G")
    assert viewport.lines.visible == lines and 299 in viewport.columns.visible


def test_closing_asks_about_a_job_that_has_run_for_long(user):
    user.open_rows(*large_alignment(300, 400).sequences)
    job = aligning.align(user.session.jobs, Request("probcons"))
    job.since -= 60
    user.expect_message("Keep It Open")
    user.keys("Ctrl+W")
    assert "“probcons”, which is still running" in user.messages[-1] and job.active
    user.expect_message("Close")
    user.keys("Ctrl+W")
    assert not user.session and not job.active


def test_taking_the_name_of_a_row_that_another_version_has_is_told_of(user):
    user.open_rows("MKV", "MKI", "MRV")
    user.click(0, 0)
    user.trigger("delete_rows")
    user.click(0, 0)
    user.expect_form(lambda form: form.findChild(QLineEdit).setText("s0"))
    user.trigger("rename")
    assert "Another row has that name in “opened”" in user.session.messages.text


def test_a_result_of_mostly_empty_columns_says_what_to_do_and_moves_no_row(user):
    core = "MKVLAAGHTEWRDCFYNPQS"
    user.open_rows(*[core] * 30, core[:10] + "GS" * 15 + core[10:])
    top = user.tab.grid.mapTo(user.window, QPoint()).y()
    user.trigger("align")
    user.wait(user.tab.banner.isVisible)
    assert "Hide Sparse Columns" in user.tab.banner.text.text()
    QApplication.processEvents()
    assert user.tab.grid.mapTo(user.window, QPoint()).y() == top


def test_the_form_of_a_tree_warns_of_primers(user):
    gene = "ACGTTGCA" * 30
    user.open_rows(gene, gene, gene, gene[:20].ljust(240, "-"))
    said = []

    def read(form):
        said.extend(each.text() for each in form.findChildren(QLabel))
        form.reject()

    user.expect(read)
    user.trigger(f"tree:{LIKELIEST_TREE}")
    assert any("1 row as short as primers" in each for each in said)


def test_no_column_stays_settled_once_the_rows_are_unaligned(user):
    rows = ["MK--VLEAGHW", "MKWWVLEAGHW", "MK--VLEAGHW"]
    user.open_rows(*rows)
    user.click(0, 6)
    user.keys("Ctrl+Shift+M", "Ctrl+Shift+E")
    assert not len(user.document.current.marks.settled)
    user.keys("Ctrl+Z")
    assert user.document.current.marks.settled.tolist() == [6]
    user.keys("Ctrl+Shift+Z", "Ctrl+R")
    user.wait_for_jobs()
    assert user.rows == rows


def test_a_crop_keeps_hidden_rows_and_tells_of_those_that_it_removes(user):
    user.open_rows("MKVLE", "MRVLE", "MKILE", "MKVIE")
    user.click(1, 0)
    user.trigger("hide_rows")
    user.click(0, 1)
    user.click(2, 3, SHIFT)
    user.trigger("crop")
    assert user.rows == ["KVL", "RVL", "KIL"] and "removed 1 row" in user.session.messages.text
