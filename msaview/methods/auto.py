"""The default method: it looks at the input, and takes the most accurate way that is quick
enough.
"""

from dataclasses import dataclass, replace

import numpy as np

from msaview.methods.parts import structure
from msaview.methods.parts.ancestors import MOST_ROWS, align_ancestors, ancestors_cost
from msaview.methods.parts.blending import MOST_CELLS_FOR_BOTH, better_model
from msaview.methods.parts.consistent import (
    THIRDS,
    align_consistently,
    protein_hmm,
)
from msaview.methods.parts.extents import find_families
from msaview.methods.parts.families import align_families, tree_of_layout
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.fragment_profile import FragmentModel
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.methods.parts.passes import kmer_tree
from msaview.methods.parts.posteriors import PairHmm, PairModel, posteriors_cost
from msaview.methods.parts.sampled_confidence import by_posteriors, by_posteriors_in_windows
from msaview.methods.parts.substitution_model import BaseModel, estimate_model, mean_gap_length
from msaview.methods.parts.votes import Ballot, voting_cells
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.trees.large import MOST_RESIDUES, large_tree

_MOST_ROWS, _MOST_PAIR_CELLS = 200, 6e9  # for posteriors of all pairs
_MOST_PAIRED_RESIDUES = 4e6  # of proteins; beyond it, votes do as well in far less memory
_LONG = 2800
_LONG_IF_SIMILAR, _SIMILAR_DIVERGENCE = 1000, 0.26  # about 90% identity
_HALF_DIFFERENT = 0.84  # the divergence at about 55% identity
_MOST_ROWS_BY_WORDS = 2000
_MOST_JUDGED_RESIDUES = 2e7  # of long rows; a confidence takes four times their memory
_EXPLANATIONS = {
    "consistency": "posterior probabilities of all pairs, made consistent",
    "linkage": "profiles along a single-linkage tree, for many sequences",
    "ancestors": "ancestral sequences along a tree, for many divergent nucleotide sequences",
    "anchors": "anchors and bands, for long sequences",
}


@dataclass(frozen=True)
class Options:
    strategy: str = option(
        "choose",
        "Strategy",
        "consistency suits up to 200 sequences, linkage more, ancestors much divergent DNA, "
        "and anchors long ones",
        choices=("choose", *_EXPLANATIONS),
    )


def choose(size: Size) -> str:
    similar = not size.is_protein and size.widest_divergence < _SIMILAR_DIVERGENCE
    if size.length > (_LONG_IF_SIMILAR if similar else _LONG):
        return "anchors"
    is_crowded = size.is_protein and size.rows * size.residues > _MOST_PAIRED_RESIDUES
    if size.rows <= _MOST_ROWS and size.pair_cells <= _MOST_PAIR_CELLS and not is_crowded:
        return "consistency"
    is_divergent = _may_be_genes(size) and size.divergence > _HALF_DIFFERENT
    return "ancestors" if is_divergent and size.rows <= MOST_ROWS else "linkage"


def _may_be_genes(size: Size) -> bool:
    """Shorter rows of bases are mostly structural RNAs."""
    return not size.is_protein and size.length > structure.LONGEST


def align(task: Task, options: Options, progress: Progress) -> Result:
    """Whole rows are aligned by a strategy, and pieces are then added to them."""
    sequences = task.sequences
    families = find_families(sequences, progress.stage("Finding pieces", 0.0, 0.05))
    result = align_families(
        task,
        families,
        lambda part, stage: _align_whole(part, options, stage),
        progress.part(0.05, 1.0),
    )
    return _with_copies_alike(sequences, result)


def _with_copies_alike(sequences: Sequences, result: Result) -> Result:
    """Ties in a guide tree can part two equal rows, and they may then be laid out differently."""
    firsts: dict[bytes, int] = {}
    for row in range(len(sequences)):
        first = firsts.setdefault(sequences[row].tobytes(), row)
        if first != row:
            result.occupied[row] = result.occupied[first]
    return result


def _align_whole(task: Task, options: Options, progress: Progress) -> Result:
    sequences, size = task.sequences, Size.of(task.sequences)
    if _may_be_genes(size):
        size = Size.measured(sequences)
    strategy = choose(size) if options.strategy == "choose" else options.strategy
    note, bases = f"auto used {_EXPLANATIONS[strategy]}.", None
    if len(sequences.traces) > 1:
        is_used = strategy in ("consistency", "linkage")
        note += (
            f" It {'used' if is_used else 'could not use'} {len(sequences.traces):,} structures."
        )
    if not size.is_protein:
        bases, estimates = estimate_model(
            sequences, progress.stage("Estimating the model", 0.0, 0.1)
        )
        note += f" It estimated {estimates}." * bool(estimates)
    result = _by_strategy(strategy, task, bases, progress.part(0.1, 1.0))
    if task.tree is None and _most_unknown(sequences) > (strategy == "consistency") / 100:
        # A guide tree takes unknown residues for different ones, and so would mislead.
        tree = tree_of_layout(sequences, result.occupied, task.threads)
        result = replace(result, tree=tree or result.tree)
    return replace(result, note=note)


