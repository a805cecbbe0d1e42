"""Which annotations a tab shows, and in what colours."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from PySide6.QtGui import QColor

from msaview.editing.edits import grouping
from msaview.gui.style.categories import category_colour, scale_colour
from msaview.model.column_notes import ColumnNotes, Line
from msaview.model.features import Feature, FeatureList
from msaview.model.numbering import as_given
from msaview.model.structure import HELIX, PAIRED, SHAPE_WORDS, STRAND, Structure

# They cover a whole sequence, and so say nothing about any place on it.
_USUALLY_HIDDEN = {"source", "region", "chain", "chromosome", "contig", "databank_entry"}
_MOST_CATEGORIES, _USUAL_LINES = 12, 3
_SHAPE_COLOURS = {HELIX: "#e0409a", STRAND: "#1f8f5f", PAIRED: "#3d7fd6"}
OF_ROWS = "#=GR "  # before the tag of the rows' own lines, among the switched ones


@dataclass(frozen=True)
class Overlays:
    """The user has turned the switched kinds of feature, and lines, from their usual state.

    The three columns are the metadata's; an empty name is none.
    """

    switched_kinds: frozenset[str] = frozenset()
    switched_lines: frozenset[str] = frozenset()
    shown_column: str = ""
    colour_column: str = ""
    group_column: str = ""
    pins_reference: bool = True
    numbers_by_reference: bool = True
    shows_dots: bool = False

    def shows_kind(self, kind: str) -> bool:
        return (kind.lower() in _USUALLY_HIDDEN) == (kind in self.switched_kinds)

    def shown_lines(self, notes: ColumnNotes) -> list[Line]:
        """The structure comes first, and the first few are usually shown."""
        lines = sorted(notes.lines, key=lambda each: each != notes.structure)
        return [
            each
            for at, each in enumerate(lines)
            if (at < _USUAL_LINES) != (each.tag in self.switched_lines)
        ]

    def shows_lines_of_rows(self, tag: str) -> bool:
        return OF_ROWS + tag not in self.switched_lines

    def described(self) -> dict[str, Any]:
        """As JSON, and only what is unusual."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {
            name: sorted(value) if isinstance(value, frozenset) else value
            for name, value in values.items()
            if value != getattr(Overlays, name)
        }

    @classmethod
    def restored(cls, described: dict[str, Any]) -> "Overlays":
        known = (each.name for each in fields(cls) if each.name in described)
        return cls(**{name: type(getattr(cls, name))(described[name]) for name in known})


class FeatureKinds:
    """Those of a document, in the order in which they came. A file's own colour wins.

    The secondary structure of the rows that have coordinates is drawn as features too.
    """

    def __init__(
        self, features: Mapping[int, FeatureList], structures: Mapping[int, Structure]
    ) -> None:
        self.sources = features, structures
        shapes = {
            row: FeatureList([*features.get(row, ()), *_shapes_of(each)])
            for row, each in structures.items()
        }
        self.features = {**features, **shapes} if shapes else features
        self.counts, given = Counter[str](), {}
        for each in self.features.values():
            self.counts.update(each.kinds)
            given.update(each.colours)
        usual_first = sorted(self.counts, key=lambda kind: kind.lower() in _USUALLY_HIDDEN)
        self.colours = {
            kind: QColor(
                given[kind]
                if QColor.isValidColorName(given.get(kind, ""))
                else category_colour(index)
            )
            for index, kind in enumerate(usual_first)
        }


def _shapes_of(structure: Structure) -> Iterator[Feature]:
    places, shapes = as_given(structure.places), structure.shapes
    edges = 1 + np.flatnonzero((np.diff(shapes) != 0) | (abs(np.diff(places)) != 1))
    for run, shape in zip(
        np.split(places, edges), shapes[np.append(0, edges)].tolist(), strict=True
    ):
        if shape in _SHAPE_COLOURS:
            part = int(run.min()), int(run.max()) + 1
            yield Feature(f"{SHAPE_WORDS[shape]} in 3D", "", (part,), colour=_SHAPE_COLOURS[shape])


class Categories:
    """One column of the metadata. `ranks` gives each row's index into `distinct`, or -1.

    Many numbers or dates are coloured along a scale. The colours follow `every` value of the table,
    so they stay when rows are deleted.
    """

    def __init__(self, values: list[str], every: list[str]) -> None:
        self.values, self.distinct = values, grouping.in_order(values)
        self.ranks = grouping.ranks_of(values)
        self.counts = np.bincount(self.ranks[self.ranks >= 0], minlength=len(self.distinct))
        known, counts = grouping.in_order(every), Counter(every)
        numeric = sum(each.lstrip("-+.")[:1].isdecimal() for each in known)
        if len(known) > _MOST_CATEGORIES and numeric > 0.8 * len(known):
            colours = {each: scale_colour(at / (len(known) - 1)) for at, each in enumerate(known)}
        else:
            by_size = sorted(known, key=lambda each: -counts[each])
            colours = {each: category_colour(at) for at, each in enumerate(by_size)}
        self.colours = [colours[each] for each in self.distinct]

    def colour_of(self, row: int) -> str | None:
        return None if self.ranks[row] < 0 else self.colours[self.ranks[row]]
