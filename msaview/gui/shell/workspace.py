"""The window without its commands."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt, Signal

from msaview.editing.document.events import Watched
from msaview.gui.shell.frame import Frame
from msaview.gui.style import theme

if TYPE_CHECKING:
    from msaview.gui.shell.session import Session
    from msaview.gui.shell.tab import Tab
    from msaview.gui.style.resources import Example

METHOD_SETTING = "methods/chosen"


class Workspace(Frame):
    """All that a command can act on: the tabs, their docks, the files and the settings.

    It knows no command, so that the menus can import it. `method` is the one that Align runs.
    Its parts are imported only once the frame is up.
    """

    menu_wanted = Signal(str, QPoint)
    command_wanted = Signal(str)
    command_list_wanted = Signal()
    _posted, _progressed = Signal(object), Signal(object)

    def __init__(self, coming: Path | None = None) -> None:
        super().__init__(coming)
        from msaview.editing.jobs.pool import WorkerPool
        from msaview.gui.shell.docks import Docks
        from msaview.gui.shell.opening import Opening
        from msaview.gui.shell.recent_files import RecentFiles
        from msaview.gui.shell.saving import Saving
        from msaview.gui.shell.tabs import Tabs
        from msaview.gui.widgets.patience import Waiter
        from msaview.methods.registry import DEFAULT_METHOD, METHODS

        self.patiently = Waiter(self)
        self._posted.connect(self.patiently.deliver, Qt.ConnectionType.QueuedConnection)
        self._progressed.connect(self.patiently.let_through, Qt.ConnectionType.QueuedConnection)
        self.pool = WorkerPool(self._posted.emit, self._progressed.emit)
        chosen = self.settings.get(METHOD_SETTING, "")
        self.method = Watched(METHODS.get(chosen, METHODS[DEFAULT_METHOD]))
        self.tabs, self.recent = Tabs(self.pool, self.settings), RecentFiles(self.settings)
        self.opening, self.saving = Opening(self.tabs, self.recent), Saving(self.tabs, self.recent)
        self.docks = Docks(self, self.settings, self.menu_wanted.emit)
        self.tabs.added.connect(self._welcome)
        self.tabs.removed.connect(lambda tab: self.docks.remove(tab.session))
        self.tabs.currentChanged.connect(lambda: self.docks.turn_to(self.session))
        self.tabs.tabCloseRequested.connect(self.close_tab)

    @property
    def session(self) -> "Session | None":
        return self.tabs.session

    @property
    def tab(self) -> "Tab":
        """The current one, for commands that are enabled only while there is one."""
        tab = self.tabs.current
        assert tab
        return tab

    @property
    def current(self) -> "Session":
        return self.tab.session

    def open_example(self, example: "Example") -> None:
        self.opening.open_example(example)
        if example.opens_whole:
            self.docks.bring_forward("graph")

    def close_tab(self, index: int) -> None:
        page = self.tabs.widget(index)
        if all(self.may_close(tab) for tab in self.tabs.all if tab is page):
            self.tabs.remove(page)

    def may_close(self, tab: "Tab") -> bool:
        from msaview.gui.shell import closing

        return closing.may_close(self.tabs, self.saving, tab)

    def set_theme(self, choice: str) -> None:
        self.settings.set(theme.SETTING, choice)
        self.apply_theme()

    def apply_theme(self) -> None:
        theme.apply(self.settings.get(theme.SETTING, "system"))
        for tab in self.tabs.all:
            tab.session.looks.follow_theme()

    def _welcome(self, tab: "Tab") -> None:
        tab.menu_wanted.connect(self.menu_wanted)
        tab.tree_header.command_wanted.connect(self.command_wanted)
        tab.session.document.patiently = self.patiently
