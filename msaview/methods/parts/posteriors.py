"""The one pair HMM, and the posterior probabilities of all pairs of sequences under it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.all_pairs import Batch, batches, lane_profile
from msaview.methods.parts.context import DIMENSIONS, ContextModel, Floats
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.profile import Profile
from msaview.model.alignment import Indices, Mask
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.matrices import PairScores
from msaview.scoring.odds import over_all_codes
from msaview.trees.distances import Distances

CUTOFF = 0.01
_MOST_CELLS, _MOST_PROTEIN_CELLS = 9_000_000, 4_500_000  # of 64 bytes each
_TRUST_IN_ONE_ALIGNMENT = 0.7
_NO_CONTEXTS = np.zeros((0, DIMENSIONS + 2), np.float32)


@dataclass(frozen=True, eq=False)
class PairHmm:
    """The parameters of the pair hidden Markov model.

    Match odds over the core letters, and the chances to open and to extend a short gap, a long gap
    and a gap at either end. No gap may extend more readily than one at an end.
    """

    odds: PairScores
    short: tuple[float, float]
    long: tuple[float, float]
    end: tuple[float, float]

    @property
    def tilt(self) -> float:
        """Every path emits all residues, so weighting each by this changes no posterior.

        It makes an end gap's weight independent of its length, so nothing fades to zero.
        """
        return 1 / self.end[1]

    @property
    def moves(self) -> np.ndarray:
        gaps = [
            (opening * (1 - extension) * self.tilt, extension * self.tilt)
            for opening, extension in (self.short, self.long, self.end)
        ]
        return np.array([1 - 2 * (self.short[0] + self.long[0]), *np.ravel(gaps)], np.float32)

    def weights_by_code(self, alphabet: Alphabet) -> PairScores:
        return over_all_codes(self.odds, alphabet) * self.tilt**2


PairModel = PairHmm | ContextModel
Shares = Callable[[int, Indices], Sequence[float]]  # of each model, for a query and its targets


def posterior_library(
    sequences: Sequences, model: PairHmm, threads: int, progress: Progress
) -> tuple[Library, Distances]:
    return mixed_library([Pairing(sequences, model)], lambda *_: [1.0], threads, progress)


def mixed_library(
    pairings: Sequence["Pairing"], shares: Shares, threads: int, progress: Progress
) -> tuple[Library, Distances]:
    """The posteriors of all pairs under a mixture of models, and 1 - each pair's expected accuracy.

    Expected accuracy is here that of an alignment drawn from the posterior: the sum of the squared
    probabilities, over the shorter length.
    """
    sequences = pairings[0].sequences
    accuracies = np.zeros((len(sequences), len(sequences)), np.float32)
    work = batches(sequences, kernels.pair_hmm.LANES)
    run = partial(_run_batch, pairings, shares, accuracies)
    chunks = parallel_map(run, work, threads, progress)
    shorter = np.minimum.outer(*[sequences.lengths.astype(np.float32)] * 2)
    distances = np.maximum(0, 1 - (accuracies + accuracies.T) / shorter)
    np.fill_diagonal(distances, 0)
    return Library.of(sequences, chunks), distances


class Posteriors(NamedTuple):
    """Of one query with some targets, a lane each: the likely pairs, with their chances."""

    lanes: NDArray[np.int32]
    here: NDArray[np.int32]
    there: NDArray[np.int32]
    chances: NDArray[np.float32]


class Pairing:
    """A model, made ready for pairs of some `rows` of the sequences, or of all."""

    def __init__(
        self,
        sequences: Sequences,
        model: PairModel,
        rows: Indices | None = None,
        threads: int = 1,
        progress: Progress = SILENT,
        cutoff: float = CUTOFF,
    ) -> None:
        self.sequences, self.moves = sequences, model.moves
        self.table = model.weights_by_code(sequences.alphabet).astype(np.float32)
        self.table[:, GAP_CODE] = 0
        self.cutoff = cutoff
        self.most_cells = _MOST_PROTEIN_CELLS if sequences.alphabet.is_protein else _MOST_CELLS
        self.contexts: dict[int, Floats] = {}
        if isinstance(model, ContextModel):
            rows = np.arange(len(sequences)) if rows is None else rows
            found = model.contexts(sequences.take(rows), threads, progress)
            self.contexts = dict(zip(rows.tolist(), found, strict=True))

    def posteriors(self, query: int, targets: Indices) -> Pairs:
        """With up to 16 targets. Pairs whose table would not fit give nothing."""
        lanes = _Targets(self, targets, self.sequences.lengths[query])
        return self.numbered(query, targets, lanes.run(query, targets != query)[0])

    def numbered(self, query: int, targets: Indices, found: Posteriors) -> Pairs:
        offsets = self.sequences.offsets
        there = found.there + offsets[targets].astype(np.int32)[found.lanes]
        return Pairs(found.here + np.int32(offsets[query]), there, found.chances)


class _Targets:
    """Up to 16 sequences, made ready for queries of up to a certain length."""

    def __init__(
        self, pairing: Pairing, rows: Indices, longest: int, beside: "_Targets | None" = None
    ) -> None:
        """It shares its table with the same rows `beside` it, under another model."""
        lanes, size = kernels.pair_hmm.LANES, kernels.pair_hmm.CONTEXT * bool(pairing.contexts)
        self._pairing, self.lengths = pairing, pairing.sequences.lengths[rows]
        self._odds = lane_profile(pairing.sequences, rows, pairing.table, lanes)
        largest = min(pairing.most_cells, int(longest * self.lengths.max()))
        self._forward: Floats = (
            beside._forward if beside else kernels.buffers.aligned(lanes * largest, np.float32)
        )
        self.log_totals = np.zeros(lanes)
        self._contexts = kernels.buffers.aligned(self._odds.shape[1] * size, np.float32)
        self._contexts.fill(0)
        for lane, row in enumerate(rows.tolist() if size else ()):
            its = pairing.contexts[row].ravel()
            self._contexts[lane::lanes][: len(its)] = its

    def run(self, query: int, wanted: Mask) -> tuple[Posteriors, Mask]:
        """Also returns the wanted lanes whose table would not fit in memory, or in float32."""
        fits = wanted & (
            self.lengths * self._pairing.sequences.lengths[query] <= self._pairing.most_cells
        )
        if not fits.any():
            none = np.zeros(0, np.int32)
            return Posteriors(none, none, none, np.zeros(0, np.float32)), wanted
        lost = np.zeros_like(self.lengths)
        found = self._call(
            query, self.lengths * fits, self._pairing.moves, self._pairing.cutoff, lost
        )
        sound = lost[found[0]] == 0 if lost.any() else slice(None)
        return Posteriors._make(each[sound] for each in found), wanted & ~fits | (lost > 0)

    def log_totals_of(self, query: int, factors: float | np.ndarray = 1.0) -> NDArray[np.float64]:
        """Of the sum over all paths, with each of the model's moves multiplied by a factor."""
        moves = (self._pairing.moves * factors).astype(np.float32)
        self._call(query, self.lengths, moves, 2.0, np.zeros_like(self.lengths))
        return self.log_totals[: len(self.lengths)].copy()

    def _call(
        self, query: int, lengths: Indices, moves: Floats, cutoff: float, lost: Indices
    ) -> tuple[np.ndarray, ...]:
        codes = self._pairing.sequences[query].astype(np.int32)
        return kernels.pair_hmm.posteriors(
            codes, self._odds, self._pairing.contexts.get(query, _NO_CONTEXTS), self._contexts,
            lengths, moves, cutoff, self._forward, lost, self.log_totals,
        )  # fmt: skip


