"""Choosing several methods, or one method with several settings, to run in one go."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QWidget

from msaview.gui.forms.asking import Form
from msaview.gui.forms.method import MethodDialog
from msaview.gui.state.settings import Settings
from msaview.gui.widgets.layouts import in_a_row, resize_within_screen
from msaview.methods.external import installed_methods
from msaview.methods.parts.method import Method
from msaview.methods.parts.options import describe
from msaview.methods.registry import METHODS
from msaview.methods.running import Request

_SETTING, _USUAL = "methods/several", "auto muscle mafft"


class Run(NamedTuple):
    label: str
    request: Request


class SeveralDialog(Form):
    """Asks which methods to run together."""

    def __init__(self, parent: QWidget, settings: Settings) -> None:
        self._settings = settings
        self.listing, self.vary = QTreeWidget(columnCount=2), QPushButton("Add with other options…")
        sentence = (
            "Tick the methods to run. Each result becomes a version, "
            "and a line in the table of results."
        )
        super().__init__(
            parent, "Run several methods", sentence, "Run", self.listing, in_a_row(self.vary, None)
        )
        self._entries: list[tuple[QTreeWidgetItem, Method, Run]] = []
        self.listing.setHeaderHidden(True)
        self.listing.setRootIsDecorated(False)
        self.listing.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        for method in (METHODS | installed_methods()).values():
            self._add(
                method,
                Run(method.name, Request(method.name)),
                method.summary,
                method.name in settings.get(_SETTING, _USUAL).split(),
            )
        self.listing.setCurrentItem(self._entries[0][0])
        self.listing.itemChanged.connect(lambda: self.ok.setEnabled(bool(self.runs)))
        self.vary.clicked.connect(self._add_variant)
        resize_within_screen(self, 900, 590)

    @property
    def runs(self) -> list[Run]:
        return [
            run for item, _, run in self._entries if item.checkState(0) == Qt.CheckState.Checked
        ]

    def accept(self) -> None:
        self._settings.set(_SETTING, " ".join(run.request.method for run in self.runs))
        super().accept()

    def _add(
        self, method: Method, run: Run, remark: str, ticked: bool, place: int | None = None
    ) -> None:
        item = QTreeWidgetItem([method.title, remark])
        item.setSizeHint(0, QSize(240, 24))
        item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        place = len(self._entries) if place is None else place
        self._entries.insert(place, (item, method, run))
        self.listing.insertTopLevelItem(place, item)

    def _add_variant(self) -> None:
        place = self.listing.currentIndex().row()
        method = self._entries[place][1]
        dialog = MethodDialog(self, method, Request(method.name), "Add")
        if dialog.ask():
            request = dialog.request
            changed = [
                f"{each.name} {request.options[each.name]}"
                for each in describe(method.options)
                if request.options[each.name] != each.default
            ]
            words = (
                ", ".join(changed + [f"seed {request.seed}"] * bool(request.seed)) or "the defaults"
            )
            self._add(
                method, Run(f"{method.name} ({words})", request), f"with {words}", True, place + 1
            )
            self.ok.setEnabled(True)
