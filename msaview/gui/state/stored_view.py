"""The looks, the zoom and the place in view, as a project stores them."""

from contextlib import suppress
from dataclasses import asdict

from msaview.editing.document.document import Document
from msaview.gui.state.colouring import BASES, CODONS, TRANSLATION, Reading
from msaview.gui.state.looks import Looks
from msaview.gui.state.overlays import Overlays
from msaview.gui.state.viewport import Viewport
from msaview.model.genetic_codes import STANDARD, code_names


class StoredView:
    """Sets a tab up from `Document.view`, and writes new looks back there as they are chosen."""

    def __init__(self, document: Document, viewport: Viewport, looks: Looks) -> None:
        self._view, self._looks = document.view, looks
        self._axes = (viewport.columns, viewport.lines)
        with suppress(KeyError, TypeError, ValueError, OverflowError):  # no view is worth an error
            self._recall()
        self._stored_looks = self._described_looks()
        looks.changed.connect(self._store_new_looks)

    def store(self) -> None:
        """With the place in view, before a project is saved."""
        axes, self._stored_looks = self._axes, self._described_looks()
        place = {"zoom": [axis.zoom for axis in axes], "corner": [axis.slot_at(0) for axis in axes]}
        self._view.set(self._stored_looks | place)

    def _described_looks(self) -> dict[str, object]:
        overlays = self._looks.overlays.value.described()
        return ({"overlays": overlays} if overlays else {}) | {
            "colours": self._looks.colour_choice.value,
            "reading": asdict(self._looks.reading.value),
            "reference": self._looks.reference_id.value,
        }

    def _store_new_looks(self) -> None:
        if self._described_looks() != self._stored_looks:
            self.store()

    def _recall(self) -> None:
        view, looks = self._view.value, self._looks
        looks.colour_choice.set(str(view["colours"]))
        looks.reference_id.set(None if view["reference"] is None else int(view["reference"]))
        looks.overlays.set(Overlays.restored(view.get("overlays", {})))
        mode, frame, code = (view["reading"][key] for key in ("mode", "frame", "code"))
        if mode in (BASES, CODONS, TRANSLATION) and (code == STANDARD or code in code_names()):
            is_chosen = bool(view["reading"].get("is_code_chosen"))
            looks.reading.set(Reading(mode, int(frame) % 3, code, is_chosen))
        for axis, zoom, corner in zip(self._axes, view["zoom"], view["corner"], strict=True):
            axis.zoom = min(4.0, max(1e-9, float(zoom)))
            axis.move_to(float(corner) * axis.cell)
