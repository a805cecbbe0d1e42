"""Aligning every pair of sequences, many pairs at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.model.alignment import Indices
from msaview.model.alphabet import GAP_CODE
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences

Outcome = TypeVar("Outcome")

_CELLS_PER_BATCH = 2e7
_LARGEST_TRACE = 2**27
_PADDING_SCORE = -100


class Batch(NamedTuple):
    """Sequences to be aligned with one another.

    Each query meets the targets that come after it in `ranks`, the longest first.
    """

    queries: Indices
    targets: Indices
    ranks: Indices

    def wanted(self, query: int) -> NDArray[np.bool_]:
        return self.ranks[self.targets] > self.ranks[query]


class Aligned(NamedTuple):
    """One query with several targets. `partners[target, i]` is a position in it, or -1."""

    query: int
    targets: Indices
    scores: NDArray[np.float64]
    partners: NDArray[np.int32]

    def paired_codes(self, sequences: Sequences) -> NDArray[np.uint8]:
        """[target, i]: the code that faces query residue i, or GAP_CODE."""
        places = sequences.offsets[self.targets][:, None] + self.partners
        return np.where(self.partners >= 0, sequences.codes[places], np.uint8(GAP_CODE))

    def identities(self, sequences: Sequences) -> Indices:
        return np.count_nonzero(self.paired_codes(sequences) == sequences[self.query], axis=1)

    def distances(self, sequences: Sequences) -> NDArray[np.float64]:
        """1 - identities / the shorter length."""
        shorter = np.minimum(sequences.lengths[self.query], sequences.lengths[self.targets])
        return 1 - self.identities(sequences) / shorter


def batches(sequences: Sequences, lanes: int) -> list[Batch]:
    """Targets of like length share a vector, so that little of it is padding."""
    order = np.argsort(-sequences.lengths, kind="stable")
    ranks, lengths = np.argsort(order), sequences.lengths[order].astype(float)
    found = []
    for stop in range(len(order), 1, -lanes):
        first = max(1, stop - lanes)
        work = np.cumsum(lengths[: stop - 1] * lengths[first]) // _CELLS_PER_BATCH
        for queries in np.split(order[: stop - 1], np.flatnonzero(np.diff(work)) + 1):
            found.append(Batch(queries, order[max(first, ranks[queries[0]] + 1) : stop], ranks))
    return found


def lane_profile(sequences: Sequences, targets: Indices, table: NDArray, lanes: int) -> NDArray:
    """[code, lanes * j + lane]: `table[code, residue j of a target]`; past its end, GAP_CODE's."""
    codes = np.full((sequences.lengths[targets].max(), lanes), GAP_CODE, np.uint8)
    for lane, target in enumerate(targets):
        codes[: sequences.lengths[target], lane] = sequences[target]
    rows = int(sequences.letters[-1]) + 1
    profile = kernels.buffers.aligned(rows * codes.size, table.dtype).reshape(rows, -1)
    return np.take(table[:rows], codes.ravel(), axis=1, out=profile, mode="clip")


def pair_scores(
    sequences: Sequences, scoring: PairScoring, threads: int, progress: Progress
) -> NDArray[np.float64]:
    """The best global or semi-global score of every pair."""
    matrix = np.zeros((len(sequences), len(sequences)))

    def score(batch: Batch) -> None:
        runner = _Runner(sequences, scoring, batch)
        for query in batch.queries:
            wanted = batch.wanted(query)
            scores = runner.scores(query, wanted)
            matrix[query, batch.targets[wanted]] = matrix[batch.targets[wanted], query] = scores

    parallel_map(score, batches(sequences, kernels.pair_batch.LANES), threads, progress)
    return matrix


def map_alignments(
    visit: Callable[[Aligned], Outcome],
    sequences: Sequences,
    scoring: PairScoring,
    threads: int,
    progress: Progress,
    repeats: int = 1,
) -> list[Outcome]:
    """Visit the best alignment of every pair, or the `repeats` best that share no residue pair."""

    def align(batch: Batch) -> list[Outcome]:
        runner = _Runner(sequences, scoring, batch)
        return [
            visit(each) for query in batch.queries for each in runner.alignments(query, repeats)
        ]

    outcomes = parallel_map(align, batches(sequences, kernels.pair_batch.LANES), threads, progress)
    return [each for batch in outcomes for each in batch]


class _Runner:
    """Aligns a query with its targets.

    Uses the int16 kernel where that is exact, and otherwise the profile DP pair by pair.
    """

    def __init__(self, sequences: Sequences, scoring: PairScoring, batch: Batch) -> None:
        self._sequences, self._scoring, self._batch = sequences, scoring, batch
        self._lanes = kernels.pair_batch.LANES
        self._lengths = sequences.lengths[batch.targets]
        height, width = int(sequences.lengths[batch.queries].max()), int(self._lengths.max())
        self._factor = factor = scoring.whole_factor or 0
        used = sequences.letters
        highest = np.abs(scoring.table[np.ix_(used, used)]).max()
        lowest = 3 * scoring.gap_open + scoring.gap_extend * (height + width) + highest
        self._fits = (
            factor > 0
            and factor * highest * height < 32000
            and factor * lowest < 15000
            and width < 32000
        )
        self._ends = np.zeros((self._lanes, 3), np.int32)
        self._trace_size = self._lanes * height * width
        if self._fits:
            table = np.rint(scoring.table * factor).clip(-15000, 15000).astype(np.int16)
            table[:, GAP_CODE] = _PADDING_SCORE
            profile = lane_profile(sequences, batch.targets, table, self._lanes)
            costs = round(scoring.gap_open * factor), round(scoring.gap_extend * factor)
            self._arguments = (profile, self._lengths, int(scoring.mode), *costs)
        self._trace: NDArray[np.uint8] | None = None

    def scores(self, query: int, wanted: NDArray[np.bool_]) -> NDArray[np.float64]:
        if not self._fits or self._scoring.mode is Mode.LOCAL:
            return next(self.alignments(query, 1)).scores
        kernels.pair_batch.scores(self._sequences[query], *self._arguments, self._ends)
        return self._ends[: len(wanted), 0][wanted] / self._factor

    def alignments(self, query: int, repeats: int) -> Iterator[Aligned]:
        """Pair by pair, only the best alignment is to be had."""
        wanted, codes = self._batch.wanted(query), self._sequences[query]
        targets = self._batch.targets[wanted]
        if not self._fits or self._trace_size > _LARGEST_TRACE:
            solved = [self._scoring.dp(codes, self._sequences[each]).solve() for each in targets]
            scores, partners, _ = map(np.array, zip(*solved, strict=True))
            yield Aligned(query, targets, scores, partners)
            return
        if self._trace is None:
            self._trace = kernels.buffers.aligned(self._trace_size, np.uint8)
        partners = np.empty((len(wanted), len(codes)), np.int32)
        for turn in range(repeats):
            kernels.pair_batch.align(
                codes, *self._arguments, turn > 0, self._trace, self._ends, partners
            )
            scores = self._ends[: len(wanted), 0][wanted] / self._factor
            yield Aligned(query, targets, scores, partners[wanted])