def expected_events(
    sequences: Sequences, query: int, targets: Indices, model: PairHmm
) -> tuple[Posteriors, NDArray[np.float64]]:
    """With up to 16 targets: the matches; and [target, 2] the inner gaps and the residues in them.

    How often a move is used is the derivative of the log total by the log of its weight.
    """
    hmm, step = kernels.pair_hmm, 0.02
    lanes = _Targets(Pairing(sequences, model), targets, sequences.lengths[query])
    found, failed = lanes.run(query, np.ones(len(targets), bool))
    plain, uses = lanes.log_totals[: len(targets)].copy(), []
    for moves in ([hmm.OPEN_SHORT, hmm.OPEN_LONG], [hmm.EXTEND_SHORT, hmm.EXTEND_LONG]):
        factors = np.where(np.isin(np.arange(len(model.moves)), moves), np.exp(-step), 1)
        uses.append((plain - lanes.log_totals_of(query, factors)) / step * ~failed)
    return found, np.cumsum(uses, axis=0).T


def log_likelihood_ratios(sequences: Sequences, model: PairHmm) -> NDArray[np.float64]:
    """Of the first sequence being related to each of up to 16 others, against its being unrelated.

    The sum over all paths is divided by the same sum with all odds at 1.
    """
    others, length = np.arange(1, len(sequences)), sequences.lengths[0]
    related, unrelated = (
        _Targets(Pairing(sequences, each), others, length).log_totals_of(0)
        for each in (model, replace(model, odds=np.ones_like(model.odds)))
    )
    return related - unrelated


