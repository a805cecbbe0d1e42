"""All that an alignment holds besides its names and cells."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from msaview.model.column_notes import NO_NOTES, ColumnNotes
from msaview.model.features import NO_FEATURES, FeatureList
from msaview.model.structure import Structure

# Under the words that a user would use.
KINDS = {
    "header": "the notes on the alignment",
    "tags": "the notes on the rows",
    "residue_lines": "the residue annotations",
    "features": "the features",
    "metadata": "the metadata",
    "structures": "the 3D structures",
    "lines": "the column annotations",
    "sets": "the column sets",
}
OF_COLUMNS = ("lines", "sets")
BY_ROW = ("tags", "residue_lines", "features", "metadata", "verbatim", "structures")
DESCRIPTION, ROW_COUNT = "DE", "SQ"


class Tag(NamedTuple):
    """A `#=GF` or `#=GS` line, the `order`-th of its file; with no name, a comment.

    An `SQ` line with no text stands for the number of rows.
    """

    name: str
    text: str
    order: int = 0


class ResidueLine(NamedTuple):
    """A symbol for each place of a row, as in Stockholm's `#=GR`; and the one over its gaps."""

    tag: str
    text: bytes
    filler: int = ord(".")


class Verbatim(NamedTuple):
    """Lines of a row that had something unusual over its gaps; the row itself has the tag "".

    They are written as they were for as long as the row's cells have that checksum.
    """

    checksum: int
    lines: tuple[tuple[str, bytes], ...]


@dataclass(frozen=True, eq=False)
class Annotations:
    """The mappings are by row id, and may hold rows that an alignment lacks. What they say hangs
    on residues, so it holds for any layout. `columns` holds for one layout only.

    `wrap` is the width of the blocks of an interleaved Stockholm file.
    """

    header: tuple[Tag, ...] = ()
    tags: Mapping[int, tuple[Tag, ...]] = field(default_factory=dict)
    residue_lines: Mapping[int, tuple[ResidueLine, ...]] = field(default_factory=dict)
    features: Mapping[int, FeatureList] = field(default_factory=dict)
    metadata: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    verbatim: Mapping[int, Verbatim] = field(default_factory=dict)
    columns: ColumnNotes = NO_NOTES
    wrap: int = 0
    structures: Mapping[int, Structure] = field(default_factory=dict)

    @property
    def allows_lddt(self) -> bool:
        return len(self.structures) > 1

    def features_of(self, row_id: int) -> FeatureList:
        return self.features.get(row_id, NO_FEATURES)

    @cached_property
    def metadata_columns(self) -> list[str]:
        return list(dict.fromkeys(name for values in self.metadata.values() for name in values))

    @cached_property
    def residue_line_tags(self) -> list[str]:
        return list(
            dict.fromkeys(each.tag for lines in self.residue_lines.values() for each in lines)
        )

    @cached_property
    def most_residue_lines(self) -> int:
        return max(map(len, self.residue_lines.values()), default=0)

    def with_columns(self, columns: ColumnNotes) -> "Annotations":
        return self if columns is self.columns else replace(self, columns=columns)

    def content(self, kind: str, ids: Iterable[int]) -> object:
        """Of one kind, for these rows; false if there is none. Descriptions are part of titles."""
        if kind not in BY_ROW:
            return self.header if kind == "header" else getattr(self.columns, kind)
        by_row = getattr(self, kind)
        found = {each: by_row[each] for each in ids if each in by_row} if by_row else {}
        if kind == "tags":
            found = {
                row: [tag[:2] for tag in tags if tag.name != DESCRIPTION]
                for row, tags in found.items()
            }
        return {row: value for row, value in found.items() if value}

    def kinds_for(self, ids: Collection[int]) -> list[str]:
        return [kind for kind in KINDS if self.content(kind, ids)]

    def only(self, kinds: Collection[str]) -> "Annotations":
        mine: dict[str, Any] = {
            each: getattr(self, each) for each in kinds if each not in OF_COLUMNS
        }
        columns = {each: getattr(self.columns, each) for each in kinds if each in OF_COLUMNS}
        return Annotations(**mine, columns=ColumnNotes(**columns))

    def for_rows(self, ids: Iterable[int]) -> "Annotations":
        if not any(getattr(self, kind) for kind in BY_ROW):
            return self
        own: dict[str, Any] = self.of_rows({each: each for each in ids})
        return replace(self, **own)

    def updated(self, changes: Mapping[str, Mapping[int, Any]]) -> "Annotations":
        """For each kind, new values of some rows. A false value removes what a row had."""
        merged: dict[str, Any] = {
            kind: {row: value for row, value in {**getattr(self, kind), **new}.items() if value}
            for kind, new in changes.items()
            if new
        }
        return replace(self, **merged) if merged else self

    def of_rows(self, new_ids: Mapping[int, int] | None = None) -> dict[str, Mapping[int, Any]]:
        """As `updated` takes them; with `new_ids`, just those rows, under other ids."""
        by_kind = {kind: getattr(self, kind) for kind in BY_ROW}
        if new_ids is None:
            return by_kind
        return {
            kind: {new: rows[old] for old, new in new_ids.items() if old in rows}
            for kind, rows in by_kind.items()
            if rows
        }


NO_ANNOTATIONS = Annotations()
