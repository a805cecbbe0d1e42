"""Points in space: directions, neighbours, and the rigid motion that fits some to others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Indices
from msaview.model.structure import Points

_CHUNK_PAIRS = 2**20


def unit(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-6))


def squares_between(some: Points, others: Points) -> NDArray[np.float64]:
    """[one, other]: their squared distance."""
    a, b = some.astype(float), others.astype(float)
    return np.asarray((a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1) - 2 * a @ b.T)


def close_pairs(points: Points, radius: float) -> tuple[Indices, Indices]:
    """Each pair once, with the lower index first, in order."""
    step, found = max(1, _CHUNK_PAIRS // max(1, len(points))), [np.zeros((0, 2), np.intp)]
    for top in range(0, len(points), step):
        is_close = squares_between(points[top : top + step], points[top:]) < radius**2
        found.append(np.argwhere(np.triu(is_close, 1)) + top)
    ones, twos = np.concatenate(found).T
    return ones, twos


class Motion(NamedTuple):
    """`points @ rotation + shift`. Both may be stacks of several."""

    rotation: np.ndarray
    shift: np.ndarray

    def moved(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(points @ self.rotation + self.shift)


def best_fit(moving: np.ndarray, fixed: np.ndarray, weights: np.ndarray) -> Motion:
    """The least weighted squares (Kabsch 1976). Each line of `weights` gives a motion."""
    shares = (weights + 1e-12) / (weights + 1e-12).sum(axis=-1, keepdims=True)
    here, there = shares @ moving, shares @ fixed
    products = (moving[:, :, None].astype(float) * fixed[:, None, :]).reshape(-1, 9)
    covariance = (shares @ products).reshape(*shares.shape[:-1], 3, 3)
    left, _, right = np.linalg.svd(covariance - here[..., :, None] * there[..., None, :])
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]  # never a mirror image
    rotation = left @ right
    return Motion(rotation, there - (here[..., None, :] @ rotation)[..., 0, :])


def fit_of_core(
    moving: np.ndarray, fixed: np.ndarray, weights: np.ndarray, reach: float, rounds: int
) -> Motion:
    """Pairs that stay farther apart than `reach` lose their say, round by round."""
    motion = best_fit(moving, fixed, weights)
    for _ in range(rounds):
        misses = np.square(motion.moved(moving) - fixed).sum(axis=1)
        motion = best_fit(moving, fixed, weights / (1 + misses / reach**2) ** 2)
    return motion
