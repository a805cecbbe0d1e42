"""From where the structures are seen. On screen x runs right, y up and z towards the eye."""

from dataclasses import dataclass, replace

import numpy as np

from msaview.structures.geometry import unit

_LEAST_ZOOM, _MOST_ZOOM = 0.3, 30.0
_FILL = 0.92


@dataclass(frozen=True, eq=False)
class Camera:
    """`(points - centre) @ rotation` faces the eye. At zoom 1, the half `extent` fills the view."""

    centre: np.ndarray
    rotation: np.ndarray
    extent: np.ndarray
    zoom: float = 1.0

    @classmethod
    def facing(cls, points: np.ndarray, is_tall: bool) -> "Camera":
        """Their broadest side, lengthwise along the view."""
        centred = points - points.mean(axis=0)
        rotation = np.linalg.eigh(centred.T @ centred)[1][:, [1, 2, 0] if is_tall else [2, 1, 0]]
        rotation[:, 2] *= np.sign(np.linalg.det(rotation))
        low, high = (each(points @ rotation, axis=0) for each in (np.min, np.max))
        return cls(rotation @ (low + high) / 2, rotation, (high - low) / 2 + 2)

    def scale(self, width: float, height: float) -> float:
        """Pixels to an ångström."""
        return float(self.zoom * _FILL * min(width / self.extent[0], height / self.extent[1]) / 2)

    def view(self, width: float, height: float) -> np.ndarray:
        """[4, 3]: takes (x, y, z, 1) to a pixel and a depth."""
        scale = self.scale(width, height)
        turn = self.rotation * [scale, -scale, 1]
        return np.vstack([turn, np.array([width / 2, height / 2, 0]) - self.centre @ turn])

    def turned(self, axis: np.ndarray, angle: float) -> "Camera":
        """About an axis on screen."""
        cross = np.cross(unit(axis), np.eye(3))
        turn = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
        return replace(self, rotation=self.rotation @ turn)

    def turned_to(self, direction: np.ndarray) -> "Camera":
        """So that a direction in space points to the eye."""
        x, y, z = unit(direction) @ self.rotation
        return self.turned(np.array([y, -x + 1e-6, 0]), float(np.arccos(np.clip(z, -1, 1))))

    def shifted(self, right: float, up: float) -> "Camera":
        return replace(self, centre=self.centre - self.rotation @ [right, up, 0])

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, zoom=float(np.clip(self.zoom * factor, _LEAST_ZOOM, _MOST_ZOOM)))
