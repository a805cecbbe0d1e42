"""A2M and A3M: FASTA in which lower case marks insertions between the match columns.

A2M pads insertions with `.`, so it reads as aligned FASTA. A3M leaves the padding out.
"""

import re
import string
from collections.abc import Iterator
from itertools import compress

import numpy as np

from msaview.formats.fasta import wrapped
from msaview.formats.records import Records
from msaview.model.alignment import MAX_CELLS, Alignment, Cells, Mask
from msaview.model.alphabet import GAP
from msaview.model.wording import listed

_INSERTED = (string.ascii_lowercase + ".").encode()
_ANNOTATION_ROW = re.compile(r"\s*((?:ss|sa|aa)_(?:dssp|pred|conf))(?:\s|$)")


def skip_annotation_rows(records: Records) -> None:
    """HH-suite writes secondary structure and its confidence as if they were sequences."""
    found = list(map(_ANNOTATION_ROW.match, records.titles))
    if any(found) and not all(found):
        names = [each[1] for each in found if each]
        records.note_skipped(len(names), "annotation row", f"({listed(names)})")
        kept = [not each for each in found]
        records.titles = list(compress(records.titles, kept))
        records.sequences = list(compress(records.sequences, kept))


def expand_insertions(records: Records) -> None:
    """If ragged FASTA records are in fact A3M, pad their insertions."""
    rows = records.sequences
    if len({len(sequence) for sequence in rows}) < 2:
        return
    matches = len(rows[0].translate(None, _INSERTED))
    has_matches = re.search(rb"[A-Z]", rows[0])  # stops and gaps alone say nothing
    if not has_matches or any(len(each.translate(None, _INSERTED)) != matches for each in rows):
        return
    room, placed = np.zeros(matches + 1, np.intp), []
    for sequence in rows:
        letters = np.frombuffer(sequence.replace(b".", b""), np.uint8)
        matched, positions = letters < ord("a"), np.arange(len(letters))
        slots, depths = (
            np.cumsum(matched),
            positions - np.maximum.accumulate(np.where(matched, positions, -1)),
        )
        np.maximum.at(room, slots, depths)
        placed.append((letters, slots.astype(np.int32), depths.astype(np.int32)))
    if len(rows) * (matches + int(room.sum())) > MAX_CELLS:
        return
    firsts = np.cumsum(room + 1) - room - 2
    records.sequences, records.variant = [], "a3m"
    for text, row_slots, row_depths in placed:
        cells = np.full(matches + room.sum(), GAP, np.uint8)
        cells[firsts[row_slots] + row_depths] = text
        records.sequences.append(cells.tobytes())
    records.notices.append(
        "Read as A3M: lower-case insertions have columns of their own, but are not aligned."
    )


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    cells = alignment.cells
    if not _case_marks_insertions(cells):
        filled = 2 * np.count_nonzero(cells != GAP, axis=0) >= len(cells)
        cells = _cased(cells, filled, "columns that half of the rows fill", notices)
    for row, text in zip(alignment.rows, _dotted(cells), strict=True):
        yield wrapped(b">" + row.title.encode(), text)


def serialise_a3m(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    """The first row is the query, and has no insertions. ColabFold needs each row on one line."""
    heading, cells = _as_a3m(alignment, notices)
    if not _insertions_are_packed(cells):
        notices.append("A3M cannot hold how the insertions (in lower case) are aligned.")
    if heading:
        yield heading.encode() + b"\n"
    for row, text in zip(alignment.rows, _dotted(cells), strict=True):
        yield b">" + row.title.encode() + b"\n" + text.replace(b".", b"") + b"\n"


def a3m_holds_layout(alignment: Alignment) -> bool:
    return _insertions_are_packed(_as_a3m(alignment, [])[1])


def _as_a3m(alignment: Alignment, notices: list[str]) -> tuple[str, Cells]:
    cells, heading = alignment.cells, alignment.complex_line
    query = cells[0] != GAP
    if heading and sum(map(int, heading[1:].split()[0].split(","))) != query.sum():
        notices.append("The '#' line of the complex no longer fits the first row; leaving it out.")
        heading = ""
    lower = cells >= ord("a")
    query_must_lead = heading and (~query & ~lower.any(axis=0)).any()
    if query_must_lead or lower[0].any() or not _case_marks_insertions(cells):
        cells = _cased(cells, query, "the first row's columns", notices)
    return heading, cells


def _insertions_are_packed(cells: Cells) -> bool:
    """To the left, which is where reading puts them."""
    lower = cells >= ord("a")
    inserted = (lower | (cells == ord("."))).any(axis=0)
    return not (lower[:, 1:] & ~lower[:, :-1] & inserted[:-1]).any()


def _case_marks_insertions(cells: Cells) -> bool:
    lower = cells >= ord("a")
    matched = (cells != GAP) & ~lower
    return bool(matched.any() and not (lower.any(axis=0) & matched.any(axis=0)).any())


def _cased(cells: Cells, matches: Mask, which: str, notices: list[str]) -> Cells:
    """A column with a symbol that has no lower case is a match column too."""
    is_letter = np.isin(cells, list(string.ascii_letters.encode()))
    matches = matches | ((cells != GAP) & ~is_letter).any(axis=0)
    notices.append(f"In this format case marks insertions; only {which} are upper case.")
    cased = np.where(is_letter, np.where(matches, cells & 0xDF, cells | 0x20), cells)
    return np.where(~matches & (cells == GAP), np.uint8(ord(".")), cased)


def _dotted(cells: Cells) -> Iterator[bytes]:
    inserted = (cells >= ord("a")).any(axis=0)
    for letters in cells:
        yield np.where(inserted & (letters == GAP), np.uint8(ord(".")), letters).tobytes()
