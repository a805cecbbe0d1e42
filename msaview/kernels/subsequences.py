"""The length of the longest common subsequence, bit-parallel (Hyyrö 2004), 32 targets at once.

A bit of V stands for a target position, and V starts as all ones. For each query residue, with M
the positions that hold it: U = V & M, and V = (V + U) | (V ^ U). The zeros of V count the length.
Each step waits for the last, so four vectors of 8 targets take turns. A word holds 63 positions,
and its top bit takes the carry.
"""

import numpy as np
from numpy.typing import NDArray

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import I64, U8, F32x2, helper, kernel
from msaview.kernels.vector import Vector, load, popcount, splat, store
from msaview.model.alphabet import CODE_COUNT

LANES = 32
_BITS = 63
_FULL = 2**_BITS - 1


@helper
def _step(
    words: NDArray[np.uint64], at: int, masks: NDArray[np.uint64], place: int, carry: Vector
) -> Vector:
    v = load(words, at)
    u = v & load(masks, place)
    summed = v + u + carry
    store(words, at, (summed | (v ^ u)) & splat(np.uint64(_FULL)))
    return summed >> splat(np.uint64(_BITS))


@kernel
def common_lengths(
    codes: U8, offsets: I64, targets: I64, queries: I64, core: int, lengths: F32x2
) -> None:
    """Adds to `lengths[k, q]` for up to 32 `targets[k]` and `queries[q]`. Only core letters
    match.
    """
    word_count = 1
    for target in targets:
        word_count = max(word_count, (offsets[target + 1] - offsets[target] + _BITS - 1) // _BITS)
    size, zero = word_count * LANES, splat(np.uint64(0))
    words, masks = aligned(size, np.uint64), aligned(CODE_COUNT * size, np.uint64)
    for at in range(0, len(masks), 8):
        store(masks, at, zero)
    for lane in range(len(targets)):
        sequence = codes[offsets[targets[lane]] : offsets[targets[lane] + 1]]
        for j in range(len(sequence)):
            bit = np.uint64(sequence[j] < core) << np.uint64(j % _BITS)
            masks[sequence[j] * size + j // _BITS * LANES + lane] |= bit

    for index in range(len(queries)):
        for at in range(0, size, 8):
            store(words, at, splat(np.uint64(_FULL)))
        for i in range(offsets[queries[index]], offsets[queries[index] + 1]):
            a = b = c = d = zero
            first = codes[i] * size
            for at in range(0, size, LANES):
                a = _step(words, at, masks, first + at, a)
                b = _step(words, at + 8, masks, first + at + 8, b)
                c = _step(words, at + 16, masks, first + at + 16, c)
                d = _step(words, at + 24, masks, first + at + 24, d)
        for lane in range(len(targets)):
            ones = 0
            for at in range(lane, size, LANES):
                ones += popcount(np.int64(words[at]))
            lengths[lane, index] += _BITS * word_count - ones
