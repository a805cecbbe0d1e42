"""The Reference Row submenu of View."""

from msaview.editing.edits import variable_sites
from msaview.gui.shell.action import Action, Menu, on_session, when
from msaview.gui.shell.menus.conditions import SELECTED, WITH_REFERENCE
from msaview.gui.shell.session import Session
from msaview.gui.style import colours
from msaview.model.wording import counted

_COUNTED = when(lambda s: s.document.current.tally and not s.document.current.ragged)


def _toggle_reference(session: Session) -> None:
    row, looks = session.document.selection.cursor.row, session.looks
    looks.reference_id.set(
        None if looks.reference_row == row else session.document.current.rows[row].id
    )
    keeps_colours = looks.colours.by_reference or looks.colours is colours.SCHEMES[colours.PAIRS]
    if looks.reference_row is not None and not keeps_colours:
        session.cell_colours.choose(colours.DIFFERENCES)


def _overlay(name: str, title: str, choice: str) -> Action:
    def is_on(session: Session) -> bool:
        return bool(getattr(session.looks.overlays.value, choice))

    return Action(
        name,
        title,
        on_session(lambda s: s.looks.overlay(**{choice: not is_on(s)})),
        enabled=WITH_REFERENCE,
        checked=lambda w: is_on(w.current),
    )


def _step(session: Session, forwards: bool) -> None:
    if variable_sites.step(session.document, forwards):
        session.viewport.centre_selection()
    else:
        session.messages.hint.set("The rows differ in no column in sight.")


def _only(session: Session, kind: str, least: int) -> None:
    shown, unit = (
        variable_sites.hide_others(session.document, least),
        session.document.selection.unit,
    )
    count = counted(shown // unit, f"{kind} {'codon' if unit > 1 else 'column'}")
    session.messages.hint.set(
        f"{count}. Edit › Columns › Show Hidden Columns brings the rest back."
    )


MENU = Menu(
    "Re&ference and Variants",
    [
        Action(
            "reference",
            "Use as Re&ference Row",
            on_session(_toggle_reference),
            enabled=SELECTED,
            checked=lambda w: (
                w.current.looks.reference_row == w.current.document.selection.cursor.row
            ),
        ),
        _overlay("pin_reference", "&Pin the Reference on Top", "pins_reference"),
        _overlay(
            "number_by_reference", "Number the &Ruler by the Reference", "numbers_by_reference"
        ),
        _overlay("dots", "Show Equal Residues as &Dots", "shows_dots"),
        Action("mutations", "List the &Mutations", lambda w: w.docks.bring_forward("mutations")),
        None,
        Action(
            "next_variable",
            "&Next Variable Site",
            on_session(lambda s: _step(s, True)),
            ("F6",),
            enabled=_COUNTED,
        ),
        Action(
            "previous_variable",
            "Pre&vious Variable Site",
            on_session(lambda s: _step(s, False)),
            ("Shift+F6",),
            enabled=_COUNTED,
        ),
        Action(
            "only_variable",
            "Show &Only Variable Sites",
            on_session(lambda s: _only(s, "variable", 1)),
            enabled=_COUNTED,
        ),
        Action(
            "only_informative",
            "Show Only &Informative Sites",
            on_session(lambda s: _only(s, "informative", 2)),
            enabled=_COUNTED,
        ),
    ],
)
