"""From a file to an alignment, with a notice for whatever is odd about it."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from msaview.formats.records import with_dashes
from msaview.formats.registry import Format, detect_format
from msaview.formats.text import MAX_BYTES, normalised
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet, guess_alphabet
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.wording import counted, listed

_SHORTEST_TELLING_ROW = 12


@dataclass(frozen=True)
class Loaded:
    alignment: Alignment
    format: Format
    notices: list[str]
    respelled_gaps: bool

    @property
    def saving_notices(self) -> list[str]:
        """What a save changes, whatever the format."""
        return ["Gaps that were '.' or '~' are written as '-'."] if self.respelled_gaps else []


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FormatError(f"larger than the limit of {MAX_BYTES:,} bytes", source=str(path))
        return path.read_bytes()
    except OSError as error:
        raise MsaviewError(f"cannot read {path}: {error.strerror}") from None


def read_file(path: Path, alphabet: Alphabet | None = None) -> Loaded:
    return parse(read_bytes(path), str(path), alphabet)


def parse(data: bytes, source: str = "", alphabet: Alphabet | None = None) -> Loaded:
    """Read the content of a file. `source` names it in errors."""
    notices: list[str] = []
    try:
        data = normalised(data, notices)
        file_format = detect_format(data)
        records = file_format.parse(data)
        del data
        respelled = any(b"." in each or b"~" in each for each in records.sequences)
        sequences = list(map(with_dashes, records.sequences)) if respelled else records.sequences
        alignment = Alignment.from_records(records.titles, sequences, alphabet)
    except FormatError as error:
        raise FormatError(error.cause, error.line, source) from None
    except MsaviewError as error:
        raise FormatError(str(error), source=source) from None
    notices += records.notices + _oddities(alignment, sequences)
    if alphabet is None:
        notices += _mixture(alignment, sequences)
    return Loaded(alignment, file_format, notices, respelled)


def _oddities(alignment: Alignment, sequences: list[bytes]) -> list[str]:
    notices = []
    names = alignment.names
    if len(names) == 1:
        residue = " of one residue" if alignment.width == 1 else ""
        notices.append(f"There is only one sequence{residue}.")
    empty = [name for name, row in zip(names, sequences, strict=True) if not row.lstrip(b"-")]
    if empty:
        notices.append(f"{counted(len(empty), 'record')} without residues: {listed(empty)}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1 and name]:
        notices.append(f"Repeated names, all kept: {listed(repeated)}.")
    if unnamed := names.count(""):
        notices.append(f"{counted(unnamed, 'record')} without a name.")
    return notices


def _mixture(alignment: Alignment, sequences: list[bytes]) -> list[str]:
    """Name the rows that look like the other kind of molecule."""
    protein = alignment.alphabet.is_protein
    strangers = []
    for row, sequence in zip(alignment.rows, sequences, strict=True):
        start = sequence.lstrip(b"-")[:200].translate(None, b"-")
        if len(start) >= _SHORTEST_TELLING_ROW and guess_alphabet(start).is_protein != protein:
            strangers.append(row.name)
    if not strangers:
        return []
    return [
        f"Read as {alignment.alphabet.label}, but these look like "
        f"{'nucleotides' if protein else 'protein'}: {listed(strangers)}. "
        "Set the alphabet if that is wrong."
    ]
