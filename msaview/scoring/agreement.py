"""How much of one alignment another reproduces, in O(rows x columns)."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError


class Accuracy(NamedTuple):
    """How much of a reference an alignment has.

    `q`: the share of the reference's residue pairs. `tc`: of its columns, whole.
    """

    q: float
    tc: float


def accuracy(test: Alignment, reference: Alignment, core: bool = False) -> Accuracy:
    """Score `test` on the rows of `reference`. With `core`, only its upper-case residues count."""
    test = test.take(matching_rows(test, reference))
    held = reference.cells != GAP
    residues = reference.cells[held]
    counted = (residues < ord("a")) if core else np.ones(len(residues), bool)
    return accuracy_of_layouts(test.cells != GAP, held, counted)


def accuracy_of_layouts(test: Mask, reference: Mask, counted: Mask | None = None) -> Accuracy:
    here, there = np.nonzero(reference)[1], np.nonzero(test)[1]
    if counted is not None:
        here, there = here[counted], there[counted]
    sizes = np.bincount(here)
    keys, together = np.unique(here * test.shape[1] + there, return_counts=True)
    pairs, columns = (sizes * (sizes - 1)).sum(), np.count_nonzero(sizes > 1)
    if not columns:
        raise MsaviewError("the reference has no column with two residues to score")
    whole = (together > 1) & (together == sizes[keys // test.shape[1]])
    return Accuracy(float((together * (together - 1)).sum() / pairs), float(whole.sum() / columns))


def matching_rows(test: Alignment, reference: Alignment) -> Indices:
    """For each reference row, the test row with its name and the same residues."""
    places: dict[str, list[int]] = {}
    for index, label in enumerate(test.labels):
        places.setdefault(label, []).insert(0, index)
        places.setdefault(test.rows[index].name, []).append(index)
    matched: dict[int, None] = {}
    for index, (name, label) in enumerate(zip(reference.names, reference.labels, strict=True)):
        named = chain(places.get(label, []), places.get(name, []))
        free, wanted = (
            (each for each in named if each not in matched),
            plain_residues(reference, index),
        )
        if (first := next(free, None)) is None:
            raise MsaviewError(f"{label} is in one alignment but not in the other")
        same = next(
            (each for each in chain([first], free) if plain_residues(test, each) == wanted), None
        )
        if same is None:
            raise MsaviewError(_difference(label, plain_residues(test, first), wanted))
        matched[same] = None
    return np.array(list(matched), np.intp)


def plain_residues(alignment: Alignment, index: int) -> bytes:
    """A row's, spelled so that two files' can be compared."""
    residues = alignment.cells[index].tobytes().replace(b"-", b"").upper()
    return residues if alignment.alphabet.is_protein else residues.replace(b"U", b"T")


def _difference(name: str, first: bytes, second: bytes) -> str:
    pairs = enumerate(zip(first, second, strict=False))
    at = next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))
    a, b = (each[at : at + 1].decode() or "its end" for each in (first, second))
    return f"{name} differs between the alignments at residue {at + 1:,}: {a} against {b}"
