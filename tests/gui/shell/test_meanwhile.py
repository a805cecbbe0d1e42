"""What the user does while a job runs, and what a job does while the user is in a dialog."""

import numpy as np
from PySide6.QtWidgets import QLabel

from msaview.editing.analyses.comparison import Gain
from msaview.editing.document.version import LIKELIEST_TREE
from msaview.editing.edits import aligning, column_noting, content_edits, estimating
from msaview.editing.edits.puzzle_region import PuzzleRegion
from msaview.gui.panels.problems import ProblemsPanel
from msaview.gui.panels.scoring import MATCH_MISMATCH, ScoringPanel
from msaview.methods.running import Request
from msaview.model.alphabet import Alphabet
from msaview.trees.search import Choices
from tests.editing.documents import select
from tests.simulation import simulate_family
from tests.support import simple_scheme

ROWS = simulate_family(2, 5, 120, 0.1, Alphabet.DNA).sequences


def edited(user):
    user.open_rows(*ROWS)
    select(user.document, [0], 3, 4)
    user.trigger("insert")
    return user.document.current


def test_a_result_waits_until_a_commands_dialog_has_closed(user):
    user.open_rows(*ROWS)
    seen = []

    def fill(form):
        user.session.jobs.pool.post(lambda: seen.append("arrived"))
        user.qtbot.wait(30)
        seen.append("answered")

    user.expect_form(fill)
    user.trigger("drop_gappy")
    user.wait(lambda: len(seen) == 2)
    assert seen == ["answered", "arrived"]


def test_a_tree_that_no_version_can_take_comes_back_with_its_alignment(user):
    version, rows = edited(user), user.rows
    estimating.build_likeliest(user.session.jobs, Choices(bootstrap=0))
    user.trigger("duplicate_rows")
    user.wait_for_jobs()
    kept = user.document.versions[-1]
    assert kept.label == "edited with its tree" and kept.alignment().sequences == rows
    assert user.document.current is version and kept.trees[LIKELIEST_TREE].leaf_count == 5


def test_a_tree_outlives_the_undoing_of_an_earlier_edit_and_notes_do_not_make_it_stale(user):
    version, document = edited(user), user.document
    content_edits.mask_residues(document, version.cells == ord("A"), "Mask")
    estimating.build_likeliest(user.session.jobs, Choices(bootstrap=0))
    user.wait_for_jobs()
    tree = version.trees[LIKELIEST_TREE]
    column_noting.add_set(document, "gene")
    assert not document.trees.is_shown_stale
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert document.trees.shown is tree and document.trees.is_shown_stale


def test_a_result_does_not_come_into_view_over_columns_settled_since(user):
    user.open_rows(*ROWS)
    user.trigger("align")
    select(user.document, range(5), 3, 9)
    user.trigger("settle")
    user.wait_for_jobs()
    assert len(user.document.current.marks.settled) == 6
    assert "“auto” is ready" in user.session.messages.text
    user.document.show(user.document.versions[-1])
    assert not user.session.messages.text


def test_a_proposal_goes_when_columns_are_settled(user):
    edited(user)
    user.session.comparison.propose({user.document.versions[0].fork("offer"): Gain(1.0)})
    user.trigger("settle")
    assert not user.session.comparison.others


def test_a_puzzle_goes_back_to_the_version_that_was_played(user):
    user.open_rows("AC-GT", "ACGGT")
    select(user.document, [0, 1], 0, 5)
    region = PuzzleRegion.of_selection(user.document)
    aligning.align(user.session.jobs, Request("star"))
    user.wait_for_jobs()
    region.put_back(np.array([[0, 1, 1, 1, 1], [1] * 5], bool))
    assert (user.rows[0], user.document.current.origin.label) == ("-ACGT", "opened")


