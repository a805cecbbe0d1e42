"""Newick: a tree as nested parentheses."""

import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from msaview.formats.text import normalised
from msaview.model.alignment import Row
from msaview.model.errors import FormatError
from msaview.model.tree import Tree
from msaview.model.wording import listed
from msaview.trees.rooting import renumbered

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


def parse(data: bytes, rows: Sequence[Row], source: str = "") -> Tree:
    """The first tree of a file, over the rows that its leaves name.

    Leaves that are not rows are pruned. Forks of more than two become a series of pairs.
    """
    from Bio.Phylo import NewickIO

    try:
        text = normalised(data, []).decode()
        if "(" not in text:
            raise FormatError("found no tree; a Newick tree starts with '('", 1)
        root = next(NewickIO.parse(io.StringIO(text))).root
    except FormatError as error:
        raise FormatError(error.cause, error.line, source) from None
    except (NewickIO.NewickError, ValueError, StopIteration, AttributeError, KeyError) as error:
        raise FormatError(f"this is not a Newick tree: {error}", source=source) from None

    clades, waiting = [], [root]
    while waiting:
        clades.append(waiting.pop())
        waiting += reversed(clades[-1].clades)
    leaves = _leaf_rows([clade for clade in clades if not clade.clades], rows, source)
    lengths: list[float] = [0.0] * len(rows)
    below: dict[int, list[int]] = {}
    nodes = dict(leaves)
    has_lengths = any(clade.branch_length for clade in clades)
    for clade in reversed(clades):
        kept = [nodes[id(child)] for child in clade.clades if id(child) in nodes]
        while len(kept) > 1:
            below[len(lengths)] = kept[-2:]
            kept[-2:] = [len(lengths)]
            lengths.append(0.0)
        if kept:
            nodes[id(clade)] = kept[0]
        if id(clade) in nodes:
            length = (clade.branch_length or 0.0) if has_lengths else 1.0
            lengths[nodes[id(clade)]] += length if 0 < length < math.inf else 0.0
    return renumbered(below, lengths, nodes[id(root)], len(rows))


def _leaf_rows(leaves: list[Any], rows: Sequence[Row], source: str) -> dict[int, int]:
    """Programs write `_` for punctuation in names, so that is tried for what is left over."""
    found: dict[int, int] = {}
    free = list(range(len(rows)))
    spellings: list[Callable[[str], str]] = [str, lambda name: re.sub(r"\W", "_", name)]
    for spelling in spellings:
        for key in (lambda row: row.name, lambda row: row.title):
            waiting: dict[str, list[int]] = {}
            for index in reversed(free):
                waiting.setdefault(spelling(key(rows[index])), []).append(index)
            for leaf in leaves:
                if id(leaf) not in found and (candidates := waiting.get(spelling(leaf.name or ""))):
                    found[id(leaf)] = candidates.pop()
            free = sorted(set(free) - set(found.values()))
    if free:
        missing = listed([rows[index].name for index in free])
        raise FormatError(f"the tree has no leaf for {missing}", source=source)
    return found
