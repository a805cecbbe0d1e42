"""Seed and extend, as in BLAST (Altschul and others 1990): shared words grow into segments.

The sequences that are searched stand in one array, `text`, with GAP_CODE before and after each.
`heads[word]` is the last place at which a word of k core letters ends, `earlier[place]` the place
before that, and 0 ends the list.
"""

import math

from msaview.kernels.compiler import F64, I32, I64, U8, F32x2, helper, lean_kernel
from msaview.model.alphabet import GAP_CODE

DIAGONALS = 4096  # that are remembered, so that a segment is extended from its first word only
_LOOK_BACK, _LEADERS = 48, 16
_JOIN_COST, _DISTANCE_COST = 2.0, 1.2


@lean_kernel
def list_words(
    text: U8, first: int, stop: int, k: int, core: int, heads: I32, earlier: I32
) -> None:
    """Words of one or two different letters are left out: runs and repeats match anything."""
    word = known = 0
    for at in range(first, stop):
        known = known + 1 if text[at] < core else 0
        word = (word * core + text[at]) % len(heads) if known else 0
        if known >= k:
            one, other, is_plain = text[at], text[at], True
            for back in range(1, k):
                if other == one:
                    other = text[at - back]
                is_plain &= text[at - back] == one or text[at - back] == other
            if not is_plain:
                earlier[at], heads[word] = heads[word], at


@helper
def _extend(
    query: U8, text: U8, table: F32x2, i: int, j: int, step: int, drop: float
) -> tuple[int, float]:
    """How far the best score reaches from (i, j), before it falls `drop` below its peak."""
    score = best = 0.0
    length = reach = 0
    while 0 <= i < len(query) and text[j] != GAP_CODE and score > best - drop:
        score += table[query[i], text[j]]
        length += 1
        if score > best:
            best, reach = score, length
        i, j = i + step, j + step
    return reach, best


@lean_kernel
def segments(
    query: U8, text: U8, k: int, core: int, heads: I32, earlier: I32, table: F32x2, drop: float,
    least: float, most_places: int, done_at: I32, here: I64, there: I64, lengths: I64, scores: F64,
) -> int:  # fmt: skip
    """The gapless segments that score at least `least`: starts in both, lengths and scores.

    Returns their number, or -1 if the arrays are too short for them. `done_at` starts as DIAGONALS
    zeros, and notes for each one more than its last segment.
    """
    count = word = known = 0
    for i in range(len(query)):
        known = known + 1 if query[i] < core else 0
        word = (
            word * core + query[i] - (query[i - k] * len(heads) if known > k else 0) if known else 0
        )
        j, tried = heads[word] if known >= k else 0, 0
        while j > 0 and tried < most_places:
            slot = (j - i) & DIAGONALS - 1
            last = done_at[slot] - 1
            if last < 0 or there[last] - here[last] != j - i or i >= here[last] + lengths[last]:
                left, left_score = _extend(query, text, table, i, j, -1, drop)
                right, right_score = _extend(query, text, table, i + 1, j + 1, 1, drop)
                if left_score + right_score >= least:
                    if count == len(here):
                        return -1
                    here[count], there[count] = i + 1 - left, j + 1 - left
                    lengths[count], scores[count] = left + right, left_score + right_score
                    count += 1
                    done_at[slot] = count
            j, tried = earlier[j], tried + 1
    return count


@lean_kernel
def chain(
    owners: I64, here: I64, there: I64, lengths: I64, scores: F64, leaders: I64, before: I64,
    totals: F64,
) -> None:  # fmt: skip
    """`totals` gets the score of the best chain that ends with each segment, and `before` its
    predecessor in that chain.

    The segments are sorted by owner, then by `here`. A join costs more than the logarithm of the
    number of places in which it could have landed, so chance segments do not add up. Where two
    segments overlap, the later one counts for what is left of it.

    Predecessors are sought among the last few segments, and among the last few `leaders`, which
    each had the best total in their time. One leader is not enough: a long segment starts far back,
    and a chance segment at its end may have taken the lead from it.
    """
    count = 0
    for point in range(len(here)):
        totals[point], before[point] = scores[point], -1
        if count and owners[leaders[0]] != owners[point]:
            count = 0
        tried = min(count, _LEADERS)
        for turn in range(tried + min(point, _LOOK_BACK)):
            other = leaders[count - 1 - turn] if turn < tried else point - 1 - (turn - tried)
            if owners[other] != owners[point]:
                break
            across = here[point] - here[other] - lengths[other]
            down = there[point] - there[other] - lengths[other]
            overlap = max(0, -min(across, down))
            if overlap >= lengths[point] or totals[other] + scores[point] <= totals[point]:
                continue
            area = (1.0 + max(0, min(across, down))) * (1.0 + abs(across - down))
            total = totals[other] + scores[point] * (1 - overlap / lengths[point])
            total -= _JOIN_COST + _DISTANCE_COST * math.log(area)
            if total > totals[point]:
                totals[point], before[point] = total, other
        if not count or totals[point] > totals[leaders[count - 1]]:
            leaders[count] = point
            count += 1
