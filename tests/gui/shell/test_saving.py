"""No ordinary click loses work."""

import gzip
import os
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QLineEdit

import msaview
from msaview.editing.document.version import TRUE_TREE
from msaview.editing.edits import aligning, column_noting, content_edits, tree_edits
from msaview.gui.panels.scoring import ScoringPanel
from msaview.gui.panels.versions import MARK
from msaview.gui.style.theme import current
from msaview.methods.running import Request
from tests.paths import EXAMPLES
from tests.simulation import random_bases, simulate_family, unaligned

RAW = ["MKVLAAGHTEW", "MKILGHSEW", "MRVLWWAGYTDWK"]
ROWS = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A"]


def align(user):
    user.keys("Ctrl+R")
    user.wait_for_jobs()


def choose_version(user, label):
    listing = user.versions.list
    [item] = [item for item in items(user) if item.text(0) == label]
    user.click_on(listing.viewport(), listing.visualItemRect(item).center())
    assert user.document.current.label == label


def items(user):
    listing = user.versions.list
    return list(map(listing.topLevelItem, range(listing.topLevelItemCount())))


def marked_as_in_the_file(user):
    return [item.text(0) for item in items(user) if item.data(0, MARK) == current().accent]


def rows_in(path):
    return msaview.read(path).sequences


def test_an_alignment_of_unaligned_input_gets_a_new_name(user, tmp_path):
    raw = user.open_rows(*RAW)
    (tmp_path / "rows0-aligned.fasta").write_text("an earlier one")
    align(user)
    user.drag((0, 1), (2, 4))
    user.trigger("crop")
    user.expect_file_dialog()
    user.keys("Ctrl+S")
    assert rows_in(raw) == RAW and rows_in(tmp_path / "rows0-aligned-2.fasta") == user.rows
    assert marked_as_in_the_file(user) == ["edited"] and not user.is_marked_unsaved
    user.keys("Ctrl+W")
    assert user.session is None


def test_unaligned_rows_of_one_length_get_a_new_name_too(user, tmp_path):
    rows = ["MKVLAAGHTEWC", "KVLAAGHTEWCD"]
    raw = user.open_rows(*rows)
    align(user)
    user.expect_file_dialog()
    user.keys("Ctrl+S")
    assert rows_in(raw) == rows and rows_in(tmp_path / "rows0-aligned.fasta") == user.rows != rows


@pytest.mark.parametrize("turn", [align, lambda user: choose_version(user, "opened")])
def test_replacing_one_version_by_another_asks_and_leaves_it_unsaved(user, turn):
    path = user.open_rows(*ROWS)
    assert marked_as_in_the_file(user) == ["opened"]
    user.drag((0, 2), (0, 3))
    edited = user.rows
    user.keys("Ctrl+S")
    turn(user)
    assert marked_as_in_the_file(user) == ["edited"]
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "It holds “edited”" in user.messages[0] and rows_in(path) == edited

    user.expect_message("Overwrite")
    user.keys("Ctrl+S")
    assert rows_in(path) == user.rows != edited and user.is_marked_unsaved
    assert marked_as_in_the_file(user) == [user.document.current.label]
    user.expect_message("Save")
    user.expect_file_dialog()
    user.keys("Ctrl+W")
    assert "your edits in “edited”" in user.messages[2] and user.session is None
    assert rows_in(path.with_name("rows0-edited.fasta")) == edited != rows_in(path)


def test_a_row_that_undo_brought_back_is_unsaved(user):
    path = user.open_rows(*ROWS)
    user.click(1, 1)
    user.keys("Ctrl+Del", "Ctrl+S", "Ctrl+Z")
    assert len(rows_in(path)) == 2 and user.is_marked_unsaved
    user.expect_message("Save")
    user.keys("Ctrl+W")
    assert rows_in(path) == ROWS and user.session is None


def test_one_question_lists_all_that_would_go_and_offers_a_project(user, tmp_path):
    user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    align(user)
    user.drag((1, 2), (1, 4))
    versions = [version.alignment().sequences for version in user.document.versions]
    user.expect_message("Save Project…")
    user.expect_file_dialog()
    user.keys("Ctrl+W")
    [question] = user.messages
    assert all(f"“{label}”" in question for label in ("edited", "edited 2", "auto"))
    user.open(tmp_path / "rows0.msaview")
    assert [version.alignment().sequences for version in user.document.versions] == versions


def reroot(user):
    user.wait(lambda: user.document.trees.shown)
    tree_edits.reroot(user.document, 0)


