"""Splits: how trees over the same leaves differ, and how well each branch is supported."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from msaview.model.alignment import Indices, Mask
from msaview.model.tree import Tree


def shared_splits(tree: Tree, other: Tree) -> Mask:
    """For each node, whether the other tree also has an edge that parts its leaves from the
    rest.
    """
    return np.isin(split_keys(tree), split_keys(other))


def robinson_foulds(tree: Tree, other: Tree) -> tuple[int, int]:
    """The splits that only one of the unrooted trees has, and the most that there could be."""
    return len(np.setxor1d(split_keys(tree), split_keys(other))), max(0, 2 * tree.leaf_count - 6)


def missing_share(tree: Tree, truth: Tree) -> float:
    """Of the true tree's inner branches, those that the tree lacks. They must have a length."""
    wanted = real_splits(truth)
    return 1 - float(np.isin(wanted, split_keys(tree)).mean()) if len(wanted) else 0.0


def supported_conflicts(tree: Tree, other: Tree) -> Mask:
    """The nodes whose branch is well supported, and is not in the other tree."""
    return tree.is_supported & ~shared_splits(tree, other) & distinct_inner_branches(tree)


def inner_branches(tree: Tree) -> Mask:
    """The nodes whose branch has at least two leaves on either side."""
    return (tree.sizes > 1) & (tree.sizes < tree.leaf_count - 1)


def distinct_inner_branches(tree: Tree) -> Mask:
    """The two branches at the root are one in the unrooted tree. The longer stands for it."""
    chosen = inner_branches(tree)
    for pair in tree.children[-1:]:
        chosen[pair[tree.lengths[pair].argmin()]] = False
    return chosen


def real_splits(tree: Tree) -> Indices:
    """The keys of the inner branches that have a length."""
    return np.unique(split_keys(tree)[inner_branches(tree) & (tree.lengths > 0)])


def split_keys(tree: Tree, numbers: Indices | None = None) -> Indices:
    """Each leaf has a random number; a split is named by the smaller of its two sums."""
    sums = tree.sum_below(leaf_numbers(tree.leaf_count) if numbers is None else numbers)
    return np.minimum(sums, sums[-1] - sums)


def leaf_numbers(count: int) -> Indices:
    return np.random.default_rng(0).integers(1, 2**62 // count, count)


def with_supports(tree: Tree, by_split: Mapping[int, str], numbers: Indices | None = None) -> Tree:
    """Support belongs to a split, and so holds wherever the root is."""
    pairs = zip(split_keys(tree, numbers).tolist(), inner_branches(tree).tolist(), strict=True)
    supports = tuple(by_split.get(key, "") * is_inner for key, is_inner in pairs)
    return replace(tree, supports=supports if any(supports) else ())


def supported_by(tree: Tree, samples: Sequence[Tree], as_percent: bool) -> Tree:
    """Each branch gets the share of the samples that have it."""
    counts = Counter(key for sample in samples for key in real_splits(sample).tolist())
    shares = {key: counts[key] / len(samples) for key in real_splits(tree).tolist()}
    return with_supports(
        tree,
        {key: f"{100 * each:.0f}" if as_percent else f"{each:.2f}" for key, each in shares.items()},
    )


def with_notes_of(new: Tree, old: Tree, leaves: Indices | None = None) -> Tree:
    """Leaf k of the new tree is `leaves[k]` of the old. Of joined branches, the lowest counts."""
    new = replace(new, about=old.about)
    if not old.supports:
        return new
    numbers, theirs = leaf_numbers(new.leaf_count), np.zeros(old.leaf_count, np.intp)
    theirs[slice(None) if leaves is None else leaves] = numbers
    pairs = zip(split_keys(old, theirs).tolist(), old.supports, strict=True)
    return with_supports(new, {key: text for key, text in reversed(list(pairs)) if text}, numbers)
