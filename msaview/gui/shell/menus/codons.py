"""The Translation submenu of View."""

from dataclasses import replace
from typing import Any

from msaview.gui.forms.asking import ask_choices
from msaview.gui.shell.action import Action, Menu, on_session
from msaview.gui.shell.menus.conditions import NUCLEOTIDES
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.gui.state.colouring import BASES, CODONS, TRANSLATION
from msaview.model.alignment import Alignment, Row
from msaview.model.alphabet import Alphabet
from msaview.model.genetic_codes import code_names, translate


def _read(session: Session, **changes: Any) -> None:
    session.looks.reading.set(replace(session.looks.reading.value, **changes))


def _toggle(mode: str, title: str, *keys: str) -> Action:
    def run(session: Session) -> None:
        _read(session, mode=BASES if session.looks.reading.value.mode == mode else mode)

    return Action(
        f"reading:{mode}",
        title,
        on_session(run),
        keys,
        enabled=NUCLEOTIDES,
        checked=lambda w: w.current.looks.reading.value.mode == mode,
    )


def _frame(frame: int) -> Action:
    return Action(
        f"frame:{frame + 1}",
        f"Codons Start in Column {frame + 1}",
        on_session(lambda s: _read(s, frame=frame)),
        enabled=NUCLEOTIDES,
        checked=lambda w: w.current.looks.reading.value.frame == frame,
    )


def _choose_code(window: Workspace) -> None:
    session, codes = window.current, code_names()
    titles, present = (
        [f"{number}  {name}" for number, name in codes.items()],
        list(codes).index(session.genetic_code),
    )
    for index in ask_choices(
        window,
        "Genetic code",
        "For showing, translating and aligning codons.",
        "Use",
        titles,
        [present],
    ):
        _read(session, code=list(codes)[index], is_code_chosen=True)


def _open_translation(window: Workspace) -> None:
    document, reading = window.current.document, window.current.looks.reading.value
    bases = document.alignment_to_save()
    proteins = Alignment(
        tuple(Row(row.id, row.title) for row in bases.rows),
        translate(bases.cells[:, reading.frame :], reading.code),
        Alphabet.PROTEIN,
        bases.ragged,
    )
    window.opening.open_derived(proteins, f"translation of {document.title}")


MENU = Menu(
    "Trans&lation",
    [
        _toggle(TRANSLATION, "Show as &Amino Acids", "Ctrl+T"),
        _toggle(CODONS, "Show as &Codons", "Ctrl+Shift+T"),
        None,
        *map(_frame, range(3)),
        Action("genetic_code", "&Genetic Code…", _choose_code, enabled=NUCLEOTIDES),
        None,
        Action(
            "open_translation",
            "&Open the Translation in a Tab",
            _open_translation,
            enabled=NUCLEOTIDES,
        ),
    ],
)
