"""SATé: estimate the tree and the alignment in turn, each from the other.

Liu and others (2012), Systematic Biology 61:90-106. From `auto`'s alignment and its likeliest tree,
repeat:

1. Decompose the tree at centroid edges into subsets of close relatives.
2. Align each subset, with `auto`.
3. Merge the subsets. The paper calls on another aligner for that. Here their columns go where
   `auto` puts their residues when it aligns all rows along the tree.
4. Search for the maximum-likelihood trees of the merged alignment, and of that one of `auto`.

The alignment and tree with the highest likelihood so far go on. A round without a gain is the last.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msaview.methods import auto
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.model.alignment import Indices, Mask
from msaview.model.alphabet import GAP_CODE
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.trees.gamma_rates import CATEGORIES
from msaview.trees.likelihood import Patterns, bytes_needed, log_likelihood
from msaview.trees.rooting import midpoint_rooted
from msaview.trees.search import Fit, climbed, climbing_seconds
from msaview.trees.substitution import model_named

_TREE_BYTES = 6e8  # beyond this, only the fullest columns go into the search for the tree


@dataclass(frozen=True)
class Options:
    rounds: int = option(
        3, "Rounds", "most times to align on the tree and estimate it again", (1, 100)
    )
    subset_size: int = option(
        25,
        "Largest subset",
        "sequences that are aligned together; at most half of all, rounded up",
        (2, 200),
    )


class _Candidate(NamedTuple):
    layout: Mask
    fit: Fit


def align(task: Task, options: Options, progress: Progress) -> Result:
    stage = progress.stage("Starting alignment and tree", 0.0, 1 / (options.rounds + 1))
    start = auto.align(task, auto.Options(), stage.part(0.0, 0.6))
    if len(task.sequences) < 3:
        return Result(start.occupied)
    best, winner = _with_tree(task, start.occupied, None, stage.part(0.6, 1.0)), 0
    tree = task.tree or best.fit.tree
    largest = min(options.subset_size, math.ceil(len(task.sequences) / 2))
    known: dict[bytes, Mask] = {}
    for turn in range(1, options.rounds + 1):
        stage = progress.stage(f"Round {turn}", *np.divide([turn, turn + 1], options.rounds + 1))
        subsets = centroid_decomposition(tree, largest)
        layouts = _aligned_subsets(task, subsets, known, stage.part(0.0, 0.4))
        whole = auto.align(replace(task, tree=tree), auto.Options(), stage.part(0.4, 0.6)).occupied
        merged, before = _merged(subsets, layouts, whole), best.fit
        for layout, span in ((merged, (0.6, 0.8)), (whole, (0.8, 1.0))):
            if not np.array_equal(layout, best.layout):
                found = _with_tree(task, layout, before, stage.part(*span))
                best = max(best, found, key=lambda each: each.fit.value)
        if best.fit is before:
            break
        tree, winner = best.fit.tree, turn
    layout, (value, tree, model) = best
    about = f"Maximum likelihood under {model.describe()}: log-likelihood {value:.2f}."
    kept = f"round {winner}" if winner else "its starting alignment"
    return Result(layout, replace(tree, about=about), f"sate kept {kept}. {about}")


def centroid_decomposition(tree: Tree, largest: int) -> list[Indices]:
    """Cut the edge that best halves a part until all are small enough. Returns their leaves."""
    firsts, sizes = tree.first_ranks, tree.sizes
    parts = np.zeros(tree.root + 1, np.intp)
    cuts, waiting = 0, [0]
    while waiting:
        part = waiting.pop()
        before = np.concatenate([[0], np.cumsum(parts[tree.leaf_order] == part)])
        below, total = before[firsts + sizes] - before[firsts], before[-1]
        if total > largest:
            node = int(np.where(parts == part, np.abs(2 * below - total), 2 * total).argmin())
            cuts += 1
            inside = (firsts >= firsts[node]) & (firsts + sizes <= firsts[node] + sizes[node])
            parts[inside & (parts == part)] = cuts
            waiting += [part, cuts]
    return [np.flatnonzero(parts[: tree.leaf_count] == part) for part in range(cuts + 1)]


def _aligned_subsets(
    task: Task, subsets: list[Indices], known: dict[bytes, Mask], progress: Progress
) -> list[Mask]:
    """Most subsets come back round after round, so `known` gathers their layouts."""
    new = [rows for rows in subsets if rows.tobytes() not in known]
    made = parallel_map(lambda rows: _align_subset(task, rows), new, task.threads, progress)
    known.update(zip((rows.tobytes() for rows in new), made, strict=True))
    return [known[rows.tobytes()] for rows in subsets]


def _align_subset(task: Task, rows: Indices) -> Mask:
    subset = Task(task.sequences.take(rows), task.scheme, task.seed)
    if len(rows) == 1:
        return np.ones((1, subset.sequences.lengths[0]), bool)
    return auto.align(subset, auto.Options(), SILENT).occupied


def _merged(subsets: list[Indices], layouts: list[Mask], whole: Mask) -> Mask:
    """A column that finds no place in the whole stands alone, after the one before it."""
    keys = []
    for number, (rows, layout) in enumerate(zip(subsets, layouts, strict=True), 1):
        places = _places(layout, whole[rows])
        alone = (places < 0) * np.array([np.full(len(places), number), np.arange(len(places))])
        keys.append(np.column_stack([np.maximum.accumulate(places), *alone]))
    columns = np.unique(np.vstack(keys), axis=0, return_inverse=True)[1].ravel()
    occupied = np.zeros((len(whole), columns.max() + 1), bool)
    ends = np.cumsum([len(each) for each in keys])
    for rows, layout, its in zip(subsets, layouts, np.split(columns, ends[:-1]), strict=True):
        occupied[np.ix_(rows, its)] = layout
    return occupied


def _places(own: Mask, whole: Mask) -> Indices:
    """For each column of a subset, one of the whole or -1: in order, and keeping the most residues.

    That is the heaviest increasing chain. `ends` has the best chain up to each column of the whole.
    """
    width = whole.shape[1]
    keys = np.nonzero(own)[1] * width + (width - 1 - np.nonzero(whole)[1])
    pairs, counts = np.unique(keys, return_counts=True)
    mine, theirs = pairs // width, width - 1 - pairs % width
    ends, totals, lasts, before = [-1], [0], [-1], []
    for at, (there, count) in enumerate(zip(theirs.tolist(), counts.tolist(), strict=True)):
        rank = bisect_left(ends, there)
        total = totals[rank - 1] + count
        before.append(lasts[rank - 1])
        stop = bisect_right(totals, total, rank)
        if stop > rank or ends[rank : rank + 1] != [there]:
            ends[rank:stop], totals[rank:stop], lasts[rank:stop] = [there], [total], [at]
    places, at = np.full(own.shape[1], -1), lasts[-1]
    while at >= 0:
        places[mine[at]], at = theirs[at], before[at]
    return places


def _with_tree(task: Task, layout: Mask, earlier: Fit | None, progress: Progress) -> _Candidate:
    codes, alphabet = task.sequences.placed(layout), task.sequences.alphabet
    patterns, model = Patterns.of(codes, alphabet), model_named(None, alphabet, codes)
    gaps = np.count_nonzero(patterns.codes == GAP_CODE, axis=0)
    fullest = np.argsort(gaps, kind="stable")[: _most_patterns(len(codes), alphabet.core_size)]
    start, model = (earlier.tree, earlier.model) if earlier else (None, model)
    _, tree, model = climbed(patterns.take(fullest), model, start, task.threads, progress)
    value = log_likelihood(patterns, model, tree)
    return _Candidate(layout, Fit(value, midpoint_rooted(tree), model))


def _most_patterns(rows: int, letters: int) -> int:
    return max(64, int(1000 * _TREE_BYTES / bytes_needed(rows, 1000, letters, CATEGORIES)))


def cost(size: Size, options: Options) -> Cost:
    rows, letters = (
        int(np.clip(size.rows // 2, 2, options.subset_size * 0.75 + 1)),
        20 if size.is_protein else 4,
    )
    whole, subset = (auto.cost(each, auto.Options()) for each in (size, replace(size, rows=rows)))
    patterns = min(size.width * (0.05 + size.divergence), _most_patterns(size.rows, letters))
    tree = climbing_seconds(size.rows, patterns, letters, CATEGORIES)
    subsets = size.rows / rows * subset.seconds * (1 + options.rounds) / 2
    return Cost(
        (1 + 0.7 * options.rounds) * (whole.seconds + tree) + subsets,
        max(whole.bytes, bytes_needed(size.rows, patterns, letters, CATEGORIES))
        + 4 * size.rows**2
        + (4 + options.rounds) * size.alignment_cells,
    )


METHOD = Method(
    "sate",
    "SATé",
    "tree and alignment estimated in turn, by likelihood and by aligning subsets of the tree",
    Options,
    align,
    cost,
    uses_tree=True,
    uses_seed=True,
)
