"""Gotoh's DP of one sequence against 32 others at once, a pair in each int16 lane.

    X[i,j] = max(H[i-1,j] - open, X[i-1,j] - extend)
    Y[i,j] = max(H[i,j-1] - open, Y[i,j-1] - extend)
    H[i,j] = max(H[i-1,j-1] + s[i,j], X[i,j], Y[i,j])        and 0, if local

i runs over the query and j over the targets. `profile[code, 32 * j + lane]` is the score of a code
against target residue j, and very low past a target's end. The caller rules out overflow.
"""

import numpy as np

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import I16, I32, I64, U8, I16x2, I32x2, helper, kernel
from msaview.kernels.vector import load, load_bytes, maximum, select, splat, store

LANES = 32
GLOBAL, FREE_ENDS, LOCAL = range(3)
LOW = -16000
_IS_X, _IS_Y, _X_EXTENDS, _Y_EXTENDS, _STARTS, _USED = 1, 2, 4, 8, 16, 32


@helper
def _edge(mode: int, length: int, gap_open: int, gap_extend: int) -> np.int16:
    return np.int16(-gap_open - gap_extend * (length - 1) if mode == GLOBAL and length else 0)


@helper
def _start(mode: int, width: int, gap_open: int, gap_extend: int) -> tuple[I16, I16]:
    h, x = aligned(LANES * width, np.int16), aligned(LANES * width, np.int16)
    for j in range(width):
        store(h, LANES * j, splat(_edge(mode, j + 1, gap_open, gap_extend)))
        store(x, LANES * j, splat(np.int16(LOW)))
    return h, x


@helper
def _note_end(ends: I32x2, lane: int, score: int, i: int, j: int) -> None:
    if score > ends[lane, 0]:
        ends[lane, 0], ends[lane, 1], ends[lane, 2] = score, i, j


@helper
def _note_row(mode: int, h: I16, lengths: I64, i: int, is_last: bool, ends: I32x2) -> None:
    """A global alignment ends in the corner; with free ends, in the last row or column."""
    for lane in range(len(lengths)):
        last = lengths[lane] - 1
        if is_last or mode == FREE_ENDS:
            for j in range(0 if is_last and mode == FREE_ENDS else last, last + 1):
                _note_end(ends, lane, h[LANES * j + lane], i, j)


@kernel
def scores(
    query: U8, profile: I16x2, lengths: I64, mode: int, gap_open: int, gap_extend: int, ends: I32x2
) -> None:
    """Only the best scores, in `ends[lane, 0]`; global or with free ends.

    Two rows are filled in each sweep, which halves the memory traffic and gives the processor two
    chains of dependent steps to overlap.
    """
    width, stride = profile.shape[1] // LANES, profile.shape[1]
    h, x = _start(mode, width, gap_open, gap_extend)
    upper = aligned(LANES * width, np.int16)
    opening, extension = splat(np.int16(gap_open)), splat(np.int16(gap_extend))
    for lane in range(LANES):
        ends[lane, 0] = LOW if mode == GLOBAL else 0
    for i in range(0, len(query), 2):
        first, second = query[i] * stride, query[min(i + 1, len(query) - 1)] * stride
        diagonal = splat(_edge(mode, i, gap_open, gap_extend))
        h1 = splat(_edge(mode, i + 1, gap_open, gap_extend))
        y1 = h1 - opening
        y2 = splat(_edge(mode, i + 2, gap_open, gap_extend)) - opening
        keeps_upper = mode == FREE_ENDS or i + 1 == len(query)
        for at in range(0, stride, LANES):
            above = load(h, at)
            x1 = maximum(above - opening, load(x, at) - extension)
            matched = h1 + load(profile, second + at)
            h1 = maximum(maximum(diagonal + load(profile, first + at), x1), y1)
            opened = h1 - opening
            y1 = maximum(opened, y1 - extension)
            x2 = maximum(opened, x1 - extension)
            h2 = maximum(maximum(matched, x2), y2)
            y2 = maximum(h2 - opening, y2 - extension)
            diagonal = above
            store(h, at, h2)
            store(x, at, x2)
            if keeps_upper:
                store(upper, at, h1)
        _note_row(mode, upper, lengths, i, i + 1 == len(query), ends)
        if i + 1 < len(query):
            _note_row(mode, h, lengths, i + 1, i + 2 == len(query), ends)


