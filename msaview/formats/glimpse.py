"""The top left corner of a large FASTA file, to show while the rest is read."""

from pathlib import Path

from msaview.formats.records import plain_symbols, with_dashes
from msaview.model.alignment import Alignment

_CHUNK_BYTES, _MOST_BYTES, _LONGEST_START = 2**20, 2**28, 2000


def corner_of(path: Path, rows: int, columns: int) -> Alignment | None:
    """None unless the file starts as a tidy one, in which each letter has a column."""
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
    sequences = [plain_symbols(text) for _, _, text in records]
    if not all(sequences):
        return None
    return Alignment.from_records(
        (title.decode(errors="replace") for title, _, _ in records),
        [with_dashes(each or b"")[:columns] for each in sequences],
    )
