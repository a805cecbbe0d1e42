"""Whether any cell within a pixel has its bit set."""

import numpy as np

from msaview.model.alignment import Cells, Indices, Mask


def pooled(
    bits: Cells, rows: Indices, tops: Indices, columns: Indices | range, lefts: Indices
) -> Mask:
    """`bits` is [row, column // 8]. Pixel (y, x) covers `rows` from `tops[y]` and `columns` from
    `lefts[x]`, up to where the next pixel begins. A mark may be one pixel off.
    """
    if not (len(tops) and len(lefts)):
        return np.zeros((len(tops), len(lefts)), bool)
    (tops, ys), (lefts, xs) = (np.unique(each, return_inverse=True) for each in (tops, lefts))
    first, stop = columns[0] // 8, columns[-1] // 8 + 1
    window = bits[:, first:stop]
    merged = _merged(window, rows, tops, 0)
    merged = np.pad(merged, ((0, 0), (0, stop - first - merged.shape[1])))
    if isinstance(columns, range) and np.diff(lefts).min(initial=8) >= 8:
        marks = _merged(merged, np.arange(stop - first), (columns[0] + lefts) // 8 - first, 1)
    else:
        marks = _merged(np.unpackbits(merged, axis=1), np.array(columns) - 8 * first, lefts, 1)
    return (marks > 0).take(xs, axis=1).take(ys, axis=0)


def _merged(bits: Cells, indices: Indices, starts: Indices, axis: int) -> Cells:
    lasts = np.append(starts[1:], len(indices)) - 1
    merged = bits.take(indices[starts], axis)
    for step in range(1, int((lasts - starts).max()) + 1):
        merged |= bits.take(indices[np.minimum(starts + step, lasts)], axis)
    return merged
