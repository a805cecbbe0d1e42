"""Weighted letter and gap frequencies of the columns of an alignment."""

from dataclasses import dataclass

import numpy as np

from msaview import kernels
from msaview.methods.parts.dp import Floats
from msaview.methods.parts.path import Columns, Path
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import Alphabet


@dataclass(frozen=True, eq=False)
class Profile:
    """The weighted letters and gaps in each column of an alignment.

    `table` is laid out as in `kernels.profiles`; `weight` is that of all its rows.
    """

    table: Floats
    weight: float

    @classmethod
    def of_sequence(cls, codes: Cells, weight: float, alphabet: Alphabet) -> "Profile":
        table = np.full((len(codes), alphabet.core_size + 2), weight, np.float32)
        table[:, :-2] *= alphabet.meanings[codes]
        table[:1, -1] = 0
        return cls(table, float(weight))

    @classmethod
    def of_rows(
        cls, codes: Cells, rows: Indices, weights: Floats, alphabet: Alphabet
    ) -> tuple["Profile", Columns]:
        """The profile of some aligned rows, and the columns in which they have residues."""
        table = np.zeros((codes.shape[1], alphabet.core_size + 2), np.float32)
        columns = np.empty(codes.shape[1], np.int32)
        kept = kernels.profiles.count(codes, rows, weights, alphabet.meanings, table, columns)
        return cls(table[:kept], float(weights[rows].sum())), columns[:kept]

    def joined(self, other: "Profile", path: Path) -> "Profile":
        """Merging needs no rows, so it costs the same however many there are."""
        table = np.zeros((path.width, self.table.shape[1]), np.float32)
        kernels.profiles.add_into(table, self.table, path.first)
        kernels.profiles.add_into(table, other.table, path.second)
        return Profile(table, self.weight + other.weight)

    @property
    def width(self) -> int:
        return len(self.table)

    @property
    def frequencies(self) -> Floats:
        """[column, letter]: the share of all rows that hold the letter."""
        return self.table[:, :-2] / self.weight

    @property
    def composition(self) -> Floats:
        """[column, letter]: the share of the column's residues that are the letter."""
        return self.table[:, :-2] / self.table[:, -2:-1]

    @property
    def occupancy(self) -> Floats:
        return self.table[:, -2] / self.weight

    @property
    def site_occupancy(self) -> Floats:
        """The occupancy on either side of each place where a gap could go."""
        beside = np.ones(self.width + 2, np.float32)
        beside[1:-1] = self.occupancy
        return (beside[1:] + beside[:-1]) / 2

    @property
    def gap_starts(self) -> Floats:
        """The share of rows whose gap starts at each column."""
        before = np.concatenate([[np.float32(self.weight)], self.table[:-1, -2]])
        starts = before - self.table[:, -1]
        starts[0] -= self.table[0, -2]
        return starts / self.weight

    @property
    def gap_ends(self) -> Floats:
        """The share of rows whose gap ends at each column."""
        ends = np.empty(self.width, np.float32)
        ends[:-1] = self.table[1:, -2] - self.table[1:, -1]
        ends[-1] = self.weight - self.table[-1, -2]
        return ends / self.weight
