"""The list of what is wrong with the rows, each entry with its remedy."""

from collections import Counter
from itertools import groupby

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from msaview.editing.analyses.problems import ProblemAnalysis
from msaview.editing.document.selection import Cell
from msaview.editing.edits import row_edits, selecting
from msaview.editing.edits.remedies import Remedy, columns_of, remedy_for
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.style import theme
from msaview.gui.style.signs import sign_of
from msaview.gui.widgets.controls import ElidedLabel, IconButton
from msaview.gui.widgets.layouts import holding, in_a_row, stacked
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import plain_tip
from msaview.model.errors import MsaviewError
from msaview.model.problem import Kind, Problem
from msaview.model.wording import counted

ROW, MESSAGE, REMEDY = range(3)
_MOST_ENTRIES, _MOST_UNFOLDED = 2000, 10
_WIDEST_NAME = 260
_OF_MANY = {
    Kind.STOP: "have a stop before their last codon",
    Kind.MOSTLY_UNKNOWN: "are mostly unknown, or empty",
    Kind.DUPLICATE: "have the same residues as an earlier row",
    Kind.CHANGED: "were turned to the other strand, or rotated",
}


class ProblemsPanel(Panel):
    """Lists the problems, goes to them and applies their remedies. A grave one brings it up.

    Many of one milder kind are folded into one entry, and count as one.
    """

    def __init__(
        self,
        problems: ProblemAnalysis,
        viewport: DocumentViewport,
        jobs: DocumentJobs,
        looks: Looks,
    ) -> None:
        super().__init__()
        self._document, self._problems = problems.document, problems
        self._viewport, self._jobs = viewport, jobs
        self._announced: set[tuple[int | None, Kind]] = set()
        self.list = QTreeWidget()
        self.list.setHeaderHidden(True)
        self.list.setUniformRowHeights(True)
        self.list.setColumnCount(4)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setMinimumHeight(60)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.list.itemExpanded.connect(lambda item: self._fold(item, True))
        self.list.itemCollapsed.connect(lambda item: self._fold(item, False))
        self.list.itemClicked.connect(self._clicked)
        self.setLayout(stacked(self.list))
        self.summary = ElidedLabel(role="muted")
        self.all_button = IconButton("auto-fix", "Remedy all of this kind", self._mend_all, "All")
        self.check_button = IconButton("magnify", "Check the rows now", problems.check, "Check")
        layout = in_a_row(self.summary, self.all_button, self.check_button, spacing=8)
        layout.setStretch(0, 1)
        self.controls = holding(layout)
        self.count = IconButton("alert-outline", "Show the problems", self.wanted.emit, "problems")
        self.badge = holding(stacked(self.count))
        self._entries: list[list[Problem]] = []
        self._unfolded: set[Kind] = set()
        self._mended_kind: Kind | None = None
        problems.changed.connect(self.refresh)
        looks.changed.connect(self.refresh)
        self.refresh()

    @property
    def wanted_lines(self) -> int:
        return len(self._entries)

    def refresh(self) -> None:
        self.list.clear()
        problems, found = self._problems, self._problems.found
        self._entries = _entries(found)
        count = sum(first.kind is not Kind.CHANGED for first, *_ in self._entries)
        self.count.setText(counted(count, "problem"))
        self.count.setVisible(count > 0)
        self.check_button.setVisible(not (problems.is_checked or problems.busy))
        self.summary.setText(self._state())
        self.list.setRootIsDecorated(any(len(each) > 1 for each in self._entries))
        self.list.addTopLevelItems(items := self._items(self._entries))
        for item, entry in zip(items, self._entries, strict=False):
            item.setExpanded(len(entry) > 1 and entry[0].kind in self._unfolded)
        self._fit_columns()
        self._offer_all()
        grave = {(each.row, each.kind) for each in found if each.kind.is_grave}
        if grave - self._announced:
            self._announced |= grave
            self.wanted.emit()

    def _fit_columns(self) -> None:
        for column in (ROW, MESSAGE, REMEDY):
            self.list.resizeColumnToContents(column)
        self.list.setColumnWidth(ROW, min(self.list.columnWidth(ROW), _WIDEST_NAME))

    def _fold(self, item: QTreeWidgetItem, is_open: bool) -> None:
        entry = self._problems_at(item)
        if is_open and not item.childCount():
            item.addChildren(self._items([[each] for each in entry]))
        (self._unfolded.add if is_open else self._unfolded.discard)(entry[0].kind)
        self._fit_columns()

    def _problems_at(self, item: QTreeWidgetItem) -> list[Problem]:
        if parent := item.parent():
            return [self._problems_at(parent)[parent.indexOfChild(item)]]
        return self._entries[self.list.indexOfTopLevelItem(item)]

    def _state(self) -> str:
        problems, count = self._problems, len(self._entries)
        if problems.failure:
            return f"The check failed: {problems.failure}"
        if not problems.is_checked:
            return "Checking…" if problems.busy else "Not checked yet."
        if count > _MOST_ENTRIES:
            return f"The first {_MOST_ENTRIES:,} of {count:,}."
        return "Click an entry to go there, or its remedy to apply it." if count else "None found."

    def _items(self, entries: list[list[Problem]]) -> list[QTreeWidgetItem]:
        icons = {kind: sign_of(kind) for kind in {each[0].kind for each in entries}}
        return [self._item(each, icons[each[0].kind]) for each in entries[:_MOST_ENTRIES]]

    def _item(self, entry: list[Problem], icon: QIcon) -> QTreeWidgetItem:
        problem, labels = entry[0], self._document.current.labels
        remedy = self._remedy(problem)
        name = "All rows" if problem.row is None else labels[self._problems.places[problem.row]]
        item = QTreeWidgetItem([name, problem.message, remedy.title if remedy else ""])
        if len(entry) > 1:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
            item.setText(ROW, name := counted(len(entry), "row"))
            item.setText(MESSAGE, _OF_MANY[problem.kind])
            item.setText(REMEDY, f"{remedy.title}: all" if remedy else "")
        item.setIcon(ROW, icon)
        item.setToolTip(ROW, plain_tip(name))
        font = self.list.font()
        font.setUnderline(True)
        item.setFont(REMEDY, font)
        item.setForeground(REMEDY, QColor(theme.current().accent))
        return item

    def _remedy(self, problem: Problem) -> Remedy | None:
        return remedy_for(problem, self._document.alphabet)

    def _of_chosen_kind(self) -> list[Problem]:
        """The button turns to another kind only by a click in the list, not under the pointer."""
        item = self.list.currentItem()
        kind = self._problems_at(item)[0].kind if item else self._mended_kind
        if kind is None:
            counts = Counter(each.kind for each in self._problems.found if self._remedy(each))
            kind = next((each for each, count in counts.items() if count > 1), None)
        return [each for each in self._problems.found if each.kind is kind]

    def _offer_all(self) -> None:
        alike = self._of_chosen_kind()
        is_offered = alike in self._entries  # by its own entry, or by a folded one
        remedy = self._remedy(alike[0]) if alike and not is_offered else None
        self.all_button.setVisible(bool(remedy))
        if remedy:
            self.all_button.setText(f"{remedy.title}: all {len(alike):,} {alike[0].kind} rows")

    def _clicked(self, item: QTreeWidgetItem, column: int) -> None:
        entry = self._problems_at(item)
        self._offer_all()
        if column == REMEDY and self._remedy(entry[0]):
            self._mend(entry)
        elif len(entry) > 1:
            item.setExpanded(not item.isExpanded())
        elif entry[0].row is not None:
            _go_to(self._viewport, entry[0], self._problems.places[entry[0].row])

    def _mend_all(self) -> None:
        if problems := self._of_chosen_kind():
            self._mended_kind = problems[0].kind
            self._mend(problems)

    def _mend(self, problems: list[Problem]) -> None:
        if problems and (remedy := self._remedy(problems[0])):
            try:
                remedy.apply(self._jobs, problems)
            except MsaviewError as error:
                self._jobs.messages.tell(f"{remedy.title}: {error}.", True)


def _entries(found: list[Problem]) -> list[list[Problem]]:
    entries = []
    for kind, group in groupby(found, lambda each: each.kind):
        alike = list(group)
        is_folded = kind in _OF_MANY and len(alike) > _MOST_UNFOLDED
        entries += [alike] if is_folded else [[each] for each in alike]
    return entries


def _go_to(viewport: DocumentViewport, problem: Problem, row: int) -> None:
    document = viewport.document
    if document.order.hidden[row]:
        row_edits.show_all_rows(document)
    columns = columns_of(problem, document.current.residues, row)
    if len(columns):
        first, stop = int(columns[0]), int(columns[columns < columns[0] + 3][-1]) + 1
        document.selection.set(np.array([row]), first, stop, Cell(row, first))
    else:
        start = selecting.start_of_row(document, row)
        document.selection.set(np.array([row]), 0, None, start)
        viewport.reveal_row(row)
    viewport.centre_selection()
    viewport.reveal_cursor()
