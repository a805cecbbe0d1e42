"""Newick: a tree as nested parentheses."""

import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from msaview.formats import nexus, phylip
from msaview.formats.nexus_commands import HEADER, WORD, commands, unquoted
from msaview.formats.text import normalised
from msaview.model.alignment import Row
from msaview.model.errors import FormatError
from msaview.model.labels import labels_of
from msaview.model.tree import Tree
from msaview.model.wording import counted, listed
from msaview.trees.comparing import leaf_numbers, with_supports
from msaview.trees.rooting import renumbered

_NEEDS_QUOTES = re.compile(r"[\s()\[\]':;,]|^$")
_NUMBER = r"[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
SUPPORT = re.compile(rf"{_NUMBER}(?:/{_NUMBER})*")
_IN_COMMENT = re.compile(rf"\)\[&(?:[^\]]*?,)?(?:prob|posterior)=({_NUMBER})[^\]]*\]".encode())
_AFTER_LENGTH = re.compile(rf"\)(:{_NUMBER})\[({_NUMBER})\]".encode())


def serialise(tree: Tree, names: Sequence[str]) -> bytes:
    """One line, with branch lengths and support. Names that hold punctuation are quoted."""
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
            support = tree.supports[node] if tree.supports else ""
            waiting += [")" + support + branch, right, ",", left, "("]
    return "".join(pieces).encode()


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name


def parse(
    data: bytes, rows: Sequence[Row], source: str = "", notices: list[str] | None = None
) -> Tree:
    """The first tree of a Newick or NEXUS file, over the rows that its leaves name.

    Leaves that are not rows are pruned. Forks of more than two become a series of pairs.
    """
    clades, count = _clades(data, source)
    tips = [clade for clade in clades if not clade.clades]
    leaves = _leaf_rows(tips, rows, source)
    if notices is not None:
        notices += [f"Used the first of {count:,} trees."] * (count > 1)
        if pruned := [tip.name for tip in tips if id(tip) not in leaves]:
            notices.append(
                f"Left out {counted(len(pruned), 'tip')} without a row: {listed(pruned)}."
            )
        named = [each.name for each in clades if each.clades and each.name and not _support(each)]
        notices += [f"Left out the names of clades: {listed(named)}."] * bool(named)
    numbers, sums = leaf_numbers(len(rows)).tolist(), dict[int, int]()
    lengths: list[float] = [0.0] * len(rows)
    below: dict[int, list[int]] = {}
    nodes = dict(leaves)
    has_lengths = any(clade.branch_length for clade in clades)
    for clade in reversed(clades):
        own = numbers[leaves[id(clade)]] if id(clade) in leaves else 0
        sums[id(clade)] = own + sum(sums[id(child)] for child in clade.clades)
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
    total = sums[id(clades[0])]
    supports = {
        min(sums[id(each)], total - sums[id(each)]): text
        for each in clades
        if each.clades and (text := _support(each))
    }
    tree = renumbered(below, lengths, nodes[id(clades[0])], len(rows))
    return with_supports(tree, supports) if supports else tree


def parse_alone(data: bytes, source: str = "") -> tuple[Tree, list[str]]:
    """A tree that has no rows yet, and the names of its leaves. Each branch needs its length."""
    clades = _clades(data, source)[0]
    tips = [clade for clade in clades if not clade.clades]
    for each in clades[1:]:
        if each.branch_length is None or not 0 <= each.branch_length < math.inf:
            place = f"to {each.name}" if each.name and not each.clades else "to a clade"
            cause = f"the branch {place} needs a length of 0 or more, in substitutions per site"
            raise FormatError(cause, source=source)
    names = ["_".join(tip.name.split()) for tip in tips]
    if not all(names) or len(set(names)) < len(names):
        raise FormatError("each leaf of the tree needs a name of its own", source=source)
    return parse(data, [Row(at, tip.name) for at, tip in enumerate(tips)], source), names


