"""What a change of bases does to the proteins of a reference row."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Cells, Indices
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.annotated_rows import RowPlaces
from msaview.model.features import CDS, Feature
from msaview.model.genetic_codes import STANDARD, code_names, start_codons, translate
from msaview.model.nucleotides import reverse_complement
from msaview.scoring.row_differences import common_start, runs_of

_UNKNOWN, _NEAR = ord("N"), 6
_RNA_KINDS = ("tRNA", "rRNA", "ncRNA", "tmRNA")
_SILENT = re.compile(r"=|([A-Z*])\d+\1")
_LETTERS = {Alphabet.PROTEIN.residue_name(each): each for each in Alphabet.PROTEIN.letters}


class Effect(NamedTuple):
    """In one gene: `D614G`, `H69_V70del`, `R214_D215insEPE`, `E156_R158delinsG` or `K12fs`."""

    gene: str
    change: str

    @property
    def is_silent(self) -> bool:
        return _SILENT.fullmatch(self.change) is not None


def coding_features(alignment: Alignment, row: int) -> list[Feature]:
    """Its CDSs; or, if it has none, its genes."""
    features = alignment.annotations.features_of(alignment.rows[row].id)
    kind = CDS if CDS in features.kinds else "gene"
    return [] if alignment.alphabet.is_protein else [each for each in features if each.kind == kind]


class _Gene:
    """`columns[3 * k + i]` holds base i of codon k; it is -1 where the reference lacks that."""

    def __init__(
        self, alignment: Alignment, row: int, places: RowPlaces, feature: Feature, code: int
    ) -> None:
        self.name = feature.name or feature.kind
        self._alphabet, self._is_reverse = (
            alignment.alphabet,
            (feature.strand < 0) != places.is_turned,
        )
        own = feature.detail("transl_table")
        self._code = int(own) if own.isdecimal() and int(own) in code_names() else code
        own_places = feature.places()[feature.phase :]
        columns, skipped = places.columns_of(own_places), np.abs(np.diff(own_places)) - 1
        self._skips = {int(at): int(skipped[at]) for at in np.flatnonzero(np.isin(skipped, (1, 2)))}
        self.columns = np.pad(columns, (0, -len(columns) % 3), constant_values=-1)
        exceptions = [value for key, value in feature.details if key == "transl_except"]
        named = re.findall(r"aa:(\w+)", " ".join(exceptions))
        # A stop may be completed by the transcript's tail.
        self._tail = len(columns) if "TERM" in named else len(self.columns)
        self._starts = [] if feature.phase else start_codons(self._code)
        self._bases = self._read(alignment.cells[row], slice(None))
        protein = self._translated(self._bases, 0)
        if len(recoded := {_LETTERS.get(each) for each in named} - {None}) == 1:
            protein = protein[:-1].replace("*", str(recoded.pop())) + protein[-1:]
        self._protein, self.has_inner_stop = protein, "*" in protein[:-1]

    def skips_near(self, offset: int, count: int) -> bool:
        """Whether it leaves out so many bases nearby, as where the reference has a frameshift."""
        return any(size == count and abs(at - offset) <= _NEAR for at, size in self._skips.items())

    def substitution(self, cells: Cells, offset: int) -> str:
        """With all that the row has changed in that codon."""
        codon = offset // 3
        new = self._translated(self._read(cells, slice(3 * codon, 3 * codon + 3)), codon)
        return f"{self._residue(codon)}{new.replace('X', '?')}"

    def indel(self, cells: Cells, edits: Sequence["Indel"]) -> str:
        """Of one, or of several together."""
        first, stop = edits[0].first, max(each.stop for each in edits)
        if any(each.first == 0 and each.stop > len(self.columns) - 3 for each in edits):
            return "deleted"
        if _shift(edits):
            is_in_start = first < 3 and self._starts and self._protein.startswith("M")
            return "M1?" if is_in_start else f"{self._residue(first // 3)}fs"
        low, high = first // 3, -(-stop // 3)
        part = slice(3 * low, 3 * high)
        bases = self._read(cells, part)
        bases = np.where(bases == GAP, self._bases[part], bases)  # beyond the row's ends
        for each in edits:
            bases[each.first - 3 * low : each.stop - 3 * low] = GAP
        for _, at, _, inserted, _ in reversed(edits):
            new = reverse_complement(inserted, self._alphabet) if self._is_reverse else inserted
            bases = np.insert(bases, at - 3 * low, new)
        bases = bases[bases != GAP]
        return self._named(low, high, self._translated(bases, low))

    def _named(self, low: int, high: int, new: str) -> str:
        """The change of the residues low..high-1 into others."""
        old = self._protein[low:high]
        if old == new:
            return f"{self._residue(low)}{new[0]}"
        before, after = (np.frombuffer(each.encode(), np.uint8) for each in (old, new))
        head = common_start(before, after)
        tail = common_start(before[head:][::-1], after[head:][::-1])
        low, high, new = low + head, high - tail, new[head : len(new) - tail]
        if low == high:
            return f"{self._residue(low - 1)}_{self._residue(low)}ins{new}"
        if high - low == len(new) == 1:
            return f"{self._residue(low)}{new}"
        span = self._residue(low) + f"_{self._residue(high - 1)}" * (high - low > 1)
        return f"{span}del" + f"ins{new}" * bool(new)

    def _residue(self, codon: int) -> str:
        return f"{self._protein[codon] if 0 <= codon < len(self._protein) else 'X'}{codon + 1}"

    def _read(self, cells: Cells, part: slice) -> Cells:
        columns = self.columns[part]
        bases = np.where(columns < 0, np.uint8(_UNKNOWN), cells[columns])
        bases = reverse_complement(bases, self._alphabet)[::-1] if self._is_reverse else bases
        bases[max(0, self._tail - (part.start or 0)) :] = ord("A")
        return bases

    def _translated(self, bases: Cells, first_codon: int) -> str:
        protein = translate(bases[None], self._code).tobytes().decode()
        codon = bases[:3].tobytes().decode().upper().replace("U", "T")
        return "M" + protein[1:] if first_codon == 0 and codon in self._starts else protein


class Indel(NamedTuple):
    """The bases first..stop-1 of a gene give way to others.

    It `may_miss` the gene if it could as well stand outside.
    """

    gene: _Gene
    first: int
    stop: int
    inserted: Cells
    may_miss: bool = False

    @property
    def shift(self) -> int:
        return len(self.inserted) - (self.stop - self.first)


def genes_with_stops(alignment: Alignment, row: int, features: list[Feature]) -> list[str]:
    """The names of those that do not translate to their end."""
    if alignment.alphabet.is_protein or not features:
        return []
    places = RowPlaces(alignment, row)
    genes = (_Gene(alignment, row, places, each, STANDARD) for each in features)
    return [each.name for each in genes if each.has_inner_stop]


class Genes:
    """The coding features of one row, by column. `code` is for those that name no genetic code."""

    def __init__(self, alignment: Alignment, row: int, code: int) -> None:
        places = RowPlaces(alignment, row)
        self._genes = [
            _Gene(alignment, row, places, each, code) for each in coding_features(alignment, row)
        ]
        self._rnas = [
            (
                Effect(each.name or each.kind, ""),
                int(columns[columns >= 0].min()),
                int(columns.max()),
            )
            for each in alignment.annotations.features_of(alignment.rows[row].id)
            if each.kind in _RNA_KINDS and (columns := places.columns_of(each.places())).max() >= 0
        ]
        sizes = [len(each.columns) for each in self._genes]
        columns = np.concatenate([np.zeros(0, np.intp), *(each.columns for each in self._genes)])
        order = np.argsort(columns, kind="stable")
        self._columns, self._owners = columns[order], np.repeat(np.arange(len(sizes)), sizes)[order]
        self._offsets = order - (np.cumsum(sizes) - sizes)[self._owners].astype(np.intp)
        self._sites: dict[int, list[tuple[_Gene, int]]] = {}
        self._known: dict[tuple[_Gene, int, bytes], Effect] = {}

    def __bool__(self) -> bool:
        return bool(self._genes)

    def at(self, column: int) -> list[tuple[_Gene, int]]:
        """The genes that have a base there, and which of their bases it is."""
        if column not in self._sites:
            self._sites[column] = [
                (gene, each)
                for gene, found in self._within(column, column)
                for each in found.tolist()
            ]
        return self._sites[column]

    def of_substitution(self, cells: Cells, gene: _Gene, offset: int) -> Effect:
        start = offset - offset % 3
        key = gene, start, cells[gene.columns[start : start + 3]].tobytes()
        if key not in self._known:
            self._known[key] = Effect(gene.name, gene.substitution(cells, offset))
        return self._known[key]

    def of_rna(self, first: int, stop: int) -> tuple[Effect, ...]:
        """The RNA genes that reach into these columns. They have no change to name."""
        return tuple(each for each, low, high in self._rnas if low < stop and first <= high)

    def deletion(self, first: int, last: int) -> Iterator[Indel]:
        for gene, offsets in self._within(first, last):
            for run in runs_of(offsets):
                start, nothing = int(run[0]), np.zeros(0, np.uint8)
                may_miss = gene.skips_near(start, len(run))
                yield Indel(gene, start, start + len(run), nothing, may_miss)

    def insertion(self, left: int, right: int, bases: Cells) -> Iterator[Indel]:
        """Between two neighbouring residues of the reference, in those columns."""
        for gene, offsets in self._within(left, right):
            for offset in offsets[1:][np.diff(offsets) == 1].tolist()[:1]:
                yield Indel(gene, offset, offset, bases)

    def _within(self, first: int, last: int) -> Iterator[tuple[_Gene, Indices]]:
        part = slice(*np.searchsorted(self._columns, [first, last + 1]))
        owners, offsets = self._owners[part], self._offsets[part]
        for owner in dict.fromkeys(owners.tolist()):
            yield self._genes[owner], np.sort(offsets[owners == owner])


class RowEffects:
    """The effects of one row's changes.

    Indels that share a codon are one change of the protein, and so are those that shift the frame
    and restore it before any stop. The substitutions among them belong to it too.
    """

    def __init__(self, genes: Genes, cells: Cells, indels: Sequence[Indel]) -> None:
        self._genes, self._cells = genes, cells
        self._of_indels: dict[int, Effect] = {}
        self._of_codons: dict[tuple[_Gene, int], Effect] = {}
        for gene in dict.fromkeys(each.gene for each in indels):
            own = sorted((each for each in indels if each.gene is gene), key=lambda each: each[1:3])
            groups = self._groups(gene, own)
            if any(each.may_miss for each in own) and any(map(_shift, groups)):
                groups = self._groups(gene, [each for each in own if not each.may_miss])
            for group in groups:
                self._note(gene, group)

    def of_substitution(self, column: int) -> Iterator[Effect]:
        for gene, offset in self._genes.at(column):
            joint = self._of_codons.get((gene, offset // 3))
            yield joint or self._genes.of_substitution(self._cells, gene, offset)

    def of_indels(self, indels: list[Indel]) -> list[Effect]:
        return [self._of_indels.get(id(each), Effect(each.gene.name, "=")) for each in indels]

    def _groups(self, gene: _Gene, indels: list[Indel]) -> list[list[Indel]]:
        groups, waiting = [], _by_shared_codons(indels)
        while waiting:
            count = self._restoring(gene, waiting) or 1
            groups.append([each for cluster in waiting[:count] for each in cluster])
            del waiting[:count]
        return groups

    def _restoring(self, gene: _Gene, clusters: list[list[Indel]]) -> int | None:
        """How many of them it takes to be in frame again, if no stop comes first."""
        indels: list[Indel] = []
        for count, cluster in enumerate(clusters, 1):
            indels += cluster
            if not _shift(indels):
                change = gene.indel(self._cells, indels) if count > 1 else "in frame"
                return None if "*" in change.partition("ins")[2] + change[-1] else count
        return None

    def _note(self, gene: _Gene, indels: list[Indel]) -> None:
        effect = Effect(gene.name, gene.indel(self._cells, indels))
        self._of_indels |= dict.fromkeys(map(id, indels), effect)
        if not _shift(indels):
            codons = range(indels[0].first // 3, _codons_end(indels))
            self._of_codons |= {(gene, codon): effect for codon in codons}


def _shift(indels: Sequence[Indel]) -> int:
    return sum(each.shift for each in indels) % 3


def _codons_end(indels: list[Indel]) -> int:
    return -(-max(each.stop for each in indels) // 3)


def _by_shared_codons(indels: list[Indel]) -> list[list[Indel]]:
    """Those that touch are together too."""
    clusters: list[list[Indel]] = []
    for indel in indels:
        if clusters and (
            indel.first // 3 < _codons_end(clusters[-1])
            or any(each.stop == indel.first for each in clusters[-1])
        ):
            clusters[-1].append(indel)
        else:
            clusters.append([indel])
    return clusters
