"""Clustal X's colours, in which a residue is coloured only if its column bears it out."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from msaview.gui.style.usual_colours import CLUSTAL_RULES
from msaview.model.alphabet import CODE_COUNT, GAP_CODE, Alphabet

# A column's class is the last of these whose residues reach the percentage.
_CLASSES = [
    (" ", "", 0), ("%", "WLVIMAFCYHP", 60), ("#", "WLVIMAFCYHP", 80), ("-", "ED", 50),
    ("+", "KR", 60), ("g", "G", 50), ("n", "N", 50), ("q", "QE", 50), ("p", "P", 50),
    ("t", "TS", 50), *((letter, letter, 85) for letter in "ACDEFGHIKLMNPQRSTVWY"),
]  # fmt: skip
_ANY_CLASS = "".join(name for name, _, _ in _CLASSES)
COLOURS = (None, *dict.fromkeys(colour for _, colour, _ in CLUSTAL_RULES))
LEGEND = ("G", "P", "hydrophobic", "conserved C", "H Y", "polar", "negative", "positive")


@cache
def _margins(alphabet: Alphabet) -> NDArray[np.float64]:
    """[code, class]: a column reaches a percentage if `counts @ margins` is not negative."""
    margins = np.zeros((CODE_COUNT, len(_CLASSES)))
    for index, (_, letters, percent) in enumerate(_CLASSES):
        margins[:GAP_CODE, index] = -percent
        margins[alphabet.codes[list(letters.encode())], index] = 100 - percent
    return margins


def classes(counts: NDArray[np.int64], alphabet: Alphabet) -> NDArray[np.intp]:
    reached = counts @ _margins(alphabet) >= 0
    return len(_CLASSES) - 1 - reached[:, ::-1].argmax(axis=1)


def table(alphabet: Alphabet) -> NDArray[np.uint8]:
    indices = np.zeros((len(_CLASSES), 256), np.uint8)
    for letters, colour, names in CLUSTAL_RULES:
        kinds = [_ANY_CLASS.index(name) for name in names or _ANY_CLASS]
        indices[np.ix_(kinds, list((letters + letters.lower()).encode()))] = COLOURS.index(colour)
    return indices
