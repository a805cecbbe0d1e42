from PySide6.QtWidgets import QLineEdit

from msaview.editing.edits import aligning
from msaview.methods.running import Request
from tests.simulation import simulate_family, unaligned


def listed(user):
    listing = user.versions.list
    return [listing.topLevelItem(at).text(0) for at in range(listing.topLevelItemCount())]


def rename(user, label):
    user.expect_form(lambda dialog: dialog.findChild(QLineEdit).setText(label))


def edit(user):
    user.open_rows("AC-GT", "ACCGT")
    assert not user.window.commands["delete_version"].isEnabled()
    user.click(0, 1)
    user.keys("Ctrl+Right")


def test_renaming_and_deleting_can_be_undone(user):
    edit(user)
    rename(user, "<b>mine</b>")
    user.trigger("rename_version")
    rename(user, "opened")
    user.expect_message()
    user.trigger("rename_version")
    assert listed(user) == ["opened", "<b>mine</b>"] and "already" in user.messages[0]
    user.trigger("delete_version")
    assert (listed(user), user.rows[0]) == (["opened"], "AC-GT") and not user.is_marked_unsaved
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert (listed(user), user.rows[0]) == (
        ["opened", "edited"],
        "A-CGT",
    ) and user.is_marked_unsaved


def test_a_project_notices_both(user, tmp_path):
    edit(user)
    user.expect_file_dialog(tmp_path / "work.msaview")
    user.trigger("save_project")
    rename(user, "mine")
    user.trigger("rename_version")
    assert user.is_marked_unsaved
    user.keys("Ctrl+Z")
    assert not user.is_marked_unsaved
    user.trigger("delete_version")
    assert user.is_marked_unsaved


def test_saving_over_the_file_of_a_deleted_version_asks(user):
    edit(user)
    user.keys("Ctrl+S")
    user.trigger("delete_version")
    user.expect_message("Cancel")
    user.keys("Ctrl+S")
    assert "It holds “edited”, which “opened” would replace" in user.messages[0]


def test_a_long_name_takes_the_room_of_the_score_that_advice_does_not_follow(user):
    user.open_rows("ACGTAC-GT", "ACGTACGGT")
    table = user.versions.list
    user.wait(lambda: user.session.ranking.is_current)
    assert not table.isColumnHidden(1)
    user.document.versions.relabel(user.document.current, "auto on true tree 2")
    assert table.isColumnHidden(1) and table.columnWidth(0) >= table.sizeHintForColumn(0)


def test_rows_that_follow_the_tree_follow_that_of_the_version_chosen(user):
    user.open_rows(*unaligned(simulate_family(3, 14, 60, 1.5)).sequences)
    for method in ("star", "clustalw"):
        aligning.align(user.session.jobs, Request(method))
        user.wait_for_jobs()
    order, table = user.document.order, user.versions.list
    before = order.rows.tolist()
    user.click_on(table.viewport(), table.visualItemRect(table.topLevelItem(1)).center())
    user.wait_for_jobs()
    assert user.document.current.label == "star" and order.rows.tolist() != before
    assert user.tab.tree_header.sort.isChecked()
