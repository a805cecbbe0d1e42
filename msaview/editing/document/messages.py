"""What a tab has to tell its user."""

from msaview.editing.document.events import Event, Watched


class Messages:
    """A notice or failure that stays until it is dismissed, and a passing `hint`."""

    def __init__(self) -> None:
        self.text, self.is_failure, self._is_passing = "", False, False
        self.changed = Event()
        self.hint = Watched("")

    def tell(self, text: str, failure: bool = False) -> None:
        self.text, self.is_failure, self._is_passing = text, failure, False
        self.changed.emit()

    def add(self, text: str) -> None:
        """Before a notice that may not have been read yet."""
        older = self.text * (not self._is_passing)
        self.tell(f"{text} {older}".strip(), self.is_failure)

    def remark(self, text: str) -> None:
        """A notice about the alignment as it is now, which goes with the next edit."""
        self.tell(text)
        self._is_passing = True

    def drop_remark(self) -> None:
        if self._is_passing:
            self.tell("")
