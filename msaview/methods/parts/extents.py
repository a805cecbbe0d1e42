"""Which rows are whole, which are pieces, and which share nothing with the others.

An aligner that takes all rows to reach from end to end stacks pieces on one another. So local hits
first lay the rows out roughly. Those of the commonest extent are aligned as usual, and the rest are
added to them with free ends. So are near copies with a long deletion, such as splice variants: two
of those would rather be mismatched with each other than have a gap each.
"""

from typing import NamedTuple

import numpy as np

from msaview.methods.parts.local_search import Hit, WordIndex, long_deletion
from msaview.methods.parts.relatedness import may_be_related
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences

_SAME_EXTENT = 0.75  # the share of the longer of two rows that the other must overlap
_MOST_OF_EXTENT = 0.55
_LEAST_PROTEIN_IDENTITY = 0.6  # of a hit that is trusted to say where a row's ends lie
_SHORT_SHARE, _LONGEST_PEPTIDE = 1 / 3, 35
_MOST_INDEXED_ROWS = 300
_CLOSE_IDENTITY, _COPY_IDENTITY = 0.8, 0.9
_TESTED_ROWS = 4


class Family(NamedTuple):
    """Rows that belong in the same columns."""

    whole: Indices
    pieces: Indices


def find_families(sequences: Sequences, progress: Progress) -> list[Family]:
    """Just one, unless some nucleotide rows have nothing in common with the rest."""
    layout = _Layout(sequences)
    weights = _sampling_weights(sequences)
    order = np.argsort(-sequences.lengths, kind="stable")
    for row in progress.over(order[weights[order] > 0].tolist()):
        layout.place(row)
    whole, groups = np.ones(len(sequences), bool), _members(layout.groups)
    # Proteins that all share one stretch are better aligned together, whatever else they have.
    if not sequences.alphabet.is_protein or any(_hardly_overlap(layout.spans[g]) for g in groups):
        for rows in (rows for rows in groups if len(rows) > 1):
            whole[rows] = _of_commonest_extent(
                layout.spans[rows], layout.identities[rows], weights[rows]
            )
    short = layout.with_deletions(np.flatnonzero(whole), weights > 0)
    whole[short] = False
    whole[short] = ~np.isin(layout.groups[short], layout.groups[whole])  # each group needs some
    families = (
        _joined_if_related(sequences, layout.linked_groups(), whole)
        if layout.is_close_knit
        else [order]
    )
    found = []
    for rows in sorted(map(np.sort, families), key=lambda rows: rows[0]):
        is_whole = whole[rows] & (
            sequences.lengths[rows] >= _shortest_whole(sequences, rows[whole[rows]])
        )
        found.append(Family(rows[is_whole], rows[~is_whole]))
    return found


def _shortest_whole(sequences: Sequences, rows: Indices) -> float:
    """A shorter row is a piece even without a hit. A short protein may be a whole domain."""
    lengths = np.sort(sequences.lengths[rows])
    usual = lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)]
    return min(_SHORT_SHARE * usual, _LONGEST_PEPTIDE if sequences.alphabet.is_protein else np.inf)


def _members(labels: Indices) -> list[Indices]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _sampling_weights(sequences: Sequences) -> np.ndarray:
    """How many rows each stands for. Of many proteins of the usual length, a sample will do."""
    lengths, weights = sequences.lengths, np.ones(len(sequences))
    usual = np.flatnonzero(np.abs(lengths / np.median(lengths) - 1) < 1 - _SAME_EXTENT)
    if (
        sequences.alphabet.is_protein
        and len(usual) > 2 * _MOST_INDEXED_ROWS
        and lengths.max() < 5 * np.median(lengths)
    ):
        step = len(usual) // _MOST_INDEXED_ROWS
        weights[usual] = 0
        weights[usual[::step]] = step
    return weights


