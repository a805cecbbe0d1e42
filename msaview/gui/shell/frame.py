"""The bare window, which can be on screen before the rest of the editor is imported."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QEventLoop, QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

from msaview.gui.grid.preview import Preview
from msaview.gui.state.settings import Settings
from msaview.gui.style import theme

_GEOMETRY_SETTING = "window/geometry"
_SIZE = QSize(1500, 920)
_LONGEST_WAIT_MS, _FLUSH_MS = 300, 2  # a picture reaches the screen only once the loop is idle


class Frame(QMainWindow):
    """Has its settings, its theme and its place on the screen.

    Given a file that is `coming`, it shows itself at once, with a picture of the first residues.
    """

    def __init__(self, coming: Path | None = None) -> None:
        super().__init__()
        self.settings = Settings()
        theme.apply(self.settings.get(theme.SETTING, "system"))
        self.resize(_SIZE)
        if self.screen().availableSize().boundedTo(_SIZE * 1.05) != _SIZE * 1.05:
            self.resize(self.screen().availableSize())
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.restoreGeometry(self.settings.get(_GEOMETRY_SETTING, QByteArray()))
        if coming and (preview := Preview.of(coming, f"Opening {coming.name}…")):
            self._show_now(preview)

    def lay_out(self) -> None:
        """Qt would show what was added only later, and give a dock its room meanwhile."""
        for kind in (QEvent.Type.MetaCall, QEvent.Type.LayoutRequest):
            QApplication.sendPostedEvents(None, kind)

    def remember_geometry(self) -> None:
        self.settings.set(_GEOMETRY_SETTING, self.saveGeometry())

    def _show_now(self, preview: Preview) -> None:
        """Clicks and keys stay in the queue, for the window that can answer them."""
        loop = QEventLoop()
        preview.painted.connect(lambda: QTimer.singleShot(_FLUSH_MS, loop.quit))
        QTimer.singleShot(_LONGEST_WAIT_MS, loop, loop.quit)
        self.setCentralWidget(preview)
        self.show()
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
