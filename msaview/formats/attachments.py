"""Files that say something about an alignment: features, partitions or a table."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from msaview.formats import feature_files, flat_files, metadata, nexus, partitions
from msaview.formats.records import Records
from msaview.formats.row_names import RowNames
from msaview.formats.text import extension_of, normalised
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.annotated_rows import RowPlaces
from msaview.model.annotations import Annotations
from msaview.model.column_notes import ColumnSet
from msaview.model.errors import FormatError, errors_in
from msaview.model.features import CDS, Feature, FeatureList
from msaview.model.nucleotides import reverse_complement
from msaview.model.numbering import Numbering
from msaview.model.wording import counted, listed
from msaview.scoring.coding import genes_with_stops

_LEAST_IDENTITY = 0.9
_MOST_CHECKED = 20  # rows, and genes of each
_IF_CROPPED = "If the row was cropped, undo this, and give it its range, as in NAME/13-1027."
_EXTENSIONS = (".gff", ".gff3", ".gtf", ".bed", ".features", ".csv", ".tsv", ".part", ".partitions")
_LARGEST_OF_SETS = 500_000  # bytes
_MATRIX = re.compile(rb"\bmatrix\b", re.IGNORECASE)


class Attached(NamedTuple):
    """New values for some rows, by id, or else column sets. `notices` say what did not match."""

    features: dict[int, FeatureList]
    metadata: dict[int, dict[str, str]]
    sets: tuple[ColumnSet, ...]
    notices: list[str]

    def applied_to(self, annotations: Annotations) -> Annotations:
        updated = annotations.updated({"features": self.features, "metadata": self.metadata})
        return updated.with_columns(
            replace(updated.columns, sets=self.sets or updated.columns.sets)
        )


def is_attachment(path: Path) -> bool:
    """Whether it is named like one, and does not start like sequences; or NEXUS of sets alone."""
    if not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as stream:
        start = stream.read(_LARGEST_OF_SETS)
        if nexus.recognises(start):
            is_whole = len(start) < _LARGEST_OF_SETS
            return is_whole and b"charset" in start.lower() and not _MATRIX.search(start)
        return extension_of(path) in _EXTENSIONS and not start.lstrip().startswith(b">")
    return False


def attach(data: bytes, source: str, alignment: Alignment, fallback: int | None = None) -> Attached:
    """What is new joins what the alignment has. Features of one unknown sequence go to the
    `fallback` row, or to the only one.
    """
    with errors_in(source):
        return _attach(data, alignment, 0 if len(alignment) == 1 else fallback)


def _attach(data: bytes, alignment: Alignment, fallback: int | None) -> Attached:
    notices: list[str] = []
    data = normalised(data, notices)
    text, names = data.decode(), RowNames(alignment)
    if not text.strip():
        raise FormatError("the file is empty", 1)
    if text.startswith("JALVIEW_ANNOTATION"):
        raise FormatError("Jalview's annotation files cannot be read, only its features files", 1)
    if text.lstrip().startswith(">"):
        raise FormatError("this holds sequences, and no features, partitions or table", 1)
    if nexus.recognises(data) or partitions.is_raxml(data):
        return _sets(data, alignment, notices)
    if flat_files.recognises(data):
        found = _of_records(flat_files.parse(data)[0], alignment, names, notices)
    elif feature_files.recognises(text):
        by_name = feature_files.parse(text, notices)
        found = _by_name(by_name, alignment, names, fallback, notices)
        if doubt := _misfit(feature_files.lengths(text), found, alignment, names):
            notices.insert(0, f"They may be misplaced: {doubt}. {_IF_CROPPED}")
    else:
        return _table(metadata.parse(text, names, notices), alignment, notices)
    merged, added = {}, 0
    for row, features in found.items():
        old = alignment.annotations.features_of(alignment.rows[row].id)
        known = {each[:4] for each in old}
        if new := [each for each in dict.fromkeys(features) if each[:4] not in known]:
            merged[alignment.rows[row].id], added = FeatureList([*old, *new]), added + len(new)
    done = f"Attached {counted(added, 'feature')} to {counted(len(merged), 'row')}."
    return Attached(merged, {}, (), [done if added else "The rows have these features.", *notices])


def _sets(data: bytes, alignment: Alignment, notices: list[str]) -> Attached:
    """A new partition takes the place of the old one, and a set that of its namesake."""
    alignment.require_aligned()
    new = (
        nexus.parse_sets(data, alignment.width, notices)
        if nexus.recognises(data)
        else partitions.parse_raxml(data, alignment.width)
    )
    names, old = {each.name for each in new}, alignment.annotations.columns.sets
    kept = tuple(each._replace(is_part=False) for each in old if each.name not in names)
    if rest := alignment.width - sum(len(each.columns) for each in new if each.is_part):
        notices.append(
            f"The partition leaves out {rest:,} of {counted(alignment.width, 'column')}."
        )
    return Attached({}, {}, kept + new, [f"Attached {counted(len(new), 'column set')}.", *notices])


def _table(values: dict[int, dict[str, str]], alignment: Alignment, notices: list[str]) -> Attached:
    rows, old = alignment.rows, alignment.annotations.metadata
    if lacking := [label for row, label in enumerate(alignment.labels) if row not in values]:
        notices.append(f"No line for {counted(len(lacking), 'row')}: {listed(lacking)}.")
    merged = {rows[row].id: {**old.get(rows[row].id, {}), **new} for row, new in values.items()}
    return Attached(
        {}, merged, (), [f"Found {len(values):,} of {counted(len(rows), 'row')}.", *notices]
    )


def _by_name(
    by_name: dict[str, list[Feature]],
    alignment: Alignment,
    names: RowNames,
    fallback: int | None,
    notices: list[str],
) -> dict[int, list[Feature]]:
    targets = {name: names.rows_called(name) for name in by_name}
    if not any(targets.values()):
        if len(by_name) > 1 or fallback is None:
            hint = "; select the row that it is for, and try again" * (len(by_name) == 1)
            raise FormatError(f"no row is called {listed([f'“{each}”' for each in by_name])}{hint}")
        [name] = targets
        targets[name] = [fallback]
        notices.append(f"No row is called “{name}”, so they went to {alignment.labels[fallback]}.")
    found: dict[int, list[Feature]] = {}
    beyond = 0
    for name, rows in targets.items():
        used: set[int] = set()
        circles = (each for each in by_name[name] if each.detail("Is_circular") == "true")
        circle = next((each.parts[0][1] for each in circles), 0)
        features = [_around(each, circle) if circle else each for each in by_name[name]]
        for row in rows:
            numbering, count = alignment.rows[row].numbering, RowPlaces(alignment, row).count
            for index, feature in enumerate(features):
                placed = feature.shifted((1 - numbering.start) * numbering.step, numbering.step)
                if any(first < count and stop > 0 for first, stop in placed.parts):
                    found.setdefault(row, []).append(placed)
                    used.add(index)
        beyond += len(by_name[name]) - len(used) if rows else 0
    _note_strangers([name for name, rows in targets.items() if not rows], notices)
    if beyond:
        notices.append(f"Skipped {counted(beyond, 'feature')} beyond the ends of the rows.")
    if not found:
        raise FormatError("all its features lie beyond the ends of the rows")
    return found


def _misfit(
    lengths: dict[str, int], found: dict[int, list[Feature]], alignment: Alignment, names: RowNames
) -> str:
    """A sign that a row is not the sequence that the file's numbers count along."""
    wanted = {row: length for name, length in lengths.items() for row in names.rows_called(name)}
    for row, features in list(found.items())[:_MOST_CHECKED]:
        label, count = alignment.labels[row], int(np.count_nonzero(alignment.cells[row] != GAP))
        is_whole = alignment.rows[row].numbering == Numbering()
        if is_whole and wanted.get(row, count) != count:
            return f"the file is for {wanted[row]:,} residues, and {label} has {count:,}"
        genes = [each for each in features if each.kind == CDS][:_MOST_CHECKED]
        broken = genes_with_stops(alignment, row, genes)
        if 2 * len(broken) >= len(genes) > 0:
            return f"there are stops inside {listed(broken)} of {label}"
    return ""


