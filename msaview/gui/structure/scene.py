"""The cartoons of the structures in their superposition, and pictures of them. It needs no Qt."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.editing.analyses.structures import InSpace
from msaview.gui.structure.camera import Camera
from msaview.model.alignment import Indices
from msaview.model.sequences import offsets_of
from msaview.model.structure import Structure
from msaview.structures.cartoon import Mesh, anchors, cartoon
from msaview.structures.geometry import unit
from msaview.structures.superposition import Superposition, superposed

_LAMP = unit(np.array([-0.3, 0.45, 1.0]))
_RIM_ANGSTROMS = 0.09


class Cast(NamedTuple):
    """Which of the structures are drawn, by their index, and whether each only as a thread."""

    indices: tuple[int, ...]
    are_threads: tuple[bool, ...]


class Picture(NamedTuple):
    """[y, x]: the colours as 0xffRRGGBB, and the residue that is seen, or -1."""

    pixels: NDArray[np.int32]
    owners: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Scene:
    """Residues are numbered through the cast's structures, from `offsets`.

    Each has a point in the superposition, a row, and a column or -1.
    """

    space: InSpace
    cast: Cast
    fit: Superposition
    meshes: list[Mesh]
    keys: list[tuple[Structure, bytes, bool]]  # what each mesh was made from
    offsets: NDArray[np.int64]
    points: np.ndarray
    rows: Indices
    columns: Indices

    @classmethod
    def of(cls, space: InSpace, cast: Cast, earlier: "Scene | None") -> "Scene":
        if earlier and earlier.space is space and earlier.cast == cast:
            return earlier
        is_same = earlier and earlier.space is space
        fit = (
            earlier.fit
            if earlier and is_same
            else superposed(space.placed, space.width, space.is_aligned)
        )
        placed, meshes, keys = [space.placed[each] for each in cast.indices], [], []
        known = dict(zip(earlier.keys, earlier.meshes, strict=True)) if earlier else {}
        columns = [each.columns for each in placed]
        for each, own, as_thread in zip(placed, columns, cast.are_threads, strict=True):
            keys.append(key := (each.structure, (own >= 0).tobytes(), as_thread))
            meshes.append(
                known.get(key) or cartoon(each.structure, np.flatnonzero(own >= 0), as_thread)
            )
        points = [fit.motions[at].moved(anchors(space.placed[at].structure)) for at in cast.indices]
        counts = list(map(len, columns))
        rows = np.repeat([each.row for each in placed], counts)
        return cls(
            space,
            cast,
            fit,
            meshes,
            keys,
            offsets_of(counts),
            np.concatenate(points),
            rows,
            np.concatenate(columns),
        )

    def outline(self) -> tuple[object, ...]:
        """A camera that suits one scene suits another with the same outline."""
        return *(each.structure for each in self.space.placed), *self.fit.is_fitted

    def whole_view(self, is_tall: bool) -> Camera:
        return Camera.facing(self.points[self.columns >= 0], is_tall)

    def picture(
        self, camera: Camera, width: int, height: int, inks: np.ndarray, ground: np.ndarray
    ) -> Picture:
        """`inks` is [residue, 4], as `kernels.raster.shade` takes them. What is solid shows through
        what is faded.
        """
        whole = self._picture(self.meshes, camera, width, height, inks, ground)
        if not (is_solid := inks[:, 3] == 1).all():
            meshes = [
                mesh._replace(residues=np.where(is_solid[first + mesh.residues], mesh.residues, -1))
                for mesh, first in zip(self.meshes, self.offsets, strict=False)
            ]
            solid = self._picture(meshes, camera, width, height, inks, ground)
            for below, above in zip(whole, solid, strict=True):
                np.copyto(below, above, where=solid.owners >= 0)
        return whole

    def _picture(
        self,
        meshes: list[Mesh],
        camera: Camera,
        width: int,
        height: int,
        inks: np.ndarray,
        ground: np.ndarray,
    ) -> Picture:
        depths, lights = (
            np.full((height, width), -1e9, np.float32),
            np.empty((height, width), np.float32),
        )
        owners, view = np.full((height, width), -1, np.int32), camera.view(width, height)
        for index, first, mesh in zip(
            self.cast.indices, self.offsets.tolist(), meshes, strict=False
        ):
            rotation, shift = self.fit.motions[index]
            own = np.vstack([rotation @ view[:3], shift @ view[:3] + view[3]])
            lamp = (rotation @ camera.rotation @ _LAMP).astype(np.float32)
            kernels.raster.draw_tubes(*mesh, first, own, lamp, depths, lights, owners)
        reach = self.points[self.columns >= 0] @ view[:3, 2] + view[3, 2]
        rim, pixels = (
            max(1, round(_RIM_ANGSTROMS * camera.scale(width, height))),
            np.empty_like(owners),
        )
        kernels.raster.shade(
            depths, lights, owners, inks.astype(np.float32), ground.astype(np.float32),
            reach.min() - 1, np.percentile(reach, 70) + 1, rim, pixels,
        )  # fmt: skip
        return Picture(pixels, owners)
