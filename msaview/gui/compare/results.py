"""The table of results, and the heat map of how far they agree."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from msaview.editing.analyses.comparison import ComparisonAnalysis
from msaview.editing.analyses.ranking import have_same_residues
from msaview.editing.analyses.results import COLUMNS, ResultsAnalysis
from msaview.editing.document.version import GUIDE_TREE, Version
from msaview.editing.edits import tree_edits
from msaview.gui.style import theme
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import holding, in_a_row
from msaview.gui.widgets.painting import CENTRE, LEFT, RIGHT, draw_placeholder
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import (
    EXPECTED_TIP,
    LDDT_TIP,
    lddt_text,
    plain_tip,
    score_text,
    share_text,
)
from msaview.gui.widgets.throttle import Throttle

_REFRESH_MS = 300
_CELL_WIDTH, _NARROWEST_FIGURED_CELL, _TABLE_MARGIN = 44, 19, 40
_TREE_SCORE_TIP = "Phylo's score. All are on one tree: the first of the kind that is shown"
_SITES_TIP = (
    "How well the residues of one kind of feature share columns: the pairs of them that do, of the "
    "most that could. Choose the kind above the table."
)
_ERROR_TIP = (
    "The share of the true tree's inner branches that the version's tree lacks. That is its tree "
    "of the kind that is shown beside the rows, or else the method's own."
)
_NOTHING = "Run several methods from the Compare menu to see their results here."


class _Row(QTreeWidgetItem):
    def __init__(self, version: Version, figures: list[float | None]) -> None:
        super().__init__([version.label, *map(_text, COLUMNS, figures)])
        self.version, self._figures = version, figures
        for column in range(1, len(COLUMNS) + 1):
            self.setTextAlignment(column, RIGHT)

    def __lt__(self, other: QTreeWidgetItem) -> bool:
        assert isinstance(other, _Row)
        column = self.treeWidget().sortColumn()
        if column == 0:
            return self.text(0) < other.text(0)
        mine, theirs = (row._figures[column - 1] for row in (self, other))
        return theirs is not None and (mine is None or mine < theirs)


def _text(column: str, value: float | None) -> str:
    if value is None:
        return ""
    return {
        "Expected": share_text(value),
        "lDDT": lddt_text(value),
        "Sites": f"{value:.1%}",
        "Tree error": f"{value:.0%}",
        "Q": f"{value:.3f}",
        "TC": f"{value:.3f}",
        "Seconds": f"{value:.2f}",
    }.get(column) or score_text(value)


def _short_title(version: Version, source: str) -> str:
    if source == GUIDE_TREE:
        return "own tree" if version.trees[source].about else "guide tree"
    return source.upper()


class ResultsPanel(Panel):
    """Lists the figures of all versions, beside the heat map of their agreement."""

    def __init__(self, results: ResultsAnalysis, comparison: ComparisonAnalysis) -> None:
        super().__init__()
        self.document, self.results, self.comparison = results.document, results, comparison
        self.table = QTreeWidget()
        self._shown: Version | None = None
        self.table.setHeaderLabels(["Version", *COLUMNS])
        self.table.setRootIsDecorated(False)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.table.setSortingEnabled(True)
        self.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
        header = self.table.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in range(1, len(COLUMNS) + 1):
            self.table.headerItem().setTextAlignment(column, RIGHT)
        self.table.itemClicked.connect(self._choose, Qt.ConnectionType.DirectConnection)
        self.heat_map = HeatMap(self)
        header.setSortIndicatorShown(False)
        header.sortIndicatorChanged.connect(self._mark_sorted_column)
        self._mark_sorted_column(1, Qt.SortOrder.DescendingOrder)
        for signal in (header.sortIndicatorChanged, self.table.verticalScrollBar().valueChanged):
            signal.connect(lambda *_: self.heat_map.update())
        self.setLayout(in_a_row(self.table, self.heat_map))
        self.site_kind = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.site_kind.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.site_kind.textActivated.connect(results.choose_site_kind)
        self._site_choice = holding(in_a_row(label("Sites of", "muted"), self.site_kind, spacing=6))
        self.controls = holding(in_a_row(None, self._site_choice))
        self._site_choice.hide()
        self.table.headerItem().setToolTip(len(COLUMNS), plain_tip(_SITES_TIP))
        self._throttle = Throttle(self, _REFRESH_MS, self._work_out)
        self.document.cells_changed.connect(self._throttle.request)
        for model in (
            self.document.versions,
            self.document.scoring,
            self.document.trees,
            self.document.annotations,
        ):
            model.changed.connect(self._throttle.request)
        results.changed.connect(self._fill)
        results.ranking.changed.connect(self._throttle.request)
        results.lddts.changed.connect(self._throttle.request)
        self.document.scoring.by_expected.changed.connect(self._sort_by_objective)
        self.table.headerItem().setToolTip(1, plain_tip(EXPECTED_TIP))
        self.table.headerItem().setToolTip(COLUMNS.index("Tree score") + 1, _TREE_SCORE_TIP)
        self.table.headerItem().setToolTip(COLUMNS.index("Tree error") + 1, plain_tip(_ERROR_TIP))
        self.table.headerItem().setToolTip(COLUMNS.index("lDDT") + 1, plain_tip(LDDT_TIP))
        self._sort_by_objective()

    @property
    def rows(self) -> list[_Row]:
        """As they are sorted."""
        items = map(self.table.topLevelItem, range(self.table.topLevelItemCount()))
        return [item for item in items if isinstance(item, _Row)]

    def _sort_by_objective(self) -> None:
        """Where the truth is known, it outranks any estimate."""
        objective = "Expected" if self.document.scoring.by_expected else "SP"
        self._knows_truth = self.results.reference is not None
        column = COLUMNS.index("Q" if self._knows_truth else objective) + 1
        self.table.sortByColumn(column, Qt.SortOrder.DescendingOrder)

    def showEvent(self, event: QShowEvent) -> None:
        self._work_out()

    def _mark_sorted_column(self, column: int, order: Qt.SortOrder) -> None:
        """The style's own arrow would cover a title that stands on the right."""
        arrow = "↓ " if order == Qt.SortOrder.DescendingOrder else "↑ "
        titles = enumerate(["Version", *COLUMNS])
        self.table.setHeaderLabels([arrow * (index == column) + title for index, title in titles])

    def _work_out(self) -> None:
        if self.isVisible():
            self.results.work_out()
            self._fill()

    def _fill(self) -> None:
        results, scrolled = self.results, self.table.verticalScrollBar().value()
        if self._knows_truth != (results.reference is not None):
            self._sort_by_objective()
        self.table.clear()
        for version in results.versions:
            self.table.addTopLevelItem(row := _Row(version, results.figures(version)))
            if source := results.judged_source(version):
                column = COLUMNS.index("Tree error") + 1
                row.setText(column, f"{row.text(column)} ({_short_title(version, source)})")
            if not have_same_residues(version, self.document.current) and version.tally:
                row.setToolTip(0, "It holds other residues, so its scores cannot be compared")
                for column in range(len(COLUMNS) + 1):
                    row.setForeground(column, QColor(theme.current().muted))
            row.setSelected(version is self.document.current)
        for name in ("Q", "TC"):
            self.table.setColumnHidden(COLUMNS.index(name) + 1, results.reference is None)
        self.table.setColumnHidden(COLUMNS.index("Tree error") + 1, results.truth is None)
        self.table.setColumnHidden(COLUMNS.index("lDDT") + 1, not results.lddts.is_possible)
        self.table.setColumnHidden(len(COLUMNS), not results.site_kind)
        self._site_choice.setVisible(bool(results.site_kind))
        if results.site_kinds != list(map(self.site_kind.itemText, range(self.site_kind.count()))):
            self.site_kind.clear()
            self.site_kind.addItems(results.site_kinds)
        self.site_kind.setCurrentText(results.site_kind)
        self.table.verticalScrollBar().setValue(scrolled)
        if self._shown is not self.document.current:
            self._shown = self.document.current
            for item in self.table.selectedItems():
                self.table.scrollToItem(item)
        self._share_width()
        self.heat_map.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        """The heat map gets what the table does not need."""
        table, header = self.table, self.table.header()
        needed = _TABLE_MARGIN + sum(
            max(table.sizeHintForColumn(column), header.sectionSizeHint(column))
            for column in range(table.columnCount())
            if not table.isColumnHidden(column)
        )
        wanted = 120 + _CELL_WIDTH * len(self.results.versions)
        self.heat_map.setFixedWidth(max(260, min(self.width() - needed, wanted)))

    def _choose(self, row: _Row) -> None:
        if row.version in self.document.versions:
            tree_edits.show_version(self.document, row.version)


