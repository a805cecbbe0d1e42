"""Counting, merging and scoring the columns of encoded alignments.

A profile is a float32 table with a row for each column: the weight of each core letter, then the
weight of the rows that have a residue there, then of those that have one in the column before too.
"""

import numpy as np

from msaview.kernels.compiler import F32, F64, I32, I64, F32x2, F64x2, U8x2, kernel
from msaview.model.alphabet import CODE_COUNT, GAP_CODE


@kernel
def count(codes: U8x2, rows: I64, weights: F32, meanings: F32x2, table: F32x2, columns: I32) -> int:
    """The profile of some rows, without the columns in which they all have a gap.

    Fills the zeroed `table`, notes in `columns` where its rows came from, and returns how many.
    """
    width, core = codes.shape[1], meanings.shape[1]
    used = np.zeros(width, np.uint8)
    for row in rows:
        for column in range(width):
            used[column] |= codes[row, column] != GAP_CODE
    kept = 0
    for column in range(width):
        if used[column]:
            columns[kept] = column
            kept += 1
    for row in rows:
        weight, previous = weights[row], -2
        for at in range(kept):
            code = codes[row, columns[at]]
            if code == GAP_CODE:
                continue
            if code < core:
                table[at, code] += weight
            else:
                for letter in range(core):
                    table[at, letter] += weight * meanings[code, letter]
            table[at, core] += weight
            if previous == at - 1:
                table[at, core + 1] += weight
            previous = at
    return kept


@kernel
def add_into(merged: F32x2, table: F32x2, into: I32) -> None:
    """Add a profile to a merged one. Columns that are no longer neighbours lose their link."""
    linked = table.shape[1] - 1
    for column in range(len(into)):
        for k in range(linked):
            merged[into[column], k] += table[column, k]
        if column > 0 and into[column] == into[column - 1] + 1:
            merged[into[column], linked] += table[column, linked]


@kernel
def move_rows(codes: U8x2, rows: I64, columns: I32, into: I32, moved: U8x2) -> None:
    """`moved[row, into] = codes[row, columns]` for each of the rows."""
    for row in rows:
        for at in range(len(columns)):
            moved[row, into[at]] = codes[row, columns[at]]


@kernel
def weighted_sum_of_pairs(
    codes: U8x2,
    weights: F64,
    scores: F64x2,
    gap_open: float,
    gap_extend: float,
    end_open_share: float,
    end_extend_share: float,
) -> float:
    """The exact affine sum of pairs, each pair weighted by the product of its rows' weights.

    A gap of row r opens against a residue of row s if r's last residue is no older than s's. The
    sweep keeps the rows sorted by that age, so one pass over a column finds all such pairs.
    """
    row_count, width = codes.shape
    ends = np.zeros(row_count, np.int64)
    order = np.empty(row_count, np.int64)
    for row in range(row_count):
        order[row] = row
        end = width
        while end > 0 and codes[row, end - 1] == GAP_CODE:
            end -= 1
        ends[row] = end
    last = np.zeros(row_count, np.int64)  # one past the column of the row's last residue so far
    newest = np.empty(row_count, np.int64)
    letters = np.zeros(CODE_COUNT)
    present = np.empty(CODE_COUNT + 1, np.int64)
    total = 0.0
    for column in range(width):
        residues = openable = extended = opened = 0.0
        gap_count = residue_count = letter_count = 0
        age = 0
        for at in range(row_count):
            row = order[at]
            if last[row] != age:
                opened += openable * residues
                openable, age = 0.0, last[row]
            code, weight = codes[row, column], weights[row]
            if code == GAP_CODE:
                at_end = age == 0 or column >= ends[row]
                openable += weight * (end_open_share if at_end else 1.0)
                extended += weight * (end_extend_share if at_end else 1.0)
                order[gap_count] = row
                gap_count += 1
            else:
                present[letter_count] = code
                letter_count += letters[code] == 0
                letters[code] += weight
                residues += weight
                total -= weight * weight * scores[code, code] / 2
                last[row] = column + 1
                newest[residue_count] = row
                residue_count += 1
        opened += openable * residues
        for at in range(residue_count):
            order[gap_count + at] = newest[at]
        total -= opened * (gap_open - gap_extend) + extended * residues * gap_extend
        for at in range(letter_count):
            x = present[at]
            total += letters[x] * letters[x] * scores[x, x] / 2
            for other in range(at + 1, letter_count):
                total += letters[x] * letters[present[other]] * scores[x, present[other]]
            letters[x] = 0
    return total
