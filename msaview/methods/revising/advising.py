"""The advice that the editor gives: refine, suggest a fix, merge, and offer alternatives.

Each takes the columns that must stay `fixed`, and the judge to follow. With None for a judge, the
evidence for expected accuracy is gathered first.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from msaview.methods.parts.method import Result
from msaview.methods.parts.path import among_empty_rows
from msaview.methods.parts.short_rows import are_pieces, are_primers, put_back, set_aside
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.improving import (
    improved_by_evidence,
    keeping_codons,
    keeping_pairs,
    realigned_by_evidence,
    with_best_regions,
)
from msaview.methods.revising.judges import ByEvidence, Judge
from msaview.methods.revising.missing_data import around_missing_data
from msaview.methods.revising.realigning import NOTHING_BETTER, realign_around, refine_alignment
from msaview.methods.revising.settled import around_settled, with_part
from msaview.methods.revising.suggesting import best_attempt
from msaview.methods.running import Request
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import missing_data, only_columns
from msaview.model.residues import ResidueMap
from msaview.model.wording import counted
from msaview.scoring.scheme import Scheme

_OTHER_OPINIONS = ("muscle", "mafft")
_MOST_ROWS_FOR_OPINIONS = 1000  # beyond that, each would take minutes


class Proposal(NamedTuple):
    """A layout of the whole alignment, where it comes from, and what it gains."""

    occupied: Mask
    source: str
    gain: float


def refine(
    alignment: Alignment,
    fixed: Mask,
    judge: Judge | None,
    kind: str = "edges",
    progress: Progress = SILENT,
) -> Result:
    """The judge's score never falls. `kind` is the way to raise the sum of pairs."""
    held, (judge, progress) = alignment.cells != GAP, _ready(judge, alignment, progress)
    if isinstance(judge, ByEvidence):
        better = improved_by_evidence(alignment, judge.evidence, fixed, progress)
        better = keeping_pairs(alignment, keeping_codons(alignment, better))
        before, after = judge.score(alignment), judge.score(better)
        sample = f" of a sample of {len(judge.evidence.source):,} rows" * judge.evidence.is_sample
        note = f"Refinement raised the expected accuracy{sample} from {before:.2%} to {after:.2%}."
        return Result(better.cells != GAP, note=note) if after > before else _unchanged(held)
    pieces = are_pieces(alignment)
    if not (fixed.any() or pieces.any() or missing_data(alignment).any()):
        return refine_alignment(alignment, kind, judge.scheme, progress)
    scheme = replace(judge.scheme, free_end_gaps=False) if fixed.any() else judge.scheme
    layout = around_missing_data(
        alignment, fixed, lambda known: _refined(known, fixed, kind, scheme, progress)
    )
    better = with_best_regions(alignment, [alignment.with_layout(layout)], judge, fixed)
    better = keeping_codons(alignment, better)
    gain = judge.score(better) - judge.score(alignment)
    note = f"Refinement raised the SP score by {gain:,.10g}."
    if count := int(pieces.sum()):
        note += f" {counted(count, 'short row')} went along with the columns."
    return Result(better.cells != GAP, note=note) if gain > 0 else _unchanged(held)


def _refined(
    alignment: Alignment, fixed: Mask, kind: str, scheme: Scheme, progress: Progress
) -> Mask:
    """The columns that are not `fixed`, without the pieces."""
    held, pieces, free = alignment.cells != GAP, are_pieces(alignment), np.flatnonzero(~fixed)
    part = slice(free.min(initial=len(fixed)), free.max(initial=0) + 1)
    if len(rows := np.flatnonzero(held[:, part].any(axis=1) & ~pieces)) < 2:
        return held
    window = only_columns(alignment, part)
    new = refine_alignment(window.take(rows), kind, scheme, progress).occupied
    new = put_back(window, pieces, among_empty_rows(new, rows, len(window)))
    return with_part(held, part, new, fixed)


