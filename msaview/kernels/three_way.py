"""The three alignments around an inner node x of a tree, with neighbours a, b and c.

A branch's alignment is a row of steps as x sees them: a residue of BOTH, one that is only MINE, or
only THEIRS. Three such rows merge into one row of *states*, each of which is the last step on every
branch, as 9a + 3b + c. Between two residues of x, those that only a has come first, then b's, then
c's. So each three alignments have exactly one row of states.

With the alignment of b to c held fixed, the table F[i, j, state] gathers the weight of all ways to
have used i residues of a and j columns of b and c:

    F[i, j, t] = odds(i, j) * sum over s of F[i - uses_a(t), j - uses_column(t), s] * T(s, t)

T is the product of the branches' own transitions, and the odds count where t uses both. With max in
place of the sum, this finds the best way (Holmes and Bruno 2001; Redelings and Suchard 2005).
"""

import math

import numpy as np

from msaview.kernels.buffers import with_room
from msaview.kernels.compiler import F64, I64, U8, F32x2, F64x2, helper, kernel
from msaview.kernels.vector import load, maximum, splat, store

BOTH, MINE, THEIRS, NONE = range(4)
_END = NONE  # as a column of a branch's transitions
_STATES, _SILENT, _LANES = 27, 13, 16  # the silent state is a residue of x alone
_UNIT = 2.0**256  # a cell's values are multiples of a power of this


