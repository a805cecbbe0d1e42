"""FASTA: a `>` line names each sequence."""

import re
from collections.abc import Iterator

from msaview.formats.records import Records, line_symbols, plain_symbols
from msaview.formats.text import line_at
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError
from msaview.model.progress import Progress
from msaview.model.wording import counted

LINE_WIDTH = 60
_NAME_LINE = re.compile(rb"^(?:[ \t]|\xc2\xa0)*>", re.MULTILINE)
# A line that starts with '!' is a comment, unless it is a row that starts with a frameshift mark.
_COMMENT = re.compile(rb"\s*(?:[;#]|//\s*$|!(?![A-Za-z!*?/.~-]*\s*$))")
_QUOTED_NAME = re.compile(rb'^">', re.MULTILINE)
_QUOTED_LINE = re.compile(rb'^"(.*)"[,;\t ]*$', re.MULTILINE)
COMPLEX_LINE = re.compile(rb"^#\d{1,10}(?:,\d{1,10})*\t\d+(?:,\d+)*[ \t]*$", re.MULTILINE)


def unquoted(data: bytes) -> bytes:
    """A spreadsheet puts quotes around each cell that has a comma, or around all of them."""
    if b'"' not in data or not _QUOTED_NAME.search(data):
        return data
    return _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), data)


def recognises(data: bytes) -> bool:
    return _NAME_LINE.search(data) is not None


def parse(data: bytes, progress: Progress) -> Records:
    records = Records()
    first = _NAME_LINE.search(data)
    if first is None:
        raise FormatError("no line starts with '>'", 1)
    before = data[: first.start()]
    if found := COMPLEX_LINE.search(before):
        records.complex_line, records.variant = found[0].decode().strip(), "a3m"
    records.note_text_before(COMPLEX_LINE.sub(b"", before, 1), "the first '>'")

    comments = 0
    line, counted_to = 1, 0
    start = first.end() - 1
    while start < len(data):
        if len(records.titles) % 64 == 0:
            progress.report(start / len(data))
        stop = data.find(b"\n>", start) + 1 or len(data)
        title_end = data.find(b"\n", start, stop) + 1 or stop
        symbols = plain_symbols(data[title_end:stop])
        if symbols is None or b"!" in symbols or b"/" in symbols:
            line += data.count(b"\n", counted_to, start)
            counted_to = start
            comments += _parse_untidy(data[start:stop], line, records)
        else:
            records.titles.append(data[start + 1 : title_end].decode())
            records.sequences.append(symbols)
        start = stop

    records.note_skipped(comments, "comment line")
    return records


def note_if_cut_off(records: Records, data: bytes) -> None:
    if _looks_cut_off(records.sequences):
        last, full = len(records.sequences[-1]), len(records.sequences[0])
        records.notices.append(
            f"The file may be cut off at line {line_at(data, len(data.rstrip()))}: the last row "
            f"has {last:,} of {counted(full, 'column')}."
        )


def _parse_untidy(text: bytes, first_line: int, records: Records) -> int:
    """Go line by line through comments, indented names and errors. Returns the comment count."""
    comments = 0
    pieces: list[list[bytes]] = []
    for number, line in enumerate(text.split(b"\n"), first_line):
        if name := _NAME_LINE.match(line):
            records.titles.append(line[name.end() :].decode())
            pieces.append([])
        elif _COMMENT.match(line):
            comments += 1
        else:
            pieces[-1].append(line_symbols(line, number))
    records.sequences.extend(b"".join(each) for each in pieces)
    return comments


def _looks_cut_off(sequences: list[bytes]) -> bool:
    *others, last = sequences
    return (
        len(others) > 1
        and len(last) < len(others[0])
        and all(len(each) == len(others[0]) for each in others)
        and any(b"-" in each for each in others)
    )


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    for index, row in enumerate(alignment.rows):
        yield wrapped(b">" + row.title.encode(), alignment.row_bytes(index))


def wrapped(header: bytes, sequence: bytes) -> bytes:
    lines = [sequence[at : at + LINE_WIDTH] for at in range(0, len(sequence), LINE_WIDTH)]
    return b"\n".join([header, *lines, b""])
