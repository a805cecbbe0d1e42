"""Aligning ancestors in place of profiles, for large families of divergent bases.

When rows are a third identical, the mean over the pairs of two groups is mostly noise. But their
ancestors are far closer than their leaves, and some sites have hardly changed at all. So each group
is summed up by Felsenstein's likelihoods at its root, L[rate, base], with four gamma rates. Two
columns score the log odds that they descend from one site of one rate, over a path of length t:

    log mean over rates of sum_xy pi(x) L_a[rate, x] P_xy(rate * t) L_b[rate, y]

with each L scaled so that its own such mean is 1. The length is fitted to a first alignment of the
two, which is then made again. As in PRANK, a column that the ancestor probably lacked is skipped
for next to nothing. A gap costs the logarithm of its chance on that path, by the rate of gaps that
the pass before has found.
"""

from dataclasses import dataclass

import numpy as np

from msaview.methods.parts.all_pairs import pair_scores
from msaview.methods.parts.dp import DpTable, Floats, Product, Side
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.method import Result, Task
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.methods.parts.path import Path
from msaview.methods.parts.progressive import Join, by_levels, layout_of
from msaview.methods.parts.sampled_confidence import by_agreement
from msaview.methods.parts.substitution_model import BaseModel
from msaview.model.alignment import Mask
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.building import neighbour_joining
from msaview.trees.distances import Distances, differing_shares
from msaview.trees.large import large_tree

MOST_ROWS = 3000  # for neighbour joining
_MOST_PAIR_CELLS = 1.2e12  # for a first tree from the alignments of all pairs
_RATES = np.array([0.137, 0.477, 1.0, 2.386])  # the quarters of a gamma distribution of shape 1
_LENGTHS = np.geomspace(0.02, 3.5, 14)  # in substitutions per site
_FIRST_GUESS = 10  # among those
_GAP_SURCHARGE, _GAP_EXTEND, _BONUS = 1.0, 0.2, 0.2  # in nats
_USUAL_GAP_RATE = 0.005  # for each substitution
_END_OPEN, _END_EXTEND = 0.6, 0.5
_SHARPENING = 1.5  # of presence, towards 0 or 1


@dataclass(frozen=True, eq=False)
class _Ancestor:
    """`likelihoods` is [column, 4 * rate + base]; `presence` how surely it had each column."""

    likelihoods: Floats
    presence: Floats
    height: float

    def side(self, gap_open: float) -> Side:
        half, extend = gap_open / 2 * self.presence, _GAP_EXTEND * self.presence
        return Side(
            len(half), half + extend, extend, half,
            end_open_share=_END_OPEN, end_extend_share=_END_EXTEND, scale=self.presence,
        )  # fmt: skip


class _Process:
    """A reversible substitution process that exchanges bases as the family's pairs do."""

    def __init__(self, model: BaseModel) -> None:
        shares = model.composition
        rates = model.odds * shares * (1 - np.eye(4))
        rates -= np.diag(rates.sum(axis=1))
        rates /= -shares @ np.diag(rates)
        roots = np.sqrt(shares)
        self._values, vectors = np.linalg.eigh(rates * roots[:, None] / roots)
        self._left, self._right = vectors * roots[:, None], vectors.T / roots
        self.prior = (np.tile(shares, len(_RATES)) / len(_RATES)).astype(np.float32)
        self._joints = np.array([self.step(length) * self.prior for length in _LENGTHS])

    def step(self, length: float) -> Floats:
        """Takes a row of likelihoods up a branch."""
        matrix = np.zeros((len(_RATES), 4, len(_RATES), 4), np.float32)
        for at, rate in enumerate(_RATES):
            matrix[at, :, at] = self._left * np.exp(self._values * rate * length) @ self._right
        return matrix.reshape(4 * len(_RATES), -1)

    def ancestor(self, likelihoods: Floats, presence: Floats, height: float) -> _Ancestor:
        likelihoods = np.maximum(likelihoods, np.float32(1e-9))
        return _Ancestor(likelihoods / (likelihoods @ self.prior)[:, None], presence, height)

    def align(self, first: _Ancestor, second: _Ancestor, gap_rate: float) -> tuple[Path, float]:
        """The path between their columns, and the length of that between themselves."""
        best = _FIRST_GUESS
        for _ in range(2):
            across = second.likelihoods @ self._joints[best] * np.float32(np.exp(_BONUS))
            scores = Product(first.likelihoods, across, logarithm=True)
            gap_open = _GAP_SURCHARGE - np.log(gap_rate * max(_LENGTHS[best], 0.3))
            found = DpTable(scores, first.side(gap_open), second.side(gap_open)).solve()
            here = np.flatnonzero(found.partners >= 0)
            there = found.partners[here]
            odds = np.einsum(
                "tik,ik->ti", second.likelihoods[there] @ self._joints, first.likelihoods[here]
            )
            best = int(
                (np.log(odds + 1e-9) @ (first.presence[here] * second.presence[there])).argmax()
            )
        return found.path, float(_LENGTHS[best])

    def parent(self, first: _Ancestor, second: _Ancestor, path: Path, length: float) -> _Ancestor:
        """It stands where a clock would put it, within limits, and the nearer child counts more."""
        share = float(np.clip(0.5 + (second.height - first.height) / 2 / length, 0.15, 0.85))
        likelihoods = np.ones((path.width, len(self.prior)), np.float32)
        likelihoods[path.first] = first.likelihoods @ self.step(share * length)
        likelihoods[path.second] *= second.likelihoods @ self.step((1 - share) * length)
        say, presence = min(max(share, 0.3), 0.7), np.zeros(path.width, np.float32)
        presence[path.first] = (1 - say) * first.presence
        presence[path.second] += say * second.presence
        had, lacked = presence**_SHARPENING, (1 - presence).clip(0) ** _SHARPENING
        height = (first.height + second.height + length) / 2
        return self.ancestor(likelihoods, (had / (had + lacked)).clip(0.01), height)


