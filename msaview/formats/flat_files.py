"""GenBank, EMBL and UniProt records, as sequences with their features. Biopython reads them."""

import io
import re
import warnings
from typing import Any

from msaview.formats.records import Records, line_symbols
from msaview.formats.text import line_at
from msaview.model.alphabet import Alphabet
from msaview.model.annotations import Annotations
from msaview.model.errors import FormatError
from msaview.model.features import Feature, FeatureList
from msaview.model.wording import counted, listed

BONDS = ("disulfid", "crosslnk", "disulfide bond", "disulphide bond")
_NAMING_KEYS = (
    "gene", "gene_name", "Name", "name", "product", "locus_tag", "label", "ligand", "note", "Note",
    "description", "ID", "gene_id",
)  # fmt: skip
_START = re.compile(rb"^(?:LOCUS {2,}|ID   )\S.*", re.MULTILINE)
_END = re.compile(rb"^//[ \t]*$", re.MULTILINE)


def recognises(data: bytes) -> bool:
    start = _START.search(data, 0, 4096)
    return start is not None and not re.search(rb"(?m)^\s*>", data[: start.start()])


def parse(data: bytes) -> list[Records]:
    records, features, at = Records(), {}, 0
    empty, unplaced, line = [], 0, 1
    while start := _START.search(data, at):
        end, line = _END.search(data, start.end()), line + data.count(b"\n", at, start.start())
        if end is None:
            last = line_at(data, len(data.rstrip()))
            raise FormatError("the record's closing '//' is missing; is the file cut off?", last)
        text, at = data[start.start() : end.end()], end.end()
        record, is_protein = _parsed(text, line), re.search(rb"\d (AA\.|aa )", start[0])
        if record.seq.defined and len(record.seq):
            found = [_feature(each) for each in record.features]
            unplaced += found.count(None)
            features[len(records.titles)] = FeatureList(each for each in found if each)
            records.titles.append(_title(record))
            records.sequences.append(line_symbols(bytes(record.seq), line))
            records.alphabet = Alphabet.PROTEIN if is_protein else records.alphabet
        else:
            empty.append(record.name)
        line += text.count(b"\n")
    if not records.titles:
        raise FormatError(f"the record {listed(empty)} holds no sequence", 1)
    if empty:
        records.notices.append(
            f"{counted(len(empty), 'record')} without a sequence: {listed(empty)}."
        )
    if unplaced:
        records.notices.append(f"{counted(unplaced, 'feature')} with no place on the sequence.")
    records.extras.append("the references and comments")
    records.annotations = Annotations().updated({"features": features})
    return [records]


def _parsed(text: bytes, line: int) -> Any:
    from Bio import SeqIO

    first = text.partition(b"\n")[0].rstrip()
    kind = (
        "genbank" if first.startswith(b"LOCUS") else "swiss" if first.endswith(b"AA.") else "embl"
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            record = SeqIO.read(io.StringIO(text.decode() + "\n"), kind)
        except Exception as error:  # it raises whatever a damaged line leads to
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise FormatError(
                f"the record that starts here cannot be read ({cause})", line
            ) from None
    for warning in caught:
        if str(warning.message).startswith("Expected sequence length"):
            raise FormatError(f"the record is damaged ({warning.message})", line)
    return record


def _title(record: Any) -> str:
    """A name other than the accession comes first, since that is what people call it."""
    accession = "" if record.id.startswith("<") else record.id
    names = [accession] if accession.startswith(record.name) else [record.name, accession]
    full = re.match(r"(?:Rec|Sub)Name: Full=([^;{]*)", record.description)
    description = (full[1] if full else record.description).replace("<unknown description>", "")
    return " ".join(" ".join([*names, description]).split())


def _feature(given: Any) -> Feature | None:
    """None if it lies on another record, or where it lies is not known."""
    try:
        pieces = given.location.parts
        parts = tuple((int(each.start), int(each.end)) for each in pieces)
    except (AttributeError, TypeError):
        return None
    if any(each.ref for each in pieces):
        return None
    parts = tuple(
        (first, stop) if stop > first else (first - 1, first + 1) for first, stop in parts
    )
    if given.type.lower() in BONDS and parts[0][1] - parts[0][0] > 1:
        parts = ((parts[0][0], parts[0][0] + 1), (parts[0][1] - 1, parts[0][1]))
    details = tuple(
        (key, " ".join(str(value).split()))
        for key, values in given.qualifiers.items()
        for value in (values if isinstance(values, list) else [values])
        if key not in ("translation", "codon_start") and value is not None
    )
    start = str(given.qualifiers.get("codon_start", ["1"])[0])
    phase = int(start) - 1 if start in ("2", "3") else 0
    return Feature(
        given.type,
        name_among(given.type, details),
        parts,
        given.location.strand or 0,
        phase,
        details,
    )


def name_among(kind: str, details: tuple[tuple[str, str], ...]) -> str:
    """A peptide goes by its product, and not by the gene that it is cut from."""
    known = dict(details[::-1])
    keys = ("product", *_NAMING_KEYS) if "peptide" in kind or "mature" in kind else _NAMING_KEYS
    return next((known[key] for key in keys if known.get(key)), "")
