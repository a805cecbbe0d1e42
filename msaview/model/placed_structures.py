"""Where the residues of the rows' structures stand in a layout."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment, Indices
from msaview.model.residues import ResidueMap
from msaview.model.structure import Points, Structure

_LEAST_PLDDT = 50  # below it, a model's coordinates mean nothing


class Placed(NamedTuple):
    """For each residue of a `row`, its column and its index in the structure, or -1."""

    row: int
    structure: Structure
    row_columns: Indices
    indices: Indices

    @property
    def columns(self) -> Indices:
        """For each residue of the structure; -1 for those that the row has lost."""
        columns = np.full(len(self.structure.places), -1)
        columns[self.indices[self.indices >= 0]] = self.row_columns[self.indices >= 0]
        return columns

    @property
    def has_reliable_residue(self) -> bool:
        plddt = self.structure.plddt
        return plddt is None or bool((plddt[self.indices[self.indices >= 0]] >= _LEAST_PLDDT).any())

    def reliable_trace(self) -> Points:
        """For each residue of the row; NaN where its place in space is unknown or a guess."""
        plddt, is_known = self.structure.plddt, self.indices >= 0
        if plddt is not None:
            is_known &= plddt[self.indices] >= _LEAST_PLDDT
        return np.where(is_known[:, None], self.structure.trace[self.indices], np.float32(np.nan))


def placed_structures(alignment: Alignment) -> list[Placed]:
    structures, residues, found = alignment.annotations.structures, ResidueMap(alignment), []
    for index, row in enumerate(alignment.rows if structures else ()):
        structure = structures.get(row.id)
        if structure and structure.is_protein == alignment.alphabet.is_protein:
            indices = structure.indices_of(residues.places(index))
            if indices.max(initial=-1) >= 0:
                found.append(Placed(index, structure, residues.columns(index), indices))
    return found


def with_structures(alignment: Alignment, structures: Mapping[int, Structure]) -> Alignment:
    """By row id, besides or in place of those that it has."""
    annotations = alignment.annotations.updated({"structures": structures})
    return replace(alignment, annotations=annotations)
