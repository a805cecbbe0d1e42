"""The stack of other versions under the grid, each with its ribbons and its bar."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from msaview.editing.analyses.comparison import ComparisonAnalysis, Gain, Pairing
from msaview.editing.analyses.lddts import LddtAnalysis
from msaview.editing.document.version import Version
from msaview.gui.compare.other_grid import OtherGrid
from msaview.gui.compare.ribbons import Ribbons
from msaview.gui.grid.strip import Strip
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.viewport import Viewport
from msaview.gui.widgets import dialogs
from msaview.gui.widgets.controls import ElidedLabel, IconButton, label
from msaview.gui.widgets.layouts import in_a_row, stacked
from msaview.gui.widgets.text import gain_text, lddt_text
from msaview.model.errors import MsaviewError
from msaview.model.wording import counted, joined


def step_to_disagreement(
    comparison: ComparisonAnalysis,
    viewport: DocumentViewport,
    forwards: bool,
    other: Version | None = None,
) -> None:
    if comparison.step(forwards, other):
        viewport.centre_selection()


class Pane(QWidget):
    """Another version's grid, with ribbons above it and a bar to take its regions below."""

    def __init__(self, grid: OtherGrid, upper: Viewport, lddts: LddtAnalysis) -> None:
        super().__init__()
        self._lddts = lddts
        self.grid, self._comparison, self._version = grid, grid.comparison, grid.version
        self.ribbons = Ribbons(upper, self.grid)
        self.title = label(role="heading")
        self.summary, self.take = ElidedLabel(role="muted"), QPushButton()
        self.take.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.take.clicked.connect(self._take)
        self.close_button = IconButton(
            "close", "Close this comparison", self._dismiss, "Dismiss" * self._is_proposal
        )
        steps = [
            IconButton(
                "chevron-left",
                "Previous disagreement (Shift+F7)",
                partial(step_to_disagreement, grid.comparison, grid.viewport, False, grid.version),
            ),
            IconButton(
                "chevron-right",
                "Next disagreement (F7)",
                partial(step_to_disagreement, grid.comparison, grid.viewport, True, grid.version),
            ),
        ]
        bar = QFrame()
        bar.setProperty("role", "job")
        layout = in_a_row(
            self.title,
            self.summary,
            *steps,
            self.take,
            self.close_button,
            spacing=8,
        )
        layout.setContentsMargins(8, 2, 4, 2)
        layout.setStretch(1, 1)
        bar.setLayout(layout)
        self.setLayout(stacked(self.ribbons, self.grid, bar))
        document = grid.document
        self.grid.subscriptions.add(
            self._refresh,
            self._comparison.changed,
            lddts.changed,
            document.selection.changed,
            document.scoring.changed,
            document.versions.changed,
        )
        self._refresh()

    def discard(self) -> None:
        for strip in (self.grid, self.ribbons):
            strip.subscriptions.clear()
        self.hide()
        self.deleteLater()

    @property
    def _is_proposal(self) -> bool:
        return self._version in self._comparison.proposals

    def _refresh(self) -> None:
        comparison, document = self._comparison, self.grid.document
        pairing = comparison.pairings.get(self._version)
        self.title.setText(self._version.label)
        own, above = map(self._lddts.of, (self._version, document.current))
        change = None if own is None or above is None else own - above
        if pairing:
            lddt = "" if change is None else f"lDDT {lddt_text(change, True)}; "
            self.summary.setText(lddt + _summary(pairing))
        if self._is_proposal:
            self._offer("Accept", comparison.proposals[self._version], (change or 0) < 0)
            return
        region = comparison.region_at_cursor(self._version)
        region = None if document.history.edit_in_progress else region
        gain = comparison.gain(self._version, region) if region else None
        is_settled = region is not None and comparison.is_settled(region)
        self.take.setEnabled(region is not None and not is_settled)
        place = (
            self.grid.viewport.describe_columns(region.first, region.stop)
            if region
            else "this region"
        )
        if is_settled:
            self._offer(f"Some of {place} are settled", None)
        else:
            self._offer(f"Take {place}", gain)
        self.take.setToolTip(
            "Put the cursor where the two differ, to bring this version's layout there"
        )

    def _offer(self, text: str, gain: Gain | None, lowers_lddt: bool = False) -> None:
        """The button stands out only for a gain that the structures do not contradict."""
        by_expected, role = self.grid.document.scoring.by_expected.value, ""
        if gain:
            words, pairs = gain_text(gain.score, by_expected), counted(abs(gain.pairs), "base pair")
            is_better = gain.is_better(by_expected)
            words += f", {pairs} {'more' if gain.pairs > 0 else 'fewer'}" * bool(gain.pairs)
            words += ", but a lower lDDT" * (lowers_lddt and is_better)
            text, role = f"{text} ({words})", "primary" * (is_better and not lowers_lddt)
        self.take.setText(text)
        if self.take.property("role") != role:
            self.take.setProperty("role", role)
            self.take.style().polish(self.take)

    def _take(self) -> None:
        try:
            if self._is_proposal:
                self._comparison.accept(self._version)
            elif region := self._comparison.region_at_cursor(self._version):
                self._comparison.take_region(self._version, region)
        except MsaviewError as error:
            dialogs.show_error(self.window(), "Cannot take this layout:", f"{error}.")

    def _dismiss(self) -> None:
        self._comparison.set_others(
            [each for each in self._comparison.others if each is not self._version]
        )


def _summary(pairing: Pairing) -> str:
    if not pairing.forward.sizes.any():
        return "has no residues in common with the version above"
    differing = counted(len(pairing.forward.disagreements), "region")
    share = min(pairing.forward.agreement, 0.999 if pairing.forward.disagreements else 1)
    text = f"agrees in {share:.1%} of residue pairs, differs in {differing}"
    sides = ((pairing.only_above, "above"), (pairing.only_below, "below"))
    apart = [f"{counted(count, 'residue')} only {where}" for count, where in sides if count]
    return f"{text}; not compared: {joined(apart)}" if apart else text


class Panes(QWidget):
    """Stacks a pane for each version that is being compared."""

    def __init__(
        self, grid: Strip, colours: CellColours, comparison: ComparisonAnalysis, lddts: LddtAnalysis
    ) -> None:
        super().__init__()
        self._lddts = lddts
        self._grid, self._colours, self._comparison = grid, colours, comparison
        self.panes: list[Pane] = []
        self._layout = stacked()
        self.setLayout(self._layout)
        comparison.others_changed.connect(self._rebuild)

    def _rebuild(self) -> None:
        while self.panes:
            self.panes.pop().discard()
        for version in self._comparison.others:
            upper = self.panes[-1].grid.own if self.panes else self._grid.viewport
            self.panes.append(
                Pane(
                    OtherGrid(self._grid, self._colours, self._comparison, version),
                    upper,
                    self._lddts,
                )
            )
            self._layout.addWidget(self.panes[-1], 1)
