"""Rates that vary among sites: Yang's (1994) discrete gamma distribution."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

CATEGORIES = 4


@lru_cache(maxsize=64)
def gamma_rates(shape: float) -> NDArray[np.float64]:
    """The means of the quarters of a gamma distribution whose own mean is 1."""
    cuts = [_quantile(shape, at / CATEGORIES) for at in range(1, CATEGORIES)]
    below = [math.exp(_log_density(shape + 1, cut)) * _series(shape + 1, cut) for cut in cuts]
    return CATEGORIES * np.diff([0.0, *below, 1.0])


def _log_density(shape: float, x: float) -> float:
    """That of log x. Times `_series`, the density gives the probability below x."""
    return shape * math.log(x) - x - math.lgamma(shape)


def _series(shape: float, x: float) -> float:
    term = total = 1 / shape
    while term > 1e-16 * total:
        shape += 1
        term *= x / shape
        total += term
    return total


def _quantile(shape: float, share: float) -> float:
    """Newton's method on logarithms. That curve is concave, so from below it never overshoots."""
    x, step = math.exp((math.log(share) + math.lgamma(shape + 1)) / shape), 1.0
    while step > 1e-10:
        series = _series(shape, x)
        step = (math.log(share / series) - _log_density(shape, x)) * series
        x *= math.exp(step)
    return x
