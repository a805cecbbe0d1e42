"""The scoring scheme of the document."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout

from msaview.editing.document.document import Document
from msaview.gui.widgets import dialogs
from msaview.gui.widgets.controls import NumberBox
from msaview.gui.widgets.panel import Panel
from msaview.model.errors import MsaviewError
from msaview.scoring.matrices import (
    NUCLEOTIDE_MATRICES,
    PROTEIN_MATRICES,
    MatchMismatch,
    Matrix,
    load_matrix,
)
from msaview.scoring.scheme import Scheme

MATCH_MISMATCH, FROM_FILE = "Match/mismatch", "From a file…"


class ScoringPanel(Panel):
    """Shows and sets the matrix and the gap costs."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.matrix = QComboBox()
        self.matrix.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.matrix.setMinimumWidth(110)
        self.match, self.mismatch = NumberBox(-1000, 1000), NumberBox(-1000, 1000)
        self.gap_open = NumberBox(0, 1000, "The cost of a gap's first position")
        self.gap_extend = NumberBox(
            0, 1000, "The cost of each further position; equal costs make gaps linear"
        )
        self.free_ends = QCheckBox("End gaps are free")
        self.free_ends.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(10, 6, 8, 8)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.objective = QComboBox()
        self.objective.addItems(["Expected accuracy", "Sum of pairs"])
        self.objective.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.objective.setToolTip("What Refine, suggestions and the ranking of versions go by")
        self.objective.activated.connect(lambda at: document.scoring.by_expected.set(at == 0))
        self._form.addRow("Advice by", self.objective)
        self._form.addRow("Matrix", self.matrix)
        self._numbers = (self.match, self.mismatch, self.gap_open, self.gap_extend)
        for title, box in zip(
            ("Match", "Mismatch", "Gap open", "Gap extend"), self._numbers, strict=True
        ):
            self._form.addRow(title, box)
            box.valueChanged.connect(self._apply_numbers)
        self._form.addRow(self.free_ends)
        self.free_ends.clicked.connect(self._apply_numbers)
        self.matrix.textActivated.connect(self._choose_matrix)
        self._refreshing = False
        document.scoring.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        scheme, protein = self._document.scoring.scheme, self._document.alphabet.is_protein
        substitution = scheme.substitution
        chosen = substitution.name if isinstance(substitution, Matrix) else MATCH_MISMATCH
        names = [*(PROTEIN_MATRICES if protein else NUCLEOTIDE_MATRICES), chosen, MATCH_MISMATCH]
        self._refreshing = True
        self.objective.setCurrentIndex(0 if self._document.scoring.by_expected else 1)
        self.matrix.clear()
        self.matrix.addItems([*dict.fromkeys(names), FROM_FILE])
        self.matrix.setCurrentText(chosen)
        if isinstance(substitution, MatchMismatch):
            self.match.setValue(substitution.match)
            self.mismatch.setValue(substitution.mismatch)
        for box in (self.match, self.mismatch):
            self._form.setRowVisible(box, isinstance(substitution, MatchMismatch))
        self.gap_open.setValue(scheme.gap_open)
        self.gap_extend.setValue(scheme.gap_extend)
        self.free_ends.setChecked(scheme.free_end_gaps)
        self._refreshing = False

    def _choose_matrix(self, name: str) -> None:
        try:
            if name == MATCH_MISMATCH:
                if not isinstance(self._document.scoring.scheme.substitution, MatchMismatch):
                    self._apply(MatchMismatch(5, -4))
            elif name == FROM_FILE:
                for path in dialogs.choose_files(self, "Open a matrix", "", [], several=False):
                    self._apply(load_matrix(str(path)))
            elif name != self._document.scoring.scheme.substitution.name:
                self._apply(load_matrix(name))
        except MsaviewError as error:
            dialogs.show_error(self, "Cannot use this matrix.", str(error))
        self.refresh()

    def _apply_numbers(self) -> None:
        if not self._refreshing:
            substitution = self._document.scoring.scheme.substitution
            typed = MatchMismatch(self.match.value(), self.mismatch.value())
            self._apply(substitution if isinstance(substitution, Matrix) else typed)

    def _apply(self, substitution: Matrix | MatchMismatch) -> None:
        costs = self.gap_open.value(), self.gap_extend.value()
        self._document.scoring.set_scheme(Scheme(substitution, *costs, self.free_ends.isChecked()))
