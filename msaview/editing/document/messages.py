"""What a tab has to tell its user."""

from enum import Enum, auto
from typing import NamedTuple

from msaview.editing.document.events import Event, Watched

_NEWS = "news"


class _Until(Enum):
    EDITED = auto()
    REPLACED = auto()
    WITHDRAWN = auto()


class _Notice(NamedTuple):
    text: str
    until: _Until = _Until.REPLACED
    is_failure: bool = False
    is_calm: bool = False


class Messages:
    """The notices in the banner, and a passing `hint`.

    There is one notice on each topic at most, and an empty text withdraws it.
    """

    def __init__(self) -> None:
        self._notices: dict[str, _Notice] = {}
        self.changed = Event()
        self.hint = Watched("")

    @property
    def text(self) -> str:
        """The latest comes first."""
        return "  •  ".join(each.text for each in reversed(self._notices.values()))

    @property
    def is_failure(self) -> bool:
        return any(each.is_failure for each in self._notices.values())

    @property
    def is_calm(self) -> bool:
        return all(each.is_calm for each in self._notices.values())

    def tell(self, text: str, failure: bool = False) -> None:
        """In place of all notices but the warnings."""
        self._keep_only_warnings()
        self._set(_NEWS, _Notice(text, is_failure=failure))

    def remark(self, text: str, is_calm: bool = True) -> None:
        """The same, about the alignment as it is now: it goes with the next edit or version."""
        self._keep_only_warnings()
        self._set(_NEWS, _Notice(text, _Until.EDITED, is_calm=is_calm))

    def drop_remarks(self) -> None:
        for topic in [
            topic for topic, each in self._notices.items() if each.until is _Until.EDITED
        ]:
            self._set(topic, _Notice(""))

    def add(self, topic: str, text: str, is_remark: bool = False) -> None:
        """Beside notices that may not have been read yet."""
        self._set(topic, _Notice(text, _Until.EDITED, is_calm=True) if is_remark else _Notice(text))

    def warn(self, topic: str, text: str, failure: bool = False) -> None:
        """Of a danger that lasts, so no other notice takes its place."""
        self._set(topic, _Notice(text, _Until.WITHDRAWN, failure))

    def dismiss(self) -> None:
        self._notices.clear()
        self.changed.emit()

    def _keep_only_warnings(self) -> None:
        self._notices = {
            topic: each for topic, each in self._notices.items() if each.until is _Until.WITHDRAWN
        }

    def _set(self, topic: str, notice: _Notice) -> None:
        self._notices.pop(topic, None)
        if notice.text:
            self._notices[topic] = notice
        self.changed.emit()