def _clades(data: bytes, source: str) -> tuple[list[Any], int]:
    """Those of the first tree, each before its children; and the number of trees."""
    from Bio.Phylo import NewickIO

    try:
        text, count, labels = _first_tree(_with_plain_supports(normalised(data, [])))
        root = next(NewickIO.parse(io.StringIO(text))).root
    except FormatError as error:
        raise FormatError(error.cause, error.line, source) from None
    except (NewickIO.NewickError, ValueError, StopIteration, AttributeError, KeyError) as error:
        raise FormatError(f"this is not a Newick tree: {error}", source=source) from None
    clades, waiting = [], [root]
    while waiting:
        clades.append(clade := waiting.pop())
        waiting += reversed(clade.clades)
        if not clade.clades:
            clade.name = labels.get(clade.name, clade.name or "")
    return clades, count


def _with_plain_supports(data: bytes) -> bytes:
    """MrBayes, BEAST and RAxML put them in comments."""
    data = _IN_COMMENT.sub(lambda found: b")%.2f" % float(found[1]), data)
    return _AFTER_LENGTH.sub(rb")\2\1", data)


def _support(clade: Any) -> str:
    text = str(clade.name or "" if clade.confidence is None else clade.confidence)
    return text if SUPPORT.fullmatch(text) else ""


def _first_tree(data: bytes) -> tuple[str, int, dict[str, str]]:
    """Its Newick text, the number of trees, and the names that its labels stand for."""
    if not nexus.recognises(data):
        if b"(" not in data:
            raise FormatError("found no tree; a Newick tree starts with '('", 1)
        return data.decode(), len(re.findall(rb";\s*\(", data)) + 1, {}
    trees: list[str] = []
    labels: dict[str, str] = {}
    for command in commands(HEADER.sub(b"", data, 1).decode(), 1, []):
        if command.name in ("tree", "utree") and "(" in command.text:
            trees.append(command.text[command.text.find("(", command.text.find("=") + 1) :] + ";")
        elif command.name == "taxlabels" and not trees:
            taxa = list(map(unquoted, WORD.findall(command.text)))
            labels = {str(at): name for at, name in enumerate(taxa, 1)} | {n: n for n in taxa}
        elif command.name == "translate" and not trees:
            pairs = re.findall(r"([^\s,]+)\s+('(?:[^']|'')*'|[^\s,]+)", command.text)
            labels = {unquoted(key): unquoted(name) for key, name in pairs}
    if not trees:
        raise FormatError("this NEXUS file holds no tree")
    return trees[0], len(trees), labels


def _leaf_rows(leaves: list[Any], rows: Sequence[Row], source: str) -> dict[int, int]:
    """Each way to spell the names is tried for the leaves and rows that are left over."""
    found: dict[int, int] = {}
    free = list(range(len(rows)))
    for names, spelling in _spellings(rows):
        waiting: dict[str, list[int]] = {}
        for index in reversed(free):
            waiting.setdefault(names[index], []).append(index)
        for leaf in leaves:
            if id(leaf) not in found and (candidates := waiting.get(spelling(leaf.name))):
                found[id(leaf)] = candidates.pop()
        free = sorted(set(free) - set(found.values()))
        if not free:
            return found
    missing = listed(np.take(labels_of(rows), free).tolist())
    raise FormatError(f"the tree has no leaf for {missing}", source=source)


def _spellings(rows: Sequence[Row]) -> Iterator[tuple[list[str], Callable[[str], str]]]:
    """A name for each row, and what to do to a leaf's name before comparing it with those.

    A tree may come from a file that we wrote. Other programs write `_` for punctuation, and MAFFT
    puts the row's number in front and cuts long titles.
    """

    def plain(name: str) -> str:
        return re.sub(r"[^A-Za-z0-9]+", "_", name)

    names, titles = [row.name for row in rows], [row.title for row in rows]
    yield labels_of(rows), str
    yield names, str
    yield titles, str
    yield nexus.tokens_of(rows, []), str
    yield phylip.tokens_of(rows, []), str
    for each in (names, titles):
        yield [re.sub(r"\W", "_", name) for name in each], lambda leaf: re.sub(r"\W", "_", leaf)
    starts = [plain(title)[:150].strip("_") for title in titles]
    yield (
        [f"{number}_{start}" for number, start in enumerate(starts, 1)],
        lambda leaf: leaf.partition("_")[0] + "_" + plain(leaf.partition("_")[2])[:150].strip("_"),
    )
    yield starts, lambda leaf: plain(re.sub(r"^\d+_", "", leaf))[:150].strip("_")
    yield phylip.tokens_of(rows, [], strict=True), str
