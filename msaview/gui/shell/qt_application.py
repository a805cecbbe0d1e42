"""Qt's application, with the files that the system asks it to open."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    """On macOS, Finder names no files on the command line, but sends an event for each.

    Those that come together are passed on together. They wait until something can take them.
    """

    def __init__(self) -> None:
        self._files: list[Path] = []
        self._take: Callable[[list[Path]], object] | None = None
        super().__init__(["msaview"])

    def pass_files_to(self, take: Callable[[list[Path]], object]) -> None:
        self._take = take
        QTimer.singleShot(0, self._pass_on)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        self._files.append(Path(event.file()))
        QTimer.singleShot(0, self._pass_on)
        return True

    def _pass_on(self) -> None:
        if self._take and self._files:
            files, self._files = self._files, []
            self._take(files)
