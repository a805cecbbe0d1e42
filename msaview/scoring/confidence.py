"""How far an ensemble of other alignments bears out each residue and column of one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msaview.model.alignment import Indices, Mask
from msaview.model.progress import SILENT, Progress
from msaview.scoring.comparison import Comparison, Shares

DOUBTFUL = 0.6


@dataclass(frozen=True, eq=False)
class Confidence:
    """How far each residue that is marked in `held` can be trusted, from 0 to 1."""

    held: Mask
    residues: Shares

    @classmethod
    def of_ensemble(
        cls, held: Mask, ensemble: Sequence[Mask], progress: Progress = SILENT
    ) -> "Confidence":
        """The mean share of a residue's column partners that the other alignments keep."""
        total = np.zeros(held.shape, np.float32)
        for other in progress.over(ensemble):
            total += Comparison.of(held, other).kept
        total /= len(ensemble)
        return cls(held, total)

    @classmethod
    def of_posteriors(cls, held: Mask, made: Mask, values: Shares) -> "Confidence":
        """A method's trust in its layout `made`, less whatever has been moved apart since."""
        residues = np.zeros(held.shape, np.float32)
        residues[held] = values
        return cls(
            held,
            residues if np.array_equal(held, made) else residues * Comparison.of(held, made).kept,
        )

    @classmethod
    def mean_of(cls, opinions: Sequence["Confidence"]) -> "Confidence":
        """For each residue, over those that judge it."""
        if len(opinions) == 1:
            return opinions[0]
        counts = np.sum([each.held for each in opinions], axis=0, dtype=np.float32)
        return cls(
            np.asarray(counts > 0),
            np.sum([each.residues for each in opinions], axis=0) / counts.clip(1),
        )

    @cached_property
    def sizes(self) -> Indices:
        """The judged residues in each column."""
        return np.asarray(self.held.sum(axis=0))

    @cached_property
    def columns(self) -> Shares:
        """The mean over a column's residues less their spread, since one stray row spoils it."""
        sizes = self.sizes.clip(1)
        mean = self.residues.sum(axis=0) / sizes
        squares = np.einsum("ij,ij->j", self.residues, self.residues) / sizes
        return (mean - np.sqrt((squares - mean**2).clip(0))).clip(0).astype(np.float32)

    def trusted_columns(self, held: Mask, least: float) -> Mask:
        """Those that reach `least`, and those whose residues in `held` were not judged."""
        return np.asarray((self.columns >= least) | (held.any(axis=0) & ~self.held.any(axis=0)))

    @cached_property
    def doubtful_regions(self) -> list[tuple[int, int]]:
        """Runs of doubtful columns. Those with a lone residue neither start nor end one."""
        telling = np.flatnonzero(self.sizes > 1)
        edges = np.flatnonzero(
            np.diff(self.columns[telling] < DOUBTFUL, prepend=False, append=False)
        )
        return list(
            zip(telling[edges[::2]].tolist(), (telling[edges[1::2] - 1] + 1).tolist(), strict=True)
        )
