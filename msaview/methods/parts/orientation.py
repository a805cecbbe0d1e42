"""Rows that lie on the other strand, and circular sequences that start elsewhere."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from msaview.methods.parts.local_search import Found, Hit, WordIndex, other_strand
from msaview.model import residue_edits
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.nucleotides import turned_row
from msaview.model.progress import SILENT, Progress
from msaview.model.residues import ResidueMap
from msaview.model.sequences import Sequences

_MOST_INDEXED_ROWS = 400
_SHORTEST_CIRCLE = 100
_LONGEST_PRIMER, _MOST_PRIMED_BASES = 40, 200_000
_CLEAR_LEAD = 3.0  # nats, of a primer's site on one strand over any on the other
_SURE_HIT = 40.0  # nats; in a long row, chance segments can chain up to somewhat less
_LEAST_GAIN = 20.0  # nats that reading a row as a circle must add
_MOST_REFERENCES, _MOST_VOTERS, _SAME_START = 20, 100, 30
# Between species, the usual origin of a genome differs by convention: in mitochondria, by as
# much as the control region.
_SLIGHT_SHIFT, _SAME_SPECIES = 0.08, 0.95


@dataclass(frozen=True)
class Orientation:
    """What brings each row into line with the others.

    A `turned` row is to be reverse-complemented. Then it is to begin at residue `origins`.
    """

    turned: Mask
    origins: Indices

    @property
    def rows(self) -> Indices:
        return np.flatnonzero(self.turned | (self.origins > 0))

    def applied_to(self, alignment: Alignment) -> Alignment:
        """The rows that change lose their gaps."""
        cells, places = alignment.cells.copy(), {}
        for row in self.rows:
            residues, own = cells[row][cells[row] != GAP], ResidueMap(alignment).places(row)
            if self.turned[row]:
                residues, own = (
                    turned_row(residues, alignment.alphabet),
                    residue_edits.turned(own),
                )
            places[int(row)] = np.roll(own, -self.origins[row])
            cells[row] = GAP
            cells[row, : len(residues)] = np.roll(residues, -self.origins[row])
        return residue_edits.with_residues(alignment, cells, places)


def find_orientation(
    sequences: Sequences, progress: Progress = SILENT, fixed: int = 0
) -> Orientation:
    """The majority is taken to be right; of two, the first. Rows that match nothing stay.

    If some of the first `fixed` rows are there, only they have a say.
    """
    origins = np.zeros(len(sequences), np.intp)
    if sequences.alphabet.is_protein or len(sequences) < 2:
        return Orientation(origins > 0, origins)
    groups, turned = _relative_strands(sequences, progress.stage("Strands", 0.0, 0.6))
    shared = np.flatnonzero(np.bincount(groups) > 1)
    for group in progress.stage("Origins", 0.6, 1.0).over(shared.tolist()):
        rows = np.flatnonzero(groups == group)
        lengths = sequences.lengths[rows]
        long = rows[lengths >= lengths.max() / 2]  # a reference is not turned to suit its reads
        voters = rows[rows < fixed] if rows[0] < fixed else long
        if (turned[voters].mean(), turned[voters[0]]) > (0.5, False):
            turned[rows] = ~turned[rows]
        whole = rows[lengths >= max(_SHORTEST_CIRCLE, 0.8 * np.median(sequences.lengths[long]))]
        if len(whole) > 1:
            strands = [other_strand(sequences[r]) if turned[r] else sequences[r] for r in whole]
            voter_count = int(np.count_nonzero(whole < fixed)) or len(whole)
            origins[whole] = _origins(Sequences.joining(strands, sequences.alphabet), voter_count)
    return Orientation(turned, origins)


def _relative_strands(sequences: Sequences, progress: Progress) -> tuple[Indices, Mask]:
    """Groups of rows that are linked by hits, and which rows oppose their group's first."""
    index, templates = WordIndex(sequences), cache(partial(_templates, sequences))
    groups, turned = np.arange(len(sequences)), np.zeros(len(sequences), bool)
    for row in progress.over(np.argsort(-sequences.lengths, kind="stable").tolist()):
        codes = sequences[row]
        found, is_reverse = index.search(codes), False
        if not _explains(found, codes):
            backward = index.search(other_strand(codes))
            # Hairpins and inverted repeats match on both strands.
            needed = max(1.5 * found.scores.max(initial=0), min(_SURE_HIT, len(codes) / 5))
            if backward.scores.max(initial=0) > needed:
                found, is_reverse = backward, True
        strong = found.rows[found.scores > found.scores.max(initial=0) / 3]
        if not len(strong) and len(codes) <= max(_LONGEST_PRIMER, index.longest_primer):
            strong, is_reverse = _primer_site(templates(), codes)
        for other in strong[np.sort(np.unique(groups[strong], return_index=True)[1])]:
            mine = groups == groups[row] if groups[row] != row else row
            turned[mine] ^= turned[row] ^ turned[other] ^ is_reverse
            groups[mine] = groups[other]
        is_needed = len(index.rows) < _MOST_INDEXED_ROWS or not len(strong)
        if is_needed and len(codes) > index.longest_primer and not _explains(found, codes):
            index.add(row, codes)
    return groups, turned


