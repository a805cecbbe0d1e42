"""The Compare menu."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer

from msaview.editing.edits import aligning, clipboard, matching
from msaview.editing.edits.puzzle_region import PuzzleRegion, as_board
from msaview.editing.jobs.job import Job
from msaview.formats import tables
from msaview.formats.reading import read_file
from msaview.gui.compare.identity import IdentityDialog
from msaview.gui.compare.panes import step_to_disagreement
from msaview.gui.forms.asking import ask_choices
from msaview.gui.forms.several import SeveralDialog
from msaview.gui.puzzle.game import Game
from msaview.gui.shell.action import Action, Menu, always, on_session, when
from msaview.gui.shell.menus import compare_trees
from msaview.gui.shell.menus.conditions import (
    OPEN,
    SELECTED,
    SEVERAL_ALIGNED,
    SEVERAL_ROWS,
)
from msaview.gui.shell.menus.switches import toggle
from msaview.gui.shell.workspace import Workspace
from msaview.gui.style.resources import Example, examples
from msaview.model.alignment import Alignment
from msaview.scoring.identity import identity_matrix
from msaview.scoring.scheme import default_scheme

MOST_STACKED = 3
_LAYOUT_MS = 50
_COMPARING = when(lambda s: s.comparison.others)


def _run_several(window: Workspace) -> None:
    dialog = SeveralDialog(window, window.settings)
    if dialog.ask():
        lines = len(window.current.document.versions) + len(dialog.runs)
        fit = partial(window.docks.fit_lines, "results", lines)
        for index, run in enumerate(dialog.runs):
            job = aligning.align(window.current.jobs, run.request, run.label, show=index == 0)
            # Until then, its line under the versions may need the room.
            job.ended.connect(partial(QTimer.singleShot, _LAYOUT_MS, window, fit))
        window.docks.bring_forward("results")
        fit()


def _add_version(window: Workspace) -> None:
    def add(path: Path, alignment: Alignment) -> None:
        matching.add_from_file(window.current.document, alignment, path.name)
        window.docks.bring_forward("results")

    window.opening.choose_and_use("Other alignments of these sequences", add, several=True)


def _load_reference(window: Workspace) -> None:
    def use(path: Path, alignment: Alignment) -> None:
        window.current.results.set_reference(alignment)
        window.docks.bring_forward("results")

    window.opening.choose_and_use("A reference alignment", use)


def _side_by_side(window: Workspace) -> None:
    session, document = window.current, window.current.document
    others = [each for each in document.versions if each is not document.current]
    others = [each for each in others if not each.ragged] or others
    chosen = [0]
    if len(others) > 1:
        sentence = f"Choose up to {MOST_STACKED} versions to show under “{document.current.label}”."
        labels = [each.label for each in others]
        chosen = ask_choices(
            window, "Side by side", sentence, "Compare", labels, [len(others) - 1], MOST_STACKED
        )
    if chosen:
        session.looks.colours_agreement.set(True)
        session.comparison.set_others(
            [others[index] for index in chosen if others[index] is not document.current]
        )


def _identity(window: Workspace) -> None:
    """Of the selected rows and columns if there are several, in the order on screen."""
    session, document = window.current, window.current.document
    part, first = document.current.alignment().take(document.order.rows), 0
    if len(document.selection.rows) > 1:
        part, first = clipboard.selected_block(document), document.selection.first
    if codons := session.looks.translation:
        part = codons._replace(frame=(codons.frame - first) % 3).protein(part)

    def show(percents: np.ndarray) -> None:
        def export() -> None:
            content = tables.identities(part.labels, percents)
            window.saving.export(session, "Export identity", {"CSV": (".csv",)}, lambda *_: content)

        dialog = IdentityDialog(window, part.labels, percents, export)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    session.jobs.run(Job("identity", identity_matrix, part), show)


def _play_region(window: Workspace) -> None:
    document = window.current.document
    region = PuzzleRegion.of_selection(document)
    game = Game(
        window,
        window.pool,
        window.settings,
        region.board(),
        document.scoring.scheme,
        can_put_back=True,
    )
    accepted = game.exec()
    game.deleteLater()
    if accepted:
        region.put_back(game.layout_played)


def play_example(window: Workspace, example: Example) -> None:
    board = as_board(read_file(example.path).alignment)
    game = Game(
        window,
        window.pool,
        window.settings,
        board,
        default_scheme(board.alphabet),
        can_put_back=False,
    )
    game.setWindowTitle(example.title)
    game.exec()
    game.deleteLater()


def _puzzle(example: Example) -> Action:
    return Action(
        f"puzzle:{example.file}",
        example.title,
        lambda w: play_example(w, example),
        enabled=always,
        runs_jobs=True,
    )


MENU = Menu(
    "&Compare",
    [
        Action(
            "run_several",
            "Run &Several Methods…",
            _run_several,
            ("Ctrl+M",),
            "playlist-play",
            SEVERAL_ROWS,
        ),
        Action("add_version", "Add Versions from &Files…", _add_version),
        Action(
            "load_reference",
            "Load a &Reference for Q and TC…",
            _load_reference,
            enabled=SEVERAL_ROWS,
        ),
        None,
        Action(
            "side_by_side",
            "Side &by Side…",
            _side_by_side,
            ("Ctrl+B",),
            "compare-vertical",
            when(lambda s: len(s.document.versions) > 1),
        ),
        Action(
            "next_difference",
            "&Next Disagreement",
            on_session(lambda s: step_to_disagreement(s.comparison, s.viewport, True)),
            ("F7",),
            enabled=_COMPARING,
        ),
        Action(
            "previous_difference",
            "&Previous Disagreement",
            on_session(lambda s: step_to_disagreement(s.comparison, s.viewport, False)),
            ("Shift+F7",),
            enabled=_COMPARING,
        ),
        toggle(
            "colour_agreement",
            "Colour by &Agreement",
            lambda s: s.looks.colours_agreement,
            _COMPARING,
        ),
        Action(
            "end_comparison",
            "&End the Comparison",
            on_session(lambda s: s.comparison.set_others([])),
            enabled=_COMPARING,
        ),
        Action("identity", "Percent &Identity…", _identity, enabled=SEVERAL_ALIGNED),
        Menu(
            "&Trees",
            [
                *compare_trees.ACTIONS,
                toggle(
                    "tree_score",
                    "Show Phylo's Tree Score and Ancestors",
                    lambda s: s.tree_score.is_shown,
                    OPEN,
                ),
            ],
        ),
        None,
        Action(
            "play",
            "P&lay This Region…",
            _play_region,
            icon="puzzle-outline",
            enabled=SELECTED,
            runs_jobs=True,
        ),
        Menu("Play a Pu&zzle", [_puzzle(each) for each in examples("puzzle")]),
    ],
)
