"""Edits of the annotation lines, the base pairs and the column sets. Each is one step."""

import re
from dataclasses import replace

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.edits import annotating
from msaview.editing.edits.column_marking import selected_columns
from msaview.editing.edits.content_edits import set_notes
from msaview.model import base_pairs
from msaview.model.annotated_rows import RowPlaces
from msaview.model.annotations import ResidueLine
from msaview.model.column_notes import STRUCTURE_TAG, ColumnSet, Line
from msaview.model.errors import MsaviewError

_WORD = re.compile(r"[!-~]+")


def text_of_line(document: Document, tag: str, row: int | None = None) -> bytes:
    """A symbol for each column, from a row's line or else the alignment's; blank if it has none."""
    version = document.current
    if row is None:
        line = next((each for each in version.notes.lines if each.tag == tag), Line(tag, b""))
        return line.fitted(version.width)
    return RowPlaces(version.view(), row).text_of(_residue_line(document, row, tag))


def write_on_line(document: Document, tag: str, symbols: str, row: int | None = None) -> None:
    """Over the selected columns. One symbol fills them all."""
    columns = selected_columns(document)
    if not _WORD.fullmatch(tag):
        raise MsaviewError("a line's name is one word of plain letters, digits and signs")
    if not _WORD.fullmatch(symbols):
        raise MsaviewError("use plain letters, digits and signs, with '.' for a blank")
    if len(symbols) not in (1, len(columns)):
        raise MsaviewError(f"give one symbol, or one for each of the {len(columns):,} columns")
    old = text_of_line(document, tag, row)
    cells = np.frombuffer(old, np.uint8).copy()
    cells[columns] = np.frombuffer(symbols.encode(), np.uint8)
    text = cells.tobytes()
    if base_pairs.has_pairs(tag, text):
        unmatched = base_pairs.unmatched_in(text)
        if len(unmatched) > len(base_pairs.unmatched_in(old)):
            raise MsaviewError(
                f"'{chr(text[unmatched[0]])}' in column {unmatched[0] + 1:,} would have no "
                "partner; select both sides of a pair, or use Pair and Unpair"
            )
    if text == old:
        return
    if row is None:
        _set_line(document, Line(tag, text), "Edit Annotation Line")
    else:
        _set_residue_line(document, row, tag, text)


def delete_line(document: Document, tag: str, is_of_rows: bool) -> None:
    if is_of_rows:
        kept = {
            row_id: tuple(each for each in lines if each.tag != tag)
            for row_id, lines in document.annotations.value.residue_lines.items()
        }
        annotating.change(document, "Delete Annotation Line", {"residue_lines": kept})
    else:
        notes = document.current.notes
        lines = tuple(each for each in notes.lines if each.tag != tag)
        set_notes(document, replace(notes, lines=lines), "Delete Annotation Line")


def pair_ends(document: Document) -> None:
    """The first and the last selected column."""
    columns, structure = selected_columns(document), document.current.notes.structure
    if len(columns) < 2:
        raise MsaviewError("select from one column of the pair to the other")
    tag = structure.tag if structure else STRUCTURE_TAG
    text = base_pairs.with_pair(text_of_line(document, tag), int(columns[0]), int(columns[-1]))
    _set_line(document, Line(tag, text), "Pair Columns")


def unpair(document: Document) -> None:
    """Each selected column, and its partner."""
    structure = document.current.notes.structure
    assert structure
    old = structure.fitted(document.current.width)
    if (text := base_pairs.without_pairs(old, selected_columns(document))) == old:
        raise MsaviewError("no selected column is paired")
    _set_line(document, Line(structure.tag, text), "Unpair Columns")


def add_set(document: Document, name: str, by_codon_position: bool = False) -> None:
    """Of the selected columns. It takes the place of its namesake, and is a part if it can be."""
    name, columns = " ".join(name.split()), selected_columns(document)
    if not name:
        raise MsaviewError("a name cannot be empty")
    new = [ColumnSet.of(name, columns)]
    if by_codon_position:
        new = [ColumnSet.of(f"{name}_{at + 1}", columns[at::3]) for at in range(3)]
    names = {each.name.lower() for each in new}
    kept = [each for each in document.current.notes.sets if each.name.lower() not in names]
    is_free = not any(each.is_part and np.isin(each.columns, columns).any() for each in kept)
    new = [each._replace(is_part=is_free) for each in new if each.packed]
    _set_sets(document, [*kept, *new], "New Column Set")


def delete_set(document: Document, index: int) -> None:
    sets = list(document.current.notes.sets)
    del sets[index]
    _set_sets(document, sets, "Delete Column Set")


def toggle_part(document: Document, index: int) -> None:
    """A set that becomes a part puts those out that it overlaps."""
    sets = list(document.current.notes.sets)
    chosen = sets[index]._replace(is_part=not sets[index].is_part)
    for at, each in enumerate(sets if chosen.is_part else ()):
        sets[at] = each._replace(
            is_part=each.is_part and not np.isin(each.columns, chosen.columns).any()
        )
    sets[index] = chosen
    _set_sets(document, sets, "Change the Partition")


def _set_sets(document: Document, sets: list[ColumnSet], label: str) -> None:
    set_notes(document, replace(document.current.notes, sets=tuple(sets)), label)


def _set_line(document: Document, line: Line, label: str) -> None:
    notes = document.current.notes
    lines = {each.tag: each for each in (*notes.lines, line)}
    set_notes(document, replace(notes, lines=tuple(lines.values())), label)


def _residue_line(document: Document, row: int, tag: str) -> ResidueLine:
    lines = document.annotations.value.residue_lines.get(document.current.rows[row].id, ())
    return next((each for each in lines if each.tag == tag), ResidueLine(tag, b""))


def _set_residue_line(document: Document, row: int, tag: str, text: bytes) -> None:
    old, row_id = _residue_line(document, row, tag), document.current.rows[row].id
    new = RowPlaces(document.current.view(), row).line_from(tag, text, old.filler, old.text)
    annotations = document.annotations.value
    lines = {each.tag: each for each in (*annotations.residue_lines.get(row_id, ()), new)}
    changes: annotating.Changes = {"residue_lines": {row_id: tuple(lines.values())}}
    if verbatim := annotations.verbatim.get(row_id):
        others = tuple(each for each in verbatim.lines if each[0] != tag)
        changes["verbatim"] = {row_id: verbatim._replace(lines=others)}
    annotating.change(document, "Edit Annotation Line", changes)
