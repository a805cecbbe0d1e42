"""What the window expects of a panel."""

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QWidget


class Panel(QWidget):
    """Shows some models of one tab, outside it. It lives as long as they do.

    Its `controls` go into its dock's title bar, and its `badge` into the status bar. It emits
    `wanted` to be brought forward.
    """

    wanted = Signal()
    menu_wanted = Signal(str, QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.controls: QWidget | None = None
        self.badge: QWidget | None = None

    @property
    def has_content(self) -> bool:
        return True

    @property
    def wanted_lines(self) -> int:
        """Of a table that should be in sight when it comes forward."""
        return 0

    def shut(self) -> None:
        """Its tab is closing."""