class HeatMap(QWidget):
    """Shows how far each two versions agree, level with the table's rows and in their order."""

    def __init__(self, panel: ResultsPanel) -> None:
        super().__init__()
        self._panel = panel
        self.setFixedWidth(260)
        self.setToolTip(
            "The share of residue pairs on which two versions agree. "
            "Click to see them side by side."
        )

    def cell(self, row: _Row, column: int) -> QRectF:
        table = self._panel.table
        line = table.visualItemRect(row).translated(0, table.header().height())
        width = min(_CELL_WIDTH, (self.width() - 120) / len(self._panel.rows))
        return QRectF(112 + column * width, line.top(), width - 1, line.height() - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        results, rows, look = self._panel.results, self._panel.rows, theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.base))
            if len(rows) < 2:
                draw_placeholder(painter, self.rect(), _NOTHING)
                return
            shares = [[results.agreement(a.version, b.version) for b in rows] for a in rows]
            lowest = min(0.9, *(share for line in shares for share in line if share is not None))
            top = self._panel.table.header().height()
            painter.setFont(theme.sized_font(11))
            painter.setPen(QColor(look.muted))
            painter.drawText(QRectF(12, 0, 100, top), LEFT, "Agreement, %")
            for index in range(len(rows)):
                box = self.cell(rows[0], index)
                painter.drawText(QRectF(box.left(), 0, box.width(), top), CENTRE, str(index + 1))
            painter.setClipRect(0, top, self.width(), self.height())
            for index, (row, line) in enumerate(zip(rows, shares, strict=True)):
                box = self.cell(row, 0)
                painter.setPen(QColor(look.muted))
                name = painter.fontMetrics().elidedText(
                    f"{index + 1}  {row.text(0)}", Qt.TextElideMode.ElideRight, 96
                )
                painter.drawText(QRectF(12, box.top(), 98, box.height()), LEFT, name)
                painter.setPen(QColor(look.text))
                for column, share in enumerate(line):
                    if share is not None and column != index:
                        box = self.cell(row, column)
                        painter.fillRect(
                            box,
                            theme.translucent(
                                look.accent, 0.06 + 0.55 * (share - lowest) / (1 - lowest)
                            ),
                        )
                        if box.width() >= _NARROWEST_FIGURED_CELL:
                            percent = 100 if share == 1 else min(99, round(100 * share))
                            painter.drawText(box, CENTRE, str(percent))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        document, rows = self._panel.document, self._panel.rows
        for row in rows:
            for column, other in enumerate(rows):
                is_hit = other is not row and self.cell(row, column).contains(event.position())
                if is_hit and {row.version, other.version} <= set(document.versions):
                    tree_edits.show_version(document, row.version)
                    self._panel.comparison.set_others([other.version])
                    return
