"""The questions and messages that stop the user. All their text is plain."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QListView,
    QMessageBox,
    QToolButton,
    QTreeView,
    QWidget,
)

from msaview.formats.registry import FORMATS, Format
from msaview.gui.style import theme

Role = QMessageBox.ButtonRole
_ARROWS = {"backButton": "arrow-left", "forwardButton": "arrow-right", "toParentButton": "arrow-up"}
_FILE_DIALOG_SIZE = QSize(820, 480)
_showing_unexpected = False


def show_error(parent: QWidget | None, headline: str, detail: str) -> None:
    message_box(parent, QMessageBox.Icon.Warning, headline, detail).exec()


def show_unexpected(summary: str, details: str) -> None:
    """One at a time: an error in a paint event would otherwise bring a dialog for every frame."""
    global _showing_unexpected
    if _showing_unexpected:
        return
    headline = "Something went wrong inside msaview. Your documents are still open."
    box = message_box(QApplication.activeWindow(), QMessageBox.Icon.Critical, headline, summary)
    box.setDetailedText(details)
    _showing_unexpected = True
    try:
        box.exec()
    finally:
        _showing_unexpected = False


def ask(parent: QWidget, headline: str, detail: str, answers: dict[str, Role]) -> str | None:
    """The words of the chosen button; None for Cancel. The first answer is the default."""
    box = message_box(parent, QMessageBox.Icon.Question, headline, detail)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    buttons = {box.addButton(text.replace("&", "&&"), role): text for text, role in answers.items()}
    default = next(iter(buttons))
    default.setProperty("role", "primary")
    default.style().polish(default)
    box.setDefaultButton(default)
    if Role.RejectRole not in answers.values():
        box.addButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    box.deleteLater()
    return next((text for button, text in buttons.items() if button is box.clickedButton()), None)


def message_box(
    parent: QWidget | None, icon: QMessageBox.Icon, headline: str, detail: str
) -> QMessageBox:
    box = QMessageBox(icon, "msaview", f"{headline}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def choose_files(
    parent: QWidget, title: str, folder: str, filters: list[str] | None = None, several: bool = True
) -> list[Path]:
    """All files are listed at first, because the format is told by content and not by name."""
    filters = ["All files (*)", *(map(_filter, FORMATS.values()) if filters is None else filters)]
    dialog = _FileDialog(parent, title, folder, ";;".join(filters))
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if several else modes.ExistingFile)
    try:
        return list(map(Path, dialog.selectedFiles())) if dialog.exec() else []
    finally:
        dialog.deleteLater()


class _FileDialog(QFileDialog):
    """Mends Qt's own dialog, which appears where the desktop has none."""

    def showEvent(self, event: QShowEvent) -> None:
        """Its arrows are black in any theme, and its columns too narrow for their text."""
        if files := self.findChild(QTreeView, "treeView"):
            self.resize(self.size().expandedTo(_FILE_DIALOG_SIZE))
            files.header().setStretchLastSection(False)
            files.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            files.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for name, icon in _ARROWS.items():
            if button := self.findChild(QToolButton, name):
                button.setIcon(theme.icon(icon))
        super().showEvent(event)

    def accept(self) -> None:
        """It goes by what is selected in its list, where its completer may have selected a folder
        on the way to a full path.
        """
        field, view = (
            self.findChild(QLineEdit, "fileNameEdit"),
            self.findChild(QListView, "listView"),
        )
        if field and view and Path(typed := field.text()).is_absolute():
            view.clearSelection()
            field.setText(typed)
        super().accept()


def choose_target(
    parent: QWidget, title: str, suggestion: Path, kinds: dict[str, tuple[str, ...]], kind: str = ""
) -> tuple[Path, str] | None:
    """Ask where to save. `kinds` gives each kind of file its extensions, the usual one first."""
    filters = {f"{name} ({' '.join('*' + each for each in kinds[name])})": name for name in kinds}
    dialog = _FileDialog(parent, title, str(suggestion.parent), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use(chosen: str) -> None:
        dialog.setDefaultSuffix(kinds[filters[chosen]][0])

    first = next((text for text, name in filters.items() if name == kind), next(iter(filters)))
    dialog.selectNameFilter(first)
    use(first)
    dialog.filterSelected.connect(use)
    dialog.selectFile(suggestion.name)
    try:
        if not dialog.exec():
            return None
        return Path(dialog.selectedFiles()[0]), filters[dialog.selectedNameFilter()]
    finally:
        dialog.deleteLater()


def _filter(file_format: Format) -> str:
    return f"{file_format.title} ({' '.join('*' + each for each in file_format.extensions)})"
