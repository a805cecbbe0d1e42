"""The controls above the tree."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from msaview.editing.analyses.missing_tree import MissingTreeAnalysis
from msaview.editing.document.version import GUIDE_TREE, LOADED_TREE
from msaview.editing.edits import tree_edits
from msaview.gui.tree.view import TreeView
from msaview.gui.widgets.controls import IconButton
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.trees.building import TREE_METHODS

SOURCES = {GUIDE_TREE: "Guide tree", LOADED_TREE: "Loaded tree", **TREE_METHODS}


class TreeHeader(QWidget):
    """Chooses the tree, and whether the rows follow it."""

    def __init__(self, view: TreeView, missing_tree: MissingTreeAnalysis) -> None:
        super().__init__()
        self._document, self._view, self._missing_tree = view.document, view, missing_tree
        self.source = QComboBox(placeholderText="Choose a tree")
        self.source.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.source.setMinimumWidth(60)
        self.source.setToolTip("The method's own tree, or one computed from the alignment as it is")
        self.source.activated.connect(
            lambda: tree_edits.choose_source(self._document, self.source.currentData())
        )
        self.sort = IconButton(
            "sort-variant",
            "Show the rows in the tree's order. Saving keeps the file's own order.",
            self._toggle_order,
            "Sort rows",
        )
        self.sort.setCheckable(True)
        self.setLayout(stacked(self.source, in_a_row(self.sort, None), margin=3, spacing=1))
        for event in (
            self._document.trees.changed,
            self._document.order.changed,
            self._document.versions.changed,
            missing_tree.changed,
        ):
            event.connect(self._refresh)
        self._refresh()

    def _toggle_order(self) -> None:
        self._document.trees.sorts_next = False
        if self.sort.isChecked():
            tree_edits.sort_rows(self._document)
        else:
            tree_edits.restore_rows(self._document)

    def _refresh(self) -> None:
        version, drawing = self._document.current, self._view.drawing
        self.source.clear()
        for source, title in SOURCES.items():
            if (
                source in TREE_METHODS
                or source in version.trees
                or (version.ragged and source == GUIDE_TREE)
            ):
                self.source.addItem(title, source)
        shown = (
            GUIDE_TREE if version.ragged and drawing is None else self._document.trees.shown_source
        )
        is_undecided = drawing is None and not version.ragged and not self._missing_tree.busy
        self.source.setCurrentIndex(-1 if is_undecided else self.source.findData(shown))
        self.source.setEnabled(not version.ragged and len(version.rows) > 1)
        self.sort.setEnabled(drawing is not None)
        self.sort.setChecked(drawing is not None and drawing.is_level)
