import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from msaview.gui.grid import raster
from msaview.gui.style import colours, theme
from msaview.model.alphabet import Alphabet
from msaview.scoring.tally import count_by_column
from tests.gui.driver import CONTROL, LEFT, NONE, SHIFT, pixels_of
from tests.paths import EXAMPLES, ROOT
from tests.support import alignment_of

ROWS = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A", "CCGTTCAC-"]


def test_selecting_with_the_mouse(user):
    user.open_rows(*ROWS)
    user.drag((0, 1), (2, 3))
    assert user.selected == ([0, 1, 2], 1, 4)
    user.click(1, 2)
    assert user.selected == ([1], 2, 3)
    QTest.mouseDClick(user.tab.grid, LEFT, NONE, user.point(0, 6))
    assert user.selected == ([0], 5, 9)
    user.click_on(user.tab.ruler, QPoint(user.point(0, 2).x(), 5))
    user.click_on(user.tab.ruler, QPoint(user.point(0, 4).x(), 5), SHIFT)
    assert user.selected == ([0, 1, 2, 3], 2, 5)
    user.click_on(user.tab.names, QPoint(20, user.point(0, 0).y()))
    user.click_on(user.tab.names, QPoint(20, user.point(3, 0).y()), CONTROL)
    assert user.selected == ([0, 3], 0, None)
    assert user.rows == ROWS


def test_selecting_and_editing_with_the_keyboard(user):
    user.open_rows(*ROWS)
    user.keys("Down", "2", "Right", "Shift+Down", "Shift+Right")
    assert user.selected == ([1, 2], 2, 4)
    user.keys("1", "2", "Space")
    assert user.rows[1] == "-C" + "-" * 12 + "GTTGACA"
    user.keys("1", "1", "Backspace", "-", "Backspace", "Backspace")
    assert user.rows == ROWS
    user.keys("Backspace")
    assert "no gap there" in user.status.position.text()
    user.keys("Esc", "Ctrl+Home", "Ctrl+Right")
    assert user.rows[0] == "-ACG-GAGA"
    user.keys("Shift+Space")
    assert user.rows[0] == "A-CG-GAGA"
    user.keys("Del", "+")
    assert user.rows[:2] == ["ACG-GAGA--", "--CGTTGACA"]
    user.keys("Ctrl+Shift+E")
    assert user.rows[1] == "CGTTGACA"


def test_escape_takes_a_drag_back_and_keys_wait_for_it(user):
    user.open_rows(*ROWS)
    user.press(0, 2)
    user.move(0, 7)
    assert user.rows[0] == "AC-----GGAGA"
    user.keys("Space", "Ctrl+W", "Esc")
    user.release(0, 7)
    assert user.rows == ROWS
    assert user.document.history.undo_label is None


def test_the_hover_is_shared(user):
    user.open_rows("MK-HW", "MKLHW", names=["<b>x</b>", "y"])
    user.move(1, 1)
    user.move(0, 3)
    assert user.status.position.text().split("    ") == [
        "<b>x</b>",
        "column 4",
        "residue 3 (His)",
    ]


def test_zooming_out_reaches_the_whole_alignment_and_comes_back(user):
    user.open(EXAMPLES / "kinases.fasta")
    viewport = user.session.viewport
    for _ in range(20):
        user.wheel(user.tab.grid, -1, CONTROL)
    assert (len(viewport.columns.visible), len(viewport.lines.visible)) == (len(user.rows[0]), 38)
    assert not viewport.shows_letters
    assert len(np.unique(pixels_of(user.tab.grid))) > 6
    user.keys("Ctrl+0")
    assert viewport.shows_letters
    user.click_on(user.tab.overview, QPoint(user.tab.overview.width() - 1, 5))
    assert viewport.columns.visible.stop == len(user.rows[0])


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("LLLIK", [(25, 127, 229)] * 4 + [None]),
        ("CCCCC", [(229, 127, 127)] * 5),
        ("KRK-Q", [(229, 51, 25)] * 3 + [None, (25, 204, 25)]),
        ("GPDEW", [(229, 153, 76), (204, 204, 0), None, None, None]),
    ],
)
def test_clustal_x_colours_depend_on_the_column(column, expected):
    scheme, cells = colours.SCHEMES["clustal"], alignment_of(*column).cells
    kind = scheme.classify(count_by_column(Alphabet.PROTEIN.codes[cells]), Alphabet.PROTEIN)[0]
    assert [
        scheme.colours[index] for index in scheme.table(Alphabet.PROTEIN)[kind, cells[:, 0]]
    ] == expected


def test_the_screen_shows_the_tiles_pixel_for_pixel(user):
    user.open(EXAMPLES / "kinases.fasta")
    picture, _, _ = raster.grid_picture(
        user.session.cell_colours.colouring, user.session.viewport, user.document.order.rows
    )
    shown = pixels_of(user.tab.grid)
    assert np.array_equal(shown[:200, :400], picture[:200, :400])


@pytest.mark.parametrize("scale", ["1.5", "2"])
def test_the_grid_is_sharp_at_other_display_scales(scale):
    test = f"{__file__}::test_the_screen_shows_the_tiles_pixel_for_pixel"
    environment = {**os.environ, "QT_SCALE_FACTOR": scale}
    finished = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", test],
        env=environment,
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stdout


def test_the_dark_theme_reaches_every_panel(user):
    user.open(EXAMPLES / "kinases.fasta")
    user.wait_for_graph()
    user.trigger("theme:dark")
    assert theme.current() is theme.DARK
    for widget in (
        user.tab.grid,
        user.tab.tracks,
        user.tab.names,
        user.tab.overview,
        user.graph,
    ):
        user.wait(lambda widget=widget: np.median(pixels_of(widget) >> 8 & 255) < 110)


def test_a_drag_without_room_says_so(user):
    user.open_rows("ACGTACGT", "ACGT-CGT")
    user.drag((0, 4), (0, 1))
    assert user.rows[0] == "ACGTACGT" and "no gap to the left" in user.session.messages.hint.value


def test_the_cursor_stays_in_sight_when_codons_become_bases_again(user):
    user.open_rows(*["ATGAAA" * 100] * 2)
    user.keys("Ctrl+T")
    user.document.selection.set(np.array([0]), 120, 123)
    user.keys("Ctrl+T")
    assert 120 in user.session.viewport.columns.visible
