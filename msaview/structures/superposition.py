"""Laying structures over one another by the residues that share columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from msaview.model.placed_structures import Placed
from msaview.structures.geometry import Motion, fit_of_core

_FEWEST_PAIRS = 4
_REACH, _ROUNDS = 4.0, 3  # so that a stretch that is misaligned does not pull the rest along
_SPACING = 2.3  # radii, between structures that stand apart


class Superposition(NamedTuple):
    """For each structure, its motion; and whether it was fitted, or only put beside the others."""

    motions: list[Motion]
    is_fitted: list[bool]


def superposed(placed: Sequence[Placed], width: int, by_columns: bool = True) -> Superposition:
    """On the one with the most residues, which stays; or else on another that overlaps it."""
    points = np.full((len(placed), width, 3), np.nan)
    for line, each in zip(points, placed, strict=True):
        line[each.row_columns] = each.reliable_trace()
    is_known = ~np.isnan(points[:, :, 0])
    waiting = np.argsort(-is_known.sum(axis=1), kind="stable").tolist()
    done, motions = [waiting[0]], {waiting.pop(0): Motion(np.eye(3), np.zeros(3))}
    for base in done if by_columns else ():  # it grows meanwhile
        for index in waiting.copy():
            if (both := is_known[base] & is_known[index]).sum() >= _FEWEST_PAIRS:
                fixed = motions[base].moved(points[base, both])
                motions[index] = fit_of_core(
                    points[index, both], fixed, np.ones(len(fixed)), _REACH, _ROUNDS
                )
                waiting.remove(index)
                done.append(index)
    traces = [each.structure.trace for each in placed]
    centres = [each.mean(axis=0) for each in traces]
    radius = (
        max(
            np.percentile(np.linalg.norm(t - c, axis=1), 95)
            for t, c in zip(traces, centres, strict=True)
        )
        if waiting
        else 0
    )
    for count, index in enumerate(waiting, 1):
        down, across = divmod(count, int(np.ceil((len(waiting) + 1) ** 0.5)))
        place = centres[done[0]] + _SPACING * radius * np.array([across, -down, 0])
        motions[index] = Motion(np.eye(3), place - centres[index])
    every = range(len(placed))
    return Superposition([motions[each] for each in every], [each in done for each in every])
