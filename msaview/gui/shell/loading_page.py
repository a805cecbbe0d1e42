"""What a tab shows while a large file is read."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from msaview.editing.jobs.latest import Latest
from msaview.editing.jobs.pool import Post
from msaview.gui.grid.preview import Preview
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.model.progress import Progress

_HEAD_START_MS = 60


class LoadingPage(QWidget):
    """Stands in a tab of its own until the file is read, with its first residues if it can."""

    dismissed = Signal()

    def __init__(self, post: Post, path: Path, shows_residues: bool) -> None:
        super().__init__()
        self._post = post
        self.worker = Latest(post, "loading")
        self.bar, self.cancel = QProgressBar(textVisible=False), QPushButton("Cancel")
        self.bar.setFixedWidth(360)
        self.cancel.clicked.connect(self.dismiss)
        self.preview = Preview.of(path) if shows_residues else None
        line = in_a_row(
            None, label(f"Opening {path.name}…"), self.bar, self.cancel, None, spacing=12, margin=14
        )
        layout = stacked(line, self.preview) if self.preview else stacked(None, line, None)
        if self.preview:
            layout.setStretch(1, 1)
        self.setLayout(layout)
        self._percent = 0
        self._gone = False

    def start(self, read: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        """Reading holds up painting, so the residues get a moment to appear first."""

        def begin() -> None:
            if not self._gone:
                self.worker.request(read, done)

        if self.preview:
            QTimer.singleShot(_HEAD_START_MS, self, begin)
        else:
            begin()

    def listen(self, stage: str, share: float) -> None:
        """Called on the loading thread."""
        if round(100 * share) != self._percent:
            self._percent = round(100 * share)
            self._post(self._show_progress)

    def _show_progress(self) -> None:
        if not self._gone:
            self.bar.setValue(self._percent)

    def dismiss(self) -> None:
        self._gone = True
        self.worker.stop()
        self.dismissed.emit()
