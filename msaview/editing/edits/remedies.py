"""What can be done about each kind of problem. Each remedy is one step of the history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.edits import aligning, content_edits
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.methods.revising.adding import needed_columns
from msaview.methods.running import Request
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.codon_view import Codons
from msaview.model.problem import Kind, Problem
from msaview.model.residue_edits import with_residues
from msaview.model.residues import ResidueMap
from msaview.model.wording import counted
from msaview.scoring.row_differences import runs_of
from msaview.scoring.scheme import Scheme

_REACH = 9  # bases


class Remedy(NamedTuple):
    """Something to do about a problem. `apply` takes one problem, or several of a kind."""

    title: str
    apply: Callable[[DocumentJobs, list[Problem]], object]


def remedy_for(problem: Problem, alphabet: Alphabet) -> Remedy | None:
    match problem.kind:
        case Kind.RESULT | Kind.CHANGED:
            return None
        case Kind.UNALIGNED:
            return Remedy("Align", lambda jobs, _: aligning.align(jobs, Request()))
        case Kind.ALPHABET if problem.row is None:
            return Remedy(f"Read as {_other(alphabet).label}", _read_as_other)
        case Kind.OPPOSITE_STRAND | Kind.ROTATED:
            return Remedy("Rotate" if problem.kind is Kind.ROTATED else "Turn", _orient)
        case Kind.FRAMESHIFT if not alphabet.is_protein:
            return Remedy("Fill with N", _fill_codons)
        case Kind.FRAMESHIFT | Kind.STOP:
            return Remedy(f"Mask with {'X' if alphabet.is_protein else 'N'}", _mask)
    return Remedy("Delete", _delete)


def columns_of(problem: Problem, residues: ResidueMap, row: int) -> Indices:
    columns = residues.columns(row)
    return columns[[each for each in problem.residues if 0 <= each < len(columns)]]


def _rows(document: Document, problems: list[Problem]) -> list[int]:
    places = {row.id: place for place, row in enumerate(document.current.rows)}
    return [places[each.row] for each in problems if each.row is not None]


def _orient(jobs: DocumentJobs, problems: list[Problem]) -> None:
    aligning.orient(jobs, [each.row for each in problems if each.row is not None])


def _delete(jobs: DocumentJobs, problems: list[Problem]) -> None:
    document = jobs.document
    kept = np.setdiff1d(document.order.every_row, _rows(document, problems))
    columns = None
    if len(kept) and not document.current.ragged:  # those that only the deleted rows needed go too
        alignment = document.current.view()
        columns = needed_columns(alignment.take(kept))
        columns |= ~needed_columns(alignment) | ~columns.any()
    content_edits.keep_rows(document, kept, "Delete Rows", columns)
    jobs.messages.hint.set(f"Deleted {counted(len(problems), 'row')}.")


def _mask(jobs: DocumentJobs, problems: list[Problem]) -> None:
    document, cells = jobs.document, jobs.document.current.cells
    masked = np.zeros(cells.shape, bool)
    for row, problem in zip(_rows(document, problems), problems, strict=True):
        masked[row, columns_of(problem, document.current.residues, row)] = True
    content_edits.mask_residues(document, masked, "Mask Codons")


def _fill_codons(jobs: DocumentJobs, problems: list[Problem]) -> None:
    """Each broken codon gets the bases that it lacks, so that the row translates in one frame."""
    document = jobs.document
    alignment = document.current.alignment()
    cells, places, codons = alignment.cells.copy(), {}, content_edits.working_codons(document)
    for row, problem in zip(_rows(document, problems), problems, strict=True):
        residues, places[row] = np.array(problem.residues), ResidueMap(alignment).places(row)
        new = document.versions.unused_place(alignment.rows[row].id)
        for codon in runs_of(residues)[::-1]:
            cells, before = _filled(cells, row, codon, alignment.ragged, codons)
            if not alignment.ragged:
                before = _move_to_indel(cells, row, before)
            places[row] = np.insert(places[row], before, new + np.arange(len(before)))
            new += len(before)
    content_edits.replace_cells(
        document, with_residues(alignment, cells, places), "Fill Broken Codons"
    )


def _filled(
    cells: Cells, row: int, codon: Indices, ragged: bool, codons: Codons | None
) -> tuple[Cells, Indices]:
    """Gaps in or beside the codon are used first; then the row, or the alignment, grows.

    One of `codons` grows by a whole one, so that the other rows keep their frame.
    Also returns how many of the row's residues come before each new one.
    """
    held, lacking = np.flatnonzero(cells[row] != GAP), -len(codon) % 3
    first, last = held[codon[0]], held[codon[-1]]
    beside = np.setdiff1d(np.arange(held[codon[0] - 1] + 1, held[codon[-1] + 1]), held)
    gaps = sorted(beside, key=lambda gap: (gap // 3 != first // 3, abs(2 * gap - first - last)))
    cells[row, gaps[:lacking]] = ord("N")
    if (more := lacking - len(gaps)) > 0:
        new = list(b"N" * more + b"-" * (3 - more) * bool(codons and not ragged))
        own = np.insert(cells[row], last + 1, new)
        place = last + 1 + ((codons.frame - last - 1) % 3 if codons else 0)
        place = cells.shape[1] if ragged else min(place, cells.shape[1])
        cells = np.insert(cells, [place] * len(new), GAP, axis=1)
        cells[row] = own
    return cells, np.searchsorted(held, sorted([*gaps[:lacking], *[last + 1] * more]))


def _move_to_indel(cells: Cells, row: int, before: Indices) -> Indices:
    """A broken codon may be a few bases from the indel that broke it, and N there would make false
    substitutions of those between. So the new N go to where the nearest row shows the indel.
    """
    held, new = np.flatnonzero(cells[row] != GAP), before + np.arange(len(before))
    low = max(0, int(new[0]) - _REACH)
    columns = held[low : new[-1] + 1 + _REACH]
    codes = Alphabet.DNA.codes[cells[:, columns[0] : columns[-1] + 1]]
    others = np.delete(codes, row, axis=0)
    if not len(others):
        return before
    theirs = others[(others == codes[row]).sum(axis=1).argmax()]
    theirs, letters = theirs[theirs != GAP_CODE], np.delete(cells[row, columns], new - low)
    mine, common = Alphabet.DNA.codes[letters], min(len(letters), len(theirs))
    heads = np.cumsum(np.append(0, mine[:common] == theirs[:common]))
    tails = np.cumsum(np.append(0, mine[::-1][:common] == theirs[::-1][:common]))[::-1]
    distances = np.abs(np.arange(common + 1) - (before[0] - low))
    at = int(np.lexsort((distances, -(heads + tails)))[0])
    cells[row, columns] = np.insert(letters, [at] * len(before), ord("N"))
    return np.full(len(before), low + at)


def _other(alphabet: Alphabet) -> Alphabet:
    return Alphabet.DNA if alphabet.is_protein else Alphabet.PROTEIN


def _read_as_other(jobs: DocumentJobs, _: list[Problem]) -> None:
    document = jobs.document
    other = _other(document.alphabet)
    document.history.perform(
        _Reread(
            f"Read as {other.label}", document, document.alphabet, other, document.scoring.scheme
        )
    )


@dataclass(frozen=True)
class _Reread:
    label: str
    document: Document
    before: Alphabet
    after: Alphabet
    scheme: Scheme

    def undo(self) -> None:
        self.document.set_alphabet(self.before)
        self.document.scoring.set_scheme(self.scheme)

    def redo(self) -> None:
        self.document.set_alphabet(self.after)
