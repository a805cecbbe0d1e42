"""Every command with its keys, to search and to run."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from msaview.gui.shell.action import Actions
from msaview.gui.style import theme
from msaview.gui.widgets.layouts import resize_within_screen, stacked

_GESTURES = [
    ("Slide a residue or the selected block", "Drag it sideways; Esc takes it back"),
    ("Select a block", "Drag down, or Shift+click, or Shift+arrows"),
    ("Select a run of residues", "Double-click"),
    ("Select rows, columns or a clade", "Click the names, the ruler or the tree"),
    ("Collapse a clade", "Double-click it"),
    ("Repeat a key", "Type the number first, as in 12 Space"),
    ("Scroll sideways", "Shift+wheel"),
    ("Zoom; only the columns; only the rows", "Ctrl+wheel; with Shift; with Alt"),
]


class CommandList(QDialog):
    """Lists the commands with their keys, and lets one be `chosen`."""

    def __init__(self, parent: QWidget, actions: Actions) -> None:
        super().__init__(parent)
        self.setWindowTitle("Commands and keys")
        self.chosen: str | None = None
        self.search, self.listing = (
            QLineEdit(placeholderText="Type to search; Enter runs the command"),
            QTreeWidget(columnCount=3),
        )
        self.listing.setHeaderHidden(True)
        self.listing.setRootIsDecorated(False)
        self.listing.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.listing.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._items = [self._add("Mouse", *gesture, None) for gesture in _GESTURES]
        for menu in actions.menus:
            for place, action in menu.walk():
                keys = (
                    QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
                    for key in action.keys_on(sys.platform)
                )
                name = action.name if actions[action.name].isEnabled() else None
                self._items.append(self._add(place, action.plain_title, "  or  ".join(keys), name))
                self._items[-1].setDisabled(name is None)
        self.search.textChanged.connect(self._filter)
        self.listing.itemDoubleClicked.connect(self._choose)
        self.setLayout(stacked(self.search, self.listing, margin=10, spacing=8))
        resize_within_screen(self, 820, 560)

    def _add(self, place: str, title: str, keys: str, name: str | None) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.listing, [place, title, keys])
        item.setForeground(0, QColor(theme.current().muted))
        item.setData(0, Qt.ItemDataRole.UserRole, name)
        return item

    def _filter(self, text: str) -> None:
        for item in self._items:
            whole = " ".join(map(item.text, range(3))).casefold()
            item.setHidden(not all(word in whole for word in text.casefold().split()))
        runnable = (
            item
            for item in self._items
            if not item.isHidden() and item.data(0, Qt.ItemDataRole.UserRole)
        )
        wanted = text.strip().casefold()

        def rank(item: QTreeWidgetItem) -> tuple[bool, bool]:
            title = item.text(1).casefold()
            return title != wanted, not title.startswith(tuple(wanted.split()))

        best = min(runnable, key=rank, default=None)
        self.listing.setCurrentItem(best or self._items[0])

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        self.chosen = item.data(0, Qt.ItemDataRole.UserRole) if item else None
        if self.chosen:
            self.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.listing.currentItem())
        elif event.key() in (
            Qt.Key.Key_Up,
            Qt.Key.Key_Down,
            Qt.Key.Key_PageUp,
            Qt.Key.Key_PageDown,
        ):
            self.listing.keyPressEvent(event)
        else:
            super().keyPressEvent(event)
