"""Unknown residues fit anywhere, so a realignment may give each row's columns of their own."""

from collections.abc import Callable

import numpy as np

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.residue_edits import missing_data, without_residues

_Run = tuple[int, int, int, int]  # the row, the columns of the residues on either side, the length


def around_missing_data(
    alignment: Alignment,
    fixed: Mask,
    lay_out: Callable[[Alignment], Mask],
    rows: Indices | None = None,
) -> Mask:
    """Those at a row's ends are left out of `lay_out`; runs inside it stay, to keep its two sides
    apart. All then go into as few columns as will do. With `rows`, only theirs are touched.

    This needs the columns that are not `fixed` to be one stretch, and `lay_out` to keep the others.
    """
    free, alphabet = np.flatnonzero(~fixed), alignment.alphabet
    if not len(free) or free[-1] - free[0] >= len(free):
        return lay_out(alignment)
    part = slice(free[0], free[-1] + 1)
    held = alignment.cells[:, part] != GAP
    is_known = held & ~alphabet.unknown[alphabet.codes[alignment.cells[:, part]]]
    is_inner = np.logical_or.accumulate(is_known, axis=1)
    is_inner &= np.logical_or.accumulate(is_known[:, ::-1], axis=1)[:, ::-1]
    is_chosen = np.isin(np.arange(len(held)), range(len(held)) if rows is None else rows)[:, None]
    ends = held & ~is_inner & is_chosen
    missing = ends | (missing_data(alignment)[:, part] & is_chosen)
    if not missing.any():
        return lay_out(alignment)
    beside = part.start, len(fixed) - part.stop
    layout = lay_out(without_residues(alignment, np.pad(ends, ((0, 0), beside))))
    left, middle, right = np.hsplit(layout.copy(), [beside[0], layout.shape[1] - beside[1]])
    middle[middle] = ~missing[held & ~ends]
    return np.hstack([left, _with_runs(middle[:, middle.any(axis=0)], held, missing), right])


def _with_runs(layout: Mask, held: Mask, missing: Mask) -> Mask:
    """Each run stands beside a known residue of its row, and takes up the gap that is there."""
    runs: list[_Run] = []
    for row in np.flatnonzero(missing.any(axis=1)).tolist():
        is_missing = missing[row, held[row]]
        bounds = np.concatenate([[-1], np.flatnonzero(layout[row]), [layout.shape[1]]])
        ranks, lengths = np.unique(np.cumsum(~is_missing)[is_missing], return_counts=True)
        runs += zip([row] * len(ranks), bounds[ranks], bounds[ranks + 1], lengths, strict=True)
    extra = _fewest_new_columns(runs, layout.shape[1])
    places = np.arange(len(extra)) + np.cumsum(extra)
    widened = np.zeros((len(layout), places[-1]), bool)
    widened[:, places[:-1]] = layout
    for row, before, after, length in runs:
        is_leading = before < 0 and after < layout.shape[1]
        first = places[after] - length if is_leading else places[before] + 1 if before >= 0 else 0
        widened[row, first : first + length] = True
    return widened


def _fewest_new_columns(runs: list[_Run], width: int) -> Indices:
    """Before each column, and after the last.

    As far right as can be, they serve the most later runs. Those for a row's start go first of all.
    """
    extra = np.zeros(width + 1, np.intp)
    for _, before, after, length in sorted(runs, key=lambda run: (run[1] < 0, run[2])):
        room = after - before - 1 + extra[before + 1 : after + 1].sum()
        extra[0 if before < 0 and after < width else after] += max(0, length - room)
    return extra
