"""The way between an alignment's columns and its residues."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.numbering import NO_NUMBER, PLACE_LIMIT, Places, places_in

_CHUNK_CELLS, _SAMPLED_CELLS = 2**20, 2**23


class Shared(NamedTuple):
    """The residues that two alignments both hold, as a layout in each.

    Both masks have a line for each row of the first alignment, with equally many marks. `rows`
    gives each one's row in the second, or -1.
    """

    mine: Mask
    theirs: Mask
    rows: Indices


class ResidueMap:
    """Maps between the columns of an alignment and the places and numbers of its residues.

    For the row `FER/8-11` with the cells `A-CDE`, `number_at(row, 2)` is 9 and `column_of(row, 9)`
    is 2. After column 0 is cropped away, that residue is in column 1, and still number 9.
    """

    def __init__(self, alignment: Alignment) -> None:
        self._alignment, self._rows, self._cells = alignment, alignment.rows, alignment.cells

    def columns(self, row: int) -> Indices:
        """Of each residue in turn. `places` and `numbers` are in the same order."""
        return np.flatnonzero(self._cells[row] != GAP)

    def places(self, row: int) -> Places:
        count = int(np.count_nonzero(self._cells[row] != GAP))
        return places_in(self._rows[row].numbering.run_array(count))

    def numbers(self, row: int) -> Places:
        return self._rows[row].numbering.numbers(self.places(row))

    def number_at(self, row: int, column: int) -> int | None:
        """None for a gap, and for a residue that a user put in."""
        span = self.span(row, column, column + 1)
        return span[0] if span else None

    def numbers_at(self, row: int, columns: Indices) -> Places:
        """The same for many columns, with NO_NUMBER for None."""
        own = self.columns(row)
        at = np.searchsorted(own, columns)
        is_held = np.append(own, -1)[at] == columns
        return np.where(is_held, np.append(self.numbers(row), NO_NUMBER)[at], NO_NUMBER)

    def span(self, row: int, first: int = 0, stop: int | None = None) -> tuple[int, int] | None:
        """The numbers of a row's first and last residue within some columns."""
        return self.spans(row, [first, self._alignment.width if stop is None else stop])[0]

    def spans(self, row: int, edges: list[int]) -> list[tuple[int, int] | None]:
        """The same between each two neighbouring edges."""
        cells, numbering = self._cells[row], self._rows[row].numbering
        counts = (np.count_nonzero(cells[a:b] != GAP) for a, b in pairwise([0, *edges]))
        return [numbering.ends(*each) for each in pairwise(accumulate(map(int, counts)))]

    def number_texts(self, row: int, ordinals: Indices) -> list[str]:
        """For residues given by how many of the row's come before them."""
        numbers = self.numbers(row)
        chosen = (
            numbers.take(ordinals, mode="clip") if len(numbers) else [NO_NUMBER] * len(ordinals)
        )
        return ["?" if number == NO_NUMBER else str(number) for number in chosen]

    def column_of(self, row: int, number: int) -> int | None:
        found = self.columns(row)[self.numbers(row) == number]
        return int(found[0]) if len(found) else None

    def in_chunks(self, rows: Indices) -> Iterator[tuple[Indices, Mask, Places]]:
        """A few of these rows at a time, where they hold residues, and the places of those."""
        step = max(1, _CHUNK_CELLS // max(1, self._alignment.width))
        for start in range(0, len(rows), step):
            chunk = rows[start : start + step]
            held = self._cells[chunk] != GAP
            yield chunk, held, places_in(self._runs(chunk, held)[0])

    def shared_with(self, other: Alignment) -> Shared:
        """A row that was rotated in one of them shares nothing: its residues cannot be paired."""
        indices = {row.id: index for index, row in enumerate(other.rows)}
        rows = np.array([indices.get(row.id, -1) for row in self._rows], np.intp)
        mine = self._cells != GAP
        theirs = (
            other.cells[rows] != GAP if len(other) else np.zeros((len(rows), other.width), bool)
        )
        mine[rows < 0] = theirs[rows < 0] = False
        differing = np.flatnonzero(
            np.array(
                [
                    index >= 0 and row.numbering.runs != other.rows[index].numbering.runs
                    for row, index in zip(self._rows, rows.tolist(), strict=True)
                ],
                bool,
            )
            | (np.count_nonzero(mine, axis=1) != np.count_nonzero(theirs, axis=1))
        )
        step = max(1, _CHUNK_CELLS // max(1, self._alignment.width, other.width))
        for chunk in (differing[at : at + step] for at in range(0, len(differing), step)):
            mine[chunk], theirs[chunk] = _intersection(
                (mine[chunk], self._keyed_runs(chunk, mine[chunk])),
                (theirs[chunk], ResidueMap(other)._keyed_runs(rows[chunk], theirs[chunk])),
            )
        return Shared(mine, theirs, rows)

    def column_in(self, other: Alignment, rows: Indices, column: int) -> int | None:
        """Where the other has the residues that some rows have at or near a column, mostly."""
        here, there, _ = ResidueMap(self._alignment.take(rows)).shared_with(other)
        found = [
            np.flatnonzero(theirs).take(np.count_nonzero(mine[:column]), mode="clip")
            for mine, theirs in zip(here, there, strict=True)
            if mine.any()
        ]
        return int(np.median(found)) if found else None

    def block_in(self, other: Alignment, rows: Indices, columns: range) -> range:
        """The columns over which the other has a block's residues; by a sample, if it is large."""
        rows = rows[:: 1 + len(rows) * max(self._alignment.width, other.width) // _SAMPLED_CELLS]
        here, there, _ = ResidueMap(self._alignment.take(rows)).shared_with(other)
        inside = np.zeros_like(here)
        inside[:, columns.start : columns.stop] = True
        there[there] = inside[here]
        held = np.flatnonzero(there.any(axis=0)).tolist()
        return range(held[0], held[-1] + 1) if held else range(0)

    def _runs(self, rows: Indices, held: Mask) -> tuple[Places, Indices]:
        """Those of several rows end to end, and which of the rows each belongs to."""
        counts = np.count_nonzero(held, axis=1).tolist()
        runs = [
            self._rows[row].numbering.run_array(count)
            for row, count in zip(rows.tolist(), counts, strict=True)
        ]
        return np.concatenate(runs), np.repeat(np.arange(len(rows)), list(map(len, runs)))

    def _keyed_runs(self, rows: Indices, held: Mask) -> Places:
        """With the places of each row moved to a range of their own."""
        runs, owners = self._runs(rows, held)
        runs[:, 0] += owners * 2 * PLACE_LIMIT + PLACE_LIMIT
        return runs


def _intersection(one: tuple[Mask, Places], other: tuple[Mask, Places]) -> tuple[Mask, Mask]:
    """Each is a layout with its keyed runs."""
    layouts, keys = [], []
    for (held, runs), (_, other_runs) in ((one, other), (other, one)):
        places = places_in(runs)
        edges = np.sort(np.concatenate([other_runs[:, 0], other_runs.sum(axis=1)]))
        is_shared = np.searchsorted(edges, places, "right") % 2 == 1
        layout = held.copy()
        layout[held] = is_shared
        layouts.append(layout)
        keys.append(places[is_shared])
    out_of_order = np.unique(keys[0][keys[0] != keys[1]] // (2 * PLACE_LIMIT))
    layouts[0][out_of_order] = layouts[1][out_of_order] = False
    return layouts[0], layouts[1]
