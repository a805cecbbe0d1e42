"""Building a tree for a version that has none."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.document.document import Document
from msaview.editing.document.messages import Messages
from msaview.editing.document.version import Version
from msaview.editing.edits import tree_edits
from msaview.editing.jobs.latest import CANCELLED
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.progress import Progress
from msaview.model.tree import Tree
from msaview.trees.building import TREE_METHODS, tree_of_alignment

UNASKED_ROWS = 5_000
_UNASKED_WORK = 2e11  # rows² x columns


class _Wanted(NamedTuple):
    version: Version
    ids: bytes
    source: str


class MissingTreeAnalysis(Analysis[_Wanted, Tree]):
    """Builds the kind of tree that the user chose; and UPGMA unasked, where that is quick."""

    name = "tree"
    needs_kernels = True

    def __init__(self, document: Document, pool: WorkerPool, messages: Messages) -> None:
        super().__init__(document, pool, document.trees.changed)
        self._messages = messages
        self._building: _Wanted | None = None
        self._basis = document.current.state

    def subject(self) -> _Wanted | None:
        version, trees = self.document.current, self.document.trees
        rows, origin = len(version.rows), version.origin or version
        if trees.shown is not None or rows < 2 or version.ragged or trees.is_declined:
            return None
        is_quick = rows <= UNASKED_ROWS and rows**2 * version.width <= _UNASKED_WORK
        if trees.source not in TREE_METHODS and (origin.ragged or not is_quick):
            return None
        wanted = _Wanted(version, self.document.order.ids.tobytes(), trees.shown_source)
        is_under_way = self.busy and self._building == wanted._replace(version=origin)
        return self._building if is_under_way else wanted  # a first edit does not start it again

    def fits(self, old: _Wanted, new: _Wanted) -> bool:
        return old == new

    def work(self, subject: _Wanted) -> Callable[[Progress], Tree]:
        self._building, self._basis = subject, subject.version.state
        return partial(tree_of_alignment, subject.version.alignment(), subject.source)

    def take(self, subject: _Wanted, result: Tree) -> None:
        versions = [
            each
            for each in self.document.versions
            if subject.version in (each, each.origin) and each.ids.tobytes() == subject.ids
        ]
        self.document.trees.add_computed(subject.source, result, self._basis, versions)
        if not self.document.history.edit_in_progress:
            tree_edits.sort_if_due(self.document)

    def fail(self, cause: str) -> None:
        self.document.trees.is_declined = True
        if cause != CANCELLED:
            self._messages.tell(f"No tree: {cause}", True)
        self._asked = None  # so that choosing it again tries again
        super().fail(cause)
