import pytest

import msaview
from tests.gui.driver import SHIFT
from tests.paths import DATA, EXAMPLES
from tests.support import assert_valid, needs_data


@pytest.mark.parametrize(
    "path",
    [EXAMPLES / "flavodoxins.fasta", pytest.param(DATA / "balibase/in/BB30001", marks=needs_data)],
    ids=["flavodoxins", "BB30001"],
)
def test_open_align_drag_undo_redo_save_and_reopen(user, path, tmp_path):
    window = user.window
    user.expect_file_dialog(path)
    user.click_on(window.start_page.open_button)
    user.wait(lambda: user.session and user.session.journal)
    document, viewport = user.document, user.session.viewport

    user.click_on(window.toolbar.align_button)
    assert len(user.versions.job_rows) == 1
    user.wheel(user.tab.grid, -2, SHIFT)
    assert viewport.columns.offset > 0
    user.wait_for_jobs()
    aligned = user.rows
    assert_valid(document.current.alignment(), msaview.read(path))
    assert user.tab.tree.drawing.is_level
    assert len(user.wait_for_graph().layout.graph) > 40

    top, bottom = document.order.rows[[2, 4]]
    column = next(c for c in viewport.columns.visible[15:] if "-" not in aligned[top][c : c + 4])
    user.click(top, column)
    user.click(bottom, column + 3, SHIFT)
    user.press(top, column + 1)
    shown = [user.status.sp.text()]
    for step in (2, 3, 4):
        user.move(top, column + step)
        shown.append(user.status.sp.text())
        assert f"{abs(msaview.score(user.rows)['sp']):,}" in shown[-1]
    user.release(top, column + 4)
    edited = user.rows
    assert len(set(shown)) == 4
    assert edited[top][column + 3 : column + 7] == aligned[top][column : column + 4]

    user.keys("Ctrl+Z")
    assert user.rows == aligned
    user.keys("Ctrl+Shift+Z")
    assert user.rows == edited

    user.expect_file_dialog(tmp_path / "curated.aln")
    user.keys("Ctrl+Shift+S", "Ctrl+W")
    assert window.session is None
    assert (tmp_path / "curated.aln").read_text().startswith("CLUSTAL")
    user.expect_file_dialog(tmp_path / "curated.aln")
    user.keys("Ctrl+O")
    user.wait(lambda: user.tab)
    assert user.rows == edited
    assert user.document.current.alignment().names == msaview.read(path).names
