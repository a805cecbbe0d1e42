"""The colours of the cells in view, from the looks and from the analyses that can colour them."""

from dataclasses import replace
from functools import partial

import numpy as np

from msaview.editing.analyses.comparison import ComparisonAnalysis
from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.analyses.differences import DifferenceAnalysis, Wish
from msaview.editing.analyses.structures import StructureAnalysis
from msaview.editing.document.document import Document
from msaview.editing.document.events import Event
from msaview.gui.state.colouring import Colouring, Reading
from msaview.gui.state.looks import Looks
from msaview.gui.state.viewport import Viewport
from msaview.gui.style import colours


class CellColours:
    """Gives the `colouring` of the moment. `changed` follows all that changes the picture of the
    cells, scrolling apart.
    """

    def __init__(
        self,
        document: Document,
        looks: Looks,
        comparison: ComparisonAnalysis,
        confidence: ConfidenceAnalysis,
        differences: DifferenceAnalysis,
        structures: StructureAnalysis,
    ) -> None:
        self._document, self.looks, self.structures = document, looks, structures
        self._comparison, self.confidence, self._differences = comparison, confidence, differences
        self.changed = Event()
        document.cells_changed.connect(self.changed.emit)
        for model in (document.scoring, document.order, looks, comparison, differences):
            model.changed.connect(self.changed.emit)
        confidence.changed.connect(partial(self._follow_measure, colours.CONFIDENCE))
        structures.changed.connect(partial(self._follow_measure, colours.LDDT))
        for cause in (looks, document.versions, document.order, document.scoring):
            cause.changed.connect(self._wish_for_differences)
        self._wish_for_differences()

    def _wish_for_differences(self) -> None:
        looks = self.looks
        has_dots = looks.overlays.value.shows_dots and looks.reference_row is not None
        is_asked = looks.colours is colours.SCHEMES[colours.DIFFERENCES] or (
            has_dots and looks.colours.is_by_letter
        )
        is_unchosen = (
            looks.colour_choice.value == colours.AUTOMATIC
            and looks.colours is colours.SCHEMES["nucleotide"]
        )
        wish = Wish(looks.reference_row, looks.translation, not is_asked)
        self._differences.wish.set(wish if is_asked or is_unchosen else None)

    def _follow_measure(self, name: str) -> None:
        """In other colours, a drag would be painted twice for nothing."""
        if self.looks.colours is colours.SCHEMES[name]:
            self.changed.emit()

    @property
    def is_comparing(self) -> bool:
        return bool(self._comparison.others)

    @property
    def scheme(self) -> colours.ColourScheme:
        return (
            colours.AGREEMENT
            if self.is_comparing and self.looks.colours_agreement
            else self.looks.colours
        )

    @property
    def colouring(self) -> Colouring:
        version, looks, pairings = self._document.current, self.looks, self._comparison.pairings
        reading = looks.reading.value
        if pairings and looks.colours_agreement:
            first = next(iter(pairings.values()))
            kept, shared = first.forward.kept, first.shared.mine
            return Colouring(version, colours.AGREEMENT, None, kept, shared, reading)
        return self.in_scheme(looks.colours)

    def in_scheme(self, scheme: colours.ColourScheme) -> Colouring:
        looks, space = self.looks, self.structures.result
        plain = Colouring(
            self._document.current,
            scheme,
            looks.reference_row,
            reading=looks.reading.value,
            dots=looks.overlays.value.shows_dots,
        )
        if scheme is colours.SCHEMES[colours.LDDT]:
            if not (space and space.lddt):
                return plain
            values = space.lddt.cells
            return replace(
                plain,
                values=np.nan_to_num(values),
                has_value=~np.isnan(values),
                value_lines=space.lines,
            )
        if judged := self.confidence.result:
            found = judged.confidence
            return replace(
                plain, values=found.residues, has_value=found.held, value_lines=judged.lines
            )
        return plain

    @property
    def from_afar(self) -> Colouring:
        """For cells without letters. Of genomes that are nearly identical, their differences."""
        colouring, bits = self.colouring, self._differences.result
        if bits is None or colouring.scheme.is_measure or len(bits) != len(colouring.version.rows):
            return colouring
        reading = colouring.reading if colouring.is_translated else Reading()
        scheme = colours.SCHEMES[colours.DIFFERENCES]
        return replace(colouring, scheme=scheme, differences=bits, dots=False, reading=reading)

    def seen_in(self, viewport: Viewport) -> Colouring:
        return self.colouring if viewport.shows_letters else self.from_afar

    @property
    def needs_legend(self) -> bool:
        """Whether there are colours that the user did not choose and may not know."""
        is_unasked = self.looks.colours is not colours.SCHEMES[colours.DIFFERENCES]
        return self.looks.colours is colours.SCHEMES[colours.PAIRS] or (
            is_unasked and self._differences.result is not None
        )

    def choose(self, choice: str) -> None:
        """A scheme, in place of a comparison's colours. Confidence is estimated if need be."""
        if choice == colours.CONFIDENCE:
            self.confidence.evidence.ask()
        self.looks.colour_choice.set(choice)
        self.looks.colours_agreement.set(not self.is_comparing)
