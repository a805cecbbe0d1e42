"""Whether a new layout still has what the user did by hand."""

import numpy as np

from msaview.editing.document.version import Version
from msaview.model.alignment import Alignment, Mask
from msaview.model.residues import ResidueMap
from msaview.scoring.comparison import Comparison

_MOST_CELLS = 5_000_000


def keeps_hand_work(version: Version, result: Alignment) -> bool:
    """That of a version and its forebears. In an alignment too large to look at, it is doubted."""
    each: Version | None = version
    while each:
        if each.origin and (
            each.cells.size > _MOST_CELLS
            or (_changed(each, each.origin.view()) & _changed(each, result)).any()
        ):
            return False
        each = each.forebear
    return True


def _changed(version: Version, other: Alignment) -> Mask:
    """The version's columns whose residues are not just one column of the other."""
    mine, theirs, _ = ResidueMap(version.view()).shared_with(other)
    if not mine.any():
        return np.zeros(version.width, bool)
    compared = Comparison.of(mine, theirs)
    return (compared.matches < 0) & (compared.sizes > 0)
