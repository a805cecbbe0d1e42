"""Reading bases as codons against a coding relative, through frameshifts.

As in MACSE (Ranwez and others 2011), one or two bases may stand for a codon, at a high price.
"""

import numpy as np

from msaview.kernels.compiler import I64, U8, F32x2, U8x2, kernel

_OPEN, _EXTEND, _FRAMESHIFT = 11.0, 1.0, 30.0
_USUAL_MATCH = 4.0
# How a cell was reached, and whether the gaps that end there are older than one codon.
_START, _CODON, _SKIP, _EXTRA, _TWO_FOR_CODON, _ONE_FOR_CODON, _TWO_EXTRA, _ONE_EXTRA = range(8)
_MOVE, _SKIP_GOES_ON, _EXTRA_GOES_ON = 7, 8, 16


@kernel
def codon_bounds(
    bases: U8, amino: U8, codons: U8x2, their_amino: U8, table: F32x2, same_base: float
) -> I64:
    """Where the codons of the best local alignment begin and end, in rising order.

    `amino[i]` is what the three bases from i mean. `codons` and `their_amino` are the relative's.
    Each equal base adds `same_base` to the score of the amino acids.
    """
    count, width = len(bases), len(codons) + 1
    moves = np.zeros((count + 1, width), np.uint8)
    best, extra = np.zeros((4, width)), np.full((4, width), -np.inf)
    top, end_i, end_j = 0.0, 0, 0
    for i in range(3, count + 1):
        here, back1, back2, back3 = best[i & 3], best[i - 1 & 3], best[i - 2 & 3], best[i - 3 & 3]
        a, b, c, scores, skip = bases[i - 3], bases[i - 2], bases[i - 1], table[amino[i - 3]], -1e9
        for j in range(1, width):
            x, y, z = codons[j - 1, 0], codons[j - 1, 1], codons[j - 1, 2]
            longer = extra[i - 3 & 3, j] - _EXTEND
            flags = _SKIP_GOES_ON * (skip - _EXTEND > here[j - 1] - _OPEN)
            flags += _EXTRA_GOES_ON * (longer > back3[j] - _OPEN)
            skip = max(skip - _EXTEND, here[j - 1] - _OPEN)
            extra[i & 3, j] = max(longer, back3[j] - _OPEN)
            of_three = (a == x) + (b == y) + (c == z) - 1
            of_two = max((b == x) + (c == y), (b == x) + (c == z), (b == y) + (c == z))
            of_one = (c == x) | (c == y) | (c == z)
            # A broken codon that fits scores as the whole would, or it would seek out a cheap one.
            mended = table[their_amino[j - 1], their_amino[j - 1]] - _USUAL_MATCH
            options = (
                0.0,
                back3[j - 1] + scores[their_amino[j - 1]] + same_base * of_three,
                skip,
                extra[i & 3, j],
                back2[j - 1] - _FRAMESHIFT + same_base * of_two + mended * (of_two == 2),
                back1[j - 1] - _FRAMESHIFT + (same_base + mended) * of_one,
                back2[j] - _FRAMESHIFT,
                back1[j] - _FRAMESHIFT,
            )
            score, move = 0.0, _START
            for option in range(1, 8):
                if options[option] > score:
                    score, move = options[option], option
            here[j], moves[i, j] = score, move + flags
            if score > top:
                top, end_i, end_j = score, i, j

    is_bound = np.zeros(count + 1, np.bool_)
    i, j, move = end_i, end_j, moves[end_i, end_j] & _MOVE
    while move != _START:
        is_bound[i] = True
        goes_on = moves[i, j] & (
            _SKIP_GOES_ON * (move == _SKIP) + _EXTRA_GOES_ON * (move == _EXTRA)
        )
        i -= (0, 3, 0, 3, 2, 1, 2, 1)[move]
        j -= (0, 1, 1, 0, 1, 1, 0, 0)[move]
        move = move if goes_on else moves[i, j] & _MOVE
    is_bound[i] = True
    return np.flatnonzero(is_bound)
