"""FASTQ: reads with qualities. The qualities are checked for length and then dropped."""

import re

from msaview.formats.records import Records, line_symbols, numbered_lines
from msaview.model.errors import FormatError


def recognises(data: bytes) -> bool:
    return re.match(rb"\s*@[^\n]*\n[^>@+]*\+", data) is not None


def parse(data: bytes) -> list[Records]:
    """A quality line may itself start with `@` or `+`, so only its length tells where it ends."""
    records = Records(extras=["base qualities"])
    lines = numbered_lines(data)
    for number, title in lines:
        if not title.startswith(b"@"):
            raise FormatError("expected a name that starts with '@'", number)
        pieces, last = [], number
        for last, line in lines:
            if line.startswith(b"+"):
                break
            pieces.append(line_symbols(line, last))
        else:
            raise FormatError("the '+' line is missing; is the file cut off?", last)
        sequence = b"".join(pieces)
        missing = len(sequence)
        while missing > 0 and (entry := next(lines, None)):
            last, missing = entry[0], missing - len(entry[1])
        if missing:
            found = len(sequence) - missing
            raise FormatError(
                f"{len(sequence):,} bases have {found:,} qualities; is the file cut off?", last
            )
        records.titles.append(title[1:].decode())
        records.sequences.append(sequence)
    return [records]
