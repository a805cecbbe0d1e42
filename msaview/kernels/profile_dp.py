"""The one DP that aligns two profiles, or two sequences, with position-specific affine gaps.

With i over the columns of the first side (a) and j over those of the second (b):

    X[i,j] = max(H[i-1,j] - a.open[i] * b.site_open[j], X[i-1,j] - a.extend[i] * b.site_extend[j])
    G[i,j] = max(H[i-1,j-1] + s[i,j], X[i,j] - a.close[i] * b.site_open[j])      and 0, if local
    Y[i,j] = max(G[i,j-1] - b.open[j] * a.site_open[i], Y[i,j-1] - b.extend[j] * a.site_extend[i])
    H[i,j] = max(G[i,j], Y[i,j] - b.close[j] * a.site_open[i])

X leaves a column of a unmatched and Y one of b. `open`, `extend` and `close` price leaving a
column unmatched; the `site` factors say how dear it is to put a gap *after* a column.

A row is filled 16 cells at a time. Only Y depends on its left neighbour; adding the running sum of
the extension costs turns it into a running maximum, which vectorises.

Layout: columns count from 1 and index 0 stands before the first. `costs` has the rows named below.
Arrays along j are padded with zeros to a multiple of 16, plus 64.
"""

import numpy as np

from msaview.kernels.compiler import F32, I32, I64, U8, F32x2, helper, lean_kernel
from msaview.kernels.vector import (
    Vector,
    bits,
    lane,
    load,
    lowest_bit,
    maximum,
    running_maximum,
    select,
    shift_in,
    splat,
    splat_last,
    split_float,
    store,
)

LANES = 16
IMPOSSIBLE = np.float32(-1e30)
OPEN, CLOSE, EXTEND, SITE_OPEN, SITE_EXTEND, SCALE, EXTEND_SUM = range(7)

# Where s[i,j] comes from.
PRODUCT = 0  # left[i, :] @ right[:, j]
LOG_PRODUCT = 1  # a.scale[i] * b.scale[j] * log(left[i, :] @ right[:, j])
GIVEN = 2  # left[i, j]

# The bits of a trace byte, and the states of the walk back.
_G_IS_X, _H_IS_Y, _X_EXTENDS, _Y_EXTENDS, _STARTS = 1, 2, 4, 8, 16
IN_H, _IN_G, _IN_X, _IN_Y, DONE = range(5)


@helper
def _log(x: Vector) -> Vector:
    """The natural logarithm, within 1e-4."""
    exponent, m = split_float(maximum(x, 1e-30))
    series = (((m * -0.0548629 + 0.4358618) * m - 1.4424810) * m + 2.7922552) * m - 1.7306317
    return exponent * 0.69314718 + series


@helper
def product_row(
    left: F32x2, right: F32x2, i: int, first: int, stop: int, used: I64, scores: F32
) -> None:
    """Most columns hold few letters, so only the non-zero terms are summed."""
    count = 0
    for k in range(left.shape[1]):
        used[count] = k
        count += left[i, k] != 0
    for j in range(first, stop, 4 * LANES):
        s0 = s1 = s2 = s3 = splat(np.float32(0))
        for term in range(count):
            factor = left[i, used[term]]
            at = used[term] * right.shape[1] + j
            s0 += load(right, at) * factor
            s1 += load(right, at + LANES) * factor
            s2 += load(right, at + 2 * LANES) * factor
            s3 += load(right, at + 3 * LANES) * factor
        store(scores, j, s0)
        store(scores, j + LANES, s1)
        store(scores, j + 2 * LANES, s2)
        store(scores, j + 3 * LANES, s3)


