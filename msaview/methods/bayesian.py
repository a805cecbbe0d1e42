"""Sampling the alignment, the tree and the rates together, in the spirit of BAli-Phy.

Redelings and Suchard (2005), Systematic Biology 54:401-418. `parts/chain.py` has the model and the
moves. Two chains run from different alignments, and the first quarter of each is left out.

The summary alignment has the largest expected number of true pairs, and a residue's confidence is
the share of the samples that pair it so. The summary tree is the sampled one whose branches are the
most frequent.
"""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msaview.methods import auto
from msaview.methods.parts.chain import Chain, Process
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.history import History
from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.methods.parts.passes import two_passes
from msaview.methods.parts.path import layout_of_columns
from msaview.methods.parts.regrafting import MOST_CELLS
from msaview.model.alignment import Indices, Mask
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sampling import Samples, Trace, burn_in
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.model.wording import counted
from msaview.trees.building import neighbour_joining
from msaview.trees.comparing import inner_branches, real_splits, split_keys, supported_by
from msaview.trees.distances import alignment_distances
from msaview.trees.rooting import midpoint_rooted
from msaview.trees.substitution import model_named

_MOST_RECORDS, _MOST_SUMMED, _KEPT_LAYOUTS = 1000, 200, 24
_SHOWING_SECONDS = 0.4
_LONG = 800  # with shorter rows, two threads mostly wait for the interpreter
_RATES = ("Insertions per substitution", "Deletions per substitution", "Mean gap length")


@dataclass(frozen=True)
class Options:
    sweeps: int = option(
        300,
        "Sweeps",
        "of each of two chains; a sweep realigns every branch, and moves the tree and the rates",
        (1, 1_000_000),
    )


class _Record(NamedTuple):
    figures: dict[str, float]
    tree: Tree
    splits: list[int]
    columns: Indices


def align(task: Task, options: Options, progress: Progress) -> Result:
    """Once the progress's watcher has enough, what was sampled so far is summed up."""
    chains = _chains(task, progress.stage("Starting alignments", 0.0, 0.03))
    records: list[list[_Record]] = []  # [sweep, chain]
    step, stage = 1, progress.stage("Sampling", 0.03, 0.97)
    watcher, shown_at = progress.watcher, 0.0
    threads = task.threads if task.sequences.lengths.mean() > _LONG else 1
    for sweep in stage.over(range(options.sweeps)):
        parallel_map(lambda chain: chain.sweep(bool(task.tree)), chains, threads, Progress())
        if sweep % step == 0:
            records.append([_record(chain) for chain in chains])
        if len(records) > _MOST_RECORDS:  # not thinned in advance, since it may be stopped early
            records, step = records[::2], 2 * step
        if watcher and time.monotonic() - shown_at > _SHOWING_SECONDS:
            watcher.show(_trace(records, step))
            shown_at = time.monotonic()
        if watcher and watcher.has_enough:
            break
    return _summary(task, records, step, progress.stage("Summing up", 0.97, 1.0))


def _chains(task: Task, progress: Progress) -> list[Chain]:
    sequences, alphabet = task.sequences, task.sequences.alphabet
    starts = [
        auto.align(task, auto.Options(), progress.part(0.0, 0.8)).occupied,
        two_passes(task, LogExpectation.default(alphabet).align, progress.part(0.8, 1.0))[0],
    ]
    model = model_named("LG+G" if alphabet.is_protein else "HKY+G", alphabet, sequences.codes[None])
    process, chains = Process(alphabet, model, float(sequences.lengths.mean())), []
    for start, rng in zip(starts, np.random.default_rng(task.seed).spawn(2), strict=True):
        tree = task.tree or neighbour_joining(
            alignment_distances(sequences.placed(start), alphabet)
        )
        tree = replace(tree, lengths=tree.lengths.clip(0.5 / start.shape[1], 1.5))
        chains.append(Chain(History.of(sequences, process, start, tree, True), rng))
    return chains


def _record(chain: Chain) -> _Record:
    process, tree = chain.process, chain.history.tree()
    figures = {
        "Log-likelihood": chain.history.log_weight(),
        "Substitutions per site": float(tree.lengths.sum()),
        **dict(
            zip(_RATES, (process.insertions, process.deletions, 1 + process.further), strict=True)
        ),
        "Gamma shape": process.model.shape or 0.0,
    }
    if not process.alphabet.is_protein:
        figures["Kappa"] = process.model.exchanges[1]
    return _Record(
        figures, tree, real_splits(tree).tolist(), chain.history.columns().astype(np.int32)
    )


