"""The Align menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from msaview.editing.edits import aligning, clipboard, content_edits, selecting
from msaview.editing.jobs.job import Job
from msaview.gui.forms.adding import AddingForm
from msaview.gui.forms.method import MethodDialog, remember, remembered_request
from msaview.gui.shell.action import Action, Menu, Run, on_session, when
from msaview.gui.shell.menus.conditions import ALIGNED, NUCLEOTIDES, SEVERAL_ALIGNED, SEVERAL_ROWS
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.methods.parts.method import Method
from msaview.methods.reads import Pileup, align_reads
from msaview.methods.registry import METHODS
from msaview.methods.revising.adding import require_same_kind
from msaview.methods.revising.realigning import REFINEMENTS
from msaview.methods.running import Request
from msaview.model.alignment import Alignment


def _with_chosen_method(start: Callable[[Session, Request], object]) -> Run:
    return lambda w: start(w.current, remembered_request(w.method.value, w.settings))


def _ask_and_align(window: Workspace, method: Method) -> None:
    dialog = MethodDialog(window, method, remembered_request(method, window.settings))
    if dialog.ask():
        remember(method, dialog.request, window.settings)
        window.method.set(method)
        aligning.align(window.current.jobs, dialog.request)


def show_rows_from(session: Session, first: int) -> None:
    """Put the cursor on the start of the first new row, and keep it in view if a tree moves it."""
    document = session.document
    cell = selecting.start_of_row(document, first)

    def centre() -> None:
        if document.selection.cursor == cell:
            session.viewport.centre_selection()
        else:
            document.order.changed.disconnect(centre)

    document.selection.set_cell(cell)
    document.order.changed.connect(centre)
    centre()


def _add_sequences(window: Workspace) -> None:
    def ask(_: Path, new: Alignment) -> None:
        session = window.current
        require_same_kind(session.document.current.view(), new)
        show = partial(show_rows_from, session)
        if not ALIGNED(window):
            content_edits.append_rows(session.document, new, "Add Sequences")
            show(len(session.document.current.rows) - len(new))
            return
        form = AddingForm(window, new, session.document.current.width, may_append=False)
        if form.ask():
            aligning.add_sequences(session.jobs, new, form.choices(session.genetic_code), show)

    window.opening.choose_and_use("Sequences to add", ask)


def _merge(window: Workspace) -> None:
    window.opening.choose_and_use(
        "Alignment to merge", lambda _, new: aligning.merge(window.current.jobs, new)
    )


def _align_pair(window: Workspace) -> None:
    from msaview.gui.forms.pairwise import PairwiseDialog

    document = window.current.document
    pair = clipboard.selected_block(
        document, whole_rows=document.selection.stop == document.selection.first + 1
    )
    dialog = PairwiseDialog(window, window.pool, document.scoring.scheme, pair)
    dialog.exec()
    dialog.deleteLater()


def _align_reads(window: Workspace) -> None:
    """The reference is the row with the cursor."""
    document = window.current.document
    reference = document.current.alignment().take(np.array([document.selection.cursor.row]))

    def show(pileup: Pileup) -> None:
        title = f"reads on {reference.rows[0].name}"
        window.opening.open_derived(
            pileup.with_consensus(), title, f"{pileup.note} The first row is their consensus."
        )

    def start(path: Path, reads: Alignment) -> None:
        window.current.jobs.run(Job("reads", align_reads, reference, reads), show)

    window.opening.choose_and_use(f"Reads to align to {reference.rows[0].name}", start)


def _method(method: Method) -> Action:
    return Action(
        f"method:{method.name}",
        f"{method.title}…",
        lambda w: _ask_and_align(w, method),
        enabled=SEVERAL_ROWS,
    )


def _refinement(kind: str) -> Action:
    run = on_session(lambda s: aligning.refine(s.jobs, s.evidence.by_sum_of_pairs, kind))
    return Action(f"refine:{kind}", REFINEMENTS[kind], run, enabled=SEVERAL_ALIGNED)


def _is_part(session: Session, rows: bool) -> bool:
    selection, version = session.document.selection, session.document.current
    if not selection or version.ragged or selection.first >= version.width or len(version.rows) < 2:
        return False
    has_all_rows = len(selection.rows) == len(version.rows)
    if rows:
        return not has_all_rows
    return has_all_rows if selection.stop is None else selection.stop > selection.first + 1


REALIGNING: list[Action | Menu] = [
    Action(
        "realign_columns",
        "Realign the Selected &Columns",
        _with_chosen_method(lambda s, request: aligning.realign_columns(s.jobs, request)),
        ("Ctrl+Shift+R",),
        enabled=when(lambda s: _is_part(s, rows=False)),
    ),
    Action(
        "realign_rows",
        "Realign the Selected &Rows",
        on_session(lambda s: aligning.realign_rows(s.jobs)),
        enabled=when(lambda s: _is_part(s, rows=True)),
    ),
    Action(
        "refine",
        "Re&fine",
        on_session(lambda s: aligning.refine(s.jobs, s.evidence.judge_of_advice)),
        enabled=SEVERAL_ALIGNED,
    ),
    Menu("Refine b&y Sum of Pairs", [_refinement(kind) for kind in REFINEMENTS]),
]

MENU = Menu(
    "&Align",
    [
        Action(
            "align",
            "&Align",
            _with_chosen_method(lambda s, request: aligning.align(s.jobs, request)),
            ("Ctrl+R",),
            "play",
            SEVERAL_ROWS,
        ),
        Action(
            "align_options",
            "Align with &Options…",
            lambda w: _ask_and_align(w, w.method.value),
            icon="tune-variant",
            enabled=SEVERAL_ROWS,
        ),
        Menu("Align &with", [_method(method) for method in METHODS.values()]),
        Action(
            "align_codons",
            "Align Coding DNA by Co&dons",
            _with_chosen_method(
                lambda s, request: aligning.align_by_codons(s.jobs, request, s.genetic_code)
            ),
            enabled=NUCLEOTIDES,
        ),
        None,
        Action("add_sequences", "Add &Sequences…", _add_sequences),
        Action("merge", "&Merge an Alignment…", _merge, enabled=ALIGNED),
        Action("reads", "Align Reads to This Row…", _align_reads, enabled=NUCLEOTIDES),
        Action(
            "pairwise",
            "Two Rows, &Pairwise…",
            _align_pair,
            enabled=when(lambda s: len(s.document.selection.rows) == 2),
            runs_jobs=True,
        ),
        None,
        Action(
            "cancel_jobs",
            "Cancel All &Jobs",
            on_session(lambda s: s.jobs.cancel_all()),
            ("Ctrl+.",),
            enabled=when(lambda s: s.jobs.running or s.jobs.unasked),
        ),
    ],
)
