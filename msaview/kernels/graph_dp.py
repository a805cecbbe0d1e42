"""The one DP that aligns a partial-order graph with a sequence or with another graph.

With p over the predecessors of node u of the first graph, and q over those of v of the second:

    X[u,v] = max_p max(H[p,v] - open, X[p,v] - extend)
    Y[u,v] = max_q max(H[u,q] - open, Y[u,q] - extend)
    H[u,v] = max(max_pq H[p,q] + s[u,v], X[u,v], Y[u,v])          and 0, if local

Node 0 stands before all others, and nodes are in topological order. Node u has the predecessors
`before[starts[u]:starts[u + 1]]`. The table is filled a node of the first graph at a time, so that
the maxima over p are taken between whole rows, 16 cells at once. If the second graph is a plain
sequence, Y is a running maximum and the rest of the row is vectorised too.

Row u covers `offsets[u + 1] - offsets[u]` cells from `firsts[u]`, both multiples of 16. H, X and Y
are kept, as int32, and the walk back reads its moves from them.
"""

import numpy as np

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import I32, I64, U8, I32x2, helper, kernel
from msaview.kernels.vector import (
    lane,
    load,
    maximum,
    running_maximum,
    shift_in,
    splat,
    splat_last,
    store,
)

LANES = 16
GLOBAL, FREE_ENDS, LOCAL = range(3)
LOW = -(2**30)
_H, _X, _Y = range(3)


@kernel
def fill(
    starts: I32,
    before: I32,
    letters: U8,
    bonuses: I32,
    second_starts: I32,
    second_before: I32,
    profile: I32x2,
    is_chain: bool,
    mode: int,
    gap_open: int,
    gap_extend: int,
    firsts: I64,
    offsets: I64,
    cells: I32x2,
    peaks: I32,
) -> None:
    """s[u,v] is `profile[letters[u], v] + bonuses[u]`. `peaks[u]` becomes each row's best H."""
    h, x, y = cells[_H], cells[_X], cells[_Y]
    stride, width = profile.shape[1], len(second_starts) - 1
    above, ramp = aligned(stride + LANES, np.int32), aligned(LANES, np.int32)
    origin = aligned(LANES, np.int32)
    for at in range(LANES):
        ramp[at], origin[at] = at * gap_extend, LOW
    low = splat(np.int32(LOW))
    for u in range(len(starts) - 1):
        first = firsts[u]
        stop, row = first + offsets[u + 1] - offsets[u], offsets[u] - first

        # above[LANES + v] is the best H[p, v], and x that of X, before anything is subtracted.
        store(above, first, low)
        for v in range(first, stop, LANES):
            store(above, LANES + v, low)
            store(x, row + v, low)
        for at in range(starts[u], starts[u + 1]):
            p = before[at]
            p_row, p_stop = offsets[p] - firsts[p], firsts[p] + offsets[p + 1] - offsets[p]
            for v in range(max(first - LANES, firsts[p]), min(stop, p_stop), LANES):
                store(above, LANES + v, maximum(load(above, LANES + v), load(h, p_row + v)))
                if v >= first:
                    store(x, row + v, maximum(load(x, row + v), load(x, p_row + v)))
        for v in range(first, stop, LANES):
            opened = load(above, LANES + v) - gap_open
            store(x, row + v, maximum(maximum(opened, load(x, row + v) - gap_extend), low))

        floor = 0 if mode == LOCAL or (u == 0 and mode == FREE_ENDS) else LOW
        origin[0] = 0 if first == 0 and (u == 0 or mode != GLOBAL) else LOW  # a path may begin here
        scores, bonus = letters[u] * stride, bonuses[u]
        if is_chain:
            g_before, y_carry, peak, least = low, low, low, maximum(load(origin, 0), floor)
            for v in range(first, stop, LANES):
                diagonal = shift_in(load(above, v), load(above, LANES + v), 1)
                matched = diagonal + load(profile, scores + v) + bonus
                g, least = (
                    maximum(maximum(matched, load(x, row + v)), least),
                    splat(np.int32(floor)),
                )
                lift = load(ramp, 0) + (v - first) * gap_extend
                y_lifted = maximum(
                    running_maximum(shift_in(g_before, g, 1) - gap_open + lift), y_carry
                )
                g_before, y_carry, peak = g, splat_last(y_lifted), maximum(peak, matched)
                store(y, row + v, y_lifted - lift)
                store(h, row + v, maximum(g, y_lifted - lift))
            peaks[u] = lane(running_maximum(peak), LANES - 1)
        else:
            best = LOW
            for v in range(first, stop):
                diagonal = left = gapped = LOW
                for at in range(second_starts[min(v, width)], second_starts[min(v + 1, width)]):
                    q = second_before[at]
                    if q >= first:
                        diagonal = max(diagonal, above[LANES + q])
                        left, gapped = max(left, h[row + q]), max(gapped, y[row + q])
                y[row + v] = max(left - gap_open, gapped - gap_extend, LOW)
                matched_here = diagonal + profile[letters[u], v] + bonus
                h[row + v] = max(
                    matched_here, x[row + v], y[row + v], floor if v else max(floor, origin[0])
                )
                best = max(best, matched_here)
            peaks[u] = best


@helper
def _cell(cells: I32x2, layer: int, firsts: I64, offsets: I64, u: int, v: int) -> int:
    at = offsets[u] + v - firsts[u]
    return int(cells[layer, at]) if offsets[u] <= at < offsets[u + 1] else LOW


@kernel
def trace_back(
    starts: I32,
    before: I32,
    letters: U8,
    bonuses: I32,
    second_starts: I32,
    second_before: I32,
    profile: I32x2,
    local: bool,
    gap_open: int,
    gap_extend: int,
    firsts: I64,
    offsets: I64,
    cells: I32x2,
    u: int,
    v: int,
    partners: I32,
) -> None:
    """Walk back from H[u,v], and note in `partners[u]` the node that each node is matched with.

    Of equally good predecessors the first is taken.
    """
    layer = _H
    while u > 0 and v > 0:
        value = _cell(cells, layer, firsts, offsets, u, v)
        if layer == _H:
            if local and value == 0:
                return
            wanted, found = value - profile[letters[u], v] - bonuses[u], False
            for p in before[starts[u] : starts[u + 1]]:
                for q in second_before[second_starts[v] : second_starts[v + 1]]:
                    if not found and _cell(cells, _H, firsts, offsets, p, q) == wanted:
                        partners[u], found = v, True
                        next_u, next_v = p, q
            if found:
                u, v = next_u, next_v
            else:
                layer = _X if _cell(cells, _X, firsts, offsets, u, v) == value else _Y
            continue
        options = (
            before[starts[u] : starts[u + 1]]
            if layer == _X
            else second_before[second_starts[v] : second_starts[v + 1]]
        )
        found = False
        for node in options:
            p, q = (node + 0, v) if layer == _X else (u, node + 0)  # + 0 widens to int64
            opens = _cell(cells, _H, firsts, offsets, p, q) - gap_open == value
            if opens or _cell(cells, layer, firsts, offsets, p, q) - gap_extend == value:
                u, v, layer, found = p, q, _H if opens else layer, True
                break
        if not found:
            return
