"""Passes along the alignment of one branch of a history, whose steps `three_way` describes.

A sampler makes dozens of these for each move, on rows so short that NumPy's calls would cost more
than their work.
"""

from msaview.kernels.compiler import I64, U8, kernel
from msaview.kernels.three_way import BOTH, KINDS, MINE, NONE, THEIRS, USES_A


@kernel
def number(steps: U8, mine: I64, theirs: I64, partners: I64) -> int:
    """For each step the residue of either end, and for each of mine its partner; or else -1.

    Returns how many residues are mine.
    """
    i = j = 0
    for at in range(len(steps)):
        mine[at] = i if steps[at] != THEIRS else -1
        theirs[at] = j if steps[at] != MINE else -1
        if steps[at] != THEIRS:
            partners[i] = theirs[at]
        i, j = i + (steps[at] != THEIRS), j + (steps[at] != MINE)
    return i


@kernel
def count_transitions(steps: U8, counts: I64) -> None:
    """As [4 * last step + next step or end]."""
    last = BOTH
    for at in range(len(steps)):
        counts[4 * last + steps[at]] += 1
        last = steps[at]
    counts[4 * last + NONE] += 1


@kernel
def band_around(steps: U8, to_mine: I64, to_theirs: I64, radius: int, low: I64, high: I64) -> int:
    """The steps that a third sequence may have used after each number of its own residues.

    Each of those has a partner at either end of the branch, or -1. Returns the band's area.
    """
    count, area = len(to_mine), 0
    low[0] = at = i = j = 0
    for residue in range(count):  # `high` first gets the step of the later partner
        high[residue], low[residue + 1] = len(steps), low[residue]
        if to_mine[residue] >= 0 or to_theirs[residue] >= 0:
            while i <= to_mine[residue] or j <= to_theirs[residue]:
                i, j, at = i + (steps[at] != THEIRS), j + (steps[at] != MINE), at + 1
            high[residue], low[residue + 1] = at - 1, at
    high[count] = len(steps)
    for row in range(count - 1, -1, -1):
        high[row] = min(high[row], high[row + 1])
    for row in range(count + 1):
        high[row] = min(high[min(row + radius, count)] + radius, len(steps))
        low[count - row] = max(low[max(count - row - radius, 0)] - radius, 0)
    for row in range(count + 1):
        area += high[row] - low[row]
    return area


@kernel
def lies_within(states: U8, low: I64, high: I64) -> bool:
    i = j = 0
    for at in range(len(states)):
        i, j = i + USES_A[states[at]], j + (KINDS[states[at]] != NONE)
        if not low[i] <= j <= high[i]:
            return False
    return True
