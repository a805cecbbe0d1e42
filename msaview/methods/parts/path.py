"""How the columns of two alignments interleave."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msaview import kernels

Columns = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Path:
    """Column i of the first alignment becomes column `first[i]` of the merged one; so `second`."""

    first: Columns
    second: Columns
    width: int

    @classmethod
    def matching(cls, partners: Columns, second_width: int) -> "Path":
        """From each first column's partner among the second's columns, or -1."""
        first, second = np.empty_like(partners), np.empty(second_width, np.int32)
        return cls(first, second, kernels.profile_dp.merge_columns(partners, first, second))

    @property
    def partners(self) -> Columns:
        owners = np.full(self.width, -1, np.int32)
        owners[self.second] = np.arange(len(self.second))
        return owners[self.first]
