"""Colour schemes for residues."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from msaview.gui.style import clustal_colours
from msaview.gui.style.theme import Theme
from msaview.gui.style.usual_colours import BASES, Rgb
from msaview.model.alphabet import CODE_COUNT, GAP, GAP_CODE, Alphabet
from msaview.scoring import base_pairing
from msaview.scoring.consensus import commonest_codes
from msaview.scoring.scheme import default_scheme

Counts = NDArray[np.int64]
ColourIndices = NDArray[np.uint8]

AUTOMATIC, CONFIDENCE, DIFFERENCES, PAIRS = "automatic", "confidence", "differences", "pairs"
LDDT = "lddt"
LEVELS = 9


@dataclass(frozen=True, eq=False)
class ColourScheme:
    """A way to colour residues.

    `make_table(alphabet)[kind, byte]` indexes `colours`, where 0 is the plain background.

    `classify` gives each column's kind from its counts; without it, all are of kind 0. With
    `by_reference`, the kind is the code that the reference row has, if one is set. A scheme that
    `is_measure` shows a number for each residue instead, in LEVELS steps. `legend` has a word for
    each colour.
    """

    title: str
    colours: tuple[Rgb | None, ...]
    legend: tuple[str, ...]
    make_table: Callable[[Alphabet], ColourIndices]
    classify: Callable[[Counts, Alphabet], NDArray[np.intp]] | None = None
    by_reference: bool = False
    is_measure: bool = False
    is_by_letter: bool = True

    def table(self, alphabet: Alphabet) -> ColourIndices:
        return _table(self, alphabet)

    def typical(self, alphabet: Alphabet) -> list[int]:
        """For each byte, the colour of that residue when it is seen without its column."""
        return _typical(self, alphabet)


@cache
def _table(scheme: ColourScheme, alphabet: Alphabet) -> ColourIndices:
    return scheme.make_table(alphabet)


@cache
def _typical(scheme: ColourScheme, alphabet: Alphabet) -> list[int]:
    used = ([index for index in kinds if index] for kinds in scheme.table(alphabet).T.tolist())
    return [max(each, key=each.count, default=0) for each in used]


@cache
def pixels(scheme: ColourScheme, theme: Theme, strength: float = 1.0) -> NDArray[np.uint32]:
    """The scheme's colours, calmed with the theme's background, as 0xffRRGGBB."""
    base = channels(theme.base)
    share = min(1.0, theme.residue_strength * strength)
    return packed(np.array([base + share * (np.array(c or base) - base) for c in scheme.colours]))


def channels(colour: str) -> NDArray[np.int64]:
    value = QColor(colour)
    return np.array([value.red(), value.green(), value.blue()])


def packed(rgb: NDArray[np.number]) -> NDArray[np.uint32]:
    parts = np.rint(rgb).astype(np.uint32)
    return np.uint32(0xFF000000) | parts[..., 0] << 16 | parts[..., 1] << 8 | parts[..., 2]


def _rgb(text: str) -> Rgb:
    return int(text[:2], 16), int(text[2:4], 16), int(text[4:], 16)


def _ramp(stops: list[Rgb], at: float) -> Rgb:
    places = np.linspace(0, 1, len(stops))
    red, green, blue = (
        round(float(np.interp(at, places, each))) for each in zip(*stops, strict=True)
    )
    return red, green, blue


def _letter_table(groups: list[str]) -> ColourIndices:
    table = np.zeros((1, 256), np.uint8)
    for index, letters in enumerate(groups, 1):
        table[0, list((letters + letters.lower()).encode())] = index
    return table


def _by_letter(title: str, groups: dict[str, Rgb]) -> ColourScheme:
    return ColourScheme(
        title, (None, *groups.values()), tuple(groups), lambda _: _letter_table(list(groups))
    )


def _listed(title: str, text: str) -> ColourScheme:
    words = text.split()
    return _by_letter(title, dict(zip(words[::2], map(_rgb, words[1::2]), strict=True)))


def _identity_kinds(counts: Counts, alphabet: Alphabet) -> NDArray[np.intp]:
    known = counts * ~alphabet.unknown
    shares = known[:, :GAP_CODE].max(axis=1) / known.sum(axis=1).clip(1)
    return commonest_codes(counts, alphabet) + CODE_COUNT * np.searchsorted([0.4, 0.6, 0.8], shares)


def _same(alphabet: Alphabet) -> NDArray[np.bool_]:
    """[code, byte]"""
    return (alphabet.codes == np.arange(CODE_COUNT)[:, None]) & (alphabet.codes != GAP_CODE)


def _identity_table(alphabet: Alphabet) -> ColourIndices:
    return np.vstack([_same(alphabet) * level for level in range(4)]).astype(np.uint8)


def _similarity_table(alphabet: Alphabet) -> ColourIndices:
    similar = default_scheme(alphabet).substitution.table(alphabet)[:, alphabet.codes] > 0
    return np.where(_same(alphabet), 2, similar).astype(np.uint8)


def _difference_table(alphabet: Alphabet) -> ColourIndices:
    table = (~alphabet.compatible[:, alphabet.codes]).astype(np.uint8)
    table[:, GAP] = 0
    return table


def _measure(title: str, stops: list[Rgb], low: str, high: str) -> ColourScheme:
    colours = tuple(_ramp(stops, level / (LEVELS - 1)) for level in range(LEVELS))
    legend = (low, *[""] * (LEVELS - 2), high)
    return ColourScheme(
        title,
        (None, *colours),
        legend,
        lambda _: _letter_table([]),
        is_measure=True,
        is_by_letter=False,
    )


# Kyte and Doolittle (1982).
_HYDROPATHY = {
    "I": 4.5, "V": 4.2, "L": 3.8, "F": 2.8, "C": 2.5, "M": 1.9, "A": 1.8, "G": -0.4, "T": -0.7,
    "S": -0.8, "W": -0.9, "Y": -1.3, "P": -1.6, "H": -3.2, "EQDN": -3.5, "K": -3.9, "R": -4.5,
}  # fmt: skip
_BLUES = ((175, 190, 255), (110, 135, 250), (45, 75, 225))
_DOUBT_TO_TRUST = [(225, 45, 25), (245, 165, 30), (235, 225, 150), (150, 195, 235)]
_APART_TO_TOGETHER = [
    _rgb(each)
    for each in [
        "C81E1E",
        "E04B23",
        "F07828",
        "F8A532",
        "FAD25A",
        "C3DCF0",
        "8CBEF0",
        "5F9BE6",
        "3778DC",
    ]
]
_COLOUR_BLIND_PROTEIN = ["AVLIMC", "FWYH", "KR", "DE", "STNQ", "G", "P"]
_COLOUR_BLIND_BASES = ["C", "", "TU", "", "A", "G", ""]
# Okabe and Ito's palette.
_OKABE_ITO = tuple(
    map(_rgb, ["56B4E9", "0072B2", "D55E00", "CC79A7", "009E73", "F0E442", "999999"])
)

AGREEMENT = _measure("Agreement", _DOUBT_TO_TRUST, "none of its column partners kept", "all kept")
SCHEMES = {
    "clustal": ColourScheme(
        "Clustal X",
        clustal_colours.COLOURS,
        clustal_colours.LEGEND,
        clustal_colours.table,
        clustal_colours.classes,
    ),
    "nucleotide": replace(_by_letter("Nucleotide", BASES), legend=("A", "C", "G", "T or U")),
    "zappo": _listed(
        "Zappo", "ILVAM FFAFAF FWY FFC800 KRH 6464FF DE FF0000 STNQ 00FF00 PG FF00FF C FFFF00"
    ),
    "taylor": _listed(
        "Taylor",
        "A CCFF00 V 99FF00 I 66FF00 L 33FF00 M 00FF00 F 00FF66 Y 00FFCC W 00CCFF H 0066FF R 0000FF "
        "K 6600FF N CC00FF Q FF00CC E FF0066 D FF0000 S FF3300 T FF6600 G FF9900 P FFCC00 C FFFF00",
    ),
    "hydrophobicity": _by_letter(
        "Hydrophobicity",
        {
            letters: _ramp([(20, 90, 255), (190, 180, 200), (255, 40, 20)], value / 9 + 0.5)
            for letters, value in _HYDROPATHY.items()
        },
    ),
    "colour-blind": ColourScheme(
        "Colour-blind safe",
        (None, *_OKABE_ITO),
        (),
        lambda alphabet: _letter_table(
            _COLOUR_BLIND_PROTEIN if alphabet.is_protein else _COLOUR_BLIND_BASES
        ),
    ),
    "identity": ColourScheme(
        "Identity",
        (None, *_BLUES),
        ("consensus in over 40% of rows", "over 60%", "over 80%"),
        _identity_table,
        _identity_kinds,
        is_by_letter=False,
    ),
    "blosum62": ColourScheme(
        "BLOSUM62",
        (None, _BLUES[0], _BLUES[2]),
        ("scores above 0 with the consensus or reference", "is the same"),
        _similarity_table,
        commonest_codes,
        by_reference=True,
        is_by_letter=False,
    ),
    DIFFERENCES: ColourScheme(
        "Differences",
        (None, (240, 110, 20)),
        ("differs from the consensus, or from the reference row if one is set",),
        _difference_table,
        commonest_codes,
        by_reference=True,
        is_by_letter=False,
    ),
    PAIRS: ColourScheme(
        "Base pairs",
        (None, (120, 200, 140), (120, 200, 240), (45, 95, 240), (240, 45, 35)),
        base_pairing.WORDS[1:],
        lambda _: _letter_table([]),
        is_by_letter=False,
    ),
    CONFIDENCE: _measure("Confidence", _DOUBT_TO_TRUST, "doubtful", "reliable"),
    LDDT: _measure("lDDT", _APART_TO_TOGETHER, "the structures disagree", "they agree"),
    "none": _by_letter("No colours", {}),
}


def scheme_for(choice: str, protein: bool) -> ColourScheme:
    return SCHEMES.get(choice) or SCHEMES["clustal" if protein else "nucleotide"]


def legend_of(scheme: ColourScheme, alphabet: Alphabet) -> list[tuple[int, str]]:
    """Each colour's index with its words; where a scheme gives none, the letters that have it."""
    if scheme.legend:
        return list(enumerate(scheme.legend, 1))
    core, table = alphabet.letters[: alphabet.core_size], scheme.table(alphabet)[0]
    groups = [
        "".join(each for each in core if table[ord(each)] == index)
        for index in range(len(scheme.colours))
    ]
    return [(index, letters) for index, letters in enumerate(groups) if index and letters]
