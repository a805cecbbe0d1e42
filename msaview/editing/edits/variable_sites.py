"""Going to the columns in which the rows differ, and hiding the others."""

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.edits import column_marking
from msaview.model.alignment import Mask
from msaview.model.errors import MsaviewError
from msaview.scoring.variants import variable_columns


def step(document: Document, forwards: bool) -> bool:
    """Select the next or the previous one in sight, round the ends. False if there is none."""
    selection = document.selection
    sites = np.setdiff1d(np.flatnonzero(_variable(document)), document.current.marks.hidden)
    if not len(sites):
        return False
    here = selection.first if selection and selection.stop is not None else -selection.unit
    at = np.searchsorted(sites, here + selection.unit * forwards) - (not forwards)
    column = int(sites[at % len(sites)])
    cursor = selection.cursor._replace(column=column)
    selection.set(document.order.every_row, column, column + 1, cursor)
    return True


def hide_others(document: Document, least: int = 1) -> int:
    """Two variants must each be in at `least` so many rows. Returns how many stay in sight."""
    is_variable = _variable(document, least)
    if not is_variable.any():
        raise MsaviewError(
            "the rows differ in no column" if least == 1 else "no site is informative"
        )
    column_marking.hide_only(document, np.flatnonzero(~is_variable))
    return document.current.width - len(document.current.marks.hidden)


def _variable(document: Document, least: int = 1) -> Mask:
    """Of codons, whole ones."""
    version, codons = document.current, document.selection.codons
    assert version.tally
    counts = version.tally.counts_within(np.arange(version.width))
    is_variable = variable_columns(counts, version.alphabet, least)
    return codons.widened(is_variable) if codons else is_variable
