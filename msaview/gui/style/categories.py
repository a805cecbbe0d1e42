"""Colours that tell kinds and values apart, on a light or a dark ground."""

from PySide6.QtGui import QColor

_DISTINCT = (
    "#3d7fd6", "#ee7f1b", "#2aa25f", "#d8443c", "#9467d0", "#16a8b5", "#d9559f", "#b5a013",
    "#96603f", "#7fb92e", "#5a5fb8", "#7b8794",
)  # fmt: skip
_GOLDEN_TURN = 0.381966


def category_colour(index: int) -> str:
    if index < len(_DISTINCT):
        return _DISTINCT[index]
    return QColor.fromHslF(index * _GOLDEN_TURN % 1, 0.62, (0.36, 0.62, 0.48)[index % 3]).name()


def scale_colour(share: float) -> str:
    """From blue to red."""
    return QColor.fromHslF(0.68 * (1 - share), 0.68, 0.48).name()


def ink_on(fill: QColor) -> QColor:
    brightness = 0.3 * fill.redF() + 0.59 * fill.greenF() + 0.11 * fill.blueF()
    return QColor("#14181d" if brightness > 0.56 else "#ffffff")
