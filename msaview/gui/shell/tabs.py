"""The open documents, each in a tab."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QTabBar, QTabWidget, QWidget

from msaview.editing.jobs.pool import WorkerPool
from msaview.editing.storage.on_disk import OnDisk
from msaview.gui.shell.loading_page import LoadingPage
from msaview.gui.shell.session import Session
from msaview.gui.shell.tab import Tab
from msaview.gui.state.settings import Settings
from msaview.gui.widgets.controls import IconButton
from msaview.gui.widgets.text import plain_tip, plain_title


class Tabs(QTabWidget):
    """Adds and removes tabs, and keeps their titles. Whoever closes one asks the user first."""

    added, removed = Signal(object), Signal(object)  # the Tab
    titles_changed = Signal()

    def __init__(self, pool: WorkerPool, settings: Settings) -> None:
        super().__init__(documentMode=True, movable=True)
        self.pool, self._settings = pool, settings
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setDrawBase(False)
        self.currentChanged.connect(self._size_by_current_page)

    def _size_by_current_page(self) -> None:
        """Or a tab out of sight with many bars would push the window off a small screen."""
        for page in filter(None, map(self.widget, range(self.count()))):
            is_shown = page is self.currentWidget()
            policy = QSizePolicy.Policy.Preferred if is_shown else QSizePolicy.Policy.Ignored
            page.setSizePolicy(policy, policy)

    @property
    def all(self) -> list[Tab]:
        return [each for each in map(self.widget, range(self.count())) if isinstance(each, Tab)]

    @property
    def current(self) -> Tab | None:
        page = self.currentWidget()
        return page if isinstance(page, Tab) else None

    @property
    def session(self) -> Session | None:
        return tab.session if (tab := self.current) else None

    def add_document(self, on_disk: OnDisk) -> Tab:
        tab = Tab(Session(on_disk, self.pool), self._settings)
        on_disk.changed.connect(self._show_titles)
        self.added.emit(tab)
        self._add(tab, on_disk.document.title)
        return tab

    def add_loading_page(self, path: Path, shows_residues: bool) -> LoadingPage:
        page = LoadingPage(self.pool.post, path, shows_residues)
        page.dismissed.connect(partial(self._drop, page))
        self._add(page, path.name)
        return page

    def remove(self, page: QWidget | None) -> None:
        if isinstance(page, LoadingPage):
            page.dismiss()
        elif isinstance(page, Tab):
            page.shut()
            self._drop(page)
            self.removed.emit(page)

    def _add(self, page: QWidget, title: str) -> None:
        index = self.addTab(page, plain_title(title))
        close = IconButton(
            "close", "Close", lambda: self.tabCloseRequested.emit(self.indexOf(page))
        )
        self.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, close)
        self.setCurrentIndex(index)
        self._show_titles()

    def _drop(self, page: QWidget) -> None:
        self.removeTab(self.indexOf(page))
        page.deleteLater()

    def _show_titles(self) -> None:
        """With a dot where closing would lose something."""
        for tab in self.all:
            index, on_disk = self.indexOf(tab), tab.session.on_disk
            tab.title = on_disk.document.title + " •" * bool(on_disk.losses())
            if self.tabText(index) != plain_title(tab.title):  # setting it lays out the bar again
                self.setTabText(index, plain_title(tab.title))
            self.setTabToolTip(
                index, plain_tip(str(on_disk.home.path) if on_disk.home else "Not saved yet")
            )
        self.titles_changed.emit()
