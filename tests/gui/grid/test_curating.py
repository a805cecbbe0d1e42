import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QListView

import msaview
from msaview.editing.edits.tree_edits import are_rows_sorted
from msaview.gui.shell.tab import SORT_SETTING
from tests.gui.driver import CONTROL, LEFT, NONE, pixels_of
from tests.simulation import large_alignment

GENES = ["ATGCATAAA---GCAGAATGG", "ATGCACAAGTTTGCGGAGTGG", "ATGCATAAA---GCTGATTGG"]


def name_at(user, line):
    return QPoint(30, round(user.session.viewport.lines.position(line + 0.5)))


def test_the_protein_is_what_is_shown_found_and_moved(user):
    user.open_rows(*GENES)
    user.keys("Ctrl+T")
    axis, colouring = user.session.viewport.columns, user.session.cell_colours.colouring
    assert colouring.cells(np.arange(1), axis.sampled())[0].tobytes() == b"MHK-AEW"
    assert colouring.consensus(axis.sampled()).tobytes().upper() == b"MHK-AEW"
    assert axis.position(6) == 2 * axis.size
    user.drag((0, 6), (0, 9))
    assert user.rows[0] == "ATGCAT---AAAGCAGAATGG"
    assert (
        "column 4" in user.status.position.text()
        and "(AAA), bases 7 to 9" in user.status.position.text()
    )
    user.click(2, 3)
    user.keys("Right", "Space")
    assert user.rows[2] == "ATGCAT---AAA---GCTGATTGG"
    user.keys("Ctrl+F")
    QTest.keyClicks(user.tab.find_bar.text, "HKAE")
    user.wait(lambda: user.session.matches)
    assert user.selected == ([0], 3, 18)
    user.keys("Esc")
    user.trigger("refine")
    user.wait_for_jobs()
    assert user.rows == GENES


def test_a_drag_in_selected_rows_slides_the_block_under_the_pointer(user):
    user.open_rows("MK--VLE--W", "MKILVLEGGW", "MK--VIE--W")
    user.click_on(user.tab.names, name_at(user, 0))
    user.click_on(user.tab.names, name_at(user, 2), CONTROL)
    user.drag((0, 5), (0, 3))
    assert user.rows == ["MKVLE----W", "MKILVLEGGW", "MKVIE----W"]
    assert user.selected == ([0, 2], 0, None)


def test_dragging_names_reorders_the_saved_rows(user):
    user.open_rows("MKV", "MKI", "MRV", "MRI")
    names = user.tab.names
    user.click_on(names, name_at(user, 0))
    QTest.mousePress(names, LEFT, NONE, name_at(user, 0))
    QTest.mouseMove(names, name_at(user, 2.4))
    QTest.mouseRelease(names, LEFT, NONE, name_at(user, 2.4))
    assert user.document.alignment_to_save().names == ["s1", "s2", "s0", "s3"]


def test_hidden_columns_leave_the_screen_but_not_the_file(user):
    rows = ["MK--VLE", "MK--VIE", "MKWWVLE"]
    user.open_rows("MKVLE", "MKVIE", "MKVLE")
    without = pixels_of(user.tab.grid)[:54, :120]
    path = user.open_rows(*rows)
    user.expect_form()
    user.trigger("hide_sparse")
    assert np.array_equal(pixels_of(user.tab.grid)[:54, :120], without)
    user.click(0, 1)
    user.keys("Right")
    assert user.selected == ([0], 4, 5) and "column 5" in user.status.position.text()
    user.keys("Ctrl+Shift+K", "Ctrl+S")
    assert user.session.viewport.columns.sampled().tolist() == [0, 1, 5, 6]
    assert msaview.read(path).sequences == rows
    user.trigger("show_columns")
    assert user.session.viewport.columns.slots == 7


def test_rows_follow_the_first_tree_and_another_kind_of_tree(user):
    user.window.settings.set(SORT_SETTING, True)
    user.open_rows("MKVLEW", "PRSTDF", "MKVLEF", "PRSTDW", "MKSTDW")
    user.wait(lambda: user.document.trees.shown)
    assert are_rows_sorted(user.document) and not user.document.order.is_as_saved
    assert not user.is_marked_unsaved
    user.trigger("tree:nj")
    user.wait(lambda: user.document.trees.shown)
    assert user.tab.tree_header.sort.isChecked()


def test_a_slow_tree_shows_its_progress_and_can_be_cancelled(user, tmp_path):
    msaview.write(large_alignment(6000, 60), tmp_path / "many.fa")
    user.open(tmp_path / "many.fa")
    user.trigger("tree:nj")
    user.wait(
        lambda: any(row.job.title == "tree" and row.job.share for row in user.versions.job_rows)
    )
    user.click_on(next(row for row in user.versions.job_rows if row.job.title == "tree").cancel)
    assert not user.session.missing_tree.busy and user.document.trees.shown is None
    user.click(0, 3)
    user.keys("Space")
    assert not user.session.missing_tree.busy
    user.trigger("tree:nj")
    assert user.session.missing_tree.busy


def test_typing_a_full_path_into_the_open_dialog(user):
    path = user.write_rows("typed.fa", "MKV", "MKI")

    def answer(dialog):
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        QTest.keyClicks(field, str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)

    user.expect(answer)
    user.keys("Ctrl+O")
    assert user.rows == ["MKV", "MKI"]


@pytest.mark.parametrize("keys", ["Ctrl+O", "Ctrl+Shift+S"])
def test_a_typed_full_path_counts_whatever_is_selected_in_the_list(user, keys):
    user.open_rows("ACGT", "AC-T")
    (user.folder / "folder").mkdir()
    path = user.write_rows("typed.fa", "MKV", "MKI") if keys == "Ctrl+O" else user.folder / "b.fa"

    def answer(dialog):
        dialog.setDirectory(str(user.folder))
        view, field = dialog.findChild(QListView, "listView"), dialog.findChild(QLineEdit)
        view.setCurrentIndex(view.model().index(str(user.folder / "folder")))
        field.blockSignals(True)
        field.setText(str(path))
        dialog.accept()

    user.expect(answer)
    user.keys(keys)
    assert user.session.on_disk.home.path == path