def suggest(
    alignment: Alignment, fixed: Mask, judge: Judge | None, progress: Progress = SILENT
) -> list[Proposal]:
    """One clearly better layout of the free columns, or none."""
    if fixed.all():
        raise MsaviewError("all those columns are settled")
    judge, progress = _ready(judge, alignment, progress)
    if isinstance(judge, ByEvidence):
        better = improved_by_evidence(alignment, judge.evidence, fixed, progress)
    else:
        primers = are_primers(alignment)
        layout = best_attempt(set_aside(alignment, primers), fixed, judge.scheme, progress)
        better = alignment.with_layout(put_back(alignment, primers, layout))
    return _if_better(alignment, better, judge, "Suggestion")


def merge(
    alignment: Alignment,
    fixed: Mask,
    judge: Judge | None,
    others: Sequence[Alignment],
    progress: Progress = SILENT,
) -> list[Proposal]:
    """A second pass finds the regions that the first made small enough to take."""
    judge, progress = _ready(judge, alignment, progress)
    merged = with_best_regions(
        alignment, [*others] * 2, judge, fixed, progress.stage("Merging", 0.0, 1.0)
    )
    return _if_better(alignment, merged, judge, "The best of all versions")


def alternatives(
    alignment: Alignment,
    fixed: Mask,
    judge: Judge | None,
    others: dict[str, Alignment],
    progress: Progress = SILENT,
) -> list[Proposal]:
    """Different layouts of the free columns, the best first, even if they score below the present.

    They come from the evidence, from the `others`, and from running some methods there.
    """
    held, (judge, progress) = alignment.cells != GAP, _ready(judge, alignment, progress)
    layouts = {}
    if isinstance(judge, ByEvidence) and not judge.evidence.is_sample:
        others = {"Most likely": realigned_by_evidence(alignment, judge.evidence, fixed)} | others
    for source, other in others.items():
        shared = ResidueMap(alignment).shared_with(other)
        if np.array_equal(shared.mine, held):
            layouts[source] = around_settled(held, shared.theirs, fixed)
    # The most likely layout is what auto would give.
    methods = ["auto"] * ("Most likely" not in layouts)
    methods += _OTHER_OPINIONS * (len(alignment) <= _MOST_ROWS_FOR_OPINIONS)
    for method in progress.stage("Trying other layouts", 0.0, 1.0).over(methods):
        with suppress(MsaviewError):
            layouts[f"By {method}"] = realign_around(alignment, fixed, Request(method)).occupied
    seen, now, found = {_pairs_in(held)}, judge.score(alignment), []
    for source, tried in layouts.items():
        layout = keeping_codons(alignment, alignment.with_layout(tried)).cells != GAP
        if _pairs_in(layout) not in seen:
            seen.add(_pairs_in(layout))
            found.append(Proposal(layout, source, judge.score(alignment.with_layout(layout)) - now))
    return sorted(found, key=lambda each: -each.gain)


def _ready(judge: Judge | None, alignment: Alignment, progress: Progress) -> tuple[Judge, Progress]:
    if judge is not None:
        return judge, progress
    evidence = gather_evidence(alignment, available_threads(), progress.part(0.0, 0.8))
    return ByEvidence(evidence), progress.part(0.8, 1.0)


def _unchanged(held: Mask) -> Result:
    return Result(held, note=NOTHING_BETTER)


def _if_better(mine: Alignment, new: Alignment, judge: Judge, source: str) -> list[Proposal]:
    new = keeping_codons(mine, new)
    gain = judge.score(new) - judge.score(mine)
    return [Proposal(new.cells != GAP, source, gain)] if gain > 1e-9 else []


def _pairs_in(layout: Mask) -> bytes:
    """The same for two layouts that differ only in empty columns, or in the order of others."""
    _, first_residues, columns = np.unique(
        np.nonzero(layout)[1], return_index=True, return_inverse=True
    )
    return first_residues[columns].tobytes()
