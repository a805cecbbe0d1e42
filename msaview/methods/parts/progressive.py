"""Merging along a guide tree: once a gap, always a gap."""

from collections.abc import Callable
from typing import Protocol, Self, TypeVar

import numpy as np

from msaview.methods.parts.path import Path
from msaview.methods.parts.profile import Profile
from msaview.model.alignment import Mask
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.weights import tree_weights


class Joinable(Protocol):
    """What can be merged along a tree, such as a profile or a graph."""

    def joined(self, other: Self, path: Path) -> Self: ...


Group = TypeVar("Group", bound=Joinable)
Join = tuple[int, int, int]


def merge_along(
    tree: Tree,
    leaf: Callable[[int], Group],
    align: Callable[[Group, Group], Path],
    threads: int,
    progress: Progress,
) -> Mask:
    """Align the two groups below each node, from the leaves up; return where the residues land."""
    groups: dict[int, Group] = {}
    paths: dict[int, Path] = {}

    def merge(join: Join) -> None:
        node, *children = join
        first, second = (leaf(c) if c < tree.leaf_count else groups.pop(c) for c in children)
        paths[node] = align(first, second)
        groups[node] = first.joined(second, paths[node])

    by_levels(tree, merge, threads, progress)
    return layout_of(tree, paths)


def by_levels(tree: Tree, merge: Callable[[Join], None], threads: int, progress: Progress) -> None:
    """Each join after those below it."""
    done = 0
    for level in levels(tree):
        share = progress.part(done / len(tree.joins), (done + len(level)) / len(tree.joins))
        parallel_map(merge, level, threads, share)
        done += len(level)


def align_profiles(
    sequences: Sequences,
    tree: Tree,
    align: Callable[[Profile, Profile], Path],
    threads: int,
    progress: Progress,
) -> Mask:
    """Progressive alignment of profiles, with the tree's sequence weights."""
    weights = tree_weights(tree)

    def leaf(row: int) -> Profile:
        return Profile.of_sequence(sequences[row], weights[row], sequences.alphabet)

    return merge_along(tree, leaf, align, threads, progress)


def levels(tree: Tree) -> list[list[Join]]:
    """The joins in batches, each of which needs only the batches before it."""
    heights = [0] * tree.leaf_count
    batches: list[list[Join]] = []
    for node, left, right in tree.joins:
        heights.append(1 + max(heights[left], heights[right]))
        if heights[node] > len(batches):
            batches.append([])
        batches[heights[node] - 1].append((node, left, right))
    return batches


def layout_of(tree: Tree, paths: dict[int, Path]) -> Mask:
    """Follow the paths down from the root, to find the final column of each residue."""
    width = paths[tree.root].width
    occupied = np.zeros((tree.leaf_count, width), bool)
    final = {tree.root: np.arange(width)}
    for node, left, right in reversed(tree.joins):
        columns = final.pop(node)
        for child, into in ((left, paths[node].first), (right, paths[node].second)):
            if child < tree.leaf_count:
                occupied[child, columns[into]] = True
            else:
                final[child] = columns[into]
    return occupied
