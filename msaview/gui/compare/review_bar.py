"""The bar above the grid during a review."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from msaview.editing.analyses.review import Review
from msaview.gui.widgets.controls import ElidedLabel, IconButton, label
from msaview.gui.widgets.layouts import in_a_row


class ReviewBar(QFrame):
    """Says where the review is, and lets the user pass a region by."""

    def __init__(self, review: Review) -> None:
        super().__init__()
        self._review = review
        self.setProperty("role", "dock-title")
        self.text = ElidedLabel()
        self.keep, self.settle = QPushButton("Keep Mine"), QPushButton("Keep and Settle")
        self.settle.setToolTip("Refine and realigning will then leave these columns alone")
        self.keep.clicked.connect(lambda: review.keep())
        self.settle.clicked.connect(lambda: review.keep(settles=True))
        for button in (self.keep, self.settle):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        end = IconButton("close", "End the review (Esc, once nothing is selected)", review.end)
        layout = in_a_row(
            label("Review", "heading"), self.text, self.keep, self.settle, end, spacing=8
        )
        layout.setContentsMargins(10, 3, 4, 3)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        review.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        review, region = self._review, self._review.region
        self.setVisible(review.is_on)
        for button in (self.keep, self.settle):
            button.setEnabled(region is not None)
        if region is None:
            self.text.setText("Looking for doubtful regions…")
            return
        count = f"{review.number:,} of {review.number + review.left:,}"
        place = f"{count}: {review.place}."
        if review.is_searching:
            self.text.setText(f"{place} Looking for alternatives…")
        elif review.has_better:
            self.text.setText(f"{place} Accept one of the layouts below, or keep yours.")
        elif review.would_lose_pairs:
            self.text.setText(f"{place} Yours keeps more base pairs than the alternatives below.")
        elif review.gains:
            self.text.setText(f"{place} No alternative below scores clearly higher than yours.")
        elif review.has_alternatives:  # they were dismissed, or the search was cancelled
            self.text.setText(f"{place} Mend it by hand, or keep it.")
        else:
            self.text.setText(f"{place} All methods lay it out as you have.")
