"""The colours that residues have unless others are chosen. The first screen needs no more."""

Rgb = tuple[int, int, int]

BASES = {"A": (46, 184, 74), "C": (40, 120, 235), "G": (245, 166, 20), "TU": (232, 60, 50)}
_BLUE, _GREEN, _MAGENTA = (25, 127, 229), (25, 204, 25), (204, 76, 204)
# The residues, their colour, and the classes of column in which they get it; None is any.
CLUSTAL_RULES: list[tuple[str, Rgb, str | None]] = [
    ("G", (229, 153, 76), None),
    ("P", (204, 204, 0), None),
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


def by_letter(is_protein: bool) -> dict[str, Rgb]:
    """Without regard to the column."""
    groups = [each[:2] for each in CLUSTAL_RULES[::-1]] if is_protein else BASES.items()
    return {letter: colour for letters, colour in groups for letter in letters + letters.lower()}
