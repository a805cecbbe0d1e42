import csv

import pytest
from PySide6.QtCore import QPoint

import msaview
from msaview.gui.compare.results import ResultsPanel
from tests.gui.driver import SHIFT
from tests.paths import EXAMPLES

GOOD = ["ACGTTGCAACGTGGCA", "ACGT--CAACGTGGCA", "ACGTTGCAAC--GGCA"]
POOR = ["ACGTTGCAACGTGGCA", "ACGTCA--ACGTGGCA", "ACGTTGCAACGG--CA"]


def advise_by_sp(user):
    user.document.scoring.by_expected.set(False)


def compare_with_good(user, rows=POOR, good=GOOD):
    user.open_rows(*rows)
    user.expect_file_dialog(user.write_rows("good.fa", *good))
    user.trigger("add_version")
    user.document.show(user.document.versions[0])
    user.keys("Ctrl+B")
    return user.wait_for_comparison()


def test_several_methods_fill_a_table_that_sorts_and_exports(user, tmp_path):
    user.open(EXAMPLES / "opsins.fasta")
    user.expect_form()
    user.keys("Ctrl+M")
    user.wait_for_jobs()
    panel, best = user.panel(ResultsPanel), tmp_path / "reference.fa"
    msaview.write(msaview.align(msaview.read(EXAMPLES / "opsins.fasta"), "muscle"), best)
    user.expect_file_dialog(best)
    user.trigger("load_reference")
    user.wait(lambda: len(panel.rows) == 3 and not user.session.results.busy)
    header = panel.table.header()
    user.wait(lambda: panel.rows[0].text(0) == "muscle")  # by Q, once there is a reference
    user.click_on(header.viewport(), QPoint(20, 8))
    assert [row.text(0) for row in panel.rows] == ["auto", "mafft", "muscle"]

    user.expect_file_dialog(tmp_path / "results.csv")
    user.trigger("export_results")
    lines = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines()))
    assert float(lines[2]["Q"]) == 1 > float(lines[0]["Q"])
    assert float(lines[2]["SP"]) == msaview.score(msaview.read(best))["sp"]

    user.click_on(panel.heat_map, panel.heat_map.cell(panel.rows[1], 2).center().toPoint())
    assert [each.label for each in (user.document.current, *user.session.comparison.others)] == [
        "mafft",
        "muscle",
    ]

    def read_verdict(dialog):
        user.messages.append(dialog.verdict.text())
        dialog.reject()

    user.expect(read_verdict)
    user.trigger("compare_trees")
    user.wait(lambda: user.messages)
    assert "of at most 10" in user.messages[0]


def test_stepping_to_a_disagreement_and_taking_it(user):
    pane = compare_with_good(user)
    advise_by_sp(user)
    assert "differs in 2 regions" in pane.summary.text()
    user.keys("F7", "F7")
    assert user.selected[1:] == (10, 14)
    user.wait(lambda: "SP" in pane.take.text())
    mended = [*POOR[:2], GOOD[2]]
    assert f"+{msaview.score(mended)['sp'] - msaview.score(POOR)['sp']}" in pane.take.text()
    user.click_on(pane.take)
    assert user.rows == mended
    assert "differs in 1 region" in user.wait_for_comparison().summary.text()
    user.keys("Ctrl+Z")
    assert user.rows == POOR


def test_the_views_scroll_by_residue_and_share_the_hover(user):
    body = "ACGTTGCA" * 60
    pane = compare_with_good(user, [body, body], ["-" * 40 + body] * 2)
    user.wheel(user.tab.grid, -10, SHIFT)
    above, below = user.session.viewport.columns, pane.grid.own.columns
    assert above.offset > 0 and below.at(0) - above.at(0) == pytest.approx(40, abs=0.1)
    user.click_on(
        pane.grid, QPoint(pane.grid.left + round(below.position(below.visible[9] + 0.5)), 8)
    )
    assert user.selected[1] == below.visible[9] - 40


def test_a_file_with_other_sequences_says_where(user):
    user.open_rows(*GOOD)
    user.expect_file_dialog(user.write_rows("other.fa", GOOD[0], "ACGA--CAACGTGGCA", GOOD[2]))
    user.expect_message()
    user.trigger("add_version")
    assert "s1" in user.messages[0] and "residue 4" in user.messages[0]


def test_a_suggestion_is_previewed_and_accepted(user):
    user.open_rows(*POOR)
    advise_by_sp(user)
    user.click(1, 5)
    user.keys("Ctrl+J")
    pane = user.wait_for_comparison()
    assert user.rows == POOR and "Accept (SP +" in pane.take.text()
    user.click_on(pane.take)
    assert user.rows[1] == GOOD[1] and not user.tab.panes.panes


def test_best_and_par(user):
    user.open_rows(*POOR)
    advise_by_sp(user)
    status = user.status
    user.drag((1, 4), (1, 6))
    best = user.rows
    user.drag((0, 2), (0, 5))
    user.click_on(status.best)
    assert user.rows == best
    user.keys("Ctrl+R")
    user.wait_for_jobs()
    user.wait(status.par.isVisible)
    assert status.par.text() == f"par {msaview.score(user.rows)['sp']}"
    user.trigger("tree_score")
    user.wait(status.tree_score.isVisible)


def test_confidence_finds_trims_and_exports(user, tmp_path):
    user.open(EXAMPLES / "opsins.fasta")
    user.keys("Ctrl+R")
    user.wait_for_jobs()
    user.trigger("confidence")
    confidence = user.session.confidence
    user.wait(lambda: confidence.ensemble and confidence.expected and confidence.is_current)
    width = user.document.current.width
    user.keys("F8")
    assert confidence.current.columns[user.selected[1]] < 0.6
    user.expect_file_dialog(tmp_path / "super.fa")
    user.trigger("export_super")
    assert msaview.read(tmp_path / "super.fa").width > 20 * width
    reliable = int((confidence.current.columns >= 0.6).sum())
    user.expect_form()
    user.trigger("trim")
    assert user.document.current.width == reliable < width
