"""The versions of a document."""

from collections.abc import Iterator

from msaview.editing.document.column_marks import ColumnMarks
from msaview.editing.document.events import Event
from msaview.editing.document.naming import Naming
from msaview.editing.document.version import Version
from msaview.model.alphabet import Alphabet
from msaview.model.numbering import FIRST_NEW_PLACE, as_given


class Versions:
    """The list of versions, and the one in view. It gives them all one alphabet and the same names.

    `namings` holds the rows that were renamed, by id. A deleted version lives on off the list for
    as long as it is the origin of one that is on it.
    """

    def __init__(self, listed: list[Version], current: Version) -> None:
        self._listed, self.current = listed, current
        self.namings: dict[int, Naming] = {}
        self.changed = Event()

    def __len__(self) -> int:
        return len(self._listed)

    def __iter__(self) -> Iterator[Version]:
        return iter(self._listed)

    def __getitem__(self, index: int) -> Version:
        return self._listed[index]

    def index(self, version: Version) -> int:
        return self._listed.index(version)

    @property
    def baseline(self) -> Version | None:
        """The version that scores are compared with: the one that this came from, or the first."""
        current = self.current
        base = current.origin or (
            current.made_from if current.made_from in self._listed else self[0]
        )
        return None if base is current else base

    def with_deleted_origins(self) -> list[Version]:
        """All that must be stored, the listed ones first."""
        return list(dict.fromkeys([*self, *(each.origin for each in self if each.origin)]))

    def unused_place(self, row_id: int) -> int:
        """For a residue that is put into a row: no version has it, nor any after it."""
        places = [
            int(as_given(version.residues.places(index)).max(initial=0)) + 1
            for version in self.with_deleted_origins()
            for index, row in enumerate(version.rows)
            if row.id == row_id
        ]
        return max(FIRST_NEW_PLACE, *places)

    def unused_label(self, stem: str) -> str:
        labels = {version.label for version in self}
        candidates = [stem, *(f"{stem} {number}" for number in range(2, len(labels) + 2))]
        return next(label for label in candidates if label not in labels)

    def add(self, version: Version, index: int | None = None) -> None:
        """It may have been made, or withdrawn, before the alphabet or a name last changed."""
        if version.alphabet is not self.current.alphabet:
            version.set_alphabet(self.current.alphabet)
        version.rename_rows(self.namings)
        version.label = self.unused_label(version.label)
        self._listed.insert(len(self) if index is None else index, version)
        self.changed.emit()

    def remove(self, version: Version) -> None:
        assert version is not self.current
        self._listed.remove(version)
        self.changed.emit()

    def turn_to(self, version: Version) -> None:
        """For `Document.show`, which also moves what depends on the version in view."""
        self.current = version
        self.changed.emit()

    def relabel(self, version: Version, label: str) -> None:
        version.label = self.unused_label(label)
        self.changed.emit()

    def mark(self, version: Version, marks: ColumnMarks) -> None:
        version.marks = marks
        self.changed.emit()

    def rename_row(self, row_id: int, naming: Naming) -> None:
        self.namings[row_id] = naming
        for version in self:
            version.rename_rows(self.namings)
        self.changed.emit()

    def set_alphabet(self, alphabet: Alphabet) -> None:
        for version in self.with_deleted_origins():
            version.set_alphabet(alphabet)
