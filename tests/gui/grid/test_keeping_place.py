"""What is selected and in sight stays with its residues."""

import random

import numpy as np
from PySide6.QtWidgets import QApplication

from msaview.editing.document.version import Version
from msaview.editing.edits import column_marking, tree_edits
from msaview.editing.edits.draft import apply_layout
from msaview.gui.shell.tab import SORT_SETTING
from tests.editing.documents import select
from tests.simulation import simulate_family
from tests.support import alignment_of, random_rows


def test_the_selection_follows_its_residues_to_another_version(user):
    user.open_rows("MKVWYHEL", "MKVWYHEL", "MKVWYHEL")
    document, opened = user.document, user.document.current
    layout = alignment_of("MK--VW-YHEL", "MK--VW-YHEL", "M-K-V-WYHEL").cells != ord("-")
    document.versions.add(other := Version("other", opened.alignment().with_layout(layout)))
    select(document, range(3), 2, 5)
    document.show(other)
    assert user.selected == ([0, 1, 2], 4, 8)
    user.click(2, 6)
    document.show(opened)
    assert user.selected == ([2], 3, 4) and document.selection.cursor == (2, 3)


def test_the_selection_follows_into_a_version_with_other_rows_and_columns(user):
    user.open_rows("MKVWYHEL", "MKVWYHEL", "MKVWYHEL")
    document, opened = user.document, user.document.current
    select(document, [1, 2], 2, 8)
    user.trigger("crop")
    select(document, [1], 1, 3)
    document.show(opened)
    assert user.selected == ([2], 3, 5) and document.selection.cursor == (2, 3)


def test_the_selection_shrinks_with_a_region_that_gets_another_layout(user):
    user.open_rows("MKVW--HEL", "MK--VWHEL")
    select(user.document, range(2), 2, 6)
    apply_layout(user.document, np.ones((2, 7), bool), "Take")
    assert user.selected == ([0, 1], 2, 4)
    user.keys("Ctrl+Z")
    assert user.selected == ([0, 1], 2, 6)


def test_a_crop_shows_its_first_column(user):
    user.open_rows(*simulate_family(1, 3, 600, 0.1).sequences)
    user.session.viewport.centre_on(None, 300)
    select(user.document, range(3), 290, 590)
    user.trigger("crop")
    assert user.session.viewport.columns.visible.start == 0


def test_rows_that_followed_the_tree_do_so_again_when_adding_is_undone(user):
    user.window.settings.set(SORT_SETTING, True)
    rows = random_rows(random.Random(0), 14, 40, gaps=0)
    user.open_rows(*rows[::2])
    user.trigger("align")
    user.wait_for_jobs()
    document, orders = user.document, [user.document.order.rows]
    user.expect_file_dialog(user.write_rows("more.fa", *rows[1::2], names="abcdefg"))
    user.expect_form()
    user.trigger("add_sequences")
    user.wait(lambda: len(document.order) == 14 and tree_edits.are_rows_sorted(document))
    orders.append(document.order.rows)
    assert not np.array_equal(orders[1][orders[1] < 7], orders[0])
    for keys, order in zip(("Ctrl+Z", "Ctrl+Shift+Z"), orders, strict=True):
        user.keys(keys)
        assert np.array_equal(document.order.rows, order) and tree_edits.are_rows_sorted(document)


def test_deleting_hidden_columns_is_told(user):
    user.open_rows("MKVWYHEL", "MKVWYHEL")
    column_marking.hide(user.document, np.array([2, 3, 7]))
    select(user.document, range(2), 1, 5)
    user.trigger("delete_columns")
    assert user.session.messages.text == "Deleted 4 columns, 2 of them hidden."


def test_the_bars_of_a_tab_out_of_sight_take_no_room(user):
    user.open_rows("MKVWYHEL", "MKVWYHEL")
    user.wait(lambda: user.session.confidence.current)  # its track takes room too
    QApplication.processEvents()
    plain = user.window.tabs.minimumSizeHint().height()
    user.keys("Ctrl+F")
    user.session.messages.tell("A notice.")
    user.wait(lambda: user.window.tabs.minimumSizeHint().height() > plain)
    user.open_rows("MKVWYHEL", "MKVWYHEL")
    user.qtbot.waitUntil(lambda: user.window.tabs.minimumSizeHint().height() == plain)
