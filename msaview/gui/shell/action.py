"""Commands as data. One table feeds the menus, the toolbar and the list of keys."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from msaview.editing.document.document import Document
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.gui.style import theme
from msaview.gui.widgets import dialogs
from msaview.model.errors import CancelledError, MsaviewError

Run = Callable[[Workspace], object]
Test = Callable[[Workspace], bool]
# Qt turns Ctrl into Cmd there. Macs have no Ins key, and Cmd+M minimises.
_ON_MACS = {"Ins": "Ctrl+Shift+I", "Ctrl+M": "Ctrl+Alt+R"}
_MAC_ROLES = {"about": QAction.MenuRole.AboutRole, "quit": QAction.MenuRole.QuitRole}


def always(window: Workspace) -> bool:
    return True


def when(test: Callable[[Session], object] = lambda _: True) -> Test:
    """Enabled if a document is open and passes the test."""
    return lambda window: (session := window.session) is not None and bool(test(session))


def on_session(run: Callable[[Session], object]) -> Run:
    return lambda window: run(window.current)


def on_document(run: Callable[[Document], object]) -> Run:
    return lambda window: run(window.current.document)


@dataclass(frozen=True)
class Action:
    """One command: its title, its keys, what it does and when it can.

    While it runs, the results of jobs wait, so that nothing changes behind its dialog; unless that
    dialog `runs_jobs` of its own.
    """

    name: str
    title: str
    run: Run
    keys: tuple[str, ...] = ()
    icon: str = ""
    enabled: Test = when()  # noqa: RUF009
    checked: Test | None = None
    live_title: Callable[[Workspace], str] | None = None
    runs_jobs: bool = False

    def keys_on(self, platform: str) -> list[str]:
        return [_ON_MACS.get(key, key) if platform == "darwin" else key for key in self.keys]

    @property
    def plain_title(self) -> str:
        return self.title.replace("&", "").rstrip("…")


@dataclass(frozen=True)
class Menu:
    """A menu, as data.

    None among the entries is a separator. `live_entries` gives those that change.
    """

    title: str
    entries: Sequence["Action | Menu | None"]
    live_entries: Callable[[Workspace], list[Action]] | None = None

    def walk(self) -> Iterator[tuple[str, Action]]:
        """Each action, with the way to it."""
        here = self.title.replace("&", "")
        for entry in self.entries:
            if isinstance(entry, Menu):
                yield from ((f"{here} › {place}", action) for place, action in entry.walk())
            elif entry:
                yield here, entry


class Actions:
    """The table's QActions, kept in step with the window."""

    def __init__(
        self, window: Workspace, menus: Sequence[Menu], context_menus: dict[str, str]
    ) -> None:
        self._window, self.menus = window, menus
        self._context_menus = context_menus
        self._is_running = False
        self.table = {action.name: action for menu in menus for _, action in menu.walk()}
        self._made = {name: self._make(action) for name, action in self.table.items()}
        for menu in menus:
            self.fill(window.menuBar().addMenu(menu.title), menu)
        self.paint_icons()

    def __getitem__(self, name: str) -> QAction:
        return self._made[name]

    def fill(self, widget: QMenu, menu: Menu) -> None:
        widget.aboutToShow.connect(
            partial(self._refill, widget, menu) if menu.live_entries else self.refresh
        )
        for entry in menu.entries:
            if entry is None:
                widget.addSeparator()
            elif isinstance(entry, Menu):
                self.fill(widget.addMenu(entry.title), entry)
            else:
                widget.addAction(self._made[entry.name])

    def context_menu(self, name: str) -> QMenu:
        widget = QMenu(self._window)
        self.fill(
            widget, Menu("", [self.table.get(each) for each in self._context_menus[name].split()])
        )
        return widget

    def pop_up(self, name: str, place: QPoint) -> None:
        widget = self.context_menu(name)
        widget.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        widget.popup(place)

    def _refill(self, widget: QMenu, menu: Menu) -> None:
        assert menu.live_entries
        widget.clear()
        for action in menu.live_entries(self._window):
            widget.addAction(action.title).triggered.connect(partial(self._run, action))
        if widget.isEmpty():
            widget.addAction("None yet").setEnabled(False)

    def paint_icons(self) -> None:
        for name, action in self.table.items():
            if action.icon:
                self._made[name].setIcon(theme.icon(action.icon))

    def refresh(self) -> None:
        window = self._window
        if self._is_running or self._dragging:
            return
        verdicts: dict[Test, bool] = {}  # many actions share a test
        for name, action in self.table.items():
            made = self._made[name]
            if (is_enabled := verdicts.get(action.enabled)) is None:
                is_enabled = verdicts[action.enabled] = action.enabled(window)
            made.setEnabled(is_enabled)
            if action.checked:
                made.setChecked(is_enabled and action.checked(window))
            if action.live_title:
                made.setText(action.live_title(window) if is_enabled else action.title)

    @property
    def _dragging(self) -> bool:
        return (
            self._window.session is not None
            and self._window.session.document.history.edit_in_progress
        )

    def _make(self, action: Action) -> QAction:
        made = QAction(action.title, self._window, checkable=action.checked is not None)
        made.setShortcuts([QKeySequence(key) for key in action.keys_on(sys.platform)])
        made.setMenuRole(_MAC_ROLES.get(action.name, QAction.MenuRole.NoRole))  # or Qt guesses
        made.setIconVisibleInMenu(action.checked is None)
        keys = f" ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})" * bool(
            action.keys
        )
        made.setToolTip(action.plain_title + keys)
        made.triggered.connect(partial(self._run, action))
        return made

    def _run(self, action: Action, _: bool = False) -> None:
        """However many models it changes, the actions follow once."""
        was_running, self._is_running = self._is_running, True
        try:
            if action.enabled(self._window) and not self._dragging:
                with self._window.patiently.holding_back(not action.runs_jobs):
                    action.run(self._window)
        except CancelledError:
            self._window.current.messages.hint.set("Cancelled. Nothing has changed.")
        except MsaviewError as error:
            dialogs.show_error(self._window, f"{action.plain_title}:", f"{error}.")
        finally:
            self._is_running = was_running
        self.refresh()
