"""Colour schemes for residues."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from msaview.gui.theme import Theme
from msaview.model.alphabet import CODE_COUNT, GAP_CODE, Alphabet

Rgb = tuple[int, int, int]
Counts = NDArray[np.int64]
AUTOMATIC = "automatic"


@dataclass(frozen=True, eq=False)
class ColourScheme:
    """`table[kind, byte]` indexes `colours`, where 0 is the plain background.

    `classify` gives each column's kind from its counts; without it, all are of kind 0.
    """

    title: str
    colours: tuple[Rgb | None, ...]
    table: NDArray[np.uint8]
    classify: Callable[[Counts, Alphabet], NDArray[np.intp]] | None = None

    @cached_property
    def typical(self) -> list[int]:
        """For each byte, the colour of that residue when it is seen without its column."""
        used = ([index for index in kinds if index] for kinds in self.table.T.tolist())
        return [max(each, key=each.count, default=0) for each in used]


@cache
def pixels(scheme: ColourScheme, theme: Theme, strength: float = 1.0) -> NDArray[np.uint32]:
    """The scheme's colours, calmed with the theme's background, as 0xffRRGGBB."""
    base = np.array(QColor(theme.base).getRgb()[:3])  # type: ignore[index]
    share = min(1.0, theme.residue_strength * strength)
    return packed(np.array([base + share * (np.array(c or base) - base) for c in scheme.colours]))


def packed(rgb: NDArray[np.floating]) -> NDArray[np.uint32]:
    channels = np.rint(rgb).astype(np.uint32)
    return np.uint32(0xFF000000) | channels[..., 0] << 16 | channels[..., 1] << 8 | channels[..., 2]


def _spellings(letters: str) -> list[int]:
    return list((letters + letters.lower()).encode())


def by_letter(title: str, groups: dict[str, Rgb]) -> ColourScheme:
    table = np.zeros((1, 256), np.uint8)
    for index, letters in enumerate(groups, 1):
        table[0, _spellings(letters)] = index
    return ColourScheme(title, (None, *groups.values()), table)


# A column's class is the last of these whose residues reach the percentage.
_CLUSTAL_CLASSES = [
    (" ", "", 0), ("%", "WLVIMAFCYHP", 60), ("#", "WLVIMAFCYHP", 80), ("-", "ED", 50),
    ("+", "KR", 60), ("g", "G", 50), ("n", "N", 50), ("q", "QE", 50), ("p", "P", 50),
    ("t", "TS", 50), *((letter, letter, 85) for letter in "ACDEFGHIKLMNPQRSTVWY"),
]  # fmt: skip
_ANY_CLASS = "".join(name for name, _, _ in _CLUSTAL_CLASSES)
_BLUE, _GREEN, _MAGENTA = (25, 127, 229), (25, 204, 25), (204, 76, 204)
_CLUSTAL_RULES: list[tuple[str, Rgb, str]] = [
    ("G", (229, 153, 76), _ANY_CLASS),
    ("P", (204, 204, 0), _ANY_CLASS),
    ("WLVIMF", _BLUE, "%#ACFHILMVWYPp"),
    ("A", _BLUE, "%#ACFHILMVWYPpTSG"),
    ("C", _BLUE, "%#AFHILMVWYSPp"),
    ("C", (229, 127, 127), "C"),
    ("HY", (25, 178, 178), "%#ACFHILMVWYPp"),
    ("T", _GREEN, "tST%#"),
    ("S", _GREEN, "tST#"),
    ("N", _GREEN, "nND"),
    ("Q", _GREEN, "qQE+KR"),
    ("E", _MAGENTA, "-DEqQ"),
    ("D", _MAGENTA, "-DEnN"),
    ("KR", (229, 51, 25), "+KRQ"),
]


@cache
def _clustal_margins(alphabet: Alphabet) -> NDArray[np.float64]:
    """[code, class]: a column reaches a percentage if `counts @ margins` is not negative."""
    margins = np.zeros((CODE_COUNT, len(_CLUSTAL_CLASSES)))
    for index, (_, letters, percent) in enumerate(_CLUSTAL_CLASSES):
        margins[:GAP_CODE, index] = -percent
        margins[alphabet.codes[list(letters.encode())], index] = 100 - percent
    return margins


def _clustal_classes(counts: Counts, alphabet: Alphabet) -> NDArray[np.intp]:
    reached = counts @ _clustal_margins(alphabet) >= 0
    return len(_CLUSTAL_CLASSES) - 1 - reached[:, ::-1].argmax(axis=1)


def _clustal() -> ColourScheme:
    colours = (None, *dict.fromkeys(colour for _, colour, _ in _CLUSTAL_RULES))
    table = np.zeros((len(_CLUSTAL_CLASSES), 256), np.uint8)
    for letters, colour, classes in _CLUSTAL_RULES:
        kinds = [_ANY_CLASS.index(name) for name in classes]
        table[np.ix_(kinds, _spellings(letters))] = colours.index(colour)
    return ColourScheme("Clustal X", colours, table, _clustal_classes)


SCHEMES = {
    "clustal": _clustal(),
    "nucleotide": by_letter(
        "Nucleotide",
        {"A": (46, 184, 74), "C": (40, 120, 235), "G": (245, 166, 20), "TU": (232, 60, 50)},
    ),
    "none": by_letter("No colours", {}),
}


def scheme_for(choice: str, alphabet: Alphabet) -> ColourScheme:
    return SCHEMES.get(choice) or SCHEMES["clustal" if alphabet.is_protein else "nucleotide"]
