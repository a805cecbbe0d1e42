"""Posterior match probabilities of one sequence with 16 others, a pair in each float32 lane.

The HMM has a match state M and, for each sequence, a short and a long gap state (k = 0, 1):

    M[i,j]  = odds[i,j] * (stay * M[i-1,j-1] + sum_k (Xk[i-1,j-1] + Yk[i-1,j-1]))
    Xk[i,j] = open_k * M[i-1,j] + extend_k * Xk[i-1,j]           and Yk likewise, along j

`open_k` includes the price of closing the gap again, which makes the recurrence the same in both
directions: the backward pass is the forward pass on the reversed sequences. End gaps have a state
of their own along the edges of the table, with `end_open` and `end_extend`.

    P(i ~ j) = forward M[i,j] * backward M[i,j] / (odds[i,j] * total)

The numbers are odds and not logarithms. Each row is rescaled so that its peak is near 2^100, and
M never falls below 2^-100, which rules out overflow and slow denormals. `odds[code, 16 * j + lane]`
is 0 past a target's end.

A trained model (`methods/parts/context.py`) gives each residue a *context*: a vector u, a bias b
and a bond c. Then `odds[i,j]` is multiplied by 2^(u_i . u_j + b_i + b_j), and `stay` by c_i c_j on
the way from (i, j) to (i+1, j+1). The query's contexts are laid out as `[i, CONTEXT]`, and the
targets' as `[j, CONTEXT, lane]`.
"""

import math

import numpy as np

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import F32, F64, I32, I64, F32x2, F64x2, I32x2, helper, lean_kernel
from msaview.kernels.vector import (
    Vector,
    bits,
    load,
    lowest_bit,
    maximum,
    minimum,
    rough_log,
    select,
    splat,
    split_power,
    store,
)

LANES = 16
STAY, OPEN_SHORT, EXTEND_SHORT, OPEN_LONG, EXTEND_LONG, END_OPEN, END_EXTEND = range(7)
DIMENSIONS = 12
BIAS, BOND, CONTEXT = DIMENSIONS, DIMENSIONS + 1, DIMENSIONS + 2
_BLOCK = 4  # rows whose odds are worked out together, so that each target is loaded once
_PEAK, _FLOOR = 2.0**100, 2.0**-100
_FAINTEST_END = 1e-20
_USUAL_PAIRS = 32  # for each residue, at most; with more, the backward pass is run again
_TOLERANCE = 0.02  # between the logarithms of the forward and the backward total

# The rows of `line`, with a number for each cell of a row of the table, and those of `by_lane`.
_ENTERING, _BACKWARD, _SCALE, _LIMITS = range(4)
_LOG, _SUM, _UNIT, _FORWARD_TOTAL, _BACKWARD_TOTAL = range(5)


@helper
def _power_of_two(exponent: Vector) -> Vector:
    """Within 0.02%, and kept between 2^-20 and 2^20."""
    power, rest = split_power(minimum(maximum(exponent, -20.0), 20.0) + 127.0)
    return power * (((rest * 0.07802 + 0.22607) * rest + 0.69583) * rest + 0.99993)


@helper
def _fill_block(query: I32, odds: F32x2, own: F32x2, theirs: F32, top: int, block: F32x2) -> None:
    """The odds of the rows from `top` on."""
    last, stride, length = len(query) - 1, odds.shape[1], block.shape[1]
    i0, i1, i2, i3 = top, min(top + 1, last), min(top + 2, last), min(top + 3, last)
    for at in range(0, length, LANES):
        bias = load(theirs, CONTEXT * at + LANES * BIAS)
        s0, s1, s2, s3 = (
            bias + own[i0, BIAS],
            bias + own[i1, BIAS],
            bias + own[i2, BIAS],
            bias + own[i3, BIAS],
        )
        for k in range(DIMENSIONS):
            u = load(theirs, CONTEXT * at + LANES * k)
            s0, s1, s2, s3 = (
                s0 + u * own[i0, k],
                s1 + u * own[i1, k],
                s2 + u * own[i2, k],
                s3 + u * own[i3, k],
            )
        store(block, at, _power_of_two(s0) * load(odds, query[i0] * stride + at))
        store(block, length + at, _power_of_two(s1) * load(odds, query[i1] * stride + at))
        store(block, 2 * length + at, _power_of_two(s2) * load(odds, query[i2] * stride + at))
        store(block, 3 * length + at, _power_of_two(s3) * load(odds, query[i3] * stride + at))


