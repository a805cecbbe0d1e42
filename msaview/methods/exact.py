"""The alignment with the highest sum-of-pairs score, by A* within the Carrillo-Lipman bound.

It is optimal for exactly the score that the editor shows: each pair of rows is scored on its own
projection, with the columns in which both have a gap dropped, and with linear or affine gaps.

Carrillo and Lipman (1988), SIAM Journal on Applied Mathematics 48:1073-1082.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from msaview import kernels
from msaview.methods.parts.forecast import Cost, Size, table_bytes
from msaview.methods.parts.mean_of_pairs import MeanOfPairs
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.options import option
from msaview.methods.parts.pairwise import PairScoring
from msaview.methods.parts.passes import two_passes
from msaview.methods.parts.refinement import refine, tree_splits
from msaview.model.alignment import Cells, Mask
from msaview.model.alphabet import GAP_CODE
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.sequences import offsets_of

MOST_ROWS = 8  # the endings of all pairs must fit in one 64-bit word
_TURNS_PER_CALL = 20_000


@dataclass(frozen=True)
class Options:
    budget: int = option(
        8,
        "Budget",
        "millions of lattice states, of 60 bytes each, after which it gives up",
        (1, 200),
    )
    band: int = option(
        0, "Band", "how far two rows may stray from their diagonal; 0 for no limit", (0, 100_000)
    )


def align(task: Task, options: Options, progress: Progress) -> Result:
    sequences = task.sequences
    scoring = PairScoring.of_scheme(task.scheme, sequences.alphabet)
    if len(sequences) == 2 and not options.band:
        path = scoring.dp(sequences[0], sequences[1]).solve(progress.stage("Aligning", 0, 1)).path
        return Result(path.pair_layout())

    known, score = _good_alignment(task, progress.stage("Finding a bound", 0.0, 0.05))
    # The known alignment may lie outside a band, and is then no bound for what lies within.
    bound = -math.inf if options.band else score + 1e-6
    better = _search(task, scoring, options, bound, progress.stage("Searching", 0.05, 1.0))
    if better is None and options.band:
        raise MsaviewError(f"no alignment fits in a band of {options.band}; widen it")
    return Result(known != GAP_CODE if better is None else better)


def _good_alignment(task: Task, progress: Progress) -> tuple[Cells, float]:
    alphabet, equal = task.sequences.alphabet, np.ones(len(task.sequences), np.float32)
    model = MeanOfPairs.of_scheme(task.scheme, alphabet)
    occupied, tree = two_passes(task, model.align, progress.part(0.0, 0.5))
    codes = task.sequences.placed(occupied)
    codes = refine(
        codes,
        alphabet,
        tree_splits(tree),
        equal,
        model.align,
        model.objective,
        10,
        progress.part(0.5, 1),
    )
    return codes, model.objective(codes, equal)


def _search(
    task: Task, scoring: PairScoring, options: Options, bound: float, progress: Progress
) -> Mask | None:
    """The best alignment that reaches `bound`, if there is one."""
    lattice, sequences = kernels.lattice, task.sequences
    sides = sequences.lengths + 1
    pairs = list(combinations(range(len(sequences)), 2))
    if 24 * sum(int(sides[p] * sides[q]) for p, q in pairs) > 2e9:
        raise MsaviewError("these sequences are too long for a band; leave it at 0")
    costs = np.array([scoring.gap_open, scoring.gap_extend, not task.scheme.free_end_gaps], float)
    starts = offsets_of([3 * sides[p] * sides[q] for p, q in pairs])
    remainders = np.empty(starts[-1])
    for (p, q), start in zip(pairs, starts, strict=False):
        lattice.pair_remainders(
            sequences[p], sequences[q], scoring.table, costs, remainders[start:]
        )
    starts = starts[:-1]

    # Memory that is never touched costs nothing, so all of the budget is set aside at once.
    room = min(options.budget * 10**6, math.prod(sides.tolist()) * 3 ** len(pairs) + 2**10)
    states, values = np.zeros((room, 3), np.int64), np.zeros(room)
    heap, keys = np.zeros(room, np.int32), np.zeros(room)
    slots = np.zeros(1 << (room * 3 // 2).bit_length(), np.int32)
    values[0] = keys[0] = remainders[starts].sum()
    counters = np.array([1, 1, 0])
    outcome = lattice.SEARCHING
    while outcome == lattice.SEARCHING:
        progress.report(counters[lattice.STATE_COUNT] / room)
        outcome = lattice.search(
            sequences.codes, sequences.offsets, scoring.table, costs, remainders, starts,
            float(options.band), bound, _TURNS_PER_CALL, counters,
            states, values, slots, heap, keys,
        )  # fmt: skip
    if outcome == lattice.OUT_OF_ROOM:
        raise MsaviewError(
            f"exact gave up after {options.budget} million states; select fewer rows or columns "
            "and realign that region, or raise the budget"
        )
    if outcome == lattice.NO_PATH:
        return None
    trail = [counters[lattice.LAST]]
    while trail[-1]:
        trail.append(states[trail[-1], 2])
    strides = np.cumprod([1, *sides[:-1]])
    return np.diff(states[trail[::-1], 0] // strides[:, None] % sides[:, None]) > 0


def cost(size: Size, options: Options) -> Cost:
    """How much of the lattice a search visits cannot be foreseen, so this is for its budget."""
    if size.rows == 2 and not options.band:
        return Cost(3e-9 * size.pair_cells, table_bytes(size.pair_cells, size.longest))
    if size.rows > MOST_ROWS or size.rows * math.log2(size.longest + 1) > 62:
        points = 10 ** min(300, size.rows * math.log10(2 * size.length + 2))
        return Cost(max(1e-9 * points, 1e4), max(points, 1e10))
    return Cost(10 + 2e-8 * size.pair_cells, 5e8 + 24 * size.pair_cells)


METHOD = Method(
    "exact",
    "Exact",
    "the provably best sum-of-pairs score, for two long or a few short sequences",
    Options,
    align,
    cost,
    uses_scheme=True,
)
