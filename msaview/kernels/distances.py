"""Similarity of every pair of sequences. Each call does some rows of the lower triangle."""

import numpy as np

from msaview.kernels.compiler import I32, I64, F32x2, U8x2, kernel
from msaview.kernels.vector import bits, load, popcount
from msaview.model.alphabet import GAP_CODE


@kernel
def shared_words(
    words: I32, counts: I32, offsets: I64, word_count: int, top: int, bottom: int, shared: F32x2
) -> None:
    """`shared[i, j]`: the sum over words of the smaller of their counts in i and j.

    Sequence i has the distinct `words[offsets[i]:offsets[i + 1]]`, each with its count.
    """
    held = np.zeros(word_count, np.int32)
    for i in range(top, bottom):
        for at in range(offsets[i], offsets[i + 1]):
            held[words[at]] = counts[at]
        for j in range(i):
            total = 0
            for at in range(np.uint64(offsets[j]), np.uint64(offsets[j + 1])):
                total += min(held[np.uint32(words[at])], counts[at])
            shared[i, j] = shared[j, i] = total
        for at in range(offsets[i], offsets[i + 1]):
            held[words[at]] = 0


@kernel
def differing_shares(codes: U8x2, top: int, bottom: int, shares: F32x2) -> None:
    """`shares[i, j]`: of the columns where both rows have a residue, the share that differ.

    It is 1 for rows that do not overlap. The width of `codes` is a multiple of 64.
    """
    width = codes.shape[1]
    for j in range(bottom):
        for i in range(max(top, j + 1), bottom):
            same = compared = 0
            for column in range(0, width, 64):
                a, b = load(codes, i * width + column), load(codes, j * width + column)
                held = a < GAP_CODE
                same += popcount(bits(held & (a == b)))
                compared += popcount(bits(held & (b < GAP_CODE)))
            shares[i, j] = shares[j, i] = 1 - same / compared if compared else 1.0