def _steps(state: int) -> list[int]:
    last = [state // 9, state // 3 % 3, state % 3]
    mover = max((k for k in range(3) if last[k] == THEIRS), default=None)
    return last if mover is None else [THEIRS if k == mover else NONE for k in range(3)]


STEPS = np.array([_steps(state) for state in range(_STATES)], np.uint8)  # [state, branch]
_HAS = np.isin(STEPS, (BOTH, THEIRS))
USES_A = _HAS[:, 0].astype(np.int64)
KINDS = (2 * ~_HAS[:, 1] + ~_HAS[:, 2]).astype(np.uint8)  # the step from b to c
# The states that a cell can be in, by the kind of its column. The silent one is last.
_POSSIBLE = [
    [t for t in range(_STATES) if KINDS[t] in (k, NONE) and t != _SILENT] for k in range(3)
]
_COUNTS = np.array([len(each) + 1 for each in _POSSIBLE])
_LIVE = np.array([each + [_SILENT] * (_STATES - len(each)) for each in _POSSIBLE])


@kernel
def merge(to_a: U8, to_b: U8, to_c: U8) -> U8:
    """The states of three rows of steps."""
    states, count = np.empty(len(to_a) + len(to_b) + len(to_c), np.uint8), 0
    rows, used, last = (to_a, to_b, to_c), np.zeros(3, np.int64), np.zeros(3, np.int64)
    while True:
        for k in range(3):
            while used[k] < len(rows[k]) and rows[k][used[k]] == THEIRS:
                used[k], last[k] = used[k] + 1, THEIRS
                states[count], count = 9 * last[0] + 3 * last[1] + last[2], count + 1
        if used[0] == len(to_a):
            return states[:count]
        for k in range(3):
            used[k], last[k] = used[k] + 1, rows[k][used[k]]
        states[count], count = 9 * last[0] + 3 * last[1] + last[2], count + 1


@helper
def _transitions(branches: F64x2) -> F64:
    """[t, s], and then the end as one more t."""
    table = np.ones((_STATES + 1) * _STATES)
    for t in range(_STATES + 1):
        for s in range(_STATES):
            for k, place in enumerate((9, 3, 1)):
                step, before = STEPS[t, k] if t < _STATES else _END, s // place % 3
                if step != NONE or t == _STATES:
                    table[t * _STATES + s] *= branches[3 * k + before, step]
                elif before != t // place % 3:
                    table[t * _STATES + s] = 0
    return table


@helper
def _gathered(
    values: F64, cell: int, kind: int, count: int, table: F64, t: int, best: bool
) -> float:
    total = 0.0
    for at in range(count):
        s = _LIVE[np.uint64(kind), np.uint64(at)]
        weight = values[np.uint64(cell * _STATES + s)] * table[np.uint64(t * _STATES + s)]
        total = max(total, weight) if best else total + weight
    return total


@helper
def _drawn(values: F64, cell: int, kind: int, table: F64, t: int, best: bool) -> int:
    total = _gathered(values, cell, kind, _COUNTS[kind], table, t, best)
    left, chosen = total * np.random.random(), 0
    for at in range(_COUNTS[kind]):
        s = _LIVE[kind, at]
        weight = values[cell * _STATES + s] * table[t * _STATES + s]
        if weight > 0:
            chosen, left = s, left - weight
            if weight == total if best else left <= 0:
                break
    return chosen


@helper
def _share(behind: int) -> float:
    return (
        1.0 if behind == 0 else 1 / _UNIT if behind == 1 else 1 / _UNIT**2 if behind == 2 else 0.0
    )


@kernel
def weigh(
    down: F32x2,
    across: F32x2,
    kinds: U8,
    branches: F64x2,
    low: I64,
    high: I64,
    best: bool,
    seed: int,
) -> tuple[float, U8]:
    """The log of the total weight, or of the best; and with a seed from 0 up, a way drawn by it.

    odds(i, j) is `down[i - 1] @ across[:, j]`, or for the `best` the largest of those products.
    `kinds[j]` is column j's, from 1. `branches` is [3 * branch + last step, next step or end]. Row
    i reaches from `low[i]` to `high[i]`.
    """
    table, firsts, size = _transitions(branches), np.empty(len(low), np.int64), 0
    for i in range(len(low)):
        firsts[i], size = size - low[i], size + high[i] - low[i] + 1
    values, powers = np.empty(size * _STATES), np.empty(size, np.int64)
    odds, absent = np.zeros(across.shape[1], np.float32), -(2**40)
    looping = 1.0 if best else 1 / (1 - table[_SILENT * _STATES + _SILENT])
    for i in range(len(low)):
        for j in range(low[i], high[i] + 1 if i else 0, _LANES):
            lanes = splat(np.float32(0))
            for k in range(len(across)):
                product = load(across, k * across.shape[1] + j) * down[i - 1, k]
                lanes = maximum(lanes, product) if best else lanes + product
            store(odds, j, lanes)
        for j in range(low[i], high[i] + 1):
            cell, up, kind, before = firsts[i] + j, firsts[i - 1] + j, kinds[j], kinds[j - 1]
            above = powers[up] if i and low[i - 1] <= j <= high[i - 1] else absent
            aslant = powers[up - 1] if i and low[i - 1] < j <= high[i - 1] + 1 else absent
            beside = powers[cell - 1] if j > low[i] else absent
            power = max(above, aslant, beside) if cell else 0
            total = 0.0
            for at in range(_COUNTS[kind] - 1):
                t = _LIVE[kind, at]
                if KINDS[t] == NONE:
                    source, its, share = up, kind, _share(power - above)
                elif USES_A[t]:
                    source, its, share = up - 1, before, _share(power - aslant) * odds[j]
                else:
                    source, its, share = cell - 1, before, _share(power - beside)
                value = 1.0 if cell == 0 and t == 0 else 0.0
                if share:
                    value = share * _gathered(values, source, its, _COUNTS[its], table, t, best)
                values[cell * _STATES + t], total = value, total + value
            silent = _gathered(values, cell, kind, _COUNTS[kind] - 1, table, _SILENT, best)
            values[cell * _STATES + _SILENT] = silent * looping
            if not _UNIT**-0.5 < total < _UNIT**0.5:
                power += 1 if total > 1 else -1
                for at in range(_COUNTS[kind]):
                    values[cell * _STATES + _LIVE[kind, at]] *= 1 / _UNIT if total > 1 else _UNIT
            powers[cell] = power

    i, j, t = len(low) - 1, len(kinds) - 1, _STATES + 0 * size
    whole = _gathered(values, size - 1, kinds[j], _COUNTS[kinds[j]], table, t, best)
    states, count = np.empty(i + j + 8, np.uint8), 0
    if seed >= 0:
        np.random.seed(seed)
        while True:
            t = _drawn(values, firsts[i] + j, kinds[j], table, t, best)
            if i == j == t == 0:
                break
            states = with_room(states, count, count + 1)
            states[count], count = t, count + 1
            i, j = i - USES_A[t], j - (KINDS[t] != NONE)
    for at in range(count // 2):
        states[at], states[count - 1 - at] = states[count - 1 - at], states[at]
    return math.log(whole) + powers[size - 1] * math.log(_UNIT), states[:count]
