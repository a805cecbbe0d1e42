"""Takes the manual's pictures: `./run test tests/gui/pictures.py`. No other run collects it."""

import pytest
from Bio.Seq import reverse_complement

import msaview
from msaview.gui.shell.tab import SORT_SETTING
from msaview.gui.style import colours
from msaview.gui.style.resources import examples
from tests.gui.puzzle.test_game import play_to_par
from tests.gui.structure.test_structures import drawn
from tests.paths import EXAMPLES, ROOT


@pytest.fixture(autouse=True)
def as_on_a_first_start(user):
    user.window.settings.set(SORT_SETTING, True)


def open_example(user, file, height):
    user.window.resize(1366, height)
    user.trigger(f"example:{file}")
    user.wait(lambda: user.session and user.session.journal)


def settle(user):
    user.wait_for_jobs()
    user.wait(lambda: not any(each.busy for each in user.session._analyses))
    user.qtbot.wait(1000)


def take(widget, name):
    assert widget.grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))


def test_editor(user):
    open_example(user, "flavodoxins.fasta", 800)
    user.trigger("align")
    settle(user)
    user.click(user.document.current.labels.index("FLAV_AZOVI"), 20)
    settle(user)
    take(user.window, "editor")


def test_comparison(user):
    open_example(user, "opsins.fasta", 800)
    user.expect_form()
    user.trigger("run_several")
    settle(user)
    user.expect_form()
    user.trigger("side_by_side")
    user.wait_for_comparison()
    user.keys(*["F7"] * 4)
    settle(user)
    take(user.window, "comparison")


def test_splice(user):
    open_example(user, "pax2-isoforms.fasta", 620)
    settle(user)
    user.document.selection.set(user.document.order.rows[1:2])
    settle(user)
    take(user.window, "splice")


def test_structures(user):
    open_example(user, "dehydrogenases.fasta", 800)
    drawn(user)
    user.session.cell_colours.choose(colours.LDDT)
    user.session.viewport.centre_on(None, 215)
    user.click(2, 226)
    settle(user)
    drawn(user)
    take(user.window, "structures")


def test_problems(user):
    genes = msaview.read(EXAMPLES / "beta-globin-genes.gb")
    rows = {
        name: row.replace("-", "") for name, row in zip(genes.names, genes.sequences, strict=True)
    }
    first, second, *_ = rows
    rows["resequenced"], rows["failed_read"] = rows[first], rows[first][:250] + "N" * 1200
    rows[second] = reverse_complement(rows[second])
    user.window.resize(1366, 680)
    user.open(user.write_rows("globins.fasta", *rows.values(), names=rows))
    user.trigger("align")
    settle(user)
    user.session.viewport.centre_on(None, 270)
    settle(user)
    take(user.window, "problems")


def test_puzzle(user):
    def play(game):
        game.resize(1366, 460)
        user.wait(lambda: game.rules)
        play_to_par(user, game)
        user.qtbot.wait(1000)
        take(game, "puzzle")
        game.reject()

    user.expect(play)
    user.trigger(f"puzzle:{examples('puzzle')[0].file}")
