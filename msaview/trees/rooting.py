"""Moving the root of a tree, and giving it more or fewer leaves."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from msaview.model.alignment import Indices
from msaview.model.errors import MsaviewError
from msaview.model.tree import Tree
from msaview.trees.comparing import leaf_numbers, split_keys, with_notes_of, with_supports


def rerooted(tree: Tree, node: int, height: float) -> Tree:
    """The same unrooted tree, with its root `height` above `node`."""
    if node == tree.root:
        return tree
    below = {parent: [left, right] for parent, left, right in tree.joins}
    lengths = tree.lengths.tolist()
    path = [node]
    while path[-1] != tree.root:
        path.append(int(tree.parents[path[-1]]))

    # Each node on the path takes its parent as a child. The old root drops out.
    upper = next(child for child in below[tree.root] if child != path[-2])
    carried = lengths[upper]
    for child, parent in reversed(list(pairwise(path[:-1]))):
        below[parent] = [upper if each == child else each for each in below[parent]]
        lengths[upper] = carried + tree.lengths[parent]
        upper, carried = parent, 0.0
    lengths[upper] = carried + tree.lengths[node] - height
    lengths[node] = height
    below[tree.root] = [node, upper]
    return with_notes_of(renumbered(below, lengths, tree.root, tree.leaf_count), tree)


def renumbered(
    below: dict[int, list[int]], lengths: list[float], root: int, leaf_count: int
) -> Tree:
    """A tree from its inner nodes' pairs of children, numbered in any way above the leaves."""
    inner = [root] if root in below else []
    for node in inner:
        inner.extend(child for child in below[node] if child in below)
    old = [*range(leaf_count), *reversed(inner)]
    new = {node: number for number, node in enumerate(old)}
    children = np.array(
        [[new[child] for child in below[node]] for node in reversed(inner)], np.intp
    )
    return Tree(children.reshape(-1, 2), np.array([lengths[node] for node in old[:-1]] + [0.0]))


def midpoint_rooted(tree: Tree) -> Tree:
    """Rooted half way along the longest path between two leaves."""
    farthest = [(0.0, leaf) for leaf in range(tree.leaf_count)]
    longest, start = 0.0, tree.root
    for _, *pair in tree.joins:
        near, far = sorted((farthest[c][0] + tree.lengths[c], farthest[c][1]) for c in pair)
        farthest.append(far)
        if near[0] + far[0] > longest:
            longest, start = near[0] + far[0], far[1]
    node, remaining = start, longest / 2
    while node != tree.root and remaining > tree.lengths[node]:
        node, remaining = int(tree.parents[node]), remaining - tree.lengths[node]
    return rerooted(tree, node, remaining)


def outgroup_rooted(tree: Tree, leaves: Indices) -> Tree:
    """Half way along the branch that parts these leaves from all others."""
    chosen = tree.sum_below(np.isin(np.arange(tree.leaf_count), leaves) * 1)
    are_below = (chosen == tree.sizes) & (chosen == chosen[-1])
    are_above = (chosen == 0) & (tree.sizes == tree.leaf_count - chosen[-1])
    nodes = np.flatnonzero((are_below | are_above)[:-1])
    if not len(nodes):
        raise MsaviewError(
            "no branch parts just those rows from the others, so they are no outgroup"
        )
    return rerooted(tree, int(nodes[0]), tree.lengths[nodes[0]] - tree.lengths[nodes].sum() / 2)


def with_more_leaves(tree: Tree, places: Indices, leaf_count: int) -> Tree:
    """Leaf k becomes leaf `places[k]` of `leaf_count`; the new leaves join above the root."""
    names = [*places.tolist(), *range(leaf_count, leaf_count + len(tree.children))]
    below = {names[node]: [names[left], names[right]] for node, left, right in tree.joins}
    lengths = np.zeros(2 * leaf_count - 1)
    lengths[names] = tree.lengths
    root = names[tree.root]
    for leaf in np.setdiff1d(np.arange(leaf_count), places).tolist():
        lengths[leaf] = tree.depths.max()
        node = leaf_count + len(below)
        below[node], root = [root, leaf], node
    larger = replace(renumbered(below, lengths.tolist(), root, leaf_count), about=tree.about)
    numbers = np.zeros(leaf_count, np.intp)
    numbers[places] = leaf_numbers(tree.leaf_count)
    by_split = dict(zip(split_keys(tree).tolist(), tree.supports, strict=False))
    return with_supports(larger, by_split, numbers) if by_split else larger


def restricted(tree: Tree, leaves: Indices) -> Tree:
    """The tree over some of its leaves; `leaves[k]` becomes leaf k."""
    stand_ins = {leaf: number for number, leaf in enumerate(leaves.tolist())}
    lengths = [float(tree.lengths[leaf]) for leaf in stand_ins]
    below: dict[int, list[int]] = {}
    for node, *pair in tree.joins:
        kept = [stand_ins[child] for child in pair if child in stand_ins]
        if len(kept) == 2:
            stand_ins[node], below[len(lengths)] = len(lengths), kept
            lengths.append(0.0)
        elif kept:
            stand_ins[node] = kept[0]
        if kept:
            lengths[stand_ins[node]] += tree.lengths[node]
    smaller = renumbered(below, lengths, stand_ins[tree.root], len(leaves))
    return with_notes_of(smaller, tree, leaves)


def rooted_like(tree: Tree, ids: Indices, other: Tree, other_ids: Indices) -> Tree | None:
    """On the branch that parts the rows as the other's root does; None if it has no such branch.

    The ids are those of each tree's leaves. The smaller side of that root is the outgroup.
    """
    sides = (np.flatnonzero(np.isin(ids, other_ids[other.leaves(c)])) for c in other.children[-1])
    outgroup = min(sides, key=len)
    if any(set(tree.leaves(each)) == set(outgroup) for each in tree.children[-1]):
        return tree
    try:
        return outgroup_rooted(tree, outgroup) if len(outgroup) else None
    except MsaviewError:
        return None
