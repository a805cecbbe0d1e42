"""Translating codons, by any of NCBI's tables."""

from functools import cache
from itertools import product

import numpy as np

from msaview.model.alignment import Cells
from msaview.model.alphabet import CODE_COUNT, GAP, GAP_CODE, Alphabet
from msaview.model.errors import MsaviewError

STANDARD = 1
MITOCHONDRIAL_CODES = (2, 5)  # of vertebrates and of invertebrates


def code_names() -> dict[int, str]:
    from Bio.Data import CodonTable

    return {
        number: table.names[0] for number, table in sorted(CodonTable.unambiguous_dna_by_id.items())
    }


@cache
def amino_acids(code: int) -> Cells:
    """By the codes of three bases. An ambiguous codon translates if all that it may be agree."""
    from Bio.Data import CodonTable

    if code not in CodonTable.unambiguous_dna_by_id:
        raise MsaviewError(
            f"there is no genetic code {code}; NCBI's numbers are "
            f"{', '.join(map(str, code_names()))}"
        )
    forward = CodonTable.unambiguous_dna_by_id[code].forward_table
    meanings = [
        ["ACGT"[base] for base in np.flatnonzero(each)] for each in Alphabet.DNA.meanings[:15]
    ]
    table = np.full((CODE_COUNT,) * 3, ord("X"), np.uint8)
    for codon in product(range(len(meanings)), repeat=3):
        found = {
            forward.get("".join(bases), "*")
            for bases in product(*(meanings[each] for each in codon))
        }
        if len(found) == 1:
            table[codon] = ord(found.pop())
    table[GAP_CODE, GAP_CODE, GAP_CODE] = GAP
    return table


def translate(cells: Cells, code: int = STANDARD) -> Cells:
    """Each three columns become one. A codon that is partly gaps, or cut short, is X."""
    padded = np.pad(cells, ((0, 0), (0, -cells.shape[1] % 3)), constant_values=GAP)
    codes = Alphabet.DNA.codes[padded]
    return amino_acids(code)[codes[:, 0::3], codes[:, 1::3], codes[:, 2::3]]


def start_codons(code: int) -> list[str]:
    """The rare other starts of the standard code do not count."""
    from Bio.Data import CodonTable

    return ["ATG"] if code == STANDARD else CodonTable.unambiguous_dna_by_id[code].start_codons
