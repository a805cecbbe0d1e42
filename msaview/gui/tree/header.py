"""The controls above the tree."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QWidget

from msaview.editing.analyses.missing_tree import MissingTreeAnalysis
from msaview.editing.document.version import (
    GUIDE_TREE,
    LIKELIEST_TREE,
    LOADED_TREE,
    TRUE_TREE,
    Version,
)
from msaview.editing.edits import tree_edits
from msaview.gui.tree.view import TreeView
from msaview.gui.widgets.controls import IconButton
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.gui.widgets.text import plain_tip
from msaview.trees.building import TREE_METHODS

SOURCES = {
    GUIDE_TREE: "Guide tree",
    LOADED_TREE: "Loaded tree",
    TRUE_TREE: "True tree",
    **TREE_METHODS,
    LIKELIEST_TREE: "ML tree",
}
_SOURCE_TIP = "The method's own tree, or one computed from the alignment as it is"
_STALE_TIP = "The alignment has changed since this tree was built. Click to build a new one."


def tree_title(version: Version, source: str) -> str:
    """A method that estimates a tree gives more than a guide."""
    is_estimate = source == GUIDE_TREE and source in version.trees and version.trees[source].about
    return "Method's tree" if is_estimate else SOURCES.get(source, source)


class TreeHeader(QWidget):
    """Chooses the tree and whether the rows follow it, and says when it is stale."""

    command_wanted = Signal(str)

    def __init__(self, view: TreeView, missing_tree: MissingTreeAnalysis) -> None:
        super().__init__()
        self._document, self._view, self._missing_tree = view.document, view, missing_tree
        self.source = QComboBox(placeholderText="Choose a tree")
        self.source.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.source.setMinimumWidth(60)
        self.source.activated.connect(self._choose)
        self.sort = IconButton(
            "sort-variant",
            "Show the rows in the tree's order. Saving keeps the file's own order.",
            self._toggle_order,
            "Sort rows",
        )
        self.sort.setCheckable(True)
        self.stale = IconButton("refresh", _STALE_TIP, self._rebuild, "Stale")
        self.stale.setProperty("role", "warning")
        buttons = in_a_row(self.sort, None, self.stale)
        self.setLayout(stacked(self.source, buttons, margin=3, spacing=1))
        for event in (self._document.cells_changed, self._document.history.changed):
            event.connect(self._show_staleness)
        for event in (
            self._document.trees.changed,
            self._document.order.changed,
            self._document.versions.changed,
            missing_tree.changed,
        ):
            event.connect(self._refresh)
        self._refresh()

    def _choose(self) -> None:
        source = self.source.currentData()
        if source == LIKELIEST_TREE and source not in self._document.current.trees:
            self._refresh()
            self.command_wanted.emit(f"tree:{source}")
        else:
            tree_edits.choose_source(self._document, source)

    def _rebuild(self) -> None:
        source = self._document.trees.shown_source
        self.command_wanted.emit(f"tree:{source if source in TREE_METHODS else LIKELIEST_TREE}")

    def _show_staleness(self) -> None:
        is_stale = self._document.trees.is_shown_stale
        self.stale.setVisible(is_stale)
        self.sort.setText("Sort" if is_stale else "Sort rows")

    def _toggle_order(self) -> None:
        self._document.trees.sorts_next = False
        if self.sort.isChecked():
            tree_edits.sort_rows(self._document)
        else:
            tree_edits.restore_rows(self._document)

    def _refresh(self) -> None:
        version, drawing = self._document.current, self._view.drawing
        self.source.clear()
        for source in SOURCES:
            if (
                source in (*TREE_METHODS, LIKELIEST_TREE)
                or source in version.trees
                or (version.ragged and source == GUIDE_TREE)
            ):
                self.source.addItem(tree_title(version, source), source)
        shown = (
            GUIDE_TREE if version.ragged and drawing is None else self._document.trees.shown_source
        )
        is_undecided = drawing is None and not version.ragged and not self._missing_tree.busy
        self.source.setCurrentIndex(-1 if is_undecided else self.source.findData(shown))
        self.source.setEnabled(not version.ragged and len(version.rows) > 1)
        self.source.setToolTip(plain_tip((drawing and drawing.tree.about) or _SOURCE_TIP))
        self._show_staleness()
        self.sort.setEnabled(drawing is not None)
        self.sort.setChecked(drawing is not None and drawing.is_level)