def _around(feature: Feature, length: int) -> Feature:
    """GFF lets a part run on past the end of a circle."""
    parts: list[tuple[int, int]] = []
    for first, stop in feature.parts:
        halves = [(first, min(stop, length)), (max(0, first - length), stop - length)]
        parts += [each for each in halves[:: feature.strand or 1] if each[0] < each[1]]
    return feature._replace(parts=tuple(parts))


def _of_records(
    records: Records, alignment: Alignment, names: RowNames, notices: list[str]
) -> dict[int, list[Feature]]:
    """A record finds its rows by name, or else by its sequence; and the residues must agree."""
    letters = [_letters(cells[cells != GAP]) for cells in alignment.cells]
    found: dict[int, list[Feature]] = {}
    strangers, differing = [], []
    for index, (title, sequence) in enumerate(zip(records.titles, records.sequences, strict=True)):
        whole = _letters(np.frombuffer(sequence, np.uint8))
        name, accession, *_ = [*title.split(), ""]
        named = names.rows_called(name) or names.rows_called(accession)
        rows = named or [row for row, each in enumerate(letters) if each == whole]
        strangers += [name] * (not rows)
        for row in rows:
            if shift := _shift(whole, letters[row], alignment, row):
                features = records.annotations.features_of(index)
                found.setdefault(row, []).extend(each.shifted(*shift) for each in features)
            else:
                differing.append(alignment.labels[row])
    _note_strangers(strangers, notices)
    if differing:
        notices.append(f"The residues of {listed(differing)} are not those of the record.")
    if not found:
        raise FormatError(f"no record fits a row. {' '.join(notices).rstrip('.')}")
    return found


def _letters(cells: np.ndarray) -> bytes:
    return cells.tobytes().upper().replace(b"U", b"T")


def _shift(whole: bytes, own: bytes, alignment: Alignment, row: int) -> tuple[int, int] | None:
    """The origin and step that take a record's places to the row's."""
    places, numbering = RowPlaces(alignment, row), alignment.rows[row].numbering
    known, mine = places.given >= 0, np.frombuffer(own, np.uint8)
    if not known.any():
        return None
    other_strand = _letters(reverse_complement(mine, alignment.alphabet))
    turn, given = -1 if places.is_turned else 1, places.given[known]
    shifts = [((1 - numbering.start) * numbering.step, numbering.step), (0, 1)]
    if (at := whole.find(own)) >= 0:
        shifts.append((int(given[0]) - turn * at, turn))
    if not alignment.alphabet.is_protein and (at := whole.find(other_strand)) >= 0:
        shifts.append((int(given[-1]) + turn * at, -turn))

    def identity(shift: tuple[int, int]) -> float:
        at = (given - shift[0]) * shift[1]
        theirs = np.frombuffer(whole + b" ", np.uint8)[
            np.where((at < 0) | (at > len(whole)), -1, at)
        ]
        read = mine if shift[1] == turn else np.frombuffer(other_strand, np.uint8)[::-1]
        return float(np.mean(theirs == read[known]))

    best = max(shifts, key=identity)
    return best if identity(best) >= _LEAST_IDENTITY else None


def _note_strangers(names: list[str], notices: list[str]) -> None:
    if names:
        notices.append(f"No row for {counted(len(names), 'name')}: {listed(names)}.")
