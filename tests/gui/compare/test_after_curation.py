import csv

import numpy as np
import pytest

import msaview
from tests.gui.compare.test_comparing import GOOD, POOR, compare_with_good
from tests.gui.driver import SHIFT
from tests.paths import EXAMPLES


def select_columns(user, first, last):
    user.click(0, first)
    user.click(0, last, SHIFT)
    user.trigger("select_columns")


def test_a_region_can_be_taken_after_a_row_was_deleted(user):
    compare_with_good(user)
    user.click(2, 0)
    user.keys("Ctrl+Del")
    pane = user.wait_for_comparison()
    assert "1 region; not compared: 14 residues only below" in pane.summary.text()
    user.keys("F7")
    user.wait(pane.take.isEnabled)
    user.click_on(pane.take)
    assert user.rows == GOOD[:2]


def test_deleting_columns_that_agree_lowers_the_agreement_and_reddens_nothing_more(user):
    before = compare_with_good(user).grid.pairing.forward
    select_columns(user, 0, 3)
    user.trigger("delete_columns")
    pairing = user.wait_for_comparison().grid.pairing
    assert pairing.forward.pairs == pytest.approx([count - 4 * 3 for count in before.pairs])
    assert np.array_equal(pairing.forward.kept, before.kept[:, 4:])
    below = user.tab.panes.panes[0].grid._colouring(pairing)
    letters, colours = below.cells(pairing.shared.rows, np.arange(16))
    assert [row.tobytes().decode() for row in letters] == GOOD
    assert not colours[:, :4].any() and colours[:, 14:].all()


def test_the_region_on_offer_at_column_one_is_in_the_lower_pane(user):
    head, body = "ACGTTGCA", "GATTACAC" * 40
    mine = [head + body, head + body]
    other = [head + "-" * 300 + body, "-" * 300 + head + body]
    pane = compare_with_good(user, mine, other)
    for row, column in ((0, 0), (1, 300)):
        user.click(row, 0)
        assert pane.grid.own.columns.at(0) == pytest.approx(column, abs=0.1)
    user.trigger("select_rows")
    assert 300 in pane.grid.own.columns.visible
    user.wait(pane.take.isEnabled)


def test_q_is_scored_on_what_is_left(user, tmp_path):
    user.open_rows(*POOR)
    user.click(2, 0)
    user.keys("Ctrl+Del")
    select_columns(user, 0, 1)
    user.trigger("delete_columns")
    user.expect_file_dialog(user.write_rows("good.fa", *GOOD))
    user.trigger("load_reference")
    user.expect_file_dialog(tmp_path / "results.csv")
    user.trigger("export_results")
    lines = csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines())
    expected = [
        msaview.compare(POOR, GOOD),
        msaview.compare(user.rows, [row[2:] for row in GOOD[:2]]),
    ]
    found = {line["Version"]: float(line["Q"]) for line in lines}
    assert [found[each.label] for each in user.document.versions] == pytest.approx(
        [each["q"] for each in expected], abs=1e-4
    )


def test_confidence_stays_on_its_residues(user, tmp_path):
    user.open(EXAMPLES / "opsins.fasta")
    user.trigger("align")
    user.wait(lambda: user.session.confidence.expected and user.session.confidence.current)
    before = user.session.confidence.result.over_all_rows().residues
    user.click(2, 0)
    user.keys("Ctrl+Del")
    select_columns(user, 0, 9)
    user.trigger("delete_columns")
    user.wait(lambda: user.session.confidence.current)
    after = user.session.confidence.result.over_all_rows().residues
    kept = np.delete(before, 2, axis=0)[:, 10:]
    assert np.abs(after - kept).mean() < 0.05 < np.abs(after - before[:-1, :-10]).mean()


def test_a_method_s_own_confidence_outlives_edits_and_its_deleted_version(
    user, tmp_path, monkeypatch
):
    monkeypatch.setattr("msaview.editing.analyses.evidence._MOST_UNASKED_CELLS", 0)
    user.open(EXAMPLES / "opsins.fasta")
    user.trigger("align")
    user.wait(lambda: user.session.confidence.current)
    before = user.session.confidence.current.residues
    user.click(2, 0)
    user.keys("Ctrl+Del")
    select_columns(user, 0, 9)
    user.trigger("delete_columns")
    user.click(0, 0)
    user.keys("Ctrl+D")
    user.document.show(user.document.versions[1])
    user.trigger("delete_version")
    user.expect_file_dialog(tmp_path / "work.msaview")
    user.trigger("save_project")
    user.keys("Ctrl+W")
    user.open(tmp_path / "work.msaview")
    assert [each.label for each in user.document.versions] == ["opened", "edited"]
    user.document.show(user.document.versions[1])
    user.wait(lambda: user.session.confidence.current)
    after = user.session.confidence.current
    assert np.allclose(after.residues[:-1], np.delete(before, 2, axis=0)[:, 10:])
    assert not after.held[-1].any()
    doubtful = user.session.confidence.doubtful_residues()(1.0)
    assert doubtful.any() and not doubtful[-1].any()
