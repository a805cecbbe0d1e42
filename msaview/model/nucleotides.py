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
