"""Small dialogs that ask for one thing."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QSpinBox,
    QWidget,
)

from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import stacked


class Form(QDialog):
    """A sentence, some content, and a button that says what will happen."""

    def __init__(
        self, parent: QWidget, title: str, sentence: str, verb: str, *content: QWidget | QBoxLayout
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.ok = self.buttons.button(kinds.Ok)
        self.ok.setText(verb)
        self.ok.setProperty("role", "primary")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(
            stacked(label(sentence, wrap=True), *content, self.buttons, margin=16, spacing=12)
        )
        self.setMinimumWidth(440)

    def ask(self) -> bool:
        """The widgets live on until control is back in the event loop."""
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted


def ask_text(parent: QWidget, title: str, sentence: str, verb: str, text: str) -> str | None:
    field = QLineEdit(text, maxLength=10**6)
    field.selectAll()
    return field.text() if Form(parent, title, sentence, verb, field).ask() else None


def ask_number(
    parent: QWidget,
    title: str,
    sentence: str,
    verb: str,
    value: int,
    limits: tuple[int, int],
    suffix: str = "",
) -> int | None:
    field = QSpinBox(suffix=suffix)
    field.setRange(*limits)
    field.setValue(value)
    field.selectAll()
    return field.value() if Form(parent, title, sentence, verb, field).ask() else None


def ask_share(
    parent: QWidget,
    title: str,
    sentence: str,
    verb: str,
    share: float,
    foretell: Callable[[float], str] | None = None,
) -> float | None:
    """`foretell` says what a share would do."""
    field, outcome = QSpinBox(suffix="%", maximum=100), label(role="heading", wrap=True)
    field.setValue(round(100 * share))
    field.selectAll()
    if foretell:
        outcome.setText(foretell(share))
        field.valueChanged.connect(lambda percent: outcome.setText(foretell(percent / 100)))
    form = Form(parent, title, sentence, verb, field, *[outcome] * bool(foretell))
    return field.value() / 100 if form.ask() else None


def ask_choices(
    parent: QWidget,
    title: str,
    sentence: str,
    verb: str,
    choices: Sequence[str],
    chosen: Sequence[int] = (0,),
    most: int = 1,
) -> list[int]:
    """The indices of what was chosen; none if the user cancelled."""
    listing = QListWidget()
    listing.setSpacing(2)
    listing.addItems(list(choices))
    form = Form(parent, title, sentence, verb, listing)
    if most == 1:
        listing.itemDoubleClicked.connect(form.accept)
        listing.setCurrentRow(chosen[0])
        return [listing.currentRow()] if form.ask() else []

    def show_ticks() -> None:
        for item in map(listing.item, range(listing.count())):
            state = Qt.CheckState.Checked if item.isSelected() else Qt.CheckState.Unchecked
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            item.setCheckState(state)
        form.ok.setEnabled(0 < len(listing.selectedItems()) <= most)

    listing.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
    listing.itemSelectionChanged.connect(show_ticks)
    for index in chosen:
        listing.setCurrentRow(index)
    return sorted(map(listing.row, listing.selectedItems())) if form.ask() else []
