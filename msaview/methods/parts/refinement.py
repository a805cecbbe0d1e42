"""Iterative refinement: split the rows in two, align the halves again, keep what scores better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from msaview import kernels
from msaview.methods.parts.dp import Band, Floats
from msaview.methods.parts.path import Path
from msaview.methods.parts.profile import Profile
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.progress import Progress
from msaview.model.tree import Tree
from msaview.scoring.matrices import PairScores

AlignProfiles = Callable[[Profile, Profile, Band | None], Path]

_BAND_RADIUS = 60


@dataclass(frozen=True)
class SumOfPairs:
    """The weighted affine sum of pairs, as an objective to maximise."""

    scores: PairScores
    gap_open: float
    gap_extend: float
    end_open_share: float
    end_extend_share: float

    def __call__(self, codes: Cells, weights: Floats) -> float:
        return kernels.profiles.weighted_sum_of_pairs(
            codes, weights.astype(float), self.scores, self.gap_open, self.gap_extend,
            self.end_open_share, self.end_extend_share,
        )  # fmt: skip


def tree_splits(tree: Tree) -> list[Indices]:
    """The rows below each edge, the edges farthest from the root first."""
    steps = tree.sum_above(np.ones(tree.root + 1, np.intp))
    nodes = np.argsort(-steps, kind="stable")[:-2]  # the root's two edges are one split
    return [tree.leaves(node) for node in nodes]


def refine(
    codes: Cells,
    alphabet: Alphabet,
    splits: Sequence[Indices],
    weights: Floats,
    align: AlignProfiles,
    objective: SumOfPairs,
    rounds: int,
    progress: Progress,
) -> Cells:
    """Try the splits in turn, until all have failed in a row or the rounds are used up.

    The search stays in a band around the present alignment.
    """
    score = objective(codes, weights)
    failures = 0
    for turn in progress.over(range(rounds * len(splits))):
        candidate = realigned(codes, alphabet, splits[turn % len(splits)], weights, align)
        failures += 1
        if candidate is not None:
            new_score = objective(candidate, weights)
            if new_score > score + 1e-9 * abs(score):
                codes, score, failures = candidate, new_score, 0
        if failures >= len(splits):
            break
    return codes


def realigned(
    codes: Cells,
    alphabet: Alphabet,
    rows: Indices,
    weights: Floats,
    align: AlignProfiles,
) -> Cells | None:
    """The alignment with `rows` aligned anew to the others, or None if nothing would change."""
    is_other = np.ones(len(codes), bool)
    is_other[rows] = False
    others = np.flatnonzero(is_other)
    first, first_columns = Profile.of_rows(codes, rows, weights, alphabet)
    second, second_columns = Profile.of_rows(codes, others, weights, alphabet)
    if first.width == 0 or second.width == 0:
        return None
    present = Path(first_columns, second_columns, codes.shape[1])
    path = align(first, second, Band.around(present, _BAND_RADIUS))
    if np.array_equal(path.first, present.first) and np.array_equal(path.second, present.second):
        return None
    moved = np.full((len(codes), path.width), GAP_CODE, np.uint8)
    kernels.profiles.move_rows(codes, rows, first_columns, path.first, moved)
    kernels.profiles.move_rows(codes, others, second_columns, path.second, moved)
    return moved
