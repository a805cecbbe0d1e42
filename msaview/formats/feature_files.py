"""GFF, BED and Jalview's features files. Their features lie on numbers, counted here from 0."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote, unquote

from msaview.formats.flat_files import BONDS, name_among
from msaview.model.alignment import Alignment
from msaview.model.annotated_rows import RowPlaces
from msaview.model.errors import FormatError
from msaview.model.features import CDS, Feature
from msaview.model.numbering import without_range
from msaview.model.residue_edits import unfitting_ranges
from msaview.model.wording import counted

_NUMBER = r"\d{1,10}"
_GFF = re.compile(rf"([^\t]*\t){{3}}{_NUMBER}\t{_NUMBER}\t[^\t]*\t[-+.?](\t|$)")
_JALVIEW = re.compile(rf"[^\t]*\t[^\t]+\t-?\d+\t{_NUMBER}\t{_NUMBER}\t[^\t]*[^\t\d.+-]")
_BED = re.compile(rf"\S+[\t ]+{_NUMBER}[\t ]+{_NUMBER}(\s|$)")
_COLOUR = re.compile(r"([^\t]+)\t[^\t]*?(\b[0-9a-fA-F]{6}\b|[a-zA-Z]+$|\d+,\d+,\d+$)[^\t]*$")
_IGNORED = re.compile(r"#|(START|END)GROUP|GFF$|(track|browser) ", re.IGNORECASE)
_REGION = re.compile(rf"^##sequence-region\s+(\S+)\s+1\s+({_NUMBER})\s*$", re.MULTILINE)
_STRANDS = {"+": 1, "-": -1}
_OF_THE_LINE = ("ID", "Parent", "part", "translation")
_SAFE = " !\"$'()*+-./:<>?@[\\]^_`{|}~"


def recognises(text: str) -> bool:
    """A table of names and numbers can look like BED, but it has a header."""
    lines = [
        line for line in text[:100_000].split("\n") if line.strip() and not _IGNORED.match(line)
    ]
    first = lines[0] if lines else ""
    if text.startswith("##gff") or any(each.match(first) for each in (_GFF, _BED, _JALVIEW)):
        return True
    return first.count("\t") < 2 and any(_JALVIEW.match(each) or _GFF.match(each) for each in lines)


def parse(text: str, notices: list[str]) -> dict[str, list[Feature]]:
    """By the name of their sequence."""
    found: dict[str, list[Feature]] = defaultdict(list)
    of_gff: dict[str, list[Feature]] = defaultdict(list)
    colours: dict[str, str] = {}
    unplaced, in_filters = 0, False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip(" ").rstrip("\t ")
        if line.startswith(("##FASTA", ">")):
            break
        in_filters = in_filters or line.upper() == "STARTFILTERS"
        if in_filters or not line or _IGNORED.match(line):
            in_filters = in_filters and line.upper() != "ENDFILTERS"
            continue
        cells = [each.strip() for each in line.split("\t")]
        if _GFF.match(line):
            name, feature, into = unquote(cells[0]), _of_gff(cells, colours), of_gff
        elif _JALVIEW.match(line) and not _BED.match(line):
            name, feature, into = cells[1], _of_jalview(cells, colours), found
        elif _BED.match(line):
            cells = cells if len(cells) > 2 else line.split()
            name, feature, into = cells[0], _of_bed(cells, number), found
        elif colour := _COLOUR.match(line):
            colours[colour[1]] = _colour(colour[2])
            continue
        else:
            raise FormatError("this is not a line of GFF, BED or Jalview features", number)
        if feature.parts == ((-1, 0),):
            unplaced += 1
        elif any(not 0 <= first < stop for first, stop in feature.parts):
            raise FormatError("a feature must start at 1 or later, and not after its end", number)
        else:
            into[name].append(feature)
    for name, features in of_gff.items():
        found[name] += _joined(features)
    if unplaced:
        notices.append(f"Skipped {counted(unplaced, 'feature')} with no place on the sequence.")
    if not found:
        raise FormatError("it holds no features")
    return found


def lengths(text: str) -> dict[str, int]:
    """Of the sequences, as far as the file gives them."""
    return {unquote(name): int(last) for name, last in _REGION.findall(text)}


def _colour(text: str) -> str:
    if "," in text:
        return "#" + "".join(f"{min(255, int(each)):02x}" for each in text.split(","))
    return f"#{text}" if re.fullmatch(r"[0-9a-fA-F]{6}", text) else text


def _of_gff(cells: list[str], colours: dict[str, str]) -> Feature:
    """GFF 3 has `key=value` pairs; GFF 2 and GTF have `key "value"`."""
    _, _, kind, first, last, score, strand, phase, attributes, *_ = [*cells, "", ""]
    is_gff3 = "=" in attributes.partition('"')[0]
    separator, pair = ("=", "[^;]+") if is_gff3 else (r"\s+|=", r'(?:"[^"]*"|[^;])+')
    pairs = (re.split(separator, each.strip(), maxsplit=1) for each in re.findall(pair, attributes))
    details = tuple(
        (unquote(each[0]), unquote(each[1].strip('"'))) for each in pairs if len(each) == 2
    )
    details += (("score", score),) * (score not in ("", "."))
    kind = CDS if kind.upper() == CDS else unquote(kind)
    parts, offset = ((int(first) - 1, int(last)),), int(phase) if phase in ("1", "2") else 0
    name = name_among(kind, details)
    return Feature(
        kind, name, parts, _STRANDS.get(strand, 0), offset, details, colours.get(kind, "")
    )


def _joined(lines: list[Feature]) -> Iterator[Feature]:
    """Lines with one ID are one feature, and so are the CDS lines of one transcript."""
    transcripts = {each.detail("ID") for each in lines if each.kind in ("mRNA", "transcript")}
    groups: dict[object, list[Feature]] = defaultdict(list)
    for index, line in enumerate(lines):
        own, parents = line.detail("ID"), line.detail("Parent") or line.detail("transcript_id")
        keys = parents.split(",") if line.kind == CDS and parents else []
        if not keys or (own and keys[0] not in transcripts):
            keys = [own]
        for key in keys:
            groups[(line.kind, key) if key else index].append(line)
    for members in groups.values():
        if all(each.detail("part").isdecimal() for each in members):
            members.sort(key=lambda each: int(each.detail("part")))
        else:
            members.sort(key=lambda each: each.parts, reverse=members[0].strand < 0)
        details = tuple(each for each in members[0].details if each[0] not in _OF_THE_LINE)
        yield members[0]._replace(parts=tuple(each.parts[0] for each in members), details=details)


def _of_jalview(cells: list[str], colours: dict[str, str]) -> Feature:
    name, _, _, first, last, kind, *score = cells
    if name.lower().startswith("<html>"):
        name = html.unescape(re.sub(r"<[^>]*>", "", name))
    parts: tuple[tuple[int, int], ...] = ((int(first) - 1, int(last)),)
    if kind.lower() in BONDS and first != last:
        parts = tuple((int(each) - 1, int(each)) for each in (first, last))
    details = tuple(("score", each) for each in score[:1])
    return Feature(kind, name.strip(), parts, 0, 0, details, colours.get(kind, ""))


def _of_bed(cells: list[str], line: int) -> Feature:
    first, stop, (name, _, strand, *_) = int(cells[1]), int(cells[2]), [*cells[3:], "", "", ""]
    parts = [(first, max(stop, first + 1) if stop == first else stop)]
    if len(cells) >= 12:
        try:
            sizes, starts = (
                [int(each) for each in text.strip(",").split(",")] for text in cells[10:12]
            )
            parts = [
                (first + at, first + at + size) for at, size in zip(starts, sizes, strict=True)
            ]
        except ValueError:
            raise FormatError("the sizes and starts of the blocks do not match", line) from None
    step = _STRANDS.get(strand, 0)
    return Feature("interval", name.strip("."), tuple(parts[:: step or 1]), step)


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    """GFF 3, numbered as the rows will be when the saved alignment is opened again."""
    yield b"##gff-version 3\n"
    unfitting, count, total, cut = set(unfitting_ranges(alignment)), 0, 0, False
    for index, (row, label) in enumerate(zip(alignment.rows, alignment.labels, strict=True)):
        if not (features := alignment.annotations.features_of(row.id)):
            continue
        places, numbering = RowPlaces(alignment, index), row.numbering
        span = numbering.span(len(places.columns))
        origin, step = 0, 1
        if numbering.is_in_name and span and label == row.name and label not in unfitting:
            label, origin, step = (
                without_range(label),
                span[0] - 1,
                -1 if span[1] < span[0] else 1,
            )
        total += len(features)
        cut |= CDS in features.kinds and not places.is_as_given
        for feature in places.by_count(features):
            count += 1
            yield from _lines(quote(label, ".:^*$@!+_?-|/"), feature.shifted(origin, step), count)
    if cut:
        notices.append("A CDS that has lost bases keeps its frame, but its codons count anew.")
    if count < total:
        notices.append(f"No residue is left of {counted(total - count, 'feature')}.")


def _lines(name: str, feature: Feature, number: int) -> Iterator[bytes]:
    values: dict[str, list[str]] = defaultdict(list, ID=[f"feature{number}"])
    for key, value in feature.details:
        values[key].append(value)
    if feature.name:
        values["Name"] = values.get("Name") or [feature.name]
    score = values.pop("score", ["."])[0]
    attributes = ";".join(
        f"{quote(key, _SAFE)}={','.join(quote(each, _SAFE) or 'true' for each in listed)}"
        for key, listed in values.items()
    )
    is_in_order = list(feature.parts) == sorted(feature.parts, reverse=feature.strand < 0)
    done, strand = 0, {1: "+", -1: "-", 0: "."}[feature.strand]
    for part, (first, stop) in enumerate(feature.parts, 1):
        phase = (feature.phase - done) % 3 if feature.kind == CDS else "."
        cells = (
            name,
            "msaview",
            quote(feature.kind, _SAFE),
            first + 1,
            stop,
            quote(score, _SAFE),
            strand,
            phase,
        )
        order = f";part={part}" * (not is_in_order)
        yield ("\t".join(map(str, cells)) + f"\t{attributes}{order}\n").encode()
        done += stop - first
