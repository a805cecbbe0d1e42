"""Starting the editor."""

import gc
import os
import signal
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Any

_WITHOUT_WINDOW = "The commands need no display: try `msaview align FILE` or `msaview --help`."
_MOST_READ_AHEAD = 2**30
_MISSING_LIBRARIES = "On Debian and Ubuntu, ./run installs the system libraries that Qt needs."


def run_editor(files: list[str]) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, screens)):
        _complain("the editor needs a display, and there is none.")
        return 1
    gc.disable()  # what the start makes stays, so looking for garbage in it only takes time
    threading.Thread(target=_read_ahead, args=[files], name="reading ahead", daemon=True).start()
    try:
        from PySide6.QtCore import QTimer
        from PySide6.QtGui import QIcon

        application = _application()
    except ImportError as error:
        _complain(f"Qt cannot load: {error}. {_MISSING_LIBRARIES}")
        return 1

    from msaview.gui.shell.main_window import MainWindow
    from msaview.model.shipped import RESOURCES

    application.setApplicationName("msaview")
    application.setDesktopFileName("msaview")
    application.setWindowIcon(QIcon(str(RESOURCES / "msaview.svg")))
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.setswitchinterval(0.001)  # painting should not wait long for a counting thread
    sys.excepthook = _show_exception
    window = MainWindow(Path(files[0]) if files else None)
    application.pass_files_to(window.opening.open_all)
    window.show()
    gc.freeze()
    gc.enable()
    window.opening.open_all(list(map(Path, files)))
    QTimer.singleShot(0, window.opening.offer_recovery)
    return int(application.exec())


def _read_ahead(files: list[str]) -> None:
    """Into the system's cache, while Qt starts."""
    buffer = bytearray(2**23)
    for path in map(Path, files):
        with suppress(OSError):
            if path.is_file() and path.stat().st_size <= _MOST_READ_AHEAD:
                with path.open("rb", buffering=0) as stream:
                    while stream.readinto(buffer):
                        pass


def _application() -> Any:
    """Qt aborts when it cannot reach the display. Leave with a message just before it does."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    from msaview.gui.shell.qt_application import Application

    warnings: list[str] = []

    def handle(kind: QtMsgType, _: object, text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            cause = warnings[0] if warnings else text.splitlines()[0]
            hint = "" if "could not connect" in cause else f" {_MISSING_LIBRARIES}"
            _complain(f"the editor cannot open a display: {cause.rstrip('. ')}.{hint}")
            os._exit(1)
        warnings.append(text)

    qInstallMessageHandler(handle)
    application = Application()
    qInstallMessageHandler(None)
    return application


def _complain(message: str) -> None:
    print(f"msaview: {message}\n{_WITHOUT_WINDOW}", file=sys.stderr, flush=True)


def _show_exception(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    from msaview.gui.widgets import dialogs

    details = "".join(traceback.format_exception(kind, error, trace))
    print(details, file=sys.stderr)
    dialogs.show_unexpected(f"{kind.__name__}: {error}", details)