def hide_a_row(user):
    user.click(0, 0)
    user.keys("Ctrl+Shift+H")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda user: (align(user), choose_version(user, "opened")), "“auto”"),
        (lambda user: user.panel(ScoringPanel).gap_open.setValue(3), "the scoring"),
        (hide_a_row, "the hidden rows"),
        (reroot, "the trees"),
        (lambda user: user.trigger("alphabet:rna"), "the alphabet"),
        (lambda user: user.trigger("colours:identity"), "the colours"),
    ],
)
def test_a_project_asks_about_all_that_it_would_hold(user, tmp_path, change, named):
    user.open_rows(*ROWS)
    user.expect_file_dialog()
    user.trigger("save_project")
    user.keys("Ctrl+W")
    user.open(tmp_path / "rows0.msaview")
    user.wait_for_jobs()
    user.wheel(user.tab.grid, -1)
    assert not user.is_marked_unsaved
    change(user)
    assert user.is_marked_unsaved and user.session.journal.flush()
    assert list(Path(os.environ["XDG_STATE_HOME"]).rglob("*.journal"))
    user.expect_message("Save")
    user.keys("Ctrl+W")
    assert named in user.messages[0] and user.session is None


def test_a_tab_that_no_file_holds_asks(user):
    reference = random_bases(np.random.default_rng(0), 80)
    user.open_rows(reference)
    user.expect_file_dialog(user.write_rows("reads.fa", reference[:60], reference[20:]))
    user.trigger("reads")
    user.wait(lambda: user.window.tabs.count() == 2)
    user.expect_message("Cancel")
    user.keys("Ctrl+W")
    assert "reads on s0" in user.messages[0] and user.is_marked_unsaved


def test_a_result_out_of_view_is_asked_about_until_another_version_is_saved(user):
    user.open_rows(*ROWS)
    align(user)
    choose_version(user, "opened")
    assert user.is_marked_unsaved
    user.keys("Ctrl+S")
    assert not user.is_marked_unsaved


def test_a_save_takes_the_version_that_was_in_view_when_it_began(user, tmp_path):
    def after_the_job(dialog):
        user.wait(lambda: len(user.document.versions) == 3)
        dialog.findChild(QLineEdit, "fileNameEdit").setText("mine.fa")
        dialog.accept()

    user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    edited = user.rows
    user.expect(after_the_job)
    user.keys("Ctrl+R")
    user.window.saving.save_as(user.session)  # as closing does; a command would hold the job back
    assert user.rows != edited == rows_in(tmp_path / "mine.fa")


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text(">x\nAC\n")])
def test_work_whose_file_another_program_spoiled_is_unsaved(user, spoil):
    path = user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    user.keys("Ctrl+S")
    spoil(path)
    user.expect_message("Cancel")
    user.keys("Ctrl+W")
    assert "your edits" in user.messages[0]
    if path.exists():
        user.expect_message("Overwrite")
    user.keys("Ctrl+S")
    assert rows_in(path) == user.rows and not user.is_marked_unsaved


