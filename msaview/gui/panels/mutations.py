"""The table of mutations against the reference row."""

from textwrap import wrap
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QHideEvent, QShowEvent
from PySide6.QtWidgets import QTableView

from msaview.editing.analyses.mutations import MOST_LISTED, Against, MutationAnalysis
from msaview.editing.document.selection import Cell
from msaview.editing.edits import column_marking
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.style import theme
from msaview.gui.widgets.controls import ElidedLabel, IconButton
from msaview.gui.widgets.layouts import holding, in_a_row, stacked
from msaview.gui.widgets.painting import LEFT, RIGHT
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import plain_tip
from msaview.model.wording import as_sentence, counted
from msaview.scoring.variants import Variant

_WANTED_LINES = 8
_TITLES = {
    "Row": 300,
    "Position": 90,
    "Reference": 110,
    "Found": 110,
    "Gene": 190,
    "Protein change": 150,
}
_OF_GENES = (4, 5)  # the columns
_LONGEST_SHOWN = 200
_NO_REFERENCE = "Right-click a name, and choose Use as Reference Row."
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Table(QAbstractTableModel):
    def __init__(self, parent: Panel) -> None:
        super().__init__(parent)
        self.variants: list[Variant] = []
        self._labels: list[str] = []

    def show(self, variants: list[Variant], labels: list[str]) -> None:
        self.beginResetModel()
        self.variants, self._labels = list(variants), labels
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.variants)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return RIGHT if section == 1 else LEFT
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return list(_TITLES)[section] if is_title else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return RIGHT if index.column() == 1 else LEFT
        variant = self.variants[index.row()]
        if role == Qt.ItemDataRole.ForegroundRole and _is_silent(variant):
            return QColor(theme.current().muted)
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        value = self._cells(variant)[index.column()]
        text = f"{value:,}" if isinstance(value, int) else value
        if role == Qt.ItemDataRole.DisplayRole:
            return text[:_LONGEST_SHOWN]
        by_gene = [f"{each.gene}: {each.change}" for each in variant.effects]
        lines = by_gene if index.column() in _OF_GENES else wrap(text[: 10 * _LONGEST_SHOWN], 60)
        return plain_tip("\n".join(lines)) if lines else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            is_down = order == Qt.SortOrder.DescendingOrder
            ordered = sorted(
                self.variants, key=lambda each: self._cells(each)[column], reverse=is_down
            )
            self.show(ordered, self._labels)

    def _cells(self, each: Variant) -> tuple[str | int, ...]:
        return (
            self._labels[each.row],
            each.position,
            each.ref,
            each.alt,
            ", ".join(effect.gene for effect in each.effects),
            ", ".join(effect.change for effect in each.effects) + "  (silent)" * _is_silent(each),
        )


def _is_silent(variant: Variant) -> bool:
    return bool(variant.effects) and all(each.is_silent for each in variant.effects)


class MutationsPanel(Panel):
    """A click goes to a mutation in the grid, and the cursor on one finds it here."""

    def __init__(
        self, mutations: MutationAnalysis, viewport: DocumentViewport, looks: Looks
    ) -> None:
        super().__init__()
        self._document, self._mutations = mutations.document, mutations
        self._viewport, self._looks = viewport, looks
        self.table, self.model = QTableView(showGrid=False, wordWrap=False), _Table(self)
        self.table.setModel(self.model)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(20)
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        self.table.horizontalHeader().setSortIndicatorShown(False)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setMinimumHeight(60)
        for column, width in enumerate(_TITLES.values()):
            self.table.setColumnWidth(column, width)
        self.table.clicked.connect(self._go_to)
        self.setLayout(stacked(self.table))
        self.summary = ElidedLabel(role="muted")
        self.all_rows = IconButton(
            "filter-off-outline",
            "List the mutations of all rows",
            lambda: mutations.ids.set(frozenset()),
            "All rows",
        )
        self.export = IconButton("export", "Export what is listed", self._offer_exports, "Export")
        layout = in_a_row(self.summary, self.all_rows, self.export, spacing=8)
        layout.setStretch(0, 1)
        self.controls = holding(layout)
        for model in (looks, self._document.order):
            model.changed.connect(self._ask)
        mutations.changed.connect(self._fill)
        self._document.versions.changed.connect(self._fill)
        self._document.selection.changed.connect(self._find_cursor)
        self._fill()

    @property
    def wanted_lines(self) -> int:
        return _WANTED_LINES

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def hideEvent(self, event: QHideEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        row = self._looks.reference_row
        is_wanted = self.isVisible() and row is not None
        self._mutations.against.set(
            Against(row or 0, self._looks.reading.value.code) if is_wanted else None
        )

    def _fill(self) -> None:
        found, header = self._mutations.result, self.table.horizontalHeader()
        self.model.show(found.variants if found else [], self._document.current.labels)
        self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        for column in _OF_GENES:
            self.table.setColumnHidden(column, not (found and found.has_genes))
        self.all_rows.setVisible(self._is_filtered)
        self.export.setEnabled(bool(found and not found.obstacle))
        self.summary.setText(self._state())

    @property
    def _is_filtered(self) -> bool:
        is_any = self._mutations.against and self._mutations.ids
        return bool(is_any) and len(self._mutations.rows) < len(self._document.order.ids)

    def _state(self) -> str:
        found, row, labels = (
            self._mutations.result,
            self._looks.reference_row,
            self._document.current.labels,
        )
        if row is None:
            return _NO_REFERENCE
        if found is None:
            return "Looking…"
        if found.obstacle:
            return as_sentence(found.obstacle)
        rows, count = [each for each in self._mutations.rows if each != row], len(found.variants)
        whose = labels[rows[0]] if len(rows) == 1 else counted(len(rows), "row")
        text = "The first " * (count == MOST_LISTED) + counted(count, "mutation")
        hint = "" if self._is_filtered else " Click names to list only theirs."
        if not (found.has_genes or self._document.alphabet.is_protein):
            hint += " Attach its genes to see protein changes."
        return f"{text} in {whose}, against {labels[row]}.{hint}"

    def _offer_exports(self) -> None:
        self.menu_wanted.emit("mutations", self.export.mapToGlobal(self.export.rect().bottomLeft()))

    def _go_to(self, index: QModelIndex) -> None:
        variant, document = self.model.variants[index.row()], self._document
        cursor = Cell(variant.row, variant.first)
        document.selection.set(np.array([variant.row]), variant.first, variant.stop, cursor)
        column_marking.show_selected(document)
        self._viewport.centre_selection()

    def _find_cursor(self) -> None:
        selection = self._document.selection
        if selection.is_one_cell and not self._document.history.edit_in_progress:
            row, column = selection.cursor
            for index, each in enumerate(self.model.variants):
                if each.row == row and each.first <= column < each.stop:
                    self.table.selectRow(index)
                    return
            self.table.clearSelection()
