"""Adding rows to an alignment, whose own rows stay as they are aligned.

A new row may be a primer, a fragment, a read that overhangs, or a whole sequence, so its ends are
free. A local search finds its nearest relative and its place. The DP then runs near that place, on
a profile in which the relative has half of the say.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.methods.parts import primers
from msaview.methods.parts.anchors import RADIUS
from msaview.methods.parts.dp import Band, DpTable, Floats, Product, Side, Solution
from msaview.methods.parts.local_search import (
    SURE_SITE,
    TELLING_SCORE,
    Hit,
    WordIndex,
    long_deletion,
)
from msaview.methods.parts.path import Columns, Path
from msaview.methods.parts.strays import are_strays
from msaview.model.alignment import Cells, Indices, Mask
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.scoring.odds import nucleotide_odds, protein_odds

_MOST_INDEXED_ROWS, _MOST_INDEXED_RESIDUES = 400, 1_000_000
_FEWEST_BANDED_CELLS = 2e6
_MARGIN = 30  # residues of the relative, beyond where the row's ends should fall


class _Scores(NamedTuple):
    """The scores for placing one row.

    In nats. `bonus` is added to each match, and `own_ends` is the share of the gap costs that the
    row pays for overhanging.
    """

    odds: NDArray[np.float64]
    bonus: float
    gap_open: float
    gap_extend: float
    own_ends: float

    @classmethod
    def suiting(cls, alphabet: Alphabet, hit: Hit | None) -> "_Scores":
        """Without a hit, nothing but these scores keeps a row from sliding off an end."""
        own_ends = 0.0 if hit else 0.5
        if alphabet.is_protein:
            return cls(protein_odds("PFASUM60"), 0.1 if hit else 0.3, 4.5, 0.15, own_ends)
        identity = np.clip(hit.identity - 0.1, 0.55, 0.8) if hit else 0.6
        return cls(nucleotide_odds(float(identity), 0.45), 0.0 if hit else 0.1, 7.0, 0.15, own_ends)


class Added(NamedTuple):
    """The outcome of adding rows.

    The layout of the old rows and then the new; and of each new row, the residues that it kept and
    whether a search tied it to the old rows. `columns` are where the old columns went.
    """

    occupied: Mask
    kept: list[Mask]
    were_found: Mask
    columns: Indices


def add_rows(
    codes: Cells,
    weights: Floats,
    new: Sequences,
    keep_length: bool,
    progress: Progress,
    genes: Indices | None = None,
    guesses: bool = True,
) -> Added:
    """With `keep_length`, residues that would need a new column are left out.

    In a supermatrix, `genes` numbers the gene of each column, from left to right. Without
    `guesses`, a row that no search finds gets no columns.
    """
    growing = _Growing(codes, weights, new, keep_length, genes)
    waiting = [row for row in np.argsort(-new.lengths, kind="stable").tolist() if new.lengths[row]]
    were_found, done = np.zeros(len(new), bool), 0
    while waiting:
        indexed, missed = len(growing.index.rows), []
        for row in waiting:
            progress.report(done / len(new))
            if hit := growing.search(new[row]):
                growing.add(row, hit)
                were_found[row] = hit.row < len(codes) or were_found[hit.row - len(codes)]
                done += 1
            else:
                missed.append(row)
        # A row that reaches further may be the link to those that were missed.
        if not guesses and len(growing.index.rows) == indexed:
            break
        while missed and len(growing.index.rows) == indexed:
            progress.report(done / len(new))
            row = missed.pop(0)
            growing.add(row, site := growing.index.primer_site(new[row]))
            were_found[row] = bool(site and site.score > SURE_SITE and site.row < len(codes))
            done += 1
        waiting = missed
    return growing.added(were_found)


class _Growing:
    """The profile of all rows so far. Columns have ids, so that a new one renumbers nothing.

    `filling` is the weight of the rows that have a residue in a column, and `covering` of those
    that begin at or before it and end at or after it. An unknown letter fills a column, but has
    hardly any say in its `counts`. In the index, new rows are numbered on from the old.
    """

    def __init__(
        self,
        codes: Cells,
        weights: Floats,
        new: Sequences,
        keep_length: bool,
        genes: Indices | None,
    ) -> None:
        self._genes = np.zeros(codes.shape[1], np.intp) if genes is None else genes
        self._new, self._alphabet, self._keeps_length = new, new.alphabet, keep_length
        self._codes, self._held = codes, codes != GAP_CODE
        width = codes.shape[1]
        self._ids = self._places = np.arange(width, dtype=np.int32)
        self._counts = np.zeros((width, new.alphabet.core_size), np.float32)
        self._filling, self._covering = np.zeros((2, width), np.float32)
        says = np.where(new.alphabet.unknown, 1e-3, 1).astype(np.float32)
        self._says = new.alphabet.meanings * says[:, None]
        self._new_ids: dict[int, Columns] = {}
        for row, weight in enumerate(weights):
            columns = np.flatnonzero(self._held[row])
            self._count(codes[row, columns], columns, weight)

        lengths = np.count_nonzero(self._held, axis=1)
        room = np.clip(_MOST_INDEXED_RESIDUES // max(1, lengths.mean()), 1, _MOST_INDEXED_ROWS)
        rows = np.union1d(np.linspace(0, len(codes) - 1, int(room), dtype=int), lengths.argmax())
        old = [codes[row][self._held[row]] for row in rows]
        self.index = WordIndex(
            Sequences.joining([*old, new[int(new.lengths.argmax())]], new.alphabet)
        )
        for row, its in zip(rows, old, strict=True):
            self.index.add(row, its)

    def search(self, codes: Cells) -> Hit | None:
        found = self.index.search(codes)
        if len(codes) > primers.LONGEST:
            return found.best
        return primers.usual_hit(found, len(codes), lambda row: self._relative(row)[1])

    def add(self, row: int, hit: Hit | None) -> None:
        codes = self._new[row]
        if hit and len(codes) <= primers.LONGEST:
            hit = primers.without_strays(hit, len(codes))
        first, stop, partners = self._best_partners(codes, hit)
        unmatched = int(np.count_nonzero(partners < 0))
        if self._keeps_length or not unmatched:
            columns = np.where(partners < 0, -1, first + partners)
        else:
            columns = self._widen(first, stop, _path(partners, stop - first))
        self._count(codes[columns >= 0], columns[columns >= 0], 1.0)
        self._new_ids[row] = np.where(columns < 0, np.int32(-1), self._ids[columns])
        if len(codes) <= self.index.longest_primer:
            return
        has_room = len(self.index.rows) < _MOST_INDEXED_ROWS
        is_unlike = has_room and (hit is None or hit.identity < 0.9)
        reaches_on = unmatched > 5 and not self._keeps_length
        if (hit and is_unlike and self.index.size < _MOST_INDEXED_RESIDUES) or (
            reaches_on and (min(partners[0], partners[-1]) < 0 or is_unlike)
        ):
            self.index.add(len(self._codes) + row, codes)

    def added(self, were_found: Mask) -> Added:
        old_count, old_width = self._held.shape
        occupied = np.zeros((old_count + len(self._new), len(self._ids)), bool)
        occupied[:old_count, self._places[:old_width]] = self._held
        for row, ids in self._new_ids.items():
            occupied[old_count + row, self._places[ids[ids >= 0]]] = True
        none = np.zeros(0, np.int32)
        kept = [self._new_ids.get(row, none) >= 0 for row in range(len(self._new))]
        return Added(occupied, kept, were_found, self._places[:old_width].astype(np.intp))

    def _best_partners(self, codes: Cells, hit: Hit | None) -> tuple[int, int, Columns]:
        """A window of columns, and each residue's column within it, or -1."""
        first, stop, band = 0, len(self._ids), None
        if not stop:
            return 0, 0, np.full(len(codes), -1, np.int32)
        if hit:
            letters, columns = self._relative(hit.row)
            first, stop = _window(hit, len(codes), columns, stop)
            if len(codes) * (stop - first) >= _FEWEST_BANDED_CELLS:
                here, there = hit.chain.pairs(8)
                anchors = (np.maximum.accumulate(columns)[there] - first).clip(0, stop - first)
                band = Band.through(here, anchors, (len(codes), stop - first), RADIUS // 2)
        counts = self._counts[first:stop]
        shares = counts / np.maximum(counts @ np.ones(counts.shape[1], np.float32), 1e-9)[:, None]
        occupancy = self._filling[first:stop] / np.maximum(self._covering[first:stop], 1e-9)
        needed = occupancy.copy()  # the share of the gap costs, for leaving a column out
        if hit:
            inside = (columns >= first) & (columns < stop)
            at = columns[inside] - first
            known = inside & ~self._alphabet.unknown[letters]
            shares[columns[known] - first] += self._alphabet.meanings[letters[known]]
            shares[columns[known] - first] /= 2
            # The closer the relative, the likelier the row has inherited its gaps.
            for each, say in ((occupancy, 0.5), (needed, np.clip(hit.identity**4, 0.5, 0.9))):
                each[at[0] : at[-1] + 1] *= 1 - say
                each[at] += say

        scores = _Scores.suiting(self._alphabet, hit)
        is_used = np.bincount(codes) > 0
        # The odds of an ambiguous letter are the mean of its meanings', so an unknown one scores 0.
        odds = scores.odds @ self._alphabet.meanings[: len(is_used)][is_used].T
        odds[:, self._alphabet.unknown[: len(is_used)][is_used]] = 1
        table = np.log(np.maximum(shares @ odds.astype(np.float32), 1e-3))
        table += (scores.bonus + np.log(np.maximum(occupancy, 1e-3)) / 2)[:, None]
        half, extend = scores.gap_open / 2, scores.gap_extend
        mine = Side(len(codes), half + extend, extend, half, end_open_share=0, end_extend_share=0)
        sites = np.ones(stop - first + 1, np.float32)  # only the alignment's own ends are ends
        sites[0] = scores.own_ends if first == 0 else 1
        sites[-1] = scores.own_ends if stop == len(self._ids) else 1
        extensions, least = extend * needed, long_deletion(self._alphabet)
        for start, end in hit.skips(least) if hit else ():  # these cost as one of the least length
            if len(lacked := columns[start:end][inside[start:end]] - first):
                extensions[lacked[0] : lacked[-1] + 1] *= min(1.0, least / len(lacked))
        theirs = Side(
            stop - first, (half + extend) * needed, extensions, half * needed,
            site_open=sites, site_extend=sites,
        )  # fmt: skip
        one_hot = np.eye(len(is_used), dtype=np.float32)[:, is_used][codes]
        partners = _outside_lacked_genes(
            lambda its: DpTable(Product(one_hot, its), mine, theirs, band).solve(),
            table,
            self._genes[first:stop],
        )
        is_primer = len(codes) <= primers.LONGEST and not self._alphabet.is_protein
        if is_primer and hit:
            primers.lay(
                partners,
                hit,
                np.where(inside, columns - first, -1),
                lambda its: self._fits(codes, np.where(its < 0, -1, first + its)),
            )
        return first, stop, partners

    def _fits(self, codes: Cells, columns: Indices) -> Mask:
        """[row, residue]: whether each of the indexed old rows has it in that column."""
        rows, ids = self.index.rows[self.index.rows < len(self._codes)], self._ids[columns]
        is_old = (columns >= 0) & (ids < self._codes.shape[1])
        letters = np.full((len(rows), len(codes)), GAP_CODE, np.uint8)
        letters[:, is_old] = self._codes[np.ix_(rows, ids[is_old])]
        is_known = (letters != GAP_CODE) & ~self._alphabet.unknown[letters]
        return np.asarray(self._alphabet.compatible[codes, letters] & is_known)

    def _relative(self, number: int) -> tuple[Cells, Columns]:
        """An indexed row's letters, and their columns; -1 for those that were left out."""
        if number < len(self._codes):
            ids = np.flatnonzero(self._held[number])
            return self._codes[number, ids], self._places[ids]
        row = number - len(self._codes)
        return self._new[row], np.where(
            self._new_ids[row] < 0, -1, self._places[self._new_ids[row]]
        )

    def _count(self, letters: Cells, columns: Indices, weight: float) -> None:
        if len(columns):
            self._counts[columns] += weight * self._says[letters]
            self._filling[columns] += weight
            self._covering[columns[0] : columns[-1] + 1] += weight

    def _widen(self, first: int, stop: int, path: Path) -> Indices:
        """Make the columns that the path adds to a window. Returns those of the row."""
        fresh = np.setdiff1d(path.first, path.second, assume_unique=True)
        before = first + np.searchsorted(path.second, fresh)
        padded = np.pad(self._covering, 1)
        self._covering = np.insert(
            self._covering, before, np.minimum(padded[before], padded[before + 1])
        )
        self._counts = np.insert(self._counts, before, 0, axis=0)
        self._filling = np.insert(self._filling, before, 0)
        self._genes = np.insert(self._genes, before, np.append(0, self._genes)[before])
        self._ids = np.insert(self._ids, before, len(self._ids) + np.arange(len(fresh)))
        self._places = np.empty_like(self._ids)
        self._places[self._ids] = np.arange(len(self._ids))
        return first + path.first.astype(np.intp)


def _outside_lacked_genes(
    solve: Callable[[Floats], Solution], table: Floats, genes: Indices
) -> Columns:
    """A row that lacks a gene has a long gap, into which a few residues may stray by chance.

    So the genes that it hardly touches are closed to it, unless those residues fit plainly there.
    """
    best = solve(table)
    touched = genes[best.partners[best.partners >= 0]]
    if not len(touched) or touched[0] == touched[-1]:
        return best.partners
    sizes = np.bincount(genes)
    is_lacked = are_strays(np.bincount(touched, minlength=len(sizes)), sizes)
    is_lacked[[touched[0], touched[-1]]] = False  # a piece may well end there
    for gene in np.flatnonzero(is_lacked):
        closed = np.where((genes == gene)[:, None], np.float32(-100), table)
        if (other := solve(closed)).score > best.score - TELLING_SCORE:
            best, table = other, closed
    return best.partners


def _window(hit: Hit, length: int, columns: Columns, width: int) -> tuple[int, int]:
    """The columns of the relative's residues that the row may reach."""
    (head, tail), (first, stop) = hit.query_span, hit.row_span
    low, high = first - 2 * head - _MARGIN, stop + 2 * (length - tail) + _MARGIN
    return (
        0 if low <= 0 else max(0, int(columns[:low].max())),
        width if high >= len(columns) or columns[high] < 0 else int(columns[high]) + 1,
    )


def _path(partners: Columns, width: int) -> Path:
    """A row's unmatched head stands next to its first match, not before the window."""
    path = Path.matching(partners, width)
    head = int((partners >= 0).argmax())
    if head:
        skipped = int(partners[head])
        path.first[:head] = skipped + np.arange(head)
        path.second[:skipped] = np.arange(skipped)
    return path
