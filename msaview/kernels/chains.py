"""Anchors between two long, similar sequences."""

import numpy as np

from msaview.kernels.compiler import I64, U8, helper, kernel

_LOOK_BACK = 40


@helper
def _slot(word: int, mask: int) -> int:
    return int(np.int64(np.uint64(word) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(36)) & mask)


@kernel
def exact_matches(a: U8, b: U8, k: int, core: int) -> tuple[I64, I64, I64]:
    """Runs of words of k core letters that a has once and b shares: starts in a and b, lengths."""
    size = 64
    while size < 4 * len(a):
        size *= 2
    words, places = np.full(size, -1), np.empty(size, np.int64)
    here, there, lengths = (
        np.empty(len(b), np.int64),
        np.empty(len(b), np.int64),
        np.empty(len(b), np.int64),
    )
    shift = 2 if core <= 4 else 5
    count = 0
    for side in range(2):
        codes, word, known = b if side else a, 0, 0
        for at in range(len(codes)):
            known = known + 1 if codes[at] < core else 0
            word = (word << shift | codes[at] & (1 << shift) - 1) & (1 << shift * k) - 1
            if known < k:
                continue
            slot, start = _slot(word, size - 1), at - k + 1
            while words[slot] >= 0 and words[slot] != word:
                slot = slot + 1 & size - 1
            if side == 0:
                places[slot] = start if words[slot] < 0 else -1
                words[slot] = word
            elif words[slot] == word and places[slot] >= 0:
                last = count - 1
                same_diagonal = count > 0 and places[slot] - here[last] == start - there[last]
                if same_diagonal and start <= there[last] + lengths[last]:
                    lengths[last] = at + 1 - there[last]
                else:
                    here[count], there[count], lengths[count] = places[slot], start, k
                    count += 1
    return here[:count], there[:count], lengths[:count]


@kernel
def best_chain(here: I64, there: I64, gains: I64) -> I64:
    """The points, sorted by `there`, that advance on both sides and gain most.

    Changing diagonal costs a little, so that a stray match is not worth a detour. Each point looks
    back at its nearest predecessors, and at the best chain so far.
    """
    values, before = np.empty(len(here)), np.empty(len(here), np.int64)
    best = -1
    for point in range(len(here)):
        value, link = 0.0, -1
        for back in range(min(point, _LOOK_BACK + 1)):
            other = best if back == _LOOK_BACK else point - 1 - back
            across, down = here[point] - here[other], there[point] - there[other]
            if across > 0 and down > 0:
                candidate = values[other] - 2 * np.log2(1.0 + abs(across - down))
                if candidate > value:
                    value, link = candidate, other
        values[point], before[point] = value + gains[point], link
        best = point if best < 0 or values[point] > values[best] else best
    chain, count = np.empty(len(here), np.int64), 0
    while best >= 0:
        count += 1
        chain[len(here) - count], best = best, before[best]
    return chain[len(here) - count :]
