"""The alignment formats, and how to tell them apart."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from msaview.formats import clustal, fasta
from msaview.formats.records import Records
from msaview.formats.text import line_at
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError, MsaviewError


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    extensions: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    parse: Callable[[bytes], Records]
    serialise: Callable[[Alignment, list[str]], Iterator[bytes]]


FASTA = Format(
    "fasta",
    "FASTA",
    (".fasta", ".fa", ".afa", ".fas", ".faa", ".fna", ".mfa"),
    fasta.recognises,
    fasta.parse,
    fasta.serialise,
)
CLUSTAL = Format(
    "clustal",
    "Clustal",
    (".aln", ".clustal", ".clw", ".clustalw"),
    clustal.recognises,
    clustal.parse,
    clustal.serialise,
)
FORMATS = {each.name: each for each in (FASTA, CLUSTAL)}

# Some of these have lines that start with '>', and would be misread as FASTA.
_FOREIGN = {
    "Stockholm": rb"# STOCKHOLM",
    "NEXUS": rb"(?i:#NEXUS)",
    "PIR": rb">(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);",
    "FASTQ": rb"@.*\n.*\n\+",
    "PHYLIP": rb"\d+[ \t]+\d+[^\n]*\n(?!\s*>)",
    "MSF": rb"!![AN]A_MULTIPLE|PileUp|.*MSF: *\d",
    "GenBank": rb"LOCUS ",
    "HTML or XML": rb"<(?i:!doctype|html|\?xml)",
}


def detect_format(data: bytes) -> Format:
    """The format of normalised text, by its content."""
    start = re.search(rb"\S", data)
    if start is None:
        raise FormatError("the file is empty", 1)
    line = line_at(data, start.start())
    head = data[start.start() : start.start() + 2**20]
    for title, pattern in _FOREIGN.items():
        if re.match(pattern, head):
            raise FormatError(f"this looks like {title}; msaview reads FASTA and Clustal", line)
    for candidate in (CLUSTAL, FASTA):
        if candidate.recognises(data):
            return candidate
    raise FormatError("found neither a FASTA name ('>') nor a Clustal header", line)


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise MsaviewError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def format_of_extension(path: Path) -> Format | None:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return next((each for each in FORMATS.values() if suffix in each.extensions), None)
