"""The form for simulating a family."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSpinBox, QWidget

from msaview.gui.forms.asking import Form
from msaview.gui.widgets.controls import NumberBox, label
from msaview.gui.widgets.layouts import holding
from msaview.model.alphabet import Alphabet
from msaview.trees.simulation import (
    MOST_DEPTH,
    MOST_INDEL_RATE,
    USUAL_INDEL_RATE,
    Evolution,
)

_ALPHABETS = (Alphabet.PROTEIN, Alphabet.DNA, Alphabet.RNA)
_TELLING_DEPTH = 1.0  # at less, all methods are nearly right
_SENTENCE = (
    "Sequences evolve along a random tree. The true alignment and tree come with them, so the "
    "Results table shows how near each method gets."
)


class SimulationForm(Form):
    """With `has_tree`, it offers the tree in view in place of a random one."""

    def __init__(self, parent: QWidget, has_tree: bool) -> None:
        self.alphabet, self.along_tree = QComboBox(), QCheckBox("Along the tree in view instead")
        self.alphabet.addItems(["Protein", "DNA", "RNA"])
        self.rows = QSpinBox(minimum=2, maximum=100_000, value=10)
        self.length = QSpinBox(minimum=1, maximum=1_000_000, value=150)
        self.divergence, self.indel_rate = NumberBox(0, MOST_DEPTH), NumberBox(0, MOST_INDEL_RATE)
        for box, value, step in (
            (self.divergence, _TELLING_DEPTH, 0.1),
            (self.indel_rate, USUAL_INDEL_RATE, 0.01),
        ):
            box.setValue(value)
            box.setSingleStep(step)
        self.seed = QSpinBox(maximum=10**9)
        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        for name, field, hint in (
            ("Residues", self.alphabet, ""),
            ("Rows", self.rows, ""),
            ("Length", self.length, "Of the common ancestor."),
            (
                "Depth",
                self.divergence,
                "Substitutions per site from it to each row. Above 1 is hard.",
            ),
            ("Gaps", self.indel_rate, "Insertions and deletions for each substitution."),
            ("Seed", self.seed, "The same seed gives the same family."),
        ):
            form.addRow(name, field)
            if hint:
                form.addRow("", label(hint, "small"))
        if has_tree:
            form.addRow("", self.along_tree)
        for field in (self.rows, self.divergence):
            self.along_tree.toggled.connect(field.setDisabled)
        super().__init__(parent, "Simulate a family", _SENTENCE, "Simulate", holding(form))

    @property
    def evolution(self) -> Evolution:
        return Evolution.usual(_ALPHABETS[self.alphabet.currentIndex()], self.indel_rate.value())
