"""The surface of a cartoon: rings along a spline through the backbone.

A ring is an ellipse: round in a loop, wide and flat in a helix or a strand, and widest where a
strand's arrow begins. A nucleotide also has a rod that points to where its base pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Indices
from msaview.model.structure import BASE, HELIX, STRAND, TRACE, Points, Structure, bonded
from msaview.structures.geometry import unit

SIDES = 8
_STEPS = 6  # rings to a residue
# Half the width and half the thickness, in ångströms.
_LOOP, _BAND, _ARROW, _THREAD = (0.28, 0.28), (1.05, 0.24), 1.75, (0.11, 0.11)
_NUCLEIC_BACKBONE, _ROD = (0.75, 0.75), (0.38, 0.38)


class Mesh(NamedTuple):
    """`corners` is [ring * SIDES + side, 6]: a point and its normal.

    `residues[ring]` is whose the skin up to the next ring is, or -1 where there is none.
    """

    corners: Points
    residues: NDArray[np.int32]


def anchors(structure: Structure) -> Points:
    """Where the cartoon passes each residue. A strand's pleats are ironed out."""
    trace, joined = structure.trace, bonded(structure.trace, structure.is_protein)
    inner = 1 + np.flatnonzero(joined[:-1] & joined[1:] & (structure.shapes[1:-1] == STRAND))
    points = trace.copy()
    points[inner] = (trace[inner - 1] + 2 * trace[inner] + trace[inner + 1]) / 4
    return points


def cartoon(structure: Structure, present: Indices, as_thread: bool = False) -> Mesh:
    """Of the `present` residues, which ascend."""
    points, parts = anchors(structure), []
    is_joined = bonded(structure.trace[present], structure.is_protein) & (np.diff(present) == 1)
    for piece in np.split(present, np.flatnonzero(~is_joined) + 1):
        parts.append(_ribbon(structure, points[piece], piece, as_thread))
    if not (structure.is_protein or as_thread):
        tips = structure.atoms[:, BASE]
        parts += [
            _tube(
                np.array([points[at], tips[at]]),
                np.ones((2, 3)),
                np.array([_ROD] * 2),
                np.full(2, at),
            )
            for at in present[~np.isnan(tips[present, 0])]
        ]
    corners, residues = map(np.concatenate, zip(*parts, strict=True))
    return Mesh(corners.astype(np.float32), residues.astype(np.int32))


def _ribbon(structure: Structure, points: Points, piece: Indices, as_thread: bool) -> Mesh:
    if len(piece) == 1:  # a residue by itself is a stub
        points, piece = points + np.array([[-0.5, 0, 0], [0.5, 0, 0]], np.float32), piece.repeat(2)
    shapes, every = structure.shapes[piece], np.arange(len(piece))
    steps = _STEPS // 2 if as_thread else _STEPS
    times = np.arange(steps * (len(piece) - 1) + 1) / steps
    is_band = np.isin(shapes, (HELIX, STRAND)) & (not as_thread)
    plain = _THREAD if as_thread else _LOOP if structure.is_protein else _NUCLEIC_BACKBONE
    sizes = np.column_stack(
        [
            np.interp(times, every, np.where(is_band, *each))
            for each in zip(_BAND, plain, strict=True)
        ]
    )
    is_strand = is_band & (shapes == STRAND)
    for last in np.flatnonzero(is_strand & ~np.append(is_strand[1:], False)).tolist():
        start = max(0, min(last * steps - steps // 2, len(times) - steps - 1))
        sizes[start : start + steps + 1, 0] = np.linspace(_ARROW, plain[0], steps + 1)
        sizes[start + steps :][: steps // 2 + 1, 0] = plain[0]
    sideways = _spline(_sideways(structure.atoms[piece, TRACE], points, shapes), times)
    return _tube(_spline(points, times), sideways, sizes, piece[np.floor(times + 0.51).astype(int)])


def _sideways(trace: Points, points: Points, shapes: np.ndarray) -> np.ndarray:
    """Across the band: square to the chain's bend, and turned so that the band does not twist."""
    if len(trace) < 3:
        return np.ones_like(trace)
    ways = unit(np.cross(points[2:] - points[:-2], trace[2:] + trace[:-2] - 2 * trace[1:-1]))
    ways = np.pad(ways, ((1, 1), (0, 0)), "edge")
    ways[1:] *= np.cumprod(np.where((ways[1:] * ways[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
    around = np.pad(ways, ((1, 1), (0, 0)), "edge")
    return unit(ways + (around[2:] + around[:-2]) * np.where(shapes == STRAND, 0.7, 0.3)[:, None])


def _spline(points: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Hermite's, through each point at its whole time. Long tangents keep a helix round."""
    slopes, at = 1.35 * np.gradient(points, axis=0), times.astype(int).clip(max=len(points) - 2)
    t = (times - at)[:, None]
    return np.asarray(
        (1 - t) ** 2 * ((1 + 2 * t) * points[at] + t * slopes[at])
        + t**2 * ((3 - 2 * t) * points[at + 1] - (1 - t) * slopes[at + 1])
    )


def _tube(centres: np.ndarray, sideways: np.ndarray, sizes: np.ndarray, residues: Indices) -> Mesh:
    """Both ends are closed by a ring of no size."""
    along = unit(np.gradient(centres, axis=0))
    up = unit(np.cross(along, sideways + np.array([1e-3, 2e-3, 3e-3])))
    axes, angles = np.stack([np.cross(up, along), up], axis=1), np.arange(SIDES) * 2 * np.pi / SIDES
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    rings = centres[:, None] + (circle * sizes[:, None]) @ axes
    normals = unit((circle * sizes[:, None, ::-1]) @ axes)
    first, last = (
        np.tile([*centres[at], *way * along[at]], (1, SIDES, 1)) for at, way in ((0, -1), (-1, 1))
    )
    corners = np.concatenate([first, np.concatenate([rings, normals], axis=2), last])
    return Mesh(corners.reshape(-1, 6), np.concatenate([residues[:1], residues, [-1]]))
