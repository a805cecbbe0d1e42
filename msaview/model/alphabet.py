"""Alphabets, and the small integer codes that scores and aligners work on.

Codes fold case, and U with T in nucleotides. The *core* letters (20 amino acids, 4 bases) come
first; every other letter has a code of its own after them, so no residue is ever unknown. The
*marks* that some programs put among the residues hold a cell each, and share the code of `?`.
"""

from enum import StrEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray

GAP = ord("-")
GAP_CODE = 31
CODE_COUNT = 32
MARKS = {"!": "frameshift", "/": "chain break"}

_PROTEIN = "ARNDCQEGHILKMFPSTWYV" + "BZJUOX*?"
_NUCLEOTIDE = "ACGT" + "RYSWKMBDHVN" + "EFIJLOPQXZ*?"
_PROTEIN_MEANINGS = {"B": "DN", "Z": "EQ", "J": "IL", "U": "C", "O": "K"}
_NUCLEOTIDE_MEANINGS = {
    "R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC",
    "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG",
}  # fmt: skip
_AMINO_ACID_NAMES = (
    "Ala Arg Asn Asp Cys Gln Glu Gly His Ile Leu Lys Met Phe Pro Ser Thr Trp Tyr Val "
    "Asx Glx Xle Sec Pyl unknown stop unknown"
)
_BASE_NAMES = {"A": "adenine", "C": "cytosine", "G": "guanine", "T": "thymine", "U": "uracil"}


class Alphabet(StrEnum):
    """The kind of residues, with their letters and codes."""

    DNA = "dna"
    RNA = "rna"
    PROTEIN = "protein"

    @property
    def label(self) -> str:
        return self.value if self.is_protein else self.name

    @property
    def is_protein(self) -> bool:
        return self is Alphabet.PROTEIN

    @property
    def letters(self) -> str:
        """The upper-case letter of each code."""
        if self is Alphabet.RNA:
            return _NUCLEOTIDE.replace("T", "U")
        return _PROTEIN if self.is_protein else _NUCLEOTIDE

    @property
    def core_size(self) -> int:
        return 20 if self.is_protein else 4

    @property
    def codes(self) -> NDArray[np.uint8]:
        """The code of each byte: `alphabet.codes[cells]` encodes."""
        return _codes(self)

    @property
    def meanings(self) -> NDArray[np.float32]:
        """[code, core letter]: the chance that a code stands for a core letter."""
        return _meanings(self)

    @property
    def unknown(self) -> NDArray[np.bool_]:
        """[code]: whether it says nothing about the residue, as N, X and ? do."""
        return _unknown(self)

    @property
    def compatible(self) -> NDArray[np.bool_]:
        """[code, code]: whether two may be the same residue, as R and A, or N and anything."""
        return _compatible(self)

    def letter_for(self, letters: str) -> str:
        """The code that stands for several letters, in alphabetical order; or else N or X."""
        known = _PROTEIN_MEANINGS if self.is_protein else _NUCLEOTIDE_MEANINGS
        unknown = "X" if self.is_protein else "N"
        return next((code for code, meant in known.items() if meant == letters), unknown)

    def residue_name(self, letter: str) -> str:
        letter = letter.upper()
        if letter in MARKS:
            return MARKS[letter]
        if self.is_protein:
            return _AMINO_ACID_NAMES.split()[_PROTEIN.index(letter)]
        return _BASE_NAMES.get(letter) or " or ".join(_NUCLEOTIDE_MEANINGS.get(letter, [letter]))


@cache
def _codes(alphabet: Alphabet) -> NDArray[np.uint8]:
    table = np.full(256, GAP_CODE, np.uint8)
    for code, letter in enumerate(alphabet.letters):
        spellings = "TU" if letter in "TU" and not alphabet.is_protein else letter
        table[list((spellings + spellings.lower()).encode())] = code
    table[list(map(ord, MARKS))] = table[ord("?")]
    return table


@cache
def _meanings(alphabet: Alphabet) -> NDArray[np.float32]:
    letters = _PROTEIN if alphabet.is_protein else _NUCLEOTIDE
    known = _PROTEIN_MEANINGS if alphabet.is_protein else _NUCLEOTIDE_MEANINGS
    core = letters[: alphabet.core_size]
    table = np.zeros((CODE_COUNT, len(core)), np.float32)
    for code, letter in enumerate(letters):
        meant = letter if letter in core else known.get(letter, core)
        table[code, [core.index(each) for each in meant]] = 1 / len(meant)
    return table


@cache
def _unknown(alphabet: Alphabet) -> NDArray[np.bool_]:
    unknown = np.count_nonzero(alphabet.meanings, axis=1) == alphabet.core_size
    unknown[alphabet.codes[ord("*")]] = False
    return unknown


@cache
def _compatible(alphabet: Alphabet) -> NDArray[np.bool_]:
    meanings = alphabet.meanings.copy()
    meanings[alphabet.codes[list(b"*UO" if alphabet.is_protein else b"*")]] = 0  # residues apart
    table = (meanings @ meanings.T > 0) | np.eye(CODE_COUNT, dtype=bool)
    table[alphabet.unknown] = table[:, alphabet.unknown] = True
    return table


def count_letters(residues: bytes, letters: bytes) -> int:
    """How many of the residues are among the upper-case `letters`, in either case."""
    return len(residues) - len(residues.translate(None, letters + letters.lower()))


def guess_alphabet(residues: bytes) -> Alphabet:
    """Nucleotides if plain bases make up nine tenths, or half with only IUPAC codes beside them.

    Most IUPAC codes are amino acids too. Where they are common, all four bases must be, or the
    sequence is a repetitive protein such as silk.
    """
    known = len(residues) - count_letters(residues, b"-X?*!/")
    bases = count_letters(residues, b"ACGTUN")
    ambiguous = count_letters(residues, b"RYSWKMBDHV")
    if bases < 0.9 * known and (bases + ambiguous < known or 2 * bases <= known):
        return Alphabet.PROTEIN
    rarest = min(count_letters(residues, each) for each in (b"A", b"C", b"G", b"TU"))
    if known >= 30 and known - bases > max(0.03 * known, 4 * rarest):
        return Alphabet.PROTEIN
    uracil = count_letters(residues, b"U") > count_letters(residues, b"T")
    return Alphabet.RNA if uracil else Alphabet.DNA
