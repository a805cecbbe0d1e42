"""Residues of new rows that may have landed in the wrong gene of a supermatrix."""

import numpy as np

from msaview.methods.parts.local_search import WordIndex
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.column_notes import ColumnNotes, stretches_of
from msaview.model.problem import SHIFTS_FRAME, WRONG_SIDE, Kind, Problem
from msaview.model.wording import counted

_MOST_STRAYS = 30
_LEAST_DOUBTFUL_GAP = 10  # columns by which a row falls short of the edges of two genes
_LEAST_UNMATCHED = 60  # residues; fewer may be the divergent end of a gene
_MOST_SEARCHED_ROWS, _MOST_HITS = 50, 10
_ALIKE = 0.75  # identity, which aligning unrelated residues does not reach


def are_strays(counts: Indices, columns: Indices | int) -> Mask:
    """Whether so many residues, in a gene of so many columns, may be there by chance."""
    return (counts > 0) & (counts < np.minimum(_MOST_STRAYS, np.divide(columns, 10)))


def stray_warnings(
    both: Alignment, old_count: int, notes: ColumnNotes, are_one: bool = False
) -> list[Problem]:
    """Of the rows after the first `old_count`. The `notes` are those of the joint layout.

    If those rows `are_one` alignment, none can stray where another holds it in place.
    """
    if not notes.partition:
        return []
    genes, added = notes.genes(both.width), both.take(np.arange(old_count, len(both)))
    names = _gene_names(notes, genes)
    unmatched = _unmatched_ends(both.cells[:old_count], added, genes, names)
    unmatched += _frameshifts(added, notes, names)
    as_one = Alignment(added.rows[:1], added.cells.max(axis=0, keepdims=True), added.alphabet)
    if are_one and not _stray_ends(as_one, genes, names):
        return unmatched
    return unmatched + _stray_ends(added, genes, names)


def frameshifts(alignment: Alignment) -> list[Problem]:
    """By its own partition."""
    notes = alignment.annotations.columns
    if not notes.partition or alignment.ragged or alignment.alphabet.is_protein:
        return []
    return _frameshifts(alignment, notes, _gene_names(notes, notes.genes(alignment.width)))


def _frameshifts(added: Alignment, notes: ColumnNotes, names: list[str]) -> list[Problem]:
    """Gaps inside a row that are no whole codons, in the genes whose parts are codon positions."""
    found, alphabet = [], added.alphabet
    stretches = stretches_of(notes.parts(added.width).tolist())
    for name, (part, is_coding) in zip(names, stretches, strict=True):
        if not is_coding:
            continue
        edges = np.diff(added.cells[:, part] != GAP, prepend=False, append=False)
        for index in np.flatnonzero(edges.sum(axis=1) > 2):
            row, cells = added.rows[index], added.cells[index]
            columns = np.flatnonzero(cells[part] != GAP)
            is_known = ~alphabet.unknown[alphabet.codes[cells[part][columns]]]
            shifts = np.flatnonzero((np.diff(columns) % 3 != 1) & is_known[:-1] & is_known[1:])
            if len(shifts):
                at = int(np.count_nonzero(cells[: part.start] != GAP) + shifts[0])
                text = f"has a gap or an insertion in {name} that {SHIFTS_FRAME}"
                found.append(Problem(Kind.RESULT, text, row.id, (at, at + 1)))
    return found


def _stray_ends(added: Alignment, genes: Indices, names: list[str]) -> list[Problem]:
    """The last bases of one gene may have landed in another."""
    sizes = np.bincount(genes)
    stops = np.cumsum(sizes)
    found = []
    for row, cells in zip(added.rows, added.cells, strict=True):
        columns = np.flatnonzero(cells != GAP)
        own = genes[columns]
        is_stray = are_strays(np.bincount(own, minlength=len(sizes)), sizes)
        for gene in np.flatnonzero(is_stray):
            places = np.flatnonzero(own == gene)
            few = counted(len(places), "residue")
            text = f"has only {few} in {names[gene]}, which may belong to another part"
            found.append(Problem(Kind.RESULT, text, row.id, tuple(places.tolist())))
        for at in np.flatnonzero(np.diff(own)).tolist():
            left, right = own[at : at + 2]
            short = stops[left] - 1 - columns[at] + columns[at + 1] - stops[right - 1]
            if short >= _LEAST_DOUBTFUL_GAP and not is_stray[[left, right]].any():
                text = f"has a gap between {names[left]} and {names[right]}, {WRONG_SIDE}"
                found.append(Problem(Kind.RESULT, text, row.id, (at, at + 1)))
    return found


def _unmatched_ends(
    old: Cells, added: Alignment, genes: Indices, names: list[str]
) -> list[Problem]:
    """Long stretches, at an end of a gene, that are like none of the old rows there.

    Those are a gene that is out of order, or more of its neighbour than the matrix holds.
    """
    alphabet, found = added.alphabet, []
    new = alphabet.codes[added.cells]
    stops = np.cumsum(np.bincount(genes)).tolist()
    for name, first, stop in zip(names, [0, *stops], stops, strict=False):
        mine = [row[row != GAP_CODE] for row in new[:, first:stop]]
        if max(map(len, mine)) < _LEAST_UNMATCHED:
            continue
        sample = _sample(alphabet.codes[old[:, first:stop]], alphabet)
        index = WordIndex.holding([row[row != GAP_CODE] for row in sample], alphabet)
        for row, laid, codes in zip(added.rows, new, mine, strict=True):
            places = _unmatched(codes, index, ~alphabet.unknown[codes])
            columns = np.flatnonzero(laid[first:stop] != GAP_CODE)[places]
            # No search tells a match from chance in data of two letters, such as restriction sites.
            if len(places) and (sample[:, columns] == codes[places]).mean(axis=1).max() < _ALIKE:
                text = (
                    f"has {len(places):,} residues in {name} that match none of the rows there, "
                    "and may belong to another part"
                )
                places += np.count_nonzero(laid[:first] != GAP_CODE)
                found.append(Problem(Kind.RESULT, text, row.id, tuple(places.tolist())))
    return found


def _sample(codes: Cells, alphabet: Alphabet) -> Cells:
    """Of the rows that have the gene, which may be few."""
    counts = np.count_nonzero((codes != GAP_CODE) & ~alphabet.unknown[codes], axis=1)
    rows = np.flatnonzero(2 * counts >= counts.max())
    return codes[rows[:: -(-len(rows) // _MOST_SEARCHED_ROWS)]]


def _unmatched(codes: Cells, index: WordIndex, is_known: Mask) -> Indices:
    hits, known = index.search(codes), np.flatnonzero(is_known)
    spans = [hits.hit(rank).query_span for rank in range(min(len(hits.rows), _MOST_HITS))]
    head = min((first for first, _ in spans), default=len(codes))
    tail = max((stop for _, stop in spans), default=len(codes))
    ends = (known[known < head], known[known >= tail])
    return np.concatenate([each if len(each) >= _LEAST_UNMATCHED else each[:0] for each in ends])


def _gene_names(notes: ColumnNotes, genes: Indices) -> list[str]:
    """That of a set of just a gene's columns, or else those of its parts."""
    parts, names = notes.parts(len(genes)), []
    whole = {
        (len(own), int(own[0]), int(own[-1])): each.name
        for each in notes.sets
        if len(own := each.columns)
    }
    for own in np.split(np.arange(len(genes)), np.flatnonzero(np.diff(genes)) + 1):
        name = "/".join(notes.sets[each].name for each in np.unique(parts[own]) if each >= 0)
        names.append(whole.get((len(own), int(own[0]), int(own[-1])), name or "no part"))
    return names