def _run_batch(
    pairings: Sequence[Pairing], shares: Shares, accuracies: Distances, batch: Batch
) -> Pairs:
    sequences, found = pairings[0].sequences, []
    longest = sequences.lengths[batch.queries].max()
    first = _Targets(pairings[0], batch.targets, longest)
    by_model = [first, *(_Targets(each, batch.targets, longest, first) for each in pairings[1:])]
    for query in batch.queries:
        parts = []
        for targets, share in zip(by_model, shares(query, batch.targets), strict=True):
            if share:
                part, failed = targets.run(query, batch.wanted(query))
                stand_ins = (
                    _best_alignment(sequences, query, batch.targets, lane)
                    for lane in np.flatnonzero(failed).tolist()
                )
                *places, chances = map(np.concatenate, zip(part, *stand_ins, strict=True))
                parts.append((*places, chances * np.float32(share)))
        part = Posteriors._make(map(np.concatenate, zip(*parts, strict=True)))
        part = _summed(part) if len(parts) > 1 else part
        squares = np.bincount(part.lanes, part.chances**2, len(batch.targets))
        accuracies[query, batch.targets] = squares
        found.append(pairings[0].numbered(query, batch.targets, part))
    return Pairs(*map(np.concatenate, zip(*found, strict=True)))


def _summed(parts: Posteriors) -> Posteriors:
    """Each pair of residues once, if it reaches the cutoff."""
    keys = parts.here.astype(np.int64) << 32 | parts.there * kernels.pair_hmm.LANES + parts.lanes
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sums = np.add.reduceat(parts.chances[order], starts)
    kept = order[starts[sums >= CUTOFF]]
    return Posteriors(parts.lanes[kept], parts.here[kept], parts.there[kept], sums[sums >= CUTOFF])


def _best_alignment(
    sequences: Sequences, query: int, targets: Indices, lane: int
) -> tuple[np.ndarray, ...]:
    """Stands in for the posteriors of a pair whose table would not fit in memory, or in float32."""
    alphabet = sequences.alphabet
    profiles = (
        Profile.of_sequence(sequences[row], 1.0, alphabet) for row in (query, targets[lane])
    )
    partners = LogExpectation.default(alphabet).align(next(profiles), next(profiles)).partners
    here = np.flatnonzero(partners >= 0).astype(np.int32)
    return (
        np.full_like(here, lane),
        here,
        partners[here],
        np.full(len(here), _TRUST_IN_ONE_ALIGNMENT, np.float32),
    )


def posteriors_cost(size: Size, thirds: float) -> Cost:
    """Of the library, of rounds of consistency through so many `thirds` in all, and of merging."""
    table = size.length * size.longest
    most = _MOST_PROTEIN_CELLS if size.is_protein else _MOST_CELLS
    pairs = 1.5e-9 * size.rows**2 * table if table <= most else 5e-9 * size.rows * size.merge_cells
    return Cost(
        pairs + 4e-9 * size.library_entries * thirds + 7e-9 * size.residues * size.longest,
        30 * size.library_entries + 48 * min(table, most) + 4 * size.largest_table,
    )
