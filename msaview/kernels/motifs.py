"""The Gibbs site sampler: one site of a fixed width in every sequence (Lawrence and others 1993).

A site's weight is the product over its columns of q(column, letter) / background(letter), where q
comes from the *other* sequences' sites and from pseudocounts of related letters. `odds[x, y]` is
how much likelier than chance y stands opposite x; `background` is over all codes.
"""

import math

import numpy as np

from msaview.kernels.compiler import F64, I64, U8, F64x2, helper, kernel

_PSEUDOCOUNTS = 8.0


@helper
def _count(codes: U8, site: int, odds: F64x2, sign: float, counts: F64x2, related: F64x2) -> None:
    for column in range(len(counts)):
        code = codes[site + column]
        counts[column, code] += sign
        for letter in range(odds.shape[1]):
            related[column, letter] += sign * odds[code, letter]


@helper
def _fill_ratios(
    counts: F64x2, related: F64x2, background: F64, others: int, ratios: F64x2
) -> None:
    for column in range(len(counts)):
        for letter in range(len(background)):
            seen = counts[column, letter] / background[letter]
            expected = _PSEUDOCOUNTS * related[column, letter] / others
            ratios[column, letter] = (seen + expected) / (others + _PSEUDOCOUNTS)


@helper
def _weight(codes: U8, site: int, ratios: F64x2) -> float:
    weight = 1.0
    for column in range(len(ratios)):
        weight *= ratios[column, codes[site + column]]
    return weight


@kernel
def sample_sites(
    codes: U8,
    firsts: I64,
    stops: I64,
    width: int,
    odds: F64x2,
    background: F64,
    dice: F64x2,
    sites: I64,
    log_odds: F64,
) -> None:
    """Draw each sequence's site anew, once for each row of `dice`; the last round takes the best.

    A site starts in `firsts[row]:stops[row] - width + 1` of `codes`. `log_odds[row]` ends as the
    logarithm of its site's weight.
    """
    shape = (width, len(background))
    counts, related, ratios = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for site in sites:
        _count(codes, site, odds, 1.0, counts, related)
    longest = 0
    for row in range(len(firsts)):
        longest = max(longest, stops[row] - firsts[row])
    weights = np.empty(longest)
    for turn in range(len(dice)):
        for row in range(len(sites)):
            _count(codes, sites[row], odds, -1.0, counts, related)
            _fill_ratios(counts, related, background, len(sites) - 1, ratios)
            total, chosen = 0.0, 0
            for at in range(stops[row] - width + 1 - firsts[row]):
                weights[at] = _weight(codes, firsts[row] + at, ratios)
                total += weights[at]
                chosen = at if weights[at] > weights[chosen] else chosen
            if turn < len(dice) - 1:
                chosen, left = 0, dice[turn, row] * total - weights[0]
                while left > 0 and firsts[row] + chosen + width < stops[row]:
                    chosen += 1
                    left -= weights[chosen]
            sites[row], log_odds[row] = firsts[row] + chosen, math.log(max(weights[chosen], 1e-300))
            _count(codes, sites[row], odds, 1.0, counts, related)
