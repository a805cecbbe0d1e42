"""The gap keys. Each acts on the selection, is one undo step, and says if it changed anything.

A count is of cells, or of codons while the bases are shown as such.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import GIVEN_TREES, Version
from msaview.editing.edits.content_edits import working_codons
from msaview.editing.edits.draft import Draft
from msaview.editing.edits.slide import Slide, room_to_slide, slid
from msaview.model.alignment import MAX_CELLS, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError


def insert_gaps(document: Document, count: int = 1) -> bool:
    """Before the selection; the rest of each selected row moves right."""
    count *= document.selection.unit
    return _insert(document, document.selection.rows, count, "Insert gap", follow=count)


def insert_gaps_in_other_rows(document: Document, count: int = 1) -> bool:
    others = np.setdiff1d(_all_rows(document), document.selection.rows)
    return _insert(
        document, others, count * document.selection.unit, "Insert gap in other rows", follow=0
    )


def insert_gaps_pushing_left(document: Document, count: int = 1) -> bool:
    """After the selection, which moves left. With no room there, columns are added in front."""
    selection, version = document.selection, document.current
    first, stop = selection.columns(version.width)
    draft = Draft(document, selection.rows)
    room = room_to_slide(draft.original(0, stop)[1], first, stop, leftwards=True)
    draft.cancel()
    room -= room % selection.unit
    if room >= count * selection.unit or document.lock:
        return slide(document, -count)
    count *= selection.unit
    added = count - room
    _check_width(document, added)

    def layout(held: Mask) -> Mask:
        held = np.roll(held, added, axis=1)
        held[selection.rows] = slid(held[selection.rows], first + added, stop + added, -count)
        return held

    stop_of_all = max(stop, _end(document)) + added
    return _edit(document, _all_rows(document), 0, stop_of_all, layout, "Insert gap", -room)


def delete_gaps_left(document: Document, count: int = 1) -> bool:
    first, unit = document.selection.first, document.selection.unit
    before = document.current.held(document.selection.rows, max(0, first - count * unit), first)
    count = _leading_empty_columns(before[:, ::-1]) // unit * unit
    return _delete(document, first - count, count, follow=-count)


def delete_gaps_right(document: Document, count: int = 1) -> bool:
    """The selected gaps; or, if the selection starts with a residue, the gaps after it."""
    version, rows, unit = document.current, document.selection.rows, document.selection.unit
    (first, stop), count = document.selection.columns(version.width), count * unit
    if version.held(rows, first, first + unit).any():
        first = stop
    elif document.selection.stop is not None:
        count = max(count, stop - first)
    count = _leading_empty_columns(version.cells[rows, first : first + count] != GAP) // unit * unit
    return _delete(document, first, count, follow=0)


def slide(document: Document, offset: int) -> bool:
    offset *= document.selection.unit
    _check_width(document, offset)
    moving = Slide(document)
    moving.move_to(offset)
    return moving.finish()


def drop_empty_columns(document: Document) -> bool:
    used = (document.current.cells != GAP).any(axis=0)
    if codons := working_codons(document):
        used = codons.widened(used)
    if used.all() or not used.any() or document.lock:
        return False
    draft = Draft(document, _all_rows(document))
    first, held = draft.original(int(used.argmin()), len(used))
    draft.show(held[:, np.argsort(~used[first:], kind="stable")], trim=True)
    document.selection.shift(-int((~used[: document.selection.first]).sum()))
    return draft.commit("Drop empty columns", trim=True)


def remove_all_gaps(document: Document) -> bool:
    """Pack the residues to the left: those of a selected block, or else all, which unaligns."""
    selection, width = document.selection, document.current.width
    every_cell = len(selection.rows) == len(document.current.rows) and selection.columns(width) == (
        0,
        width,
    )
    in_block = selection and not selection.is_one_cell and not every_cell
    rows = selection.rows if in_block else _all_rows(document)
    first, stop = selection.columns(width) if in_block else (0, width)
    if codons := selection.codons:
        first, stop = max(first, codons.frame), codons.end(max(stop, codons.frame))
    if lock := document.lock.value:
        first, stop = max(first, lock.start), max(first, lock.start, min(stop, lock.stop))

    def packed(held: Mask) -> Mask:
        return np.arange(held.shape[1]) < np.count_nonzero(held, axis=1)[:, None]

    version = document.current
    if (version.notes.lines or version.notes.sets) and not (in_block or lock):
        return _unalign_a_copy(document, packed(version.cells != GAP))
    return _edit(
        document, rows, first, stop, packed, "Remove gaps", 0, unaligns=not (in_block or lock)
    )


def _unalign_a_copy(document: Document, packed: Mask) -> bool:
    """What is said of the columns stays with the version, from which the next alignment gets it."""
    if np.array_equal(packed, document.current.cells != GAP):
        return False
    alignment = document.current.view().with_layout(packed[:, packed.any(axis=0)])
    copy = Version("unaligned", replace(alignment, ragged=True))
    copy.trees = {key: tree for key, tree in document.current.trees.items() if key in GIVEN_TREES}
    copy.made_from = document.current
    document.versions.add(copy)
    document.adopt(copy, "Remove gaps")
    return True


def _insert(document: Document, rows: Indices, count: int, label: str, follow: int) -> bool:
    _check_width(document, count)
    if not len(rows):
        return False
    first = document.selection.first
    stop = max(first, _end(document)) + count
    if lock := document.lock.value:  # the gaps are taken from further right in the region
        held = document.current.held(rows, first, max(first, lock.stop))
        if first < lock.start or np.count_nonzero(~held, axis=1).min(initial=count) < count:
            return False
        return _edit(document, rows, first, lock.stop, partial(_pushed_right, count), label, follow)
    return _edit(document, rows, first, stop, lambda held: np.roll(held, count, 1), label, follow)


def _pushed_right(count: int, held: Mask) -> Mask:
    last_gaps = ~held & (np.cumsum(~held[:, ::-1], axis=1)[:, ::-1] <= count)
    kept = held[~last_gaps].reshape(len(held), held.shape[1] - count)
    return np.pad(kept, ((0, 0), (count, 0)))


def _delete(document: Document, first: int, count: int, follow: int) -> bool:
    rows, stop = document.selection.rows, max(first, _end(document))
    if lock := document.lock.value:  # the gaps come back at the end of the region
        stop, count = lock.stop, min(count, lock.stop - first) * (first >= lock.start)
    return count > 0 and _edit(
        document, rows, first, stop, lambda held: np.roll(held, -count, 1), "Delete gap", follow
    )


def _edit(
    document: Document,
    rows: Indices,
    first: int,
    stop: int,
    layout: Callable[[Mask], Mask],
    label: str,
    follow: int,
    unaligns: bool = False,
) -> bool:
    draft = Draft(document, rows)
    try:
        draft.show(layout(draft.original(first, stop)[1]))
    except MemoryError:
        draft.cancel()
        raise
    document.selection.shift(follow)
    return draft.commit(label, unaligns=unaligns)


def _end(document: Document) -> int:
    """Past the last column, and the codon that holds it."""
    codons, width = document.selection.codons, document.current.width
    return codons.end(width) if codons else width


def _check_width(document: Document, added: int) -> None:
    if (document.current.width + added) * len(document.current.rows) > MAX_CELLS:
        raise MsaviewError(f"{added:,} more columns would pass the limit of {MAX_CELLS:,} cells")


def _leading_empty_columns(held: Mask) -> int:
    return int(np.append(held.any(axis=0), True).argmax())


def _all_rows(document: Document) -> Indices:
    return np.arange(len(document.current.rows))
