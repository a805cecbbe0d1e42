"""Finding, as the user types."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit

from msaview.editing.document.events import Watched
from msaview.editing.edits import column_marking, finding
from msaview.editing.edits.finding import Matches
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.widgets.controls import ElidedLabel, IconButton
from msaview.gui.widgets.layouts import in_a_row
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError

_PAUSE_MS = 200
_INSTANT_CELLS = 1_000_000
_PEPTIDE = re.compile("[A-Z]*[EFILPQ][A-Z]*", re.IGNORECASE)  # with a letter that is no base
_EXAMPLES = {
    "motif": "Residues, such as GXGXXG, or a name",
    "pattern": "Such as N[^P][ST]",
    "name": "Part of a name or description",
}


class FindBar(QFrame):
    """Searches for what is typed, and steps through the matches.

    A regular expression can take for ever, so it runs as a job, which can be cancelled.
    """

    def __init__(
        self,
        viewport: DocumentViewport,
        jobs: DocumentJobs,
        matches: Watched[Matches | None],
        looks: Looks,
        closed: Callable[[], object],
    ) -> None:
        super().__init__()
        self._document, self._viewport, self._jobs = viewport.document, viewport, jobs
        self._matches, self._looks, self._closed = matches, looks, closed
        self._job: Job | None = None
        self._jumps = False
        self.setProperty("role", "dock-title")
        self.kind = QComboBox()
        self.kind.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for name, title in finding.KINDS.items():
            self.kind.addItem(title, name)
        self.text, self.outcome = QLineEdit(), ElidedLabel(role="muted")
        self.text.setFixedWidth(290)
        layout = in_a_row(
            self.kind,
            self.text,
            IconButton("chevron-up", "Previous match (Shift+F3)", partial(self.step, -1)),
            IconButton("chevron-down", "Next match (F3)", partial(self.step, 1)),
            self.outcome,
            IconButton("close", "Close (Esc)", self.dismiss),
            margin=3,
            spacing=6,
        )
        layout.setStretch(4, 1)
        self.setLayout(layout)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search)
        self.text.textChanged.connect(self._ask)
        self.kind.currentIndexChanged.connect(self._ask)
        for event in (
            self._document.cells_changed,
            self._document.order.changed,
            looks.reading.changed,
        ):
            event.connect(self._outdate)
        self.hide()

    def summon(self) -> None:
        self.show()
        self.text.setFocus()
        self.text.selectAll()
        self._ask()

    def dismiss(self) -> None:
        self.hide()
        self._outdate()
        self._closed()

    def step(self, direction: int) -> None:
        matches = self._matches.value
        if self.isHidden():
            self.summon()
        elif matches:
            index = finding.step(self._document, matches, direction)
            column_marking.show_selected(self._document)
            self._viewport.centre_selection()
            version, (row, first, stop) = self._document.current, matches.found[index].tolist()
            if matches.is_of_names:
                self._viewport.reveal_row(row)
            count = f"{index + 1:,} of {len(matches):,}{'' if matches.is_complete else ' or more'}"
            count += " on the other strand" * matches.is_on_other_strand
            count += " among the names" * matches.is_of_names
            where = finding.residues_text(version.residues.span(row, first, stop))
            where = where.replace("residue", "base") if self._looks.translation else where
            self.outcome.setText(f"{count}: {version.labels[row]}, {where}" if where else count)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)

    def _ask(self) -> None:
        self.text.setPlaceholderText(_EXAMPLES[self.kind.currentData()])
        self._jumps = True
        self._outdate()

    def _outdate(self) -> None:
        if self._job:
            self._jobs.pool.cancel(self._job)
        self._matches.set(None)
        if self.isHidden():
            self._pause.stop()
        else:
            self._pause.start()

    def _search(self) -> None:
        document, text, kind = self._document, self.text.text(), self.kind.currentData()
        self.outcome.clear()
        if not text.strip():
            return
        codons = self._looks.translation
        try:
            if kind == "pattern":
                finding.compiled(text, kind, Alphabet.PROTEIN if codons else document.alphabet)
        except MsaviewError as error:
            self.outcome.setText(str(error))
            return
        alignment = document.current.alignment()
        find = (
            partial(finding.find_in_protein, alignment, codons)
            if codons
            else partial(finding.find, alignment)
        )
        arguments = (document.order.rows, text, kind)
        if kind == "name" or (kind == "motif" and document.current.cells.size <= _INSTANT_CELLS):
            self._show(find(*arguments))
        else:
            self.outcome.setText("Searching…")
            self._job = self._jobs.run(Job("find", find, *arguments), self._show)

    def _show(self, matches: Matches) -> None:
        self._matches.set(matches)
        is_of_bases = not (self._document.alphabet.is_protein or self._looks.translation)
        hint = ". To find a peptide, show the protein first (Ctrl+T)"
        hint *= is_of_bases and bool(_PEPTIDE.fullmatch(self.text.text().strip()))
        if self.kind.currentData() == "motif" and set(self.text.text()) & set("[]{}()|+"):
            hint = f". For such a pattern, choose {finding.KINDS['pattern']} on the left"
        self.outcome.setText(f"{len(matches):,} found" if matches else f"No match{hint}")
        if self._jumps and not self._document.history.edit_in_progress:
            self._jumps = False
            self.step(0)
