"""A2M and A3M: FASTA in which lower case marks insertions between the match columns.

A2M pads insertions with `.`, so it reads as aligned FASTA. A3M leaves the padding out.
"""

import string
from collections.abc import Iterator

import numpy as np

from msaview.formats.fasta import wrapped
from msaview.formats.records import Records
from msaview.model.alignment import MAX_CELLS, Alignment, Cells
from msaview.model.alphabet import GAP

_INSERTED = (string.ascii_lowercase + ".").encode()
_ANNOTATION_ROWS = ("ss_dssp", "ss_pred", "ss_conf", "sa_dssp", "sa_pred", "sa_conf")


def expand_insertions(records: Records) -> None:
    """If ragged FASTA records are in fact A3M, pad their insertions."""
    rows = [
        (title, sequence)
        for title, sequence in zip(records.titles, records.sequences, strict=True)
        if not title.startswith(_ANNOTATION_ROWS)
    ]
    if len({len(sequence) for _, sequence in rows}) < 2:
        return
    matches = len(rows[0][1].translate(None, _INSERTED))
    if not matches or any(len(each.translate(None, _INSERTED)) != matches for _, each in rows):
        return
    room, placed = np.zeros(matches + 1, np.intp), []
    for _, sequence in rows:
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
    records.extras += ["structure annotations"] * (len(rows) < len(records.titles))
    records.titles, records.sequences, records.variant = [title for title, _ in rows], [], "a3m"
    for text, row_slots, row_depths in placed:
        cells = np.full(matches + room.sum(), GAP, np.uint8)
        cells[firsts[row_slots] + row_depths] = text
        records.sequences.append(cells.tobytes())
    records.notices.append(
        "Read as A3M: lower-case insertions have columns of their own, but are not aligned."
    )


def serialise(alignment: Alignment, notices: list[str], padded: bool = True) -> Iterator[bytes]:
    cells = _cased(alignment.cells, notices)
    inserted = (cells >= ord("a")).any(axis=0)
    for row, letters in zip(alignment.rows, cells, strict=True):
        text = np.where(inserted & (letters == GAP), np.uint8(ord(".")), letters).tobytes()
        yield wrapped(b">" + row.title.encode(), text if padded else text.replace(b".", b""))


def _cased(cells: Cells, notices: list[str]) -> Cells:
    """The cells as they are, if their case already tells match columns from insertions."""
    lower = cells >= ord("a")
    held = cells != GAP
    if (held & ~lower).any() and not (lower.any(axis=0) & (held & ~lower).any(axis=0)).any():
        return cells
    is_letter = np.isin(cells, list(string.ascii_letters.encode()))
    matches = (2 * held.sum(axis=0) >= len(cells)) | (held & ~is_letter).any(axis=0)
    notices.append(
        "In this format case marks insertions; columns that half of the rows fill are upper case."
    )
    return np.where(is_letter, np.where(matches, cells & 0xDF, cells | 0x20), cells)
