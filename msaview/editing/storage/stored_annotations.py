"""Annotations as JSON. Symbols are ASCII text, and a set's columns are `[first, stop, step]`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from msaview.editing.storage.stored_structures import describe_structure, restore_structure
from msaview.formats.column_ranges import ranges_of
from msaview.model.alignment import MAX_CELLS
from msaview.model.annotations import BY_ROW, Annotations, ResidueLine, Tag, Verbatim
from msaview.model.column_notes import ColumnNotes, ColumnSet, Line
from msaview.model.features import Feature, FeatureList

Json = dict[str, Any]
_FARTHEST_PLACE = 2**40

_DESCRIBERS: dict[str, Callable[[Any], object]] = {
    "tags": list,
    "residue_lines": lambda lines: [[tag, text.decode(), filler] for tag, text, filler in lines],
    "features": list,
    "metadata": dict,
    "verbatim": lambda own: [own.checksum, [[tag, text.decode()] for tag, text in own.lines]],
    "structures": describe_structure,
}


def describe_changes(old: Annotations, new: Annotations) -> Json:
    """For each kind, pairs of a row's id and its new value, which is null if it has none."""
    described: Json = {"header": new.header, "wrap": new.wrap}
    for kind in BY_ROW:
        before, after = getattr(old, kind), getattr(new, kind)
        described[kind] = [
            [row, _DESCRIBERS[kind](after[row]) if row in after else None]
            for row in (() if before is after else {**before, **after})
            if before.get(row) is not after.get(row)
        ]
    return described


def with_changes(old: Annotations, described: Json) -> Annotations:
    restorers: dict[str, Callable[[Any], object]] = {
        "tags": _tags,
        "residue_lines": lambda lines: tuple(
            ResidueLine(str(tag), text.encode("ascii"), bytes([filler])[0])
            for tag, text, filler in lines
        ),
        "features": lambda features: FeatureList(_feature(*each) for each in features),
        "metadata": lambda values: {name: str(value) for name, value in values.items()},
        "verbatim": lambda own: Verbatim(
            int(own[0]), tuple((str(tag), text.encode("ascii")) for tag, text in own[1])
        ),
        "structures": restore_structure,
    }
    described = {"structures": [], **described}  # version 2 has none
    changes = {
        kind: {int(row): value and restorers[kind](value) for row, value in described[kind]}
        for kind in BY_ROW
    }
    header, wrap = _tags(described["header"]), max(0, int(described["wrap"]))
    return replace(old.updated(changes), header=header, wrap=wrap)


def describe_notes(notes: ColumnNotes) -> Json:
    return {
        "lines": [[tag, text.decode()] for tag, text in notes.lines],
        "sets": [
            [
                each.name,
                [[run.start, run.stop, run.step] for run in ranges_of(each.columns)],
                *each[2:],
            ]
            for each in notes.sets
        ],
        "gaps": notes.gaps.decode(),
    }


def restore_notes(described: Json) -> ColumnNotes:
    return ColumnNotes(
        tuple(Line(str(tag), text.encode("ascii")) for tag, text in described["lines"]),
        tuple(_column_set(*each) for each in described["sets"]),
        described["gaps"].encode("ascii"),
    )


def _tags(described: list[list[Any]]) -> tuple[Tag, ...]:
    return tuple(Tag(str(name), str(text), int(order)) for name, text, order in described)


def _feature(
    kind: str, name: str, parts: list[Any], strand: int, phase: int, details: list[Any], colour: str
) -> Feature:
    ranges = tuple((int(first), int(stop)) for first, stop in parts)
    is_sound = all(-_FARTHEST_PLACE < first < stop < _FARTHEST_PLACE for first, stop in ranges)
    if not (ranges and is_sound and strand in (-1, 0, 1) and phase in (0, 1, 2)):
        raise ValueError("a feature has no place")
    pairs = tuple((str(key), str(value)) for key, value in details)
    return Feature(str(kind), str(name), ranges, strand, phase, pairs, str(colour))


def _column_set(
    name: str, runs: list[list[int]], model: str, is_part: bool, command: str
) -> ColumnSet:
    if not all(0 <= first < stop <= MAX_CELLS and step > 0 for first, stop, step in runs):
        raise ValueError("a column set is out of range")
    columns = np.concatenate([np.zeros(0, np.intp), *(np.arange(*each) for each in runs)])
    made = ColumnSet.of(str(name), columns, str(model))
    return made._replace(is_part=bool(is_part), command=str(command))
