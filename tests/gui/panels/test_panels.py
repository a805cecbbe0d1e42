from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

import msaview
from msaview.gui.panels.scoring import ScoringPanel
from tests.paths import EXAMPLES

ROWS = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A", "CCGTTCAC-"]


def test_the_scoring_panel_rescores(user):
    user.open_rows(*ROWS)
    panel = user.panel(ScoringPanel)
    QTest.keyClick(panel.matrix, Qt.Key.Key_Down)
    for box, value in [(panel.match, "2"), (panel.mismatch, "-2"), (panel.gap_open, "2")]:
        box.selectAll()
        QTest.keyClicks(box, value + "\r")
    assert "<b>2</b>" in user.status.sp.text()
    assert user.versions.list.topLevelItem(0).text(1) == "2"


def test_jobs_show_in_the_versions_panel_and_can_be_cancelled(user):
    user.open(EXAMPLES / "opsins.fasta")
    panel = user.versions

    def without_refinement(dialog):
        dialog.fields["refinements"].setValue(0)
        dialog.accept()

    user.expect(without_refinement)
    user.trigger("method:muscle")
    user.trigger("align")  # keys would give the first job time to end
    user.click_on(panel.job_rows[1].cancel)
    user.wait_for_jobs()
    assert [version.label for version in user.document.versions] == ["opened", "muscle"]
    assert (
        user.rows
        == msaview.align(msaview.read(EXAMPLES / "opsins.fasta"), "muscle", refinements=0).sequences
    )
    user.click_on(
        panel.list.viewport(), panel.list.visualItemRect(panel.list.topLevelItem(0)).center()
    )
    assert user.document.current.label == "opened"


def test_a_message_that_the_status_bar_cuts_is_whole_in_its_tooltip(user):
    user.open_rows("ACGT", "AC-T")
    line, tips = user.status.position, []
    for text in ("Short.", "<b>Long" + " and longer" * 60):
        user.session.messages.hint.set(text)
        QApplication.sendEvent(line, QHelpEvent(QEvent.Type.ToolTip, QPoint(), QPoint()))
        tips.append(QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText())
    QToolTip.hideText()
    assert tips == ["", text]


def test_the_results_get_room_once_many_jobs_have_ended(user):
    user.window.resize(1366, 760)
    user.window.settings.set("methods/several", "auto mafft muscle star clustalw probcons")
    user.open_rows("MKVLAAGHTEW", "MKILGHSEW", "MRVLWWAGYTDWK")
    user.expect_form()
    user.trigger("run_several")
    user.wait_for_jobs()
    user.qtbot.waitUntil(lambda: user.window.docks["results"].height() >= 190, timeout=10_000)


def test_a_banner_does_not_cover_the_row_of_the_cursor(user):
    user.open_rows(*["ACGTACGT"] * 80)
    last, lines = user.document.order.rows[-1], user.session.viewport.lines
    user.document.selection.set(last[None])
    user.session.viewport.reveal_cursor()
    before = lines.span
    user.session.messages.tell("Something long. " * 40)
    user.wait(lambda: lines.span < before)
    assert lines.position(80) <= user.tab.grid.height() + 1
