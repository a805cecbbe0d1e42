"""The puzzle's window: the board, its tree, the score and par."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QDialog, QProgressBar, QPushButton, QWidget

from msaview.editing.document.document import Document
from msaview.editing.document.events import Watched
from msaview.editing.document.version import GUIDE_TREE
from msaview.editing.edits import gap_edits, tree_edits
from msaview.editing.edits.draft import apply_layout
from msaview.editing.jobs.job import Job
from msaview.editing.jobs.pool import WorkerPool
from msaview.gui.grid.names import Names
from msaview.gui.puzzle.board import LARGEST_TILE, Board
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.keyboard import Keyboard
from msaview.gui.state.looks import Looks
from msaview.gui.state.settings import Settings
from msaview.gui.tree.view import TreeView
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import in_a_row, resize_within_screen, stacked
from msaview.gui.widgets.text import score_text
from msaview.methods.revising import puzzle
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.scoring.scheme import Scheme
from msaview.scoring.tree_score import with_ancestors

_HOW = (
    "Drag tiles sideways to bring like colours into columns. Gaps cost points, so the score may "
    "dip on the way, also after a hint. "
    "The bottom row is the ancestor on this tree, which only groups these short stretches by "
    "likeness: the genes' history may differ."
)
_SCORES = ("Phylo: match +1, mismatch −1, gap −4 then −1", "Sum of pairs, as in the Scoring panel")


class Game(QDialog):
    """A game on a few rows. With `can_put_back` it can be accepted, with `layout_played`."""

    def __init__(
        self,
        parent: QWidget,
        pool: WorkerPool,
        settings: Settings,
        start: Alignment,
        scheme: Scheme,
        can_put_back: bool,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Puzzle")
        self._pool, self._start, self._scheme = pool, start, scheme
        self._job: Job | None = None
        self.rules: puzzle.Rules | None = None
        self._solution = start.cells != GAP
        self.par = self._first_score = 0.0
        document = self.document = Document(start, "puzzle")
        document.lock.set(range(start.width))
        viewport, looks = DocumentViewport(document), Looks(document)
        self.board = Board(viewport, Keyboard(viewport, Watched("")), settings, looks)
        tree, names = TreeView(viewport, looks), Names(viewport, settings, looks)
        tree.setFixedWidth(90)
        names.setFixedWidth(names.natural_width())
        self.score, self.verdict, self.bar = (
            label(role="title"),
            label(role="muted"),
            QProgressBar(textVisible=False),
        )
        self.scoring = QComboBox()
        self.scoring.addItems(_SCORES)
        self.scoring.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scoring.activated.connect(self._find_par)
        self.hint, self.undo, self.reset = (_button(text) for text in ("Hint", "Undo", "Reset"))
        self.put_back, close = _button("Put back into the alignment"), _button("Close")
        self.put_back.setProperty("role", "primary")
        self.hint.clicked.connect(self._show_hint)
        self.undo.clicked.connect(self._between_drags(document.history.undo))
        self.reset.clicked.connect(lambda: apply_layout(document, start.cells != GAP, "Reset"))
        self.put_back.clicked.connect(self.accept)
        close.clicked.connect(self.reject)
        for keys, act in [
            ("Ctrl+Z", document.history.undo),
            ("Ctrl+Shift+Z", document.history.redo),
            ("Ctrl+Left", lambda: gap_edits.slide(document, -1)),
            ("Ctrl+Right", lambda: gap_edits.slide(document, 1)),
        ]:
            QShortcut(QKeySequence(keys), self).activated.connect(self._between_drags(act))

        top = in_a_row(self.score, self.verdict, None, self.scoring, spacing=14)
        buttons = in_a_row(self.hint, self.undo, self.reset, None, close, self.put_back, spacing=8)
        self.setLayout(
            stacked(
                top,
                self.bar,
                in_a_row(tree, names, self.board),
                label(_HOW, "muted", wrap=True),
                buttons,
                margin=16,
                spacing=10,
            )
        )
        self.put_back.setVisible(can_put_back)
        side = min(LARGEST_TILE, (parent.width() - 330) // start.width)
        resize_within_screen(
            self,
            max(760, 290 + side * start.width),
            min(parent.height(), 170 + round(side * (len(start) + 1.5))),
        )
        self.board.setFocus()
        document.cells_changed.connect(self._refresh)
        self._find_par()

    @property
    def layout_played(self) -> Mask:
        return self.document.current.cells != GAP

    def done(self, result: int) -> None:
        if self._job:
            self._pool.cancel(self._job)
        super().done(result)

    def _between_drags(self, act: Callable[[], object]) -> Callable[[], object]:
        return lambda: None if self.document.history.edit_in_progress else act()

    def _find_par(self) -> None:
        if self._job:
            self._pool.cancel(self._job)
        self.rules = None
        job = self._job = Job(
            "par", puzzle.solve, self._start, self._scheme if self.scoring.currentIndex() else None
        )
        job.changed.connect(lambda: self.verdict.setText(f"Working out par: {job.status.lower()}…"))
        job.hand_over(lambda outcome: self._begin(*outcome), self.verdict.setText)
        self._refresh()
        self._pool.submit(job)

    def _begin(self, rules: puzzle.Rules, solution: Mask) -> None:
        self.rules, self._solution = rules, solution
        self.par = rules.score(self._start.with_layout(solution).cells)
        self._first_score = rules.score(self._start.cells)
        for version in self.document.versions:
            version.trees[GUIDE_TREE] = rules.tree
        self.document.trees.choose(GUIDE_TREE)
        tree_edits.sort_rows(self.document)
        self._refresh()

    def _refresh(self) -> None:
        cells, rules = self.document.current.cells, self.rules
        self.board.hint = self.board.ancestors = None
        self.hint.setEnabled(rules is not None)
        if rules is None:
            self.score.setText("Score …")
            return
        score = rules.score(cells)
        self.hint.setEnabled(bool(score < self.par))
        self.score.setText(f"Score {score_text(score)}")
        standing = (
            "You beat par!"
            if score > self.par
            else "You reached par!"
            if score == self.par
            else f"{score_text(self.par - score)} to go"
        )
        if score == self.par == self._first_score:
            standing = "It began at par. Can you beat that?"
        self.verdict.setText(f"Par {score_text(self.par)}.  {standing}")
        floor = min(self._first_score, self.par - 5)
        self.bar.setValue(round(100 * float(np.clip((score - floor) / (self.par - floor), 0, 1))))
        letters = np.frombuffer(rules.alphabet.letters.ljust(32, "-").encode(), np.uint8)
        self.board.ancestors = letters[with_ancestors(rules.alphabet.codes[cells], rules.tree)[-1]]
        self.board.update()

    def _show_hint(self) -> None:
        self.board.hint = puzzle.hint(self.document.current.cells, self._solution)
        self.board.update()


def _button(text: str) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return button
