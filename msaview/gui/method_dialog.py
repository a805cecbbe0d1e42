"""The form for a method's options, made from their descriptions."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QSpinBox,
    QWidget,
)

from msaview.gui.panels.scoring import NumberBox
from msaview.gui.settings import Settings
from msaview.gui.widgets import label, stacked
from msaview.methods.method import Method
from msaview.methods.options import Option, Value, describe
from msaview.model.errors import MsaviewError


def remembered_options(method: Method, settings: Settings) -> dict[str, Value]:
    values = {}
    for option in describe(method.options):
        try:
            values[option.name] = option.checked(settings.get(_key(method, option), ""))
        except MsaviewError:
            values[option.name] = option.default
    return values


def _key(method: Method, option: Option) -> str:
    return f"methods/{method.name}/{option.name}"


class MethodDialog(QDialog):
    """Accepting it remembers the options, which the Align button then uses too."""

    def __init__(self, parent: QWidget, method: Method, settings: Settings) -> None:
        super().__init__(parent)
        self._method, self._settings = method, settings
        self.setWindowTitle(f"Align with {method.title}")
        self.fields: dict[str, QWidget] = {}
        self._accessors: dict[Option, tuple[Callable[[], Value], Callable[..., None]]] = {}
        form = QFormLayout()
        form.setVerticalSpacing(4)
        remembered = remembered_options(method, settings)
        for option in describe(method.options):
            form.addRow(option.label, self._field(option))
            form.addRow("", label(_sentence(option.help), "small", wrap=True))
            self._accessors[option][1](remembered[option.name])

        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        self.buttons.button(kinds.Ok).setText("Align")
        self.buttons.button(kinds.Ok).setProperty("role", "primary")
        self.buttons.button(kinds.RestoreDefaults).clicked.connect(self._restore_defaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        scores = "the Scoring panel's scores" if method.uses_scheme else "scores of its own"
        summary = label(f"{_sentence(method.summary)} It uses {scores}.", wrap=True)
        layout = stacked(summary, margin=16, spacing=14)
        layout.addLayout(form)
        layout.addWidget(self.buttons)
        self.setLayout(layout)
        self.setMinimumWidth(460)

    def accept(self) -> None:
        for option, (read, _) in self._accessors.items():
            # Only departures are stored, so that a better default reaches everyone else.
            self._settings.set(
                _key(self._method, option), "" if read() == option.default else str(read())
            )
        super().accept()

    def _restore_defaults(self) -> None:
        for option, (_, write) in self._accessors.items():
            write(option.default)

    def _field(self, option: Option) -> QWidget:
        low, high = option.limits
        field: QWidget
        if option.choices:
            field = menu = QComboBox()
            menu.addItems(list(option.choices))
            self._accessors[option] = (menu.currentText, menu.setCurrentText)
        elif isinstance(option.default, bool):
            field = switch = QCheckBox()
            self._accessors[option] = (switch.isChecked, switch.setChecked)
        else:
            whole = isinstance(option.default, int)
            field = box = (
                QSpinBox(minimum=int(low), maximum=int(high)) if whole else NumberBox(low, high)
            )
            self._accessors[option] = (box.value, box.setValue)
        self.fields[option.name] = field
        return field


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
