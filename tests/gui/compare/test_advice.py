import csv

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QLabel, QSpinBox

import msaview
from msaview.editing.analyses.comparison import Gain
from msaview.editing.document.version import Version
from msaview.editing.edits import column_marking
from msaview.gui.panels.scoring import ScoringPanel
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.judges import ByEvidence
from tests.editing.documents import select
from tests.methods.revising.test_expected import TRUTH, packed, residues_of
from tests.paths import EXAMPLES
from tests.simulation import simulate_family, simulate_genes, unaligned
from tests.support import alignment_of

SPOILED = packed(packed(TRUTH, 10, 60), 70, 125)


def open_judged(user, alignment):
    user.open_rows(*alignment.sequences)
    user.wait(lambda: user.session.confidence.expected and user.session.confidence.is_current)


def q(user):
    return msaview.compare(user.rows, TRUTH.sequences)["q"]


def test_a_drag_updates_expected_accuracy_and_colours_of_an_opened_file(user):
    open_judged(user, TRUTH)
    confidence, judge = user.session.confidence, ByEvidence(gather_evidence(TRUTH))
    user.trigger("colours:confidence")
    row = 0
    column = int((confidence.current.columns[:40] * (TRUTH.cells[row, :40] != ord("-"))).argmax())

    def level(at):
        return user.session.cell_colours.colouring.cells(np.array([row]), np.array([at]))[1][0, 0]

    before = confidence.expected, confidence.current.columns[column], level(column)
    user.press(row, column)
    user.move(row, column + 4)
    user.wait(lambda: confidence.is_current)
    after = confidence.expected, confidence.current.columns[column + 4], level(column + 4)
    assert user.document.history.edit_in_progress and all(np.less(after, before))
    assert confidence.expected == pytest.approx(judge.score(user.document.current.alignment()))
    assert f"{confidence.expected:.2%}" in user.status.expected.text()
    user.release(row, column + 4)
    assert user.session.evidence.job.value.outcome is user.session.evidence.result


def test_refine_follows_it_keeps_settled_columns_and_is_marked_best(user):
    open_judged(user, SPOILED)
    user.click(0, 30)
    user.keys("Ctrl+Shift+M")
    before = q(user)
    for command in ("refine", "align"):
        user.trigger(command)
        user.wait_for_jobs()
        [settled] = user.document.current.marks.settled
        assert residues_of(user.document.current.view())[settled] == residues_of(SPOILED)[30]
        assert q(user) > before + 0.1
    user.wait(lambda: user.session.ranking.is_current)
    items = [user.versions.list.topLevelItem(at) for at in range(3)]
    percents = [float(item.text(2)[:-1]) for item in items]
    assert [item.font(2).bold() for item in items].index(True) == np.argmax(percents) > 0
    user.panel(ScoringPanel).objective.activated.emit(1)
    assert sum(item.font(1).bold() for item in items) == 1 and "%" not in user.status.par.text()


def test_the_best_of_all_versions_is_previewed(user):
    open_judged(user, packed(TRUTH, 10, 45))
    user.expect_file_dialog(user.write_rows("other.fa", *packed(TRUTH, 80, 125).sequences))
    user.trigger("add_version")
    before = user.rows
    user.trigger("merge_best")
    pane = user.wait_for_comparison()
    assert user.rows == before and "Accept (expected +" in pane.take.text()
    assert 10 <= user.document.selection.cursor.column < 45
    user.click_on(pane.take)
    assert q(user) > 0.97 and not user.session.comparison.others


def test_a_review_goes_from_the_worst_region_to_the_end(user):
    open_judged(user, SPOILED)
    review, bar, before = user.session.review, user.tab.review_bar, q(user)
    user.keys("F9")
    doubt = user.session.confidence.current.columns
    assert doubt[review.region.start : review.region.stop].min() < 0.1
    for turn in range(40):
        user.wait(lambda: not review.is_on or (review.region and not review.is_searching))
        if not review.is_on:
            break
        assert user.selected[1:] == (review.region.start, review.region.stop)
        if user.session.review.has_better:
            user.click_on(user.wait_for_comparison().take)
        else:
            user.click_on(bar.settle if turn % 2 else bar.keep)
    assert review.number > 1 and bar.isHidden() and "done" in user.tab.banner.text.text()
    assert q(user) > before + 0.1


