"""Weights between the residues of all pairs of sequences, and aligning by them.

T-Coffee fills such a library from pairwise alignments, and ProbCons from posterior probabilities.
Both then let third sequences vote, and align so as to gather the most weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.methods.parts.dp import Band, DpTable, Floats, Side, score_table
from msaview.methods.parts.path import Columns, Path, layout_of_columns
from msaview.methods.parts.progressive import merge_along
from msaview.model.alignment import Indices, Mask
from msaview.model.parallel import parallel_map
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences, offsets_of
from msaview.model.tree import Tree

_REFINEMENT_RADIUS = 100


class Pairs(NamedTuple):
    """Weighted pairs of residues.

    Residues are numbered through all sequences, as in `Sequences.codes`.
    """

    ones: NDArray[np.int32]
    twos: NDArray[np.int32]
    weights: Floats


@dataclass(frozen=True, eq=False)
class Block:
    """Some aligned sequences, as the column of each of their residues."""

    residues: NDArray[np.int32]
    columns: Columns
    width: int

    def joined(self, other: "Block", path: Path) -> "Block":
        columns = np.concatenate([path.first[self.columns], path.second[other.columns]])
        return Block(np.concatenate([self.residues, other.residues]), columns, path.width)


@dataclass(frozen=True, eq=False)
class Library:
    """Sparse weights between the residues of all pairs of sequences.

    Laid out as in `kernels.library`.
    """

    sequences: Sequences
    starts: NDArray[np.int64]
    others: NDArray[np.int32]
    weights: Floats

    @classmethod
    def of(cls, sequences: Sequences, chunks: list[Pairs], in_order: bool = False) -> "Library":
        """Empties `chunks` as it goes, to save memory."""
        counts = np.zeros(len(sequences.codes), np.int64)
        for chunk in chunks:
            kernels.library.count_pairs(chunk.ones, chunk.twos, counts)
        starts = offsets_of(counts)
        others, weights = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32)
        free = starts.copy()
        chunks.reverse()
        while chunks:
            kernels.library.insert_pairs(*chunks.pop(), free, others, weights)
        if in_order:
            return cls(sequences, starts, others, weights)
        library = cls(sequences, starts, np.empty_like(others), np.empty_like(weights))
        kernels.library.transpose(
            starts, others, weights, starts.copy(), library.others, library.weights
        )
        return library

    @cached_property
    def owners(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(len(self.sequences), dtype=np.int32), self.sequences.lengths)

    def extended(
        self,
        votes: Floats,
        own_votes: Floats,
        cutoff: float,
        threads: int,
        progress: Progress,
        weakest_link: bool = False,
        may_abstain: bool = False,
    ) -> "Library":
        """For each pair x, y: the mean of their own weights and of those through each third z.

        `votes[x, z]` is the say of z in the pairs of x, and `own_votes[x]` that of x itself.
        If thirds `may_abstain`, the mean is over those that have a partner for the residues. Else a
        domain that only a few rows have is voted down by all that lack it.
        """
        offsets, owners = self.sequences.offsets, self.owners
        boosts = np.ones(len(owners), np.float32)
        if may_abstain:
            shares = own_votes[owners]
            kernels.library.totals(self.starts, self.others, self.weights, shares, boosts)
            boosts = own_votes.sum() / (boosts + shares)

        def extend(x: int) -> Pairs:
            thirds = np.where(np.arange(len(votes)) == x, np.float32(0), votes[x])
            direct = own_votes[x] + own_votes
            scales = (1 / (direct + thirds.sum() - thirds)).astype(np.float32)
            found = kernels.library.extend(
                self.starts, self.others, self.weights, owners, offsets[x], offsets[x + 1],
                thirds, direct, scales, boosts, weakest_link, cutoff,
            )  # fmt: skip
            return Pairs(*found)

        chunks = parallel_map(extend, range(len(self.sequences) - 1), threads, progress)
        return Library.of(self.sequences, chunks, in_order=True)

    def progressive(
        self,
        tree: Tree,
        row_weights: Floats,
        threads: int,
        progress: Progress,
        chosen: Mask | None = None,
    ) -> Mask:
        """A layout of all residues, or of the `chosen` ones."""
        offsets, shares = self.sequences.offsets, row_weights[self.owners]

        def leaf(row: int) -> Block:
            residues = np.arange(offsets[row], offsets[row + 1], dtype=np.int32)
            residues = residues if chosen is None else residues[chosen[residues]]
            return Block(residues, np.arange(len(residues), dtype=np.int32), len(residues))

        return merge_along(
            tree, leaf, lambda a, b: self._best_path(a, b, shares), threads, progress
        )

    def refined(
        self, occupied: Mask, splits: Sequence[Indices], row_weights: Floats, progress: Progress
    ) -> Mask:
        """Align each split's rows to the rest again. The DP is exact, so the weight cannot fall."""
        columns, width = np.nonzero(occupied)[1].astype(np.int32), occupied.shape[1]
        shares = row_weights[self.owners]
        settled: set[bytes] = set()  # the splits that have been tried since the last change
        for rows in progress.over(splits):
            if rows.tobytes() in settled:
                continue
            chosen = np.zeros(len(self.sequences), bool)
            chosen[rows] = True
            chosen = chosen[self.owners]
            (first, first_used), (second, second_used) = (
                _block_of(columns, width, side) for side in (chosen, ~chosen)
            )
            band = Band.around(Path(first_used, second_used, width), _REFINEMENT_RADIUS)
            path = self._best_path(first, second, shares, band)
            if not (
                np.array_equal(path.first, first_used) and np.array_equal(path.second, second_used)
            ):
                settled.clear()
            settled.add(rows.tobytes())
            columns[first.residues] = path.first[first.columns]
            columns[second.residues] = path.second[second.columns]
            width = path.width
        return layout_of_columns(self.sequences, columns)

    def confidence(self, occupied: Mask) -> Floats:
        """For each residue, the mean weight that joins it to the others in its column.

        A residue that stands alone is as sure as its neighbours. An unknown one counts as alone.
        """
        columns = np.nonzero(occupied)[1].astype(np.int32)
        unknown = np.flatnonzero(self.sequences.alphabet.unknown[self.sequences.codes])
        columns[unknown] = occupied.shape[1] + np.arange(len(unknown))
        inside = np.empty(len(columns), np.float32)
        kernels.library.agreement(self.starts, self.others, self.weights, columns, inside)
        mates = np.bincount(columns)[columns] - 1
        shares = inside / mates.clip(1)
        if mates.any():
            shares = np.interp(np.arange(len(mates)), np.flatnonzero(mates), shares[mates > 0])
        return shares.clip(0, 1).astype(np.float32)

    def _best_path(
        self, first: Block, second: Block, shares: Floats, band: Band | None = None
    ) -> Path:
        """Gaps are free: the weights alone decide."""
        if not (first.width and second.width):
            return Path.apart(first.width, second.width)
        if band is None and len(first.residues) > len(second.residues):  # the first is scanned
            return self._best_path(second, first, shares).swapped
        places = np.zeros(len(shares), np.int32)
        places[second.residues] = second.columns + 1
        table = score_table(first.width, second.width)
        kernels.library.gather(
            self.starts,
            self.others,
            self.weights,
            first.residues,
            first.columns,
            places,
            shares,
            table,
        )
        return (
            DpTable(table, Side(first.width, 0.0, 0.0), Side(second.width, 0.0, 0.0), band)
            .solve()
            .path
        )


def _block_of(columns: Columns, width: int, chosen: Mask) -> tuple[Block, Columns]:
    """Some residues without the columns that they leave empty, and the columns that they use."""
    residues = np.flatnonzero(chosen).astype(np.int32)
    used = np.zeros(width, bool)
    used[columns[residues]] = True
    renumbered = np.cumsum(used, dtype=np.int32) - np.int32(1)
    kept = np.flatnonzero(used).astype(np.int32)
    return Block(residues, renumbered[columns[residues]], len(kept)), kept


def random_splits(row_count: int, count: int, seed: int) -> list[Indices]:
    """The smaller side of random bipartitions."""
    rng = np.random.default_rng(seed)
    sides = (rng.random(row_count) < 0.5 for _ in range(count))
    return [
        np.flatnonzero(side if 2 * side.sum() <= row_count else ~side)
        for side in sides
        if 0 < side.sum() < row_count
    ]
