"""The moves that make a tree likelier: branch lengths, NNI and SPR. See `kernels.likelihood`."""

import numpy as np

from msaview.kernels.compiler import F64, I64, U8, helper, kernel, routine, section
from msaview.kernels.likelihood import (
    LONGEST,
    SHORTEST,
    Work,
    copy,
    face,
    fit,
    join,
    others,
    overlap,
    scratch,
)

LENGTHS, INTERCHANGE, REGRAFT = range(3)
# The scratch slots. From _TRAIL on there is one for each step away from a pruned subtree.
_PAIR, _ONE, _TWO, _SUBTREE, _BEST, _SECOND, _TRAIL = range(1, 8)
_PROMISING = 3.0  # how far below the present an interchange may be, before its outer branches fit


def scratch_count(radius: int) -> int:
    return _TRAIL + radius


@routine
def _relink(work: Work, node: int, old: int, new: int, length: float) -> None:
    for side in range(3):
        if work.neighbours[node, side] == old:
            work.neighbours[node, side], work.lengths[node, side] = new, length
            return


@helper
def _set_length(work: Work, a: int, b: int, length: float) -> None:
    _relink(work, a, b, b, length)
    _relink(work, b, a, a, length)


@routine
def _fit_star(
    work: Work, a: int, to_a: float, b: int, to_b: float, c: int, to_c: float
) -> tuple[float, float, float, float]:
    """The lengths from a node to three slots, each fitted once; and the log-likelihood."""
    pair = scratch(work, _PAIR)
    join(work, b, to_b, c, to_c, pair)
    to_a, _ = fit(work, a, pair, to_a)
    join(work, a, to_a, c, to_c, pair)
    to_b, _ = fit(work, b, pair, to_b)
    join(work, a, to_a, b, to_b, pair)
    to_c, value = fit(work, c, pair, to_c)
    return to_a, to_b, to_c, value


@section
def _fit_branch(work: Work, node: int, side: int) -> float:
    other = work.neighbours[node, side]
    face(work, node, other)
    face(work, other, node)
    length, value = fit(work, node, other, work.lengths[node, side])
    _set_length(work, node, other, length)
    return value


@section
def _interchange(work: Work, u: int, side: int, least_gain: float) -> bool:
    """Across a branch between (a, b) and (c, d), try (a, c) with (b, d), and (a, d) with (b, c)."""
    v, one, two = work.neighbours[u, side], scratch(work, _ONE), scratch(work, _TWO)
    present = _fit_branch(work, u, side)
    best, chosen = present + least_gain, (-1, -1, 0.0, 0.0, 0.0, 0.0, 0.0)
    a, _, b, _ = others(work, u, v)
    for turn in range(2):
        (_, to_a, _, to_b), (c, to_c, d, to_d) = others(work, u, v), others(work, v, u)
        if turn:
            c, to_c, d, to_d = d, to_d, c, to_c
        join(work, a, to_a, c, to_c, one)
        join(work, b, to_b, d, to_d, two)
        between, value = fit(work, one, two, work.lengths[u, side])
        if value > present - _PROMISING and between > SHORTEST:
            to_a, to_c, between, _ = _fit_star(work, a, to_a, c, to_c, two, between)
            join(work, a, to_a, c, to_c, one)
            to_b, to_d, between, value = _fit_star(work, b, to_b, d, to_d, one, between)
        if value > best:
            best, chosen = value, (c, d, to_a, to_b, to_c, to_d, between)
    c, d, to_a, to_b, to_c, to_d, between = chosen
    if c < 0:
        return False
    _relink(work, u, b, c, to_c)
    _relink(work, c, v, u, to_c)
    _relink(work, v, c, b, to_b)
    _relink(work, b, u, v, to_b)
    _set_length(work, u, a, to_a)
    _set_length(work, v, d, to_d)
    _set_length(work, u, v, between)
    work.facing[u] = work.facing[v] = -1
    face(work, u, v)
    face(work, v, u)
    return True


