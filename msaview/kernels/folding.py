"""The chance that each base of an RNA is paired, over all nested structures (McCaskill 1990).

With P[i,j] the weight of all structures on i..j-1 in which i pairs with j-1, and L[i,j] that of all
structures on a stretch of a loop:

    P[i,j] = stack[i,j] * P[i+1,j-1] + closing * L[i+1,j-1]         if the two can pair
    L[i,j] = unpaired * L[i,j-1] + sum_k L[i,k] * branch * P[k,j]

The outermost loop is an L as well. The chance of a pair is P times the total's derivative by it.
"""

import numpy as np

from msaview.kernels.compiler import U8, F64x2, kernel

SHORTEST_HAIRPIN = 5  # bases, with the closing pair


@kernel
def pairing_chances(
    codes: U8, stacking: F64x2, closing: float, branch: float, unpaired: float, scale: float
) -> F64x2:
    """[base, 0] with a later base, and [base, 1] with an earlier one.

    `stacking[a, b]` is a pair's factor in the weight of a stack, and 0 if a and b cannot pair. Each
    base is weighted by `scale`, which changes no chance and keeps the numbers in range.
    """
    n = len(codes)
    paired, by_paired = np.zeros((n + 1, n + 1)), np.zeros((n + 1, n + 1))  # both as [j, i]
    loops, by_loops = np.zeros((n + 1, n + 1)), np.zeros((n + 1, n + 1))
    for i in range(n, -1, -1):
        loops[i, i] = 1.0
        for j in range(i + 1, n + 1):
            outer = stacking[codes[i], codes[j - 1]]
            if j - i >= SHORTEST_HAIRPIN and outer > 0:
                stack = outer * stacking[codes[i + 1], codes[j - 2]] * paired[j - 1, i + 1]
                paired[j, i] = scale * scale * (stack + closing * loops[i + 1, j - 1])
            branches = 0.0
            for k in range(i, j):
                branches += loops[i, k] * paired[j, k]
            loops[i, j] = unpaired * scale * loops[i, j - 1] + branch * branches

    chances = np.zeros((n, 2))
    by_loops[0, n] = 1 / loops[0, n]
    for i in range(n):
        for j in range(n, i, -1):
            share = by_loops[i, j] * branch
            by_loops[i, j - 1] += by_loops[i, j] * unpaired * scale
            for k in range(i, j):
                by_loops[i, k] += share * paired[j, k]
                by_paired[j, k] += share * loops[i, k]
            if paired[j, i] > 0:
                chances[i, 0] += paired[j, i] * by_paired[j, i]
                chances[j - 1, 1] += paired[j, i] * by_paired[j, i]
                share = by_paired[j, i] * scale * scale
                stack = stacking[codes[i], codes[j - 1]] * stacking[codes[i + 1], codes[j - 2]]
                by_paired[j - 1, i + 1] += share * stack
                by_loops[i + 1, j - 1] += share * closing
    return chances
