"""Where a row's annotations stand in a layout."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.annotations import ResidueLine
from msaview.model.base_pairs import carried_text
from msaview.model.column_moves import Moves
from msaview.model.column_notes import CHARSET, ColumnNotes
from msaview.model.features import CDS, Feature, FeatureList, Part
from msaview.model.numbering import PLACES_APART, as_given
from msaview.model.residues import ResidueMap


class RowPlaces:
    """The residues of one row: their `columns`, and their `given` places on either strand.

    A residue that a user put in has -1.
    """

    def __init__(self, alignment: Alignment, row: int) -> None:
        residues = ResidueMap(alignment)
        self.width, self.columns, places = (
            alignment.width,
            residues.columns(row),
            residues.places(row),
        )
        given = as_given(places)
        self.given: Indices = np.where(given < PLACES_APART, given, -1)
        self.is_turned = bool(len(places) and places[0] < 0)
        self.count = int(self.given.max(initial=-1)) + 1
        self._ordinals = np.full(self.count + 1, -1)
        self._ordinals[self.given] = np.arange(len(self.given))
        self._ordinals[-1] = -1

    @property
    def is_as_given(self) -> bool:
        return np.array_equal(self.given, np.arange(len(self.given)))

    def ordinals_of(self, places: Indices) -> Indices:
        """How many of the row's residues come before each; -1 for those that it lacks."""
        return self._ordinals[np.where((places < 0) | (places > self.count), -1, places)]

    def columns_of(self, places: Indices) -> Indices:
        return np.append(self.columns, -1)[self.ordinals_of(places)]

    def by_column(self, by_place: np.ndarray) -> np.ndarray:
        """Values for the first `count` places, laid out; zero at gaps."""
        values = np.zeros(self.width, by_place.dtype)
        values[self.columns] = np.append(by_place, by_place.dtype.type(0))[self.given]
        return values

    def text_of(self, line: ResidueLine) -> bytes:
        sources = np.full(self.width, -1)
        sources[self.columns] = self.given
        return carried_text(line.tag, line.text, sources, line.filler)

    def line_from(self, tag: str, text: bytes, filler: int, old: bytes = b"") -> ResidueLine:
        """From a symbol for each column. Places that the row lacks keep their `old` symbols."""
        sources = self.columns_of(np.arange(max(self.count, len(old))))
        lacking = np.flatnonzero(sources[: len(old)] < 0)
        kept = np.frombuffer(carried_text(tag, old, lacking, filler), np.uint8)
        symbols = np.frombuffer(carried_text(tag, text, sources, filler), np.uint8).copy()
        symbols[lacking] = kept
        return ResidueLine(tag, symbols.tobytes(), filler)

    def parts_within(self, first: int, stop: int) -> tuple[Part, ...]:
        """The places of the residues in some columns."""
        places = self.given[slice(*np.searchsorted(self.columns, [first, stop]))]
        return _runs(np.sort(places[places >= 0]))

    def by_count(self, features: FeatureList) -> Iterator[Feature]:
        """As they lie on the row now, if its residues are counted from 0. Some may be gone."""
        is_as_given = self.is_as_given
        for feature in features:
            if is_as_given and all(a >= 0 and b <= self.count for a, b in feature.parts):
                yield feature
                continue
            ordinals = self.ordinals_of(feature.places())
            if feature.kind == CDS:
                ordinals = _in_frame(ordinals, feature.phase)
            if len(present := np.flatnonzero(ordinals >= 0)):
                strand = -feature.strand if self.is_turned else feature.strand
                phase = (feature.phase - int(present[0])) % 3 if feature.strand else 0
                yield feature._replace(parts=_runs(ordinals[present]), strand=strand, phase=phase)


def _in_frame(ordinals: Indices, phase: int) -> Indices:
    """Without what is left of the inner codons that have lost a base."""
    is_there, codons = ordinals >= 0, (np.arange(len(ordinals)) - phase) // 3
    is_inner = np.maximum.accumulate(is_there) & np.maximum.accumulate(is_there[::-1])[::-1]
    return np.where(np.isin(codons, codons[is_inner & ~is_there]), -1, ordinals)


def _runs(places: Indices) -> tuple[Part, ...]:
    runs = np.split(places, np.flatnonzero(abs(np.diff(places)) != 1) + 1) if len(places) else []
    return tuple((int(run.min()), int(run.max()) + 1) for run in runs)


def checksum_of(alignment: Alignment, row: int) -> int:
    return zlib.crc32(alignment.cells[row].tobytes())


def carried_notes(notes: ColumnNotes, before: Alignment, after: Alignment) -> ColumnNotes:
    """To another layout, through the residues that both hold."""
    if not notes:
        return notes
    shared = ResidueMap(before).shared_with(after)
    return notes.moved(Moves.between(shared.mine, shared.theirs))


def count_strays(old: ColumnNotes, before: Alignment, new: ColumnNotes, after: Alignment) -> int:
    """The known residues that carried notes put in another part."""
    if not old.partition:
        return 0
    mine, theirs, _ = ResidueMap(before).shared_with(after)
    is_known = ~before.alphabet.unknown[before.alphabet.codes[before.cells[mine]]]
    mine[mine] = theirs[theirs] = is_known
    return strays_in_window(old, mine, new, theirs, 0)


def count_reexcluded(
    old: ColumnNotes, before: Alignment, new: ColumnNotes, after: Alignment
) -> int:
    """The known residues that carried notes put into an EXSET, or out of it."""

    def as_partition(notes: ColumnNotes) -> ColumnNotes:
        excluded = (each for each in notes.sets if each.command != CHARSET)
        return ColumnNotes(sets=tuple(each._replace(is_part=True) for each in excluded))

    return count_strays(as_partition(old), before, as_partition(new), after)


def strays_in_window(
    old: ColumnNotes, before: Mask, new: ColumnNotes, after: Mask, first: int
) -> int:
    """The same for two layouts of the same residues, in the columns from `first` on."""
    if not old.partition:
        return 0

    def parts_of(notes: ColumnNotes, held: Mask) -> np.ndarray:
        parts = notes.parts(first + held.shape[1])[first:].astype(np.int32)
        return np.broadcast_to(parts, held.shape)[held]

    return int(np.count_nonzero(parts_of(old, before) != parts_of(new, after)))


def with_carried_notes(before: Alignment, after: Alignment) -> Alignment:
    if not (notes := before.annotations.columns):
        return after
    annotations = before.annotations.with_columns(carried_notes(notes, before, after))
    return replace(after, annotations=annotations)


def notes_after_move(
    notes: ColumnNotes, cells: np.ndarray, first: int, before: Mask, after: Mask
) -> ColumnNotes:
    """Some rows of `cells` have just moved their residues, within the columns from `first` on."""
    arrived, unmoved = after.sum(axis=0), np.zeros(after.shape[1], np.intp)
    window = np.count_nonzero(cells[:, first : first + len(unmoved)] != GAP, axis=0)
    unmoved[: len(window)] = window - arrived[: len(window)]
    if (unmoved >= np.maximum(before.sum(axis=0), arrived)).all():
        return notes
    return notes.moved(Moves.between(before, after, unmoved), first, cells.shape[1])
