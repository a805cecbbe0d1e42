"""The alignment formats, and how to tell them apart."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from msaview.formats import (
    a2m,
    clustal,
    fasta,
    fastq,
    flat_files,
    msf,
    nexus,
    phylip,
    pir,
    stockholm,
)
from msaview.formats.records import Records
from msaview.formats.text import extension_of, line_at
from msaview.model.alignment import Alignment
from msaview.model.annotations import KINDS
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.progress import Progress
from msaview.model.wording import joined

Writer = Callable[[Alignment, list[str]], Iterator[bytes]]


@dataclass(frozen=True)
class Format:
    """A file format that can be written. A `columnar` one holds rows of one length only."""

    name: str
    title: str
    extensions: tuple[str, ...]
    writer: Writer
    columnar: bool = True
    holds_descriptions: bool = False
    holds_layout: Callable[[Alignment], bool] = lambda _: True
    holds_annotations: tuple[str, ...] = ()

    def serialise(self, alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
        """Adds a notice at once for whatever the format cannot hold as it is."""
        if self.columnar and alignment.width == 0:
            raise MsaviewError(f"{self.title} cannot hold sequences that are all empty; use FASTA")
        if self.columnar and alignment.ragged:
            notices.append("The rows are not aligned; padding the shorter ones with gaps.")
        if not self.holds_descriptions and (
            count := sum(1 for row in alignment.rows if row.description)
        ):
            notices.append(f"{self.title} holds no descriptions; leaving out {count:,}.")
        if alignment.complex_line and self.name != "a3m":
            notices.append(f"{self.title} cannot hold the '#' line of a complex; leaving it out.")
        kinds = alignment.annotations.kinds_for([row.id for row in alignment.rows])
        if lost := [KINDS[each] for each in kinds if each not in self.holds_annotations]:
            notices.append(f"{self.title} cannot hold {joined(lost)}; leaving that out.")
        chunks = self.writer(alignment, notices)
        return chain([next(chunks)], chunks)


FASTA = Format(
    "fasta",
    "FASTA",
    (".fasta", ".fa", ".afa", ".fas", ".faa", ".fna", ".mfa"),
    fasta.serialise,
    False,
    True,
)
FORMATS = {
    each.name: each
    for each in [
        FASTA,
        Format("clustal", "Clustal", (".aln", ".clustal", ".clw", ".clustalw"), clustal.serialise),
        Format(
            "stockholm",
            "Stockholm",
            (".sto", ".stk", ".sth", ".stockholm"),
            stockholm.serialise,
            holds_descriptions=True,
            holds_annotations=("header", "tags", "residue_lines", "lines"),
        ),
        Format("phylip", "PHYLIP", (".phy", ".phylip"), phylip.serialise),
        Format(
            "phylip-strict",
            "Strict PHYLIP",
            (".phy", ".phylip"),
            partial(phylip.serialise, strict=True),
        ),
        Format(
            "nexus",
            "NEXUS",
            (".nex", ".nexus", ".nxs"),
            nexus.serialise,
            holds_annotations=("sets",),
        ),
        Format("msf", "MSF", (".msf",), msf.serialise),
        Format("pir", "PIR", (".pir",), pir.serialise, False, True),
        Format("a2m", "A2M", (".a2m",), a2m.serialise, True, True),
        Format("a3m", "A3M", (".a3m",), a2m.serialise_a3m, True, True, a2m.a3m_holds_layout),
    ]
}

# FASTA is the last resort, since the others may have lines that start with '>' too.
_READERS = {
    "stockholm": stockholm,
    "nexus": nexus,
    "flat": flat_files,
    "fastq": fastq,
    "pir": pir,
    "msf": msf,
    "phylip": phylip,
    "clustal": clustal,
}
_FOREIGN = {
    "a GFF file of features": rb"##gff",
    "HTML or XML": rb"<(?i:!doctype|html|\?xml)",
    "a Newick tree": rb"\(",
}


def read_records(data: bytes, progress: Progress) -> tuple[Format | None, list[Records]]:
    """The alignments in normalised text, and its format if that is one that we also write."""
    start = re.search(rb"\S", data)
    if start is None:
        raise FormatError("the file is empty", 1)
    for name, reader in _READERS.items():
        if reader.recognises(data):
            parts: list[Records] = reader.parse(data)
            return FORMATS.get(parts[0].variant or name), parts
    data = fasta.unquoted(data)
    line, head = line_at(data, start.start()), data[start.start() : start.start() + 100]
    foreign = next((title for title, pattern in _FOREIGN.items() if re.match(pattern, head)), None)
    if not fasta.recognises(data) or foreign == "HTML or XML":
        cause = (
            f"this looks like {foreign}, which is not a format for alignments"
            if foreign
            else "found neither a FASTA name ('>') nor the header of another alignment format"
        )
        raise FormatError(cause, line)
    records = fasta.parse(data, progress)
    a2m.skip_annotation_rows(records)
    a2m.expand_insertions(records)
    fasta.note_if_cut_off(records, data)
    return FORMATS[records.variant or "fasta"], [records]


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise MsaviewError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def format_of_extension(path: Path, preferred: Format | None = None) -> Format | None:
    suffix = extension_of(path)
    candidates = [preferred, *FORMATS.values()] if preferred else FORMATS.values()
    return next((each for each in candidates if suffix in each.extensions), None)
