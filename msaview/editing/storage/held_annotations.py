"""Which of a document's annotations no file holds."""

from collections.abc import Sequence

from msaview.editing.document.version import Version
from msaview.editing.storage.snapshots import stored_ids
from msaview.model.annotations import KINDS, NO_ANNOTATIONS, OF_COLUMNS, Annotations
from msaview.model.column_notes import ColumnNotes


class HeldAnnotations:
    """Keeps its last answer, so that an edit does not pay for all rows."""

    def __init__(self) -> None:
        self._question: list[object] = []
        self._answer: list[str] = []

    def lacking(
        self, annotations: Annotations, versions: list[Version], held: Sequence[Annotations]
    ) -> list[str]:
        """The kinds, of rows and of the header, that none of `held` has as they are."""
        if annotations is NO_ANNOTATIONS:
            return []
        question = [annotations, *(each.rows for each in versions), *held]
        if list(map(id, question)) != list(map(id, self._question)):
            ids = stored_ids(versions)
            self._question = question
            self._answer = [
                kind
                for kind in KINDS
                if kind not in OF_COLUMNS
                and annotations.content(kind, ids)
                not in [each.content(kind, ids) for each in held or [NO_ANNOTATIONS]]
            ]
        return self._answer


def lacking_notes(notes: ColumnNotes, held: Sequence[ColumnNotes]) -> list[str]:
    return [
        kind
        for kind in OF_COLUMNS
        if getattr(notes, kind) not in [(), *(getattr(each, kind) for each in held)]
    ]
