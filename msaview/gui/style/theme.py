"""The light and the dark look. Widgets read `current()` when they paint."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from msaview.gui.style import icons
from msaview.model.shipped import RESOURCES

SETTING = "view/theme"
CHOICES = {"system": "Follow the System", "light": "Light", "dark": "Dark"}


@dataclass(frozen=True)
class Theme:
    """The colours of the window, by role."""

    window: str
    base: str
    border: str
    hover: str
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    selected: str
    good: str
    bad: str
    notice: str
    failure: str
    second_accent: str
    residue_strength: float  # how much of a residue's colour is mixed into the background


LIGHT = Theme(
    window="#f3f5f8", base="#ffffff", border="#d8dde4", hover="#e7ebf1",
    text="#1d2530", muted="#5f6b7a", faint="#b4bcc7", accent="#2563c9", on_accent="#ffffff",
    selected="#d9e6fb", good="#17803d", bad="#c23030", notice="#fdf5dc", failure="#fde6e4",
    second_accent="#c9822b", residue_strength=0.48,
)  # fmt: skip
DARK = Theme(
    window="#22262d", base="#181b20", border="#373d47", hover="#2f353e",
    text="#e4e8ee", muted="#9aa5b3", faint="#565f6c", accent="#6ba4ff", on_accent="#0d1726",
    selected="#263d5f", good="#62cf89", bad="#ff8580", notice="#40391f", failure="#4b2727",
    second_accent="#dba05a", residue_strength=0.55,
)  # fmt: skip

_current = LIGHT
_applied = False


def current() -> Theme:
    return _current


def apply(choice: str) -> None:
    global _current, _applied
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    if _applied and theme is _current:
        return
    if not _applied:
        application.setStyle("Fusion")
    _current, _applied = theme, True
    application.setPalette(_palette(theme))
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(theme), resources=RESOURCES.as_posix()))


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon in the theme's colours."""
    return icons.icon(name, colour or _current.muted, _current.faint)


def translucent(colour: str, alpha: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(alpha)
    return faded


def sized_font(pixels: float) -> QFont:
    font = QApplication.font()
    font.setPixelSize(max(1, round(pixels)))
    return font


def residue_font(pixels: float) -> QFont:
    font = QFont(["DejaVu Sans Mono", "Menlo", "Consolas", "Liberation Mono"])
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(max(1, round(pixels)))
    return font


def _palette(theme: Theme) -> QPalette:
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    role = QPalette.ColorRole
    for colour, roles in [
        (theme.base, [role.Base, role.ToolTipBase]),
        (theme.window, [role.AlternateBase]),
        (theme.text, [role.Text, role.WindowText, role.ButtonText, role.ToolTipText]),
        (theme.muted, [role.PlaceholderText]),
        (theme.accent, [role.Highlight, role.Link, role.Accent]),
        (theme.on_accent, [role.HighlightedText]),
    ]:
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette
