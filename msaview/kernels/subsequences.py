"""The length of the longest common subsequence, bit-parallel (Hyyrö 2004), 32 targets at once.

A bit of V stands for a target position, and V starts as all ones. For each query residue, with M
the positions that hold it: U = V & M, and V = (V + U) | (V ^ U). The zeros of V count the length.
Each step waits for the last, so four vectors of 8 targets take turns.
"""

import numpy as np
from numpy.typing import NDArray

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import I64, U8, F32x2, helper, kernel
from msaview.kernels.vector import Vector, load, popcount, select, splat, store
from msaview.model.alphabet import CODE_COUNT

LANES = 32


@helper
def _step(v: Vector, mask: Vector) -> Vector:
    u = v & mask
    return (v + u) | (v ^ u)


@helper
def _carrying_step(v: Vector, mask: Vector, carries: NDArray[np.uint64], at: int) -> Vector:
    u = v & mask
    summed = v + u
    carried = summed + load(carries, at)
    zero, one = splat(np.uint64(0)), splat(np.uint64(1))
    store(carries, at, select((summed < v) | (carried < summed), one, zero))
    return carried | (v ^ u)


@kernel
def common_lengths(
    codes: U8, offsets: I64, targets: I64, queries: I64, core: int, lengths: F32x2
) -> None:
    """Adds to `lengths[k, q]` for up to 32 `targets[k]` and `queries[q]`. Only core letters
    match.
    """
    longest = word_count = 1
    for query in queries:
        longest = max(longest, offsets[query + 1] - offsets[query])
    for target in targets:
        word_count = max(word_count, (offsets[target + 1] - offsets[target] + 63) // 64)
    carries, words = aligned(LANES * longest, np.uint64), aligned(LANES, np.uint64)
    masks, zero = aligned(word_count * CODE_COUNT * LANES, np.uint64), splat(np.uint64(0))
    for at in range(0, len(masks), 8):
        store(masks, at, zero)
    for lane in range(len(targets)):
        sequence = codes[offsets[targets[lane]] : offsets[targets[lane] + 1]]
        for j in range(len(sequence)):
            bit = np.uint64(sequence[j] < core) << np.uint64(j % 64)
            masks[(j // 64 * CODE_COUNT + sequence[j]) * LANES + lane] |= bit

    for index in range(len(queries)):
        sequence = codes[offsets[queries[index]] : offsets[queries[index] + 1]]
        for at in range(0, LANES * len(sequence) * (word_count > 1), 8):
            store(carries, at, zero)
        for word in range(word_count):
            a = b = c = d = zero - splat(np.uint64(1))
            for i in range(len(sequence)):
                at = (word * CODE_COUNT + sequence[i]) * LANES
                if word_count == 1:
                    a, b = _step(a, load(masks, at)), _step(b, load(masks, at + 8))
                    c, d = _step(c, load(masks, at + 16)), _step(d, load(masks, at + 24))
                else:
                    a = _carrying_step(a, load(masks, at), carries, LANES * i)
                    b = _carrying_step(b, load(masks, at + 8), carries, LANES * i + 8)
                    c = _carrying_step(c, load(masks, at + 16), carries, LANES * i + 16)
                    d = _carrying_step(d, load(masks, at + 24), carries, LANES * i + 24)
            store(words, 0, a)
            store(words, 8, b)
            store(words, 16, c)
            store(words, 24, d)
            for lane in range(len(targets)):
                lengths[lane, index] += 64 - popcount(np.int64(words[lane]))
