"""The forms that make and change annotations."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from msaview.gui.forms.asking import Form
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import holding
from msaview.model.errors import MsaviewError
from msaview.model.wording import as_sentence

_STRANDS = {"None": 0, "Forward": 1, "Reverse": -1}


class EditForm(Form):
    """It stays open, with what was typed and the cause, if the edit is refused."""

    def __init__(
        self, parent: QWidget, title: str, sentence: str, verb: str, fields: dict[str, QWidget]
    ) -> None:
        layout = QFormLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        for name, field in fields.items():
            if name:
                layout.addRow(name, field)
            else:
                layout.addRow(field)
        self.cause = label(role="failure", wrap=True)
        self.cause.hide()
        super().__init__(parent, title, sentence, verb, holding(layout), self.cause)

    def apply(self) -> None:
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self.apply()
        except MsaviewError as error:
            self.cause.setText(as_sentence(error))
            self.cause.show()
        else:
            super().accept()


class FeatureForm(EditForm):
    """`add` takes the kind, the name and the strand."""

    def __init__(
        self,
        parent: QWidget,
        kinds: Sequence[str],
        has_strands: bool,
        add: Callable[[str, str, int], object],
    ) -> None:
        self.kind, self.name, self.strand = _editable(kinds), QLineEdit(), QComboBox()
        self.strand.addItems(list(_STRANDS))
        self._add = add
        fields: dict[str, QWidget] = {"Kind": self.kind, "Name": self.name}
        fields |= {"Strand": self.strand} if has_strands else {}
        sentence = "Each selected row gets a feature on its selected residues."
        super().__init__(parent, "New feature", sentence, "Add", fields)

    def apply(self) -> None:
        self._add(self.kind.currentText(), self.name.text(), _STRANDS[self.strand.currentText()])


class SetForm(EditForm):
    """`add` takes the name, and whether to split by codon position."""

    def __init__(
        self, parent: QWidget, place: str, has_codons: bool, add: Callable[[str, bool], object]
    ) -> None:
        self.name, self.split = QLineEdit(), QCheckBox("One set for each codon position")
        self._add = add
        fields: dict[str, QWidget] = {"Name": self.name}
        fields |= {"": self.split} if has_codons else {}
        sentence = f"Name {place}. Unless they overlap a part, they become one of the partition."
        super().__init__(parent, "New column set", sentence, "Add", fields)

    def apply(self) -> None:
        self._add(self.name.text(), self.split.isChecked())


class LineForm(EditForm):
    """`read` and `write` take a tag, and whether the line is the row's own."""

    def __init__(
        self,
        parent: QWidget,
        place: str,
        row_name: str,
        tags: dict[bool, list[str]],
        read: Callable[[str, bool], str],
        write: Callable[[str, bool, str], object],
    ) -> None:
        self.owner, self.tag, self.symbols = QComboBox(), _editable([]), QLineEdit(maxLength=10**8)
        self.owner.addItems(["The alignment (#=GC)", f"{row_name} (#=GR)"])
        self.symbols.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._tags, self._read, self._write = tags, read, write
        fields: dict[str, QWidget] = {"Of": self.owner, "Line": self.tag, "Symbols": self.symbols}
        sentence = f"A symbol for each of {place}, or one for all. A new name makes a new line."
        super().__init__(parent, "Write on a line", sentence, "Write", fields)
        self.owner.currentIndexChanged.connect(self._list_tags)
        self.tag.currentTextChanged.connect(self._show_symbols)
        self._list_tags()

    @property
    def _is_of_row(self) -> bool:
        return self.owner.currentIndex() == 1

    def _list_tags(self) -> None:
        self.tag.clear()
        self.tag.addItems(self._tags[self._is_of_row])
        self._show_symbols()

    def _show_symbols(self) -> None:
        if not self.symbols.isModified():
            self.symbols.setText(self._read(self.tag.currentText().strip(), self._is_of_row))

    def apply(self) -> None:
        self._write(self.tag.currentText().strip(), self._is_of_row, self.symbols.text().strip())


class NotesForm(EditForm):
    """Free text, a tag and its words on each line."""

    def __init__(
        self, parent: QWidget, whose: str, text: str, write: Callable[[str], object]
    ) -> None:
        self.text, self._write = QPlainTextEdit(), write
        self.text.setPlainText(text)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setMinimumSize(640, 300)
        sentence = f"The notes on {whose}. Each line starts with its tag, such as AC or CC."
        super().__init__(parent, "Notes", sentence, "Keep", {"": self.text})

    def apply(self) -> None:
        if self.text.document().isModified():
            self._write(self.text.toPlainText())


def _editable(choices: Sequence[str]) -> QComboBox:
    box = QComboBox(editable=True)
    box.setCompleter(None)  # type: ignore[arg-type]
    box.addItems(list(choices))
    return box
