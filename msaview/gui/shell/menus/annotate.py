"""The Annotate menu."""

import operator
from collections.abc import Callable
from functools import partial

from msaview.editing.document.document import Document
from msaview.editing.document.selection import Cell
from msaview.editing.edits import annotating, column_marking, column_noting, structure_edits
from msaview.gui.forms.annotating import FeatureForm, LineForm, NotesForm, SetForm
from msaview.gui.forms.asking import ask_choices
from msaview.gui.shell.action import Action, Menu, on_document, on_session, when
from msaview.gui.shell.menus.conditions import ALIGNED, COLUMNS_SELECTED, NUCLEOTIDES, SELECTED
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.model.errors import MsaviewError
from msaview.model.features import CDS

_USUAL_KINDS = {True: ["site", "domain", "motif"], False: ["site", CDS, "gene", "primer"]}
_WITH_STRUCTURE = when(lambda s: s.document.current.notes.structure)


def _in_columns(window: Workspace) -> bool:
    return ALIGNED(window) and COLUMNS_SELECTED(window)


def _place(session: Session) -> str:
    columns = column_marking.selected_columns(session.document)
    return f"columns {columns[0] + 1:,} to {columns[-1] + 1:,}"


def _kinds_in(document: Document) -> list[str]:
    lists = document.annotations.value.features.values()
    return list(dict.fromkeys(kind for each in lists for kind in each.kinds))


def _new_feature(window: Workspace) -> None:
    session, document = window.current, window.current.document
    looks, is_protein = session.looks, document.alphabet.is_protein

    def add(kind: str, name: str, strand: int) -> None:
        annotating.add_feature(document, kind, name, strand)
        if not looks.overlays.value.shows_kind(kind):
            looks.overlay(switched_kinds=looks.overlays.value.switched_kinds ^ {kind})

    kinds = list(dict.fromkeys([*_USUAL_KINDS[is_protein], *_kinds_in(document)]))
    FeatureForm(window, kinds, not is_protein, add).ask()


def _delete_feature(window: Workspace) -> None:
    document = window.current.document
    row, column = document.selection.cursor
    own, found = document.current.rows[row], annotating.features_at(document, row, column)
    if not found:
        raise MsaviewError("the residue at the cursor is in no feature")
    titles = [each.described(own.numbering).partition("\n")[0] for each in found]
    sentence = f"The features of {document.current.labels[row]} at the cursor:"
    for index in ask_choices(window, "Delete a feature", sentence, "Delete", titles):
        annotating.delete_features(document, [own.id], partial(operator.is_, found[index]))


def _new_set(window: Workspace) -> None:
    document = window.current.document
    add = partial(column_noting.add_set, document)
    SetForm(window, _place(window.current), not document.alphabet.is_protein, add).ask()


def _write_on_line(window: Workspace) -> None:
    document = window.current.document
    row, span = document.selection.cursor.row, slice(*document.selection.columns(0))
    tags = {
        False: [each.tag for each in document.current.notes.lines] or ["SS_cons", "RF"],
        True: list(document.annotations.value.residue_line_tags) or ["SS"],
    }

    def read(tag: str, is_of_row: bool) -> str:
        return column_noting.text_of_line(document, tag, row if is_of_row else None)[span].decode()

    def write(tag: str, is_of_row: bool, symbols: str) -> None:
        column_noting.write_on_line(document, tag, symbols, row if is_of_row else None)
        overlays = window.current.looks.overlays.value
        if not (is_of_row or tag in dict(overlays.shown_lines(document.current.notes))):
            window.current.looks.overlay(switched_lines=overlays.switched_lines ^ {tag})

    LineForm(window, _place(window.current), document.current.labels[row], tags, read, write).ask()


def _to_partner(session: Session) -> None:
    document = session.document
    document.hover.set()
    if (partner := document.partner_column) is None:
        session.messages.hint.set("The column at the cursor is not paired.")
        return
    document.selection.set_cell(Cell(document.selection.cursor.row, partner))
    column_marking.show_selected(document)
    session.viewport.reveal_cursor()


def _edit_header(window: Workspace) -> None:
    document = window.current.document
    text = annotating.tags_as_text(document.annotations.value.header)
    NotesForm(window, "the alignment", text, partial(annotating.set_header, document)).ask()


def _edit_notes_of_row(window: Workspace) -> None:
    document = window.current.document
    row = document.selection.cursor.row
    text = annotating.tags_as_text(annotating.notes_of_row(document, row))
    write = partial(annotating.set_notes_of_row, document, row)
    NotesForm(window, document.current.labels[row], text, write).ask()


def _deletable(session: Session) -> dict[str, Callable[[], None]]:
    document, annotations = session.document, session.document.annotations.value
    notes, ids = document.current.notes, list(annotations.features)

    def delete_kind(kind: str) -> None:
        annotating.delete_features(document, ids, lambda each: each.kind == kind)

    return {
        **{f"Features: {each}": partial(delete_kind, each) for each in _kinds_in(document)},
        **{
            f"Structure: {each.source}": partial(structure_edits.detach, document, row_id)
            for row_id, each in annotations.structures.items()
        },
        **{
            f"Line: {each.tag}": partial(column_noting.delete_line, document, each.tag, False)
            for each in notes.lines
        },
        **{
            f"Lines of the rows: {each}": partial(column_noting.delete_line, document, each, True)
            for each in annotations.residue_line_tags
        },
        **{
            f"Column set: {each.name}": partial(column_noting.delete_set, document, at)
            for at, each in enumerate(notes.sets)
        },
        **{
            f"Metadata: {each}": partial(annotating.delete_metadata, document, each)
            for each in annotations.metadata_columns
        },
    }


def _delete(window: Workspace) -> None:
    ways = _deletable(window.current)
    if not ways:
        raise MsaviewError("there are no features, structures, lines, column sets or metadata")
    for index in ask_choices(window, "Delete annotations", "Delete:", "Delete", list(ways)):
        list(ways.values())[index]()


MENU = Menu(
    "A&nnotate",
    [
        Action(
            "attach",
            "&Attach Structures, Features, Partitions or Metadata…",
            lambda w: w.opening.choose_and_attach(),
            ("Ctrl+Shift+O",),
        ),
        None,
        Action("new_feature", "New &Feature…", _new_feature, enabled=SELECTED),
        Action("new_set", "New &Column Set…", _new_set, enabled=_in_columns),
        Action("write_line", "&Write on an Annotation Line…", _write_on_line, enabled=_in_columns),
        None,
        Action(
            "partner",
            "&Go to the Paired Column",
            on_session(_to_partner),
            ("F4",),
            enabled=lambda w: _WITH_STRUCTURE(w) and COLUMNS_SELECTED(w),
        ),
        Action(
            "pair",
            "&Pair the First and Last Selected Column",
            on_document(column_noting.pair_ends),
            enabled=lambda w: NUCLEOTIDES(w) and _in_columns(w),
        ),
        Action(
            "unpair",
            "&Unpair the Selected Columns",
            on_document(column_noting.unpair),
            enabled=lambda w: _WITH_STRUCTURE(w) and _in_columns(w),
        ),
        None,
        Action("edit_header", "Edit the &Notes on the Alignment…", _edit_header),
        Action(
            "edit_row_notes", "Edit the Notes on the &Row…", _edit_notes_of_row, enabled=SELECTED
        ),
        None,
        Action(
            "delete_feature",
            "Delete a Feature at the Cursor…",
            _delete_feature,
            enabled=COLUMNS_SELECTED,
        ),
        Action("delete_annotations", "&Delete Annotations…", _delete),
    ],
)
