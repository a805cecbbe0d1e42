"""The other strand."""

import numpy as np

from msaview.model.alignment import Cells
from msaview.model.alphabet import Alphabet


def reverse_complement(cells: Cells, alphabet: Alphabet) -> Cells:
    """Along the last axis. Case, gaps and IUPAC codes are kept."""
    thymine = b"U" if alphabet is Alphabet.RNA else b"T"
    letters, complements = b"ACGTURYKMBDHV", thymine + b"GCAAYRMKVHDB"
    table = bytes.maketrans(letters + letters.lower(), complements + complements.lower())
    return np.frombuffer(table, np.uint8)[cells[..., ::-1]]


def turned_row(cells: Cells, alphabet: Alphabet) -> Cells:
    """The reverse complement of a row that may have T among rows with U, or the other way round."""
    own = set(cells.tobytes().upper()) & set(b"TU")
    spelling = alphabet if len(own) != 1 else Alphabet.RNA if ord("U") in own else Alphabet.DNA
    return reverse_complement(cells, spelling)
