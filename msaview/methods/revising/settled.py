"""Keeping some columns as they are while the rest is laid out anew."""

import numpy as np

from msaview.model.alignment import Indices, Mask
from msaview.model.column_notes import ColumnNotes


def around_settled(held: Mask, new: Mask, settled: Mask) -> Mask:
    """`new`, but with the `settled` columns of `held`.

    Between two of those, the residues that were there share columns as they do in `new`. So a part
    is aligned with the evidence of all the rest, and no residue passes a settled column.
    """
    if not settled.any():
        return new
    rows, old = np.nonzero(held)
    stretches = 2 * np.cumsum(settled) - settled  # odd for a settled column, even between two
    stride = new.shape[1] + 1
    keys = stretches[old] * stride + np.where(settled[old], 0, np.nonzero(new)[1])
    distinct = np.union1d(keys, stretches[settled] * stride)
    layout = np.zeros((len(held), len(distinct)), bool)
    layout[rows, np.searchsorted(distinct, keys)] = True
    return layout


def with_part(held: Mask, part: slice, new: Mask, settled: Mask) -> Mask:
    """`held`, with a `new` layout for some of its columns, around the settled ones among them."""
    middle = around_settled(held[:, part], new, settled[part])
    return np.hstack([held[:, : part.start], middle, held[:, part.stop :]])


def with_part_edges(fixed: Mask, notes: ColumnNotes) -> Mask:
    """With the first column of each further gene of a partition, so that no residue passes it."""
    return fixed | (np.diff(notes.genes(len(fixed)), prepend=0) > 0)


def as_mask(settled: Indices | None, width: int, free: range | None = None) -> Mask:
    """With `free`, all columns outside it count as settled too."""
    mask = np.zeros(width, bool)
    if free is not None:
        mask[: free.start] = mask[free.stop :] = True
    if settled is not None:
        mask[settled[settled < width]] = True
    return mask
