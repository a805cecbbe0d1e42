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

from msaview.kernels.buffers import aligned, with_room
from msaview.kernels.compiler import F32, F64, I32, I64, F32x2, helper, kernel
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
_TOLERANCE = 0.02  # between the logarithms of the forward and the backward total


@helper
def _end_gap(moves: F32, length: int) -> float:
    """The weight of leaving `length` residues unmatched at one end."""
    if length == 0:
        return float(moves[STAY])
    return max(_FAINTEST_END, moves[END_OPEN] * math.pow(moves[END_EXTEND], length - 1.0))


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
    odds: F32x2, code: int, moves: F32, stay: np.float32, bonds: F32, first: int, step: int,
    entering: F32, rows: F32, scale: F32, matches: F32,
) -> None:  # fmt: skip
    """One row, in either direction. `rows` holds, for each j, what flows on to the next diagonal
    cell, and the two gap states that go down. `scale` is applied, and replaced by the next one.
    """
    stride, factor = odds.shape[1], load(scale, 0)
    diagonal = peak = y_short = y_long = splat(np.float32(0))
    extend_short, extend_long = moves[EXTEND_SHORT], moves[EXTEND_LONG]
    open_short, open_long = moves[OPEN_SHORT], moves[OPEN_LONG]
    at = first
    for _ in range(len(entering) // LANES):
        arriving = (diagonal + load(entering, at)) * factor
        m = maximum(arriving * load(odds, code * stride + at), _FLOOR)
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
    moves: F32, lengths: I64, skipped: int, backward: bool, logs: F64, entering: F32, first_row: F64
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
            weight = first_row[skipped + before] * math.exp(logs[lane])
            entering[LANES * j + lane] = weight if weight > _FLOOR else 0.0


@kernel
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
    height, stride = len(query), LANES * lengths.max()
    rows, entering = aligned(3 * stride, np.float32), aligned(stride, np.float32)
    backward, scale = aligned(stride, np.float32), aligned(LANES, np.float32)
    limits = aligned(LANES, np.float32)
    has_contexts, block = (
        len(contexts) > 0,
        aligned(_BLOCK * stride, np.float32).reshape(_BLOCK, stride),
    )
    bonds = aligned(stride + LANES, np.float32)  # from the one before the first residue on
    for at in range(-LANES, stride, LANES):
        is_given = has_contexts and at >= 0
        store(
            bonds,
            LANES + at,
            load(contexts, CONTEXT * at + LANES * BOND) if is_given else splat(np.float32(1)),
        )
    end_gaps = np.empty(max(height, stride // LANES) + 1)
    for length in range(len(end_gaps)):
        end_gaps[length] = _end_gap(moves, length)
    # The logarithms of the factors by which each row of each lane is scaled.
    forward_logs, logs = np.empty((height, LANES)), np.empty(LANES)
    sums, units = np.zeros(LANES), np.empty(LANES)
    masks, hits = np.empty(stride // LANES + 1, np.int64), np.empty(stride // LANES + 1, np.int64)
    places, values, count = np.empty(1024, np.int64), np.empty(1024, np.float32), 0

    for is_backward in (False, True):
        if is_backward and cutoff > 1:
            break
        for at in range(0, len(rows), LANES):
            store(rows, at, splat(np.float32(0)))
        for lane in range(LANES):
            scale[lane], logs[lane], sums[lane] = 1.0, 0.0, 0.0
        for skipped in range(height):
            i = height - 1 - skipped if is_backward else skipped
            _enter(moves, lengths, skipped, is_backward, logs, entering, end_gaps)
            for lane in range(len(lengths)):
                if scale[lane] != 1:
                    logs[lane] += math.log(scale[lane])
                    sums[lane] *= scale[lane]
            matches = backward if is_backward else forward[i * stride : (i + 1) * stride]
            first, step = (stride - LANES, -LANES) if is_backward else (0, LANES)
            table, code, stay = odds, query[i] + 0, moves[STAY]
            if has_contexts:
                if skipped == 0 or i % _BLOCK == (_BLOCK - 1 if is_backward else 0):
                    _fill_block(query, odds, own_contexts, contexts, i - i % _BLOCK, block)
                table, code, stay = block, i % _BLOCK, stay * own_contexts[i - is_backward, BOND]
            onward_bonds = bonds[0 if is_backward else LANES :]
            _sweep(
                table, code, moves, stay, onward_bonds, first, step, entering, rows, scale, matches
            )

            for lane in range(len(lengths)):  # paths leave from the far column, and the far row
                last_row = skipped == height - 1
                for after in range(lengths[lane] if last_row else min(1, lengths[lane])):
                    j = after if is_backward else lengths[lane] - 1 - after
                    sums[lane] += matches[LANES * j + lane] * end_gaps[height - 1 - skipped + after]
                if last_row and lengths[lane]:
                    log_total = math.log(sums[lane]) - logs[lane]
                    lost[lane] = is_backward and abs(log_total - log_totals[lane]) > _TOLERANCE
                    if not is_backward:
                        log_totals[lane] = log_total
                if not is_backward:
                    forward_logs[i, lane] = logs[lane]
            if not is_backward:
                continue

            # A rough logarithm finds the few cells worth a closer look, without overflow.
            for lane in range(LANES):
                limits[lane] = np.inf
                if lane < len(lengths) and lengths[lane]:
                    log_unit = log_totals[lane] + forward_logs[i, lane] + logs[lane]
                    units[lane] = math.exp(-log_unit)
                    limits[lane] = 2**23 * ((log_unit + math.log(cutoff)) / math.log(2) + 126.8)
            limit, hit_count = load(limits, 0), 0
            for at in range(0, stride, LANES):
                both = rough_log(load(forward, i * stride + at)) + rough_log(load(backward, at))
                emitted = load(table, code * table.shape[1] + at)
                masks[hit_count] = bits((both - rough_log(emitted) > limit) & (emitted > 0))
                hits[hit_count] = at
                hit_count += masks[hit_count] != 0
            places = with_room(places, count, count + LANES * hit_count)
            values = with_room(values, count, count + LANES * hit_count)
            for hit in range(hit_count):
                mask = masks[hit]
                while mask:
                    lane = lowest_bit(mask)
                    mask &= mask - 1
                    at = hits[hit] + lane
                    p = units[lane] * forward[i * stride + at] * backward[at] / table[code, at]
                    places[count], values[count] = i << 32 | at, min(p, 1.0)
                    count += p >= cutoff

    lanes, here, there = (
        np.empty(count, np.int32),
        np.empty(count, np.int32),
        np.empty(count, np.int32),
    )
    for at in range(count):
        cell = places[at] & 0xFFFFFFFF
        lanes[at], here[at], there[at] = cell % LANES, places[at] >> 32, cell // LANES
    return lanes, here, there, values[:count].copy()
