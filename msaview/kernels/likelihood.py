"""Felsenstein's pruning on an unrooted tree, for 16 site patterns at a time.

A *partial* has the likelihoods of a subtree, given each letter x at its root:

    L(x) = the product, over its two children c, of sum_y P_xy(rate * length) L_c(y)

`partials` is a row of slots: one for each tip, one for each inner node, and then scratch. A slot is
[category, block of 16 patterns, record], and a tip's has one category that serves for all. A record
is a vector for each letter, and one for the power of two that has been taken out of them.

An inner node keeps a single partial: that of its two subtrees away from the neighbour that it is
`facing`. All nodes face the branch that is being worked on, so a change there outdates none.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from msaview.kernels.compiler import F32, F64, I64, F64x2, I64x2, bundle_of, helper, kernel, routine
from msaview.kernels.vector import (
    Vector,
    lane,
    load,
    maximum,
    splat,
    split_float,
    split_power,
    store,
    widened,
)

LANES = 16
SHORTEST, LONGEST = 1e-8, 10.0
_ROOT2, _TINY = np.float32(math.sqrt(2)), np.float32(1e-30)
_CLOSE_ENOUGH = 0.002  # in log-likelihood


class Workspace(NamedTuple):
    """A tree with its partials, and the model. A tip has one of its three `neighbours`."""

    tips: int
    partials: F32
    weights: F32
    neighbours: I64x2
    lengths: F64x2
    facing: I64
    values: F64
    left: F64x2
    right: F64x2
    shares: F64
    rates: F64
    factors: F32  # working space for two matrices
    waiting: I64  # and for a list of nodes


Work = Annotated[Workspace, bundle_of(Workspace)]


@helper
def _place(work: Work, slot: int, category: int) -> int:
    size, count = len(work.weights) * (len(work.shares) + 1), len(work.rates)
    if slot < work.tips:
        return slot * size
    return (work.tips + (slot - work.tips) * count + category) * size


@helper
def _factor(factors: F32, at: int) -> np.float32:
    """An unsigned index spares the check for a negative one."""
    return factors[np.uint64(at)]


@helper
def _four_rows(partials: F32, at: int, factors: F32, row: int, letters: int) -> Vector:
    """Of a matrix times a record. `row` is where the first of them begins."""
    given = load(partials, at)
    a, b = given * _factor(factors, row), given * _factor(factors, row + letters)
    c, d = given * _factor(factors, row + 2 * letters), given * _factor(factors, row + 3 * letters)
    for y in range(1, letters):
        given = load(partials, at + y * LANES)
        a += given * _factor(factors, row + y)
        b += given * _factor(factors, row + letters + y)
        c += given * _factor(factors, row + 2 * letters + y)
        d += given * _factor(factors, row + 3 * letters + y)
    return a, b, c, d


@helper
def _power_of_two(exponents: Vector) -> Vector:
    return split_power(maximum(exponents, -60) + 127)[0]


@routine
def _transition(work: Work, time: float, first: int) -> None:
    """P = I + left (exp(values * time) - 1) right, which is exact for short times too."""
    letters, factors = len(work.shares), work.factors
    for x in range(letters):
        row = np.uint64(first + x * letters)
        for y in range(letters):
            factors[row + np.uint64(y)] = 0
    for k in range(letters - 1):
        change = math.expm1(work.values[k] * max(time, 1e-11))
        for x in range(letters):
            row, scale = np.uint64(first + x * letters), work.left[x, k] * change
            for y in range(letters):
                factors[row + np.uint64(y)] += np.float32(scale * work.right[k, y])
    for x in range(letters):
        factors[first + x * (letters + 1)] += 1
    for at in range(first, first + letters * letters):
        factors[np.uint64(at)] = max(factors[np.uint64(at)], np.float32(1e-14))


@helper
def _join_blocks(work: Work, a: int, b: int, out: int, letters: int) -> None:
    partials, factors, last = work.partials, work.factors, letters * LANES
    for block in range(len(work.weights) // LANES):
        at, peak = block * (last + LANES), splat(_TINY)
        for x in range(0, letters, 4):
            mine = _four_rows(partials, a + at, factors, x * letters, letters)
            theirs = _four_rows(partials, b + at, factors, (letters + x) * letters, letters)
            for k in range(4):
                both = mine[k] * theirs[k]
                store(partials, out + at + (x + k) * LANES, both)
                peak = maximum(peak, both)
        exponent = split_float(peak)[0]
        scale = split_power(127 - exponent)[0]
        for here in range(0, last, LANES):
            store(partials, out + at + here, load(partials, out + at + here) * scale)
        exponent += load(partials, a + at + last) + load(partials, b + at + last)
        store(partials, out + at + last, exponent)


@routine
def join(work: Work, a: int, to_a: float, b: int, to_b: float, out: int) -> None:
    """The partial of two slots at the ends of branches of these lengths."""
    letters = len(work.shares)
    for category in range(len(work.rates)):
        _transition(work, to_a * work.rates[category], letters - letters)
        _transition(work, to_b * work.rates[category], letters * letters)
        one, two = _place(work, a, category), _place(work, b, category)
        if letters == 4:  # a constant lets the loops unroll
            _join_blocks(work, one, two, _place(work, out, category), 4)
        else:
            _join_blocks(work, one, two, _place(work, out, category), letters)


@routine
def copy(work: Work, slot: int, out: int) -> None:
    """Between two slots that are no tips."""
    source, goal = _place(work, slot, 0), _place(work, out, 0)
    for at in range(0, _place(work, slot + 1, 0) - source, LANES):
        store(work.partials, goal + at, load(work.partials, source + at))


@helper
def _exponents(work: Work, a: int, b: int, category: int, at: int) -> Vector:
    at += len(work.shares) * LANES
    one, two = _place(work, a, category), _place(work, b, category)
    return load(work.partials, one + at) + load(work.partials, two + at)


@helper
def _largest_exponents(work: Work, a: int, b: int, at: int) -> Vector:
    top = _exponents(work, a, b, 0, at)
    for category in range(1, len(work.rates)):
        top = maximum(top, _exponents(work, a, b, category, at))
    return top


@helper
def _product(work: Work, one: int, two: int, letters: int) -> Vector:
    total = splat(np.float32(0))
    for x in range(letters):
        both = load(work.partials, one + x * LANES) * load(work.partials, two + x * LANES)
        total += both * work.shares[np.uint64(x)]
    return total


@helper
def _log2(values: Vector) -> Vector:
    """By the series of artanh, as float64 lanes."""
    exponent, mantissa = split_float(values)
    z = (mantissa - _ROOT2) / (mantissa + _ROOT2)
    y = z * z
    series = z * (2 + y * (2 / 3 + y * (2 / 5 + y * (2 / 7 + y * (2 / 9)))))
    return widened(exponent + 0.5) + widened(series) * (1 / math.log(2))


@helper
def _sum(lanes: Vector) -> float:
    total = 0.0
    for at in range(LANES):
        total += lane(lanes, at)
    return total


@routine
def overlap(work: Work, a: int, b: int) -> float:
    """The log-likelihood of two partials at one point."""
    letters, total = len(work.shares), widened(splat(np.float32(0)))
    for first in range(0, len(work.weights), LANES):
        at = first * (letters + 1)
        top, site = _largest_exponents(work, a, b, at), splat(_TINY)
        for category in range(len(work.rates)):
            one, two = _place(work, a, category) + at, _place(work, b, category) + at
            scale = _power_of_two(_exponents(work, a, b, category, at) - top)
            site += _product(work, one, two, letters) * scale
        total += (_log2(site) + widened(top)) * widened(load(work.weights, first))
    return _sum(total) * math.log(2)


@helper
def _tabulate_blocks(work: Work, a: int, b: int, table: int, letters: int) -> float:
    partials, total, out = work.partials, widened(splat(np.float32(0))), _place(work, table, 0)
    for first in range(0, len(work.weights), LANES):
        at = first * (letters + 1)
        top = _largest_exponents(work, a, b, at)
        total += widened(top) * widened(load(work.weights, first))
        for category in range(len(work.rates)):
            one, two = _place(work, a, category) + at, _place(work, b, category) + at
            scale = _power_of_two(_exponents(work, a, b, category, at) - top)
            for k in range(0, letters, 4):
                mine = _four_rows(partials, one, work.factors, k * letters, letters)
                theirs = _four_rows(partials, two, work.factors, k * letters, letters)
                for row in range(4):
                    store(partials, out + (k + row) * LANES, mine[row] * theirs[row] * scale)
            out += letters * LANES
            store(partials, out - LANES, _product(work, one, two, letters) * scale)
    return _sum(total) * math.log(2)


@routine
def _tabulate(work: Work, a: int, b: int, table: int) -> float:
    """A site's likelihood across a branch is L(0) + the sum of c_k (exp(value_k * rate * t) - 1).

    The table is [block, category, k], with L(0) as the last k. Returns what was taken out of it.
    """
    letters = len(work.shares)
    for k in range(letters):
        for y in range(letters):
            work.factors[k * letters + y] = work.right[k, y]
    if letters == 4:
        return _tabulate_blocks(work, a, b, table, 4)
    return _tabulate_blocks(work, a, b, table, letters)


@routine
def _curve(work: Work, table: int, time: float) -> tuple[float, float, float]:
    """The log-likelihood, and its first two derivatives."""
    letters, factors = len(work.shares), work.factors
    terms, at = letters * len(work.rates), _place(work, table, 0)
    for term in range(terms):
        speed = work.values[term % letters] * work.rates[term // letters]
        change = math.expm1(speed * time)
        factors[3 * term] = 1 if term % letters == letters - 1 else change
        factors[3 * term + 1] = speed * (1 + change)
        factors[3 * term + 2] = speed * speed * (1 + change)
    total = slopes = bends = widened(splat(np.float32(0)))
    for first in range(0, len(work.weights), LANES):
        site = slope = bend = splat(np.float32(0))
        for term in range(terms):
            given = load(work.partials, at)
            site += given * _factor(factors, 3 * term)
            slope += given * _factor(factors, 3 * term + 1)
            bend += given * _factor(factors, 3 * term + 2)
            at += LANES
        site, weights = maximum(site, 1e-15), load(work.weights, first)
        inverse = 1 / site
        slope *= inverse
        total += _log2(site) * widened(weights)
        slopes += widened(slope * weights)
        bends += widened((bend * inverse - slope * slope) * weights)
    return _sum(total) * math.log(2), _sum(slopes), _sum(bends)


@helper
def scratch(work: Work, number: int) -> int:
    """A slot. Number 0 is the table of `fit`."""
    return len(work.facing) + number


@routine
def fit(work: Work, a: int, b: int, time: float) -> tuple[float, float]:
    """The best length between two slots, and the log-likelihood with it.

    This is Newton's method, but on a curve k log t - n t, which is near the true one.
    """
    table = scratch(work, 0)
    base, low, high = _tabulate(work, a, b, table), SHORTEST, LONGEST
    best_time, best = time, -np.inf
    for _ in range(16):
        value, slope, bend = _curve(work, table, time)
        if value > best:
            best_time, best = time, value
        low, high = (time, high) if slope > 0 else (low, time)
        pull = -time * bend
        if slope <= 0:
            new = time * pull / (pull - slope) if pull > 0.02 * -slope else time / 50
            new = SHORTEST if low == SHORTEST and -slope * new < 0.01 else new
        elif pull > 1.01 * slope:
            new = min(time * pull / (pull - slope), 4 * time + 0.02)
        else:
            new = time + (min(-2 * slope / bend, 3 * time + 0.02) if bend < 0 else time + 1e-4)
        if not low <= new <= high:
            new = min(new, LONGEST) if high == LONGEST else math.sqrt(low * high)
        if slope * (new - time) < _CLOSE_ENOUGH and (
            new > SHORTEST or time == SHORTEST or not slope
        ):
            break
        time = new
    return best_time, base + best


@helper
def others(work: Work, node: int, neighbour: int) -> tuple[int, float, int, float]:
    """An inner node's other two neighbours, each with the length to it."""
    one = 1 if work.neighbours[node, 0] == neighbour else 0
    two = 1 if work.neighbours[node, 2] == neighbour else 2
    near, lengths = work.neighbours, work.lengths
    return near[node, one], lengths[node, one], near[node, two], lengths[node, two]


@routine
def face(work: Work, node: int, neighbour: int) -> None:
    """Turn the node to a neighbour, and all that is behind it too."""
    if node < work.tips or work.facing[node] == neighbour:
        return
    waiting, facing, done, count = work.waiting, work.facing, 0, 1
    waiting[0], facing[node] = node, neighbour
    while done < count:
        node, done = waiting[done], done + 1
        for side in range(3):
            other = work.neighbours[node, side]
            if other != facing[node] and other >= work.tips and facing[other] != node:
                waiting[count], facing[other], count = other, node, count + 1
    for at in range(count - 1, -1, -1):
        a, to_a, b, to_b = others(work, waiting[at], facing[waiting[at]])
        join(work, a, to_a, b, to_b, waiting[at])


@kernel
def total(work: Work, tip: int) -> float:
    """The log-likelihood, taken at a tip's branch, but for each site's share of a category."""
    node, table = work.neighbours[tip, 0], scratch(work, 0)
    face(work, node, tip)
    return _tabulate(work, tip, node, table) + _curve(work, table, work.lengths[tip, 0])[0]
