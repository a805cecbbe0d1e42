"""Improving an alignment region by region: from other layouts, or from the evidence itself."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from msaview.methods.parts.consistent import WEIGHT_POWER
from msaview.methods.parts.library import Library
from msaview.methods.revising.judges import ByEvidence, Judge
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import without_residues
from msaview.model.residues import ResidueMap, Shared
from msaview.model.sequences import Sequences
from msaview.scoring.base_pairing import pairs_gained, pairs_that_hold
from msaview.scoring.comparison import Comparison, Region
from msaview.scoring.expected import Evidence
from msaview.scoring.gappiness import coding_stretches
from msaview.scoring.splicing import spliced
from msaview.trees.weights import tree_weights

_WIDEST_STRETCH = 3000  # columns; the DP between two groups takes the square of it


def with_best_regions(
    mine: Alignment,
    others: Sequence[Alignment],
    judge: Judge,
    settled: Mask,
    progress: Progress = SILENT,
) -> Alignment:
    """Each region in which another is clearly better is taken, unless it has a settled column."""
    for other in progress.over(others):
        shared = ResidueMap(mine).shared_with(other)
        regions = Comparison.of(shared.mine, shared.theirs).disagreements
        regions = [each for each in regions if not settled[each.first : each.stop].any()]
        gains = judge.gains(mine, other, shared, regions, is_strict=True)
        better = [each for each, gain in zip(regions, gains, strict=True) if gain > 1e-9]
        layout, settled = _with_regions(mine.cells != GAP, shared, better, settled)
        mine = mine.with_layout(layout)
    return mine


def keeping_codons(mine: Alignment, new: Alignment) -> Alignment:
    """The new layout, but for the regions that would break the codon positions of a partition."""
    if not (stretches := coding_stretches(mine, mine.annotations.columns)):
        return new
    held, shared = mine.cells != GAP, ResidueMap(mine).shared_with(new)

    def is_harmless(region: Region) -> bool:
        for columns, codons in stretches:
            if region.first < columns.stop and columns.start < region.stop:
                grown = spliced(held, shared, region)
                added = grown.shape[1] - mine.width
                after = grown[:, columns.start : columns.stop + added]
                if added % 3 or _broken(after, codons) > _broken(held[:, columns], codons):
                    return False
        return True

    return _taking(mine, shared, is_harmless)


def keeping_pairs(mine: Alignment, new: Alignment) -> Alignment:
    """The same, for the regions that would lose base pairs of the consensus structure."""
    if pairs_that_hold(mine, notes := mine.annotations.columns) is None:
        return new
    held, shared = mine.cells != GAP, ResidueMap(mine).shared_with(new)
    return _taking(
        mine, shared, lambda region: pairs_gained(mine, notes, spliced(held, shared, region)) >= 0
    )


def _taking(mine: Alignment, shared: Shared, is_wanted: Callable[[Region], bool]) -> Alignment:
    regions = list(filter(is_wanted, Comparison.of(shared.mine, shared.theirs).disagreements))
    layout, _ = _with_regions(mine.cells != GAP, shared, regions, np.zeros(mine.width, bool))
    return mine.with_layout(layout)


def _broken(held: Mask, codons: Codons) -> int:
    return int(np.count_nonzero(codons.triplets(held).sum(axis=2) % 3))


def _with_regions(
    held: Mask, shared: Shared, regions: list[Region], settled: Mask
) -> tuple[Mask, Mask]:
    """The new layout, and where its settled columns are."""
    pieces, marks, at = [], [], 0
    for first, stop, *theirs in regions:
        part = Shared(shared.mine[:, first:stop], shared.theirs, shared.rows)
        taken = spliced(held[:, first:stop], part, Region(0, stop - first, *theirs))
        pieces += [held[:, at:first], taken]
        marks += [settled[at:first], np.zeros(taken.shape[1], bool)]
        at = stop
    return np.hstack([*pieces, held[:, at:]]), np.concatenate([*marks, settled[at:]])


def improved_by_evidence(
    alignment: Alignment, evidence: Evidence, settled: Mask, progress: Progress = SILENT
) -> Alignment:
    """Rows that the evidence leaves out go along with their columns."""
    candidate = realigned_by_evidence(alignment, evidence, settled, progress)
    return with_best_regions(alignment, [candidate], ByEvidence(evidence), settled)


def realigned_by_evidence(
    alignment: Alignment, evidence: Evidence, settled: Mask, progress: Progress = SILENT
) -> Alignment:
    """The residues of both, aligned from scratch in each stretch between settled columns."""
    source, columns = evidence.source, evidence.columns_in(alignment)
    library = Library(Sequences.of(source), evidence.starts, evidence.others, evidence.chances)
    weights = tree_weights(evidence.tree) ** WEIGHT_POWER
    present = np.zeros((len(source), alignment.width), bool)
    present[evidence.owners[columns >= 0], columns[columns >= 0]] = True
    pieces, at = [], 0
    for first, stop in progress.stage("Realigning", 0.0, 1.0).over(_stretches(settled, present)):
        chosen = (columns >= first) & (columns < stop)
        if chosen.any():
            pieces += [
                present[:, at:first],
                library.progressive(evidence.tree, weights, 1, SILENT, chosen),
            ]
            at = stop
    absent = np.zeros(source.cells.shape, bool)
    absent[source.cells != GAP] = columns < 0
    return without_residues(source, absent).with_layout(np.hstack([*pieces, present[:, at:]]))


def _stretches(settled: Mask, present: Mask) -> list[tuple[int, int]]:
    """The runs of other columns, cut where a row would have too many residues in one."""
    edges = np.flatnonzero(np.diff(~settled, prepend=False, append=False)).tolist()
    reached = np.cumsum(present, axis=1).max(axis=0) // _WIDEST_STRETCH
    cuts = np.flatnonzero(np.diff(reached)) + 1
    return [
        stretch
        for first, stop in zip(edges[::2], edges[1::2], strict=True)
        for stretch in pairwise([first, *cuts[(cuts > first) & (cuts < stop)].tolist(), stop])
    ]