def test_a_review_does_not_urge_a_gain_too_small_to_see(user):
    open_judged(user, SPOILED)
    user.keys("F9")
    user.wait_for_comparison()
    first, second = Version("first", TRUTH), Version("second", TRUTH)
    for gain in (0.000008, 0.008):
        user.session.comparison.propose({first: Gain(gain), second: Gain(-0.008)})
        stands_out = user.wait_for_comparison().take.property("role") == "primary"
        assert stands_out == ("Accept" in user.tab.review_bar.text.text()) == (gain > 0.001)


def test_undo_leads_back_to_the_region_of_the_edit(user):
    open_judged(user, SPOILED)
    review = user.session.review

    def place():
        user.wait(lambda: review.region and not review.is_searching)
        return review.number, review.region

    user.keys("F9")
    first = place()
    user.click_on(user.wait_for_comparison().take)
    second = place()
    assert second[0] == 2
    user.trigger("undo")
    assert place() == first
    user.trigger("redo")
    assert place() == second
    user.trigger("align")
    user.wait_for_jobs()
    assert place()[0] == 1


def test_percent_identity_is_shown_and_exported(user, tmp_path):
    user.open_rows("MKVL", "MKIL", "MR--", names=["=a", "b", "c"])

    def export(dialog):
        assert dialog.table.model().index(0, 1).data() == "75.0"
        user.expect_file_dialog(tmp_path / "identity.csv")
        user.click_on(dialog.export)
        user.expect(lambda again: again.reject())

    user.expect(export)
    user.trigger("identity")
    user.wait(lambda: (tmp_path / "identity.csv").exists() and not QApplication.activeModalWidget())
    lines = list(csv.reader((tmp_path / "identity.csv").read_text("utf-8-sig").splitlines()))
    assert lines[:2] == [["", "'=a", "b", "c"], ["'=a", "100.00", "75.00", "50.00"]]


def test_settled_columns_are_neither_taken_over_nor_closed_unasked(user):
    user.open_rows("MK-VLE", "MKWVLE", "MKWVLE")
    user.expect_file_dialog(user.write_rows("other.fa", "M-KVLE", "MKWVLE", "MKWVLE"))
    user.trigger("add_version")
    user.trigger("side_by_side")
    pane = user.wait_for_comparison()
    user.click(0, 1)
    assert pane.take.isEnabled()
    user.keys("Ctrl+Shift+M")
    assert not pane.take.isEnabled() and "settled" in pane.take.text()
    user.expect_message("Cancel")
    user.keys("Ctrl+W")
    assert "which columns are settled" in user.messages[-1]


def test_an_edit_outside_the_sample_is_not_called_no_change(user):
    user.open_rows(*simulate_family(0, 900, 40, 0.3).sequences)
    user.wait(lambda: user.session.evidence.result)
    evidence = user.session.evidence.result
    row = min(set(range(900)) - set(evidence.rows_in(user.document.current.ids).tolist()))
    user.document.selection.set(np.array([row]), 0, 1)
    user.trigger("insert")
    user.wait(lambda: "blind to this change" in user.status.expected.text())
    assert "0.00%" not in user.status.expected.text()


def test_a_review_stays_on_its_region_while_it_is_mended_by_hand(user):
    open_judged(user, SPOILED)
    review = user.session.review
    user.keys("F9")
    user.wait_for_comparison()
    region = review.region
    select(user.document, [0], region.start, region.start + 1)
    for command in ("insert", "insert", "undo"):
        user.trigger(command)
        user.wait_for_comparison()
        assert (review.number, review.region, user.selected[0]) == (1, region, [0])
    user.click_on(user.tab.review_bar.keep)
    user.wait(lambda: review.number == 2)
    user.trigger("merge_best")
    assert user.tab.review_bar.isHidden()


