"""Secondary structure from the backbone.

Proteins follow DSSP (Kabsch and Sander 1983): two turns in a row make a helix, and two bridges in a
row make strands. A chain of CA atoms alone goes by their distances, as in TM-align.
"""

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Indices, Mask
from msaview.model.structure import BASE, HELIX, LOOP, PAIRED, STRAND, SUGAR, TRACE, Points, bonded
from msaview.structures.geometry import close_pairs, unit

Shapes = NDArray[np.uint8]

_COUPLING, _WEAKEST_BOND = 27.888, -0.5  # kcal/mol times ångströms, and kcal/mol
# The distances of CA atoms two, three and four residues apart, and how far off they may be.
_IDEALS = {HELIX: ((5.45, 5.18, 6.37), 2.1), STRAND: ((6.1, 10.4, 13.0), 1.42)}
_WIDEST_PAIRS = {"AU": 3.3, "AT": 3.3, "CG": 3.3, "GU": 4.0}  # from nitrogen to nitrogen


def shapes_of(atoms: Points, letters: bytes, is_protein: bool) -> Shapes:
    if not is_protein:
        return _stems(atoms, letters)
    if np.isnan(atoms).any(axis=(1, 2)).mean() > 0.5:
        return _by_distances(atoms[:, TRACE])
    return _by_hydrogen_bonds(atoms, letters)


def _by_hydrogen_bonds(atoms: Points, letters: bytes) -> Shapes:
    count, every = len(atoms), np.arange(len(atoms))
    ones, twos = close_pairs(atoms[:, TRACE], 9.0)
    stride = count + 8  # so that a neighbour beyond either end is in no bond
    acceptors, donors = _bonds(atoms, letters, np.append(ones, twos), np.append(twos, ones))
    bonds = acceptors * stride + donors

    def bond(acceptor: Indices, donor: Indices) -> Mask:
        return np.isin(acceptor * stride + donor, bonds)

    shapes = np.full(count, LOOP, np.uint8)
    i, j = ones[twos > ones + 2], twos[twos > ones + 2]
    parallel = bond(i - 1, j) & bond(j, i + 1) | bond(j - 1, i) & bond(i, j + 1)
    antiparallel = bond(i, j) & bond(j, i) | bond(i - 1, j + 1) & bond(j - 1, i + 1)
    is_bridged = np.isin(every, [each[parallel | antiparallel] for each in (i, j)])
    near = np.pad(is_bridged, 1)
    shapes[_in_runs(is_bridged | near[:-2] & near[2:], 2)] = STRAND  # across a bulge, too
    for span in (3, 4, 5):
        turns = bond(every, every + span)
        inside = np.flatnonzero(turns[1:] & turns[:-1])[:, None] + 1 + np.arange(span)
        shapes[inside if span == 4 else inside[(shapes[inside] != STRAND).all(axis=1)]] = HELIX
    return shapes


def _bonds(
    atoms: Points, letters: bytes, acceptors: Indices, donors: Indices
) -> tuple[Indices, Indices]:
    """Those of the pairs whose C=O and N-H attract each other enough."""
    n, _, c, o = atoms.transpose(1, 0, 2)
    h = np.full_like(n, np.nan)
    h[1:] = np.where(bonded(atoms[:, TRACE], True)[:, None], n[1:] + unit(c - o)[:-1], np.nan)
    h[np.frombuffer(letters, np.uint8) == ord("P")] = np.nan

    def nearness(one: Points, other: Points) -> np.ndarray:
        return 1 / np.linalg.norm(one[acceptors] - other[donors], axis=1).clip(0.5)

    energies = _COUPLING * (nearness(o, n) + nearness(c, h) - nearness(o, h) - nearness(c, n))
    holds = (energies < _WEAKEST_BOND) & (donors != acceptors + 1)
    return acceptors[holds], donors[holds]


def _by_distances(trace: Points) -> Shapes:
    shapes = np.full(len(trace), LOOP, np.uint8)
    fives = trace[np.arange(len(trace) - 4)[:, None] + np.arange(5)]
    for shape, (ideals, slack) in _IDEALS.items():
        fits = np.ones(len(fives), bool)
        for span, ideal in enumerate(ideals, 2):
            distances = np.linalg.norm(fives[:, span:] - fives[:, :-span], axis=2)
            fits &= (abs(distances - ideal) < slack).all(axis=1)
        shapes[2 + np.flatnonzero(_in_runs(fits, 2))] = shape
    return shapes


def _stems(atoms: Points, letters: bytes) -> Shapes:
    """Bases that can pair, with their nitrogens close and their sugars apart as in a stem."""
    ones, twos = close_pairs(atoms[:, BASE], max(_WIDEST_PAIRS.values()))
    widths, gaps = np.linalg.norm(atoms[ones] - atoms[twos], axis=2).T[[SUGAR, BASE]]
    kinds = (bytes(sorted([letters[a], letters[b]])) for a, b in zip(ones, twos, strict=True))
    limits = np.array([_WIDEST_PAIRS.get(each.decode(), 0) for each in kinds])
    pairs = (gaps < limits) & (abs(widths - 10.5) < 0.8)
    shapes = np.full(len(atoms), LOOP, np.uint8)
    shapes[ones[pairs]] = shapes[twos[pairs]] = PAIRED
    return shapes


def _in_runs(marks: Mask, least: int) -> Mask:
    runs = np.cumsum(~marks)
    return np.asarray(marks & (np.bincount(runs, marks)[runs] >= least))
