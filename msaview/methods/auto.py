"""The default method: it looks at the input, and takes the most accurate way that is quick
enough.
"""

from dataclasses import dataclass, replace

from msaview.methods.method import Cost, Method, Result, Size, Task
from msaview.methods.options import option
from msaview.methods.parts.consistent import align_consistently
from msaview.methods.parts.crowd import CrowdModel
from msaview.methods.parts.passes import kmer_tree
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.trees.distances import kmer_distances
from msaview.trees.large import large_tree

_MOST_ROWS, _MOST_PAIR_CELLS = 200, 6e9  # for posteriors of all pairs
_LONG = 2800
_LONG_IF_SIMILAR, _SIMILAR_DISTANCE = 1000, 0.5
_MOST_ROWS_BY_WORDS = 2000
_EXPLANATIONS = {
    "consistency": "posterior probabilities of all pairs, made consistent",
    "linkage": "profiles along a single-linkage tree, for many sequences",
    "anchors": "anchors and bands, for long sequences",
}


@dataclass(frozen=True)
class Options:
    strategy: str = option(
        "choose",
        "Strategy",
        "consistency suits up to 200 sequences, linkage more, and anchors long ones",
        choices=("choose", *_EXPLANATIONS),
    )


def choose(sequences: Sequences) -> str:
    size = Size.of(sequences)
    if size.length > _LONG:
        return "anchors"
    if not sequences.alphabet.is_protein and size.length > _LONG_IF_SIMILAR:
        sample = sequences.take(range(0, size.rows, size.rows // 30 + 1))
        if kmer_distances(sample).max() < _SIMILAR_DISTANCE:
            return "anchors"
    return (
        "consistency"
        if size.rows <= _MOST_ROWS and size.pair_cells <= _MOST_PAIR_CELLS
        else "linkage"
    )


def align(task: Task, options: Options, progress: Progress) -> Result:
    size = Size.of(task.sequences)
    strategy = choose(task.sequences) if options.strategy == "choose" else options.strategy
    if strategy == "consistency":
        if size.rows**2 * size.length > 4e7:
            raise MsaviewError("the consistency strategy would need over 2.5 GB here; use linkage")
        result = align_consistently(task, progress)
    elif strategy == "linkage":
        result = _align_many(task, progress)
    else:
        result = _align_long(task, progress)
    return replace(result, note=f"auto used {_EXPLANATIONS[strategy]}.")


def _align_many(task: Task, progress: Progress) -> Result:
    sequences = task.sequences
    tree = task.tree or large_tree(sequences, task.threads, progress.stage("Guide tree", 0.0, 0.3))
    stage = progress.stage("Progressive alignment", 0.3, 1.0)
    # The merges are too short to gain from threads.
    return Result(
        CrowdModel.default(sequences.alphabet).progressive(sequences, tree, 1, stage), tree
    )


def _align_long(task: Task, progress: Progress) -> Result:
    sequences, stage = task.sequences, progress.stage("Guide tree", 0.0, 0.2)
    few = len(sequences) <= _MOST_ROWS_BY_WORDS
    tree = (
        kmer_tree(task, stage) if few or task.tree else large_tree(sequences, task.threads, stage)
    )
    model = replace(CrowdModel.default(sequences.alphabet), uses_anchors=True)
    stage = progress.stage("Anchored alignment", 0.2, 1.0)
    return Result(model.progressive(sequences, tree, task.threads, stage), tree)


def cost(size: Size) -> Cost:
    """Long sequences are taken to be similar enough for anchors."""
    band = min(size.longest, 3000)
    return Cost(
        60 + 4e-9 * size.rows * size.length * band,
        1e9 + 8 * size.rows * size.longest + 400 * size.longest,
    )


METHOD = Method(
    "auto",
    "Auto",
    "the most accurate strategy that is quick for this input",
    Options,
    align,
    cost,
    uses_tree=True,
)
