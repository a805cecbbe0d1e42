"""Clustal: interleaved blocks of `name  residues [count]`, each with a conservation line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from msaview.formats.names import unique_tokens
from msaview.formats.records import Records, line_symbols
from msaview.formats.text import line_at
from msaview.model.alignment import Alignment, Cells
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.errors import FormatError
from msaview.model.wording import counted

BLOCK_WIDTH = 60
_PROGRAMS = "CLUSTAL|MUSCLE|KALIGN|PROBCONS|MSAPROBS|T-COFFEE|MAFFT|BIOPYTHON"
_HEADER = re.compile(rf"^[ \t]*(?:{_PROGRAMS}).*".encode(), re.IGNORECASE | re.MULTILINE)
_PROGRAM_NAME = re.compile(_PROGRAMS, re.IGNORECASE)
_CONSERVATION_MARKS = b"*:. \t"
_MASK_LINES = (b"!SS_", b"!GM_")  # ClustalW's secondary structure and gap penalty masks
_STRONG_GROUPS = ["STA", "NEQK", "NHQK", "NDEQ", "QHRK", "MILV", "MILF", "HY", "FYW"]
_WEAK_GROUPS = [
    "CSA", "ATV", "SAG", "STNK", "STPA", "SGND", "SNDEQK", "NDEQHK", "NEQHRK", "FVLIM", "HFY",
]  # fmt: skip


class _Line(NamedTuple):
    number: int
    name: bytes
    symbols: bytes


def recognises(data: bytes) -> bool:
    # "MUSCLE alignment of ..." may just as well be the title of a FASTA file.
    return _HEADER.search(data, 0, 2048) is not None and not re.search(
        rb"^\s*>.*\n[^\s>]+\s*$", data[:65536], re.MULTILINE
    )


def parse(data: bytes) -> list[Records]:
    records = Records()
    header = _HEADER.search(data)
    if header is None:
        raise FormatError("the CLUSTAL header is missing", 1)
    records.note_text_before(data[: header.start()], "the Clustal header")
    header_line = line_at(data, header.start())
    body = data[header.end() :].replace(b"\xc2\xa0", b" ")
    blocks = _blocks(body, header_line, b"kalign" in header[0].lower(), records)
    if not blocks:
        raise FormatError("no sequences follow the Clustal header", header_line)
    for block in blocks:
        _check(block, blocks[0])
    records.titles = [line.name.decode() for line in blocks[0]]
    records.sequences = [
        b"".join(line.symbols for line in lines) for lines in zip(*blocks, strict=True)
    ]
    return [records]


def _blocks(body: bytes, first_number: int, by_kalign: bool, records: Records) -> list[list[_Line]]:
    texts: list[list[tuple[int, bytes]]] = [[]]
    masks = 0
    for number, text in enumerate(body.split(b"\n"), first_number):
        if text.startswith(_MASK_LINES):
            masks += 1
        elif text.strip() and text.strip(_CONSERVATION_MARKS):
            texts[-1].append((number, text.rstrip()))
        elif texts[-1]:
            texts.append([])
    records.note_skipped(masks, "annotation line")
    texts = [block for block in texts if block]
    margin = _margin_of_titles([text for _, text in texts[0]], by_kalign) if texts else None
    blocks = [[_line(number, text, margin) for number, text in block] for block in texts]
    return (
        blocks
        if len({len(block) for block in blocks}) == 1 < len(blocks[0])
        else _regrouped(blocks)
    )


def _margin_of_titles(lines: list[bytes], by_kalign: bool) -> int | None:
    """Where the residues start, if descriptions stand before them, as Kalign writes them.

    Their last words then start in one column, after several blanks. Residues in groups do too, but
    there the first groups also start in one column, and are set off from the names.
    """
    margin = len(lines[0]) - len(lines[0].split()[-1])
    if not all(
        line[margin - 2 : margin] == b"  "
        and len(line[margin:].split()) == 1
        and not line[margin:].isdigit()
        for line in lines
    ):
        return None
    parts = [line.split(None, 1) for line in lines]
    if any(len(each) < 2 for each in parts):
        return None
    seconds = {len(line) - len(rest) for line, (_, rest) in zip(lines, parts, strict=True)}
    set_off = any(
        len(line) - len(rest) - len(name) > 1
        for line, (name, rest) in zip(lines, parts, strict=True)
    )
    return None if len(seconds) == 1 and set_off and not by_kalign else margin


def _line(number: int, text: bytes, margin: int | None) -> _Line:
    name = text[:margin].strip() if margin else text.split(None, 1)[0]
    return _Line(number, name, line_symbols(text.lstrip()[len(name) :], number))


def _regrouped(blocks: list[list[_Line]]) -> list[list[_Line]]:
    """Where stray blank lines split the blocks, start one at each return of the first name."""
    if not blocks or sum(line.name == blocks[0][0].name for line in blocks[0]) > 1:
        return blocks
    regrouped: list[list[_Line]] = []
    for block in blocks:
        if block[0].name == blocks[0][0].name:
            regrouped.append([])
        regrouped[-1].extend(block)
    return regrouped


def _check(block: list[_Line], first_block: list[_Line]) -> None:
    for index, line in enumerate(block):
        name = line.name.decode()
        if index >= len(first_block):
            raise FormatError(f"{name} is not in the first block", line.number)
        if line.name != first_block[index].name:
            expected = first_block[index].name.decode()
            raise FormatError(
                f"expected {expected}, as in the first block, not {name}", line.number
            )
        if not line.symbols:
            raise FormatError(f"no residues follow {name}; is the file cut off?", line.number)
        if len(line.symbols) != len(block[0].symbols):
            raise FormatError(
                f"{name} has {counted(len(line.symbols), 'column')} in this block, but "
                f"{block[0].name.decode()} has {len(block[0].symbols)}; is the file cut off?",
                line.number,
            )
    if len(block) < len(first_block):
        raise FormatError(
            f"the block ends after {len(block)} of {len(first_block)} rows; is the file cut off?",
            block[-1].number,
        )


def conservation_line(cells: Cells, alphabet: Alphabet) -> bytes:
    """`*` under identical columns; in proteins, `:` and `.` under those within one group."""
    bits = np.uint32(1) << alphabet.codes.astype(np.uint32)
    present = np.bitwise_or.reduce(bits[cells], axis=0)
    marks = np.full(len(present), ord(" "), np.uint8)
    if alphabet.is_protein:
        for mark, groups in ((".", _WEAK_GROUPS), (":", _STRONG_GROUPS)):
            for group in groups:
                marks[present & ~np.bitwise_or.reduce(bits[list(group.encode())]) == 0] = ord(mark)
    marks[(np.bitwise_count(present) == 1) & (present != 1 << GAP_CODE)] = ord("*")
    return marks.tobytes()


def _mended(name: str) -> str:
    """Readers take some first words for a header or a conservation line."""
    mistaken = _PROGRAM_NAME.fullmatch(name) or not name.strip("*:.")
    mistaken = mistaken or name.encode().startswith(_MASK_LINES)
    return f"seq_{name}" if mistaken else name


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    tokens = unique_tokens(alignment.rows, "Clustal", notices, _mended)
    margin = max(10, *map(len, tokens)) + 6
    labels = [token.ljust(margin).encode() for token in tokens]
    yield b"CLUSTAL W multiple sequence alignment\n\n"
    for first in range(0, alignment.width, 100 * BLOCK_WIDTH):
        cells = alignment.cells[:, first : first + 100 * BLOCK_WIDTH]
        lines = [row.tobytes() for row in cells] + [conservation_line(cells, alignment.alphabet)]
        for at in range(0, cells.shape[1], BLOCK_WIDTH):
            yield b"\n" + b"".join(
                label + line[at : at + BLOCK_WIDTH] + b"\n"
                for label, line in zip([*labels, b" " * margin], lines, strict=True)
            )
