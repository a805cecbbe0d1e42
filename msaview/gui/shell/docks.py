"""The docks and the status bar, which show the panels of the current tab."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QByteArray, QPoint, Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from msaview.gui.shell.panel_table import BOTTOM, PANELS, SIDE, status_line
from msaview.gui.shell.session import Session
from msaview.gui.state.settings import Settings
from msaview.gui.widgets.dock import Dock
from msaview.gui.widgets.layouts import holding, in_a_row
from msaview.gui.widgets.panel import Panel

_SETTING = "window/docks"
_SIDE_WIDTH, _SQUEEZED = 300, 170
_CORNER = Qt.Corner.BottomRightCorner
_LOW_WINDOW, _LEAST_NEEDED = 1000, "scoring"  # which gives way to a panel that needs room
_ROOMS = {kind.name: kind.room for kind in PANELS if kind.room}
_TABLE_MARGIN, _TABLE_LINE = 56, 24
_GRAPH = "graph"
_ON_DEMAND = [kind.name for kind in PANELS if kind.place == BOTTOM and not kind.height]
_AREAS = {
    SIDE: Qt.DockWidgetArea.RightDockWidgetArea,
    BOTTOM: Qt.DockWidgetArea.BottomDockWidgetArea,
}

Wanted = TypeVar("Wanted", bound=QWidget)


class _OfTab(NamedTuple):
    """The panels and the status line of one tab.

    While it is not in view, `waiting` names the panels that it had open or has asked for since,
    the one in front last.
    """

    panels: dict[str, Panel]
    status: QWidget
    waiting: list[str]


class Docks:
    """Makes the panels of each tab, and arranges their docks. With no tab they are put away."""

    def __init__(
        self, window: QMainWindow, settings: Settings, pop_up: Callable[[str, QPoint], object]
    ) -> None:
        self._window, self._settings, self._pop_up = window, settings, pop_up
        self._docks = {kind.name: Dock(kind.name, kind.title) for kind in PANELS}
        self._tabs: dict[Session, _OfTab] = {}
        self._session: Session | None = None
        self._giving_way: list[Dock] = []
        self._displaced: Dock | None = None
        self._statuses = QStackedWidget()
        self._statuses.addWidget(QWidget())
        for name, dock in self._docks.items():
            dock.closing.connect(partial(self.put_back, name))
        window.statusBar().addWidget(self._statuses, 1)
        window.statusBar().setSizeGripEnabled(False)
        self.arrange()
        self._put_away()
        self._layout = settings.get(_SETTING, QByteArray())

    def __getitem__(self, name: str) -> Dock:
        return self._docks[name]

    def panel(self, kind: type[Wanted]) -> Wanted:
        """That of the current tab."""
        assert self._session
        of_tab = self._tabs[self._session]
        candidates = [*of_tab.panels.values(), *of_tab.status.children()]
        return next(each for each in candidates if isinstance(each, kind))

    def turn_to(self, session: Session | None) -> None:
        self.bring_back()
        before, self._session = self._session, session
        if before in self._tabs:
            self._tabs[before].waiting[:] = self._close_those_on_demand()
        if session is None:
            self._statuses.setCurrentIndex(0)
            if before:
                self._put_away()
            return
        of_tab = self._tabs.get(session) or self._add(session)
        self._statuses.setCurrentWidget(of_tab.status)
        for name, panel in of_tab.panels.items():
            self[name].turn_to(panel)
        if before is None and not self._window.restoreState(self._layout):
            self.arrange()
        self._close_those_on_demand()
        for name in _ROOMS:
            (self.bring_forward if of_tab.panels[name].has_content else self.put_back)(name)
        for name in of_tab.waiting:
            if name != _GRAPH or not self[name].isHidden():  # which is open in all tabs or none
                self.bring_forward(name)
        of_tab.waiting.clear()

    def remove(self, session: Session) -> None:
        """Its tab has closed."""
        if of_tab := self._tabs.pop(session, None):
            for name, panel in of_tab.panels.items():
                panel.shut()
                self[name].remove(panel)
            self._statuses.removeWidget(of_tab.status)
            of_tab.status.deleteLater()

    def arrange(self) -> None:
        """As on the first run."""
        window = self._window
        for kind in PANELS:
            self[kind.name].setFloating(False)
            window.addDockWidget(_AREAS[kind.place], self[kind.name])
        for behind, in_front in pairwise(self._at(BOTTOM)[::-1]):
            window.tabifyDockWidget(behind, in_front)
        for kind in PANELS:
            self[kind.name].setVisible(kind.height > 0)
        self._resize_side()
        heights = {self[kind.name]: kind.height for kind in PANELS if kind.height}
        window.resizeDocks(list(heights), list(heights.values()), Qt.Orientation.Vertical)

    def bring_forward(self, name: str) -> None:
        dock = self[name]
        if dock.isHidden() and name in _ROOMS and not dock.isFloating():
            if self._window.height() < _LOW_WINDOW and not self[_LEAST_NEEDED].isHidden():
                self._displaced = self[_LEAST_NEEDED]
                self._displaced.hide()
            self._window.setCorner(_CORNER, _AREAS[SIDE])  # for the window's whole height
            QTimer.singleShot(0, dock, partial(self._give_room, dock, *_ROOMS[name]))
        dock.show()
        dock.raise_()
        if self._session and (lines := self._tabs[self._session].panels[name].wanted_lines):
            self.fit_lines(name, lines)

    def fit_lines(self, name: str, count: int) -> None:
        """Make a dock at the bottom tall enough for a table, up to a third of the window."""
        wanted = min(_TABLE_MARGIN + _TABLE_LINE * count, self._window.height() // 3)
        if self[name].height() < wanted:
            self._window.resizeDocks([self[name]], [wanted], Qt.Orientation.Vertical)

    def put_back(self, name: str) -> None:
        """Hide it, and give back the room that it took."""
        dock = self[name]
        was_shown = not dock.isHidden()
        dock.hide()
        if name in _ROOMS and self._displaced:
            self._displaced.show()
            self._displaced = None
        if name in _ROOMS:
            self._window.setCorner(_CORNER, _AREAS[BOTTOM])
        if name in _ROOMS and was_shown and not dock.isFloating():
            self._resize_side()

    def _give_room(self, dock: Dock, width: int, height: int) -> None:
        window = self._window
        if not dock.isHidden():
            window.resizeDocks([dock], [min(width, window.width() // 3)], Qt.Orientation.Horizontal)
            others = [each for each in self._at(SIDE) if each is not dock and not each.isHidden()]
            heights = [height, *[_SQUEEZED] * len(others)]
            window.resizeDocks([dock, *others], heights, Qt.Orientation.Vertical)

    def _resize_side(self) -> None:
        shown = [each for each in self._at(SIDE) if not each.isHidden()]
        self._window.resizeDocks(shown[:1], [_SIDE_WIDTH], Qt.Orientation.Horizontal)

    def give_way(self) -> None:
        """Hide the docks at the bottom, until `bring_back`."""
        for dock in self._at(BOTTOM):
            if not dock.isHidden() and not dock.isFloating():
                self._giving_way.append(dock)
                dock.hide()

    def bring_back(self) -> None:
        while self._giving_way:
            self._giving_way.pop().show()

    def remember(self) -> None:
        """The layout when the last tab closed, for the next run."""
        self._settings.set(_SETTING, self._layout)

    def _at(self, place: str) -> list[Dock]:
        return [self[kind.name] for kind in PANELS if kind.place == place]

    def _close_those_on_demand(self) -> list[str]:
        """Returns the docks at the bottom that were open, the one in front last."""
        were_open = [
            each for each in self._at(BOTTOM) if each.isVisible() and not each.isFloating()
        ]
        were_open.sort(key=lambda dock: dock.x() >= 0)  # Qt keeps those behind out of the window
        for name in _ON_DEMAND:
            if not self[name].isFloating():
                self[name].hide()
        return [dock.objectName() for dock in were_open]

    def _put_away(self) -> None:
        for name in _ROOMS:
            self.put_back(name)
        self._layout = self._window.saveState()
        for dock in self._docks.values():
            dock.hide()

    def _add(self, session: Session) -> _OfTab:
        panels = {kind.name: kind.make(session) for kind in PANELS}
        for name, panel in panels.items():
            self[name].add(panel)
            panel.wanted.connect(partial(self._want, session, name))
            panel.menu_wanted.connect(self._pop_up)
        badges = [panel.badge for panel in panels.values() if panel.badge]
        layout = in_a_row(*badges, status_line(session))
        layout.setStretch(len(badges), 1)
        self._tabs[session] = of_tab = _OfTab(panels, holding(layout), [])
        self._statuses.addWidget(of_tab.status)
        return of_tab

    def _want(self, session: Session, name: str) -> None:
        if session is self._session:
            self.bring_forward(name)
        elif session in self._tabs:  # a panel's late update may come after its tab has closed
            self._tabs[session].waiting.append(name)
