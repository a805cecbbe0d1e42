"""The manual, in a window that stays open beside the editor."""

import re
from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextBlock, QTextCursor, QTextLength, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from msaview.gui.style import theme
from msaview.gui.widgets.layouts import in_a_row, resize_within_screen
from msaview.model.shipped import MANUAL

PAGES = (
    "how-to", "tutorial", "editing", "annotations", "structures", "methods", "trees", "problems",
    "scores", "formats", "commands", "installing", "benchmarks",
)  # fmt: skip
_PICTURE_WIDTH = 680


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Pictures are made to fit here: Qt would shrink them without smoothing."""
        picture, ratio = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatioF()
        width = round(min(picture.width(), _PICTURE_WIDTH) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    """The pages at the left, and one of them at the right."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("msaview manual")
        self.contents, self.page = QListWidget(), _Page(openLinks=False)
        self.contents.addItems([_text_of(name).partition("\n")[0].lstrip("# ") for name in PAGES])
        self.contents.setSpacing(2)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(lambda row: self._show(PAGES[row]))
        self.page.anchorClicked.connect(self.follow)
        self.setLayout(in_a_row(self.contents, self.page))
        resize_within_screen(self, 1000, 720)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if (name := link.path().removesuffix(".md")) in PAGES:
            self.contents.setCurrentRow(PAGES.index(name))
        for block in self._blocks():
            anchor = re.sub(r"[^\w -]", "", block.text()).lower().replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == link.fragment():
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top))

    def _show(self, name: str) -> None:
        document = self.page.document()
        self.page.setMarkdown(_text_of(name))
        document.setDocumentMargin(20)
        for block in self._blocks():
            _space_out(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.page.document()
        return map(document.findBlockByNumber, range(document.blockCount()))


def _text_of(name: str) -> str:
    return (MANUAL / f"{name}.md").read_text(encoding="utf-8")


def _space_out(block: QTextBlock) -> None:
    form = block.blockFormat()
    if form.headingLevel():
        form.setTopMargin(20)
        form.setBottomMargin(6)
        QTextCursor(block).setBlockFormat(form)


def _rule(table: QTextTable) -> None:
    form = table.format()
    form.setBorderBrush(QColor(theme.current().border))
    form.setBorderCollapse(True)
    form.setBorder(1)
    form.setCellPadding(5)
    form.setTopMargin(8)
    form.setBottomMargin(10)
    form.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
    table.setFormat(form)
