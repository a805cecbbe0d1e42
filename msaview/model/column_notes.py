"""What is said of an alignment's columns: lines of symbols, and named sets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from msaview.model.base_pairs import BLANK, carried_text, has_pairs, partners_in
from msaview.model.column_moves import Indices, Mask, Moves

STRUCTURE_TAG = "SS_cons"
CHARSET = "charset"


class Line(NamedTuple):
    """A symbol for each column, as in Stockholm's `#=GC`."""

    tag: str
    text: bytes

    def fitted(self, width: int) -> bytes:
        """Gap edits may have left it shorter or longer than the alignment."""
        if len(self.text) == width:
            return self.text
        return carried_text(self.tag, self.text, np.arange(width))


class ColumnSet(NamedTuple):
    """A NEXUS character set, or a part of a RAxML partition.

    Those that are `is_part` share no column, and make up the partition. `packed` holds the
    columns as int64, so that sets can be compared. `command` is what NEXUS calls it.
    """

    name: str
    packed: bytes
    model: str = ""
    is_part: bool = False
    command: str = CHARSET

    @classmethod
    def of(cls, name: str, columns: Indices, model: str = "") -> "ColumnSet":
        return cls(name, b"", model).with_columns(columns)

    @property
    def columns(self) -> Indices:
        return np.frombuffer(self.packed, np.int64)

    def with_columns(self, columns: Indices) -> "ColumnSet":
        return self._replace(packed=np.unique(columns).astype(np.int64).tobytes())

    def holds(self, column: int) -> bool:
        at = self.columns.searchsorted(column)
        return self.columns[at : at + 1].tolist() == [column]

    def within(self, width: int) -> Indices:
        return self.columns[: np.searchsorted(self.columns, width)]


@dataclass(frozen=True)
class ColumnNotes:
    """The lines and sets of one layout. `gaps` says how a Stockholm file spelt each column's gaps.

    A line's symbol goes to one column of a new layout. A set takes every column whose residues
    came mostly from its own, so a partition stays one.
    """

    lines: tuple[Line, ...] = ()
    sets: tuple[ColumnSet, ...] = ()
    gaps: bytes = b""

    def __bool__(self) -> bool:
        return bool(self.lines or self.sets or self.gaps)

    @cached_property
    def structure(self) -> Line | None:
        """The consensus structure, if it has base pairs."""
        paired = [each for each in self.lines if has_pairs(*each)]
        return min(paired, key=lambda each: each.tag != STRUCTURE_TAG, default=None)

    def partners(self, columns: Indices, width: int) -> Indices:
        """The column that each pairs with, or -1."""
        if self.structure is None:
            return np.full(len(columns), -1)
        found = np.append(partners_in(self.structure.text), -1).take(columns, mode="clip")
        return np.where(found < width, found, -1)

    @property
    def partition(self) -> tuple[ColumnSet, ...]:
        return tuple(each for each in self.sets if each.is_part)

    def parts(self, width: int) -> Indices:
        """For each column the index of its part among the sets, or -1."""
        owners = np.full(width, -1)
        for index, each in enumerate(self.sets):
            if each.is_part:
                owners[each.within(width)] = index
        return owners

    def genes(self, width: int) -> Indices:
        """For each column the number of its stretch of the partition, from left to right."""
        if not self.partition:
            return np.zeros(width, np.intp)
        sizes = [each.stop - each.start for each, _ in stretches_of(self.parts(width).tolist())]
        return np.repeat(np.arange(len(sizes)), sizes)

    def among(self, kept: Mask) -> "ColumnNotes":
        columns = np.flatnonzero(kept)
        return self._taken(columns, columns) if self else self

    def mirrored(self, width: int) -> "ColumnNotes":
        return self._taken(*[np.arange(width)[::-1]] * 2)

    def moved(self, moves: Moves, first: int = 0, width: int = 0) -> "ColumnNotes":
        """The moves are those of all columns, or of a window from `first` on among `width`."""
        sources, parents = moves.sources(is_exact=bool(self.lines)), moves.parents()
        parents = np.where(parents < 0, sources, parents)

        def in_whole(indices: Indices) -> Indices:
            whole = np.arange(max(width, first + len(indices)))
            whole[first : first + len(indices)] = np.where(indices < 0, -1, first + indices)
            return whole[: width or None]

        new = self._taken(in_whole(sources), self._with_neighbours(in_whole(parents)))
        return self if new == self else new

    def _with_neighbours(self, parents: Indices) -> Indices:
        """A new, empty column goes with the neighbour that is in fewer sets. Codon positions go on
        in turn: beyond the ends of their gene, and inside it through whole triplets.
        """
        known, fresh = np.flatnonzero(parents >= 0), np.flatnonzero(parents < 0)
        if not (self.sets and len(known) and len(fresh)):
            return parents
        members = np.concatenate([each.columns for each in self.sets])
        counts, after = np.bincount(members, minlength=parents.max() + 1), known.searchsorted(fresh)
        left, right = (known.take(each, mode="clip") for each in (after - 1, after))
        beside = np.where(counts[parents[right]] < counts[parents[left]], right, left)
        filled, around = parents.copy(), parents[np.stack([left, right, beside])]
        filled[fresh] = around[2]
        if not self.partition:
            return filled
        for gene, is_coding in stretches_of(self.parts(parents.max() + 1).tolist()):
            if is_coding:
                is_in = (around >= gene.start) & (around < gene.stop)
                is_inner = is_in[0] & is_in[1] & (left < right)
                goes_on = is_in[2] & (~is_inner | ((right - left) % 3 == 1))
                turns = (around[2] + fresh - beside - gene.start) % 3
                filled[fresh[goes_on]] = gene.start + turns[goes_on]
        return filled

    def _taken(self, sources: Indices, parents: Indices) -> "ColumnNotes":
        order = np.argsort(parents, kind="stable")
        ordered = parents[order]

        def children(columns: Indices) -> Indices:
            firsts, stops = (np.searchsorted(ordered, columns, side) for side in ("left", "right"))
            counts = stops - firsts
            starts = np.repeat(firsts - np.cumsum(counts) + counts, counts)
            return order[starts + np.arange(len(starts))]

        filler = BLANK if BLANK in self.gaps else ord("-")
        return replace(
            self,
            lines=tuple(Line(each.tag, carried_text(*each, sources)) for each in self.lines),
            sets=tuple(each.with_columns(children(each.columns)) for each in self.sets),
            gaps=self.gaps and carried_text("", self.gaps, sources, filler),
        )


NO_NOTES = ColumnNotes()


def with_partition(sets: list[ColumnSet]) -> tuple[ColumnSet, ...]:
    """Unless some are parts already, each set in turn becomes one if it overlaps none so far."""
    if any(each.is_part for each in sets):
        return tuple(sets)
    taken = np.zeros(max((each.columns.max(initial=0) for each in sets), default=0) + 1, bool)
    chosen = []
    for each in sets:
        is_part = each.command == CHARSET and not taken[each.columns].any()
        taken[each.columns] |= is_part
        chosen.append(each._replace(is_part=is_part))
    return tuple(chosen)


def stretches_of(parts: list[int]) -> Iterator[tuple[slice, bool]]:
    """Each run of one part; and with True, each run of parts that take turns in threes."""
    first = 0
    while first < len(parts):
        codon = parts[first : first + 3]
        period = 3 if len(set(codon)) > 1 and codon == parts[first + 3 : first + 6] else 1
        stop = first + period
        while stop < len(parts) and parts[stop] == parts[stop - period]:
            stop += 1
        yield slice(first, stop), period == 3
        first = stop
