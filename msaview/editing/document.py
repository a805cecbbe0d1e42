"""An open file: its versions, and the state that all its panels share."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from msaview.editing.events import Event
from msaview.editing.history import History
from msaview.editing.row_order import RowOrder
from msaview.editing.selection import Hover, Selection
from msaview.editing.version import GUIDE_TREE, Version
from msaview.formats.reading import Loaded
from msaview.formats.registry import Format
from msaview.formats.writing import write_file
from msaview.model.alphabet import Alphabet
from msaview.model.tree import Tree
from msaview.scoring.scheme import Scheme, default_scheme


class Document:
    """`path` is None for a document that Save must ask a name for, such as an example."""

    def __init__(self, loaded: Loaded, title: str, path: Path | None = None) -> None:
        self.title, self.path, self.format = title, path, loaded.format
        self.current = Version("opened", loaded.alignment)
        self.versions = [self.current]
        self.scheme = default_scheme(loaded.alignment.alphabet)
        self.tree_source = GUIDE_TREE
        self.order = RowOrder(len(loaded.alignment))
        self.selection, self.hover, self.history = Selection(), Hover(), History()
        self.edit_in_progress = False
        self._saving_notices = loaded.saving_notices
        self._on_disk = self.current.state
        self._saved_version: Version | None = None
        self._ever_saved = {self.current.state}

        self.cells_changed = Event()  # by an edit, or by turning to another version
        self.versions_changed = Event()
        self.scores_changed = Event()  # without a change of the cells
        self.tree_changed = Event()
        self.saved = Event()

    @property
    def alphabet(self) -> Alphabet:
        return self.current.alphabet

    @property
    def modified(self) -> bool:
        """Whether the version in view differs from the file."""
        return self.current.state is not self._on_disk

    @property
    def unsaved_version(self) -> Version | None:
        """What closing would lose: the version in view, or hand edits in any other."""
        at_risk = [self.current, *(version for version in self.versions if version.editable)]
        return next((each for each in at_risk if each.state not in self._ever_saved), None)

    @property
    def file_holds_other_version(self) -> bool:
        """Whether saving would replace the work of another version that was saved there."""
        return self._saved_version not in (None, self.current, self.current.origin)

    @property
    def baseline(self) -> Version | None:
        """The version that scores are compared with: the one edited, or else the one before."""
        index = self.versions.index(self.current)
        return self.current.origin or (self.versions[index - 1] if index else None)

    @property
    def shown_tree_source(self) -> str:
        """The chosen source, or UPGMA for a version that no method gave a tree."""
        missing = self.tree_source == GUIDE_TREE and GUIDE_TREE not in self.current.trees
        return "upgma" if missing else self.tree_source

    @property
    def tree(self) -> Tree | None:
        return self.current.trees.get(self.shown_tree_source)

    def unused_label(self, stem: str) -> str:
        labels = {version.label for version in self.versions}
        candidates = [stem, *(f"{stem} {number}" for number in range(2, len(labels) + 2))]
        return next(label for label in candidates if label not in labels)

    def add(self, version: Version) -> None:
        self.versions.append(version)
        self.versions_changed.emit()

    def withdraw(self, fork: Version) -> None:
        """Take a fork whose edits were all undone off the list."""
        assert fork.origin is not None
        self.show(fork.origin)
        self.versions.remove(fork)
        self.versions_changed.emit()

    def show(self, version: Version) -> None:
        if version is self.current:
            return
        tree_before, self.current = self.tree, version
        self.hover.set()
        self.cells_changed.emit()
        self.versions_changed.emit()
        if self.tree is None or self.tree is not tree_before:
            self.tree_changed.emit()

    def adopt(self, version: Version, label: str) -> None:
        """Turn to a new version, as a step that can be undone."""
        step = _Switch(label, self, self.current, version)
        step.redo()
        self.history.record(step)

    def set_scheme(self, scheme: Scheme) -> None:
        scheme.substitution.table(self.alphabet)  # raises if the matrix does not fit
        self.scheme = scheme
        self.scores_changed.emit()

    def set_alphabet(self, alphabet: Alphabet) -> None:
        if alphabet.is_protein != self.alphabet.is_protein:
            self.scheme = default_scheme(alphabet)
        for version in self.versions:
            version.set_alphabet(alphabet)
        self.cells_changed.emit()
        self.scores_changed.emit()

    def set_tree_source(self, source: str) -> None:
        """Choosing a computed tree builds it anew, from the alignment as it is now."""
        self.tree_source = source
        if source != GUIDE_TREE:
            self.current.trees.pop(source, None)
        self.tree_changed.emit()

    def sort_by_tree(self) -> None:
        if self.tree:
            self.order.set(self.tree.facing(self.order.lines).leaf_order)

    def restore_order(self) -> None:
        self.order.set(np.arange(len(self.current.rows)))

    def save(self, path: Path, file_format: Format) -> list[str]:
        """Write the version in view, and return notices. A failure changes nothing."""
        notices = write_file(self.current.alignment(), path, file_format) + self._saving_notices
        self.title, self.path, self.format = path.name, path, file_format
        self._saving_notices = []
        self._on_disk, self._saved_version = self.current.state, self.current
        self._ever_saved.add(self.current.state)
        self.saved.emit()
        return notices


@dataclass(frozen=True)
class _Switch:
    label: str
    document: Document
    before: Version
    after: Version

    def undo(self) -> None:
        self.document.show(self.before)

    def redo(self) -> None:
        self.document.show(self.after)
