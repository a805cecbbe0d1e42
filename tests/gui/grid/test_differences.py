"""From afar, every difference shows."""

import numpy as np
import pytest

from msaview.gui.grid import raster
from msaview.gui.grid.pooling import pooled
from msaview.gui.style import colours
from tests.gui.driver import pixels_of


@pytest.mark.parametrize("columns_each", [0.4, 1, 3.3, 8, 21.7])
@pytest.mark.parametrize("rows_each", [0.5, 4.2])
def test_each_bit_marks_its_pixel_or_the_next_and_no_other(rows_each, columns_each):
    rng = np.random.default_rng(0)
    cells, rows, columns = rng.random((50, 900)) < 0.003, rng.permutation(50), range(13, 880)
    tops, lefts = (
        np.arange(0, n, each).astype(int) for n, each in ((50, rows_each), (867, columns_each))
    )
    marks = pooled(np.packbits(cells, axis=1), rows, tops, columns, lefts)
    bottoms, rights = (
        np.maximum(each + 1, np.append(each[1:], n)) for each, n in ((tops, 50), (lefts, 867))
    )
    for y, line in enumerate(marks):
        own = cells[rows[tops[y] : bottoms[y]]].any(axis=0)
        for x, is_marked in enumerate(line):
            slack = 8 * (columns_each >= 8)
            assert not is_marked or own[13 + lefts[x] - slack : 13 + rights[x] + slack].any()
            assert (
                not own[13 + lefts[x] : 13 + rights[x]].any() or line[x : x + 1 + slack // 8].any()
            )


def test_genomes_show_all_their_snps_unasked_in_the_grid_and_the_overview(user):
    rng = np.random.default_rng(0)
    genome = "".join(rng.choice(list("ACGT"), 30_000))
    changed = list(genome)
    for at in range(137, 30_000, 277):
        changed[at] = "-" if at == 414 else "ACGT".replace(genome[at], "")[0]
    user.open_rows(genome, genome, "".join(changed), genome)
    user.session.jobs.cancel_all()
    user.wait(lambda: user.session.differences.result is not None)
    user.keys("Ctrl+9")
    orange = raster.difference_colour(colours.SCHEMES["differences"])
    grid = pixels_of(user.tab.grid) == orange
    assert [int(grid[user.point(row, 0).y()].sum()) for row in range(4)] == [0, 0, 108, 0]
    user.wait(lambda: not user.tab.overview._redraw.pending)
    line = pixels_of(user.tab.overview)[22, 3:-3]
    assert np.count_nonzero((line >> 16 & 255) > (line & 255) + 60) in (107, 108)
    assert user.tab.legend.isVisible()
    user.trigger("colours:nucleotide")
    assert not (pixels_of(user.tab.grid) == orange).any()
