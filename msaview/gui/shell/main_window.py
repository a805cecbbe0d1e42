"""The main window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QStackedWidget

from msaview.editing.document.events import Subscriptions
from msaview.gui.shell.workspace import Workspace

if TYPE_CHECKING:
    from msaview.gui.shell.session import Session

_WARM_UP_DELAY_MS = 400
_LEAST_GRID_HEIGHT = 210


class MainWindow(Workspace):
    """The workspace with its menus, toolbar and start page, kept in step with the current tab."""

    _is_built = False

    def __init__(self, coming: Path | None = None) -> None:
        super().__init__(coming)
        from msaview.gui.shell.action import Actions
        from msaview.gui.shell.menus import CONTEXT_MENUS, MENUS
        from msaview.gui.shell.menus.compare import play_example
        from msaview.gui.shell.start_page import StartPage
        from msaview.gui.shell.toolbar import Toolbar

        self._subscriptions = Subscriptions()
        self.start_page = StartPage(
            self.opening.choose_and_open, self.open_example, partial(play_example, self)
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.tabs)
        self.setCentralWidget(self._pages)
        self.commands = Actions(self, MENUS, CONTEXT_MENUS)
        self.toolbar = Toolbar(self.commands, self.method, self.settings)
        self.addToolBar(self.toolbar)

        self.setAcceptDrops(True)
        self.menu_wanted.connect(self.commands.pop_up)
        self.command_wanted.connect(lambda name: self.commands[name].trigger())
        self.command_list_wanted.connect(self._list_commands)
        self.tabs.titles_changed.connect(self._show_title)
        self.tabs.currentChanged.connect(self._turn_to_current_tab)
        self._turn_to_current_tab()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.apply_theme)
        QTimer.singleShot(_WARM_UP_DELAY_MS, self, self._warm_up)
        self.lay_out()
        self._is_built = True

    def _warm_up(self) -> None:
        """Not while a file loads: its tab does so once it is painted."""
        if not self.tabs.count():
            self.pool.warm_up()

    def apply_theme(self) -> None:
        super().apply_theme()
        self.commands.paint_icons()

    def _turn_to_current_tab(self) -> None:
        self._pages.setCurrentWidget(self.tabs if self.tabs.count() else self.start_page)
        self._subscriptions.clear()
        if self.session:
            self._follow(self.session)
            self._make_room()
            self.tab.setFocus()
        self._show_colours()
        self.commands.refresh()
        self._show_title()

    def _follow(self, session: "Session") -> None:
        document, comparing = session.document, session.comparison.others_changed
        enabling = (
            document.selection, document.history, document.versions, document.trees, document.order,
            document.scoring, document.lock, session.jobs, session.looks, session.confidence,
            session.bundles,
        )  # fmt: skip
        self._subscriptions.add(self.commands.refresh, comparing, *(m.changed for m in enabling))
        self._subscriptions.add(
            self._show_colours,
            session.looks.changed,
            document.scoring.changed,
            document.versions.changed,
            comparing,
        )
        self._subscriptions.add(self._make_room, comparing)

    def _make_room(self) -> None:
        """In a low window, the panels at the bottom give way to a comparison while it lasts."""
        if not self.current.comparison.others:
            self.docks.bring_back()
        elif self.tab.height() < _LEAST_GRID_HEIGHT * (1 + len(self.current.comparison.others)):
            self.docks.give_way()

    def _show_colours(self) -> None:
        self.toolbar.show_colours(self.session.cell_colours.scheme if self.session else None)

    def _show_title(self) -> None:
        title = f"{self.tab.title} – " if self.session else ""
        self.setWindowTitle(title.replace("[*]", "[*][*]") + "msaview")

    def _list_commands(self) -> None:
        from msaview.gui.shell.command_list import CommandList

        dialog = CommandList(self, self.commands)
        dialog.exec()
        dialog.deleteLater()
        if dialog.chosen:
            self.commands[dialog.chosen].trigger()

    def changeEvent(self, event: QEvent) -> None:
        if (
            self._is_built
            and event.type() == QEvent.Type.ActivationChange
            and self.isActiveWindow()
        ):
            for tab in self.tabs.all:
                tab.session.on_disk.look_again()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.opening.open_all([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._is_built and all(map(self.may_close, self.tabs.all)):
            self.shut()
        else:
            event.ignore()

    def shut(self) -> None:
        """End all background work and remember the layout, with no more questions."""
        self.pool.close()
        while self.tabs.count():
            self.tabs.remove(self.tabs.widget(0))
        self.remember_geometry()
        self.docks.remember()
        self.settings.flush()
