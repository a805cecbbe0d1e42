"""Which lanes a document has, from the top."""

from collections.abc import Callable
from functools import partial

from msaview.editing.document.document import Document
from msaview.editing.edits.column_noting import text_of_line
from msaview.gui.lanes.genes import GeneLane
from msaview.gui.lanes.lane import Lane
from msaview.gui.lanes.lines import ArcLane, flat_lane
from msaview.gui.lanes.sets import SetLane
from msaview.gui.state.looks import Looks
from msaview.model.annotations import ResidueLine
from msaview.model.base_pairs import has_pairs, is_structure_tag

_MOST_LINES_OF_A_ROW = 2


def annotation_lanes(
    document: Document, looks: Looks, pointed: Callable[[], int | None] = lambda: None
) -> list[Lane]:
    """Those that hold for all rows. `pointed` gives the column whose base pair stands out."""
    notes = document.current.notes
    lanes: list[Lane] = [SetLane(notes.sets)] if notes.sets else []
    if (row := gene_row(document, looks)) is not None:
        lanes.append(GeneLane(document, looks, row))
    for tag, text in looks.overlays.value.shown_lines(notes):
        now = partial(text_of_line, document, tag)
        lanes.append(
            ArcLane(tag, now, pointed) if has_pairs(tag, text) else flat_lane(tag, tag, text, now)
        )
    return [each for each in lanes if each.height]


def gene_row(document: Document, looks: Looks) -> int | None:
    """The only row that has features, or else the reference row."""
    features, row = document.annotations.value.features, looks.reference_row
    if len(features) == 1:
        found = (document.order.ids == next(iter(features))).nonzero()[0]
        row = int(found[0]) if len(found) else None
    return row if row is not None and document.order.ids[row] in features else None


def lines_shown_for(document: Document, looks: Looks, row: int) -> list[ResidueLine]:
    lines = document.annotations.value.residue_lines.get(document.current.rows[row].id, ())
    shown = (each for each in lines if looks.overlays.value.shows_lines_of_rows(each.tag))
    return sorted(shown, key=lambda each: not is_structure_tag(each.tag))


def lanes_of_row(document: Document, looks: Looks, row: int) -> list[Lane]:
    """Equally many and equally high for every row, so that the grid stays where it is."""
    annotations, name = document.annotations.value, document.current.labels[row]
    tags = list(filter(looks.overlays.value.shows_lines_of_rows, annotations.residue_line_tags))
    count = min(_MOST_LINES_OF_A_ROW, annotations.most_residue_lines, len(tags))
    lanes: list[Lane] = [
        flat_lane(f"{tag} of {name}", tag, text, partial(text_of_line, document, tag, row))
        for tag, text, _ in lines_shown_for(document, looks, row)[:count]
    ]
    return lanes + [Lane()] * (count - len(lanes))
