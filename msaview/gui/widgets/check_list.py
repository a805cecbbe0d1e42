"""A short list of things with a colour, a figure and perhaps a tick."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from msaview.gui.widgets.painting import RIGHT
from msaview.gui.widgets.text import plain_tip

_MOST_ENTRIES = 2000


class Entry(NamedTuple):
    """With None for `is_ticked`, it has no box."""

    text: str
    figure: str = ""
    colour: str = ""
    is_ticked: bool | None = None


class CheckList(QTreeWidget):
    """Emits an entry's index when its box is `toggled`, or when it is `chosen` by a click."""

    toggled, chosen = Signal(int), Signal(int)

    def __init__(self, title: str = "", tip: str = "") -> None:
        super().__init__()
        self.setHeaderLabels([title, ""])
        self.headerItem().setToolTip(0, tip)
        self.setHeaderHidden(not title)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setMinimumSize(90, 40)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.entries: list[Entry] = []
        self._was_toggled = False
        self.itemChanged.connect(self._toggle)
        self.itemClicked.connect(self._choose)

    def show_entries(self, entries: Sequence[Entry]) -> None:
        """In place, since it may be called while an item reports its tick."""
        if (entries := list(entries[:_MOST_ENTRIES])) == self.entries:
            return
        self.entries = entries
        self.blockSignals(True)
        while self.topLevelItemCount() > len(entries):
            self.takeTopLevelItem(self.topLevelItemCount() - 1)
        states = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked, None: None}
        for index, entry in enumerate(entries):
            item = self.topLevelItem(index) or QTreeWidgetItem(self)
            item.setText(0, entry.text)
            item.setToolTip(0, plain_tip(entry.text))
            item.setText(1, entry.figure)
            item.setTextAlignment(1, RIGHT)
            item.setIcon(0, _swatch(entry.colour))
            item.setData(0, Qt.ItemDataRole.CheckStateRole, states[entry.is_ticked])
        self.blockSignals(False)
        self.resizeColumnToContents(1)

    def _toggle(self, item: QTreeWidgetItem) -> None:
        self._was_toggled = True
        self.toggled.emit(self.indexOfTopLevelItem(item))

    def _choose(self, item: QTreeWidgetItem) -> None:
        was_toggled, self._was_toggled = self._was_toggled, False
        if not was_toggled:
            self.chosen.emit(self.indexOfTopLevelItem(item))


def _swatch(colour: str) -> QIcon:
    if not colour:
        return QIcon()
    picture = QPixmap(11, 11)
    picture.fill(QColor(colour))
    return QIcon(picture)
