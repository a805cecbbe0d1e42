"""The top left corner of a FASTA file, to show while the rest is read and NumPy is imported."""

import re
from pathlib import Path

_CHUNK_BYTES, _MOST_BYTES, _LONGEST_START = 2**20, 2**28, 2000
_TIDY = re.compile(rb"[A-Za-z*?-]+")


def corner_of(path: Path, rows: int, columns: int) -> list[tuple[str, str]] | None:
    """Names and cells. None unless the file starts tidily, with a column for each letter."""
    starts: list[bytes] = []
    try:
        if not path.is_file() or ".a3m" in path.name.lower():
            return None
        with path.open("rb") as stream:
            if stream.read(1) != b">":
                return None
            starts.append(b"")
            while (
                len(starts) <= rows
                and stream.tell() < _MOST_BYTES
                and (chunk := stream.read(_CHUNK_BYTES))
            ):
                rest, *new = chunk.split(b">", rows)
                starts[-1] += rest[: max(0, _LONGEST_START - len(starts[-1]))]
                starts += [each[:_LONGEST_START] for each in new]
    except OSError:
        return None
    records = [each.partition(b"\n") for each in starts[:rows]]
    lines = [b"".join(text.split()) for _, _, text in records]
    if not all(map(_TIDY.fullmatch, lines)):
        return None
    titles = (title.decode(errors="replace").strip() for title, _, _ in records)
    return [
        (title.partition(" ")[0], line[:columns].decode())
        for title, line in zip(titles, lines, strict=True)
    ]
