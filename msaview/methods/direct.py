"""Direct optimisation: the tree and the ancestral sequences of least total cost.

Sankoff, Morel and Cedergren (1973), Nature New Biology 245:232-234; Wheeler (1996), Cladistics
12:1-9. The cost of a history is the sum, over its branches, of the edits from one end to the other.
The alignment is the one that those edits imply.

1. On a given tree, each ancestor in turn is aligned anew to its three neighbours, until that gains
   nothing. Its letters follow from Sankoff's algorithm, over the whole tree.
2. Up to six rows, every tree is tried so.
3. From the best of those, or else from neighbour joining, subtrees are pruned and aligned back in
   on other branches, for as long as that lowers the cost.

Step 1 is a local search, since even one tree's best ancestors are NP-hard to find.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from msaview.methods import auto
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.history import BOTH, MINE, THEIRS, History
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.methods.parts.path import layout_of_columns
from msaview.methods.parts.regrafting import MOST_CELLS, Pruned, each_branch_once
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import Alphabet
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.matrices import builtin_matrix
from msaview.trees.building import neighbour_joining
from msaview.trees.distances import alignment_distances
from msaview.trees.rooting import midpoint_rooted, renumbered, restricted
from msaview.trees.substitution import Doubles, possible_letters

MOST_ROWS_FOR_ALL_TREES = 6
_RADIUS, _RADIUS_ELSEWHERE, _REACH = 8, 2, 3  # residues, residues and branches
_FINALISTS, _MOST_ROUNDS, _SHORT = 8, 12, 100
_GAIN = 1e-3


@dataclass(frozen=True)
class Options:
    indel_cost: float = option(
        0.5,
        "Cost of a gap position",
        "in substitutions, for each residue gained or lost",
        (0.01, 10),
    )
    run_cost: float = option(
        1.5, "Cost of a run of gaps", "on top of that, for each insertion or deletion", (0, 10)
    )


class Costs:
    """As the weights of a history: each unit of cost halves it."""

    is_best = True

    def __init__(self, alphabet: Alphabet, options: Options) -> None:
        self.substitutions = substitution_costs(alphabet)
        self.prior, self._letters = np.ones(alphabet.core_size), possible_letters(alphabet)
        self._changes = 0.5**self.substitutions
        gaps = np.zeros((3, 4))
        gaps[:, [MINE, THEIRS]] = options.indel_cost + options.run_cost
        gaps[MINE, MINE] = gaps[THEIRS, THEIRS] = options.indel_cost
        self._gaps = 0.5**gaps

    def leaf(self, codes: Cells) -> Doubles:
        return self._letters[None, codes].astype(float)

    def carried(self, partial: Doubles, length: float) -> Doubles:
        by_letter = np.ascontiguousarray(partial[0].T)
        return (by_letter[:, None] * self._changes[:, :, None]).max(axis=0).T[None]

    def totals(self, partial: Doubles) -> Doubles:
        return np.ascontiguousarray(partial[0].T).max(axis=0)

    def transitions(self, length: float, is_downwards: bool, has_origin: bool) -> Doubles:
        return self._gaps


def substitution_costs(alphabet: Alphabet) -> Doubles:
    """1 between bases. Between amino acids, BLOSUM62's distances, with a mean of about 1.3.

    No change costs more than two in a row that have the same outcome.
    """
    if not alphabet.is_protein:
        return 1 - np.eye(4)
    scores = builtin_matrix("BLOSUM62").table(alphabet)[:20, :20].astype(float)
    costs = np.sqrt(np.add.outer(np.diag(scores), np.diag(scores)) / 2 - scores) / 2
    for third in range(20):
        costs = np.minimum(costs, np.add.outer(costs[:, third], costs[third]))
    return costs


def total_cost(history: History) -> float:
    return -history.log_weight() / math.log(2) + 0.0


def align(task: Task, options: Options, progress: Progress) -> Result:
    count, best = len(task.sequences), best_history(task, options, progress)
    occupied = layout_of_columns(best.sequences, best.columns())[:count]
    tree = midpoint_rooted(restricted(_with_costs_as_lengths(best).tree(), np.arange(count)))
    trees = _trees_tried(count)
    among = "on the given tree" if task.tree else f"over all {trees} trees" * (trees > 1)
    about = f"Direct optimisation found a total cost of {round(total_cost(best), 2):g} {among}"
    return Result(occupied, replace(tree, about=f"{about.strip()}."), f"{about.strip()}.")


def best_history(task: Task, options: Options, progress: Progress) -> History:
    """Of two sequences, the second is taken twice, at no cost."""
    sequences, costs = task.sequences, Costs(task.sequences.alphabet, options)
    start = auto.align(
        task, auto.Options(), progress.stage("Starting alignment", 0.0, 0.1)
    ).occupied
    given = task.tree
    if len(sequences) == 2:
        sequences, start, given = sequences.take([0, 1, 1]), start[[0, 1, 1]], None
    if given:
        stage = progress.stage("Optimising ancestors", 0.1, 1.0)
        return optimised(History.of(sequences, costs, start, given, False), stage)
    if len(sequences) <= MOST_ROWS_FOR_ALL_TREES:
        stage = progress.stage("Trying every tree", 0.1, 0.9)
        best = _best_of_all_trees(sequences, costs, start, task.threads, stage)
        return _regrafted(best, progress.stage("Regrafting subtrees", 0.9, 1.0))
    tree = neighbour_joining(alignment_distances(sequences.placed(start), sequences.alphabet))
    first = History.of(sequences, costs, start, tree, False)
    first = optimised(first, progress.stage("Optimising ancestors", 0.1, 0.2))
    return _regrafted(first, progress.stage("Regrafting subtrees", 0.2, 1.0))


def optimised(history: History, progress: Progress, radius: int = _RADIUS) -> History:
    """Step 1. It ends when a pass from each end of the branches has gained nothing."""
    costs = [math.inf, math.inf, total_cost(history)]
    while costs[-1] < costs[-3] - _GAIN:
        part = progress.part(1 - 0.6 ** (len(costs) - 3), 1 - 0.6 ** (len(costs) - 2))
        for node, subtree in part.over(each_branch_once(history, len(costs))):
            pruned = Pruned(history, node, subtree)
            if band := pruned.band(history, pruned.home, radius):
                history = pruned.grafted(pruned.home, pruned.weigh(pruned.home, band, 0)[1])
        costs.append(total_cost(history))
    return history


def _trees_tried(count: int) -> int:
    """In step 2, which more rows skip."""
    return math.prod(range(2 * count - 5, 0, -2)) if count <= MOST_ROWS_FOR_ALL_TREES else 0


def all_trees(count: int) -> Iterator[Tree]:
    """Unrooted: each further leaf goes onto every branch of each smaller tree."""
    root = 2 * count - 2
    shapes = [{root: [0, 1]}]
    for leaf in range(2, count):
        fork = count + leaf - 2
        shapes = [
            shape | {node: [fork if c == child else c for c in pair], fork: [child, leaf]}
            for shape in shapes
            for node, pair in shape.items()
            for child in pair
            if child
        ]
    return (renumbered(shape, [1.0] * (root + 1), root, count) for shape in shapes)


def _best_of_all_trees(
    sequences: Sequences, costs: Costs, start: Mask, threads: int, progress: Progress
) -> History:
    """Step 2. The best few are tried again in a wider band, from the winner's alignment.

    Short rows also start flush left, flush right and not aligned at all, to reach other optima.
    """

    def tried(pairs: list[tuple[Tree, Mask]], radius: int, part: Progress) -> list[History]:
        def on(pair: tuple[Tree, Mask]) -> History:
            first = History.of(sequences, costs, pair[1], pair[0], False)
            return replace(optimised(first, Progress(), radius), partials={})

        return sorted(parallel_map(on, pairs, threads, part), key=total_cost)

    trees = all_trees(len(sequences))
    found = tried([(each, start) for each in trees], _RADIUS_ELSEWHERE, progress.part(0.0, 0.7))
    layouts = [layout_of_columns(sequences, found[0].columns())]
    if (longest := sequences.lengths.max()) <= _SHORT:
        flush = np.arange(longest) < sequences.lengths[:, None]
        layouts += [
            flush,
            flush[:, ::-1],
            layout_of_columns(sequences, np.arange(len(sequences.codes))),
        ]
    pairs = [(each.tree(), layout) for each in found[:_FINALISTS] for layout in layouts]
    return min(found[0], *tried(pairs, _RADIUS, progress.part(0.7, 1.0)), key=total_cost)


def _regrafted(history: History, progress: Progress) -> History:
    """Step 3."""
    for turn in range(_MOST_ROUNDS):
        part, before = progress.part(1 - 0.5**turn, 1 - 0.5 ** (turn + 1)), total_cost(history)
        for node in part.part(0.0, 0.8).over(sorted(filter(history.is_inner, history.branches))):
            for subtree in list(history.branches[node]):
                if subtree in history.branches[node]:
                    history = _at_best_site(history, Pruned(history, node, subtree))
        history = optimised(history, part.part(0.8, 1.0))
        if total_cost(history) > before - _GAIN:
            break
    return history


def _at_best_site(history: History, pruned: Pruned) -> History:
    gaps, best, chosen = history.weights.transitions(0.0, True, False), -math.inf, None
    for site in (pruned.home, *pruned.sites_within(_REACH)):
        if band := pruned.band(history, site, _RADIUS_ELSEWHERE):
            weight, states = pruned.weigh(site, band, 0)
            weight -= pruned.rest.branches[site.one][site.other].log_weight(gaps)
            if weight > best + _GAIN:
                best, chosen = weight, (site, states)
        elif site is pruned.home:
            break
    return pruned.grafted(*chosen) if chosen else history


def ancestors(history: History) -> dict[int, Indices]:
    """Letters of least cost for every node, from the first row outwards."""
    weights, [neighbour] = history.weights, history.branches[0]
    first = history.branches[0][neighbour]
    rest = history.partial(neighbour, 0).carried(weights, first.length)[0, first.partners]
    letters = {0: (history.partial(0, neighbour).values[0] * rest).argmax(axis=1)}
    for near, far in history.walk(0):
        known = np.eye(len(weights.prior))[None, letters[near]]
        carried = np.vstack([weights.carried(known, 0.0)[0], weights.prior])
        inherited = carried[history.branches[far][near].partners]
        letters[far] = (history.partial(far, near).values[0] * inherited).argmax(axis=1)
    return letters


def _with_costs_as_lengths(history: History) -> History:
    """For each residue of a mean sequence."""
    letters, measured, costs = ancestors(history), history.copy(), history.weights
    assert isinstance(costs, Costs)
    for near, far in history.walk(0):
        branch = history.branches[near][far]
        mine = letters[near][branch.steps[branch.steps != THEIRS] == BOTH]
        changes = costs.substitutions[mine, letters[far][branch.partners[branch.partners >= 0]]]
        cost = changes.sum() - branch.log_weight(costs.transitions(0.0, True, False)) / math.log(2)
        measured.link(near, far, replace(branch, length=cost / history.sequences.lengths.mean()))
    return measured


def cost(size: Size, options: Options) -> Cost:
    move = 5e-4 + 4e-6 * size.longest + 6e-6 * size.rows
    moves = size.rows * (8 * _trees_tried(size.rows) + 2 * min(size.rows, 12) ** 1.5)
    start = auto.cost(size, auto.Options())
    table = 224 * min(MOST_CELLS, size.largest_table)
    return Cost(start.seconds + move * moves, start.bytes + table + 3000 * size.residues)


METHOD = Method(
    "direct",
    "Direct optimisation",
    "the tree and the ancestors of least total cost, and the alignment that they imply",
    Options,
    align,
    cost,
    uses_tree=True,
    uses_seed=True,
)
