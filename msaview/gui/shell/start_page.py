"""What the window shows while no file is open."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QPushButton, QScrollArea

from msaview.gui.style.resources import Example, examples
from msaview.gui.widgets.controls import label
from msaview.gui.widgets.layouts import holding, in_a_row, stacked
from msaview.model.shipped import RESOURCES

_CARD_WIDTH, _CARD_HEIGHT = 290, 118


class StartPage(QScrollArea):
    """Offers files and examples while no tab is open."""

    def __init__(
        self,
        choose_files: Callable[[], object],
        open_example: Callable[[Example], object],
        play: Callable[[Example], object],
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        logo = QLabel()
        logo.setPixmap(QIcon(str(RESOURCES / "msaview.svg")).pixmap(56, 56))
        words = stacked(
            label("msaview", "title"),
            label("See, edit and compute multiple sequence alignments", "muted"),
        )
        self.open_button = QPushButton("Open a file…")
        self.open_button.setProperty("role", "primary")
        self.open_button.clicked.connect(lambda: choose_files())

        self.cards = []
        grid = QGridLayout()
        grid.setSpacing(12)
        offers = [(each, open_example) for each in examples() if each.has_card] + [
            (each, play) for each in examples("puzzle") if each.has_card
        ]
        for index, (example, use) in enumerate(offers):
            card = _card(example)
            card.clicked.connect(lambda _=False, chosen=example, use=use: use(chosen))
            grid.addWidget(card, *divmod(index, 4))
            self.cards.append(card)

        column = stacked(
            None,
            in_a_row(logo, words, None, spacing=14),
            in_a_row(
                self.open_button,
                label(
                    "or drop one here: FASTA, Clustal, Stockholm, PHYLIP, NEXUS, PDB and more",
                    "muted",
                ),
                None,
                spacing=12,
            ),
            label("Or try an example", "heading"),
            spacing=18,
        )
        column.addLayout(grid)
        column.addStretch(2)
        self.setWidget(holding(in_a_row(None, column, None, margin=20)))


def _card(example: Example) -> QPushButton:
    card = QPushButton()
    card.setProperty("role", "card")
    card.setAccessibleName(example.title)
    card.setFixedSize(_CARD_WIDTH, _CARD_HEIGHT)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    lines = [
        label(example.title, "heading"),
        label(example.summary, wrap=True),
        label(example.source, "small"),
    ]
    for line in lines:
        line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    card.setLayout(stacked(lines[0], lines[1], None, lines[2], margin=12, spacing=3))
    return card
