"""Finding names, motifs and residue numbers."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.selection import Cell
from msaview.model.alignment import Alignment, Indices
from msaview.model.alphabet import Alphabet
from msaview.model.codon_view import Codons
from msaview.model.errors import MsaviewError
from msaview.model.nucleotides import reverse_complement
from msaview.model.numbering import NO_NUMBER
from msaview.model.placed_structures import placed_structures
from msaview.model.progress import SILENT, Progress
from msaview.model.residues import ResidueMap
from msaview.model.wording import counted

KINDS = {"motif": "Motif", "pattern": "Regular expression", "name": "Name"}
MOST_MATCHES = 100_000
_MOTIF = re.compile(r"[A-Za-z*?!/ .-]*")


@dataclass(frozen=True, eq=False)
class Matches:
    """What a search found: row, first column and stop of each match, in the order on screen.

    The match of a name has no columns.
    """

    found: Indices
    is_complete: bool = True
    is_on_other_strand: bool = False
    is_of_names: bool = False

    def __len__(self) -> int:
        return len(self.found)


def find(
    alignment: Alignment, rows: Indices, text: str, kind: str, progress: Progress = SILENT
) -> Matches:
    """Case is ignored, and so are gaps: a motif is found wherever its residues stand.

    One that is nowhere is looked for on the other strand, if it is of bases, and then in the names.
    Those come first if it is written like one, as `Human` is.
    """
    if kind == "name" or (kind == "motif" and not _MOTIF.fullmatch(text)):
        return _find_names(alignment, rows, text)
    is_like_name = text.istitle() or text in alignment.labels
    if (
        kind == "motif"
        and len(text) > 2
        and is_like_name
        and (named := _find_names(alignment, rows, text))
    ):
        return named
    matches = _find_residues(alignment, rows, text, kind, progress)
    if matches or kind != "motif":
        return matches
    if not alignment.alphabet.is_protein:
        other = reverse_complement(np.frombuffer(text.encode(), np.uint8), alignment.alphabet)
        matches = _find_residues(alignment, rows, other.tobytes().decode(), kind, progress)
    if matches:
        return replace(matches, is_on_other_strand=True)
    return _find_names(alignment, rows, text)


def _find_names(alignment: Alignment, rows: Indices, text: str) -> Matches:
    labels, text = alignment.labels, text.casefold()
    named = [
        (row, 0, 0)
        for row in rows.tolist()
        if text in alignment.rows[row].title.casefold() or text in labels[row].casefold()
    ]
    return Matches(np.array(named, np.intp).reshape(-1, 3), is_of_names=True)


def _find_residues(
    alignment: Alignment, rows: Indices, text: str, kind: str, progress: Progress
) -> Matches:
    pattern = compiled(text, kind, alignment.alphabet)
    found: list[tuple[int, int, int]] = []
    for row in progress.stage("Searching", 0.0, 1.0).over(rows.tolist()):
        residues = alignment.cells[row].tobytes().replace(b"-", b"")
        spans = [match.span(int(kind == "motif")) for match in pattern.finditer(residues)]
        if spans := [span for span in spans if span[0] < span[1]][: MOST_MATCHES + 1]:
            columns = ResidueMap(alignment).columns(row)
            found += [(row, columns[first], columns[stop - 1] + 1) for first, stop in spans]
        if len(found) > MOST_MATCHES:
            break
    return Matches(
        np.array(found[:MOST_MATCHES], np.intp).reshape(-1, 3), len(found) <= MOST_MATCHES
    )


def find_in_protein(
    bases: Alignment,
    codons: Codons,
    rows: Indices,
    text: str,
    kind: str,
    progress: Progress = SILENT,
) -> Matches:
    """The same in the translation. The matches are given in the columns of the bases."""
    matches = find(codons.protein(bases), rows, text, kind, progress)
    if not matches.is_of_names:
        matches.found[:, 1:] = codons.frame + 3 * matches.found[:, 1:]
    return matches


def compiled(text: str, kind: str, alphabet: Alphabet) -> re.Pattern[bytes]:
    if kind == "motif":
        text = (
            "(?=("
            + "".join(_meant_by(letter, alphabet) for letter in text.upper() if letter not in " -.")
            + "))"
        )
    try:
        return re.compile(text.encode(), re.IGNORECASE)
    except (re.error, OverflowError, RecursionError) as error:
        raise MsaviewError(f"not a regular expression: {error}") from None


def _meant_by(letter: str, alphabet: Alphabet) -> str:
    """An IUPAC code matches what it stands for, and itself."""
    if letter == ("X" if alphabet.is_protein else "N"):
        return "."
    ambiguous = letter in ("BZJ" if alphabet.is_protein else "RYSWKMBDHV")
    meanings = alphabet.meanings[alphabet.codes[ord(letter)]]
    letters = letter + "".join(
        alphabet.letters[code] for code in np.flatnonzero(meanings) if ambiguous
    )
    return f"[{letters}{'TU' * (not alphabet.is_protein and not set(letters).isdisjoint('TU'))}]"


def step(document: Document, matches: Matches, direction: int) -> int:
    """Select the match after the selection (1), before it (-1), or from it on (0). Returns
    which.
    """
    selection, ranks = document.selection, document.order.ranks
    places = list(
        zip(ranks[matches.found[:, 0]].tolist(), matches.found[:, 1].tolist(), strict=True)
    )
    here = (int(ranks[selection.cursor.row]), selection.first) if selection else (-1, 0)
    index = bisect_right(places, here) if direction > 0 else bisect_left(places, here) + direction
    row, first, stop = matches.found[index % len(places)].tolist()
    selection.set(np.array([row]), first, stop or None, Cell(row, first))
    return index % len(places)


def go_to_column(document: Document, number: int) -> None:
    """From 1."""
    width = document.current.width
    if not 1 <= number <= width:
        raise MsaviewError(f"the alignment has {counted(width, 'column')}")
    document.selection.set_cell(Cell(document.selection.cursor.row, number - 1))


def go_to_residue(document: Document, number: int) -> None:
    """Of the row with the cursor, by the sequence's own numbers."""
    version, row = document.current, document.selection.cursor.row
    column = version.residues.column_of(row, number)
    if column is None:
        whose, limits = version.labels[row], number_limits(document)
        if limits and limits[0] < number < limits[1]:
            raise MsaviewError(f"residue {number:,} of {whose} has been deleted")
        raise MsaviewError(f"{whose} has {residues_text(limits) or 'no residues'}")
    document.selection.set_cell(Cell(row, column))


def go_to_residue_in_structure(document: Document, number: str) -> None:
    """Of the row with the cursor, by the numbers of its structure's file."""
    row = document.selection.cursor.row
    for placed in placed_structures(document.annotated(rows=np.array([row]))):
        columns = placed.columns[np.char.upper(placed.structure.numbers) == number.upper()]
        if len(columns := columns[columns >= 0]):
            document.selection.set_cell(Cell(row, int(columns[0])))
            return
    raise MsaviewError(f"{document.current.labels[row]} has no residue “{number}” with coordinates")


def number_limits(document: Document) -> tuple[int, int] | None:
    """The lowest and the highest residue number in the row with the cursor."""
    numbers = document.current.residues.numbers(document.selection.cursor.row)
    numbers = numbers[numbers != NO_NUMBER]
    return (int(numbers.min()), int(numbers.max())) if len(numbers) else None


def residues_text(span: tuple[int, int] | None) -> str:
    if span is None:
        return ""
    return f"residue {span[0]:,}" if span[0] == span[1] else f"residues {span[0]:,} to {span[1]:,}"
