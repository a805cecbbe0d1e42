"""A* through the k-dimensional lattice of a multiple alignment, for the exact affine SP score.

A state is a point of the lattice and, for each pair of rows, how their projection ends: 0 in a
match (or not begun), 1 or 2 in a gap opposite the first's or the second's residue. That is all
that the price of the next column depends on. The estimate of what is still to gain is the sum of
the pairs' best possible remainders (Carrillo and Lipman 1988), which is never too low. States
that could not reach `bound`, the score of a known alignment, are never stored.

`remainders[starts[pair] + 3 * (i * (n2 + 1) + j) + ending]` is one pair's best remainder.
`states[s]` holds the point, the endings (two bits a pair) and the state before.
"""

import numpy as np

from msaview.kernels.compiler import F64, I32, I64, U8, F64x2, I64x2, helper, kernel

SEARCHING, FOUND, OUT_OF_ROOM, NO_PATH = range(4)
STATE_COUNT, HEAP_SIZE, LAST = range(3)


@helper
def _gap_cost(costs: F64, continues: bool, position: int, length: int) -> float:
    """`costs` is open, extend, and the share of them that end gaps pay."""
    share = costs[2] if position == 0 or position == length else 1.0
    return float(share * (costs[1] if continues else costs[0]))


@kernel
def pair_remainders(a: U8, b: U8, table: F64x2, costs: F64, remainders: F64) -> None:
    stride = 3 * (len(b) + 1)
    for i in range(len(a), -1, -1):
        for j in range(len(b), -1, -1):
            at = i * stride + 3 * j
            for ending in range(3):
                best = 0.0 if i == len(a) and j == len(b) else -np.inf
                if i < len(a) and j < len(b):
                    best = table[a[i], b[j]] + remainders[at + stride + 3]
                if i < len(a):
                    best = max(
                        best, remainders[at + stride + 1] - _gap_cost(costs, ending == 1, j, len(b))
                    )
                if j < len(b):
                    best = max(best, remainders[at + 5] - _gap_cost(costs, ending == 2, i, len(a)))
                remainders[at + ending] = best


@helper
def _push(heap: I32, keys: F64, size: int, state: int, key: float) -> None:
    at = size
    while at > 0 and keys[(at - 1) // 2] <= key:  # of equals, the newest is nearest the goal
        heap[at], keys[at] = heap[(at - 1) // 2], keys[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at], keys[at] = state, key


@helper
def _drop_top(heap: I32, keys: F64, size: int) -> None:
    state, key, at = heap[size], keys[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] > keys[child]
        if keys[child] < key:
            break
        heap[at], keys[at] = heap[child], keys[child]
        at = child
    heap[at], keys[at] = state, key


@helper
def _slot_of(slots: I32, states: I64x2, point: int, endings: int) -> int:
    """Open addressing; a slot holds a state's number plus one."""
    mixed = np.uint64(point) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(endings)
    slot = np.int64(mixed * np.uint64(0xD6E8FEB86659FD93) >> np.uint64(33)) & len(slots) - 1
    while slots[slot] and (
        states[slots[slot] - 1, 0] != point or states[slots[slot] - 1, 1] != endings
    ):
        slot = slot + 1 & len(slots) - 1
    return int(slot)


@kernel
def search(
    codes: U8,
    offsets: I64,
    table: F64x2,
    costs: F64,
    remainders: F64,
    starts: I64,
    band: float,
    bound: float,
    turns: int,
    counters: I64,
    states: I64x2,
    values: F64,
    slots: I32,
    heap: I32,
    keys: F64,
) -> int:
    """Expand up to `turns` states and say how things stand; call again to go on.

    `values[s]` is the score so far plus the estimate. With `band`, two rows may not stray further
    than that from their diagonal.
    """
    k = len(offsets) - 1
    lengths, strides, at = np.empty(k, np.int64), np.empty(k + 1, np.int64), np.empty(k, np.int64)
    strides[0] = 1
    for row in range(k):
        lengths[row] = offsets[row + 1] - offsets[row]
        strides[row + 1] = strides[row] * (lengths[row] + 1)
    losses, next_endings = np.zeros((len(starts), 4)), np.zeros((len(starts), 4), np.int64)
    for _ in range(turns):
        if counters[HEAP_SIZE] == 0:
            return NO_PATH
        if max(counters[STATE_COUNT], counters[HEAP_SIZE]) + 2**k > len(values):
            return OUT_OF_ROOM
        state, value = heap[0], keys[0]
        counters[HEAP_SIZE] -= 1
        _drop_top(heap, keys, counters[HEAP_SIZE])
        if value < values[state]:
            continue
        point, endings = states[state, 0], states[state, 1]
        if point == strides[k] - 1:
            counters[LAST] = state
            return FOUND
        finished = 0
        for row in range(k):
            at[row] = point // strides[row] % (lengths[row] + 1)
            finished |= (at[row] == lengths[row]) << row

        # What each of a pair's four moves loses against the pair's best remainder.
        pair = 0
        for p in range(k):
            for q in range(p + 1, k):
                i, j, m, n = at[p], at[q], lengths[p], lengths[q]
                here, down = starts[pair] + 3 * (i * (n + 1) + j), 3 * (n + 1)
                ending = endings >> 2 * pair & 3
                best = remainders[here + ending]
                if i < m:
                    losses[pair, 1] = (
                        best - remainders[here + down + 1] + _gap_cost(costs, ending == 1, j, n)
                    )
                if j < n:
                    losses[pair, 2] = (
                        best - remainders[here + 5] + _gap_cost(costs, ending == 2, i, m)
                    )
                if i < m and j < n:
                    matched = table[codes[offsets[p] + i], codes[offsets[q] + j]]
                    losses[pair, 3] = best - remainders[here + down + 3] - matched
                for move in range(1, 4):
                    if band and abs((i + (move & 1)) * n - (j + (move >> 1)) * m) > band * max(
                        m, n
                    ):
                        losses[pair, move] = np.inf
                next_endings[pair, 0] = ending
                next_endings[pair, 1], next_endings[pair, 2] = (
                    (0, 0) if costs[0] == costs[1] else (1, 2)
                )
                pair += 1

        for column in range(1, 2**k):
            if column & finished:
                continue
            new_value, new_point, new_endings, pair = value, point, 0, 0
            for p in range(k):
                new_point += strides[p] * (column >> p & 1)
                for q in range(p + 1, k):
                    move = (column >> p & 1) | (column >> q & 1) << 1
                    new_value -= losses[pair, move]
                    new_endings |= next_endings[pair, move] << 2 * pair
                    pair += 1
                if new_value < bound:
                    break
            if new_value < bound or new_value == -np.inf:
                continue
            slot = _slot_of(slots, states, new_point, new_endings)
            if slots[slot] == 0:
                counters[STATE_COUNT] += 1
                slots[slot] = counters[STATE_COUNT]
            elif new_value <= values[slots[slot] - 1] + 1e-9:
                continue
            new = slots[slot] - 1
            states[new, 0], states[new, 1], states[new, 2] = new_point, new_endings, state
            values[new] = new_value
            _push(heap, keys, counters[HEAP_SIZE], new, new_value)
            counters[HEAP_SIZE] += 1
    return SEARCHING
