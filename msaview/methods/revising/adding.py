"""Adding rows to an alignment, and bringing rows onto the others' strand and origin."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msaview.methods.parts.checking import frame_problems, orientation_problems
from msaview.methods.parts.codon_layout import (
    SHORTEST_GENE,
    add_genes,
    code_of_layout,
    in_frame_again,
    triplets,
)
from msaview.methods.parts.frames import Frame, find_frames
from msaview.methods.parts.growing import Added, add_rows
from msaview.methods.parts.method import Result
from msaview.methods.parts.orientation import Orientation, find_orientation
from msaview.methods.parts.repeats import Repeats
from msaview.methods.parts.short_rows import are_primers
from msaview.methods.parts.strays import stray_warnings
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.annotated_rows import carried_notes
from msaview.model.column_notes import ColumnNotes
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import STANDARD, amino_acids
from msaview.model.problem import IN_REPEAT, UNCERTAIN_PLACE, Kind, Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import rows_without
from msaview.model.sequences import Sequences
from msaview.model.wording import counted
from msaview.scoring.gappiness import coding_stretches
from msaview.trees.weights import alignment_weights

_MOST_SAMPLED_ROWS = 50
_SHORTEST_SOUND = 300  # bases; in fewer, a wrong frame may well have no stop
_MOST_STRADDLING = 10  # codons; a frameshift is found only to within a few


@dataclass(frozen=True)
class Choices:
    """How rows are added.

    With `keep_length`, residues that would need a new column are left out. `code` is the genetic
    code, in case the alignment is one of codons.
    """

    keep_length: bool = False
    orient: bool = False
    code: int = STANDARD


def require_same_kind(alignment: Alignment, new: Alignment) -> None:
    if new.alphabet.is_protein != alignment.alphabet.is_protein:
        raise MsaviewError(
            f"those are {new.alphabet.label} sequences, and this "
            f"alignment is {alignment.alphabet.label}"
        )


def add_sequences(
    both: Alignment, old_shape: tuple[int, int], choices: Choices, progress: Progress = SILENT
) -> Result:
    """The rows below an alignment of `old_shape` are aligned to it. It keeps all its columns."""
    count, width = old_shape
    old, new = both.cells[:count, :width], both.take(np.arange(count, len(both)))
    orientation = _orientation_beside(both, count, progress.part(0.0, 0.3))
    warnings = orientation_problems(new, orientation)
    if choices.orient:
        new, warnings = orientation.applied_to(new), as_done(warnings)
    given, notes = Alignment(both.rows[:count], old, both.alphabet), both.annotations.columns
    cells, kept, were_found, frames = _joined(
        old,
        new,
        choices,
        _Parts.of(given, notes),
        progress.stage("Placing rows", 0.3, 1.0),
    )
    for place, frame in frames.items():
        warnings += [_after_cut(each, kept[place]) for each in frame_problems(new, place, frame)]
    doubted = {each.row for each in warnings if each.kind is not Kind.CHANGED}
    repeats = Repeats(cells[:count], both.alphabet)
    for row, laid, mask, was_found in zip(new.rows, cells[count:], kept, were_found, strict=True):
        if lost := int(np.count_nonzero(~mask)):
            message = f"has {_residues(lost, both)} left out, to keep the length"
            before = np.unique((np.cumsum(mask)[~mask] - 1).clip(0))
            warnings.append(Problem(Kind.RESULT, message, row.id, tuple(before.tolist())))
        if len(mask) and not was_found and row.id not in doubted:
            warnings.append(Problem(Kind.RESULT, UNCERTAIN_PLACE, row.id))
        if was_found and repeats.has_other_place(both.alphabet.codes[laid]):
            warnings.append(Problem(Kind.RESULT, IN_REPEAT, row.id))
    note = f"Added {counted(len(new), 'row')}{f', {len(frames):,} by codons' * bool(frames)}."
    if turned := {each.row for each in warnings if each.kind is Kind.CHANGED}:
        note += f" Turned or rotated {len(turned):,}."
    if lost := sum(int(np.count_nonzero(~mask)) for mask in kept):
        note += f" Left out {_residues(lost, both)} that would need new columns."
    note += _about_spelling(old, new)
    left_out = np.zeros(new.cells.shape, bool)
    left_out[new.cells != GAP] = ~np.concatenate(kept)
    rows = both.rows[:count] + rows_without(new, left_out)
    changed = replace(both, rows=rows, cells=cells, ragged=False)
    if notes:  # the new rows had no columns, so they have no say
        notes = carried_notes(notes, given, changed)
        changed = replace(changed, annotations=changed.annotations.with_columns(notes))
        warnings += stray_warnings(changed, count, notes)
    return Result(cells != GAP, note=note, warnings=tuple(warnings), changed=changed)


def _after_cut(problem: Problem, kept: Mask) -> Problem:
    """Its residues have moved up. If they were left out, there is nothing to remedy."""
    at = np.array(problem.residues, np.intp)
    reach = 2 * (problem.kind is Kind.FRAMESHIFT)  # the cut may have slid
    if len(at) and not kept[max(0, at[0] - reach) : at[-1] + 1 + reach].all():
        return Problem(Kind.RESULT, f"{problem.message}, which was left out", problem.row)
    return replace(problem, residues=tuple((np.cumsum(kept)[at] - 1).tolist()))


def _about_spelling(old: Cells, new: Alignment) -> str:
    own = set(old[:1].tobytes().upper()) & set(b"TU")
    if new.alphabet.is_protein or len(own) != 1:
        return ""
    [other] = set(b"TU") - own
    if not any(other in row.tobytes().upper() for row in new.cells):
        return ""
    return f" The new rows keep their {chr(other)}, which counts as {chr(*own)}."


def as_done(problems: list[Problem]) -> list[Problem]:
    """What to say of rows that were oriented."""
    return [
        Problem(
            Kind.CHANGED,
            "was turned to the other strand"
            if each.kind is Kind.OPPOSITE_STRAND
            else "was rotated to begin as the others do",
            each.row,
        )
        for each in problems
    ]


def oriented(alignment: Alignment, ids: list[int], progress: Progress = SILENT) -> Alignment:
    """Those of these rows that need it are turned and rotated; and aligned, if the others are."""
    found = find_orientation(Sequences.of(alignment), progress.part(0.0, 0.6))
    chosen = np.isin([row.id for row in alignment.rows], ids)
    orientation = Orientation(found.turned & chosen, found.origins * chosen)
    turned = orientation.applied_to(alignment)
    if alignment.ragged or not len(orientation.rows):
        return turned
    if not (alignment.cells == GAP).any():  # unaligned rows that happen to have one length
        return turned
    return turned.with_layout(refitted(turned, orientation.rows, progress.part(0.6, 1.0)).occupied)


def refitted(alignment: Alignment, rows: Indices, progress: Progress) -> Result:
    """Some rows are taken out and added again. It warns of primers whose place is a guess."""
    others = np.setdiff1d(np.arange(len(alignment)), rows)
    needed = needed_columns(alignment.take(others))
    old = alignment.cells[others].compress(needed, axis=1)
    parts = _Parts(*(each[needed] for each in _Parts.of(alignment, alignment.annotations.columns)))
    joined = _joined(
        old, alignment.take(rows), Choices(), parts, progress.stage("Fitting rows", 0.0, 1.0)
    )
    guessed = rows[are_primers(alignment)[rows] & ~np.array(joined.were_found)].tolist()
    return Result(
        (joined.cells != GAP)[np.argsort(np.concatenate([others, rows]))],
        warnings=tuple(
            Problem(Kind.RESULT, UNCERTAIN_PLACE, alignment.rows[row].id) for row in guessed
        ),
    )


def out_of_frame(alignment: Alignment, code: int, free: Mask) -> Indices:
    """The rows of an alignment of codons whose own codons straddle the `free` triplets of columns.

    Read by columns, their protein is false. One that is long and reads well that way is sound.
    """
    codons = triplets(alignment.alphabet.codes[alignment.cells])
    sizes = np.count_nonzero(codons != GAP_CODE, axis=2)
    is_stop = amino_acids(code)[codons[..., 0], codons[..., 1], codons[..., 2]] == ord("*")
    is_flaw = is_stop | (sizes % 3 > 0)
    is_inner = (sizes.cumsum(axis=1) > 3) & (sizes[:, ::-1].cumsum(axis=1)[:, ::-1] > 3)
    is_sound = ~(is_flaw & is_inner).any(axis=1) & (sizes.sum(axis=1) >= _SHORTEST_SOUND)
    if is_sound.all() or not is_sound.any():
        return np.zeros(0, np.intp)
    rows, found = np.flatnonzero(~is_sound), []
    doubted = Sequences.of(alignment.take(rows))
    for at, frame in _frames_beside(alignment.cells[is_sound], doubted, code, SILENT).items():
        starts = np.flatnonzero(alignment.cells[rows[at]] != GAP)[frame.bounds[:-1]]
        starts = starts[~Alphabet.PROTEIN.unknown[frame.protein]]
        if np.count_nonzero(starts[free[starts]] % 3) > _MOST_STRADDLING:
            found.append(rows[at])
    return np.array(found, np.intp)


def needed_columns(alignment: Alignment) -> Mask:
    """Those that hold a residue; in an alignment of codons, also the rest of their triplets."""
    if not _code_of(alignment.cells, alignment, STANDARD):
        return np.asarray((alignment.cells != GAP).any(axis=0))
    held = triplets(alignment.alphabet.codes[alignment.cells]) != GAP_CODE
    return np.repeat(held.any(axis=(0, 2)), 3)[: alignment.width]


class _Parts(NamedTuple):
    """Of each old column: its gene of a partition, and its place in a codon there, or -1."""

    genes: Indices
    phases: Indices

    @classmethod
    def of(cls, alignment: Alignment, notes: ColumnNotes) -> "_Parts":
        phases = np.full(alignment.width, -1)
        for columns, codons in coding_stretches(alignment, notes):
            phases[columns] = (np.arange(columns.stop - columns.start) - codons.frame) % 3
        return cls(notes.genes(alignment.width), phases)


class _Joined(NamedTuple):
    """The old rows and then the new. `frames` are of the new rows that went in by codons."""

    cells: Cells
    kept: list[Mask]
    were_found: list[bool]
    frames: dict[int, Frame]


def _joined(
    old: Cells, new: Alignment, choices: Choices, old_parts: _Parts, progress: Progress
) -> _Joined:
    """Into an alignment of codons, genes go as proteins, and no row shifts its frame."""
    parts, phases = old_parts
    alphabet, sequences, cells = new.alphabet, Sequences.of(new), old
    weights = alignment_weights(alphabet.codes[old], alphabet)
    code = _code_of(old, new, choices.code)
    frames = _frames_beside(old, sequences, code, progress.part(0.0, 0.1)) if code else {}
    genes = np.array(list(frames), np.intp)
    middle, results = 0.1 + 0.9 * len(genes) / len(new), []
    if len(genes):
        stage = progress.part(0.1, middle)
        added, taken = add_genes(
            alphabet.codes[old], weights, [*frames.values()], choices.keep_length, stage, parts
        )
        genes = genes[taken]  # the others, such as pieces that are mostly flank, go by their bases
        frames = {row: frames[row] for row in genes.tolist()}
        if choices.keep_length:
            codes, layouts = alphabet.codes[old], added.occupied[len(old) :]
            for row, held, mask in zip(genes.tolist(), layouts, added.kept, strict=True):
                _slide_cuts(mask, sequences[row], codes, np.flatnonzero(held))
        cells, results = _poured(cells, new.take(genes), added), [added]
        parts = parts[(added.columns.searchsorted(range(cells.shape[1]), "right") - 1).clip(0)]
    if len(rest := np.setdiff1d(np.arange(len(new)), genes)):
        added = add_rows(
            alphabet.codes[cells], np.append(weights, np.ones(len(genes), np.float32)),
            sequences.take(rest), choices.keep_length, progress.part(middle, 1.0), parts,
        )  # fmt: skip
        if code or (phases >= 0).any():
            added = in_frame_again(added, None if code else phases)
        results.append(added)
        cells = _poured(cells, new.take(rest), results[-1])
    order = np.argsort(np.concatenate([genes, rest]))
    if len(genes):
        cells[len(old) :] = cells[len(old) :][order]
    kept = [mask for each in results for mask in each.kept]
    were_found = np.concatenate([each.were_found for each in results])[order].tolist()
    return _Joined(cells, [kept[at] for at in order], were_found, frames)


def _slide_cuts(kept: Mask, bases: Cells, codes: Cells, columns: Indices) -> None:
    """An insertion may begin inside a codon. Cut at its edge, it would leave a false substitution.

    So each run that is left out moves by up to two bases, to where those beside it fit the nearest
    of the old rows best.
    """
    edges = np.flatnonzero(np.diff(kept, prepend=True, append=True)).tolist()
    if not edges:
        return
    nearest = codes[np.count_nonzero(codes[:, columns] == bases[kept], axis=1).argmax(), columns]
    for first, stop in zip(edges[::2], edges[1::2], strict=True):
        around, place = slice(first - 2, stop + 2), int(kept[:first].sum())
        if first < 2 or kept[around].sum() < 4:
            continue
        wanted, window = nearest[place - 2 : place + 2], np.arange(stop - first + 4)
        masks = [(window < at) | (window >= at + stop - first) for at in (2, 1, 3, 0, 4)]
        fits = [np.count_nonzero(wanted == bases[around][each]) for each in masks]
        kept[around] = masks[int(np.argmax(fits))]


def _code_of(cells: Cells, like: Alignment, code: int) -> int | None:
    return None if like.alphabet.is_protein else code_of_layout(like.alphabet.codes[cells], code)


def _frames_beside(old: Cells, new: Sequences, code: int, progress: Progress) -> dict[int, Frame]:
    """Of those new rows that are genes like the old."""
    known = [
        new.alphabet.codes[row[row != GAP]] for row in old[:: -(-len(old) // _MOST_SAMPLED_ROWS)]
    ]
    rows = np.flatnonzero(new.lengths >= SHORTEST_GENE).tolist()
    both = Sequences.joining([*known, *(new[row] for row in rows)], new.alphabet)
    frames = find_frames(both, code, progress)[len(known) :]
    return {row: frame for row, frame in zip(rows, frames, strict=True) if frame.is_confirmed}


def _orientation_beside(both: Alignment, count: int, progress: Progress) -> Orientation:
    """Of the rows after the first `count`, which are taken to be right."""
    fixed = np.arange(0, count, -(-count // _MOST_SAMPLED_ROWS))
    sequences = Sequences.of(both.take(np.concatenate([fixed, np.arange(count, len(both))])))
    found = find_orientation(sequences, progress, len(fixed))
    return Orientation(found.turned[len(fixed) :], found.origins[len(fixed) :])


def _poured(old: Cells, new: Alignment, added: Added) -> Cells:
    cells = np.full(added.occupied.shape, GAP, np.uint8)
    cells[: len(old), added.columns] = old
    for row, (source, kept) in enumerate(zip(new.cells, added.kept, strict=True), len(old)):
        cells[row, added.occupied[row]] = source[source != GAP][kept]
    return cells


def _residues(count: int, alignment: Alignment) -> str:
    return counted(count, "residue" if alignment.alphabet.is_protein else "base")
