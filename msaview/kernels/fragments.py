"""Merging profiles that know where their rows begin and end, in one call for each merge.

A table has a row for each column: the weight of each core letter, and then the five named below.
`costs` are those of opening and extending a gap, and an end gap's share of the first.

Residues are numbered through all sequences. A column goes by the number of one of its residues, its
`id`, and the others lead to that one through `parents`, as in a union-find forest.
"""

import numpy as np

from msaview.kernels import profile_dp as dp
from msaview.kernels.compiler import F32, I32, U8, F32x2, helper, kernel

# The weight of the rows that have a residue in the column; that have one in the column before too;
# that begin there; that end there; and whose residue is unknown, and so scores 0 with anything.
PRESENT, LINKED, FIRSTS, LASTS, UNKNOWN = range(-5, 0)
_fill, _trace_back = dp.fill.as_helper(), dp.trace_back.as_helper()
_merge_columns = dp.merge_columns.as_helper()


@kernel
def leaf(codes: U8, by_code: F32x2, weight: float, first: int) -> tuple[F32x2, I32]:
    """The table and the ids of one sequence. `by_code` has a table's row for each code."""
    table, ids = (
        np.empty((len(codes), by_code.shape[1]), np.float32),
        np.empty(len(codes), np.int32),
    )
    for i in range(len(codes)):
        ids[i] = first + i
        for k in range(by_code.shape[1]):
            table[i, k] = by_code[codes[i], k] * weight
    table[0, LINKED], table[0, FIRSTS], table[-1, LASTS] = 0, weight, weight
    return table, ids


@kernel
def prepare(table: F32x2, costs: F32) -> tuple[F32x2, F32x2]:
    """The shares of the letters and of the gap, and the gap costs, as `profile_dp` takes them."""
    width, core = len(table), table.shape[1] - 5
    half, extend, end_share = costs[0] / 2, costs[1], costs[2]
    shares = np.zeros((width + 1, core + 1), np.float32)
    rows = np.zeros((7, (width // dp.LANES + 5) * dp.LANES), np.float32)
    weight = spanning = 0.0
    for i in range(width):
        weight += table[i, FIRSTS]
    unit = np.float32(1 / weight)
    rows[dp.SITE_OPEN, 0] = end_share * table[0, FIRSTS] * unit
    for i in range(width):
        occupancy, unknown = table[i, PRESENT] * unit, table[i, UNKNOWN] / np.float32(core)
        for k in range(core):
            shares[i + 1, k] = (table[i, k] - unknown) * unit
        covering = spanning + table[i, FIRSTS] * unit
        spanning = covering - table[i, LASTS] * unit
        shares[i + 1, core] = covering - occupancy
        starts = (table[i - 1, PRESENT] - table[i, LINKED]) * unit if i else 1 - occupancy
        is_last = i == width - 1
        ends = 1 - occupancy if is_last else (table[i + 1, PRESENT] - table[i + 1, LINKED]) * unit
        rows[dp.OPEN, i + 1] = (half * (1 - starts) + extend) * occupancy
        rows[dp.CLOSE, i + 1] = half * (1 - ends) * occupancy
        rows[dp.EXTEND, i + 1] = extend * occupancy
        bordering = (table[i, LASTS] + (0 if is_last else table[i + 1, FIRSTS])) * unit
        rows[dp.SITE_OPEN, i + 1] = spanning + end_share * bordering
        rows[dp.SITE_EXTEND, i + 1] = spanning
    for i in range(1, rows.shape[1]):
        rows[dp.EXTEND_SUM, i] = rows[dp.EXTEND_SUM, i - 1] + rows[dp.EXTEND, i]
    return shares, rows


_prepare = prepare.as_helper()


@helper
def _root(parents: I32, residue: int) -> int:
    while parents[residue] != residue:
        parents[residue] = parents[parents[residue]]
        residue = parents[residue]
    return residue


@kernel
def columns_of(residues: I32, ids: I32, parents: I32, places: I32) -> I32:
    """Among the columns with these `ids`. `places` is working space, as long as `parents`."""
    for column in range(len(ids)):
        places[ids[column]] = column
    columns = np.empty(len(residues), np.int32)
    for at in range(len(residues)):
        columns[at] = places[_root(parents, residues[at])]
    return columns


@kernel
def best_partners(
    first: F32x2, second: F32x2, scores: F32x2, costs: F32, here: I32, there: I32, bonuses: F32
) -> I32:
    """For each column of the first table, one of the second or -1.

    Two columns get the mean of `scores` over their pairs of rows, and their `bonuses`.
    """
    (left, a), (shares, b) = _prepare(first, costs), _prepare(second, costs)
    height, stride, cells = len(left), b.shape[1], (len(second) // dp.LANES + 1) * dp.LANES
    across = np.zeros((len(scores), stride), np.float32)
    right, used = np.zeros((len(scores), stride), np.float32), np.empty(len(scores) + 1, np.int64)
    for j in range(len(shares)):
        for k in range(len(scores)):
            across[k, j] = shares[j, k]
    source = dp.GIVEN if len(bonuses) else dp.PRODUCT
    given = np.empty((height if len(bonuses) else 0, stride), np.float32)
    for k in range(len(scores)):
        dp.product_row(scores, across, k, 0, cells, used, right[k])
    for i in range(len(given)):
        dp.product_row(left, right, i, 0, cells, used, given[i])
    for at in range(len(bonuses)):
        given[here[at] + 1, there[at] + 1] += bonuses[at]

    firsts, offsets = np.zeros(height, np.int64), np.empty(height + 1, np.int64)
    for i in range(height + 1):
        offsets[i] = i * cells
    state, trace = np.empty((3, stride), np.float32), np.empty(height * cells, np.uint8)
    for j in range(stride):
        state[0, j] = state[1, j] = dp.IMPOSSIBLE
    top, is_local, partners = firsts[0], height < 0, np.empty(len(first), np.int32)
    for i in range(len(first)):
        partners[i] = -1
    left = given if len(bonuses) else left
    _fill(source, left, right, a, b, is_local, top, height, firsts, offsets, state, used, trace)
    _trace_back(top, firsts, offsets, trace, len(first), len(second), top + dp.IN_H, partners)
    return partners


@helper
def _add(merged: F32x2, table: F32x2, into: I32) -> None:
    """Columns that are no longer neighbours lose their link."""
    for column in range(len(into)):
        goal = into[column]
        linked = merged[goal, LINKED]
        for k in range(table.shape[1]):
            merged[goal, k] += table[column, k]
        if goal != into[column - 1] + 1:
            merged[goal, LINKED] = linked


@kernel
def join(
    first: F32x2, first_ids: I32, second: F32x2, second_ids: I32, partners: I32, parents: I32
) -> tuple[F32x2, I32]:
    into_first, into_second = np.empty(len(first), np.int32), np.empty(len(second), np.int32)
    width = _merge_columns(partners, into_first, into_second)
    merged, ids = np.zeros((width, first.shape[1]), np.float32), np.empty(width, np.int32)
    _add(merged, first, into_first)
    _add(merged, second, into_second)
    for column in range(len(first)):
        ids[into_first[column]] = first_ids[column]
        if partners[column] >= 0:
            parents[first_ids[column]] = second_ids[partners[column]]
    for column in range(len(second)):
        ids[into_second[column]] = second_ids[column]
    return merged, ids