@lean_kernel
def fill(
    source: int,
    left: F32x2,
    right: F32x2,
    a: F32x2,
    b: F32x2,
    local: bool,
    top: int,
    bottom: int,
    firsts: I64,
    offsets: I64,
    state: F32x2,
    used: I64,
    trace: U8,
) -> tuple[float, int, int]:
    """Fill the rows top..bottom-1, and return the best cell among them if `local`.

    Row i covers `offsets[i + 1] - offsets[i]` cells from `firsts[i]`, both multiples of 16, and
    neither end ever moves left. Its trace starts at `offsets[i] - offsets[top]`. `state` holds H
    and X of the row above and room for a row of scores; it starts as IMPOSSIBLE. `used` has room
    for the columns of `left` and one more.
    """
    h, x, scores = state[0], state[1], state[2]
    stride = b.shape[1]
    best, best_i, best_j = np.float32(0), 0, 0
    for i in range(top, bottom):
        first = firsts[i]
        stop = first + offsets[i + 1] - offsets[i]
        if source != GIVEN:
            product_row(left, right, i, first, stop, used, scores)
        above_before = splat(np.float32(0) if i == 0 else IMPOSSIBLE)
        if first > 0:
            above_before = splat(h[first - 1])
            h[first - 1] = IMPOSSIBLE
        g_before = y_carry = splat(IMPOSSIBLE)
        a_open, a_close, a_extend = a[OPEN, i], a[CLOSE, i], a[EXTEND, i]
        a_site_open, a_site_extend, a_scale = a[SITE_OPEN, i], a[SITE_EXTEND, i], a[SCALE, i]
        trace_at = offsets[i] - offsets[top] - first
        for j in range(first, stop, LANES):
            s = load(left, i * left.shape[1] + j) if source == GIVEN else load(scores, j)
            if source == LOG_PRODUCT:
                s = _log(s) * (load(b, SCALE * stride + j) * a_scale)
            above = load(h, j)
            matched = shift_in(above_before, above, 1) + s
            above_before = above

            b_site_open = load(b, SITE_OPEN * stride + j)
            x_opened = above - b_site_open * a_open
            x_extended = load(x, j) - load(b, SITE_EXTEND * stride + j) * a_extend
            x_here = maximum(x_extended, x_opened)
            x_closed = x_here - b_site_open * a_close
            g = maximum(x_closed, matched)
            marks = select(x_closed > matched, _G_IS_X, 0)
            marks |= select(x_extended > x_opened, _X_EXTENDS, 0)
            if local:
                marks |= select(g > 0, 0, _STARTS)
                g = maximum(g, 0)

            ramp = load(b, EXTEND_SUM * stride + j) * a_site_extend
            y_opened = shift_in(g_before, g, 1) - load(b, OPEN * stride + j) * a_site_open + ramp
            g_before = g
            y_lifted = maximum(running_maximum(y_opened), y_carry)
            y_carry = splat_last(y_lifted)
            y_closed = y_lifted - ramp - load(b, CLOSE * stride + j) * a_site_open
            marks |= select(y_lifted > y_opened, _Y_EXTENDS, 0) | select(y_closed > g, _H_IS_Y, 0)

            store(h, j, maximum(y_closed, g))
            store(x, j, x_here)
            store(trace, trace_at + j, marks)
            if local and bits(matched > best):
                best = lane(running_maximum(matched), LANES - 1)
                best_i, best_j = i, j + lowest_bit(bits(matched == best))
    return float(best), best_i, best_j


@lean_kernel
def trace_back(
    top: int, firsts: I64, offsets: I64, trace: U8, i: int, j: int, state: int, partners: I32
) -> tuple[int, int, int]:
    """Walk back from (i, j) until above row `top`, and note each column of a's partner in b.

    Returns where the walk stands: its state is DONE at the start of the alignment.
    """
    while i >= top:
        marks = trace[offsets[i] - offsets[top] + j - firsts[i]]
        if state == IN_H:
            state = _IN_Y if marks & _H_IS_Y else _IN_G
        if state == _IN_G:
            if marks & _STARTS or (i == 0 and j == 0):
                return i, j, DONE
            if marks & _G_IS_X:
                state = _IN_X
        if state == _IN_G:
            i, j, state = i - 1, j - 1, IN_H
            partners[i] = j
        elif state == _IN_X:
            i, state = i - 1, _IN_X if marks & _X_EXTENDS else IN_H
        else:
            j, state = j - 1, _IN_Y if marks & _Y_EXTENDS else _IN_G
    return i, j, state


@lean_kernel
def merge_columns(partners: I32, into_a: I32, into_b: I32) -> int:
    """From the matched pairs, the merged column of every column of a and b. Returns the width."""
    width = j = 0
    for i in range(len(partners)):
        while j < partners[i]:
            into_b[j] = width
            j, width = j + 1, width + 1
        if partners[i] >= 0:
            into_b[j] = width
            j += 1
        into_a[i] = width
        width += 1
    for rest in range(j, len(into_b)):
        into_b[rest] = width
        width += 1
    return width
