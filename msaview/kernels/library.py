"""A sparse symmetric matrix of weights between all residues of all sequences.

Residues are numbered through all sequences. Residue r has the entries `starts[r]:starts[r + 1]`
of `others` and `weights`, sorted by the other residue.
"""

import numpy as np

from msaview.kernels.buffers import aligned
from msaview.kernels.compiler import F32, I32, I64, F32x2, I32x2, lean_kernel
from msaview.kernels.vector import bits, load, lowest_bit, splat, store


@lean_kernel
def count_pairs(ones: I32, twos: I32, counts: I64) -> None:
    for at in range(len(ones)):
        counts[ones[at]] += 1
        counts[twos[at]] += 1


@lean_kernel
def insert_pairs(ones: I32, twos: I32, values: F32, free: I64, others: I32, weights: F32) -> None:
    """Append each pair to the entries of both its residues, at their next `free` places."""
    for at in range(len(ones)):
        one, two = ones[at], twos[at]
        others[free[one]], weights[free[one]] = two, values[at]
        others[free[two]], weights[free[two]] = one, values[at]
        free[one] += 1
        free[two] += 1


@lean_kernel
def transpose(
    starts: I64, others: I32, weights: F32, free: I64, new_others: I32, new_weights: F32
) -> None:
    """The matrix is symmetric, so all that this changes is that the entries become sorted.

    `free` starts as a copy of `starts`.
    """
    for residue in range(len(starts) - 1):
        for at in range(starts[residue], starts[residue + 1]):
            place = free[others[at]]
            new_others[place], new_weights[place] = residue, weights[at]
            free[others[at]] = place + 1


def extend(
    starts: I64,
    others: I32,
    weights: F32,
    owners: I32,
    first: int,
    stop: int,
    votes: F32,
    direct: F32,
    scales: F32,
    boosts: F32,
    weakest_link: bool,
    cutoff: float,
) -> tuple[I32, I32, F32]:
    """One sequence's pairs with all later residues, as the third sequences see them:

        new(r, t) = scales[y] * (direct[y] * w(r, t) + sum_s votes[z] * w(r, s) * w(s, t))

    The sequence's residues are first..stop-1; y owns t, and z owns s. With `weakest_link` the
    product is a minimum, as in T-Coffee. The result is multiplied by the lesser of the two
    residues' `boosts`. Returns the pairs that reach `cutoff`, sorted.
    """
    total = len(starts) - 1
    sums, later = aligned(total + 32, np.float32), np.full(total, -1)
    found: list[tuple[np.ndarray, ...]] = []
    sums.fill(0)
    faintest = cutoff / max(float(scales.max()), 1e-30)
    room = total + 16 + 2 * (starts[stop] - starts[first])
    while first < stop or not found:
        pairs, values = np.empty((2, room), np.int32), np.empty(room, np.float32)
        first, count = extend_some(
            starts, others, weights, owners, first, stop, votes, direct, scales, boosts,
            weakest_link, cutoff, faintest, sums, later, pairs, values,
        )  # fmt: skip
        found.append((*pairs[:, :count], values[:count]))
    ones, twos, values = map(np.concatenate, zip(*found, strict=True))
    return ones, twos, values


@lean_kernel
def extend_some(
    starts: I64, others: I32, weights: F32, owners: I32, first: int, stop: int, votes: F32,
    direct: F32, scales: F32, boosts: F32, weakest_link: bool, cutoff: float, faintest: float,
    sums: F32, later: I64, pairs: I32x2, values: F32,
) -> tuple[int, int]:  # fmt: skip
    """As far as the room is sure to last. Returns the next residue and the number of pairs.

    `sums` is left zero. `later` notes where a residue's entries reach `stop`, once that is known.
    """
    total, count = len(starts) - 1, 0
    for r in range(first, stop):
        if count + total - stop + 16 > len(values):
            return r, count
        for at in range(starts[r], starts[r + 1]):
            s, weight = others[at], weights[at]
            vote = votes[owners[s]]
            if s >= stop:
                sums[s] += direct[owners[s]] * weight
            if vote == 0:
                continue
            if later[s] < 0:
                low, high = starts[s], starts[s + 1]
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if others[middle] < stop else (low, middle)
                later[s] = low
            span = range(np.uint64(later[s]), np.uint64(starts[s + 1]))
            if weakest_link:
                for on in span:
                    sums[np.uint32(others[on])] += vote * min(weight, weights[on])
            else:
                for on in span:
                    sums[np.uint32(others[on])] += vote * weight * weights[on]
        least = np.float32(faintest / boosts[r])
        for block in range(stop // 16 * 16, total, 16):
            mask = bits(load(sums, block) >= least)
            while mask:
                t = block + lowest_bit(mask)
                mask &= mask - 1
                pairs[0, count], pairs[1, count] = r, t
                values[count] = sums[t] * scales[owners[t]] * min(boosts[r], boosts[t])
                count += values[count] >= cutoff
            store(sums, block, splat(np.float32(0)))
    return stop, count


@lean_kernel
def gather(
    starts: I64,
    others: I32,
    weights: F32,
    residues: I32,
    columns: I32,
    places: I32,
    shares: F32,
    table: F32x2,
) -> None:
    """Add up the weights between two groups of rows, for each pair of their columns.

    `residues` and `columns` describe the first group. `places[t]` is one more than the column of a
    residue of the second group, and 0 for any other.
    Every weight is multiplied by both residues' `shares`.
    """
    for index in range(len(residues)):
        r = residues[index]
        line, share = table[columns[index] + 1], shares[r]
        for at in range(np.uint64(starts[r]), np.uint64(starts[r + 1])):
            t = np.uint32(others[at])
            if places[t]:
                line[np.uint32(places[t])] += share * shares[t] * weights[at]


@lean_kernel
def agreement(starts: I64, others: I32, weights: F32, columns: I32, inside: F32) -> None:
    """For each residue, the weight that joins it to the others in its column."""
    for r in range(len(columns)):
        same = 0.0
        for at in range(starts[r], starts[r + 1]):
            same += weights[at] * (columns[others[at]] == columns[r])
        inside[r] = same


@lean_kernel
def totals(starts: I64, others: I32, weights: F32, shares: F32, sums: F32) -> None:
    """For each residue, its weights to all others, each multiplied by that other's share."""
    for r in range(len(sums)):
        total = 0.0
        for at in range(starts[r], starts[r + 1]):
            total += weights[at] * shares[others[at]]
        sums[r] = total