def test_an_export_cannot_replace_an_open_file(user):
    path = user.open_rows(*ROWS)
    user.click(0, 0)

    def overwrite(dialog):
        dialog.setOption(dialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    user.expect(overwrite)
    user.expect_message()
    user.trigger("export_selection")
    assert "open alignment" in user.messages[0] and rows_in(path) == ROWS


def test_what_a_save_drops_is_named_on_opening_and_before_the_first_save(user, tmp_path):
    path, seed = tmp_path / "seed.sto", "# STOCKHOLM 1.0\na A.C\nb AGC\n#=GR c SS HHH\n//\n"
    path.write_text(seed)
    user.open(path)
    assert "1 annotation line" in user.tab.banner.text.text()
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    for answer in ("Cancel", "Save"):
        assert list(tmp_path.iterdir()) == [path]
        user.expect_file_dialog(tmp_path / "new.sto")
        user.expect_message(answer)
        user.keys("Ctrl+Shift+S")
    user.keys("Ctrl+S")
    assert len(user.messages) == 3 and all("1 annotation line" in each for each in user.messages)
    assert "A.C" in (tmp_path / "new.sto").read_text()
    assert path.read_text() == seed and rows_in(tmp_path / "new.sto") == ["A-C", "AGC"]


def test_names_that_a_save_would_change_in_the_opened_file_are_asked_about(user, tmp_path):
    path = tmp_path / "in.nex"
    path.write_text(
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=2; matrix\n'SARS-CoV-2' AC\nb AG\n;end;"
    )
    user.open(path)
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "SARS-CoV-2 as SARS_CoV_2" in user.messages[0] and "SARS-CoV" in path.read_text()


def test_a_gzipped_complex_stays_one_through_edits_and_a_project(user, tmp_path):
    path = tmp_path / "complex"
    path.write_bytes(gzip.compress(b"#2,2\t1,1\n>q\nMKWE\n>a\nMaKW-\n>b\n--WE\n"))
    user.open(path)
    user.click(2, 0)
    user.keys("Ctrl+Del", "Ctrl+S")
    assert gzip.decompress(path.read_bytes()) == b"#2,2\t1,1\n>q\nMKWE\n>a\nMaKW-\n"
    user.expect_file_dialog()
    user.trigger("save_project")
    assert msaview.read(tmp_path / "complex.msaview").complex_line == "#2,2\t1,1"


def crash_and_recover(user, *opened_first):
    assert user.session.journal.flush()
    [journal] = Path(os.environ["XDG_STATE_HOME"]).rglob("*.journal")
    journal.with_stem("crashed").write_bytes(journal.read_bytes())
    user.expect_message("Discard")
    user.keys("Ctrl+W")
    for path in opened_first:
        user.open(path)
    user.expect_message("Recover")
    user.window.opening.offer_recovery()
    QApplication.processEvents()


def test_recovery_keeps_the_confidence_and_spares_the_unaligned_file(user, tmp_path):
    raw = user.open_rows(*RAW)
    align(user)
    confidence = user.document.current.provenance.confidence
    crash_and_recover(user)
    assert len(confidence) and (user.document.current.provenance.confidence == confidence).all()
    user.expect_file_dialog()
    user.keys("Ctrl+S")
    assert rows_in(raw) == RAW and not user.is_marked_unsaved


def test_recovery_knows_that_the_file_holds_the_column_annotations(user):
    path = user.folder / "seed.sto"
    path.write_text("# STOCKHOLM 1.0\na GG-AAACC\nb GGAA-ACC\n#=GC SS_cons <<....>>\n//\n")
    user.open(path)
    user.drag((0, 3), (0, 2))
    user.keys("Ctrl+S")
    align(user)
    user.document.show(user.document.versions[1])
    before = [each.text for each in user.session.on_disk.losses()]
    crash_and_recover(user)
    assert [each.text for each in user.session.on_disk.losses()] == before


def test_the_default_answer_on_closing_keeps_all_that_is_listed(user):
    user.expect_form(lambda form: (form.rows.setValue(4), form.length.setValue(30)))
    user.trigger("simulate")
    align(user)
    assert "the true tree" in [each.text for each in user.session.on_disk.losses()]
    user.expect_file_dialog(user.folder / "true.nwk")
    user.document.trees.choose(TRUE_TREE)
    user.trigger("export_tree")
    assert "the true tree" not in [each.text for each in user.session.on_disk.losses()]
    user.open_rows(*RAW)
    align(user)
    align(user)
    count = len(user.document.versions)
    user.expect(lambda box: user.click_on(box.defaultButton()))
    user.expect_file_dialog(path := user.folder / "all.msaview")
    user.keys("Ctrl+W")
    user.open(path)
    assert len(user.document.versions) == count == 3


def test_recovery_knows_which_version_the_file_holds(user):
    user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    user.keys("Ctrl+S")
    align(user)
    crash_and_recover(user)
    assert marked_as_in_the_file(user) == ["edited"]
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "It holds “edited”" in user.messages[-1]


def test_an_edit_that_a3m_cannot_hold_is_named_and_stays_unsaved(user, tmp_path):
    path = tmp_path / "hits.a3m"
    path.write_text(">q\nMKVLAW\n>a\nMKVwhyeLAW\n>b\nMKVyeLAW\n")
    user.open(path)
    user.drag((2, 4), (2, 6))
    user.expect_message("Overwrite")
    user.keys("Ctrl+S")
    assert "how the insertions" in user.messages[0] and user.is_marked_unsaved
    user.keys("Ctrl+Z", "Ctrl+S")
    assert not user.is_marked_unsaved


def test_removing_all_gaps_saves_unaligned_rows(user):
    path = user.open_rows(*ROWS)
    user.expect_message("Overwrite")
    user.keys("Ctrl+Shift+E", "Ctrl+S")
    assert rows_in(path) == [row.replace("-", "") for row in ROWS]
    user.keys("Ctrl+Z")
    assert user.document.current.alignment().sequences == ROWS


def test_recovered_edits_take_the_place_of_the_file_opened_again(user):
    path = user.open_rows(*ROWS)
    user.drag((0, 2), (0, 3))
    crash_and_recover(user, path)
    assert user.window.tabs.count() == 1 and user.is_marked_unsaved


def test_sequences_that_lost_their_gaps_do_not_replace_their_alignment_unasked(user):
    path = user.open_rows("MK--VLE", "MKWWVLE")
    before = path.read_text()
    user.keys("Ctrl+Shift+E")
    user.expect_message("Save As…")
    user.expect_file_dialog()
    user.keys("Ctrl+S")
    assert "It holds an alignment" in user.messages[-1] and path.read_text() == before
    assert "MKVLE" in path.with_name(f"{path.stem}-unaligned.fasta").read_text()


def test_an_undone_edit_that_the_last_file_still_has_is_not_taken_for_saved(user, tmp_path):
    user.open_rows(*ROWS)
    user.click(0, 1)
    user.keys("Space")
    user.expect_file_dialog(path := tmp_path / "second.fa")
    user.trigger("save_as")
    user.keys("Ctrl+Z")
    assert user.is_marked_unsaved
    user.expect_message("Save")
    user.keys("Ctrl+W")
    assert "that second.fa still has" in user.messages[-1] and rows_in(path) == ROWS


def test_ranges_that_no_longer_fit_are_told_of_before_the_file_is_overwritten(user):
    path = user.open_rows("MKVLE", "MKILE", names=["a/11-15", "b/2020-2021"])
    before = path.read_text()
    user.click(0, 2)
    user.trigger("delete_columns")
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "In a/11-15, the range" in user.messages[-1] and path.read_text() == before


@pytest.mark.parametrize("then", ["nothing", "another set", "a gap"])
def test_a_partition_that_went_into_the_saved_version_is_no_unsaved_edit(user, then):
    user.open_rows(*ROWS)
    (genes := user.folder / "genes.part").write_text("DNA, one = 1-4\nDNA, two = 5-9\n")
    user.window.opening.open(genes)
    edited = user.document.current
    if then == "a gap":
        user.click(0, 1)
        user.trigger("insert")
    align(user)
    if then == "another set":
        choose_version(user, "edited")
        column_noting.delete_set(user.document, 0)
        choose_version(user, "auto")
    user.expect_file_dialog(user.folder / "all.nex")
    user.trigger("save_as")
    lost = [each.version for each in user.session.on_disk.losses()]
    assert lost == [edited] * (then != "nothing")


def test_the_opened_file_is_not_robbed_of_its_numbers_by_a_second_save(user):
    path = user.open_rows("ACGTAC", "ACGTAC", "ACGTAA", names=["a/11-16", "b/21-26", "c/1-6"])
    content_edits.keep_rows(user.document, np.array([0, 1]), "Delete Rows")
    user.trigger("save")
    saved = path.read_text()
    assert "c/1-6" not in saved
    user.click(0, 2)
    user.keys("Ctrl+Shift+Del")
    user.expect_message("Cancel")
    user.trigger("save")
    assert path.read_text() == saved and "keeps the residue numbers" in user.messages[0]


def test_looking_at_the_versions_of_a_project_leaves_it_saved(user):
    user.open_rows(*unaligned(simulate_family(0, 20, 40, 2.5)).sequences)
    for method in ("auto", "mafft", "clustalw"):
        aligning.align(user.session.jobs, Request(method))
        user.wait_for_jobs()
    user.expect_file_dialog(user.folder / "all.msaview")
    user.trigger("save_project")
    orders = set()
    for label in ("auto", "mafft", "clustalw"):
        choose_version(user, label)
        user.wait_for_jobs()
        orders.add(user.document.order.rows.tobytes())
        assert not user.is_marked_unsaved
    tree_edits.flip(user.document, user.document.trees.shown.root)
    assert len(orders) > 1 and user.is_marked_unsaved


def test_the_question_before_a_new_file_names_the_features_too(user):
    user.open(EXAMPLES / "beta-globin-genes.gb")
    user.expect_file_dialog(user.folder / "genes.fasta")
    user.expect_message("Cancel")
    user.trigger("save_as")
    assert "FASTA cannot hold the features" in user.messages[0]


def test_saving_and_opening_name_a_row_that_is_out_of_its_codon_positions(user):
    user.open_rows(*["ATGAAA---CCCGGGTTT"] * 2, names=["sound", "shifted"])
    (parts := user.folder / "genes.part").write_text(
        "DNA, a = 1-18\\3, 2-18\\3\nDNA, b = 3-18\\3\n"
    )
    user.window.opening.open(parts)
    user.click(1, 4)
    user.trigger("insert")
    user.expect_file_dialog(user.folder / "all.nex")
    user.trigger("save_as")
    assert "A gap in shifted is no whole codon" in user.session.messages.text
    user.keys("Ctrl+W")
    user.open(user.folder / "all.nex")
    assert "A gap in shifted is no whole codon" in user.session.messages.text


def test_saving_the_unaligned_rows_does_not_pass_their_alignment_over(user):
    user.open_rows(*RAW)
    align(user)
    choose_version(user, "opened")
    user.trigger("save")
    assert [each.text for each in user.session.on_disk.losses()] == ["the result “auto”"]
