import pytest
from PySide6.QtTest import QTest

import msaview
from msaview.editing.edits.puzzle_region import as_board
from msaview.gui.style.resources import examples
from msaview.methods.revising.puzzle import solve
from tests.gui.driver import LEFT, NONE
from tests.support import alignment_of

GOOD = ["ACGTTGCAACGTGGCA", "ACGT--CAACGTGGCA", "ACGTTGCAAC--GGCA"]
POOR = ["ACGTTGCAACGTGGCA", "ACGTCA--ACGTGGCA", "ACGTTGCAACGG--CA"]


def play_to_par(user, game):
    board = game.board

    def point(row, column):
        return board._tile(game.document.order.lines[row], column).center().toPoint()

    while "par!" not in game.verdict.text():
        user.click_on(game.hint)
        row, column, distance = board.hint
        QTest.mousePress(board, LEFT, NONE, point(row, column))
        QTest.mouseMove(board, point(row, column + distance))
        QTest.mouseRelease(board, LEFT, NONE, point(row, column + distance))


def test_a_region_played_to_par_goes_back_as_one_step(user):
    def play(game):
        user.wait(lambda: game.rules)
        play_to_par(user, game)
        assert not game.hint.isEnabled()
        user.click_on(game.put_back)

    user.open_rows(*POOR)
    user.keys("Ctrl+A")
    user.expect(play)
    user.trigger("play")
    assert user.rows == GOOD
    user.keys("Ctrl+Z")
    assert user.rows == POOR


@pytest.mark.parametrize("example", examples("puzzle"), ids=lambda each: each.file)
def test_no_puzzle_starts_at_par(example):
    board = as_board(msaview.read(example.path))
    rules, solution = solve(board, None)
    assert rules.score(board.with_layout(solution).cells) >= rules.score(board.cells) + 10


def test_the_tree_of_a_board_has_the_most_unlike_row_outside():
    rows = ["FQT-MGEFDLENTRISMVIF", "FQQSIG-------KLGFDFF", "FQQAIAHFQLANTRLSFDFL"]
    rows += ["FQQSIAHFQLANTQLGFDYL", "FQQSIAHFQLANTKLGFSYL"]
    tree = solve(as_board(alignment_of(*rows)), None)[0].tree
    assert tree.parents[0] == tree.root and tree.parents[3] == tree.parents[4]
