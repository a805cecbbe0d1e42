"""The versions of the document, and the jobs that will add more."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QProgressBar, QTreeWidget, QTreeWidgetItem

from msaview.editing.analyses.lddts import LddtAnalysis
from msaview.editing.analyses.ranking import RankingAnalysis, have_same_residues
from msaview.editing.document.version import Version
from msaview.editing.edits import tree_edits
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.editing.jobs.pool import WorkerPool
from msaview.editing.storage.on_disk import OnDisk
from msaview.gui.state.looks import Looks
from msaview.gui.style import theme
from msaview.gui.widgets.controls import ElidedLabel, IconButton
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.gui.widgets.painting import RIGHT
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import (
    EXPECTED_TIP,
    LDDT_TIP,
    PAIRS_TIP,
    lddt_text,
    plain_tip,
    score_text,
    share_text,
)

MARK = Qt.ItemDataRole.UserRole
_FIGURES = (1, 2, 3, 4)  # the columns
_BESIDE_NAME, _PADDING = 44, 28  # the disk and the padding; that of a heading
_BEST_TIP = "The best of the versions with these residues"


def _disk(colour: str) -> QIcon:
    """The same in a selected row, where Qt would tint it."""
    icon, picture = QIcon(), theme.icon("content-save", colour).pixmap(32)
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(picture, mode)
    return icon


def _short(score: float) -> str:
    """So that a large one leaves room for the name."""
    return score_text(score) if abs(score) < 1e7 else f"{score_text(score / 1e6)} M"


class JobRow(QFrame):
    """A running job's progress, with a button to cancel it."""

    def __init__(self, job: Job, pool: WorkerPool) -> None:
        super().__init__()
        self.job = job
        self.setProperty("role", "job")
        self.title, self.stage = ElidedLabel(), ElidedLabel(role="small")
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.cancel = IconButton(
            "close-circle-outline", "Cancel this job", lambda: pool.cancel(job), "Cancel"
        )
        top = in_a_row(self.title, self.cancel)
        top.setStretch(0, 1)
        layout = stacked(top, self.bar, self.stage, spacing=2)
        layout.setContentsMargins(10, 2, 6, 5)
        self.setLayout(layout)
        job.changed.connect(self._refresh)
        self._refresh()

    def discard(self) -> None:
        self.job.changed.disconnect(self._refresh)
        self.hide()
        self.deleteLater()

    def _refresh(self) -> None:
        self.title.setText(f"{self.job.title}  {self.job.share:.0%}")
        self.stage.setText(self.job.status)
        self.bar.setValue(round(1000 * self.job.share))


