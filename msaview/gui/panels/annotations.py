"""The legend of the features, lines and column sets; the metadata; and the notes."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPlainTextEdit

from msaview.editing.document.messages import Messages
from msaview.editing.edits import annotating, column_noting, selecting
from msaview.gui.panels.metadata import MetadataBox
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.looks import Looks
from msaview.gui.state.overlays import OF_ROWS
from msaview.gui.style.categories import category_colour
from msaview.gui.widgets.check_list import CheckList, Entry
from msaview.gui.widgets.layouts import in_a_row
from msaview.gui.widgets.panel import Panel
from msaview.model.column_notes import CHARSET

_NOTHING = "The Annotate menu attaches features, partitions and metadata, and makes new ones."
_MOST_FEATURES = 20


class AnnotationsPanel(Panel):
    """Has a part for each kind of annotation that there is. A new kind brings it forward."""

    def __init__(self, viewport: DocumentViewport, looks: Looks, messages: Messages) -> None:
        super().__init__()
        self._document, self._viewport, self._looks = viewport.document, viewport, looks
        self.kinds = CheckList("Features", "The ticked kinds are drawn")
        self.lines = CheckList("Lines", "The ticked ones are drawn above the grid")
        self.sets = CheckList(
            "Column sets; ticked ones partition", "Click one to select its columns"
        )
        self.metadata = MetadataBox(viewport, looks, messages)
        self.notes = QPlainTextEdit(readOnly=True, placeholderText=_NOTHING)
        self.notes.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.notes.setMinimumSize(90, 40)
        layout = in_a_row(self.kinds, self.lines, self.sets, self.metadata, self.notes, spacing=1)
        for index, stretch in enumerate((2, 2, 3, 4, 4)):
            layout.setStretch(index, stretch)
        self.setLayout(layout)
        self.kinds.toggled.connect(self._toggle_kind)
        self.lines.toggled.connect(self._toggle_line)
        self.sets.toggled.connect(lambda index: column_noting.toggle_part(self._document, index))
        self.sets.chosen.connect(self._select_set)
        self._announced: set[str] = set()
        document = self._document
        for model in (looks, document.versions, document.history, document.trees):
            model.changed.connect(self.refresh)
        document.selection.changed.connect(self._show_notes)
        QTimer.singleShot(0, self, self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        annotations, notes = self._document.annotations.value, self._document.current.notes
        present = {
            "features": bool(annotations.features),
            "lines": bool(notes.lines or annotations.residue_lines),
            "sets": bool(notes.sets),
            "metadata": bool(annotations.metadata),
        }
        if new := {kind for kind, is_there in present.items() if is_there} - self._announced:
            self._announced |= new
            self.wanted.emit()
        if not self.isVisible():
            return
        present["features"] |= bool(annotations.structures)
        parts = self.kinds, self.lines, self.sets, self.metadata
        for part, is_there in zip(parts, present.values(), strict=True):
            part.setVisible(is_there)
        kinds, overlays = self._looks.feature_kinds, self._looks.overlays.value
        self.kinds.show_entries(
            [
                Entry(kind, f"{kinds.counts[kind]:,}", colour.name(), overlays.shows_kind(kind))
                for kind, colour in kinds.colours.items()
            ]
        )
        shown = overlays.shown_lines(notes)
        self.lines.show_entries(
            [Entry(each.tag, is_ticked=each in shown) for each in notes.lines]
            + [
                Entry(OF_ROWS + tag, is_ticked=overlays.shows_lines_of_rows(tag))
                for tag in annotations.residue_line_tags
            ]
        )
        width = self._document.current.width
        self.sets.show_entries(
            [
                Entry(
                    each.name + " (EXSET)" * (each.command != CHARSET),
                    f"{len(each.within(width)):,}",
                    category_colour(at),
                    each.is_part,
                )
                for at, each in enumerate(notes.sets)
            ]
        )
        self.metadata.refresh()
        self._show_notes()

    def _show_notes(self) -> None:
        """Those of the row with the cursor, and then those of the alignment."""
        document, annotations = self._document, self._document.annotations.value
        if not self.isVisible() or document.history.edit_in_progress:
            return
        paragraphs = []
        if len(document.selection.rows) == 1:
            row, column = document.selection.cursor
            own = document.current.rows[row]
            found = annotating.features_at(document, row, column) if document.selection.stop else []
            shown = [each for each in found if self._looks.overlays.value.shows_kind(each.kind)]
            paragraphs += [each.described(own.numbering) for each in shown[:_MOST_FEATURES]]
            lines = [own.title, annotating.tags_as_text(annotating.notes_of_row(document, row))]
            lines += [
                f"{key}: {value}" for key, value in annotations.metadata.get(own.id, {}).items()
            ]
            paragraphs.append("\n".join(filter(None, lines)))
        paragraphs.append(annotating.tags_as_text(annotations.header))
        if (text := "\n\n".join(filter(None, paragraphs))) != self.notes.toPlainText():
            self.notes.setPlainText(text)
        hint = "Click a residue to read about it and its row." if self._announced else _NOTHING
        self.notes.setPlaceholderText(hint)

    def _toggle_kind(self, index: int) -> None:
        switched = self._looks.overlays.value.switched_kinds
        self._looks.overlay(switched_kinds=switched ^ {self.kinds.entries[index].text})

    def _toggle_line(self, index: int) -> None:
        switched = self._looks.overlays.value.switched_lines
        self._looks.overlay(switched_lines=switched ^ {self.lines.entries[index].text})

    def _select_set(self, index: int) -> None:
        version = self._document.current
        if len(columns := version.notes.sets[index].within(version.width)):
            selecting.select_columns(self._document, int(columns[-1]), int(columns[0]))
            self._viewport.centre_selection()
