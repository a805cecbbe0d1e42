"""How each row differs from a reference row: substitutions, deletions and insertions."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import STANDARD
from msaview.model.nucleotides import reverse_complement
from msaview.model.numbering import NO_NUMBER, PLACES_APART
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import missing_data
from msaview.model.residues import ResidueMap
from msaview.scoring.coding import Effect, Genes, Indel, RowEffects
from msaview.scoring.row_differences import RowAtSites, common_start, merge_indels, runs_of

NOTHING = "-"
_FURTHEST_SLIDE = 30
_BESIDE_RUN = 5  # residues; so many may match by chance on the wrong side of a gap


class Variant(NamedTuple):
    """`position` is the reference's number for the first residue of `ref`, and for an insertion
    that of the residue before it. `site` counts the reference's residues before that one. `first`
    and `stop` are columns.
    """

    row: int
    position: int
    ref: str
    alt: str
    site: int
    first: int
    stop: int
    effects: tuple[Effect, ...] = ()

    @property
    def gene(self) -> str:
        return ";".join(each.gene for each in self.effects)

    @property
    def protein_change(self) -> str:
        return ";".join(each.change for each in self.effects)


_WithIndels = tuple[Variant, list[Indel]]


class Reference:
    """A row to compare others with. Its *sites* are its numbered residues.

    Where the numbers of nucleotides run downwards, all is read on the other strand, to which they
    belong. A row says nothing beyond its own ends, nor by an ambiguous letter, nor where a user
    has deleted its residues or the reference's.
    """

    def __init__(self, alignment: Alignment, row: int, code: int = STANDARD) -> None:
        alignment.require_aligned()
        self.alignment, self.row = alignment, row
        residues, self._alphabet = ResidueMap(alignment), alignment.alphabet
        columns, numbers = residues.columns(row), residues.numbers(row)
        is_numbered = numbers != NO_NUMBER
        columns, self.numbers = columns[is_numbered], numbers[is_numbered]
        if not len(columns):
            raise MsaviewError(f"the reference {alignment.labels[row]} has no residues")
        steps = np.sign(np.diff(self.numbers)).sum()
        self._is_flipped = bool(steps < 0) and not self._alphabet.is_protein
        if self._is_flipped:
            columns, self.numbers = columns[::-1], self.numbers[::-1]
        self.columns: Indices = columns
        self._oriented = alignment.width - 1 - columns if self._is_flipped else columns
        self.letters = self.letters_at(np.array([row]), slice(None))[0]
        self.genes = Genes(alignment, row, code)
        self._is_cut: Mask = np.abs(np.diff(self.numbers)) != 1  # after each site
        self._is_vague = self._where_vague(row)[0][is_numbered[:: -1 if self._is_flipped else 1]]
        self._is_plain = np.arange(len(self._alphabet.unknown)) < self._alphabet.core_size
        self._is_plain[self._alphabet.codes[list(b"UO*")]] |= self._alphabet.is_protein

    def letters_at(self, rows: Indices, sites: slice) -> Cells:
        """In upper case, on the strand of the numbers."""
        cells = self.alignment.cells[np.ix_(rows, self.columns[sites])]
        return _upper(
            reverse_complement(cells, self._alphabet)[:, ::-1] if self._is_flipped else cells
        )

    def variants(self, rows: Iterable[int], progress: Progress = SILENT) -> Iterator[Variant]:
        for row in progress.over([each for each in rows if each != self.row]):
            own, covered = self._at_sites(row)
            cells = np.full(self.alignment.width, GAP, np.uint8)
            cells[self._oriented] = own.letters
            gaps = [*self._deletions(row, own, covered), *self._insertions(row, own)]
            indels = [each for _, its in gaps for each in its]
            effects = RowEffects(self.genes, self._flipped(cells), indels)
            found = [*self._substitutions(row, own.letters, effects)]
            judged = [
                each._replace(effects=_distinct(effects.of_indels(its))) for each, its in gaps
            ]
            shared = {effect for each in judged if self._is_known(each) for effect in each.effects}
            found += [each for each in judged if self._is_known(each) or shared & {*each.effects}]
            for each in sorted(found, key=lambda each: each.position):
                yield each._replace(
                    effects=each.effects or self.genes.of_rna(each.first, each.stop)
                )

    def _is_known(self, indel: Variant) -> bool:
        """One of ambiguous letters alone counts for the frame, but is listed only with another."""
        letters = np.frombuffer((indel.ref + indel.alt).encode(), np.uint8)
        return bool(self._is_plain[self._alphabet.codes[letters]].any())

    def _flipped(self, cells: Cells) -> Cells:
        """From the alignment's strand to that of the numbers, or back."""
        return reverse_complement(cells, self._alphabet) if self._is_flipped else cells

    def _at_sites(self, row: int) -> tuple[RowAtSites, range]:
        """Also the sites between the row's ends."""
        cells, alphabet = _upper(self._flipped(self.alignment.cells[row])), self._alphabet
        columns, own = np.flatnonzero(cells != GAP), RowAtSites.of(cells, self._oriented)
        ends = (columns[0], columns[-1] + 1) if len(columns) else (0, 0)
        covered = range(*np.searchsorted(self._oriented, ends).tolist())
        is_vague, is_cut = self._where_vague(row)
        lacked = covered.start + np.flatnonzero(own.letters[covered.start : covered.stop] == GAP)
        before = np.searchsorted(columns, self._oriented[lacked]) - 1
        is_unknown = is_cut[before] | is_vague[before] | is_vague[before + 1]
        for run in runs_of(lacked) if self._is_vague.any() else ():
            is_unknown[np.searchsorted(lacked, run)] |= self._is_vague[run].any()
        own.letters[lacked[is_unknown]] = ord("X" if alphabet.is_protein else "N")
        for site in list(own.inserted):
            first, stop = np.searchsorted(columns, self._oriented[site : site + 2])
            if self._is_cut[site] or self._is_vague[site] or is_vague[first:stop].any():
                del own.inserted[site]
        if not alphabet.is_protein:
            merge_indels(own, self.letters, covered, alphabet)
        return own, covered

    def _where_vague(self, row: int) -> tuple[Mask, Mask]:
        """Of each residue: whether it is in or near a run of unknown ones, whose length says
        nothing; and whether a user has deleted those after it.
        """
        order, own = (
            slice(None, None, -1 if self._is_flipped else 1),
            self.alignment.take(np.array([row])),
        )
        in_run = missing_data(own)[0, own.cells[0] != GAP][order]
        counts, at = np.append(0, np.cumsum(in_run)), np.arange(len(in_run))
        is_near = counts.take(at + _BESIDE_RUN + 1, mode="clip") > counts.take(
            at - _BESIDE_RUN, mode="clip"
        )
        steps = np.abs(np.diff(ResidueMap(own).places(0)[order]))
        return is_near, (steps > 1) & (steps < PLACES_APART // 2)

    def _substitutions(self, row: int, letters: Cells, effects: RowEffects) -> Iterator[Variant]:
        codes = self._alphabet.codes
        sites = np.flatnonzero((letters != self.letters) & (letters != GAP))
        mine, theirs = codes[letters[sites]], codes[self.letters[sites]]
        for site in sites[
            (mine != theirs) & self._is_plain[mine] & self._is_plain[theirs]
        ].tolist():
            column = int(self.columns[site])
            found = _distinct(effects.of_substitution(column)) if self.genes else ()
            ref, alt = chr(self.letters[site]), chr(letters[site])
            yield Variant(row, int(self.numbers[site]), ref, alt, site, column, column + 1, found)

    def _deletions(self, row: int, own: RowAtSites, covered: range) -> Iterator[_WithIndels]:
        sites = covered.start + np.flatnonzero(own.letters[covered.start : covered.stop] == GAP)
        breaks = (np.diff(sites) != 1) | self._is_cut[sites[:-1]]
        for run in np.split(sites, np.flatnonzero(breaks) + 1) if len(sites) else ():
            first, last = sorted(self.columns[run[[0, -1]]].tolist())
            site, ref = int(run[0]), self.letters[run].tobytes().decode()
            variant = Variant(row, int(self.numbers[site]), ref, NOTHING, site, first, last + 1)
            yield (
                variant,
                self._with_leeway(own, site, site + len(run), self.genes.deletion(first, last)),
            )

    def _insertions(self, row: int, own: RowAtSites) -> Iterator[_WithIndels]:
        for site, bases in sorted(own.inserted.items()):
            left, right = sorted(self.columns[site : site + 2].tolist())
            held = left + 1 + np.flatnonzero(self.alignment.cells[row, left + 1 : right] != GAP)
            first, last = held[[0, -1]].tolist() if len(held) else (left, right)
            alt = bases.tobytes().decode()
            variant = Variant(row, int(self.numbers[site]), NOTHING, alt, site, first, last + 1)
            indels = self.genes.insertion(left, right, self._flipped(bases))
            yield variant, self._with_leeway(own, site + 1, site + 1, indels)

    def _with_leeway(
        self, own: RowAtSites, first: int, stop: int, found: Iterable[Indel]
    ) -> list[Indel]:
        """Of an indel over the sites first..stop-1. In a repeat it could as well stand a little to
        either side, and may then miss a gene.
        """
        indels = list(found)
        if not any(each.shift % 3 for each in indels) or not 0 < first <= stop < len(self.columns):
            return indels
        before = own.residues(first - _FURTHEST_SLIDE, stop)[::-1][:_FURTHEST_SLIDE]
        after = own.residues(first, stop + _FURTHEST_SLIDE)[:_FURTHEST_SLIDE]
        left = common_start(before, self.letters[:stop][::-1][: first - 1])
        right = common_start(after, self.letters[first:][: len(self.columns) - stop - 1])
        for step in range(-left, right + 1):
            ends = (first + step, stop + step - 1)  # of an insertion: the sites around it
            low, high = sorted(self.columns[list(ends)].tolist())
            there = (
                self.genes.deletion(low, high)
                if first < stop
                else self.genes.insertion(low, high, before[:0])
            )
            hit = {each.gene for each in there}
            indels = [each if each.gene in hit else each._replace(may_miss=True) for each in indels]
        return indels


def _distinct(effects: Iterable[Effect]) -> tuple[Effect, ...]:
    return tuple(dict.fromkeys(effects))


def variable_columns(counts: np.ndarray, alphabet: Alphabet, least: int = 1) -> Mask:
    """From counts without end gaps: those with two plain residues, or with one and a gap.

    Each of the two must be in at `least` so many rows.
    """
    plain = np.count_nonzero(counts[:, : alphabet.core_size] >= least, axis=1)
    is_variable: Mask = plain + (counts[:, GAP_CODE] >= least) > 1
    return is_variable


def _upper(cells: Cells) -> Cells:
    return np.where(cells >= ord("a"), cells - np.uint8(32), cells)
