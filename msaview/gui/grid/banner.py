"""Notices and failures, shown above the grid without stopping the user."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from msaview.editing.document.messages import Messages
from msaview.gui.widgets.controls import IconButton, label
from msaview.gui.widgets.layouts import in_a_row


class Banner(QFrame):
    """Shows a tab's notice or failure until it is dismissed."""

    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self._messages = messages
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = in_a_row(self.text, IconButton("close", "Dismiss", messages.dismiss))
        layout.setContentsMargins(10, 3, 4, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        messages.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        self.text.setText(self._messages.text[:2000])
        calm = "remark" if self._messages.is_calm else "notice"
        self.setProperty("role", "failure" if self._messages.is_failure else calm)
        self.style().polish(self)
        self.setVisible(bool(self._messages.text))
