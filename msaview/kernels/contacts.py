"""The distances that one structure shares with another, for lDDT."""

import numpy as np

from msaview.kernels.compiler import F32, I32, I64, F32x2, I32x2, helper, kernel


@helper
def _kept(points: F32x2, one: int, two: int, distance: float) -> int:
    """Within how many of 0.5, 1, 2 and 4 Å two residues keep a distance; 0 if either is -1."""
    if one < 0 or two < 0:
        return 0
    x, y = points[one, 0] - points[two, 0], points[one, 1] - points[two, 1]
    z = points[one, 2] - points[two, 2]
    off = abs(np.sqrt(x * x + y * y + z * z) - distance)
    return int(off < 0.5) + int(off < 1) + int(off < 2) + int(off < 4)


@kernel
def recount(
    offsets: I64,
    points: F32x2,
    starts: I64,
    others: I32,
    distances: F32,
    old_columns: I32,
    old_occupants: I32x2,
    columns: I32,
    occupants: I32x2,
    kept: I64,
) -> None:
    """Brings `kept` from one layout to another, by the contacts of residues with new partners.

    Row a has the residues offsets[a]:offsets[a + 1], and `occupants[a, column]` is one or -1. The
    neighbours of residue i are others[starts[i]:starts[i + 1]]. kept[i] sums `_kept` over those,
    for their partners in each other row.
    """
    old, new = np.empty(len(columns), np.int32), np.empty(len(columns), np.int32)
    for a in range(len(occupants)):
        for b in range(len(occupants)):
            if a == b:
                continue
            for i in range(offsets[a], offsets[a + 1]):
                old[i], new[i] = old_occupants[b, old_columns[i]], occupants[b, columns[i]]
            for i in range(offsets[a], offsets[a + 1]):
                if old[i] == new[i]:
                    continue
                for at in range(starts[i], starts[i + 1]):
                    k = others[at]
                    if k > i or old[k] == new[k]:  # or else it has had its turn
                        gain = _kept(points, new[i], new[k], distances[at])
                        gain -= _kept(points, old[i], old[k], distances[at])
                        kept[i] += gain
                        kept[k] += gain
