"""Asking how new rows are to join an alignment."""

from PySide6.QtWidgets import QCheckBox, QWidget

from msaview.gui.forms.asking import Form
from msaview.gui.widgets.controls import label
from msaview.methods.revising.adding import Choices
from msaview.model.alignment import Alignment
from msaview.model.wording import counted


class AddingForm(Form):
    """Asks how new rows are to be added.

    With `may_append`, a second button takes the rows as they are, and sets `is_appending`.
    """

    def __init__(self, parent: QWidget, new: Alignment, width: int, may_append: bool) -> None:
        self.keep_length = QCheckBox(f"Keep the length at {counted(width, 'column')}")
        self.orient = QCheckBox("Turn and rotate new rows to match the others")
        self.orient.setChecked(True)
        super().__init__(
            parent,
            "Add sequences",
            f"{counted(len(new), 'new row')}, whole or partial, can be aligned to the present "
            "rows, which stay as they are aligned.",
            "Align",
            self.keep_length,
            label("If ticked, residues that would need a new column are left out.", "small"),
            self.orient,
        )
        self.orient.setHidden(new.alphabet.is_protein)
        self.is_appending = False
        if may_append:
            self.append = self.buttons.addButton(
                "Paste as They Are", self.buttons.ButtonRole.ActionRole
            )
            self.append.clicked.connect(self._append)

    def choices(self, code: int) -> Choices:
        return Choices(self.keep_length.isChecked(), self.orient.isChecked(), code)

    def _append(self) -> None:
        self.is_appending = True
        self.accept()
