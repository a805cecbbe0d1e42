"""The Align menu."""

from typing import TYPE_CHECKING

from msaview.gui.action import Action, Menu, on_session, when
from msaview.gui.method_dialog import MethodDialog, remembered_options
from msaview.gui.session import Session
from msaview.methods.method import Method
from msaview.methods.registry import METHODS
from msaview.methods.running import Request
from msaview.trees.building import TREE_METHODS

if TYPE_CHECKING:
    from msaview.gui.main_window import MainWindow

_SEVERAL_ROWS = when(lambda s: len(s.document.current.rows) > 1)


def _start(window: "MainWindow", method: Method) -> None:
    window.docks["versions"].show()
    window.current.activities.align(
        Request(method.name, remembered_options(method, window.settings))
    )


def _ask_and_start(window: "MainWindow", method: Method) -> None:
    dialog = MethodDialog(window, method, window.settings)
    if dialog.exec():
        window.toolbar.method = method
        _start(window, method)
    dialog.deleteLater()


def _cancel_all(session: Session) -> None:
    for job in reversed(session.activities.jobs):
        session.activities.pool.cancel(job)


def _method(method: Method) -> Action:
    return Action(
        f"method:{method.name}",
        f"{method.title}…",
        lambda w: _ask_and_start(w, method),
        enabled=_SEVERAL_ROWS,
    )


def _tree(source: str) -> Action:
    return Action(
        f"tree:{source}",
        TREE_METHODS[source],
        on_session(lambda s: s.document.set_tree_source(source)),
        enabled=when(lambda s: len(s.document.current.rows) > 1 and not s.document.current.ragged),
    )


MENU = Menu(
    "&Align",
    [
        Action(
            "align",
            "&Align",
            lambda w: _start(w, w.toolbar.method),
            ("Ctrl+R",),
            "play",
            _SEVERAL_ROWS,
        ),
        Action(
            "align_options",
            "Align with &Options…",
            lambda w: _ask_and_start(w, w.toolbar.method),
            icon="tune-variant",
            enabled=_SEVERAL_ROWS,
        ),
        Action(
            "cancel_jobs",
            "&Cancel All Jobs",
            on_session(_cancel_all),
            ("Ctrl+.",),
            enabled=when(lambda s: s.activities.jobs),
        ),
        None,
        *map(_method, METHODS.values()),
        None,
        Menu("Build &Tree", [_tree(source) for source in TREE_METHODS]),
    ],
)
