"""Searching a few columns for a layout with a higher sum of pairs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from msaview.methods.revising.judges import BySumOfPairs
from msaview.methods.revising.realigning import refine_alignment
from msaview.methods.revising.settled import with_part
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import only_columns
from msaview.scoring.scheme import Scheme

_MOST_ROWS_FOR_EXACT = 5
_MOST_ROWS_FOR_ALL_METHODS = 300


def best_attempt(
    alignment: Alignment, fixed: Mask, scheme: Scheme, progress: Progress = SILENT
) -> Mask:
    """For the columns that are not `fixed`, judged by the exact score of the whole."""
    held, free = alignment.cells != GAP, np.flatnonzero(~fixed)
    part = slice(free[0], free[-1] + 1)
    region, judge = only_columns(alignment, part), BySumOfPairs(scheme)

    # The ends of the region are not the ends of the sequences, so gaps there are charged.
    tried = attempts(region, replace(scheme, free_end_gaps=False), progress)
    layouts = (with_part(held, part, each, fixed) for each in tried)
    return max(layouts, key=lambda layout: judge.score(alignment.with_layout(layout)))


def attempts(alignment: Alignment, scheme: Scheme, progress: Progress) -> Iterator[Mask]:
    """The present layout and those of several methods, each refined under the scheme."""
    rows = len(alignment)
    methods = ["muscle"] + ["auto", "mafft", "star"] * (rows <= _MOST_ROWS_FOR_ALL_METHODS)
    requests = [Request(name, scheme=scheme) for name in methods]
    requests += [Request("exact", {"budget": 2}, scheme)] * (rows <= _MOST_ROWS_FOR_EXACT)
    for request in progress.stage("Trying other layouts", 0.0, 1.0).over([None, *requests]):
        with suppress(MsaviewError):
            start = (
                alignment
                if request is None
                else alignment.with_layout(run_method(alignment, request).occupied)
            )
            yield start.cells != GAP
            for kind in ("edges", "rows")[: 2 if rows <= _MOST_ROWS_FOR_ALL_METHODS else 0]:
                start = start.with_layout(refine_alignment(start, kind, scheme).occupied)
            yield start.cells != GAP


def climbed(layout: Mask, score: Callable[[Mask], float]) -> Mask:
    """Move one gap of one row at a time, by up to a few places, while that raises the score."""
    best, improved = score(layout), True
    while improved:
        improved = False
        for row, gap in zip(*np.nonzero(~layout), strict=True):
            if layout[row, gap]:
                continue
            rest, seen = np.delete(layout[row], gap), {layout[row].tobytes()}
            for place in {*range(max(0, gap - 4), min(len(rest), gap + 4) + 1), 0, len(rest)}:
                moved = np.insert(rest, place, False)
                if moved.tobytes() in seen:
                    continue
                seen.add(moved.tobytes())
                candidate = layout.copy()
                candidate[row] = moved
                if (value := score(candidate)) > best:
                    layout, best, improved = candidate, value, True
                    break
    return layout