def test_masking_says_how_much_and_takes_whole_codons(user):
    genes = unaligned(alignment_of(*simulate_genes(1, 6, 120)))
    user.open_rows(*genes.sequences)
    user.trigger("align_codons")
    user.wait(lambda: user.session.confidence.current and not user.session.jobs.running)
    said = []

    def fill(form):
        form.findChild(QSpinBox).setValue(95)
        said.extend(each.text() for each in form.findChildren(QLabel))

    user.expect_form(fill)
    user.trigger("mask")
    masked = (user.document.current.cells == ord("N")).reshape(6, -1, 3).sum(axis=2)
    assert set(masked.ravel()) == {0, 3} and f"This masks {masked.sum():,} residues." in said


def test_a_trim_says_how_many_base_pairs_it_would_take(user, tmp_path):
    seed = tmp_path / "seed.sto"
    rows = "a GGGAAACCC\nb -GGAAACC-\nc --GAAACC-\n#=GC SS_cons <<<...>>>\n"
    seed.write_text(f"# STOCKHOLM 1.0\n{rows}//\n")
    user.open(seed)
    said = []
    user.expect_form(lambda form: said.extend(each.text() for each in form.findChildren(QLabel)))
    user.trigger("drop_gappy")
    assert "This drops 2 of 9 columns, and 1 of the structure's 3 base pairs." in said
    user.expect_file_dialog(seed)
    user.trigger("merge")
    user.wait(lambda: "own column annotations" in user.session.messages.text)


def test_a_version_without_a_row_of_the_sample_has_no_expected_accuracy(user):
    user.open_rows(*simulate_family(0, 900, 40, 0.3).sequences)
    user.wait(lambda: user.session.evidence.result)
    document, ranking = user.document, user.session.ranking
    opened, sampled = document.current, user.session.evidence.result.rows_in(document.current.ids)
    others = opened.view().take(np.setdiff1d(np.arange(900), sampled))
    document.versions.add(rest := Version("rest", others))
    user.wait(lambda: ranking.is_current)
    assert ranking.expected(rest) is None and ranking.expected(opened) > 0.5


def test_a_review_claims_nothing_of_offers_that_are_gone(user):
    open_judged(user, SPOILED)
    review, bar, comparison = user.session.review, user.tab.review_bar, user.session.comparison
    user.keys("F9")
    user.wait_for_comparison()
    first = review.region
    user.click_on(bar.settle)
    user.wait_for_comparison()
    assert review.number == 2
    user.trigger("undo")
    user.wait_for_comparison()
    assert (review.number, review.region) == (1, first)
    user.panel(ScoringPanel).objective.activated.emit(1)
    assert (
        not comparison.proposals and review.region == first
    )  # their gains were of the other score
    user.trigger("cancel_jobs")
    assert bar.text.text().endswith("Mend it by hand, or keep it.")


def test_hidden_columns_that_a_method_leaves_alone_stay_hidden(user):
    open_judged(user, packed(TRUTH, 10, 45))
    before = user.document.current.alignment()
    column_marking.hide(user.document, np.arange(before.width)[5::2])
    hidden = {residues_of(before)[at] for at in user.document.current.marks.hidden}
    user.trigger("refine")
    user.wait_for_jobs()
    after = user.document.current
    wanted = [
        at for at, each in enumerate(residues_of(after.view())) if each in hidden and any(each)
    ]
    assert after.marks.hidden.tolist() == wanted and 20 < len(wanted) < len(hidden)


def test_a_review_stays_when_structures_come_and_ends_on_a_second_escape(user):
    aligned = msaview.align(msaview.read(EXAMPLES / "dehydrogenases.fasta"), method="mafft")
    user.open_rows(*aligned.sequences, names=aligned.names)
    review = user.session.review
    user.keys("F9")
    user.wait(lambda: review.region and not review.is_searching)
    region = review.region
    user.window.opening.open_all(sorted(EXAMPLES.glob("*.pdb.gz")))
    user.wait(lambda: user.session.structures.lddt and user.session.confidence.is_current)
    user.wait(lambda: review.region and not review.is_searching)
    assert (review.number, review.region) == (1, region)
    user.tab.grid.setFocus()
    for is_on in (True, False):
        user.keys("Esc")
        assert review.is_on == is_on
