"""Waiting, with progress and Cancel, for work whose outcome is needed before anything else."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.model.errors import CancelledError
from msaview.model.progress import Progress

Outcome = TypeVar("Outcome")
UNNOTICED_SECONDS = 0.4
_STEPS = 1000


class _Work(threading.Thread):
    """Once cancelled, it is left to end at its next report."""

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__(name="awaited", daemon=True)
        self._work, self._lock = work, threading.Lock()
        self.share, self.is_cancelled = 0.0, False
        self.outcome: Any = None
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            self.outcome = self._work(Progress(self._listen))
        except BaseException as error:
            self.error = error

    def cancel(self) -> bool:
        """Returns whether that was in time."""
        with self._lock:
            self.is_cancelled = self.share < 1
        return self.is_cancelled

    def _listen(self, stage: str, share: float) -> None:
        with self._lock:
            if self.is_cancelled:
                raise CancelledError
            self.share = max(self.share, share)


class ProgressBox(QDialog):
    """Stays up until the work has ended or is cancelled."""

    def __init__(self, parent: QWidget, title: str, work: _Work) -> None:
        super().__init__(parent)
        self.setWindowTitle("msaview")
        self._work = work
        self.bar, self.cancel = QProgressBar(textVisible=False, maximum=0), QPushButton("Cancel")
        self.cancel.setAutoDefault(False)  # so that keys typed ahead do not press it
        self.cancel.clicked.connect(self.reject)
        self.setFocus()
        buttons = in_a_row(None, self.cancel)
        self.setLayout(stacked(label(f"{title}…"), self.bar, buttons, margin=16, spacing=12))
        self.setMinimumWidth(380)
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._follow)
        self._timer.start()

    def reject(self) -> None:
        if self._work.cancel():
            super().reject()

    def _follow(self) -> None:
        if share := self._work.share:
            self.bar.setMaximum(_STEPS)
            self.bar.setValue(round(share * _STEPS))
        if not self._work.is_alive():
            self._timer.stop()
            self.accept()


class Waiter(QObject):
    """The window's `Patience`. What background jobs deliver meanwhile is held back, so that no
    model changes under the work.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._is_waiting = window, False
        self._held: deque[Callable[[], object]] = deque()

    def __call__(self, title: str, work: Callable[[Progress], Outcome]) -> Outcome:
        thread = _Work(work)
        thread.start()
        thread.join(UNNOTICED_SECONDS)
        if thread.is_alive():
            box = ProgressBox(self._window, title, thread)
            with self.holding_back():
                box.exec()
            box.deleteLater()
        if thread.is_cancelled:
            raise CancelledError
        thread.join()
        if thread.error:
            raise thread.error
        outcome: Outcome = thread.outcome
        return outcome

    @contextmanager
    def holding_back(self, holds: bool = True) -> Iterator[None]:
        """Unless it `holds`, it lets all through, even within work that does."""
        was_waiting, self._is_waiting = self._is_waiting, holds
        try:
            yield
        finally:
            self._is_waiting = was_waiting
            QTimer.singleShot(0, self, self._deliver_held)

    def deliver(self, call: Callable[[], object]) -> None:
        self._held.append(call)
        self._deliver_held()

    def let_through(self, call: Callable[[], object]) -> None:
        call()

    def _deliver_held(self) -> None:
        while self._held and not self._is_waiting:
            self._held.popleft()()
