"""What a sampler's chains have done, and whether they agree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

_MOST_R_HAT, _MOST_SPLIT_SPREAD = 1.1, 0.05
_FEWEST_SWEEPS = 20


def burn_in(sweeps: int) -> int:
    return sweeps // 4


@dataclass(frozen=True, eq=False)
class Trace:
    """`values` is [chain, sweep, quantity], with one sweep in every `step` recorded.

    `split_spread` is the mean standard deviation between the chains of the shares of their trees
    that have a branch.
    """

    names: tuple[str, ...]
    values: NDArray[np.float64]
    step: int
    split_spread: float

    @property
    def kept(self) -> NDArray[np.float64]:
        return self.values[:, burn_in(self.values.shape[1]) :]

    @cached_property
    def intervals(self) -> NDArray[np.float64]:
        """[quantity]: the median, and the ends of the central 95%."""
        return np.quantile(self.kept, [0.5, 0.025, 0.975], axis=(0, 1)).T

    @cached_property
    def r_hats(self) -> NDArray[np.float64]:
        """Gelman and Rubin's measure, between the chains' halves. It is 1 where they agree."""
        half = self.kept.shape[1] // 2
        if half < 2:
            return np.full(len(self.names), np.inf)
        halves = np.concatenate([self.kept[:, :half], self.kept[:, -half:]])
        within = halves.var(axis=1, ddof=1).mean(axis=0) + 1e-18
        return np.sqrt((half - 1) / half + halves.mean(axis=1).var(axis=0, ddof=1) / within)

    @property
    def is_short(self) -> bool:
        """Too short to say how sure anything is."""
        return self.values.shape[1] < _FEWEST_SWEEPS

    @property
    def has_converged(self) -> bool:
        are_alike = self.r_hats.max() <= _MOST_R_HAT and self.split_spread <= _MOST_SPLIT_SPREAD
        return bool(are_alike) and not self.is_short

    @property
    def verdict(self) -> str:
        if self.is_short:
            return "It is too early to tell whether the chains agree."
        return (
            f"The chains {'agree' if self.has_converged else 'do not agree yet'}: R-hat is up to "
            f"{self.r_hats.max():.2f} (wanted: {_MOST_R_HAT:g}), and their branches' frequencies "
            f"differ by {self.split_spread:.3f} (wanted: {_MOST_SPLIT_SPREAD:g})."
        )

    def estimate(self, quantity: int) -> str:
        values = self.intervals[quantity].tolist()
        median, low, high = (
            f"{each:,.0f}" if abs(each) >= 100 else f"{each:.3g}" for each in values
        )
        return median if self.is_short else f"{median} ({low} to {high})"


@dataclass(frozen=True, eq=False)
class Samples:
    """A finished run: its trace, and some of the layouts that it visited."""

    trace: Trace
    layouts: tuple[NDArray[np.bool_], ...]