def _trace(records: list[list[_Record]], step: int) -> Trace:
    """The spread is over the branches that a tenth of either chain's trees have, as in MrBayes."""
    values = np.array([[list(each.figures.values()) for each in pair] for pair in records])
    kept = records[burn_in(len(records)) :]
    counts = [Counter(key for pair in kept for key in pair[chain].splits) for chain in range(2)]
    common = [key for key, count in (counts[0] | counts[1]).items() if count >= len(kept) / 10]
    apart = sum(abs(counts[0][key] - counts[1][key]) for key in common) / max(1, len(common))
    return Trace(
        tuple(records[0][0].figures), values.swapaxes(0, 1), step, apart / len(kept) / 2**0.5
    )


def _summary(task: Task, records: list[list[_Record]], step: int, progress: Progress) -> Result:
    sequences, trace = task.sequences, _trace(records, step)
    kept = [each for chain in zip(*records[burn_in(len(records)) :], strict=True) for each in chain]

    def layouts(most: int) -> list[Mask]:
        chosen = np.unique(np.linspace(0, len(kept) - 1, most).astype(int))
        return [layout_of_columns(sequences, kept[at].columns) for at in chosen]

    library, tree = pair_frequencies(sequences, layouts(_MOST_SUMMED)), _likeliest_tree(kept)
    occupied = library.progressive(
        tree, np.ones(len(sequences), np.float32), task.threads, progress
    )
    sampled = f"two chains of {counted(1 + step * (len(records) - 1), 'sweep')}"
    estimates = (
        f"{name.lower()} {trace.estimate(at)}" for at, name in enumerate(trace.names) if at
    )
    kind = "too few for intervals" if trace.is_short else "with 95% intervals"
    note = f"From {sampled}, {kind}: {', '.join(estimates)}. {trace.verdict}"
    about = f"Bayesian, with posterior probabilities from {sampled}. {trace.verdict}"
    if task.tree:
        tree, about = (
            replace(tree, supports=()),
            f"The given tree, with mean lengths from {sampled}.",
        )
    elif trace.is_short:
        tree, about = replace(tree, supports=()), f"From {sampled}, too few for any support."
    return Result(
        occupied,
        replace(tree, about=about),
        note,
        None if trace.is_short else library.confidence(occupied),
        samples=Samples(trace, tuple(layouts(_KEPT_LAYOUTS))),
    )


def pair_frequencies(sequences: Sequences, layouts: list[Mask]) -> Library:
    """The share of the layouts in which two residues share a column."""
    total, stacked, chunks = len(sequences.codes), np.hstack(layouts), []
    numbers = np.full(stacked.shape, -1, np.int32)
    for row, held in enumerate(stacked):
        numbers[row, held] = np.tile(np.arange(*sequences.offsets[row : row + 2]), len(layouts))
    for row, held in enumerate(stacked[:-1]):
        twos = numbers[row + 1 :, held]
        keys = (numbers[row, held].astype(np.int64) * total + twos)[twos >= 0]
        keys, counts = np.unique(keys, return_counts=True)
        ones, twos = (each.astype(np.int32) for each in np.divmod(keys, total))
        chunks.append(Pairs(ones, twos, (counts / len(layouts)).astype(np.float32)))
    return Library.of(sequences, chunks)


def _likeliest_tree(kept: list[_Record]) -> Tree:
    """By the product of its branches' frequencies. Each has its mean length where it occurs."""
    counts = Counter(key for each in kept for key in each.splits)
    best = max(kept, key=lambda each: sum(np.log(counts[key]) for key in each.splits)).tree
    sums: dict[int, float] = defaultdict(float)
    for each in kept:
        for key, length in zip(split_keys(each.tree).tolist(), each.tree.lengths, strict=True):
            sums[key] += length
    lengths = np.array(
        [
            sums[key] / (counts[key] if is_inner else len(kept))
            for key, is_inner in zip(split_keys(best).tolist(), inner_branches(best), strict=True)
        ]
    )
    lengths[best.children[-1]] /= 2
    tree = midpoint_rooted(replace(best, lengths=lengths))
    return supported_by(tree, [each.tree for each in kept], as_percent=False)


def cost(size: Size, options: Options) -> Cost:
    move = 5e-4 + (6e-6 if size.is_protein else 4e-6) * size.longest + 8e-6 * size.rows
    start = auto.cost(size, auto.Options())
    partials = (16_000 if size.is_protein else 4_000) * size.residues
    records = (8 * min(options.sweeps, _MOST_RECORDS) + 25 * _MOST_SUMMED) * size.residues
    return Cost(
        start.seconds + 2 * options.sweeps * 3 * size.rows * move,
        start.bytes + partials + records + 2 * 224 * min(MOST_CELLS, size.largest_table),
    )


METHOD = Method(
    "bayesian",
    "Bayesian sampler",
    "alignment, tree and rates sampled together, for a dozen or two sequences",
    Options,
    align,
    cost,
    uses_tree=True,
    uses_seed=True,
)
