"""The other strand."""

from dataclasses import replace

import numpy as np

from msaview.model.alignment import Alignment, Cells
from msaview.model.alphabet import Alphabet
from msaview.model.column_notes import ColumnNotes, Line

_CONSENSUS_TAGS = ("RF", "seq_cons")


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


def turned_notes(notes: ColumnNotes, alignment: Alignment) -> ColumnNotes:
    """For when all its rows are turned. The lines that spell a consensus are complemented."""

    def turned(line: Line) -> Line:
        mirrored = np.frombuffer(line.text, np.uint8)
        text = turned_row(mirrored[::-1], alignment.alphabet).tobytes()
        return Line(line.tag, text) if line.tag in _CONSENSUS_TAGS else line

    notes = notes.mirrored(alignment.width)
    return replace(notes, lines=tuple(map(turned, notes.lines)))
