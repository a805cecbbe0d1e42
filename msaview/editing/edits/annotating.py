"""Edits of what is said about the rows. They hold for every version, and each is one step."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from msaview.editing.document.document import Document
from msaview.editing.edits import content_edits
from msaview.formats import attachments
from msaview.formats.reading import read_bytes
from msaview.model.annotated_rows import RowPlaces
from msaview.model.annotations import DESCRIPTION, Tag
from msaview.model.errors import MsaviewError
from msaview.model.features import CDS, Feature, FeatureList

Changes = dict[str, Mapping[int, Any]]


def attach(document: Document, path: Path, fallback_row: int | None) -> list[str]:
    """Returns notices."""
    attached = document.patiently(
        f"Reading {path.name}",
        lambda _: attachments.attach(
            read_bytes(path), str(path), document.annotated(), fallback_row
        ),
    )
    if attached.sets:
        notes = replace(document.current.notes, sets=attached.sets)
        content_edits.set_notes(document, notes, "Attach Column Sets")
    elif attached.features:
        change(document, "Attach Features", {"features": attached.features})
    elif attached.metadata:
        change(document, "Attach Metadata", {"metadata": attached.metadata})
    return attached.notices


def add_feature(document: Document, kind: str, name: str, strand: int = 0) -> int:
    """On the selected residues of each selected row; `strand` is as they are shown.

    Returns how many rows got one.
    """
    kind, version, new = " ".join(kind.split()), document.current, {}
    if not kind:
        raise MsaviewError("a feature needs a kind")
    strand = strand or int(kind == CDS)
    for row in document.selection.rows.tolist():
        places, row_id = RowPlaces(version.view(), row), version.rows[row].id
        if parts := places.parts_within(*document.selection.columns(version.width)):
            own = -strand if places.is_turned else strand
            feature = Feature(kind, " ".join(name.split()), parts[:: own or 1], own)
            new[row_id] = FeatureList([*document.annotations.value.features_of(row_id), feature])
    if not new:
        raise MsaviewError("the selection holds no numbered residue")
    change(document, "New Feature", {"features": new})
    return len(new)


def features_at(document: Document, row: int, column: int) -> list[Feature]:
    """The shortest first."""
    version = document.current
    features = document.annotations.value.features_of(version.rows[row].id)
    if not features:
        return []
    parts = RowPlaces(version.view(), row).parts_within(column, column + 1)
    return features.at(parts[0][0]) if parts else []


def delete_features(
    document: Document, ids: Iterable[int], is_doomed: Callable[[Feature], bool]
) -> None:
    old, new = document.annotations.value, {}
    for row_id in ids:
        kept = FeatureList(each for each in old.features_of(row_id) if not is_doomed(each))
        if len(kept) < len(old.features_of(row_id)):
            new[row_id] = kept
    if new:
        change(document, "Delete Features", {"features": new})


def delete_metadata(document: Document, column: str) -> None:
    new = {
        row_id: {name: value for name, value in values.items() if name != column}
        for row_id, values in document.annotations.value.metadata.items()
    }
    change(document, "Delete Metadata", {"metadata": new})


def tags_as_text(tags: Iterable[Tag]) -> str:
    return "\n".join(
        f"{tag.name}  {tag.text}".strip() if tag.name else f"#{tag.text}" for tag in tags
    )


def notes_of_row(document: Document, row: int) -> list[Tag]:
    """Its description is part of its title, and is changed by renaming."""
    tags = document.annotations.value.tags.get(document.current.rows[row].id, ())
    return [each for each in tags if each.name != DESCRIPTION]


def set_header(document: Document, text: str) -> None:
    """From text as `tags_as_text` gives it."""
    if (header := _tags_in(text)) != document.annotations.value.header:
        document.history.perform(_Change("Edit Notes", document, header=header))


def set_notes_of_row(document: Document, row: int, text: str) -> None:
    tags, row_id = _tags_in(text), document.current.rows[row].id
    if any(each.name in ("", DESCRIPTION) for each in tags):
        raise MsaviewError("each line needs a tag; to change the description, rename the row")
    if [each[:2] for each in tags] != [each[:2] for each in notes_of_row(document, row)]:
        change(document, "Edit Notes", {"tags": {row_id: tags}})


def _tags_in(text: str) -> tuple[Tag, ...]:
    tags = []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if re.match(r"#(=| ?STOCKHOLM)", line):
            raise MsaviewError(f"line {number} must start with its tag, such as CC, and not with #")
        if line.startswith("#"):
            tags.append(Tag("", line[1:]))
        elif line:
            name, *rest = line.split(None, 1)
            tags.append(Tag(name, "".join(rest)))
    return tuple(tags)


def metadata_values(document: Document, column: str) -> list[str]:
    """For each row in view; empty if it has none."""
    table, nothing = document.annotations.value.metadata, dict[str, str]()
    return [table.get(each, nothing).get(column, "") for each in document.order.ids.tolist()]


def change(document: Document, label: str, changes: Changes) -> None:
    document.history.perform(_Change(label, document, changes))


@dataclass
class _Change:
    """It trades only what it names, since rows that came later may have brought their own."""

    label: str
    document: Document
    changes: Changes = field(default_factory=dict)
    header: tuple[Tag, ...] | None = None

    def redo(self) -> None:
        old = self.document.annotations.value
        new = old.updated(self.changes)
        if self.header is not None:
            new, self.header = replace(new, header=self.header), old.header
        self.changes = {
            kind: {row: getattr(old, kind).get(row) for row in rows}
            for kind, rows in self.changes.items()
        }
        self.document.annotations.set(new)

    undo = redo