class VersionsPanel(Panel):
    """Lists the versions with their scores and files, and under them the jobs that are running."""

    def __init__(
        self,
        on_disk: OnDisk,
        jobs: DocumentJobs,
        ranking: RankingAnalysis,
        lddts: LddtAnalysis,
        looks: Looks,
    ) -> None:
        super().__init__()
        self._document, self._on_disk, self._jobs = on_disk.document, on_disk, jobs
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Version", "SP score", "Expected", "lDDT", "Pairs"])
        self.list.headerItem().setToolTip(2, plain_tip(EXPECTED_TIP))
        self.list.headerItem().setToolTip(3, plain_tip(LDDT_TIP))
        self.list.headerItem().setToolTip(4, plain_tip(PAIRS_TIP))
        self._ranking, self._lddts = ranking, lddts
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setMinimumHeight(70)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in _FIGURES:
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
            self.list.headerItem().setTextAlignment(column, RIGHT)
        self.list.itemPressed.connect(self._choose)
        self._fitted_for: object = None
        self.job_rows: list[JobRow] = []
        self._layout = stacked(self.list)
        self.setLayout(self._layout)
        on_disk.changed.connect(self.refresh)
        ranking.changed.connect(self.refresh)
        lddts.changed.connect(self.refresh)
        looks.changed.connect(self.refresh)
        jobs.changed.connect(self._refresh_jobs)
        self._document.cells_changed.connect(self._refresh_scores)
        self.refresh()

    def refresh(self) -> None:
        versions = self._document.versions
        best = self._ranking.best_among(list(versions)) if len(versions) > 1 else None
        while self.list.topLevelItemCount() > len(versions):
            self.list.takeTopLevelItem(self.list.topLevelItemCount() - 1)
        for index, version in enumerate(versions):
            item = self.list.topLevelItem(index) or QTreeWidgetItem(self.list)
            item.setText(0, version.label)
            expected = self._ranking.expected(version, may_lag=True)
            item.setText(2, "" if expected is None else share_text(expected))
            lddt = self._lddts.of(version)
            item.setText(3, "" if lddt is None else lddt_text(lddt))
            item.setText(4, "" if version.pairs is None else f"{version.pairs:,}")
            self._mark_best(item, version, best is not None and version is best[0])
            self._mark_file(item, version)
            if version is self._document.current:
                self.list.setCurrentItem(item)
        self.list.setColumnHidden(3, not self._lddts.is_possible)
        self.list.setColumnHidden(4, all(each.pairs is None for each in versions))
        self._refresh_scores(every=True)
        self._make_room_for_names()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room_for_names()
        self.list.scrollTo(self.list.currentIndex())

    def _make_room_for_names(self) -> None:
        """The score that advice does not follow gives way; Results has both."""
        table, by_expected = self.list, self._document.scoring.by_expected.value
        has_expected = self._ranking.result is not None
        items = map(table.topLevelItem, range(table.topLevelItemCount()))
        lengths = [len(item.text(each)) for item in items if item for each in range(5)]
        if self._fitted_for == (outline := (lengths, by_expected, has_expected, self.width())):
            return
        self._fitted_for, advance = outline, table.fontMetrics().horizontalAdvance
        widths = [
            max(table.sizeHintForColumn(each), _PADDING + advance(table.headerItem().text(each)))
            for each in _FIGURES
            if each < 3 or not table.isColumnHidden(each)
        ]
        names = _BESIDE_NAME + max(advance(each.label) for each in self._document.versions)
        is_narrow = names + sum(widths) > self.width()
        table.setColumnHidden(1, is_narrow and by_expected and has_expected)
        table.setColumnHidden(2, is_narrow and not (by_expected and has_expected))

    def _mark_best(self, item: QTreeWidgetItem, version: Version, is_best: bool) -> None:
        """In the column of the objective that advice follows. Other residues' scores are grey."""
        marked, look = (2 if self._document.scoring.by_expected else 1) * is_best, theme.current()
        colour, tip = look.text, ""
        if version.tally and not have_same_residues(version, self._document.current):
            colour, tip = look.muted, "It holds other residues, so its scores cannot be compared"
        for column in _FIGURES:
            item.setTextAlignment(column, RIGHT)
            font = self.list.font()
            font.setBold(column == marked)
            item.setFont(column, font)
            item.setForeground(column, QColor(look.good if column == marked else colour))
            item.setToolTip(column, _BEST_TIP if column == marked else tip)

    def _mark_file(self, item: QTreeWidgetItem, version: Version) -> None:
        """A disk marks each version that a file holds: in colour, the file that Save writes."""
        on_disk, look = self._on_disk, theme.current()
        file = on_disk.file_holding(version)
        colour = (
            "transparent" if file is None else look.accent if file is on_disk.home else look.faint
        )
        if item.data(0, MARK) != colour:
            item.setData(0, MARK, colour)
            item.setIcon(0, _disk(colour))
        where = f"On disk, in {file.path.name}." if file else "Not on disk."
        note = version.provenance.note if version.provenance else ""
        item.setToolTip(0, plain_tip(f"{version.label}\n{where}\n{note}".strip()))

    def _refresh_scores(self, every: bool = False) -> None:
        document = self._document
        for index, version in enumerate(document.versions):
            item = self.list.topLevelItem(index)
            if item and (every or version is document.current):
                tally = version.tally
                item.setText(
                    1, _short(tally.sum_of_pairs(document.scoring.scheme)) if tally else "…"
                )

    def _refresh_jobs(self) -> None:
        jobs = self._jobs.running + self._jobs.unasked
        for row in [each for each in self.job_rows if each.job not in jobs]:
            self.job_rows.remove(row)
            row.discard()
        for job in jobs:
            if all(row.job is not job for row in self.job_rows):
                self.job_rows.append(JobRow(job, self._jobs.pool))
                self._layout.addWidget(self.job_rows[-1])
                if job in self._jobs.running:
                    self.wanted.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit("versions", event.globalPos())

    def _choose(self, item: QTreeWidgetItem) -> None:
        version = self._document.versions[self.list.indexOfTopLevelItem(item)]
        tree_edits.show_version(self._document, version)