@helper
def _sweep(
    odds: F32, moves: F32, stay: np.float32, bonds: F32, first: int, step: int,
    entering: F32, rows: F32, scale: F32, matches: F32,
) -> None:  # fmt: skip
    """One row, in either direction. `rows` holds, for each j, what flows on to the next diagonal
    cell, and the two gap states that go down. `scale` is applied, and replaced by the next one.
    """
    factor = load(scale, 0)
    diagonal = peak = y_short = y_long = splat(np.float32(0))
    extend_short, extend_long = moves[EXTEND_SHORT], moves[EXTEND_LONG]
    open_short, open_long = moves[OPEN_SHORT], moves[OPEN_LONG]
    at = first
    for _ in range(len(entering) // LANES):
        arriving = (diagonal + load(entering, at)) * factor
        m = maximum(arriving * load(odds, at), _FLOOR)
        diagonal = load(rows, 3 * at)
        x_short = load(rows, 3 * at + LANES) * factor
        x_long = load(rows, 3 * at + 2 * LANES) * factor
        onward = m * (load(bonds, at) * stay) + (x_short + x_long) + (y_short + y_long)
        short, long = m * open_short, m * open_long
        y_short, y_long = y_short * extend_short + short, y_long * extend_long + long
        store(rows, 3 * at, onward)
        store(rows, 3 * at + LANES, x_short * extend_short + short)
        store(rows, 3 * at + 2 * LANES, x_long * extend_long + long)
        store(matches, at, m)
        peak = maximum(peak, onward)
        at += step
    store(scale, 0, select(peak > _PEAK, _PEAK / maximum(peak, _PEAK), 1.0))


@helper
def _enter(
    lengths: I64, skipped: int, backward: bool, logs: F64, entering: F32, end_gaps: F64
) -> None:
    """Where paths may begin in a row that has `skipped` query residues before it.

    In the first row that is anywhere; later, only at each target's first residue.
    """
    if skipped <= 1:
        for at in range(0, len(entering), LANES):
            store(entering, at, splat(np.float32(0)))
    for lane in range(len(lengths)):
        for before in range(min(1, lengths[lane]) if skipped else lengths[lane]):
            j = lengths[lane] - 1 - before if backward else before
            weight = end_gaps[skipped + before] * math.exp(logs[lane])
            entering[LANES * j + lane] = weight if weight > _FLOOR else 0.0


@helper
def _leave(
    lengths: I64, left: int, backward: bool, matches: F32, end_gaps: F64, by_lane: F64x2
) -> None:  # fmt: skip
    """Add up the paths that end in a row that has `left` query residues after it.

    In the last row that is anywhere; before, only at each target's last residue.
    """
    for lane in range(len(lengths)):
        for after in range(min(1, lengths[lane]) if left else lengths[lane]):
            j = after if backward else lengths[lane] - 1 - after
            by_lane[_SUM, lane] += matches[LANES * j + lane] * end_gaps[left + after]
        if lengths[lane] and not left:
            total = math.log(by_lane[_SUM, lane]) - by_lane[_LOG, lane]
            by_lane[_FORWARD_TOTAL + backward, lane] = total


@helper
def _collect(
    i: int, forward: F32, forward_logs: F64, odds: F32, lengths: I64, cutoff: float, line: F32x2,
    by_lane: F64x2, hits: I32x2, found: I32x2, chances: F32, count: int,
) -> int:  # fmt: skip
    """Append the likely pairs of row i, as far as there is room. Returns the new count."""
    for lane in range(LANES):
        line[_LIMITS, lane] = np.inf
        if lane < len(lengths) and lengths[lane]:
            log_unit = by_lane[_FORWARD_TOTAL, lane] + forward_logs[lane] + by_lane[_LOG, lane]
            by_lane[_UNIT, lane] = math.exp(-log_unit)
            line[_LIMITS, lane] = 2**23 * ((log_unit + math.log(cutoff)) / math.log(2) + 126.8)
    # A rough logarithm finds the few cells worth a closer look, without overflow.
    backward, limit, hit_count = line[_BACKWARD], load(line[_LIMITS], 0), 0
    for at in range(0, len(forward), LANES):
        both, emitted = rough_log(load(forward, at)) + rough_log(load(backward, at)), load(odds, at)
        mask = bits((both - rough_log(emitted) > limit) & (emitted > 0))
        hits[hit_count, 0], hits[hit_count, 1] = at, mask
        hit_count += mask != 0
    for hit in range(hit_count):
        mask = hits[hit, 1] + 0
        while mask and count < len(chances):
            lane = lowest_bit(mask)
            mask &= mask - 1
            at = hits[hit, 0] + lane
            p = by_lane[_UNIT, lane] * forward[at] * backward[at] / odds[at]
            found[0, count], found[1, count], found[2, count] = lane, i, at // LANES
            chances[count] = min(p, 1.0)
            count += p >= cutoff
    return count


@lean_kernel
def sum_paths(
    query: I32, odds: F32x2, own_contexts: F32x2, contexts: F32, lengths: I64, moves: F32,
    cutoff: float, is_backward: bool, bonds: F32, end_gaps: F64, forward: F32x2,
    forward_logs: F64x2, block: F32x2, rows: F32, line: F32x2, by_lane: F64x2, hits: I32x2,
    found: I32x2, chances: F32,
) -> int:  # fmt: skip
    """One pass over the table. The backward one returns how many likely pairs it has found.

    `forward_logs` gets the logarithm of the factor by which each row of each lane is scaled.
    """
    height, stride = forward.shape
    first, step = (stride - LANES, -LANES) if is_backward else (0, LANES)
    entering, scale, count = line[_ENTERING], line[_SCALE], 0
    for skipped in range(height):
        i = height - 1 - skipped if is_backward else skipped
        _enter(lengths, skipped, is_backward, by_lane[_LOG], entering, end_gaps)
        for lane in range(len(lengths)):
            if scale[lane] != 1:
                by_lane[_LOG, lane] += math.log(scale[lane])
                by_lane[_SUM, lane] *= scale[lane]
            if not is_backward:
                forward_logs[i, lane] = by_lane[_LOG, lane]
        emitted, stay = odds[query[i]], moves[STAY]
        if len(contexts):
            if skipped == 0 or i % _BLOCK == (_BLOCK - 1 if is_backward else 0):
                _fill_block(query, odds, own_contexts, contexts, i - i % _BLOCK, block)
            emitted, stay = block[i % _BLOCK], stay * own_contexts[i - is_backward, BOND]
        matches = line[_BACKWARD] if is_backward else forward[i]
        _sweep(emitted, moves, stay, bonds, first, step, entering, rows, scale, matches)
        _leave(lengths, height - 1 - skipped, is_backward, matches, end_gaps, by_lane)
        if is_backward:
            count = _collect(
                i, forward[i], forward_logs[i], emitted, lengths, cutoff, line, by_lane, hits,
                found, chances, count,
            )  # fmt: skip
    return count


@lean_kernel
def weigh_end_gaps(moves: F32, weights: F64) -> None:
    """Of leaving 0, 1, 2... residues unmatched at one end. NumPy's powers vary by processor."""
    weights[0] = moves[STAY]
    for length in range(1, len(weights)):
        weight = moves[END_OPEN] * math.pow(moves[END_EXTEND], length - 1.0)
        weights[length] = weight if weight > _FAINTEST_END else _FAINTEST_END


def posteriors(
    query: I32, odds: F32x2, own_contexts: F32x2, contexts: F32, lengths: I64, moves: F32,
    cutoff: float, forward: F32, lost: I64, log_totals: F64,
) -> tuple[I32, I32, I32, F32]:  # fmt: skip
    """The lanes, query positions, target positions and probabilities of at least `cutoff`.

    A lane whose length is given as 0 is left out. `forward` is working space for the whole table,
    and starts on a cache line. `lost` marks the lanes that outran the range of float32, as they
    may across a gap of a thousand residues. Their two totals differ, and their results are void.
    `log_totals` gets the logarithm of each lane's sum over all paths; a `cutoff` above 1 asks
    for only that. A model without contexts has empty arrays for them.
    """
    height, width = len(query), int(lengths.max())
    stride = LANES * width
    space = aligned((8 + _BLOCK) * stride + LANES, np.float32)
    rows, bonds = space[: 3 * stride], space[(7 + _BLOCK) * stride :]
    line = space[3 * stride : 7 * stride].reshape(4, stride)
    block = space[7 * stride : (7 + _BLOCK) * stride].reshape(_BLOCK, stride)
    bonds.fill(1)  # from the one before the first residue on
    if len(contexts):
        bonds[LANES:].reshape(-1, LANES)[:] = contexts.reshape(-1, CONTEXT, LANES)[:width, BOND]
    end_gaps, by_lane = np.empty(max(height, width) + 1), np.zeros((5, LANES))
    weigh_end_gaps(moves, end_gaps)
    table, logs = forward[: height * stride].reshape(height, stride), np.empty((height, LANES))
    hits, room = np.empty((width + 1, 2), np.int32), 1 + _USUAL_PAIRS * LANES * min(height, width)

    def sweep(is_backward: bool) -> int:
        rows.fill(0)
        line[_SCALE, :LANES], by_lane[:_UNIT] = 1, 0
        return sum_paths(
            query, odds, own_contexts, contexts, lengths, moves, cutoff, is_backward,
            bonds[0 if is_backward else LANES :], end_gaps, table, logs, block, rows, line, by_lane,
            hits, found, chances,
        )  # fmt: skip

    found, chances, count = np.empty((3, room), np.int32), np.empty(room, np.float32), 0
    sweep(False)
    while cutoff <= 1 and (count := sweep(True)) == room:
        room *= 8
        found, chances = np.empty((3, room), np.int32), np.empty(room, np.float32)
    there, back = by_lane[_FORWARD_TOTAL:, : len(lengths)]
    log_totals[: len(lengths)], lost[:] = there, cutoff <= 1 and abs(there - back) > _TOLERANCE
    lanes, here, there = found[:, :count].copy()
    return lanes, here, there, chances[:count].copy()
