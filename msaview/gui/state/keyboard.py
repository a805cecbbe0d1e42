"""What keys mean at the moment."""

from collections.abc import Callable

from msaview.editing.document.document import Document
from msaview.editing.document.events import Event, Watched
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.model.wording import counted

_LARGEST_COUNT = 99_999
NO_GAP_TO_THE_LEFT = "There is no gap to the left to slide into."
_NO_ROOM_IN_LOCK = "There is no room for that within the locked columns."


class Keyboard:
    """The `count` typed before a key, and whether letters replace residues (`is_typing`).

    `escaped` says that Esc found no count or selection to drop.
    """

    def __init__(self, viewport: DocumentViewport, hint: Watched[str]) -> None:
        self._viewport, self._hint = viewport, hint
        self.count = 0
        self.is_typing = Watched(False)
        self.escaped = Event()

    def escape(self) -> None:
        selection = self._viewport.document.selection
        if not (self.count or selection):
            self.escaped.emit()
        elif not self.count:
            selection.clear()
        self.take_count()

    def type_digit(self, digit: int) -> None:
        self.count = min(_LARGEST_COUNT, 10 * self.count + digit)
        self._hint.set(f"The next key counts {counted(self.count, 'time')}")

    def say(self, hint: str) -> None:
        self._hint.set(hint)

    def take_count(self) -> int:
        count, self.count = self.count or 1, 0
        self._hint.set("")
        return count

    def edit(self, operation: Callable[[Document, int], bool], otherwise: str) -> None:
        """Run an editing key with the typed count. If nothing changed, say why."""
        document = self._viewport.document
        if operation(document, self.take_count()):
            self._viewport.reveal_cursor()
        else:
            self.say_why_not(otherwise)

    def say_why_not(self, without_lock: str) -> None:
        is_locked = bool(self._viewport.document.lock)
        self._hint.set(_NO_ROOM_IN_LOCK if is_locked else without_lock)