def _by_strategy(strategy: str, task: Task, bases: BaseModel | None, progress: Progress) -> Result:
    if strategy == "ancestors":
        if bases is None:
            raise MsaviewError("the strategy 'ancestors' is for DNA and RNA, not for proteins")
        return align_ancestors(task, bases, progress)
    hmm = bases.hmm() if bases else protein_hmm()
    if strategy == "consistency":
        return align_consistently(task, hmm, progress)
    model = (
        FragmentModel.for_bases(bases)
        if bases
        else FragmentModel.for_proteins(mean_gap_length(task.sequences, hmm))
    )
    if strategy == "linkage":
        return _align_many(task, model, better_model(task.sequences, hmm), progress)
    return _align_long(task, model, hmm, progress)


def _most_unknown(sequences: Sequences) -> float:
    """The largest share of a row."""
    unknown = np.flatnonzero(sequences.alphabet.unknown[sequences.codes])
    return float((np.diff(np.searchsorted(unknown, sequences.offsets)) / sequences.lengths).max())


def _align_many(task: Task, model: FragmentModel, pairs: PairModel, progress: Progress) -> Result:
    sequences, threads = task.sequences, task.threads
    tree = task.tree or large_tree(sequences, threads, progress.stage("Guide tree", 0.0, 0.4))
    ballot = Ballot(sequences, tree, pairs, threads, progress.stage("Reading contexts", 0.4, 0.55))
    stage = progress.stage("Progressive alignment", 0.55, 0.98)
    occupied = model.progressive(sequences, tree, threads, stage, ballot)
    stage = progress.stage("Confidence", 0.98, 1.0)
    confidence = by_posteriors(sequences, occupied, pairs, threads, stage)
    return Result(occupied, tree, confidence=confidence)


def _align_long(task: Task, model: FragmentModel, hmm: PairHmm, progress: Progress) -> Result:
    sequences, stage = task.sequences, progress.stage("Guide tree", 0.0, 0.2)
    few = len(sequences) <= _MOST_ROWS_BY_WORDS
    tree = (
        kmer_tree(task, stage) if few or task.tree else large_tree(sequences, task.threads, stage)
    )
    stage = progress.stage("Anchored alignment", 0.2, 0.9)
    occupied = replace(model, uses_anchors=True).progressive(sequences, tree, task.threads, stage)
    if len(sequences.codes) > _MOST_JUDGED_RESIDUES:
        return Result(occupied, tree)
    stage = progress.stage("Confidence", 0.9, 1.0)
    confidence = by_posteriors_in_windows(sequences, occupied, hmm, task.threads, stage)
    return Result(occupied, tree, confidence=confidence)


def cost(size: Size, options: Options) -> Cost:
    strategy = choose(size) if options.strategy == "choose" else options.strategy
    if strategy == "consistency":
        models = (
            1.0 if _may_be_genes(size) else 2.5 if size.pair_cells < MOST_CELLS_FOR_BOTH else 1.3
        )
        seconds, memory = posteriors_cost(size, 1.5 * min(size.rows, THIRDS))
        return Cost(models * seconds, memory)
    if strategy == "ancestors":
        return ancestors_cost(size)
    compared = min(size.residues, MOST_RESIDUES) ** 2 / size.length
    if strategy == "anchors":
        merges = 2e-4 * size.rows + 3e-7 * size.residues + 2.5e-9 * size.merge_cells
        return Cost(6e-10 * compared + merges, size.merge_bytes)
    size = replace(size, band_share=1.0)
    merges = 1e-4 * size.rows + 5e-7 * size.residues + 6e-10 * size.merge_cells
    votes = 6e-9 * voting_cells(size.rows, size.length)
    return Cost(compared * (1e-12 * size.length + 1e-10) + merges + votes, size.merge_bytes)


METHOD = Method(
    "auto",
    "Auto",
    "the most accurate strategy that is quick for this input",
    Options,
    align,
    cost,
    uses_tree=True,
    uses_seed=True,
)
