"""What surrounds each residue of a trace, in terms that no rigid motion changes."""

import numpy as np
from numpy.typing import NDArray

from msaview.model.structure import Points, bonded
from msaview.structures.geometry import close_pairs, unit

_SPHERE = 13.0  # ångströms, as for half-sphere exposure (Hamelryck 2005)
_NEAR_IN_CHAIN = 4


def neighbours(trace: Points, step: int, is_protein: bool) -> Points:
    """The point so many residues on; NaN beyond an end or a break."""
    pieces = np.append(0, np.cumsum(~bonded(trace, is_protein)))
    at = np.arange(len(trace)) + step
    is_there = (at >= 0) & (at < len(trace)) & (pieces.take(at, mode="clip") == pieces)
    return np.where(is_there[:, None], trace.take(at, axis=0, mode="clip"), np.float32(np.nan))


def frames(trace: Points, is_protein: bool) -> Points:
    """[residue, 3, 3]: its point, the direction of the chain, and that of its side chain.

    The last points out of the chain's bend. At an end there is no bend, and so it is zero.
    """
    before, after = (neighbours(trace, step, is_protein) - trace for step in (-1, 1))
    along = unit(np.nan_to_num(after) - np.nan_to_num(before))
    return np.stack([trace, along, np.nan_to_num(unit(-before - after))], axis=1)


def descriptors(trace: Points) -> NDArray[np.float32]:
    """Of a protein, [residue, descriptor], each in units of how much it differs between relatives.

    Three distances along the chain; the sine and cosine of the torsions before and after it; the
    neighbours on the side of its side chain and on the other; and those earlier and later in the
    chain.
    """
    near = {step: neighbours(trace, step, True) for step in range(-3, 4)}
    spans = [np.linalg.norm(near[a] - near[b], axis=1) for a, b in ((-2, 2), (-3, 0), (0, 3))]
    torsions = [_torsion(*(near[first + step] for step in range(4))) for first in (-2, -1)]
    known = np.flatnonzero(~np.isnan(trace[:, 0]))
    ones, twos = (known[each] for each in close_pairs(trace[known], _SPHERE))
    ones, twos = np.append(ones, twos), np.append(twos, ones)
    ways = trace[twos] - trace[ones]
    weights = 1 - np.square(ways).sum(axis=1) / _SPHERE**2
    is_out = (ways * frames(trace, True)[ones, 2]).sum(axis=1) > 0
    kinds = (is_out, ~is_out, twos < ones - _NEAR_IN_CHAIN, twos > ones + _NEAR_IN_CHAIN)
    crowds = [np.sqrt(np.bincount(ones, weights * kind, len(trace))) for kind in kinds]
    table = np.column_stack(
        [*np.divide(spans, 1.5), *np.divide(np.vstack(torsions), 0.4), *np.divide(crowds, 0.5)]
    )
    table[np.isnan(trace[:, 0])] = np.nan
    return table.astype(np.float32)


def _torsion(a: Points, b: Points, c: Points, d: Points) -> np.ndarray:
    """Its sine and its cosine."""
    first, second = unit(np.cross(b - a, c - b)), unit(np.cross(c - b, d - c))
    return np.array(
        [(np.cross(first, second) * unit(c - b)).sum(axis=1), (first * second).sum(axis=1)]
    )
