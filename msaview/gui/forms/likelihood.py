"""The form for a maximum-likelihood tree."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from msaview.editing.document.version import Version
from msaview.gui.forms.asking import Form
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import holding
from msaview.methods.parts.short_rows import are_primers
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.wording import counted, duration
from msaview.trees.likelihood import Patterns
from msaview.trees.search import Choices, forecast, refuse_if_too_large
from msaview.trees.substitution import model_named, model_names

_MOST_COUNTED_CELLS = 10**7  # beyond this, every column is taken to be distinct
_FEWEST_TO_COMPARE = 20


class LikelihoodForm(Form):
    """Asks for a model and a number of replicates, and forecasts the time.

    With `others`, it also asks for one of those versions to compare with.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        sentence: str,
        version: Version,
        others: Sequence[Version] = (),
    ) -> None:
        self._version, self._others, self._patterns = version, others, version.width
        if version.cells.size <= _MOST_COUNTED_CELLS:
            codes = version.alphabet.codes[version.cells]
            self._patterns = len(Patterns.of(codes, version.alphabet).weights)
        self.other, self.model, self.forecast = (
            QComboBox(),
            QComboBox(),
            label(role="muted", wrap=True),
        )
        self.other.addItems([each.label for each in others])
        self.model.addItems(model_names(version.alphabet))
        self.bootstrap = QSpinBox(
            minimum=_FEWEST_TO_COMPARE * bool(others), maximum=10_000, singleStep=100, value=100
        )
        self.bootstrap.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
        least = f"; at least {_FEWEST_TO_COMPARE}" * bool(others)
        self.seed = QSpinBox(maximum=10**9)
        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        if others:
            form.addRow("Compare with", self.other)
        for name, field, hint in (
            ("Model", self.model, "With +G, sites change at different rates, as real ones do."),
            ("Bootstrap", self.bootstrap, f"Replicates for the support of the branches{least}."),
            ("Seed", self.seed, "The same seed gives the same result."),
        ):
            form.addRow(name, field)
            form.addRow("", label(hint, "small"))
        verb = "Compare" if others else "Build"
        if count := int(are_primers(version.view()).sum()):
            sentence += (
                f" The alignment has {counted(count, 'row')} as short as primers. Delete those "
                "first: they can land anywhere, and lower the support of true branches."
            )
        super().__init__(parent, title, sentence, verb, holding(form), self.forecast)
        self.model.currentTextChanged.connect(self._forecast)
        self.bootstrap.valueChanged.connect(self._forecast)
        self._forecast()

    @property
    def choices(self) -> Choices:
        return Choices(self.model.currentText(), self.bootstrap.value(), self.seed.value())

    def _forecast(self) -> None:
        model = model_named(self.model.currentText(), self._version.alphabet)
        replicates = self.bootstrap.value() // available_threads()
        seconds, _ = forecast(len(self._version.rows), self._patterns, model, replicates)
        seconds = max(2.0, seconds * (1 + bool(self._others)))
        self.forecast.setText(f"It takes about {duration(seconds)}, in the background.")
        try:
            refuse_if_too_large(len(self._version.rows), self._patterns, model, replicates, 1)
        except MsaviewError as error:
            self.forecast.setText(f"It is probably too large: {error}.")
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
