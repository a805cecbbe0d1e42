"""Buttons, labels and boxes."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QLabel,
    QSizePolicy,
    QToolButton,
    QToolTip,
)

from msaview.gui.style import theme
from msaview.gui.widgets.text import plain_tip


class IconButton(QToolButton):
    """A flat button whose icon follows the theme. It leaves the keyboard to the grid."""

    def __init__(self, icon: str, tip: str, clicked: Callable[[], object], text: str = "") -> None:
        super().__init__()
        self._icon_name = icon
        self.setText(text)
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.setIcon(theme.icon(icon))
        self.setIconSize(QSize(16, 16))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if text:
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(lambda: clicked())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self.setIcon(theme.icon(self._icon_name))
        super().changeEvent(event)


class ElidedLabel(QLabel):
    """One line of plain text that ends in an ellipsis when it has no room.

    Its tooltip then has the whole.
    """

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip and self._is_cut:
            QToolTip.showText(event.globalPos(), plain_tip(self.text()), self)
            return True
        return super().event(event)

    @property
    def _is_cut(self) -> bool:
        return self.fontMetrics().horizontalAdvance(self.text()) > self.contentsRect().width()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: names come from users' files. `role` picks a look in the style sheet."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


class NumberBox(QDoubleSpinBox):
    """Shows no needless decimals."""

    def __init__(self, low: float, high: float, tip: str = "") -> None:
        super().__init__(minimum=low, maximum=high, decimals=3)
        self.setKeyboardTracking(False)
        self.setToolTip(tip)

    def textFromValue(self, value: float) -> str:
        return f"{value:.10g}".replace(".", self.locale().decimalPoint())