def test_hand_work_that_was_revised_and_saved_is_not_called_lost(user):
    user.open_rows(*ROWS)
    select(user.document, [0], len(ROWS[0]) - 6, len(ROWS[0]) - 5)
    user.trigger("insert")
    version, on_disk = user.document.current, user.session.on_disk
    user.expect_file_dialog(user.write_rows("new.fa", ROWS[1].replace("-", "")[10:70]))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait_for_jobs()
    select(user.document, range(6), 20, 60)
    user.trigger("realign_columns")
    user.wait_for_jobs()
    user.keys("Ctrl+S")
    assert not on_disk.losses() and not user.is_marked_unsaved
    last = user.document.current
    user.document.show(version)
    assert [each.text for each in on_disk.losses()] == ["your edits in “edited”"]
    select(user.document, [1], 3, 4)
    user.trigger("insert")
    user.document.show(last)
    assert [each.text for each in on_disk.losses()] == ["your edits in “edited”"]


def test_that_a_row_was_turned_is_still_said_after_aligning_and_deleting(user):
    user.open_rows(*ROWS)
    primer = ROWS[1].replace("-", "")[10:70].translate(str.maketrans("ACGT", "TGCA"))[::-1]
    user.expect_file_dialog(user.write_rows("new.fa", primer, names=["R"]))
    user.expect_form()
    for name in ("add_sequences", "align"):
        user.trigger(name)
        user.wait_for_jobs()
    select(user.document, [0], 0, 1)
    user.trigger("delete_rows")
    listing = user.panel(ProblemsPanel).list
    assert listing.topLevelItem(listing.topLevelItemCount() - 1).text(1).startswith("was turned")


def test_expected_accuracy_is_the_same_when_a_project_opens_on_a_cropped_version(user):
    def figures():
        ranking = user.session.ranking
        user.wait(lambda: ranking.is_current)
        return [ranking.expected(each) for each in user.document.versions]

    user.open_rows(*simulate_family(2, 5, 120, 0.8).sequences)
    figures()
    select(user.document, range(4), 10, 60)
    user.trigger("crop")
    before = figures()
    user.expect_file_dialog(user.folder / "p.msaview")
    user.trigger("save_project")
    user.trigger("close")
    user.open(user.folder / "p.msaview")
    assert np.allclose(figures(), before)


def test_the_arrows_of_a_comparison_go_to_its_own_disagreements(user):
    user.open_rows("AC-GTAC-GT", "ACGGTACGGT")
    document, opened = user.document, user.document.current
    for column in (1, 6):
        document.show(opened)
        user.drag((0, column), (0, column + 1))
    document.show(opened)
    user.session.comparison.set_others(list(document.versions)[1:])
    user.wait_for_comparison()
    document.selection.clear()
    buttons = user.tab.panes.panes[1].findChildren(type(user.tab.panes.panes[1].close_button))
    next(each for each in buttons if each.toolTip().startswith("Next")).click()
    assert document.selection.first == 6


def test_choosing_match_and_mismatch_again_keeps_their_scores(user):
    user.open_rows(*ROWS)
    user.document.scoring.set_scheme(scheme := simple_scheme(2, -7, 3))
    user.panel(ScoringPanel).matrix.textActivated.emit(MATCH_MISMATCH)
    assert user.document.scoring.scheme == scheme


def test_trimming_says_beforehand_which_part_would_lose_most(user):
    user.open_rows("ACGTACGTA", "ACGTA----", "ACGT----A", "ACGTA---A", "ACGT-----")
    for name, first, stop in (("one", 0, 4), ("two", 4, 9)):
        select(user.document, range(5), first, stop)
        column_noting.add_set(user.document, name)
    said = []
    user.expect_form(lambda form: said.extend(each.text() for each in form.findChildren(QLabel)))
    user.trigger("drop_gappy")
    assert said[-1] == "This drops 3 of 9 columns; two keeps 2 of 5." and user.rows[0] == "ACGTAA"


