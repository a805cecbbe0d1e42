"""The bottom line: what is under the pointer, and the scores."""

import re
import time
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel

from msaview.editing.analyses.best_score import BestScores
from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.analyses.lddts import LddtAnalysis
from msaview.editing.analyses.ranking import have_same_residues
from msaview.editing.analyses.structures import StructureAnalysis
from msaview.editing.analyses.tree_score import TreeScoreAnalysis
from msaview.editing.document.document import Document
from msaview.editing.document.events import Watched
from msaview.editing.document.version import Version
from msaview.editing.edits import tree_edits
from msaview.gui.panels.position import describe_position
from msaview.gui.state.looks import Looks
from msaview.gui.style import theme
from msaview.gui.widgets.controls import ElidedLabel, IconButton, label
from msaview.gui.widgets.layouts import in_a_row
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import (
    EXPECTED_TIP,
    LDDT_TIP,
    PAIRS_TIP,
    lddt_text,
    plain_tip,
    score_text,
    share_text,
)

_ROOMY = 1500
_HINT_SECONDS = 2.5
_SPARE_WIDTH = 6
_MARKUP = re.compile("<[^>]*>")


class _Total(QLabel):
    """It only grows, so that a drag neither shakes the line nor lays the window out anew."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self._longest = 0

    def setText(self, text: str) -> None:
        super().setText(text)
        if (length := len(_MARKUP.sub("", text))) > self._longest:
            self._longest = length
            self.setMinimumSize(0, 0)
            self.setFixedSize(self.sizeHint() + QSize(_SPARE_WIDTH, 0))

    def forget_size(self) -> None:
        self._longest = 0
        self.setText(self.text())


class StatusLine(Panel):
    """Says what the pointer is on, and keeps the scores in sight."""

    def __init__(
        self,
        document: Document,
        hint: Watched[str],
        confidence: ConfidenceAnalysis,
        best_scores: BestScores,
        tree_score: TreeScoreAnalysis,
        structures: StructureAnalysis,
        lddts: LddtAnalysis,
        looks: Looks,
    ) -> None:
        super().__init__()
        self._document, self._hint = document, hint
        self._best_scores, self._tree_score = best_scores, tree_score
        self.position = ElidedLabel()
        self._confidence, self._looks, self._hinted_at = confidence, looks, 0.0
        self.work_out = IconButton(
            "target", plain_tip(EXPECTED_TIP), confidence.evidence.ask, "Expected accuracy"
        )
        self.expected, self.sp, self.entropy = _Total(), _Total(), _Total()
        self.lddt, self._structures, self._lddts = _Total(), structures, lddts
        self.lddt.setToolTip(plain_tip(LDDT_TIP))
        self.pairs = _Total()
        for total in (self.expected, self.pairs, self.lddt, self.sp, self.entropy):
            document.versions.changed.connect(total.forget_size)
        self.tree_score = label()
        self.tree_score.setToolTip(
            "Phylo's score: parent against child, summed over the tree's branches"
        )
        self.best = IconButton(
            "trophy-outline",
            "The best that your edits have reached. Click to return to it.",
            best_scores.return_to_best,
            "best",
        )
        self.par = IconButton(
            "flag-outline",
            "The best that a method has reached. Click to see that version.",
            self._to_par,
            "par",
        )
        layout = in_a_row(
            self.position,
            self.work_out,
            self.expected,
            self.best,
            self.par,
            self.pairs,
            self.lddt,
            self.sp,
            self.tree_score,
            self.entropy,
            spacing=16,
        )
        layout.setContentsMargins(8, 0, 10, 0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setMinimumHeight(self.par.sizeHint().height())  # or the panels jump when it comes
        for event in (document.cells_changed, document.scoring.changed, looks.changed):
            event.connect(self.refresh)
        for event in (document.hover.changed, document.selection.changed):
            event.connect(self._show_position)
        for model in (best_scores, tree_score, document.versions, document.scoring):
            model.changed.connect(self._show_best_scores)
        document.versions.changed.connect(self.refresh)
        hint.changed.connect(self._show_hint)
        for event in (
            confidence.changed,
            confidence.evidence.changed,
            best_scores.changed,
            looks.changed,
            document.versions.changed,
        ):
            event.connect(self._show_expected)
        for event in (structures.changed, lddts.changed, looks.changed):
            event.connect(self._show_lddt)
        self._show_expected()
        self._show_lddt()
        self.refresh()
        self._show_best_scores()

    def _show_lddt(self) -> None:
        lddt, base = self._structures.lddt, self._baseline
        self.lddt.setVisible(lddt is not None)
        if lddt:
            before = self._lddts.of(base) if base else None
            change = None if before is None else lddt.total - before
            _show(self.lddt, "lDDT", lddt.total, change, 1, lddt_text)

    def _show_pairs(self) -> None:
        pairs, base = self._document.current.pairs, self._baseline
        self.pairs.setVisible(pairs is not None)
        if pairs is not None:
            before = base.pairs if base else None
            _show(self.pairs, "Pairs", pairs, None if before is None else pairs - before, 1)
            self.pairs.setToolTip(plain_tip(PAIRS_TIP + _since(base)))

    def _show_best_scores(self) -> None:
        best, par, on_tree = self._best_scores.best, self._best_scores.par, self._tree_score.result
        as_text = share_text if self._document.scoring.by_expected else score_text
        # With a further total, their figures would leave no room to say what the pointer is on.
        is_crowded = self.width() < _ROOMY and not (self.pairs.isHidden() and self.lddt.isHidden())

        def titled(title: str, score: float) -> str:
            return title if is_crowded else f"{title} {as_text(score)}"

        for widget, text in (
            (self.best, titled("my best", best.score) if best else ""),
            (self.par, titled("par", par[1]) if par else ""),
            (self.tree_score, "" if on_tree is None else f"Tree {score_text(on_tree)}"),
        ):
            widget.setText(text)
            widget.setVisible(bool(text))

    def _show_expected(self) -> None:
        evidence, value, base = self._confidence.evidence, self._confidence.expected, self._baseline
        is_coming = evidence.busy or evidence.result is not None
        self.work_out.setVisible(evidence.is_possible and not is_coming)
        self.expected.setVisible(evidence.is_possible and is_coming)
        title, tip = "Expected", EXPECTED_TIP
        if evidence.result and evidence.result.is_sample:
            title = f"Expected, of {len(evidence.result.source):,} rows"
            tip += (
                f"\nOnly a sample of {len(evidence.result.source):,} rows counts, and has colours."
            )
        self.expected.setToolTip(plain_tip(tip + _since(base)))
        self.work_out.setToolTip(
            plain_tip(
                f"{tip}\n"
                + (
                    f"Not worked out: {evidence.failure}."
                    if evidence.failure
                    else "Click to work it out."
                )
            )
        )
        if value is None:
            self.expected.setText(f'<span style="color:{theme.current().muted}">Expected …</span>')
            return
        before = self._best_scores.ranking.expected(base) if base else None
        if base and before == value and self._is_beyond_sample(base):
            title, before = f"{title}, blind to this change,", None
        _show(
            self.expected,
            title,
            value,
            None if before is None else value - before,
            1,
            share_text,
        )

    def _is_beyond_sample(self, base: Version) -> bool:
        """Whether rows have moved, given that none of the sample has."""
        evidence, mine = self._confidence.evidence.result, self._document.current.tally
        if not (evidence and evidence.is_sample and mine and base.tally):
            return False
        scheme = self._document.scoring.scheme
        return mine.sum_of_pairs(scheme) != base.tally.sum_of_pairs(scheme)

    @property
    def _baseline(self) -> Version | None:
        """Scores of other residues say nothing about this version."""
        base = self._document.versions.baseline
        return base if base and have_same_residues(base, self._document.current) else None

    def _to_par(self) -> None:
        if par := self._best_scores.par:
            tree_edits.show_version(self._document, par[0])

    def refresh(self) -> None:
        self._show_position()
        self._show_pairs()
        document, tally = self._document, self._document.current.tally
        if tally is None:
            self.sp.setText("Scoring…")
            self.entropy.clear()
            return
        base, scheme = self._baseline, document.scoring.scheme
        before = base.tally if base else None
        since = _since(base)
        sp = tally.sum_of_pairs(scheme)
        _show(self.sp, "SP", sp, sp - before.sum_of_pairs(scheme) if before else None, 1)
        _show(
            self.entropy,
            "Entropy",
            tally.entropy,
            tally.entropy - before.entropy if before else None,
            -1,
        )
        self.sp.setToolTip(plain_tip(f"Sum of pairs: higher is better.{since}"))
        self.entropy.setToolTip(
            plain_tip(f"Entropy of all columns, in nats: lower is better.{since}")
        )

    def _show_hint(self) -> None:
        self._hinted_at = time.monotonic()
        self._show_position()

    def _show_position(self) -> None:
        """A hint that has had time to be read gives way to what the pointer is on."""
        hover, is_read = self._document.hover, time.monotonic() - self._hinted_at > _HINT_SECONDS
        hint = "" if is_read and (len(hover.rows) or hover.column is not None) else self._hint.value
        self.position.setText(hint or describe_position(self._document, self._looks))


def _since(base: Version | None) -> str:
    return f"\nIn brackets: the change from “{base.label}”." if base else ""


def _show(
    total: QLabel,
    name: str,
    value: float,
    change: float | None,
    better: int,
    as_text: Callable[[float, bool], str] = score_text,
) -> None:
    look = theme.current()
    text = f'<span style="color:{look.muted}">{name}</span> <b>{as_text(value, False)}</b>'
    if change is not None:
        is_none = as_text(change, True) == as_text(0.0, True)
        colour = look.muted if is_none else look.good if change * better > 0 else look.bad
        text += f' <span style="color:{colour}">({as_text(change, True)})</span>'
    total.setText(text)
