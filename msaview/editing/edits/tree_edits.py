"""Choosing, turning and folding the tree. None of this changes an alignment file."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import LOADED_TREE, Version
from msaview.model.alignment import Alignment, Indices
from msaview.model.alphabet import GAP
from msaview.model.residue_edits import only_columns
from msaview.model.tree import Tree
from msaview.trees.building import TREE_METHODS
from msaview.trees.rooting import midpoint_rooted, outgroup_rooted, rerooted


def choose_source(document: Document, source: str) -> None:
    """Choosing a computed tree builds it anew, from the alignment as it is now.

    Rows that were in the order of the old tree take that of the new.
    """
    trees = document.trees
    trees.sorts_next = are_rows_sorted(document) or (trees.shown is None and trees.sorts_next)
    if source in TREE_METHODS:
        trees.exchange(source, None)
    else:
        trees.choose(source)
    sort_if_due(document)


def show_version(document: Document, version: Version) -> None:
    """Rows that were moved into the order of the old version's tree take that of the new one's."""
    were_sorted = are_rows_sorted(document) and not document.order.is_as_saved
    document.show(version)
    document.trees.sorts_next |= were_sorted
    sort_if_due(document)


def sort_if_due(document: Document) -> None:
    if document.trees.sorts_next and document.trees.shown:
        document.trees.sorts_next = False
        document.order.follow(document.trees.shown.facing(document.order.ranks).leaf_order)


def are_rows_sorted(document: Document) -> bool:
    tree, order = document.trees.shown, document.order
    return tree is not None and np.array_equal(tree.facing(order.ranks).leaf_order, order.every_row)


def load(document: Document, tree: Tree) -> None:
    document.history.perform(_TreeSwap("Load Tree", document, document.current, LOADED_TREE, tree))
    sort_rows(document)


def selected_node(document: Document) -> int | None:
    """The node whose leaves are exactly the selected rows."""
    tree, rows = document.trees.shown, document.selection.rows
    if tree is None or not len(rows):
        return None
    ranks = tree.first_ranks[rows]
    found = np.flatnonzero((tree.first_ranks == ranks.min()) & (tree.sizes == len(rows)))
    return int(found[0]) if len(found) and np.ptp(ranks) == len(rows) - 1 else None


def reroot(document: Document, node: int) -> None:
    """Half way up the node's branch."""
    _reroot(document, lambda tree: rerooted(tree, node, tree.lengths[node] / 2))


def root_at_midpoint(document: Document) -> None:
    _reroot(document, midpoint_rooted)


def root_on_outgroup(document: Document) -> None:
    """The selected rows."""
    _reroot(document, lambda tree: outgroup_rooted(tree, document.selection.rows))


def _reroot(document: Document, turn: Callable[[Tree], Tree]) -> None:
    trees = document.trees
    assert trees.shown
    tree = turn(trees.shown)
    if basis := trees.bases.get(trees.shown):
        trees.bases[tree] = basis
    document.order.set_folds([])
    document.history.perform(
        _TreeSwap("Reroot", document, document.current, trees.shown_source, tree)
    )
    sort_rows(document)


def sort_rows(document: Document) -> None:
    if document.trees.shown:
        document.order.show_in(document.trees.shown.facing(document.order.ranks).leaf_order)


def restore_rows(document: Document) -> None:
    document.order.set_folds([])
    document.order.show_in(document.order.saved_rows)


def flip(document: Document, node: int) -> None:
    """The node's two clades change places. The tree always faces the rows, so the rows move."""
    assert document.trees.shown
    tree = document.trees.shown.facing(document.order.ranks)
    children = tree.children.copy()
    children[node - tree.leaf_count] = children[node - tree.leaf_count, ::-1]
    document.order.show_in(Tree(children, tree.lengths).leaf_order)


def is_folded(document: Document, node: int) -> bool:
    assert document.trees.shown
    leaves = document.trees.shown.leaves(node)
    leaves = leaves[~document.order.hidden[leaves]]
    return any(
        len(rows) == len(leaves) and np.isin(rows, leaves).all()
        for rows in document.order.folds.values()
    )


def toggle_fold(document: Document, node: int) -> None:
    assert document.trees.shown
    leaves, was_folded = document.trees.shown.leaves(node), is_folded(document, node)
    others = [rows for rows in document.order.folds.values() if not np.isin(rows, leaves).any()]
    sort_rows(document)
    document.order.set_folds(others if was_folded else [*others, leaves])


def sub_alignment(document: Document, rows: Indices) -> Alignment:
    """Some rows as they are aligned with each other, in the order on screen."""
    chosen = document.annotated(rows=document.order.as_shown(rows))
    return only_columns(chosen, (chosen.cells != GAP).any(axis=0))


@dataclass
class _TreeSwap:
    label: str
    document: Document
    version: Version
    source: str
    tree: Tree | None

    def redo(self) -> None:
        self.document.show(self.version)
        self.tree = self.document.trees.exchange(self.source, self.tree)

    undo = redo
