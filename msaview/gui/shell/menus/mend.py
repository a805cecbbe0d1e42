"""The Mend menu: advice, realigning and confidence."""

from collections.abc import Callable

from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.edits import content_edits
from msaview.gui.forms.asking import ask_share
from msaview.gui.shell.action import Action, Menu, Run, on_session, when
from msaview.gui.shell.menus import align, rows_and_columns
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


def _trim(window: Workspace) -> None:
    if (confidence := window.current.confidence).current:
        sentence = f"Drop the columns whose confidence is below this.{_about_sample(confidence)}"
        kept_at = confidence.trusted_columns()
        rows_and_columns.trim(window, "Trim Doubtful Columns", sentence, kept_at, DOUBTFUL)


def _mask(window: Workspace) -> None:
    confidence, document = window.current.confidence, window.current.document
    if not confidence.current:
        return
    sentence = "Replace with X (or N) the residues whose confidence is below this."
    sentence += " A codon is masked whole." * bool(content_edits.working_codons(document))
    below = confidence.doubtful_residues()

    def foretell(share: float) -> str:
        return f"This masks {counted(int(below(share).sum()), 'residue')}."

    sentence += _about_sample(confidence)
    if (least := ask_share(window, "Mask", sentence, "Mask", DOUBTFUL, foretell)) is not None:
        count = content_edits.mask_residues(document, below(least), "Mask Residues")
        window.current.messages.hint.set(f"Masked {counted(count, 'residue')}.")


def _about_sample(confidence: ConfidenceAnalysis) -> str:
    evidence = confidence.evidence.result
    if confidence.has_alternatives or not (evidence and evidence.is_sample):
        return ""
    return (
        f" Only a sample of {len(evidence.source):,} rows has a confidence; "
        "Estimate from Alternative Alignments gives all rows one."
    )


def _advise(start: Callable[[Session], object]) -> Run:
    def run(session: Session) -> None:
        session.review.end()  # its bar speaks of the layouts under the grid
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
                    _mask,
                    enabled=WITH_CONFIDENCE,
                ),
                Action(
                    "trim",
                    "&Trim Doubtful Columns…",
                    _trim,
                    enabled=WITH_CONFIDENCE,
                ),
            ],
        ),
    ],
)
