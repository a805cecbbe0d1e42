"""Trees from a matrix of distances, which is used up as working space.

UPGMA and neighbour joining fill `children` and `lengths` as `Tree` lays them out.
"""

import numpy as np

from msaview.kernels.compiler import F32, F64, I64, F32x2, I64x2, kernel, lean_kernel
from msaview.kernels.vector import bits, load, lowest_bit

_LANES = 16


@lean_kernel
def upgma(
    distances: F32x2, nearest_share: float, alive: I64, nodes: I64, sizes: F64, chain: I64,
    heights: F64, children: I64x2, lengths: F64,
) -> None:  # fmt: skip
    """Join mutual nearest neighbours, found by following a chain of them: O(n²) in all.

    d(a+b, c) = (1 - share) * the mean over leaves + share * min(d(a, c), d(b, c)).

    `alive` and `nodes` start as the leaves' numbers, `sizes` as ones, and the nodes' `heights` as
    zeros. `chain` has room for all leaves and one more.
    """
    n, links = len(distances), 0
    for join in range(n - 1):
        if links == 0:
            chain[0], links = alive[0], 1
        while True:
            a = chain[links - 1]
            b = chain[links - 2] if links > 1 else alive[1] if alive[0] == a else alive[0]
            for at in range(n - join):
                c = alive[at]
                if distances[a, c] < distances[a, b] and c != a:
                    b = c
            if links > 1 and b == chain[links - 2]:
                break
            chain[links] = b
            links += 1
        links -= 2
        a, b = min(a, b), max(a, b)
        left, right, node = nodes[a], nodes[b], n + join
        heights[node] = max(distances[a, b] / 2, heights[left], heights[right])
        children[join, 0], children[join, 1] = left, right
        lengths[left] = heights[node] - heights[left]
        lengths[right] = heights[node] - heights[right]
        kept = 0
        for at in range(n - join):
            c = alive[at]
            if c != b:
                alive[kept] = c
                kept += 1
                da, db = distances[a, c], distances[b, c]
                nearest = min(da, db)
                mean = (da * sizes[a] + db * sizes[b]) / (sizes[a] + sizes[b])
                mixed = nearest + (1 - nearest_share) * max(0.0, mean - nearest)
                distances[a, c] = distances[c, a] = mixed
        nodes[a] = node
        sizes[a] += sizes[b]


@kernel
def join_neighbours(
    distances: F32x2, nodes: I64, sums: F64, first: int, stop: int, children: I64x2, lengths: F64
) -> None:
    """Make joins first..stop-1, each of the pair that minimises d(a, b) - r(a) - r(b).

    r is a row's sum over (count - 2). The live clusters are kept in the first rows and columns, and
    `nodes` and `sums` have their numbers and row sums. The root is the last join.
    """
    n = len(distances)
    r = np.zeros(n, np.float32)
    for join in range(first, stop):
        count = n - join
        for a in range(count):
            r[a] = sums[a] / max(1, count - 2)
        best, a, b = np.float32(np.inf), 0, 1
        for j in range(1, count):
            i = 0
            while i < j:
                if i + _LANES <= j:  # skip to the first lane that is better, if any is
                    better = bits(load(distances, j * n + i) - load(r, i) - r[j] < best)
                    if not better:
                        i += _LANES
                        continue
                    i += lowest_bit(better)
                if distances[j, i] - r[i] - r[j] < best:
                    best, a, b = distances[j, i] - r[i] - r[j], i, j
                i += 1
        between = distances[a, b]
        to_a = min(max(0.0, (between + r[a] - r[b]) / 2), max(0.0, between))
        children[join, 0], children[join, 1] = nodes[a], nodes[b]
        lengths[nodes[a]], lengths[nodes[b]] = to_a, max(0.0, between - to_a)
        nodes[a], sums[a] = n + join, 0.0
        for c in range(count):
            if c != a and c != b:
                new = (distances[a, c] + distances[b, c] - between) / 2
                sums[c] += new - distances[a, c] - distances[b, c]
                sums[a] += new
                distances[a, c] = distances[c, a] = new
        nodes[b], sums[b] = nodes[count - 1], sums[count - 1]
        for c in range(count - 1):
            distances[b, c] = distances[c, b] = distances[count - 1, c]
        distances[b, b] = 0


@kernel
def link_singly(distances: F32x2, first: int, joins: I64, heights: F32) -> None:
    """SLINK (Sibson 1973): add points `first` onwards, each by its distances to those before it.

    Point i stops being the last of its cluster at `heights[i]`, where it joins `joins[i]`.
    """
    for new in range(first, first + len(distances)):
        to_new = distances[new - first]
        joins[new], heights[new] = new, np.inf
        for old in range(new):
            to_new[joins[old]] = min(to_new[joins[old]], max(heights[old], to_new[old]))
            if heights[old] >= to_new[old]:
                joins[old], heights[old] = new, to_new[old]
        for old in range(new):
            if heights[old] >= heights[joins[old]]:
                joins[old] = new
