"""Keeps a picture of the structures up to date, on a thread."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.structures import InSpace, StructureAnalysis
from msaview.editing.document.events import Event
from msaview.editing.jobs.latest import Latest
from msaview.editing.jobs.pool import Post
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.structure import inks
from msaview.gui.structure.camera import Camera
from msaview.gui.structure.inks import Key
from msaview.gui.structure.scene import Cast, Picture, Scene
from msaview.gui.style import colours, theme
from msaview.model.progress import Progress

MOST_DRAWN = 30


class Frame(NamedTuple):
    """A picture, with all that it was made from."""

    scene: Scene
    camera: Camera
    inks: np.ndarray
    legend: list[Key]
    picture: Picture


@dataclass(frozen=True)
class _Order:
    space: InSpace
    cast: Cast
    inks: np.ndarray
    legend: list[Key]


class Follower:
    """Orders pictures, and holds the latest `frame`. With no `camera`, the next shows everything.

    `mode` is one of `inks.MODES`, or empty for the one that suits the structures.
    """

    def __init__(self, structures: StructureAnalysis, cells: CellColours, post: Post) -> None:
        self.document, self._structures, self._cells = structures.document, structures, cells
        self.frame: Frame | None = None
        self.camera: Camera | None = None
        self.mode, self.changed = "", Event()
        self._order: _Order | None = None
        self._worker = Latest(post, "drawing structures")

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def mode_in_use(self) -> str:
        space = self._structures.result
        return self.mode or (inks.usual_mode(space) if space else inks.GRID)

    def look_again(self) -> None:
        """The structures, their colours or the selection may have changed."""
        space, document, mode = self._structures.result, self.document, self.mode_in_use
        is_usable = (
            space and len(space.lines) == len(document.current.rows) and document.current.width
        )
        if not (space and is_usable and (cast := self._cast(space)).indices):
            self.stop()
            self.frame = None
            self.changed.emit()
            return
        found = inks.inks_of(space, cast.indices, mode, self._cells, document.selection)
        self._order = _Order(
            space, cast, found, inks.legend(space, cast.indices, mode, document.current.labels)
        )

    def draw(self, width: int, height: int) -> None:
        if self._order:
            ground, earlier = (
                colours.channels(theme.current().base),
                self.frame and self.frame.scene,
            )
            work = partial(_frame, self._order, earlier, self.camera, width, height, ground)
            self._worker.request(work, partial(self._arrive, self.camera is None))

    def stop(self) -> None:
        self._worker.stop()
        self._order = None

    def _cast(self, space: InSpace) -> Cast:
        """Hidden rows are left out. If rows with structures are picked, the others are threads."""
        rows = np.array([each.row for each in space.placed])
        is_picked = np.isin(rows, self.document.picked_rows) & (
            self.document.selection.stop is None
        )
        order = np.argsort(~is_picked, kind="stable")
        chosen = np.sort(order[~self.document.order.hidden[rows[order]]][:MOST_DRAWN])
        return Cast(tuple(chosen.tolist()), tuple((~is_picked[chosen] & is_picked.any()).tolist()))

    def _arrive(self, is_of_everything: bool, frame: Frame) -> None:
        earlier = self.frame
        if (
            not earlier
            or earlier.scene.outline() != frame.scene.outline()
            or (is_of_everything and self.camera in (None, earlier.camera))
        ):
            self.camera = frame.camera
        self.frame = frame
        self.changed.emit()


def _frame(
    order: _Order,
    earlier: Scene | None,
    camera: Camera | None,
    width: int,
    height: int,
    ground: np.ndarray,
    progress: Progress,
) -> Frame:
    scene = Scene.of(order.space, order.cast, earlier)
    if camera is None or earlier is None or earlier.outline() != scene.outline():
        camera = scene.whole_view(height > width)
    return Frame(
        scene,
        camera,
        order.inks,
        order.legend,
        scene.picture(camera, width, height, order.inks, ground),
    )
