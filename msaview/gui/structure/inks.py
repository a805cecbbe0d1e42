"""The colours of the residues in the 3D view, and what they mean."""

from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.structures import InSpace
from msaview.editing.document.selection import Selection
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.style import colours
from msaview.gui.style.categories import category_colour
from msaview.model.placed_structures import Placed

GRID, ROWS, PLDDT = "grid", "rows", "plddt"
MODES = {
    GRID: "Grid's colours",
    ROWS: "By row",
    colours.LDDT: "lDDT",
    colours.CONFIDENCE: "Confidence",
    PLDDT: "pLDDT",
}
_NO_VALUE = "#a9b0ba"
_PLDDT_BANDS = {"pLDDT <50": "#ff7d45", "50–70": "#ffdb13", "70–90": "#65cbf3", ">90": "#0053d6"}
_UNSELECTED = 0.22


class Key(NamedTuple):
    """One entry of the legend."""

    colour: str
    words: str


def usual_mode(space: InSpace) -> str:
    if space.lddt:
        return colours.LDDT
    if all(each.structure.plddt is not None for each in space.placed):
        return PLDDT
    return ROWS if len(space.placed) > 1 else GRID


def inks_of(
    space: InSpace, indices: tuple[int, ...], mode: str, cells: CellColours, selection: Selection
) -> np.ndarray:
    """[residue, 4]: red, green, blue and how solid. A selected block stands out."""
    placed = [space.placed[each] for each in indices]
    columns = [each.columns for each in placed]
    if mode == ROWS:
        rgb = np.repeat(
            [colours.channels(category_colour(each)) for each in indices],
            list(map(len, columns)),
            axis=0,
        )
    elif mode == PLDDT:
        rgb = _palette([_NO_VALUE, *_PLDDT_BANDS.values()])[
            np.concatenate(list(map(_bands, placed)))
        ]
    else:
        colouring = cells.colouring if mode == GRID else cells.in_scheme(colours.SCHEMES[mode])
        used = np.unique(np.concatenate(columns).clip(0, colouring.version.width - 1))
        table = colouring.cells(np.array([each.row for each in placed]), used)[1]
        found = [
            line.take(used.searchsorted(own), mode="clip")
            for line, own in zip(table, columns, strict=True)
        ]
        rgb = _palette(_names(colouring.scheme))[np.concatenate(found)]
    is_solid = np.ones(len(rgb), bool)
    if selection and selection.stop is not None and not selection.is_one_cell:
        rows, every = (
            np.repeat([each.row for each in placed], list(map(len, columns))),
            np.concatenate(columns),
        )
        is_solid = selection.has_rows(rows) & (every >= selection.first) & (every < selection.stop)
    return np.column_stack([rgb, np.where(is_solid | ~is_solid.any(), 1, _UNSELECTED)])


def legend(space: InSpace, indices: tuple[int, ...], mode: str, labels: list[str]) -> list[Key]:
    """The grid's colours have a legend of their own."""
    if mode == ROWS:
        return [Key(category_colour(each), labels[space.placed[each].row]) for each in indices]
    if mode == PLDDT:
        keys = [Key(colour, words) for words, colour in _PLDDT_BANDS.items()]
        has_others = any(space.placed[each].structure.plddt is None for each in indices)
        return keys + [Key(_NO_VALUE, "not a prediction")] * has_others
    if mode == GRID:
        return []
    names, title = _names(colours.SCHEMES[mode]), MODES[mode]
    return [
        Key(names[1], f"{title} 0"),
        Key(names[5], "0.5"),
        Key(names[-1], "1"),
        Key(_NO_VALUE, "none"),
    ]


def _names(scheme: colours.ColourScheme) -> list[str]:
    return [f"#{bytes(each).hex()}" if each else _NO_VALUE for each in scheme.colours]


def _palette(names: list[str]) -> np.ndarray:
    return np.array(list(map(colours.channels, names)))


def _bands(placed: Placed) -> np.ndarray:
    plddt = placed.structure.plddt
    if plddt is None:
        return np.zeros(len(placed.structure.places), np.intp)
    return 1 + np.searchsorted([50, 70, 90], plddt, "right")
