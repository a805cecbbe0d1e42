"""MUSCLE: a quick draft, a second pass on a better tree, then refinement over the tree's edges.

Edgar (2004), Nucleic Acids Research 32:1792-1797.
"""

from dataclasses import dataclass

from msaview.methods.method import Cost, Method, Result, Task
from msaview.methods.options import option
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.profile import Profile
from msaview.methods.parts.progressive import merge_along
from msaview.methods.parts.refinement import refine, tree_splits
from msaview.model.alignment import Mask
from msaview.model.alphabet import GAP_CODE
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances, kmer_distances
from msaview.trees.weights import tree_weights

_NEAREST_SHARE = 0.9
_REFINEMENT_CELLS = 4e9  # a round visits every cell once for each edge


@dataclass(frozen=True)
class Options:
    refinements: int = option(
        4, "Refinement rounds", "most passes over the tree's edges; 0 skips stage 3", (0, 100)
    )


def align(task: Task, options: Options, progress: Progress) -> Result:
    sequences, alphabet = task.sequences, task.sequences.alphabet
    model = LogExpectation.default(alphabet)

    def progressive(tree: Tree, stage: Progress) -> Mask:
        weights = tree_weights(tree)
        return merge_along(
            tree,
            lambda row: Profile.of_sequence(sequences[row], weights[row], alphabet),
            model.align,
            task.threads,
            stage,
        )

    tree = task.tree
    if tree is None:
        stage = progress.stage("k-mer distances", 0.0, 0.05)
        tree = upgma(kmer_distances(sequences, None, task.threads, stage), _NEAREST_SHARE)
        draft = sequences.placed(progressive(tree, progress.stage("Draft alignment", 0.05, 0.15)))

        stage = progress.stage("Kimura distances", 0.15, 0.2)
        tree = upgma(alignment_distances(draft, alphabet, task.threads, stage), _NEAREST_SHARE)
    codes = sequences.placed(progressive(tree, progress.stage("Second pass", 0.2, 0.3)))

    splits = tree_splits(tree)
    rounds = min(options.refinements, int(_REFINEMENT_CELLS / (len(splits) * codes.size)))
    stage = progress.stage("Refining", 0.3, 1.0)
    weights = tree_weights(tree)
    codes = refine(codes, alphabet, splits, weights, model.align, model.objective, rounds, stage)
    note = f"Refinement was held to {rounds} rounds by the size of the alignment."
    return Result(codes != GAP_CODE, tree, note if rounds < options.refinements else "")


def cost(sequences: Sequences) -> Cost:
    count, length = len(sequences), float(sequences.lengths.mean())
    longest = float(sequences.lengths.max())
    return Cost(
        seconds=1e-9 * (count**2 * length + 2 * count * length * longest),
        bytes=4 * count**2 + 10 * count * longest + 8 * longest**3 / 2**28,
    )


METHOD = Method(
    "muscle",
    "MUSCLE",
    "progressive alignment on log-expectation profiles, refined over the tree's edges",
    Options,
    align,
    cost,
    uses_tree=True,
)
