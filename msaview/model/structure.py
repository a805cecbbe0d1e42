"""The backbone of a molecule in space, hung on the residues of a row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from msaview.model.numbering import Places

Points = NDArray[np.float32]  # x, y and z are the last axis, in ångströms; NaN for what is missing

PROTEIN_ATOMS = ("N", "CA", "C", "O")
TRACE = 1  # the atom that stands for its residue: CA, or a nucleotide's C3'
SUGAR, BASE = 2, 3  # a nucleotide has P, C3', C1' and the nitrogen by which its base pairs
LOOP, HELIX, STRAND, PAIRED = b"CHEP"
SHAPE_WORDS = {LOOP: "loop", HELIX: "helix", STRAND: "strand", PAIRED: "paired"}
_LONGEST_STEPS = {True: 4.4, False: 8.5}  # from one residue to the next, in a protein or not


@dataclass(frozen=True, eq=False)
class Structure:
    """The residues of one row that have coordinates.

    All arrays have a line for each of them. `places` ascend, and are those of the row's residues.
    `atoms` is [residue, 4, 3]. `numbers` are the file's own, with insertion codes, as in "184A".
    `shapes` is the secondary structure. Only a predicted model has `plddt`, from 0 to 100.
    """

    source: str
    is_protein: bool
    places: Places
    atoms: Points
    numbers: NDArray[np.str_]
    shapes: NDArray[np.uint8]
    plddt: NDArray[np.float32] | None = None

    @property
    def trace(self) -> Points:
        return self.atoms[:, TRACE]

    def indices_of(self, places: Places) -> NDArray[np.intp]:
        """-1 for those without coordinates."""
        found = np.searchsorted(self.places[:-1], places)
        return np.where(self.places[found] == places, found, -1)

    def hung_on(self, places: Places) -> "Structure":
        return replace(self, places=places)

    def take(self, indices: NDArray[np.intp]) -> "Structure":
        return Structure(
            self.source, self.is_protein, self.places[indices], self.atoms[indices],
            self.numbers[indices], self.shapes[indices],
            None if self.plddt is None else self.plddt[indices],
        )  # fmt: skip

    @classmethod
    def joining(cls, source: str, parts: Sequence["Structure"]) -> "Structure":
        """Parts of one file, on different places."""
        places, atoms, numbers, shapes = (
            np.concatenate([getattr(each, name) for each in parts])
            for name in ("places", "atoms", "numbers", "shapes")
        )
        known = [each.plddt for each in parts if each.plddt is not None]
        plddt = np.concatenate(known) if len(known) == len(parts) else None
        whole = cls(source, parts[0].is_protein, places, atoms, numbers, shapes, plddt)
        return whole.take(np.argsort(places))


def bonded(trace: Points, is_protein: bool) -> NDArray[np.bool_]:
    """Whether each residue but the last is near enough to the next to be joined to it."""
    return np.asarray(np.linalg.norm(np.diff(trace, axis=0), axis=1) < _LONGEST_STEPS[is_protein])