@section
def _regraft(
    work: Work, node: int, side: int, present: float, limits: F64, steps: I64, spans: F64
) -> bool:
    """Take the node and its subtree on one side out, and try them in the branches around.

    Each is first tried at its middle, and the walk turns back where that is hopeless. The best two
    then have their lengths fitted (Stamatakis and others 2005). `steps` and `spans` are a stack: a
    step from one node to the next, with the node before, its slot, and the length from there.
    """
    least_gain, radius, hopeless = limits[0], limits[1], limits[2]
    subtree, stem = work.neighbours[node, side], work.lengths[node, side]
    a, to_a, b, to_b = others(work, node, subtree)
    carried, pair, count = scratch(work, _SUBTREE), scratch(work, _PAIR), 0
    join(work, subtree, stem, work.tips - 1, stem, carried)  # the last tip is blank
    for here, behind in ((a, b), (b, a)):
        for turn in range(2 if here >= work.tips else 0):
            steps[5 * count], steps[5 * count + 1], steps[5 * count + 2] = here, node, behind
            steps[5 * count + 3], steps[5 * count + 4], spans[count] = turn, 0, to_a + to_b
            count += 1
    floor = present - hopeless / 2
    best, second = (
        (floor, -1, -1, 0.0, scratch(work, _BEST)),
        (floor, -1, -1, 0.0, scratch(work, _SECOND)),
    )
    while count:
        count -= 1
        here, before, behind = steps[5 * count], steps[5 * count + 1], steps[5 * count + 2]
        ahead, length, aside, to_aside = others(work, here, before)
        if steps[5 * count + 3]:
            ahead, length, aside, to_aside = aside, to_aside, ahead, length
        depth = steps[5 * count + 4]
        trail = scratch(work, _TRAIL + depth)
        join(work, behind, spans[count], aside, to_aside, trail)
        join(work, trail, length / 2, ahead, length / 2, pair)
        value = overlap(work, pair, carried)
        if value > second[0]:
            copy(work, trail, second[4])
            second = (value, here, ahead, length, second[4])
            if value > best[0]:
                best, second = second, best
        if ahead >= work.tips and depth + 1 < radius and value > present - hopeless:
            for turn in range(2):
                steps[5 * count], steps[5 * count + 1], steps[5 * count + 2] = ahead, here, trail
                steps[5 * count + 3], steps[5 * count + 4], spans[count] = turn, depth + 1, length
                count += 1
    top, chosen = present + least_gain, (-1, -1, 0.0, 0.0, 0.0)
    for _, here, ahead, length, trail in (best, second):
        if here >= 0:
            half = max(SHORTEST, length / 2)
            new, near, far, value = _fit_star(work, subtree, stem, trail, half, ahead, half)
            if value > top - _PROMISING:
                new, near, far, value = _fit_star(work, subtree, new, trail, near, ahead, far)
            if value > top:
                top, chosen = value, (here, ahead, new, near, far)
    here, ahead, stem, near, far = chosen
    if here < 0:
        return False
    _relink(work, a, node, b, min(to_a + to_b, LONGEST))
    _relink(work, b, node, a, min(to_a + to_b, LONGEST))
    _relink(work, here, ahead, node, near)
    _relink(work, ahead, here, node, far)
    _relink(work, subtree, node, node, stem)
    for at, other, length in (
        (side, subtree, stem),
        ((side + 1) % 3, here, near),
        ((side + 2) % 3, ahead, far),
    ):
        work.neighbours[node, at], work.lengths[node, at] = other, length
    work.facing[a] = work.facing[b] = work.facing[node] = -1
    return True


@kernel
def improve(work: Work, nodes: I64, move: int, limits: F64, changed: U8) -> None:
    """Try one kind of move at some inner nodes, and mark the nodes around each that is made.

    `limits` are the least gain that counts, and for SPR the radius and the loss that is hopeless.
    """
    steps, spans = np.empty(5 * (int(limits[1]) + 6), np.int64), np.empty(int(limits[1]) + 6)
    for node in nodes:
        present = -np.inf
        for side in range(3):
            other, is_moved = work.neighbours[node, side], False
            a, _, b, _ = others(work, node, other)
            if move == REGRAFT:
                if present == -np.inf:
                    for each in range(3):
                        present = _fit_branch(work, node, (side + each) % 3)
                is_moved = _regraft(work, node, side, present, limits, steps, spans)
            elif move == INTERCHANGE and other > node:
                is_moved = _interchange(work, node, side, limits[0])
            elif other > node or other < work.tips:
                _fit_branch(work, node, side)
            if is_moved:
                changed[node] = changed[other] = changed[a] = changed[b] = 1
                present = -np.inf
                if move == REGRAFT:
                    _fit_branch(work, node, side)


@kernel
def inner_nodes(work: Work) -> I64:
    """Depth first, so that each is near the one before."""
    order, waiting = np.empty(len(work.facing) - work.tips, np.int64), work.waiting
    seen, count = np.zeros(len(work.facing), np.uint8), 1
    waiting[0] = work.neighbours[0, 0]
    for at in range(len(order)):
        count -= 1
        order[at] = node = waiting[count]
        seen[node] = 1
        for side in range(3):
            other = work.neighbours[node, side]
            if other >= work.tips and not seen[other]:
                waiting[count], count = other, count + 1
    return order
