"""The Mend menu: advice, realigning and confidence."""

from collections.abc import Callable

from msaview.gui.forms.asking import ask_share
from msaview.gui.shell.action import Action, Menu, Run, on_session, when
from msaview.gui.shell.menus import align
from msaview.gui.shell.menus.conditions import (
    SELECTED,
    SEVERAL_ALIGNED,
    WITH_CONFIDENCE,
)
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.gui.style import colours
from msaview.model.wording import counted
from msaview.scoring.confidence import DOUBTFUL


def _estimate(session: Session) -> None:
    session.confidence.estimate()
    session.looks.colour_choice.set(colours.CONFIDENCE)
    session.looks.colours_agreement.set(not session.cell_colours.is_comparing)


def _to_doubt(session: Session, forwards: bool) -> None:
    if session.confidence.step(forwards):
        session.viewport.centre_selection()
    else:
        session.messages.hint.set("No region is doubtful.")


def _below_threshold(window: Workspace, trim: bool) -> None:
    session = window.current
    title, what = (
        ("Trim", "Drop the columns") if trim else ("Mask", "Replace with X (or N) the residues")
    )
    least = ask_share(window, title, f"{what} whose confidence is below this.", title, DOUBTFUL)
    confidence = session.confidence
    if least is None or confidence.current is None:
        return
    done = (
        counted(confidence.trim(least), "column")
        if trim
        else counted(confidence.mask(least), "residue")
    )
    session.messages.hint.set(f"{'Dropped' if trim else 'Masked'} {done}.")


def _advise(start: Callable[[Session], object]) -> Run:
    def run(session: Session) -> None:
        session.looks.colours_agreement.set(True)
        start(session)

    return on_session(run)


MENU = Menu(
    "&Mend",
    [
        Action(
            "suggest",
            "Su&ggest a Fix Here",
            _advise(lambda s: s.adviser.suggest()),
            ("Ctrl+J",),
            "lightbulb-on-outline",
            lambda w: SEVERAL_ALIGNED(w) and SELECTED(w),
        ),
        Action(
            "review",
            "Re&view the Doubtful Regions",
            _advise(lambda s: s.review.begin()),
            ("F9",),
            enabled=SEVERAL_ALIGNED,
        ),
        Action(
            "merge_best",
            "Merge the Best of All Versions",
            _advise(lambda s: s.adviser.merge()),
            enabled=lambda w: SEVERAL_ALIGNED(w) and len(w.current.document.versions) > 1,
        ),
        Action(
            "return_to_best",
            "Return to &My Best",
            on_session(lambda s: s.best_scores.return_to_best()),
            enabled=when(lambda s: s.best_scores.best),
        ),
        None,
        *align.REALIGNING,
        None,
        Menu(
            "&Confidence",
            [
                Action(
                    "confidence",
                    "&Estimate from Alternative Alignments",
                    on_session(_estimate),
                    enabled=SEVERAL_ALIGNED,
                ),
                Action(
                    "next_doubt",
                    "&Next Doubtful Region",
                    on_session(lambda s: _to_doubt(s, True)),
                    ("F8",),
                    enabled=WITH_CONFIDENCE,
                ),
                Action(
                    "previous_doubt",
                    "&Previous Doubtful Region",
                    on_session(lambda s: _to_doubt(s, False)),
                    ("Shift+F8",),
                    enabled=WITH_CONFIDENCE,
                ),
                Action(
                    "mask",
                    "&Mask Doubtful Residues…",
                    lambda w: _below_threshold(w, trim=False),
                    enabled=WITH_CONFIDENCE,
                ),
                Action(
                    "trim",
                    "&Trim Doubtful Columns…",
                    lambda w: _below_threshold(w, trim=True),
                    enabled=WITH_CONFIDENCE,
                ),
            ],
        ),
    ],
)
