"""Material Design icons, from the font that QtAwesome ships.

Importing QtAwesome would load twelve fonts and all of QtPy, which is a fifth of the start.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPixmap

_SIDES, _FILL = (16, 20, 32, 40), 0.875


@cache
def icon(name: str, colour: str, disabled_colour: str) -> QIcon:
    (family, codes), made = _font(), QIcon()
    for side in _SIDES:
        font = QFont(family)
        font.setPixelSize(round(_FILL * side))
        for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, disabled_colour)):
            picture = QPixmap(side, side)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                painter.setFont(font)
                painter.setPen(QColor(ink))
                painter.drawText(
                    picture.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16))
                )
            made.addPixmap(picture, mode)
    return made


@cache
def _font() -> tuple[str, dict[str, str]]:
    """Its family, and each icon's character in hexadecimal."""
    package = find_spec("qtawesome")
    assert package and package.origin
    folder = Path(package.origin).with_name("fonts")
    font, codes = (next(folder.glob(f"materialdesignicons6*{end}")) for end in (".ttf", ".json"))
    [family] = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(font)))
    return family, json.loads(codes.read_bytes())
