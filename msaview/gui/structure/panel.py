"""The panel of the structures."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox

from msaview.editing.analyses.structures import StructureAnalysis
from msaview.editing.jobs.pool import Post
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.style import colours
from msaview.gui.widgets.controls import ElidedLabel, IconButton
from msaview.gui.widgets.layouts import holding, in_a_row, stacked
from msaview.gui.widgets.panel import Panel
from msaview.gui.widgets.text import plain_tip
from msaview.model.wording import counted

if TYPE_CHECKING:
    from msaview.gui.structure.canvas import Canvas

_NOTHING = "Drop PDB or mmCIF files on the window, and each chain finds its row."
_TIP = (
    "Drag to turn, Shift+drag to move, and scroll to zoom. Click a residue to select it. "
    "Click a row's name to see the other structures as threads."
)


class StructurePanel(Panel):
    """Comes forward when rows get structures. Its `canvas` is made when it is first seen."""

    def __init__(
        self,
        structures: StructureAnalysis,
        viewport: DocumentViewport,
        cells: CellColours,
        post: Post,
    ) -> None:
        super().__init__()
        self._structures, self._viewport, self._cells, self._post = (
            structures,
            viewport,
            cells,
            post,
        )
        self._document = structures.document
        self.canvas: Canvas | None = None
        self.controls = holding(in_a_row(None))
        self._known = self._document.annotations.value.structures
        self._document.annotations.changed.connect(self._announce)

    @property
    def has_content(self) -> bool:
        return bool(self._document.annotations.value.structures)

    def showEvent(self, event: QShowEvent) -> None:
        if self.canvas is None:
            self._build()

    def shut(self) -> None:
        if self.canvas:
            self.canvas.hide()  # so that it orders no more
            self.canvas.follower.stop()

    def _announce(self) -> None:
        known, self._known = self._known, self._document.annotations.value.structures
        if known is not self._known and set(self._known.values()) - set(known.values()):
            self.wanted.emit()

    def _build(self) -> None:
        from msaview.gui.structure.canvas import Canvas
        from msaview.gui.structure.follower import Follower
        from msaview.gui.structure.inks import MODES

        follower = Follower(self._structures, self._cells, self._post)
        canvas = self.canvas = Canvas(follower, self._viewport)
        canvas.menu_wanted.connect(self.menu_wanted)
        self.modes = QComboBox()
        self.modes.setToolTip("What the colours show")
        self.modes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for name, title in MODES.items():
            self.modes.addItem(title, name)
        self.modes.activated.connect(self._choose_mode)
        assert self.controls
        bar = self.controls.layout()
        assert bar
        bar.addWidget(self.modes)
        bar.addWidget(
            IconButton(
                "image-filter-center-focus",
                "Turn to the selected columns",
                canvas.turn_to_selection,
            )
        )
        bar.addWidget(
            IconButton("fit-to-screen-outline", "Show everything", canvas.show_everything)
        )
        self.caption = ElidedLabel(role="small")
        self.caption.setContentsMargins(8, 2, 8, 2)
        self.caption.setToolTip(plain_tip(_TIP))
        layout = stacked(canvas, self.caption)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        for model in (self._structures, self._cells, self._document.selection):
            model.changed.connect(canvas.refresh)
        self._cells.confidence.changed.connect(self._follow_confidence)
        for event in (follower.changed, self._structures.changed):
            event.connect(self._describe)
        self._describe()
        canvas.show()

    def _follow_confidence(self) -> None:
        if self.canvas and self.canvas.follower.mode == colours.CONFIDENCE:
            self.canvas.refresh()

    def _choose_mode(self) -> None:
        assert self.canvas
        self.canvas.follower.mode = self.modes.currentData()
        if self.canvas.follower.mode == colours.CONFIDENCE:
            self._cells.confidence.evidence.ask()
        self.canvas.refresh()

    def _describe(self) -> None:
        canvas = self.canvas
        assert canvas
        frame, space = canvas.follower.frame, self._structures.result
        self.modes.setCurrentIndex(self.modes.findData(canvas.follower.mode_in_use))
        if not self.has_content:
            canvas.placeholder = _NOTHING
        elif not self._structures.is_current or (
            space and not self._document.order.hidden[[each.row for each in space.placed]].all()
        ):
            canvas.placeholder = "Drawing…"
        else:
            canvas.placeholder = "No row in view has a structure."
        if frame is None:
            self.caption.setText("")
            return
        scene = frame.scene
        count, shown, apart = (
            len(scene.space.placed),
            len(scene.cast.indices),
            scene.fit.is_fitted.count(False),
        )
        text = f"{shown:,} of " * (shown < count) + counted(count, "structure")
        if count == 1:
            text = scene.space.placed[0].structure.source
        elif not scene.space.is_aligned:
            text += " side by side; Align superposes them"
        else:
            text += (
                ", superposed by the alignment"
                + f"; {apart:,} apart, sharing no columns" * bool(apart)
            )
        self.caption.setText(text)
