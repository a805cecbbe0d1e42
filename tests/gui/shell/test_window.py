from PySide6.QtCore import Qt

import msaview
from msaview.gui.shell.main_window import MainWindow
from msaview.gui.shell.panel_table import PANELS
from msaview.gui.style.resources import examples
from tests.paths import EXAMPLES

ROWS = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A", "CCGTTCAC-"]


def test_every_example_opens_from_the_start_page(user):
    carded = [each for each in examples() if each.has_card]
    puzzles = [each for each in examples("puzzle") if each.has_card]
    assert len(user.window.start_page.cards) == len(carded) + len(puzzles)
    for card, example in zip(user.window.start_page.cards, carded, strict=False):
        user.click_on(card)
        user.wait(lambda: user.tab)
        assert str(len(user.rows)) in example.summary or "pseudogene" in example.summary
        assert user.session.on_disk.home is None
        user.keys("Ctrl+W")


def test_closing_a_tab_during_a_job_is_safe(user):
    user.open_rows(*ROWS)
    user.open(EXAMPLES / "opsins.fasta")
    user.keys("Ctrl+R", "Ctrl+W", "Ctrl+R")
    user.wait_for_jobs()
    assert len(user.document.versions) == 2


def test_closing_with_unsaved_edits_asks(user):
    path = user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    user.expect_message("Cancel")
    assert not user.window.close()
    user.expect_message("Save")
    user.keys("Ctrl+W")
    assert user.window.session is None
    assert msaview.read(path).sequences[0] == "AC-G-GAGA"


def test_a_failed_save_keeps_the_edits(user, tmp_path):
    user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    user.session.on_disk.home.path = tmp_path / "gone" / "rows.fa"
    user.expect_message("Save")
    user.expect_message()
    user.keys("Ctrl+W")
    assert "No such file" in user.messages[1]
    assert user.is_marked_unsaved and user.rows[0] == "AC-G-GAGA"


def test_a_bad_file_gives_a_message_and_an_odd_one_a_notice(user, tmp_path):
    (tmp_path / "paper.fa").write_bytes(b"%PDF-1.7")
    user.expect_message()
    user.window.opening.open(tmp_path / "paper.fa")
    user.wait(lambda: user.messages)
    assert "line 1: this is a PDF" in user.messages[0]
    user.open_rows("", names=["<b>empty"])
    assert "<b>empty" in user.tab.banner.text.text()
    assert user.tab.banner.text.textFormat() == Qt.TextFormat.PlainText


def test_each_tab_keeps_the_panels_that_it_opened(user):
    def open_docks():
        user.qtbot.wait(10)
        docks = {name: user.window.docks[name] for name in ("graph", "results", "mutations")}
        return {name: not d.visibleRegion().isEmpty() for name, d in docks.items() if d.isVisible()}

    user.open_rows(*ROWS)
    user.trigger("mutations")
    user.trigger("dock:results")
    assert open_docks() == (first := {"graph": False, "results": True, "mutations": False})
    user.open_rows(*ROWS)
    assert open_docks() == {"graph": True}
    user.window.tabs.setCurrentIndex(0)
    assert open_docks() == first
    user.window.docks.bring_forward("graph")
    user.window.tabs.setCurrentIndex(1)
    user.window.tabs.setCurrentIndex(0)
    assert open_docks() == {"graph": True, "results": False, "mutations": False}


def test_scoring_comes_back_when_the_3d_panel_is_closed(user):
    user.open_rows(*ROWS)
    user.trigger("dock:structure")
    assert user.window.docks["scoring"].isHidden()
    user.window.docks["structure"].close()
    assert user.window.docks["scoring"].isVisible()


def test_the_layout_is_remembered(user):
    user.open_rows(*ROWS)
    user.trigger("dock:graph")
    user.window.close()
    again = MainWindow()
    again.show()
    again.opening.open(EXAMPLES / "opsins.fasta")
    user.wait(lambda: again.session)
    hidden = {kind.name for kind in PANELS if again.docks[kind.name].isHidden()}
    again.close()
    again.deleteLater()
    assert "graph" in hidden and "versions" not in hidden