def align_ancestors(task: Task, model: BaseModel, progress: Progress) -> Result:
    """Each pass gives the tree for the next. Confidence is the agreement of the last two."""
    sequences, threads, process = task.sequences, task.threads, _Process(model)
    stage, passes = progress.stage("Guide tree", 0.0, 0.6), 2
    if task.tree:
        tree = task.tree
    elif len(sequences.codes) ** 2 / 2 <= _MOST_PAIR_CELLS:
        tree = _tree_of(_shares_by_pairs(sequences, threads, stage))
    else:
        tree, passes = large_tree(sequences, threads, stage), 4
    stage, layouts = progress.stage("Aligning ancestors", 0.6, 1.0), list[Mask]()
    gap_rate = _USUAL_GAP_RATE
    for turn in range(passes):
        if layouts:
            placed = sequences.placed(layouts[-1])
            tree = _tree_of(differing_shares(placed, sequences.alphabet, threads))
        part = stage.part(turn / passes, (turn + 1) / passes)
        layout, gap_rate = _one_pass(sequences, tree, process, gap_rate, threads, part)
        layouts.append(layout)
    last, other = layouts[:: 1 if task.tree else -1][:2]
    return Result(last, task.tree or tree, confidence=by_agreement(last, other))


def _one_pass(
    sequences: Sequences,
    tree: Tree,
    process: _Process,
    gap_rate: float,
    threads: int,
    progress: Progress,
) -> tuple[Mask, float]:
    """Also the rate of gaps that it finds."""
    events = np.zeros((tree.root + 1, 2))
    ancestors: dict[int, _Ancestor] = {}
    paths: dict[int, Path] = {}
    by_code = np.tile(sequences.alphabet.meanings > 0, len(_RATES)).astype(np.float32)

    def taken(node: int) -> _Ancestor:
        if node >= tree.leaf_count:
            return ancestors.pop(node)
        codes = sequences[node]
        return process.ancestor(by_code[codes], np.ones(len(codes), np.float32), 0.0)

    def merge(join: Join) -> None:
        node, first, second = join[0], taken(join[1]), taken(join[2])
        paths[node], length = process.align(first, second, gap_rate)
        events[node] = _gaps_and_substitutions(first, second, paths[node], length)
        ancestors[node] = process.parent(first, second, paths[node], length)

    by_levels(tree, merge, threads, progress)
    gaps, substitutions = events.sum(axis=0) + np.array([1, 1 / _USUAL_GAP_RATE])
    return layout_of(tree, paths), float(min(gaps / substitutions, 0.1))


def _gaps_and_substitutions(
    first: _Ancestor, second: _Ancestor, path: Path, length: float
) -> tuple[int, float]:
    """Between two ancestors, among the columns that they probably had."""
    holders = np.zeros(path.width, np.intp)
    holders[path.first] = first.presence > 0.3
    holders[path.second] += 2 * (second.presence > 0.3)
    is_match = holders[holders > 0] == 3
    return int(np.count_nonzero(is_match[:-1] & ~is_match[1:])), length * is_match.sum()


def _shares_by_pairs(sequences: Sequences, threads: int, progress: Progress) -> Distances:
    """Of differing bases. Shared words say nothing below 50% identity; scores with dear gaps do."""
    meanings = sequences.alphabet.meanings
    table = np.rint(3 * meanings @ meanings.T - 1)
    scores = pair_scores(sequences, PairScoring(table, 24, 1, Mode.GLOBAL), threads, progress)
    shares = (2 - scores / np.minimum.outer(sequences.lengths, sequences.lengths)) / 3
    np.fill_diagonal(shares, 0)
    return shares.astype(np.float32)


def _tree_of(shares: Distances) -> Tree:
    """By Jukes and Cantor's distances, which here must reach close to saturation."""
    return neighbour_joining(-0.75 * np.log((1 - shares / 0.75).clip(0.05)))


def ancestors_cost(size: Size) -> Cost:
    by_pairs = size.pair_cells <= _MOST_PAIR_CELLS
    tree = size.pair_cells * (6e-11 if by_pairs else 4e-12)
    one_pass = size.rows * (6e-4 + 5e-9 * size.length**2) + 1e-9 * size.rows**3
    return Cost(tree + one_pass * (2 if by_pairs else 4), 24 * size.rows**2 + 3 * size.merge_bytes)
