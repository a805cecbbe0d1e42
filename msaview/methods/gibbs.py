"""Gibbs sampling: find a block that all sequences share, then look left and right of it for more.

The stretches between the blocks are aligned progressively. Lawrence and others (1993), Science
262:208-214.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from msaview import kernels
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.methods.parts.passes import passes_cost, two_passes
from msaview.methods.parts.path import among_empty_rows
from msaview.model.alignment import Indices, Mask
from msaview.model.alphabet import CODE_COUNT, GAP_CODE
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.wording import counted
from msaview.scoring.odds import background, over_all_codes

_SWEEPS = 18
_MARGIN = 2.0  # nats by which every site must beat the best that chance would offer


@dataclass(frozen=True)
class Options:
    block_width: int = option(16, "Block width", "columns in each conserved block", (3, 60))
    restarts: int = option(
        6, "Restarts", "independent runs of the sampler for each block", (1, 1000)
    )


def align(task: Task, options: Options, progress: Progress) -> Result:
    sequences, width = task.sequences, options.block_width
    blocks = find_blocks(task, options, progress.stage("Sampling blocks", 0.0, 0.8))
    starts = [sequences.offsets[:-1], *(sites + width for sites in blocks)]
    stretches = list(zip(starts, [*blocks, sequences.offsets[1:]], strict=True))
    stage = progress.stage("Aligning between blocks", 0.8, 1.0)
    between = parallel_map(lambda each: _align_stretch(task, *each), stretches, task.threads, stage)
    block = np.ones((len(sequences), width), bool)
    pieces = [piece for stretch in between for piece in (block, stretch)][1:]
    return Result(np.hstack(pieces), note=f"Found {counted(len(blocks), 'conserved block')}.")


def find_blocks(task: Task, options: Options, progress: Progress) -> list[Indices]:
    """Each block's site in every sequence, as places in `sequences.codes`, from left to right."""
    sequences, width = task.sequences, options.block_width
    sampler = _Sampler(sequences, width)
    rng = np.random.default_rng(task.seed)
    blocks, settled = [], 0
    waiting = [(sequences.offsets[:-1], sequences.offsets[1:])]
    while waiting:
        progress.report(settled / len(sequences.codes))
        firsts, stops = waiting.pop()
        room = stops - firsts - width + 1
        if room.min() > 0:
            work = [(firsts, stops, each) for each in rng.spawn(options.restarts)]
            runs = parallel_map(lambda each: sampler.run(*each), work, task.threads, SILENT)
            convincing = [
                (odds.sum(), sites) for sites, odds in runs if (odds > np.log(room) + _MARGIN).all()
            ]
            if convincing:
                sites = max(convincing, key=lambda run: run[0])[1]
                blocks.append(sites)
                settled += width * len(sequences)
                waiting += [(firsts, sites), (sites + width, stops)]
                continue
        settled += int((stops - firsts).sum())
    return sorted(blocks, key=lambda sites: sites[0])


class _Sampler:
    def __init__(self, sequences: Sequences, width: int) -> None:
        alphabet = sequences.alphabet
        self._codes, self._width = sequences.codes, width
        self._odds = over_all_codes(LogExpectation.default(alphabet).odds, alphabet)
        self._odds[:, GAP_CODE] = 1
        # An ambiguous letter counts as if it were the commonest, so it is never good evidence.
        self._background = np.ones(CODE_COUNT)
        self._background[: alphabet.core_size] = background(alphabet)

    def run(self, firsts: Indices, stops: Indices, rng: Generator) -> tuple[Indices, np.ndarray]:
        """The sites, and the log odds of each under a model made from the others.

        A sampler easily locks onto a motif a little to one side, so shifts of all sites are tried.
        """
        lasts = stops - self._width
        sites = firsts + (rng.random() * (lasts - firsts + 1)).astype(np.intp)
        sites, log_odds = self._sweep(firsts, stops, sites, rng, _SWEEPS)
        for shift in rng.permutation([-4, -2, 2, 4]):
            shifted = self._sweep(firsts, stops, np.clip(sites + shift, firsts, lasts), rng, 2)
            if shifted[1].sum() > log_odds.sum():
                sites, log_odds = shifted
        return sites, log_odds

    def _sweep(
        self, firsts: Indices, stops: Indices, sites: Indices, rng: Generator, count: int
    ) -> tuple[Indices, np.ndarray]:
        log_odds, dice = np.empty(len(sites)), rng.random((count, len(sites)))
        kernels.motifs.sample_sites(
            self._codes,
            firsts,
            stops,
            self._width,
            self._odds,
            self._background,
            dice,
            sites,
            log_odds,
        )
        return sites, log_odds


def _align_stretch(task: Task, firsts: Indices, stops: Indices) -> Mask:
    lengths, alphabet = stops - firsts, task.sequences.alphabet
    filled = np.flatnonzero(lengths)
    if len(filled) < 2:
        return np.arange(lengths.max()) < lengths[:, None]
    pieces = Sequences.joining(
        [task.sequences.codes[firsts[row] : stops[row]] for row in filled], alphabet
    )
    layout, _ = two_passes(
        Task(pieces, task.scheme), LogExpectation.default(alphabet).align, SILENT
    )
    return among_empty_rows(layout, filled, len(lengths))


def cost(size: Size, options: Options) -> Cost:
    """Blocks are found, and what lies between them searched again, only in similar sequences."""
    searches = 1 + 3 * (1 - size.divergence) ** 2 * math.log1p(size.length / 300)
    rest = passes_cost(size)
    return Cost(1.5e-6 * options.restarts * searches * size.residues + rest.seconds / 2, rest.bytes)


METHOD = Method(
    "gibbs",
    "Gibbs sampler",
    "conserved blocks found by sampling, with the stretches between them aligned",
    Options,
    align,
    cost,
    uses_seed=True,
)
