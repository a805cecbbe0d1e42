"""Aligning two sequences: Needleman-Wunsch, Smith-Waterman and semi-global, with Gotoh's gaps."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from msaview.methods.parts.dp import DpTable, Product, Side
from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.scoring import matrices
from msaview.scoring.scheme import Scheme


class Mode(IntEnum):
    """Global, semi-global or local. The values are those of the kernels."""

    GLOBAL = 0
    SEMI_GLOBAL = 1
    LOCAL = 2


@dataclass(frozen=True, eq=False)
class PairScoring:
    """The scores, gap costs and mode for aligning two sequences."""

    table: matrices.PairScores
    gap_open: float
    gap_extend: float
    mode: Mode

    @classmethod
    def of_scheme(
        cls, scheme: Scheme, alphabet: Alphabet, mode: Mode | None = None
    ) -> "PairScoring":
        """No DP can follow a scheme in which extending a gap costs more than opening another."""
        scheme.require_concave()
        usual = Mode.SEMI_GLOBAL if scheme.free_end_gaps else Mode.GLOBAL
        table = scheme.substitution.table(alphabet)
        return cls(table, scheme.gap_open, scheme.gap_extend, usual if mode is None else mode)

    @cached_property
    def whole_factor(self) -> int | None:
        """The smallest handy factor that makes every score a whole number."""
        values = np.append(self.table, [self.gap_open, self.gap_extend])
        factors = (1, 2, 4, 5, 10, 20, 100, 1000)
        return next(
            (f for f in factors if np.allclose(values * f, np.rint(values * f), 0, 1e-6)), None
        )

    def dp(self, first: Cells, second: Cells) -> DpTable:
        """`first` and `second` are codes. The columns of GAP_CODE, if any, are free to skip."""
        share = float(self.mode is not Mode.SEMI_GLOBAL)
        sides = (
            Side(
                len(codes),
                self.gap_open * real,
                self.gap_extend * real,
                end_open_share=share,
                end_extend_share=share,
            )
            for codes, real in ((first, first != GAP_CODE), (second, second != GAP_CODE))
        )
        letters, rows = np.unique(first, return_inverse=True)
        scores = Product(
            np.eye(len(letters), dtype=np.float32)[rows], self.table[letters].T[second]
        )
        return DpTable(scores, next(sides), next(sides), local=self.mode is Mode.LOCAL)
