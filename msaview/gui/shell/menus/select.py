"""The Select menu."""

import re

from PySide6.QtWidgets import QCheckBox, QLineEdit

from msaview.editing.document.selection import Cell
from msaview.editing.edits import column_marking, finding, selecting
from msaview.gui.forms.asking import Form, ask_number
from msaview.gui.shell.action import Action, Menu, on_document, when
from msaview.gui.shell.menus.conditions import SELECTED
from msaview.gui.shell.workspace import Workspace
from msaview.gui.widgets.text import plain_title
from msaview.model.errors import MsaviewError
from msaview.model.neighbours import FAR

_WITH_COLUMNS = when(lambda s: s.document.current.width)


def _go_to_column(window: Workspace) -> None:
    document = window.current.document
    viewport = window.current.viewport
    unit, frame = viewport.columns.unit, viewport.translated_frame or 0
    here, limits = (
        document.selection.cursor.column // unit + 1,
        (1, -(-(document.current.width - frame) // unit)),
    )
    if number := ask_number(window, "Go to", "Go to this column.", "Go", here, limits):
        in_sight = document.order.rows[viewport.lines.visible]
        if len(in_sight) and document.selection.cursor.row not in in_sight:
            document.selection.set_cell(Cell(int(in_sight[len(in_sight) // 2]), 0))
        finding.go_to_column(document, frame + unit * (number - 1) + 1)
        column_marking.show_selected(document)
        window.current.viewport.centre_selection()


def _go_to_residue(window: Workspace) -> None:
    document = window.current.document
    (row, column), limits = document.selection.cursor, finding.number_limits(document)
    whose = document.current.labels[row]
    if limits is None:
        raise MsaviewError(f"{whose} has no residues")
    if structure := document.annotations.value.structures.get(document.current.rows[row].id):
        _go_to_residue_of(window, whose, structure.source)
        return
    ahead = document.current.residues.span(row, column)
    sentence = f"Go to this residue of {whose}, which has {finding.residues_text(limits)}."
    # The box takes any number, so that one out of range gets an answer and not another residue.
    number = ask_number(window, "Go to", sentence, "Go", (ahead or limits)[0], (-FAR, FAR))
    if number is not None:
        finding.go_to_residue(document, number)
        column_marking.show_selected(document)
        window.current.viewport.centre_selection()


def _go_to_residue_of(window: Workspace, whose: str, source: str) -> None:
    document, field = window.current.document, QLineEdit()
    by_file = QCheckBox(plain_title(f"By the numbers in {source}, such as 57 or 184A"))
    by_file.setChecked(True)
    if Form(window, "Go to", f"Go to this residue of {whose}.", "Go", field, by_file).ask():
        text = field.text().strip().replace(",", "")
        if by_file.isChecked():
            finding.go_to_residue_in_structure(document, text)
        elif re.fullmatch(r"[0-9]{1,12}", text):
            finding.go_to_residue(document, int(text))
        else:
            raise MsaviewError(f"“{text}” is no number")
        column_marking.show_selected(document)
        window.current.viewport.centre_selection()


MENU = Menu(
    "&Select",
    [
        Action("select_all", "&All", on_document(selecting.select_all), ("Ctrl+A",)),
        Action(
            "select_none",
            "&None",
            on_document(lambda d: d.selection.clear()),
            ("Ctrl+Shift+A",),
            enabled=SELECTED,
        ),
        Action(
            "select_rows",
            "Whole &Rows",
            on_document(selecting.widen_to_rows),
            ("Ctrl+Shift+W",),
            enabled=SELECTED,
        ),
        Action(
            "select_columns",
            "Whole &Columns",
            on_document(selecting.widen_to_columns),
            ("Ctrl+Shift+L",),
            enabled=SELECTED,
        ),
        Action("select_others", "The &Other Rows", on_document(selecting.invert_rows), ("Ctrl+I",)),
        None,
        Action("find", "&Find…", lambda w: w.tab.find_bar.summon(), ("Ctrl+F",), "magnify"),
        Action("find_next", "Find Ne&xt", lambda w: w.tab.find_bar.step(1), ("F3",)),
        Action("find_previous", "Find &Previous", lambda w: w.tab.find_bar.step(-1), ("Shift+F3",)),
        None,
        Action(
            "go_to_column",
            "&Go to Column…",
            _go_to_column,
            ("Ctrl+G",),
            enabled=_WITH_COLUMNS,
        ),
        Action(
            "go_to_residue",
            "Go to Resi&due…",
            _go_to_residue,
            ("Ctrl+Shift+G",),
            enabled=_WITH_COLUMNS,
        ),
    ],
)
