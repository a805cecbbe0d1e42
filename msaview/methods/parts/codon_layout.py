"""Alignments in which each codon has three columns: recognising one, and laying out rows in one."""

from itertools import compress

import numpy as np

from msaview.methods.parts.dp import Floats
from msaview.methods.parts.frames import Frame
from msaview.methods.parts.growing import Added, add_rows
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.codon_view import Codons
from msaview.model.genetic_codes import MITOCHONDRIAL_CODES, STANDARD, amino_acids
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences

# The cells of a codon that one base, or two, may take. Of equally good ones, the first is taken.
_PLACINGS = {1: ([0], [1], [2]), 2: ([0, 1], [0, 2], [1, 2])}
SHORTEST_GENE = 60  # bases; a shorter piece is better placed by them
_SAMPLED_ROWS = 50
_FEWEST_CODONS = 50  # from an ATG; twice as many without, and thrice by another genetic code


def triplets(codes: Cells) -> Cells:
    """[row, codon, 3]"""
    padded = np.pad(codes, ((0, 0), (0, -codes.shape[1] % 3)), constant_values=GAP_CODE)
    return padded.reshape(len(codes), -1, 3)


def code_of_layout(codes: Cells, code: int) -> int | None:
    """The genetic code by which most long rows are genes that keep to the triplets of columns."""
    codons = triplets(codes[:: -(-len(codes) // _SAMPLED_ROWS)])
    rows = [row[(row != GAP_CODE).any(axis=1)] for row in codons]
    rows = [row for row in rows if len(row) >= _FEWEST_CODONS]
    for each in (code, *MITOCHONDRIAL_CODES):
        genes = 0
        for row in rows:
            inner = row[1:-1]
            factor = 3 if each != code else 1 if row[0].tolist() == [0, 3, 2] else 2
            has_stop = (amino_acids(each)[tuple(inner.T)] == ord("*")).any()
            genes += len(row) >= factor * _FEWEST_CODONS and not has_stop and GAP_CODE not in inner
        if genes and genes >= len(rows) / 2:
            return each
    return None


def codons_of(alignment: Alignment, rows: Indices | None = None) -> Codons | None:
    """If it is an alignment of codons, whose frame must survive; or if these of its rows are."""
    rows = np.arange(len(alignment)) if rows is None else rows
    if alignment.alphabet.is_protein or alignment.ragged or not alignment.width * len(rows):
        return None
    sample = alignment.cells[rows[:: -(-len(rows) // _SAMPLED_ROWS)]]
    code = code_of_layout(alignment.alphabet.codes[sample], STANDARD)
    return Codons(0, code) if code else None


def as_bases(residues: Mask, codons: list[Cells], others: Cells | None = None) -> Mask:
    """Spread a layout of amino acids over three times the columns.

    A broken codon goes where it is most like the whole ones of its column, also those of `others`.
    """
    placed = np.full((*residues.shape, 3), GAP_CODE, np.uint8)
    placed[residues] = np.concatenate(codons)
    is_whole = placed[:, :, 2] != GAP_CODE
    occupied = np.repeat(is_whole[:, :, None], 3, axis=2)
    for row, column in np.argwhere(residues & ~is_whole).tolist():
        bases = placed[row, column][placed[row, column] != GAP_CODE]
        placings = _PLACINGS[len(bases)]
        if not residues[row, column + 1 :].any():
            cells = placings[0]
        elif not residues[row, :column].any():
            cells = placings[-1]
        else:
            whole = placed[is_whole[:, column], column]
            whole = whole if others is None else np.vstack([whole, others[:, column]])
            fits = [np.count_nonzero(whole[:, each] == bases) for each in placings]
            cells = placings[np.argmax(fits)]
        occupied[row, column, cells] = True
    return occupied.reshape(len(residues), 3 * residues.shape[1])


def add_genes(
    codes: Cells,
    weights: Floats,
    frames: list[Frame],
    keep_length: bool,
    progress: Progress,
    genes: Indices,
) -> tuple[Added, Mask]:
    """As `add_rows`, but as proteins, so that the frame of the columns holds.

    It takes only the rows whose protein a search finds, and also returns which those are.
    """
    old, protein, width = triplets(codes), Alphabet.PROTEIN, codes.shape[1]
    added = add_rows(
        protein.codes[amino_acids(frames[0].code)[old[..., 0], old[..., 1], old[..., 2]]], weights,
        Sequences.joining([frame.protein for frame in frames], protein), keep_length, progress,
        genes[::3], guesses=False,
    )  # fmt: skip
    taken = added.were_found
    widened = np.full((len(old), added.occupied.shape[1], 3), GAP_CODE, np.uint8)
    widened[:, added.columns] = old
    pairs = list(compress(zip(frames, added.kept, strict=True), taken))
    codons = [old[0, :0], *(each.codons[kept] for each, kept in pairs)]
    new = as_bases(added.occupied[len(old) :][taken], codons, widened)
    occupied = np.vstack([(widened != GAP_CODE).reshape(len(old), -1), new])
    kept_bases = [np.repeat(kept, np.diff(frame.bounds)) for frame, kept in pairs]
    columns = (3 * added.columns[:, None] + np.arange(3)).ravel()[:width]
    stop = width if keep_length else max(columns[-1], np.flatnonzero(occupied.any(axis=0))[-1]) + 1
    for kept, beyond in zip(kept_bases, new[:, stop:].sum(axis=1), strict=True):
        kept[np.flatnonzero(kept)[::-1][:beyond]] = False
    return Added(occupied[:, :stop], kept_bases, taken[taken], columns), taken


def in_frame_again(added: Added, phases: Indices | None = None) -> Added:
    """With empty columns wherever new ones have shifted the old out of their frame.

    `phases` are the old columns' places in their codons, and -1 outside genes. Without them, all
    columns are codons, from the first on.
    """
    count = len(added.columns)
    own = np.arange(count) % 3 if phases is None else phases
    goes_on = np.append(phases is None, (own[:-1] >= 0) & (own[1:] == (own[:-1] + 1) % 3))
    added = _between_codons(added, np.where(goes_on[1:], own[:-1], 2))
    lacking: Indices = -(np.diff(added.columns, prepend=-1) - 1) % 3 * goes_on
    before = np.repeat(added.columns, lacking)
    before[: lacking[0]] = 0
    occupied = np.insert(added.occupied, before, False, axis=1)
    return added._replace(occupied=occupied, columns=added.columns + np.cumsum(lacking))


def _between_codons(added: Added, phases: Indices) -> Added:
    """New columns within a codon go to its nearer edge, so that its own three stay together."""
    occupied, columns = added.occupied.copy(), added.columns.copy()
    for at in np.flatnonzero(np.diff(columns) > 1).tolist():
        if (place := int(phases[at])) == 2:
            continue
        span = occupied[:, columns[at] + place : columns[at + 1] + place]
        packed = np.arange(span.shape[1]) < span.sum(axis=1, keepdims=True)
        span[:] = packed if place else packed[:, ::-1]
        columns[at + place] = columns[at + 1 - place] + (1 if place else -1)
    return added._replace(occupied=occupied, columns=columns)
