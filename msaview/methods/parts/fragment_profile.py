"""Profiles for fragments and ragged ends: they know where each row begins and ends.

A gap is charged as an inner gap only against the rows that span its place. Without that, the few
rows that reach beyond many fragments could never afford a gap there.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from msaview import kernels
from msaview.methods.parts.anchors import anchored_band
from msaview.methods.parts.dp import DpTable, Floats, Product, Side
from msaview.methods.parts.library import Pairs
from msaview.methods.parts.path import Columns
from msaview.methods.parts.profile import Profile
from msaview.methods.parts.progressive import Join, by_levels
from msaview.methods.parts.substitution_model import BaseModel
from msaview.methods.parts.votes import NO_VOTES, Ballot, smaller_first
from msaview.model.alignment import Mask
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring import matrices
from msaview.scoring.odds import protein_odds
from msaview.trees.weights import tree_weights

_MOST_CELLS = 2**25  # of a table that is filled in one piece, with votes


class _Group(NamedTuple):
    """Some aligned rows, as in `kernels.fragments`."""

    table: Floats
    ids: Columns

    @property
    def profile(self) -> Profile:
        ends = kernels.fragments.FIRSTS
        return Profile(self.table[:, :ends], float(self.table[:, ends].sum()))


@dataclass(frozen=True, eq=False)
class FragmentModel:
    """Aligns two such profiles by the mean score over all pairs of rows, in nats.

    A gap beyond the end of a row pays `end_share` of the opening, and nothing for its length. Any
    fixed cost there would outweigh the scores of a flank that only a few rows in thousands have.
    """

    scores: matrices.PairScores
    gap_open: float
    gap_extend: float
    end_share: float = 0.4
    uses_anchors: bool = False

    @classmethod
    def for_proteins(cls, gap_length: float) -> "FragmentModel":
        """Tuned on the large training families.

        Matches get a bonus. Otherwise new rows take columns of their own, and the profile frays.
        """
        return cls(np.log(protein_odds("PFASUM60")) + 0.5, 2.7, _extension(gap_length, 3.7))

    @classmethod
    def for_bases(cls, model: BaseModel) -> "FragmentModel":
        """A mean over rows of all distances does best with the odds of a middling one."""
        odds = model.odds_at(float(np.clip(model.identity, 0.6, 0.7)))
        return cls(np.log(odds) + 0.2, 3.0, _extension(model.gap_length, 8.0))

    def progressive(
        self,
        sequences: Sequences,
        tree: Tree,
        threads: int,
        progress: Progress,
        ballot: Ballot | None = None,
    ) -> Mask:
        """With a `ballot`, posteriors have a say in the merges that it picks."""
        merger = _Merger(self, sequences, tree)
        if ballot is None:
            by_levels(tree, merger.merge, threads, progress)
        else:
            for join, votes in zip(progress.over(tree.joins), ballot.votes(threads), strict=True):
                merger.merge(join, votes)
        return merger.layout()

    @cached_property
    def with_gaps(self) -> Floats:
        table = np.pad(self.scores, (0, 1), constant_values=-self.gap_extend).astype(np.float32)
        table[-1, -1] = 0
        return table

    @cached_property
    def costs(self) -> Floats:
        return np.array([self.gap_open, self.gap_extend, self.end_share], np.float32)


class _Merger:
    """The groups that wait for their merge, and which residues share a column so far."""

    def __init__(self, model: FragmentModel, sequences: Sequences, tree: Tree) -> None:
        self._model, self._sequences, self._tree = model, sequences, tree
        self._weights, self._groups = tree_weights(tree), dict[int, _Group]()
        self._parents = np.arange(len(sequences.codes), dtype=np.int32)
        self._places = np.empty_like(self._parents)
        alphabet = sequences.alphabet
        tallies = np.outer(np.ones(len(alphabet.meanings)), [1, 1, 0, 0])
        self._by_code = np.hstack(
            [alphabet.meanings, tallies, alphabet.unknown[:, None]], dtype=np.float32
        )

    def merge(self, join: Join, votes: Pairs = NO_VOTES) -> None:
        """The votes' `ones` are residues of the smaller side."""
        first, second = map(self._taken, smaller_first(self._tree, join))
        model = self._model
        if model.uses_anchors or len(first.ids) * len(second.ids) > _MOST_CELLS:
            partners = self._partners_in_stripes(first, second)
        else:
            here, there, weights = votes
            if len(weights):
                here, there = self._columns(here, first), self._columns(there, second)
            partners = kernels.fragments.best_partners(
                first.table, second.table, model.with_gaps, model.costs, here, there, weights
            )
        joined = kernels.fragments.join(*first, *second, partners, self._parents)
        self._groups[join[0]] = _Group(*joined)

    def layout(self) -> Mask:
        whole, sequences = self._groups[self._tree.root], self._sequences
        columns = self._columns(np.arange(len(self._parents), dtype=np.int32), whole)
        occupied = np.zeros((len(sequences), len(whole.ids)), bool)
        for row, its in zip(occupied, np.split(columns, sequences.offsets[1:-1]), strict=True):
            row[its] = True
        return occupied

    def _taken(self, node: int) -> _Group:
        if node >= len(self._sequences):
            return self._groups.pop(node)
        codes, first = self._sequences[node], self._sequences.offsets[node]
        return _Group(*kernels.fragments.leaf(codes, self._by_code, self._weights[node], first))

    def _columns(self, residues: Columns, group: _Group) -> Columns:
        return kernels.fragments.columns_of(residues, group.ids, self._parents, self._places)

    def _partners_in_stripes(self, first: _Group, second: _Group) -> Columns:
        (down, first_side), (across, second_side) = self._prepared(first), self._prepared(second)
        band = anchored_band(first.profile, second.profile) if self._model.uses_anchors else None
        scores = Product(down, across @ self._model.with_gaps)
        return DpTable(scores, first_side, second_side, band).solve().partners

    def _prepared(self, group: _Group) -> tuple[Floats, Side]:
        shares, rows = kernels.fragments.prepare(group.table, self._model.costs)
        dp, width = kernels.profile_dp, len(group.ids)
        by_column, by_site = rows[:, 1 : width + 1], rows[:, : width + 1]
        return shares[1:], Side(
            width, by_column[dp.OPEN], by_column[dp.EXTEND], by_column[dp.CLOSE],
            by_site[dp.SITE_OPEN], by_site[dp.SITE_EXTEND],
        )  # fmt: skip


def _extension(gap_length: float, usual_length: float) -> float:
    """Cheaper where the gaps are longer than usual."""
    return float(np.clip(0.3 * (usual_length / gap_length) ** 4, 0.1, 0.3))
