"""The advice that the editor gives: refine, suggest a fix, merge, and offer alternatives.

Each takes the columns that must stay `fixed`, and the judge to follow. With None for a judge, the
evidence for expected accuracy is gathered first.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from msaview.methods.parts.codon_layout import SHORTEST_GENE
from msaview.methods.parts.method import Result
from msaview.methods.revising.adding import out_of_frame, refitted
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.improving import (
    improved_by_evidence,
    realigned_by_evidence,
    with_best_regions,
)
from msaview.methods.revising.judges import ByEvidence, Judge
from msaview.methods.revising.realigning import NOTHING_BETTER, realign_around, refine_alignment
from msaview.methods.revising.settled import around_settled, with_part
from msaview.methods.revising.suggesting import best_attempt
from msaview.methods.running import Request
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import without_residues
from msaview.model.residues import ResidueMap, Shared
from msaview.model.wording import listed
from msaview.scoring.comparison import Region
from msaview.scoring.splicing import spliced

_OTHER_OPINIONS = ("muscle", "mafft")
_LONGEST_PIECE = 0.75  # of the longest row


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
        before, after = judge.score(alignment), judge.score(better)
        sample = f" of a sample of {len(judge.evidence.source):,} rows" * judge.evidence.is_sample
        note = f"Refinement raised the expected accuracy{sample} from {before:.2%} to {after:.2%}."
        return Result(better.cells != GAP, note=note) if after > before else _unchanged(held)
    # Charged end gaps reward scattering a piece over the columns that it does not reach.
    frees_ends = not (fixed.any() or judge.scheme.free_end_gaps) and _has_pieces(held)
    if not (fixed.any() or frees_ends):
        return refine_alignment(alignment, kind, judge.scheme, progress)
    free = np.flatnonzero(~fixed)
    part = slice(free.min(initial=len(fixed)), free.max(initial=0) + 1)
    if not (held[:, part]).any():
        return _unchanged(held)
    inner = replace(judge.scheme, free_end_gaps=frees_ends)
    new = refine_alignment(
        replace(alignment, cells=alignment.cells[:, part]), kind, inner, progress
    )
    layout = with_part(held, part, new.occupied, fixed)
    better = with_best_regions(alignment, [alignment.with_layout(layout)], judge, fixed)
    gain = judge.score(better) - judge.score(alignment)
    note = f"Refinement raised the SP score by {gain:,.10g}."
    return Result(better.cells != GAP, note=note) if gain > 0 else _unchanged(held)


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
        better = alignment.with_layout(best_attempt(alignment, fixed, judge.scheme, progress))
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
    methods = _OTHER_OPINIONS if "Most likely" in layouts else ("auto", *_OTHER_OPINIONS)
    for method in progress.stage("Trying other layouts", 0.0, 1.0).over(methods):
        with suppress(MsaviewError):
            layouts[f"By {method}"] = realign_around(alignment, fixed, Request(method)).occupied
    seen, now, found = {_pairs_in(held)}, judge.score(alignment), []
    for source, layout in layouts.items():
        if _pairs_in(layout) not in seen:
            seen.add(_pairs_in(layout))
            found.append(Proposal(layout, source, judge.score(alignment.with_layout(layout)) - now))
    return sorted(found, key=lambda each: -each.gain)


def by_codons(
    bases: Alignment,
    fixed: Mask,
    codons: Codons,
    advise: Callable[..., Any],
    *args: Any,
    progress: Progress = SILENT,
) -> Result | list[Proposal]:
    """Any advice on the protein, turned back into a layout of the bases.

    A request's scores are for bases, so the protein gets the usual ones. A row that is out of the
    columns' frame is first added anew, which needs all columns to be free. Primers go along with
    their columns.
    """
    bases, mended = _in_frame(bases, fixed, codons)
    fixed = np.zeros(bases.width, bool) if mended else fixed
    args = tuple(replace(each, scheme=None) if isinstance(each, Request) else each for each in args)
    genes = protein = codons.protein(bases)
    if (of_primers := _too_short(bases)[:, None] & (protein.cells != GAP)).any():
        genes = without_residues(protein, of_primers)
    outcome = advise(genes, codons.triplets(fixed[None])[0].any(axis=1), *args, progress=progress)

    def of_bases(layout: Mask) -> Mask:
        if genes is not protein:
            shared = Shared(genes.cells != GAP, layout, np.arange(len(genes)))
            layout = spliced(
                protein.cells != GAP, shared, Region(0, genes.width, 0, layout.shape[1])
            )
        return codons.layout_of_bases(bases, layout)

    if not isinstance(outcome, Result):
        return [each._replace(occupied=of_bases(each.occupied)) for each in outcome]
    own = "" if mended and outcome.note == NOTHING_BETTER else outcome.note
    note = " ".join(filter(None, (mended, "It worked on the protein, to keep the codons.", own)))
    return replace(outcome, occupied=of_bases(outcome.occupied), note=note, samples=None)


def _in_frame(bases: Alignment, fixed: Mask, codons: Codons) -> tuple[Alignment, str]:
    """With a note, if rows had to be put back."""
    lead = -codons.frame % 3
    padded = replace(bases, cells=np.pad(bases.cells, ((0, 0), (lead, 0)), constant_values=GAP))
    if not len(rows := out_of_frame(padded, codons.code, np.pad(~fixed, (lead, 0)))):
        return bases, ""
    names = listed([bases.labels[row] for row in rows])
    if fixed.any():
        raise MsaviewError(
            f"the protein of {names} would be read out of frame here. "
            "Select the whole rows, and use Realign the Selected Rows first"
        )
    layout = np.pad(refitted(padded, rows, SILENT), ((0, 0), (codons.frame, 0)))
    spare = 3 * (not layout[:, :3].any())
    return bases.with_layout(layout[:, spare:]), f"Put {names} back in frame."


def _too_short(bases: Alignment) -> Mask:
    """The primers and the like among genes, whose few amino acids would fit anywhere."""
    lengths = np.count_nonzero(bases.cells != GAP, axis=1)
    has_genes = np.count_nonzero(lengths >= 3 * SHORTEST_GENE) > 1
    return np.asarray((lengths < SHORTEST_GENE) & has_genes)


def _ready(judge: Judge | None, alignment: Alignment, progress: Progress) -> tuple[Judge, Progress]:
    if judge is not None:
        return judge, progress
    evidence = gather_evidence(alignment, available_threads(), progress.part(0.0, 0.8))
    return ByEvidence(evidence), progress.part(0.8, 1.0)


def _has_pieces(held: Mask) -> bool:
    lengths = np.count_nonzero(held, axis=1)
    is_short = (lengths > 0) & (lengths < _LONGEST_PIECE * lengths.max())
    return bool(is_short.any() and lengths.max() >= SHORTEST_GENE)


def _unchanged(held: Mask) -> Result:
    return Result(held, note=NOTHING_BETTER)


def _if_better(mine: Alignment, new: Alignment, judge: Judge, source: str) -> list[Proposal]:
    gain = judge.score(new) - judge.score(mine)
    return [Proposal(new.cells != GAP, source, gain)] if gain > 1e-9 else []


def _pairs_in(layout: Mask) -> bytes:
    """The same for two layouts that differ only in empty columns, or in the order of others."""
    _, first_residues, columns = np.unique(
        np.nonzero(layout)[1], return_index=True, return_inverse=True
    )
    return first_residues[columns].tobytes()
