"""Ordering the rows, and collapsing the tree, by a column of the metadata."""

import re

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.edits import row_edits, tree_edits
from msaview.editing.edits.annotating import metadata_values
from msaview.model.alignment import Indices
from msaview.model.tree import Tree
from msaview.model.wording import natural_key

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3})|,(?=\d{3}(,\d{3})*\.)|\.(?=\d{3}(\.\d{3})*,)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DATE = re.compile(r"(\d\d?)[./-](\d\d?)[./-](\d{4})")


def in_order(values: list[str]) -> list[str]:
    """The distinct ones that are not empty: numbers by size, and then dates and words.

    Dates that end in the year start with the day, unless one of them cannot. Commas separate
    thousands, unless one of them cannot.
    """
    distinct = set(values) - {""}
    is_month_first = any(int(date[2]) > 12 for date in map(_DATE.fullmatch, distinct) if date)

    numbers = (each for each in distinct if "," in each and not re.search("[a-zA-Z]", each))
    separator = "," * all(map(_GROUPED.fullmatch, numbers))

    def key(value: str) -> tuple[object, ...]:
        if _NUMBER.fullmatch(number := _THOUSANDS.sub("", value).replace(separator, "")):
            return 0, float(number.replace(",", ".")), value
        if date := _DATE.fullmatch(value):
            return (
                1,
                natural_key(date.expand(r"\3-\1-\2" if is_month_first else r"\3-\2-\1")),
                value,
            )
        return 1, natural_key(value), value

    return sorted(distinct, key=key)


def ranks_of(values: list[str]) -> Indices:
    """Each one's index in `in_order`; -1 for an empty one."""
    ranks = {value: rank for rank, value in enumerate(in_order(values))}
    return np.array([ranks.get(each, -1) for each in values], np.intp)


def sort_by(document: Document, column: str) -> None:
    """The saved order too. Rows with one value keep their order, and those with none come last."""
    row_edits.reorder(document, _ordered(document, column), "Sort Rows")


def group_by(document: Document, column: str) -> None:
    """The same, on screen only."""
    document.order.set_folds([])
    document.order.show_in(_ordered(document, column))


def collapse_by(document: Document, column: str) -> int:
    """Each largest clade whose rows share a value. Returns how many."""
    tree = document.trees.shown
    assert tree
    shared = shared_in_clades(tree, ranks_of(metadata_values(document, column)))
    is_largest = (shared >= 0) & ((shared[tree.parents] < 0) | (tree.parents < 0))
    nodes = np.flatnonzero(is_largest & (tree.sizes > 1)).tolist()
    document.order.set_folds([])
    tree_edits.sort_rows(document)
    document.order.set_folds(list(map(tree.leaves, nodes)))
    return len(nodes)


def shared_in_clades(tree: Tree, ranks: Indices) -> Indices:
    """For each node, the rank that all its leaves have, or -1."""
    shared = ranks.tolist()
    for _, left, right in tree.joins:
        shared.append(shared[left] if shared[left] == shared[right] else -1)
    return np.array(shared)


def _ordered(document: Document, column: str) -> Indices:
    ranks, rows = ranks_of(metadata_values(document, column)), document.order.every_row
    return rows[np.argsort(np.where(ranks < 0, len(ranks), ranks)[rows], kind="stable")]
