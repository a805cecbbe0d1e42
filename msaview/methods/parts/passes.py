"""The outline that MUSCLE and MAFFT share: two progressive passes, then refinement."""

from collections.abc import Callable

from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.method import Result, Task
from msaview.methods.parts.path import Path
from msaview.methods.parts.profile import Profile
from msaview.methods.parts.progressive import align_profiles
from msaview.methods.parts.refinement import AlignProfiles, SumOfPairs, refine, tree_splits
from msaview.model.alignment import Mask
from msaview.model.alphabet import GAP_CODE
from msaview.model.problem import Kind, Problem
from msaview.model.progress import Progress
from msaview.model.tree import Tree
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances, kmer_distances
from msaview.trees.weights import tree_weights

NEAREST_SHARE = 0.9
_REFINEMENT_CELLS = 4e9  # a round visits every cell once for each edge


def kmer_tree(task: Task, progress: Progress) -> Tree:
    return task.tree or upgma(
        kmer_distances(task.sequences, None, task.threads, progress), NEAREST_SHARE
    )


def two_passes(
    task: Task, align: Callable[[Profile, Profile], Path], progress: Progress
) -> tuple[Mask, Tree]:
    """A draft on a k-mer tree gives better distances, and so the tree for a second pass."""
    sequences, threads = task.sequences, task.threads
    tree = kmer_tree(task, progress.stage("k-mer distances", 0.0, 0.1))
    if task.tree is None and len(sequences) > 2:
        stage = progress.stage("Draft alignment", 0.1, 0.5)
        draft = sequences.placed(align_profiles(sequences, tree, align, threads, stage))
        stage = progress.stage("Distances from the draft", 0.5, 0.6)
        tree = upgma(alignment_distances(draft, sequences.alphabet, threads, stage), NEAREST_SHARE)
    stage = progress.stage("Progressive alignment", 0.6, 1.0)
    return align_profiles(sequences, tree, align, threads, stage), tree


def refined_over_edges(
    task: Task,
    occupied: Mask,
    tree: Tree,
    align: AlignProfiles,
    objective: SumOfPairs,
    wanted_rounds: int,
    progress: Progress,
) -> Result:
    splits, codes = tree_splits(tree), task.sequences.placed(occupied)
    rounds = min(wanted_rounds, int(_REFINEMENT_CELLS / (len(splits) * codes.size)))
    alphabet, weights = task.sequences.alphabet, tree_weights(tree)
    codes = refine(codes, alphabet, splits, weights, align, objective, rounds, progress)
    cut_short = f"To save time, refinement was {'cut short' if rounds else 'left out'}"
    warnings = (Problem(Kind.RESULT, cut_short),) * (rounds < wanted_rounds)
    return Result(codes != GAP_CODE, tree, warnings=warnings)


def passes_cost(size: Size, wanted_rounds: int = 0) -> Cost:
    """Of two progressive passes, and of refinement after them."""
    cells, splits = size.rows * size.width, 2 * size.rows - 3
    rounds = min(wanted_rounds, 6, int(_REFINEMENT_CELLS / (splits * cells))) * (size.rows > 2)
    passes = 4e-4 * size.rows + 1e-6 * size.residues + 4e-9 * size.merge_cells
    distances = 6e-10 * size.rows * size.residues
    return Cost(
        passes + distances + rounds * splits * (9e-9 * cells + 5e-7 * size.width),
        4 * size.rows**2 + size.merge_bytes,
    )
