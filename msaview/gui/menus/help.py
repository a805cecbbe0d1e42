"""The Help menu."""

from importlib.metadata import version
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMessageBox, QTreeWidget, QTreeWidgetItem

from msaview.gui import dialogs
from msaview.gui.action import Action, Menu, always
from msaview.gui.resources import examples
from msaview.gui.widgets import stacked

if TYPE_CHECKING:
    from msaview.gui.main_window import MainWindow

_GESTURES = [
    ("Slide a residue or the selected block", "Drag it sideways; Esc takes it back"),
    ("Select a block", "Drag down or from a gap; Shift+click; Shift+arrows"),
    ("Select a run of residues", "Double-click"),
    ("Select rows, columns or a clade", "Click the names, the ruler or the tree"),
    ("Repeat a key", "Type the number first, as in 12 Space"),
    ("Scroll sideways", "Shift+wheel"),
    ("Zoom", "Ctrl+wheel"),
]


def _show_keys(window: "MainWindow") -> None:
    groups = {"Mouse": _GESTURES}
    for menu in window.commands.menus:
        groups[menu.title.replace("&", "")] = [
            (action.title.replace("&", "").rstrip("…"), "  or  ".join(map(_native, action.keys)))
            for action in menu.actions()
            if action.keys
        ]
    listing = QTreeWidget(columnCount=2)
    listing.setHeaderHidden(True)
    listing.setRootIsDecorated(False)
    for title, entries in groups.items():
        group = QTreeWidgetItem(listing, [title])
        font = group.font(0)
        font.setBold(True)
        group.setFont(0, font)
        group.addChildren([QTreeWidgetItem(list(entry)) for entry in entries])
    listing.expandAll()
    listing.resizeColumnToContents(0)
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys and gestures")
    dialog.setLayout(stacked(listing))
    dialog.resize(700, 560)
    dialog.exec()
    dialog.deleteLater()


def _native(key: str) -> str:
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


def _show_about(window: "MainWindow") -> None:
    credits = "\n".join(f"{example.title}: {example.source}" for example in examples())
    detail = f"An editor for multiple sequence alignments.\n\nSources of the examples\n{credits}"
    dialogs.message_box(
        window, QMessageBox.Icon.NoIcon, f"msaview {version('msaview')}", detail
    ).exec()


MENU = Menu(
    "&Help",
    [
        Action("keys", "&Keys and Gestures", _show_keys, ("F1",), enabled=always),
        Action("about", "&About msaview", _show_about, enabled=always),
    ],
)
