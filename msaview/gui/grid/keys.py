"""The keys that move the cursor. Those that edit are in the table of actions."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from msaview.editing.edits import content_edits, selecting
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.keyboard import Keyboard
from msaview.model.neighbours import FAR

Key = Qt.Key


def handle_key(viewport: DocumentViewport, keyboard: Keyboard, event: QKeyEvent) -> bool:
    """Returns whether the key was one of ours."""
    document = viewport.document
    control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    if event.text().isdecimal() and not control:
        keyboard.type_digit(int(event.text()))
        return True
    types = keyboard.is_typing and document.selection and len(event.text()) == 1 and not control
    if types and document.selection.codons and event.text().isalpha():
        keyboard.say("Show the bases one by one to type over them.")
        return True
    if types and content_edits.type_over(document, event.text()):
        viewport.reveal_cursor()
        return True
    if event.key() == Key.Key_Escape:
        keyboard.escape()
        return True
    page = max(1, len(viewport.lines.visible) - 2)
    moves: dict[int, tuple[int, int]] = {
        Key.Key_Left: (0, -1),
        Key.Key_Right: (0, 1),
        Key.Key_Up: (-1, 0),
        Key.Key_Down: (1, 0),
        Key.Key_PageUp: (-page, 0),
        Key.Key_PageDown: (page, 0),
        Key.Key_Home: (-FAR * control, -FAR),
        Key.Key_End: (FAR * control, FAR),
    }
    if event.key() not in moves or not document.current.width:
        return False
    count = keyboard.take_count()
    lines, columns = (count * step for step in moves[event.key()])
    extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    selecting.move_cursor(document, lines, columns, extend)
    document.hover.set()
    viewport.reveal_cursor()
    return True
