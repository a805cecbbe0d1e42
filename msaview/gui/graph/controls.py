"""The controls in the title bar of the graph panel."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from msaview.gui.graph.canvas import Canvas
from msaview.gui.graph.follower import MOST_ROWS
from msaview.gui.widgets.controls import ElidedLabel, IconButton, label
from msaview.gui.widgets.layouts import in_a_row

_USUAL_PERCENT = 2  # hides nothing in families of up to 50


class Controls(QWidget):
    """The zoom, the threshold and the bundles of the graph."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self._remark = ElidedLabel(role="small")
        self._threshold = label(role="small")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(50)
        self.slider.setFixedWidth(110)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.setToolTip("Hide the edges and nodes that few sequences take")
        self.slider.valueChanged.connect(self._set_threshold)
        self.bundles: IconButton = IconButton(
            "source-branch",
            "Consensus paths, and the rows that each stands for",
            lambda: canvas.menu_wanted.emit(
                "graph", self.bundles.mapToGlobal(self.bundles.rect().bottomLeft())
            ),
            "Bundles",
        )
        layout = in_a_row(
            self._remark,
            self.bundles,
            self._threshold,
            self.slider,
            IconButton(
                "magnify-minus-outline",
                "Zoom the graph out (Ctrl+wheel)",
                lambda: canvas.zoom_by(-2),
            ),
            IconButton(
                "magnify-plus-outline", "Zoom the graph in (Ctrl+wheel)", lambda: canvas.zoom_by(2)
            ),
            spacing=6,
        )
        layout.setStretch(0, 1)
        self.setLayout(layout)
        canvas.redrawn.connect(self._describe)
        self.slider.setValue(_USUAL_PERCENT)

    def _set_threshold(self, percent: int) -> None:
        self._threshold.setText(f"Edges of {percent}% or more" if percent else "All edges")
        self._canvas.least_share = percent / 100
        self._canvas.refresh()

    def _describe(self) -> None:
        rows = len(self._canvas.document.current.rows)
        self._remark.setText(
            f"drawn from {MOST_ROWS} of the {rows:,} rows" if rows > MOST_ROWS else ""
        )
