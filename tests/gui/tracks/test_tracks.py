import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from msaview.gui.tracks import tracks
from msaview.gui.tracks.track_list import OCCUPANCY
from tests.gui.driver import pixels_of


def test_tracks_are_in_register_with_the_grid(user):
    """Only column 70 varies, so the entropy track has one bar, exactly under it."""
    user.open_rows("A" * 200, "A" * 70 + "C" + "A" * 129)
    user.session.viewport.scroll_by(14 * 40 + 5, 0)
    grid, plots = pixels_of(user.tab.grid), pixels_of(user.tab.tracks)
    cell = np.flatnonzero(grid[18] != grid[18, 0])
    line = plots[user.tab.tracks.stack.bars_top + tracks.TRACK_HEIGHT * 3 // 2]
    bar = np.flatnonzero(line != line[0])
    assert len(cell) == 14
    assert (bar[0], bar[-1]) == (cell[0] + 1, cell[-1] - 1)


@pytest.mark.parametrize("codons", [1500, 9000])
def test_zoomed_out_a_bar_is_the_mean_of_its_columns_and_not_one_codon_position(user, codons):
    user.open_rows("AAC" * codons, "AAG" * codons)
    user.trigger("zoom_fit")
    for _ in range(4):
        heights = user.bar_heights("Entropy")[:-60]
        assert np.ptp(heights) < 0.35 * 22 and abs(heights.mean() - 22 / 3) < 0.5
        user.trigger("zoom:columns+1" if codons > 2000 else "zoom_fit")


def test_the_bars_give_way_to_the_rows_until_one_is_chosen(user):
    def has_bars_at(height):
        user.window.resize(1366, height)
        user.qtbot.wait(50)
        return bool(user.tab.tracks.stack.tracks)

    user.open_rows(*["ACGT"] * 30)
    assert [has_bars_at(each) for each in (740, 560, 740, 560)] == [True, False, True, False]
    user.window.settings.set(OCCUPANCY.setting, True)
    assert has_bars_at(560) and OCCUPANCY in user.tab.tracks.stack.tracks


def test_a_missing_end_is_no_vote_in_the_consensus_of_bases_or_of_codons(user):
    user.open_rows(
        "ATGAAA---TGGTTT", "ATGAAA---TGGTTT", "ATGAAACCCTGGTTT", *["---" * 4 + "TTT"] * 5
    )
    for keys, expected in ((), "ATGAAA---TGGTTT"), (("Ctrl+T",), "MK-WF"):
        user.keys(*keys)
        user.trigger("copy_consensus")
        assert QApplication.clipboard().text() == f">consensus\n{expected}\n"
