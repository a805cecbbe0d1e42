"""The form for a method's options, made from their descriptions."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from msaview.gui.forms.asking import Form
from msaview.gui.state.settings import Settings
from msaview.gui.widgets.controls import NumberBox, label
from msaview.gui.widgets.layouts import holding
from msaview.methods.parts.method import Method
from msaview.methods.parts.options import Option, Value, describe
from msaview.methods.running import Request
from msaview.model.errors import MsaviewError
from msaview.model.wording import as_sentence

_SEED = Option("seed", 0, "Seed", "the same seed gives the same result", (0, 10**9), ())


def _options(method: Method) -> list[Option]:
    return describe(method.options) + [_SEED] * method.uses_seed


def _request(method: Method, values: dict[str, Value]) -> Request:
    seed = int(values.pop(_SEED.name, 0))
    return Request(method.name, values, seed=seed)


def _values(request: Request) -> dict[str, object]:
    return {**request.options, _SEED.name: request.seed}


def remembered_request(method: Method, settings: Settings) -> Request:
    values = {}
    for option in _options(method):
        try:
            values[option.name] = option.checked(
                settings.get(f"methods/{method.name}/{option.name}", "")
            )
        except MsaviewError:
            values[option.name] = option.default
    return _request(method, values)


def remember(method: Method, request: Request, settings: Settings) -> None:
    """Only departures are stored, so that a better default reaches everyone else."""
    for option in _options(method):
        value = _values(request)[option.name]
        settings.set(
            f"methods/{method.name}/{option.name}", "" if value == option.default else str(value)
        )


class MethodDialog(Form):
    """Asks for a method's options."""

    def __init__(
        self, parent: QWidget, method: Method, request: Request, verb: str = "Align"
    ) -> None:
        self._method = method
        self.fields: dict[str, QWidget] = {}
        self._accessors: dict[Option, tuple[Callable[[], Value], Callable[..., None]]] = {}
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.setContentsMargins(0, 0, 0, 0)
        for option in _options(method):
            form.addRow(option.label, self._field(option))
            form.addRow("", label(as_sentence(option.help), "small", wrap=True))
            self._accessors[option][1](_values(request).get(option.name, option.default))
        scores = "the Scoring panel's scores" if method.uses_scheme else "scores of its own"
        super().__init__(
            parent,
            method.title,
            f"{as_sentence(method.summary)} It uses {scores}.",
            verb,
            holding(form),
        )
        if self.fields:
            self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults).clicked.connect(
                self._restore_defaults
            )
        self.setMinimumWidth(520)

    @property
    def request(self) -> Request:
        return _request(
            self._method, {option.name: read() for option, (read, _) in self._accessors.items()}
        )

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
