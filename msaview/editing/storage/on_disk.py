"""What is on disk of a document, and what would be lost.

Nothing here is a flag that an edit must remember to set. Each file's content is noted when it is
read or written, and every answer compares that with the document as it is now.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.events import Event
from msaview.editing.document.row_order import saved_order
from msaview.editing.document.states import EditState
from msaview.editing.document.version import LIKELIEST_TREE, TRUE_TREE, Version
from msaview.editing.storage.held_annotations import HeldAnnotations, lacking_notes
from msaview.formats.reading import Loaded, Signature, signature_of
from msaview.formats.registry import Format
from msaview.formats.writing import is_same_file
from msaview.model.alignment import Indices, Row
from msaview.model.alphabet import GAP
from msaview.model.annotations import KINDS, NO_ANNOTATIONS, Annotations
from msaview.model.column_notes import NO_NOTES, ColumnNotes
from msaview.model.numbering import with_range
from msaview.model.wording import joined, listed

_LOOKS = ("colours", "reading", "reference", "overlays")  # scrolling and zooming are not work
_TREES = {LIKELIEST_TREE: "a maximum-likelihood tree", TRUE_TREE: "the true tree"}


@dataclass(eq=False)
class Copy:
    """A version as it was when a file took it: its cells, its names and the order of its rows."""

    version: Version
    state: EditState
    rows: tuple[Row, ...]
    saved_ids: Indices
    was_ragged: bool
    notes: ColumnNotes

    def __post_init__(self) -> None:
        self._verdict = (self.rows, self.saved_ids, True)

    def equals(self, version: Version, saved_ids: Indices) -> bool:
        """The last verdict is kept, so that a drag does not pay for all rows."""
        if version.state is not self.state:
            return False
        if self._verdict[0] is not version.rows or self._verdict[1] is not saved_ids:
            same = version.rows == self.rows and np.array_equal(
                saved_order(self.rows, saved_ids), saved_order(self.rows, self.saved_ids)
            )
            self._verdict = (version.rows, saved_ids, same)
        return self._verdict[2]


@dataclass(eq=False)
class File:
    """A file that the document was read from or saved to.

    `unkept` says what it holds that a save would not write back. A project has `settings`.
    `passed_over` are the versions that there were to choose from when it was written.
    """

    path: Path
    signature: Signature | None
    format: Format | None
    copies: list[Copy]
    unkept: list[str] = field(default_factory=list)
    settings: dict[str, object] | None = None
    passed_over: list[Version] = field(default_factory=list)
    is_as_opened: bool = False
    has_other_parts: bool = False
    annotations: Annotations = NO_ANNOTATIONS

    @property
    def is_project(self) -> bool:
        return self.settings is not None

    @property
    def is_intact(self) -> bool:
        """Whether no other program or tab has changed, moved or deleted it."""
        return self.signature is not None and signature_of(self.path) == self.signature


class Loss(NamedTuple):
    """Something that no file holds. Saving `version` keeps it; with none, only a project does.

    One that `is_secondary` does not decide which version is offered for saving.
    """

    text: str
    version: Version | None = None
    is_secondary: bool = False


class OnDisk:
    """The files that hold a document's work. Save, close, the title and the journal all ask it.

    `home` is the file that Save writes. `unkept` says what the opened file held that no save
    writes, until a save has been made all the same. `replaced` are the versions whose file another
    version has taken.
    """

    def __init__(self, document: Document) -> None:
        self.document = document
        self.files: list[File] = []
        self.home: File | None = None
        self.unkept: list[str] = []
        self.changed = Event()
        self._first = document.versions[0]
        self._ever_held = {self._first}
        self._annotations = HeldAnnotations()
        self.replaced: set[Version] = set()
        self._partition: tuple[File, ColumnNotes] | None = None
        self._saved_ids = document.order.arrangement.saved
        for event in (
            document.history.changed,
            document.versions.changed,
            document.scoring.changed,
            document.trees.changed,
            document.lock.changed,
            document.view.changed,
            document.order.changed,
            document.annotations.changed,
        ):
            event.connect(self.changed.emit)

    def look_again(self) -> None:
        """Another program may have changed a file."""
        self.changed.emit()

    # What the files hold

    def note_opened(self, loaded: Loaded, is_home: bool = True) -> None:
        assert loaded.path
        file = File(
            loaded.path, loaded.signature, loaded.format, [self._copy(self.document.current)]
        )
        file.unkept, file.has_other_parts = loaded.unkept, loaded.has_other_parts
        file.annotations = self.document.annotations.value
        file.is_as_opened, self.unkept = True, loaded.unkept * is_home
        self.add(file, is_home)

    def note_version_saved(
        self, path: Path, file_format: Format, version: Version, is_whole: bool = False
    ) -> None:
        if old := self.file_at(path):
            self.replaced.update(self.displaced_by(version, old))
        self.replaced.discard(version)
        file = File(path, signature_of(path), file_format, [self._copy(version)])
        saved = self.document.alignment_to_save(version)
        file.annotations = saved.annotations.only(file_format.holds_annotations)
        file.copies[0].notes = file.annotations.columns
        if not file_format.holds_layout(saved):
            file.copies[0].state = EditState()
        file.passed_over = [
            each for each in self.document.versions if each.ragged or not version.ragged
        ]
        file.is_as_opened = bool(old and old.is_as_opened and is_whole)
        self._note_saved(file)

    def note_project(self, path: Path, signature: Signature | None) -> None:
        """It has just been opened or saved."""
        copies = list(map(self._copy, self.document.versions))
        file = File(path, signature, None, copies, settings=self._settings(copies))
        file.annotations = self.document.annotations.value
        self._note_saved(file)

    def note_partition_exported(self, path: Path, notes: ColumnNotes) -> None:
        file = File(path, signature_of(path), None, [])
        self._partition = file, ColumnNotes(sets=notes.partition)
        self.changed.emit()

    @property
    def exported_partition(self) -> ColumnNotes:
        return self._partition[1] if self._partition and self._partition[0].is_intact else NO_NOTES

    def add(self, file: File, is_home: bool) -> None:
        """In place of whatever was known of that path."""
        self.files = [each for each in self.files if not is_same_file(each.path, file.path)]
        self.files.append(file)
        self._ever_held.update(copy.version for copy in file.copies)
        self.home = file if is_home else self.home
        self.changed.emit()

    def file_at(self, path: Path) -> File | None:
        return next((each for each in self.files if is_same_file(each.path, path)), None)

    def file_holding(self, version: Version) -> File | None:
        """The latest file that holds the version just as it is."""
        return self._holding(version, self._intact_files())

    # What closing would lose

    def losses(self) -> list[Loss]:
        """Hand edits, the version in view, and any that lost its file. Also each result that
        came after the last save; and once there is a project, all that it would hold.
        """
        document, files = self.document, self._intact_files()
        project = next((each for each in self.files[::-1] if each.is_project), None)
        held_cells = {copy.state for file in files for copy in file.copies}
        continued = {version.forebear for version in document.versions} - self.replaced
        revised = set() if project else self._revised(files)
        passed_over = {version for file in files for version in file.passed_over}
        losses = []
        for version in document.versions:
            label, in_view = f"“{version.label}”", version is document.current
            if self._holding(version, files) or (version in revised and not in_view):
                continue
            if version.state in held_cells:
                if version.editable or in_view:
                    losses.append(Loss(f"the names or the order of the rows in {label}", version))
            elif version.editable:
                losses.append(Loss(f"your edits in {label}", version))
            elif version in self._ever_held | self.replaced and (
                in_view or version not in continued
            ):
                why = ", which no file holds" if self.files else ""
                losses.append(Loss(f"the version {label}{why}", version))
            elif in_view or project:
                losses.append(Loss(f"the version {label}", version))
            elif version.provenance and version not in passed_over | continued:
                losses.append(Loss(f"the result {label}", version, is_secondary=True))
        losses += self._lost_names(files, losses) or self._lost_order(losses)
        losses = losses or self._lost_undoing()
        losses += self._lost_annotations(files, project, losses, revised)
        if project:
            return losses + self._lost_settings(project)
        is_any_settled = any(len(version.marks.settled) for version in document.versions)
        for source, text in _TREES.items():
            trees = (version.trees.get(source) for version in document.versions)
            if {tree.about or source for tree in trees if tree} - document.trees.exported:
                losses.append(Loss(text, None, True))
        return losses + [Loss("which columns are settled", None, True)] * is_any_settled

    def other_unsaved_results(self, losses: list[Loss]) -> list[Version]:
        """What would go with the losses, but is no reason to ask."""
        held = {copy.state for file in self._intact_files() for copy in file.copies}
        named = {loss.version for loss in losses}
        return [
            each
            for each in self.document.versions
            if each.provenance and each.state not in held and each not in named
        ]

    # What saving would lose

    def needs_name(self, version: Version) -> bool:
        """Whether Save must ask where to. An alignment never replaces its unaligned input."""
        home = self.home
        if home is None or home.is_project:
            return home is None
        return home.format is None or self.holds_input_of(home, version)

    def holds_input_of(self, file: File, version: Version) -> bool:
        """Whether it holds unaligned sequences as they were given, and the version is aligned."""
        if file.is_project or version.ragged or not file.copies:
            return False
        [copy], made = file.copies, version.origin or version
        first = self._first
        # Rows of one length may be unaligned too: then they have no gap, and a method was run.
        gapless = copy.version is first and made.provenance and not (first.cells == GAP).any()
        return copy.was_ragged or bool(gapless)

    def would_be_unaligned(self, file: File, version: Version) -> bool:
        """Whether the file holds an alignment, and the version has had its gaps removed."""
        return version.ragged and any(not copy.was_ragged for copy in file.copies)

    def displaced_by(self, version: Version, file: File) -> list[Version]:
        """The versions in a file that saving this one there does not carry on.

        A version carries on its forebear, unless the user saved that in preference to it.
        """
        carried_on = [version]
        while carried_on[-1] not in file.passed_over and (forebear := carried_on[-1].forebear):
            carried_on.append(forebear)
        held = (self.standing_for(copy.version) for copy in file.copies)
        return [each for each in held if each not in carried_on]

    def standing_for(self, version: Version) -> Version:
        """Itself, even if deleted; but its origin if undo has taken it off the list."""
        origin = version.origin
        is_undone = (
            origin and version.state is origin.state and version not in self.document.versions
        )
        return origin if origin and is_undone else version

    def risks(self, version: Version | None, path: Path) -> list[str]:
        """What the user should know before a version, or with None the project, is saved there."""
        file = self.file_at(path)
        if file is None or signature_of(path) is None:
            return list(self.unkept)
        if not file.is_intact:
            changed = "Another program or tab has changed this file; those changes would be lost."
            return [changed, *self.unkept]
        risks = []
        if version and self.holds_input_of(file, version):
            risks.append("It holds your unaligned sequences, which the alignment would replace.")
        elif version and self.would_be_unaligned(file, version):
            risks.append("It holds an alignment, which these unaligned sequences would replace.")
        elif version and (displaced := self.displaced_by(version, file)):
            labels = joined([f"“{each.label}”" for each in displaced])
            risks.append(f"It holds {labels}, which “{version.label}” would replace.")
        return risks + list(dict.fromkeys(file.unkept + self.unkept))

    def _note_saved(self, file: File) -> None:
        self.unkept, self._saved_ids = [], self.document.order.arrangement.saved
        self.document.title = file.path.name
        self.add(file, is_home=True)

    def _copy(self, version: Version) -> Copy:
        saved_ids = self.document.order.arrangement.saved
        return Copy(version, version.state, version.rows, saved_ids, version.ragged, version.notes)

    def _intact_files(self) -> list[File]:
        return [each for each in self.files[::-1] if each.is_intact]

    def _holding(self, version: Version, files: list[File]) -> File | None:
        saved_ids = self.document.order.arrangement.saved
        return next(
            (file for file in files if any(c.equals(version, saved_ids) for c in file.copies)), None
        )

    def _revised(self, files: list[File]) -> set[Version]:
        """Hand edits that live on in a later version that is saved or asked about."""
        found: set[Version] = set()
        for version in self.document.versions:
            if (
                version.editable
                or version is self.document.current
                or self._holding(version, files)
            ):
                line = [version]
                while forebear := line[-1].forebear:
                    line.append(forebear)
                found.update(line[1:], filter(None, (each.annotated_source for each in line)))
        return {each for each in found if each.editable} - self.replaced

    def _lost_undoing(self) -> list[Loss]:
        """Another file holds the version in view, but the home has edits that were undone."""
        home, version = self.home, self.document.current
        if not home or home.is_project or not home.is_intact or self._holding(version, [home]):
            return []
        is_same = any(self.standing_for(copy.version) is version for copy in home.copies)
        return [Loss(f"the undoing of edits that {home.path.name} still has", version)] * is_same

    def _lost_names(self, files: list[File], losses: list[Loss]) -> list[Loss]:
        """New names of rows that only versions out of view have."""
        namings = self.document.versions.namings
        if losses or not namings:
            return []
        copies = [copy for file in files for copy in file.copies]
        stored = {_without_range(row) for copy in copies for row in copy.rows if row.id in namings}
        for version in self.document.versions:
            renamed = (row for row in version.rows if row.id in namings)
            if names := [row.name for row in renamed if _without_range(row) not in stored]:
                return [Loss(f"the new name {listed(names)}", version)]
        return []

    def _lost_order(self, losses: list[Loss]) -> list[Loss]:
        """A move since the last save, of rows that only versions out of view have."""
        now, then = self.document.order.arrangement.saved, self._saved_ids
        for version in self.document.versions if now is not then and not losses else ():
            if not np.array_equal(saved_order(version.rows, now), saved_order(version.rows, then)):
                return [Loss(f"the order of the rows in “{version.label}”", version)]
        return []

    def _lost_annotations(
        self, files: list[File], project: File | None, losses: list[Loss], revised: set[Version]
    ) -> list[Loss]:
        """Those of the versions that the user works on; with a project, of all."""
        document, home = self.document, self.home
        versions = [
            each
            for each in document.versions
            if project or (each.editable and each not in revised) or each is document.current
        ]
        held = [each.annotations for each in files if project in (None, each)]
        kinds = self._annotations.lacking(document.annotations.value, versions, held)
        lacking = dict.fromkeys(kinds, document.current)
        notes = [copy.notes for file in files for copy in file.copies]
        notes += [] if project else [self.exported_partition]
        for version in set(versions) - {loss.version for loss in losses}:
            lacking |= dict.fromkeys(lacking_notes(version.notes, notes), version)
        writable = home.format.holds_annotations if home and home.format else ()
        return [
            Loss(KINDS[kind], version) if kind in writable else Loss(KINDS[kind], None, True)
            for kind, version in lacking.items()
        ]

    def _lost_settings(self, project: File) -> list[Loss]:
        then, now = project.settings or {}, self._settings(project.copies)
        if not then or not project.is_intact:
            return [Loss("the project's scoring, trees and view")]
        changed = [name for name in now if now[name] != then[name]]
        return [Loss(f"changes to {joined(changed)}")] if changed else []

    def _settings(self, copies: list[Copy]) -> dict[str, object]:
        """All that a project holds besides its versions, under the words that a user would use."""
        document, arrangement = self.document, self.document.order.arrangement
        return {
            "the list of versions": [
                copy.version.label if self.standing_for(copy.version) in document.versions else None
                for copy in copies
            ],
            "the scoring": document.scoring.scheme,
            "the alphabet": document.alphabet,
            "the hidden rows": np.sort(arrangement.hidden).tobytes(),
            "the order on screen": document.order.chosen.tobytes(),
            "the collapsed clades": [rows.tobytes() for rows in arrangement.folds],
            "the settled or hidden columns": [
                each.tobytes()
                for copy in copies
                for each in self.standing_for(copy.version).marks[:2]
            ],
            "the locked columns": document.lock.value,
            "the colours or the view": [document.view.value.get(key) for key in _LOOKS],
            "the trees": (
                document.trees.source,
                {
                    tree
                    for copy in copies
                    for tree in copy.version.trees.values()
                    if tree not in document.trees.computed
                },
            ),
        }


def _without_range(row: Row) -> tuple[int, str, int]:
    """A row's name, apart from the range that differs between versions."""
    title = with_range(row.title, (1, 1)) if row.numbering.is_in_name else row.title
    return row.id, title, row.numbering.start
