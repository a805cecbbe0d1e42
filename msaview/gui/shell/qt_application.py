"""Qt's application, with the files that the system asks it to open."""

from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    """On macOS, Finder names no files on the command line, but sends an event for each.

    Those that come together are passed on together.
    """

    files_given = Signal(list)

    def __init__(self) -> None:
        self._files: list[Path] = []
        super().__init__(["msaview"])

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        self._files.append(Path(event.file()))
        QTimer.singleShot(0, self._pass_on)
        return True

    def _pass_on(self) -> None:
        files, self._files = self._files, []
        if files:
            self.files_given.emit(files)