def _templates(sequences: Sequences) -> WordIndex:
    """The rows on which a primer may lie, or an even sample of them."""
    index = WordIndex(sequences)
    rows = np.flatnonzero(sequences.lengths > max(_LONGEST_PRIMER, index.longest_primer))
    for row in rows[:: sequences.lengths[rows].sum() // _MOST_PRIMED_BASES + 1].tolist():
        index.add(row, sequences[row][:_MOST_PRIMED_BASES])
    return index


def _primer_site(templates: WordIndex, codes: Cells) -> tuple[Indices, bool]:
    """The row, if any, on which a primer clearly lies, and whether it is reversed there."""
    sites = [templates.primer_site(each) for each in (codes, other_strand(codes))]
    forward, backward = (each.score if each else 0.0 for each in sites)
    is_reverse = backward > forward
    site = sites[is_reverse] if abs(forward - backward) > _CLEAR_LEAD else None
    return np.array([site.row] if site else [], np.intp), is_reverse


def _explains(found: Found, codes: Cells) -> bool:
    return bool(found.scores.max(initial=0) > 0.8 * len(codes))


def _origins(sequences: Sequences, voter_count: int) -> Indices:
    """Where each row should begin, to begin as most of the first rows do."""
    rows = np.arange(len(sequences))
    voters = rows[: voter_count : voter_count // _MOST_VOTERS + 1]
    leader = voters[[_with_usual_origin(sequences.take(voters))]]
    origins, are_slight = _origins_against(sequences, leader, rows)
    right = np.flatnonzero(origins == 0)
    origins[are_slight] = 0
    if len(moved := np.flatnonzero(origins)):  # the nearest relative gives the exact place
        exact, _ = _origins_against(sequences, right[:: len(right) // _MOST_REFERENCES + 1], moved)
        origins[moved] = exact
    return origins


def _with_usual_origin(sequences: Sequences) -> int:
    """The first of the rows that most others begin near."""
    index, length = WordIndex(sequences), sequences.lengths[0]
    index.add(0, sequences[0])
    hits = [index.search(sequences[row]).best for row in range(len(sequences))]
    starts = np.array([hit.row_span[0] - hit.query_span[0] if hit else np.nan for hit in hits])
    apart = np.abs((starts[:, None] - starts + length / 2) % length - length / 2)
    return int((apart <= _SAME_START).sum(axis=1).argmax())


def _origins_against(
    sequences: Sequences, references: Indices, rows: Indices
) -> tuple[Indices, Mask]:
    """A rotated row, written twice, holds the reference in one piece. Also, which shifts are so
    slight that convention explains them.
    """
    index = WordIndex(sequences)
    for reference in references:
        index.add(reference, sequences[reference])
    origins, are_slight = np.zeros(len(rows), np.intp), np.zeros(len(rows), bool)
    for at, row in enumerate(rows):
        codes = sequences[row]
        straight = index.search(codes)
        if (best := straight.best) and np.ptp(best.query_span) > len(codes) - _LEAST_GAIN:
            continue
        hit, start = _around_circle(index, codes, best)
        if hit and hit.score > straight.scores.max(initial=0) + _LEAST_GAIN:
            (first, stop), length = hit.query_span, sequences.lengths[hit.row]
            # A terminal repeat gains too, but only by using some bases twice.
            is_once_round = 0.8 * len(codes) <= stop - first <= len(codes) + 10
            if is_once_round and 0.8 * length <= len(codes) <= 1.25 * length:
                origins[at] = origin = (start + first - hit.row_span[0]) % len(codes)
                is_small = min(origin, len(codes) - origin) < _SLIGHT_SHIFT * len(codes)
                are_slight[at] = is_small and hit.identity < _SAME_SPECIES
    return origins, are_slight


def _around_circle(index: WordIndex, codes: Cells, straight: Hit | None) -> tuple[Hit | None, int]:
    """The best hit of the row as a circle, and the base from which that was read.

    In the row written twice, a chain of few long segments can lose to its own first half. So it is
    also read once round, from where the `straight` hit puts the origin.
    """
    twice = index.search(np.tile(codes, 2)).best
    if straight:
        start = (straight.query_span[0] - straight.row_span[0]) % len(codes)
        once = index.search(np.roll(codes, -start)).best
        if once and once.score > (twice.score if twice else 0.0) + _LEAST_GAIN:
            return once, start
    return twice, 0
