"""From a file to an alignment, with a notice for whatever is odd about it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from msaview.formats import coordinates
from msaview.formats.records import Records, with_dashes
from msaview.formats.registry import Format, format_of_extension, read_records
from msaview.formats.text import MAX_BYTES, normalised
from msaview.model.alignment import Alignment
from msaview.model.alphabet import MARKS, Alphabet, guess_alphabet
from msaview.model.errors import FormatError, MsaviewError, errors_in
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import counted, joined, listed

Signature = tuple[int, int]

_SHORTEST_TELLING_ROW = 12
_MOST_ROWS_TOLD = 3000


class SeveralAlignmentsError(MsaviewError):
    """A file holds several alignments, and none was chosen."""

    def __init__(self, source: str, labels: list[str]) -> None:
        numbered = [f"{number} ({label})" for number, label in enumerate(labels, 1)]
        super().__init__(
            f"{source} holds {len(labels)} alignments; choose a part: {listed(numbered, 8)}"
        )
        self.labels = labels


ALONE = "There is only one sequence"


@dataclass(frozen=True)
class Loaded:
    """An alignment, with what there is to say about its file.

    `format` is None if it cannot be written. `extras` names what else the file holds, and `changes`
    says what was altered in reading it. `oddities` are all other remarks.
    """

    alignment: Alignment
    format: Format | None = None
    oddities: list[str] = field(default_factory=list)
    extras: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    has_other_parts: bool = False
    path: Path | None = None
    signature: Signature | None = None

    @property
    def unkept(self) -> list[str]:
        """Sentences on what no save writes back, whatever its format."""
        skipped = f"Saving leaves out {joined(self.extras)}, which msaview skips."
        return [skipped] * bool(self.extras) + self.changes

    @property
    def notices(self) -> list[str]:
        return self.oddities + self.unkept

    @property
    def notices_as_part(self) -> list[str]:
        """For rows that are to join others."""
        return [each for each in self.notices if not each.startswith(ALONE)]


def signature_of(path: Path) -> Signature | None:
    """What tells that another program has changed a file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FormatError(f"larger than the limit of {MAX_BYTES:,} bytes", source=str(path))
        with path.open("rb") as stream:
            return stream.read() if path.is_file() else stream.read(MAX_BYTES)
    except OSError as error:
        raise MsaviewError(f"cannot read {path}: {error.strerror}") from None


def read_file(
    path: Path,
    alphabet: Alphabet | None = None,
    part: int | None = None,
    progress: Progress = SILENT,
) -> Loaded:
    signature = signature_of(path)
    loaded = parse(read_bytes(path), str(path), alphabet, part, progress)
    return replace(loaded, path=path, signature=signature)


def parse(
    data: bytes,
    source: str = "",
    alphabet: Alphabet | None = None,
    part: int | None = None,
    progress: Progress = SILENT,
) -> Loaded:
    """Read the content of a file. `source` names it in errors, and `part` counts from 1."""
    changes: list[str] = []
    with errors_in(source):
        data = normalised(data, changes, progress.stage("Unpacking", 0.0, 0.1))
        if coordinates.recognises(data):
            file_format, parts = None, coordinates.as_records(coordinates.chains_in(data, source))
        else:
            file_format, parts = read_records(data, progress.stage("Reading", 0.1, 0.9))
        del data
    return loaded_from(parts, part, source, file_format, alphabet, changes)


def loaded_from(
    parts: list[Records],
    part: int | None,
    source: str,
    file_format: Format | None = None,
    alphabet: Alphabet | None = None,
    changes: Sequence[str] = (),
) -> Loaded:
    changes = list(changes)
    if part is not None and not 1 <= part <= len(parts):
        held = counted(len(parts), "alignment")
        raise FormatError(f"there is no part {part}; it holds {held}", source=source)
    if len(parts) > 1 and part is None:
        raise SeveralAlignmentsError(source, list(map(_label, parts)))
    records = parts[(part or 1) - 1]
    respelled = any(b"." in each or b"~" in each for each in records.sequences)
    sequences = list(map(with_dashes, records.sequences)) if respelled else records.sequences
    try:
        alignment = Alignment.from_records(records.titles, sequences, alphabet or records.alphabet)
    except MsaviewError as error:
        raise FormatError(str(error), source=source) from None
    oddities = records.notices + _oddities(alignment, sequences)
    if alphabet is None:
        oddities += _mixture(alignment, sequences)
    records.note_skipped(len(parts) - 1, "other alignment")
    file_format = _as_named(file_format, source)
    if respelled and not (file_format and file_format.name in ("msf", "a2m")):
        changes.append("Gaps that were '.' or '~' are written as '-'.")
    alignment = replace(
        alignment, complex_line=records.complex_line, annotations=records.annotations
    )
    changes += records.changes
    return Loaded(alignment, file_format, oddities, records.extras, changes, len(parts) > 1)


def _as_named(found: Format | None, source: str) -> Format | None:
    """A2M, and A3M without insertions, look like FASTA, so the file's name tells them apart."""
    named = format_of_extension(Path(source))
    if found and found.name == "fasta" and named and named.name in ("a2m", "a3m"):
        return named
    return found


def _label(records: Records) -> str:
    size = (
        f"{counted(len(records.titles), 'row')} of {counted(len(records.sequences[0]), 'column')}"
    )
    return f"{records.label}: {size}" if records.label else size


def _oddities(alignment: Alignment, sequences: list[bytes]) -> list[str]:
    notices = []
    names = alignment.names
    if len(names) == 1:
        residue = " of one residue" if alignment.width == 1 else ""
        notices.append(f"{ALONE}{residue}.")
    empty = [name for name, row in zip(names, sequences, strict=True) if not row.lstrip(b"-")]
    if empty:
        notices.append(f"{counted(len(empty), 'record')} without residues: {listed(empty)}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1 and name]:
        shared = set(repeated)
        others = [new for old, new in zip(names, alignment.labels, strict=True) if old in shared]
        notices.append(
            f"Several rows share a name: {listed(repeated)}. "
            f"All are kept, and told apart as {listed(others)}."
        )
    for mark, meaning in MARKS.items():
        if marked := [name for name, row in zip(names, sequences, strict=True) if ord(mark) in row]:
            notices.append(f"Kept '{mark}', the mark of a {meaning}, in {listed(marked)}.")
    if unnamed := names.count(""):
        notices.append(f"{counted(unnamed, 'record')} without a name.")
    return notices


def _mixture(alignment: Alignment, sequences: list[bytes]) -> list[str]:
    """Name the rows that look like the other kind of molecule; of very many, a sample."""
    protein = alignment.alphabet.is_protein
    strangers = []
    for index in range(0, len(sequences), len(sequences) // _MOST_ROWS_TOLD + 1):
        start = sequences[index].lstrip(b"-")[:200].translate(None, b"-?")
        start = start if protein else start.upper().replace(b"I", b"N")  # inosine, in primers
        if len(start) >= _SHORTEST_TELLING_ROW and guess_alphabet(start).is_protein != protein:
            strangers.append(alignment.rows[index].name)
    if not strangers:
        return []
    return [
        f"Read as {alignment.alphabet.label}, but these look like "
        f"{'nucleotides' if protein else 'protein'}: {listed(strangers)}. "
        "Set the alphabet if that is wrong."
    ]
