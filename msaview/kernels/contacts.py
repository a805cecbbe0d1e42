"""The distances that one structure shares with another, for lDDT."""

import numpy as np

from msaview.kernels.compiler import F32, I32, I64, U8, F32x2, I32x2, kernel


@kernel
def count_kept(
    offsets: I64,
    points: F32x2,
    starts: I64,
    others: I32,
    distances: F32,
    columns: I32,
    occupants: I32x2,
    is_chosen: U8,
    kept: I64,
) -> None:
    """Over the pairs of rows of which either is chosen.

    Row a has the residues offsets[a]:offsets[a + 1], and `occupants[a, column]` is one or -1. The
    later neighbours of residue i are others[starts[i]:starts[i + 1]]. Both ends of a contact gain 1
    for each of 0.5, 1, 2 and 4 Å within which their partners in the other row keep its distance.
    """
    for a in range(len(occupants)):
        for b in range(len(occupants)):
            if a == b or not (is_chosen[a] or is_chosen[b]):
                continue
            for i in range(offsets[a], offsets[a + 1]):
                one = occupants[b, columns[i]]
                if one < 0:
                    continue
                for at in range(starts[i], starts[i + 1]):
                    two = occupants[b, columns[others[at]]]
                    if two >= 0:
                        x = points[one, 0] - points[two, 0]
                        y = points[one, 1] - points[two, 1]
                        z = points[one, 2] - points[two, 2]
                        off = abs(np.sqrt(x * x + y * y + z * z) - distances[at])
                        gain = int(off < 0.5) + int(off < 1) + int(off < 2) + int(off < 4)
                        kept[i] += gain
                        kept[others[at]] += gain
