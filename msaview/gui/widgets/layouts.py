"""Putting widgets side by side."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QVBoxLayout,
    QWidget,
)


def stacked(*items: QWidget | QBoxLayout | None, margin: int = 0, spacing: int = 0) -> QBoxLayout:
    """A column of widgets. None stands for free space."""
    return _filled(QVBoxLayout(), items, margin, spacing)


def in_a_row(*items: QWidget | QBoxLayout | None, margin: int = 0, spacing: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def holding(layout: QLayout, height: int | None = None) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    if height is not None:
        widget.setFixedHeight(height)
    return widget


def _filled(
    layout: QBoxLayout, items: tuple[QWidget | QBoxLayout | None, ...], margin: int, spacing: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def resize_within_screen(dialog: QWidget, width: int, height: int) -> None:
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() - QSize(20, 70)))
