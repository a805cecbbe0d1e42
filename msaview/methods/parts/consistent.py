"""Probabilistic consistency, the accurate way of `auto`.

The steps are those of ProbCons (Do and others 2005, Genome Research 15:330-340):

1. Posteriors. The pair models of `blending` give P_xy[i, j], the probability that residue i of
   sequence x is aligned with residue j of y. `by_proxy` mixes in those of structures.
2. Expected accuracies of all pairs, as distances.
3. A guide tree from those distances.
4. The consistency transformation: P_xy becomes the mean of P_xz P_zy over third sequences z.
5. Progressive alignment that maximises the sum of the posteriors, with no gap costs.

The mean of step 4 is weighted by the tree, as in MSAProbs (Liu, Schmidt and Maskell 2010), and is
taken over a sample of the third sequences, so that its cost grows with the square of their number
and not the cube. Thirds that lack a stretch have no say in it. The paper's second round of step 4
and its refinement are left out: they lower the accuracy on training families.
"""

from typing import NamedTuple

import numpy as np

from msaview.methods.parts.blending import blended_library
from msaview.methods.parts.by_proxy import mixed_with_structures
from msaview.methods.parts.dp import Floats
from msaview.methods.parts.library import Library
from msaview.methods.parts.method import Result, Task
from msaview.methods.parts.passes import NEAREST_SHARE
from msaview.methods.parts.posteriors import CUTOFF, PairHmm
from msaview.model.progress import Progress
from msaview.model.tree import Tree
from msaview.scoring.odds import protein_odds
from msaview.trees.building import upgma
from msaview.trees.weights import tree_weights

# How much likelier each amino acid is in an aligned core than in a loop, in the order of the codes.
_CORE_LIKING = np.array(
    [0, -0.2, -0.8, -0.7, 1, -0.7, -0.5, -0.7, -0.2, 1, 1, -0.5, 0, 1, -1.5, -1, -0.3, 1, 1, 1]
)
THIRDS = 32  # the size of the sample of third sequences
# Smaller posteriors are dropped before and after step 4, which keeps the matrices sparse. Many
# proteins make up for more: rows times residues says how many.
_CUTOFFS, _CROWDED_CUTOFFS, _CROWDED = (CUTOFF, 0.02), (0.05, 0.06), 1.5e6
WEIGHT_POWER = np.float32(0.85)  # evens out the tree's weights a little


def protein_hmm() -> PairHmm:
    """Tuned on training families."""
    odds = protein_odds("PFASUM60") ** 1.1 * np.exp(0.08 * np.add.outer(_CORE_LIKING, _CORE_LIKING))
    return PairHmm(odds, short=(0.015, 0.52), long=(0.005, 0.86), end=(0.23, 0.96))


class Consistent(NamedTuple):
    """What steps 1 to 4 give: the posteriors before and after, the tree and its weights."""

    posteriors: Library
    library: Library
    tree: Tree
    weights: Floats


def align_consistently(task: Task, model: PairHmm, progress: Progress) -> Result:
    """A residue's confidence comes from its posteriors before the transformation."""
    posteriors, library, tree, weights = consistent_posteriors(task, model, progress)
    occupied = library.progressive(tree, weights, task.threads, progress.stage("Merging", 0.9, 1.0))
    return Result(occupied, tree, confidence=posteriors.confidence(occupied))


def consistent_posteriors(task: Task, model: PairHmm, progress: Progress) -> Consistent:
    sequences, threads = task.sequences, task.threads
    middle = 0.7 - 0.5 * (len(sequences.traces) / len(sequences)) ** 2
    stage = progress.stage("Posterior probabilities", 0.0, middle)
    is_crowded = sequences.alphabet.is_protein and len(sequences) * len(sequences.codes) > _CROWDED
    before, after = _CROWDED_CUTOFFS if is_crowded else _CUTOFFS
    posteriors, distances = blended_library(sequences, model, threads, stage, before)
    if len(sequences.traces) > 1:
        stage = progress.stage("Superposing", middle, 0.7)
        posteriors = mixed_with_structures(posteriors, sequences, distances, threads, stage)

    tree = task.tree or upgma(distances, NEAREST_SHARE)
    weights = tree_weights(tree) ** WEIGHT_POWER

    thirds = _weights_of_thirds(tree, weights, np.random.default_rng([task.seed, 0]))
    stage = progress.stage("Consistency", 0.7, 0.9)
    consistent = posteriors.extended(thirds, weights, after, threads, stage, may_abstain=True)
    return Consistent(posteriors, consistent, tree, weights)


def _weights_of_thirds(tree: Tree, weights: Floats, rng: np.random.Generator) -> Floats:
    """`[x, z]` is the weight of z as a third sequence for x; 0 outside x's sample.

    The sample is systematic: lay the sequences' weights end to end in the tree's order, and pick
    at even steps from a random start. Each pick stands for one step's weight.
    """
    count, order = len(weights), tree.leaf_order
    if count <= THIRDS:
        return np.tile(weights, (count, 1))
    ends = np.cumsum(weights[order], dtype=float)
    step = ends[-1] / THIRDS
    points = (rng.random((count, 1)) + np.arange(THIRDS)) * step
    picked = order[np.searchsorted(ends[:-1], points)]
    thirds = np.zeros((count, count), np.float32)
    np.add.at(thirds, (np.arange(count)[:, None], picked), step)
    return thirds