@kernel
def align(
    query: U8,
    profile: I16x2,
    lengths: I64,
    mode: int,
    gap_open: int,
    gap_extend: int,
    again: bool,
    trace: U8,
    ends: I32x2,
    partners: I32x2,
) -> None:
    """The best alignments: `partners[lane, i]` is the target residue under query residue i, or -1.

    With `again`, `trace` is that of the call before, and pairs that were matched in any earlier
    call are barred: that gives the next best local alignment (Waterman and Eggert 1987).
    """
    width, stride = profile.shape[1] // LANES, profile.shape[1]
    h, x = _start(mode, width, gap_open, gap_extend)
    peaks = aligned(2 * LANES, np.int16)
    for lane in range(LANES):
        ends[lane, 0], ends[lane, 1], ends[lane, 2] = LOW if mode == GLOBAL else 0, -1, -1
    for i in range(len(query)):
        diagonal = splat(_edge(mode, i, gap_open, gap_extend))
        left = splat(_edge(mode, i + 1, gap_open, gap_extend))
        y = splat(np.int16(LOW))
        peak = peak_at = splat(np.int16(0))
        for j in range(width):
            at = LANES * j
            above, matched = load(h, at), diagonal + load(profile, query[i] * stride + at)
            marks = splat(np.int16(0))
            if again:
                marks = load_bytes(trace, i * stride + at) & _USED
                matched = select(marks > 0, LOW, matched)
            x_opened, x_extended = above - gap_open, load(x, at) - gap_extend
            y_opened, y_extended = left - gap_open, y - gap_extend
            x_here, y = maximum(x_opened, x_extended), maximum(y_opened, y_extended)
            best = maximum(matched, x_here)
            marks |= select(x_here > matched, _IS_X, 0) | select(y > best, _IS_Y, 0)
            marks |= select(x_extended > x_opened, _X_EXTENDS, 0)
            marks |= select(y_extended > y_opened, _Y_EXTENDS, 0)
            left, diagonal = maximum(best, y), above
            if mode == LOCAL:
                marks |= select(left > 0, 0, _STARTS)
                left = maximum(left, 0)
                peak_at, peak = select(matched > peak, j, peak_at), maximum(peak, matched)
            store(h, at, left)
            store(x, at, x_here)
            store(trace, i * stride + at, marks)
        if mode == LOCAL:
            store(peaks, 0, peak)
            store(peaks, LANES, peak_at)
            for lane in range(len(lengths)):
                _note_end(ends, lane, peaks[lane], i, peaks[LANES + lane])
        else:
            _note_row(mode, h, lengths, i, i + 1 == len(query), ends)
    for lane in range(len(lengths)):
        _trace_back(trace[lane:], stride, ends[lane, 1], ends[lane, 2], partners[lane])


@helper
def _trace_back(trace: U8, stride: int, i: int, j: int, partners: I32) -> None:
    for at in range(len(partners)):
        partners[at] = -1
    state = 0
    while i >= 0 and j >= 0:
        marks = trace[i * stride + LANES * j]
        if state == 0:
            if marks & _STARTS:
                return
            state = _IS_Y if marks & _IS_Y else marks & _IS_X
        if state == 0:
            trace[i * stride + LANES * j] = marks | _USED
            partners[i] = j
            i, j = i - 1, j - 1
        elif state == _IS_X:
            i, state = i - 1, _IS_X if marks & _X_EXTENDS else 0
        else:
            j, state = j - 1, _IS_Y if marks & _Y_EXTENDS else 0
