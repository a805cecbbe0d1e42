"""The sum over all alignments of one pair, and its derivatives: the model of `kernels/pair_hmm.py`,
plainly and in float64.
"""

import numba
import numpy as np


@numba.njit(nogil=True, fastmath=True, error_model="numpy")
def expected_uses(odds, row_bonds, column_bonds, moves):
    """The log of the total; then how often each match, each bond and each move is used.

    `moves` are the weights to open and to extend a short gap, the same for a long one, and that of
    a gap at an end, whatever its length.
    """
    height, width = odds.shape
    open_short, extend_short, open_long, extend_long, end = moves
    # The states, with a border of zeros: match, and short and long gaps that go down or across.
    forward = np.zeros((height + 1, width + 1, 5))
    total = 0.0
    for i in range(height):
        for j in range(width):
            before, above, left, here = (
                forward[i, j],
                forward[i, j + 1],
                forward[i + 1, j],
                forward[i + 1, j + 1],
            )
            arriving = (
                before[0] * row_bonds[i - 1] * column_bonds[j - 1]
                + (before[1] + before[2])
                + (before[3] + before[4])
            )
            if i == 0 or j == 0:
                arriving = end if i + j else 1.0
            here[0] = arriving * odds[i, j]
            here[1] = above[0] * open_short + above[1] * extend_short
            here[2] = above[0] * open_long + above[2] * extend_long
            here[3] = left[0] * open_short + left[3] * extend_short
            here[4] = left[0] * open_long + left[4] * extend_long
            if i == height - 1 or j == width - 1:
                total += here[0] * (1.0 if i + j == height + width - 2 else end)

    matches = np.empty((height, width), np.float32)
    by_row, by_column, by_move = np.zeros(height), np.zeros(width), np.zeros(5)
    entered, down_short, down_long = np.zeros(width + 1), np.zeros(width), np.zeros(width)
    opened_short = extended_short = opened_long = extended_long = 0.0
    for i in range(height - 1, -1, -1):
        across_short = across_long = diagonal = bonded = 0.0
        for j in range(width - 1, -1, -1):
            here = forward[i + 1, j + 1]
            straight = diagonal * row_bonds[i] * column_bonds[j]
            short, long = (
                open_short * (down_short[j] + across_short),
                open_long * (down_long[j] + across_long),
            )
            backward = straight + short + long
            if i == height - 1 or j == width - 1:
                is_corner = i + j == height + width - 2
                backward += (1.0 if is_corner else end) / total
                by_move[4] += here[0] * end / total * (not is_corner)
            matches[i, j] = here[0] * backward
            if (i == 0) != (j == 0):
                by_move[4] += here[0] * backward
            bonded += here[0] * straight
            by_column[j] += here[0] * straight
            opened_short += here[0] * short
            opened_long += here[0] * long
            extended_short += here[1] * down_short[j] + here[3] * across_short
            extended_long += here[2] * down_long[j] + here[4] * across_long
            down_short[j], down_long[j] = (
                diagonal + extend_short * down_short[j],
                diagonal + extend_long * down_long[j],
            )
            across_short, across_long = (
                diagonal + extend_short * across_short,
                diagonal + extend_long * across_long,
            )
            diagonal, entered[j] = entered[j], backward * odds[i, j]
        by_row[i] = bonded
    by_move[0], by_move[1] = opened_short, extended_short * extend_short
    by_move[2], by_move[3] = opened_long, extended_long * extend_long
    return np.log(total), matches, by_row, by_column, by_move


@numba.njit(nogil=True)
def best_partners(chances):
    """Of the alignment with the largest sum of them: for each row its column, or -1."""
    height, width = chances.shape
    best = np.zeros((height + 1, width + 1), np.float32)
    for i in range(height):
        for j in range(width):
            best[i + 1, j + 1] = max(best[i, j] + chances[i, j], best[i, j + 1], best[i + 1, j])
    partners, i, j = np.full(height, -1), height, width
    while i and j:
        if best[i, j] == best[i - 1, j]:
            i -= 1
        elif best[i, j] == best[i, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            partners[i] = j
    return partners
