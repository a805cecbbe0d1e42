"""A dock with a slim title bar that can hold controls."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QFrame, QStackedWidget, QWidget

from msaview.gui.widgets.controls import IconButton, label
from msaview.gui.widgets.layouts import in_a_row
from msaview.gui.widgets.panel import Panel


class Dock(QDockWidget):
    """Holds a panel for each tab, and shows one. Its place is remembered under `name`."""

    closing = Signal()

    def __init__(self, name: str, title: str) -> None:
        super().__init__(title)
        self.setObjectName(name)
        self._panels, self._controls = QStackedWidget(), QStackedWidget()
        self.setWidget(self._panels)
        bar = QFrame()
        bar.setProperty("role", "dock-title")
        close = IconButton("close", "Close this panel; the View menu brings it back", self.close)
        layout = in_a_row(label(title, "heading"), self._controls, close, spacing=8)
        layout.setContentsMargins(10, 1, 3, 1)
        layout.setStretch(1, 1)
        bar.setLayout(layout)
        self.setTitleBarWidget(bar)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closing.emit()
        super().closeEvent(event)

    def add(self, panel: Panel) -> None:
        self._panels.addWidget(panel)
        self._controls.addWidget(panel.controls or QWidget())

    def turn_to(self, panel: Panel) -> None:
        self._panels.setCurrentWidget(panel)
        self._controls.setCurrentIndex(self._panels.currentIndex())

    def remove(self, panel: Panel) -> None:
        index = self._panels.indexOf(panel)
        for stack in (self._panels, self._controls):
            if widget := stack.widget(index):
                stack.removeWidget(widget)
                widget.deleteLater()
