"""Newick: a tree as nested parentheses."""

import re
from collections.abc import Sequence

from msaview.model.tree import Tree

_NEEDS_QUOTES = re.compile(r"[\s()\[\]':;,]|^$")


def serialise(tree: Tree, names: Sequence[str]) -> bytes:
    """One line, with branch lengths. Names that hold punctuation are quoted."""
    pieces = []
    waiting: list[int | str] = [tree.root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            pieces.append(node)
            continue
        branch = ";\n" if node == tree.root else f":{tree.lengths[node]:.6g}"
        if node < tree.leaf_count:
            pieces.append(_quoted(names[node]) + branch)
        else:
            _, left, right = tree.joins[node - tree.leaf_count]
            waiting += [")" + branch, right, ",", left, "("]
    return "".join(pieces).encode()


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name
