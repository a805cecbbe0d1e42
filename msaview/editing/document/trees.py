"""Which of a version's trees is shown."""

from weakref import WeakKeyDictionary, WeakSet

from msaview.editing.document.events import Event
from msaview.editing.document.states import EditState
from msaview.editing.document.version import (
    GIVEN_TREES,
    GUIDE_TREE,
    LIKELIEST_TREE,
    TRUE_TREE,
    Version,
)
from msaview.editing.document.versions import Versions
from msaview.model.tree import Tree
from msaview.trees.building import TREE_METHODS


class Trees:
    """The choice among the trees of the version in view, each of which is known by its source.

    `computed` are the trees that took no hand work. With `sorts_next`, the rows are to be shown in
    the order of the tree that is being built. `is_declined` holds from cancelling a tree until
    one is chosen again. `bases` has the state of the cells that each tree was estimated from, and
    `exported` the `about`, or else the source, of those that were written to a file.
    """

    def __init__(self, versions: Versions) -> None:
        self._versions = versions
        self.source = GUIDE_TREE
        self.computed: WeakSet[Tree] = WeakSet()
        self.bases: WeakKeyDictionary[Tree, EditState] = WeakKeyDictionary()
        self.exported: set[str] = set()
        self.sorts_next = self.is_declined = False
        self.changed = Event()

    @property
    def shown_source(self) -> str:
        """The chosen source; or if the version has no such tree, its method's, or else UPGMA."""
        trees = self._versions.current.trees
        if self.source in trees or self.source in TREE_METHODS:
            return self.source
        own = TRUE_TREE if self._versions.current.is_truth else GUIDE_TREE
        return own if own in trees else "upgma"

    @property
    def shown(self) -> Tree | None:
        return self._versions.current.trees.get(self.shown_source)

    @property
    def is_shown_stale(self) -> bool:
        return self.is_stale(self._versions.current, self.shown_source)

    def is_stale(self, version: Version, source: str) -> bool:
        """Whether it was estimated from other cells. A mere guide tree claims nothing of them."""
        tree = version.trees.get(source)
        if tree is None or source in GIVEN_TREES or (source == GUIDE_TREE and not tree.about):
            return False
        basis = self.bases.get(tree)
        return basis is None or basis.of_cells is not version.state.of_cells

    def add_likeliest(self, tree: Tree, basis: EditState, version: Version) -> None:
        self.bases[tree], version.trees[LIKELIEST_TREE] = basis, tree
        self.changed.emit()

    def note_exported(self, tree: Tree) -> None:
        self.exported.add(tree.about or self.source)
        self.changed.emit()

    def choose(self, source: str) -> None:
        self.source, self.is_declined = source, False
        self.changed.emit()

    def exchange(self, source: str, tree: Tree | None) -> Tree | None:
        """Show this tree, or none, as the source's. Returns the one that it had."""
        trees = self._versions.current.trees
        other = trees.pop(source, None)
        if tree:
            trees[source] = tree
        self.choose(source)
        return other

    def add_computed(
        self, source: str, tree: Tree, basis: EditState, versions: list[Version]
    ) -> None:
        """To those of the versions that have none from this source."""
        self.computed.add(tree)
        self.bases[tree] = basis
        for version in versions:
            version.trees.setdefault(source, tree)
        self.changed.emit()

    def follow(self, before: Tree | None) -> None:
        """The version in view was replaced, and this tree was shown until then."""
        if self.shown is None or self.shown is not before:
            self.changed.emit()