class _Layout:
    """Where the rows lie relative to one another.

    Rows that hits connect form a group, and have `spans` on an axis that the group shares.
    """

    def __init__(self, sequences: Sequences) -> None:
        self._sequences, self._index = sequences, WordIndex(sequences)
        self.groups = np.arange(len(sequences))
        self.links: list[tuple[int, int]] = []  # every hit, also those that placed nothing
        self.spans = np.column_stack([0.0 * sequences.lengths, sequences.lengths])
        self.identities = np.ones(len(sequences))  # of the weakest hit that placed each row
        self._is_copy, self._has_deletion = np.zeros((2, len(sequences)), bool)

    @property
    def is_close_knit(self) -> bool:
        """Whether a row without a hit stands out. In a divergent family, few rows have one."""
        if self._sequences.alphabet.is_protein or len(self.groups) == 2:
            return not self._sequences.alphabet.is_protein
        sizes = np.sort(np.bincount(self.groups))[::-1][:3]
        is_gathered = sizes[sizes > 1].sum() >= 2 / 3 * len(self.groups)
        return bool(is_gathered and np.quantile(self.identities, 0.1) >= _CLOSE_IDENTITY)

    def linked_groups(self) -> list[Indices]:
        labels = self.groups.copy()
        for row, other in self.links:
            if labels[row] != labels[other]:
                labels[labels == labels[row]] = labels[other]
        return _members(labels)

    def with_deletions(self, rows: Indices, were_placed: Mask) -> Indices:
        """Those of the rows that lack a long inner stretch of a near copy, and are short for it."""
        sequences, least = self._sequences, long_deletion(self._sequences.alphabet)
        lengths = sequences.lengths[rows]
        short = rows[lengths <= np.quantile(lengths, 0.75) - least]
        are_copies = np.mean(self._is_copy[were_placed]) > 0.5
        for row in short[~were_placed[short]].tolist() if are_copies else ():
            if hit := self._index.search(sequences[row]).best:
                self._judge(row, hit)
        return short[self._has_deletion[short]]

    def _judge(self, row: int, hit: Hit) -> None:
        sequences = self._sequences
        covered = hit.chain.lengths.sum() / sequences.lengths[row]
        if hit.identity >= _COPY_IDENTITY and covered > 0.8:
            self._is_copy[row] = True
            self._has_deletion[row] |= bool(hit.skips(long_deletion(sequences.alphabet)))

    def place(self, row: int) -> None:
        codes = self._sequences[row]
        found, is_known = self._index.search(codes), False
        for rank in np.sort(np.unique(self.groups[found.rows], return_index=True)[1])[:3]:
            hit = found.hit(rank)
            self.links.append((row, hit.row))
            self._judge(row, hit)
            span, likeness = self._span_by(hit, codes)
            if span:
                is_alone = self.groups[row] == row
                mine = row if is_alone else self.groups == self.groups[row]
                self.spans[mine] = (
                    span if is_alone else self.spans[mine] + span[0] - self.spans[row, 0]
                )
                self.groups[mine] = self.groups[hit.row]
                self.identities[row] = min(self.identities[row], likeness)
                first, stop = self.spans[hit.row]
                is_known |= first - 5 <= span[0] and span[1] <= stop + 5 and hit.identity > 0.7
        is_protein = self._sequences.alphabet.is_protein
        if not is_known and (len(self._index.rows) < _MOST_INDEXED_ROWS or not is_protein):
            self._index.add(row, codes)

    def _span_by(self, hit: Hit, codes: Cells) -> tuple[tuple[float, float] | None, float]:
        """Where a row lies, and its identity there, less if the hit covers little of the overlap.

        A hit that is only a shared motif or domain says nothing about the ends.
        """
        alphabet, length = self._sequences.alphabet, self._sequences.lengths[hit.row]
        (head, tail), (first, stop) = hit.query_span, hit.row_span
        before, after = min(head, first), min(len(codes) - tail, length - stop)
        overlap = codes[head - before : tail + after]
        covered = hit.chain.lengths.sum() / max(1, np.count_nonzero(overlap < alphabet.core_size))
        if alphabet.is_protein and (covered < 0.7 or hit.identity < _LEAST_PROTEIN_IDENTITY):
            return None, 0.0
        if (covered < 0.3 and len(codes) > _MOST_OF_EXTENT * length) or covered < 0.1:
            return None, 0.0
        start, end = self.spans[hit.row]
        scale = (end - start) / length
        span = start + scale * (first - head), start + scale * (stop + len(codes) - tail)
        return span, hit.identity * min(1.0, covered / 0.7)


def _hardly_overlap(spans: np.ndarray) -> bool:
    """Whether the row that begins last and the one that ends first do."""
    if len(spans) == 1:
        return False
    late, early = spans[spans[:, 0].argmax()], spans[spans[:, 1].argmin()]
    return bool(early[1] - late[0] < _SAME_EXTENT * min(np.ptp(late), np.ptp(early)))


def _of_commonest_extent(spans: np.ndarray, identities: np.ndarray, weights: np.ndarray) -> Mask:
    """The rows that have it.

    In a divergent group, most of that extent will do: adding a row is less accurate there than
    aligning it together with the rest.
    """
    lengths = spans[:, 1] - spans[:, 0]
    centres = np.union1d(np.arange(0, len(spans), len(spans) // 64 + 1), lengths.argmax())
    firsts, stops = spans[centres].T[:, :, None]
    overlaps = np.minimum(stops, spans[:, 1]) - np.maximum(firsts, spans[:, 0])
    alike: Mask = overlaps >= _SAME_EXTENT * np.maximum(stops - firsts, lengths)
    best = (alike @ (weights * lengths**2)).argmax()
    large: Mask = overlaps[best] >= _MOST_OF_EXTENT * lengths[centres[best]]
    return alike[best] if identities[large].min() >= _CLOSE_IDENTITY else large


def _joined_if_related(sequences: Sequences, groups: list[Indices], whole: Mask) -> list[Indices]:
    families: list[Indices] = []
    for rows in sorted(groups, key=lambda rows: -sequences.lengths[rows].sum()):
        codes = sequences[int(rows[whole[rows]][0])]
        for number, family in enumerate(families[:_TESTED_ROWS]):
            others = family[whole[family]]
            others = others[:: -(-len(others) // _TESTED_ROWS)]
            if may_be_related(codes, sequences.take(others)):
                families[number] = np.append(family, rows)
                break
        else:
            families.append(rows)
    return families
