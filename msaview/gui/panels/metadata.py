"""One column of the metadata at a time: its values, and what can be done with it."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from msaview.editing.document.messages import Messages
from msaview.editing.edits import grouping
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.widgets.check_list import CheckList, Entry
from msaview.gui.widgets.controls import IconButton
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.model.wording import counted


class MetadataBox(QWidget):
    """Its list is the legend of the rows' colours, and a click there selects a value's rows."""

    def __init__(self, viewport: DocumentViewport, looks: Looks, messages: Messages) -> None:
        super().__init__()
        self._document, self._viewport = viewport.document, viewport
        self._looks, self._messages = looks, messages
        self.column, self.values = QComboBox(maxVisibleItems=20), CheckList()
        self.shows, self.colours = QCheckBox("Show"), QCheckBox("Colour")
        self.shows.setToolTip("Write this column beside the names")
        self.colours.setToolTip("Colour the names and the tree by this column")
        self.column.setToolTip("A column of the metadata")
        self.column.setFixedWidth(170)
        for widget in (self.column, self.shows, self.colours):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sort = IconButton(
            "sort-alphabetical-variant", "Sort the rows, in the saved file too", self._sort, "Sort"
        )
        self.group = IconButton(
            "format-list-group",
            "Gather the rows of each value, on screen only",
            self._group,
            "Group",
        )
        self.collapse = IconButton(
            "file-tree",
            "Collapse each clade whose rows share a value",
            self._collapse,
            "Collapse clades",
        )
        controls = stacked(
            self.column,
            in_a_row(self.shows, self.colours, None, spacing=10),
            in_a_row(self.sort, self.group, None, spacing=4),
            in_a_row(self.collapse, None),
            None,
            margin=6,
            spacing=3,
        )
        self.setLayout(in_a_row(controls, self.values))
        self.column.activated.connect(self._take_over)
        self.shows.clicked.connect(lambda is_on: looks.overlay(shown_column=self._name * is_on))
        self.colours.clicked.connect(lambda is_on: looks.overlay(colour_column=self._name * is_on))
        self.values.chosen.connect(self._select)

    @property
    def _name(self) -> str:
        return self.column.currentText()

    def refresh(self) -> None:
        names, overlays = (
            self._document.annotations.value.metadata_columns,
            self._looks.overlays.value,
        )
        if names != [self.column.itemText(at) for at in range(self.column.count())]:
            wanted = self._name or overlays.colour_column or overlays.shown_column
            self.column.clear()
            self.column.addItems(names)
            self.column.setCurrentText(wanted if wanted in names else self._most_telling(names))
        self.shows.setChecked(overlays.shown_column == self._name)
        self.colours.setChecked(overlays.colour_column == self._name)
        self.collapse.setEnabled(self._document.trees.shown is not None)
        if found := self._looks.categories(self._name):
            described = zip(found.distinct, found.counts.tolist(), found.colours, strict=True)
            is_coloured = self.colours.isChecked()
            self.values.show_entries(
                [
                    Entry(text, f"{count:,}", colour * is_coloured)
                    for text, count, colour in described
                ]
            )

    def _most_telling(self, names: list[str]) -> str:
        """The first that puts the rows into a few groups."""
        for name in names:
            found = self._looks.categories(name)
            if found and 1 < len(found.distinct) <= len(found.values) / 2:
                return name
        return "".join(names[:1])

    def _take_over(self) -> None:
        """What was shown or coloured by the last column now is by this one."""
        ticked = {"shown_column": self.shows, "colour_column": self.colours}
        self._looks.overlay(**{key: self._name for key, box in ticked.items() if box.isChecked()})
        self.refresh()

    def _sort(self) -> None:
        grouping.sort_by(self._document, self._name)
        self._looks.overlay(shown_column=self._name, group_column="")

    def _group(self) -> None:
        grouping.group_by(self._document, self._name)
        self._looks.overlay(shown_column=self._name, group_column=self._name)

    def _collapse(self) -> None:
        count = counted(grouping.collapse_by(self._document, self._name), "clade")
        self._looks.overlay(shown_column=self._name, group_column="")
        self._messages.hint.set(f"Collapsed {count}. Edit › Rows has the command to show them.")

    def _select(self, rank: int) -> None:
        if found := self._looks.categories(self._name):
            self._document.selection.set(np.flatnonzero(found.ranks == rank))
            self._viewport.reveal_cursor()
