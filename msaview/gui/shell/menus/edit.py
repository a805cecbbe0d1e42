"""The Edit menu."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from msaview.editing.document.document import Document
from msaview.editing.document.events import held
from msaview.editing.edits import aligning, clipboard, content_edits, gap_edits
from msaview.gui.forms.adding import AddingForm
from msaview.gui.grid.pointer import GRAB_SETTING
from msaview.gui.shell.action import Action, Menu, Test, always, on_document, on_session, when
from msaview.gui.shell.menus import versions
from msaview.gui.shell.menus.align import show_rows_from
from msaview.gui.shell.menus.conditions import ALIGNED, OPEN, SELECTED
from msaview.gui.shell.menus.rows_and_columns import COLUMNS, ROWS
from msaview.gui.shell.menus.switches import switch
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.gui.state.keyboard import NO_GAP_TO_THE_LEFT
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.wording import counted

_NOTHING_AFTER = "There are no residues to the right to move."
_NO_GAP = "There is no gap there in every selected row. Shift+Del deletes residues."


def _gap_key(
    name: str,
    title: str,
    keys: tuple[str, ...],
    operation: Callable[[Document, int], bool],
    otherwise: str,
    enabled: Test = SELECTED,
) -> Action:
    return Action(
        name,
        title,
        on_session(lambda s: s.keyboard.edit(operation, otherwise)),
        keys,
        enabled=enabled,
    )


def _travel(session: Session, step: Callable[[], None]) -> None:
    """A step changes several models, and each would have the title and the versions drawn anew."""
    for _ in range(session.keyboard.take_count()):
        with held(session.on_disk.changed):
            step()
    session.viewport.reveal_cursor()


def _alphabet(alphabet: Alphabet) -> Action:
    return Action(
        f"alphabet:{alphabet}",
        alphabet.label[0].upper() + alphabet.label[1:],
        on_session(lambda s: s.document.set_alphabet(alphabet)),
        checked=lambda w: w.current.document.alphabet is alphabet,
    )


def _toggle_typing(session: Session) -> None:
    is_typing = not session.keyboard.is_typing
    session.keyboard.is_typing.set(is_typing)
    session.messages.tell(
        "Letters that you type now replace residues. Insert turns this off." * is_typing
    )


def _copy_consensus(session: Session) -> None:
    """As it is shown under the grid, over all columns."""
    colouring, width = session.cell_colours.colouring, session.document.current.width
    codons = session.looks.translation
    columns = np.arange(codons.frame, width, 3) if codons else np.arange(width)
    letters = session.document.patiently("Copying", lambda _: colouring.consensus(columns))
    QApplication.clipboard().setText(f">consensus\n{letters.tobytes().decode()}\n")
    session.messages.hint.set("Copied the consensus of all rows.")


def _paste(window: Workspace) -> None:
    """As new rows at the end, or with no document as a new one."""
    loaded = clipboard.pasted(QApplication.clipboard().text())
    alignment = loaded.alignment
    if window.session is None:
        window.opening.open_derived(alignment, "pasted")
    else:
        _paste_rows(window, window.session, alignment)
    if loaded.unkept:
        window.current.messages.tell(" ".join(loaded.unkept))


def _paste_rows(window: Workspace, session: Session, new: Alignment) -> None:
    version = session.document.current
    if ALIGNED(window) and new.alphabet.is_protein == version.alphabet.is_protein:
        form = AddingForm(window, new, version.width, may_append=True)
        if not form.ask():
            return
        if not form.is_appending:
            show = partial(show_rows_from, session)
            aligning.add_sequences(session.jobs, new, form.choices(session.genetic_code), show)
            return
    content_edits.append_rows(session.document, new, "Paste")
    session.viewport.reveal_cursor()


def _delete_residues(session: Session, cuts: bool) -> None:
    document = session.document
    text = clipboard.copied_text(document) if cuts else ""
    count = content_edits.delete_residues(document, "Cut Residues" if cuts else "Delete Residues")
    if cuts and count:
        QApplication.clipboard().setText(text)
    done = f"{'Cut' if cuts else 'Deleted'} {counted(count, 'residue')}."
    session.messages.hint.set(done if count else "No residue is selected.")


_CLIPBOARD = [
    Action(
        "cut",
        "Cu&t Residues",
        on_session(lambda s: _delete_residues(s, cuts=True)),
        ("Ctrl+X",),
        enabled=SELECTED,
    ),
    Action(
        "copy",
        "&Copy as FASTA",
        on_document(
            lambda document: QApplication.clipboard().setText(clipboard.copied_text(document))
        ),
        ("Ctrl+C",),
        enabled=SELECTED,
    ),
    Action("copy_consensus", "Copy the Consensus", on_session(_copy_consensus), enabled=ALIGNED),
    Action("paste", "Paste as New Rows", _paste, ("Ctrl+V",), enabled=always),
    Action(
        "delete_residues",
        "Delete Re&sidues",
        on_session(lambda s: _delete_residues(s, cuts=False)),
        ("Shift+Del",),
        enabled=SELECTED,
    ),
]
_GAPS = Menu(
    "&Gaps",
    [
        _gap_key("insert", "&Insert Gap", ("Space", "-"), gap_edits.insert_gaps, _NOTHING_AFTER),
        _gap_key(
            "insert_left",
            "Insert Gap, &Pushing Left",
            ("Shift+Space",),
            gap_edits.insert_gaps_pushing_left,
            "No residue is selected.",
        ),
        _gap_key(
            "insert_others",
            "Insert Gap in &Other Rows",
            ("+",),
            gap_edits.insert_gaps_in_other_rows,
            _NOTHING_AFTER,
        ),
        _gap_key(
            "delete_left",
            "Delete Gap at &Left",
            ("Backspace",),
            gap_edits.delete_gaps_left,
            _NO_GAP,
        ),
        _gap_key(
            "delete_right", "&Delete Gap at Right", ("Del",), gap_edits.delete_gaps_right, _NO_GAP
        ),
        _gap_key(
            "slide_left",
            "Slide Left",
            ("Ctrl+Left",),
            lambda document, count: gap_edits.slide(document, -count),
            NO_GAP_TO_THE_LEFT,
        ),
        _gap_key(
            "slide_right",
            "Slide Right",
            ("Ctrl+Right",),
            gap_edits.slide,
            "No residue is selected.",
        ),
        None,
        _gap_key(
            "drop_empty",
            "Drop &Empty Columns",
            ("Ctrl+E",),
            lambda document, _: gap_edits.drop_empty_columns(document),
            "No empty column can go. Locked columns stay, and so do those within a codon.",
            OPEN,
        ),
        _gap_key(
            "remove_gaps",
            "Remove All &Gaps",
            ("Ctrl+Shift+E",),
            lambda document, _: gap_edits.remove_all_gaps(document),
            "There are no gaps to remove. With a block selected, only its own go.",
            OPEN,
        ),
    ],
)

MENU = Menu(
    "&Edit",
    [
        Action(
            "undo",
            "&Undo",
            on_session(lambda s: _travel(s, s.document.history.undo)),
            ("Ctrl+Z",),
            "undo",
            when(lambda s: s.document.history.undo_label),
            live_title=lambda w: f"&Undo {w.current.document.history.undo_label}",
        ),
        Action(
            "redo",
            "&Redo",
            on_session(lambda s: _travel(s, s.document.history.redo)),
            ("Ctrl+Shift+Z", "Ctrl+Y"),
            "redo",
            when(lambda s: s.document.history.redo_label),
            live_title=lambda w: f"&Redo {w.current.document.history.redo_label}",
        ),
        None,
        *_CLIPBOARD,
        None,
        _GAPS,
        ROWS,
        COLUMNS,
        versions.MENU,
        None,
        Action(
            "typing",
            "T&ype over Residues",
            on_session(_toggle_typing),
            ("Ins",),
            checked=lambda w: w.current.keyboard.is_typing.value,
        ),
        switch(
            "grab",
            "Dragging Slides Unselected Residues",
            GRAB_SETTING,
            icon="hand-back-right-outline",
        ),
        Menu("&Alphabet", [_alphabet(each) for each in Alphabet]),
    ],
)
