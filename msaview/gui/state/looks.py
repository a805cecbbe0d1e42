"""How the user has chosen to see the residues."""

from dataclasses import replace
from typing import Any

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.events import Event, Watched
from msaview.editing.edits.annotating import metadata_values
from msaview.gui.state.colouring import BASES, TRANSLATION, Reading
from msaview.gui.state.overlays import Categories, FeatureKinds, Overlays
from msaview.gui.style import colours
from msaview.gui.style.colours import ColourScheme
from msaview.model.codon_view import Codons


class Looks:
    """The colour scheme, the reading of codons, the reference row and the overlays of one tab.

    `colours_agreement` lets a comparison colour the cells while it lasts. `changed` follows any of
    these, the document's annotations and the theme.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self.colour_choice = Watched(colours.AUTOMATIC)
        self.reading = Watched(Reading())
        self.reference_id: Watched[int | None] = Watched(None)
        self.colours_agreement = Watched(True)
        self.overlays = Watched(Overlays())
        self.changed = Event()
        self._kinds = FeatureKinds({}, {})
        self._categories: dict[str, tuple[object, object, Categories]] = {}
        choices = (self.colour_choice, self.reading, self.reference_id, self.colours_agreement)
        for model in (*choices, self.overlays, document.annotations):
            model.changed.connect(self.changed.emit)

    def overlay(self, **changes: Any) -> None:
        self.overlays.set(replace(self.overlays.value, **changes))

    @property
    def feature_kinds(self) -> FeatureKinds:
        annotations, (features, structures) = self._document.annotations.value, self._kinds.sources
        if annotations.features is not features or annotations.structures is not structures:
            self._kinds = FeatureKinds(annotations.features, annotations.structures)
        return self._kinds

    def categories(self, column: str) -> Categories | None:
        """None if the metadata has no such column."""
        annotations, ids = self._document.annotations.value, self._document.order.ids
        if not column or column not in annotations.metadata_columns:
            return None
        known = self._categories.get(column)
        if not known or known[0] is not annotations or known[1] is not ids:
            every = [each.get(column, "") for each in annotations.metadata.values()]
            known = annotations, ids, Categories(metadata_values(self._document, column), every)
            self._categories[column] = known
        return known[2]

    @property
    def row_colours(self) -> Categories | None:
        return self.categories(self.overlays.value.colour_column)

    @property
    def numbering_row(self) -> int | None:
        """The row whose residue numbers stand for the columns."""
        return self.reference_row if self.overlays.value.numbers_by_reference else None

    @property
    def codons(self) -> Codons | None:
        """Unless the bases are shown one by one."""
        reading = self.reading.value
        is_plain = reading.mode == BASES or self._document.alphabet.is_protein
        return None if is_plain else Codons(reading.frame, reading.code)

    @property
    def translation(self) -> Codons | None:
        """If they are shown as amino acids."""
        return self.codons if self.reading.value.mode == TRANSLATION else None

    @property
    def colours(self) -> ColourScheme:
        as_protein = self._document.alphabet.is_protein or self.reading.value.mode != BASES
        has_pairs = not as_protein and self._document.current.notes.structure is not None
        choice = self.colour_choice.value
        if choice in (colours.AUTOMATIC, colours.PAIRS):
            choice = colours.PAIRS if has_pairs else colours.AUTOMATIC
        if choice == colours.LDDT and not self._document.annotations.value.allows_lddt:
            choice = colours.AUTOMATIC
        return colours.scheme_for(choice, as_protein)

    @property
    def residue_colours(self) -> ColourScheme:
        """For residues that are shown without a row, as in the graph."""
        if self.colours.is_by_letter and self.reading.value.mode == BASES:
            return self.colours
        return colours.scheme_for("", self._document.alphabet.is_protein)

    @property
    def logo_colours(self) -> ColourScheme:
        return colours.scheme_for("", True) if self.translation else self.residue_colours

    @property
    def reference_row(self) -> int | None:
        if self.reference_id.value is None:
            return None
        found = np.flatnonzero(self._document.order.ids == self.reference_id.value)
        return int(found[0]) if len(found) else None

    def follow_theme(self) -> None:
        self.changed.emit()
