"""Two backbones: how alike their residues are, and the posteriors of a table of odds."""

import numpy as np

from msaview.kernels.compiler import F32, F32x2, kernel


@kernel
def add_likeness(mine: F32x2, theirs: F32x2, weights: F32, most: float, scores: F32x2) -> None:
    """scores[i, j] += the sum over f of weights[f] (1 - min(|mine[i, f] - theirs[f, j]|, most))

    A descriptor that is NaN on either side adds nothing.
    """
    one, cap, zero = np.float32(1), np.float32(most), np.float32(0)
    for i in range(len(mine)):
        line = scores[i]
        for f in range(len(weights)):
            value, weight, others = mine[i, f], weights[f], theirs[f]
            for j in range(len(line)):
                apart = abs(value - others[j])
                gain = weight * (one - (apart if apart < cap else cap))
                line[j] += gain if apart == apart else zero


@kernel
def add_nearness(mine: F32x2, theirs: F32x2, terms: F32, scores: F32x2) -> None:
    """`mine` is [i, 9] and `theirs` [9, j]: a point, and the directions along and out of the chain.

    With near = 1 / (1 + (distance / reach)^2), and terms = reach, base, gain, along and out:
    scores[i, j] += base + near (gain + along (the cosine of one) + out (that of the other))
    """
    reach, base, gain, along, out = terms[0], terms[1], terms[2], terms[3], terms[4]
    square, zero = reach * reach, np.float32(0)
    for i in range(len(mine)):
        line, a = scores[i], mine[i]
        for j in range(len(line)):
            x, y, z = a[0] - theirs[0, j], a[1] - theirs[1, j], a[2] - theirs[2, j]
            ahead = a[3] * theirs[3, j] + a[4] * theirs[4, j] + a[5] * theirs[5, j]
            aside = a[6] * theirs[6, j] + a[7] * theirs[7, j] + a[8] * theirs[8, j]
            near = square / (square + x * x + y * y + z * z)
            score = base + near * (gain + along * ahead + out * aside)
            line[j] += score if score == score else zero


@kernel
def to_posteriors(odds: F32x2, opening: float, extension: float, at_end: float) -> None:
    """Overwrites the odds of each match with its probability, by forward and backward sums.

    M[i, j] = odds[i, j] (M + X + Y)[i-1, j-1]
    X[i, j] = opening M[i-1, j] + extension X[i-1, j]           residue i faces a gap
    Y[i, j] = opening (M + X)[i, j-1] + extension Y[i, j-1]     residue j does

    In the first and last row and column, a gap's residues cost `at_end` and nothing more. Each row
    is scaled by itself: residue i is either matched or faces a gap, so those sum to 1.
    """
    n, m = odds.shape
    matches, gaps = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1))
    opens, extends = np.full(m + 1, opening), np.full(m + 1, extension)
    opens[0] = opens[m] = extends[0] = extends[m] = at_end
    sums, scale = np.empty(m + 1), 1.0
    matches[0, 0] = 1.0
    for i in range(n + 1):
        match, gap = matches[i], gaps[i]
        if i:
            for j in range(m):
                match[j + 1] = scale * odds[i - 1, j] * sums[j]
            for j in range(m + 1):
                gap[j] = scale * (opens[j] * matches[i - 1, j] + extends[j] * gaps[i - 1, j])
        begin, go_on = (at_end, at_end) if i == 0 or i == n else (opening, extension)
        across, total = 0.0, 0.0
        for j in range(m + 1):
            sums[j] = match[j] + gap[j] + across
            across = begin * (match[j] + gap[j]) + go_on * across
            total += sums[j]
        scale = 1 / total

    # What may follow a match and a gap in this row; and the next row's match, from each cell.
    after_match, after_gap, diagonal = np.empty(m + 1), np.zeros(m + 1), np.zeros(m + 1)
    diagonal[m], scale = 1.0, 1.0
    for i in range(n, 0, -1):
        begin, go_on = (at_end, at_end) if i == n else (opening, extension)
        across, total, whole = 0.0, 0.0, 1e-300
        for j in range(m, -1, -1):
            straight, down = diagonal[j] * scale, after_gap[j] * scale
            onward = straight + begin * across
            after_match[j], after_gap[j] = onward + opens[j] * down, onward + extends[j] * down
            across = straight + go_on * across
            total += after_gap[j]
            whole += matches[i, j] * after_match[j] + gaps[i, j] * after_gap[j]
        scale, share, diagonal[m] = 1 / total, 1 / whole, 0.0
        for j in range(m):
            diagonal[j] = odds[i - 1, j] * after_match[j + 1]
            odds[i - 1, j] = matches[i, j + 1] * after_match[j + 1] * share