def test_realigning_over_saved_hand_work_asks_before_it_replaces_it(user):
    user.open_rows(*ROWS)
    select(user.document, [0], 3, 4)
    user.trigger("insert")
    version = user.document.current
    user.keys("Ctrl+S")
    aligning.align(user.session.jobs, Request("star"), show=False)
    select(user.document, range(5), 0, 20)
    user.wait_for_jobs()
    user.trigger("realign_columns")
    user.wait_for_jobs()
    assert user.document.versions.baseline is version
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert user.messages[0].startswith("Overwrite")


def test_a_puzzle_from_the_list_of_commands_gets_its_par(user):
    def choose(dialog):
        user.expect(lambda game: (user.wait(lambda: game.rules), game.reject()))
        dialog.chosen = "puzzle:puzzle-globin-intron.fasta"
        dialog.accept()

    user.expect(choose)
    user.trigger("commands")


def test_new_rows_have_no_say_in_a_partition_and_a_drag_across_it_is_told(user):
    user.open_rows(*(row + "---" for row in ROWS[:2]))
    width = user.document.current.width
    for name, first, stop in (("one", 0, 60), ("two", 60, width)):
        select(user.document, range(2), first, stop)
        column_noting.add_set(user.document, name)
    parts = user.document.current.notes.parts(width)
    user.expect_file_dialog(user.write_rows("new.fa", *[ROWS[0][65:].replace("-", "")] * 5))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait_for_jobs()
    assert (user.document.current.notes.parts(width) == parts).all()
    assert not user.session.messages.text
    user.expect_file_dialog(user.folder / "m.nex")
    user.trigger("save_as")
    assert not user.is_marked_unsaved
    first = len(user.rows[2]) - len(user.rows[2].lstrip("-"))
    select(user.document, [2], first, first + 2)
    user.keys(*["Ctrl+Left"] * (first - 59))
    assert user.session.messages.text.startswith("That moved 1 residue into another part")
    user.keys("Ctrl+Z")
    assert not user.session.messages.text


def test_merged_rows_that_only_touch_a_part_are_pointed_out(user):
    row = ROWS[0].replace("-", "")
    user.open_rows(row, row)
    for name, first, stop in (("one", 0, 60), ("two", 60, len(row))):
        select(user.document, range(2), first, stop)
        column_noting.add_set(user.document, name)
    user.expect_file_dialog(user.write_rows("new.fa", *[row[57:]] * 5))
    user.trigger("merge")
    user.wait_for_jobs()
    found = [each.message for each in user.document.current.provenance.warnings]
    assert found == ["has only 3 residues in one, which may belong to another part"] * 5


def test_progress_goes_on_behind_a_dialog(user):
    user.open_rows(*ROWS)
    analyses = user.session.problems, user.session.evidence, user.session.missing_tree
    user.wait(lambda: not any(each.busy for each in analyses))
    job = aligning.align(user.session.jobs, Request("bayesian"))
    user.expect_form(lambda _: user.wait(lambda: job.stage != "Starting"))
    user.trigger("hide_sparse")
    assert job.stage != "Starting"


def test_all_columns_are_realigned_after_select_all(user):
    user.open_rows("--ACGTTGCAGG", "ACGTTGCAGG--", "-ACGTTGCAGG-")
    user.keys("Ctrl+A")
    user.keys("Ctrl+Shift+R")
    user.wait_for_jobs()
    assert set(user.document.current.alignment().sequences) == {"ACGTTGCAGG"}
    user.keys("Ctrl+A", "Ctrl+Shift+R")
    user.wait(lambda: "changed nothing" in user.session.messages.text)
    user.keys("Ctrl+Z")
    assert not user.session.messages.text


def test_realigning_all_columns_asks_before_it_replaces_the_opened_alignment(user):
    user.open_rows("-" + ROWS[0], *(row + "-" for row in ROWS[1:]))
    user.keys("Ctrl+A", "Ctrl+Shift+R")
    user.wait_for_jobs()
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert user.messages[0].startswith("Overwrite")
