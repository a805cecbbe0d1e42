"""Advice and realigning on an alignment of codons, whose frame must survive."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from msaview.methods.parts.method import Result
from msaview.methods.parts.short_rows import are_primers, put_back, set_aside
from msaview.methods.revising.adding import out_of_frame, refitted
from msaview.methods.revising.advising import Proposal
from msaview.methods.revising.judges import BySumOfPairs
from msaview.methods.revising.realigning import NOTHING_BETTER
from msaview.methods.running import Request
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.codon_view import Codons
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import listed
from msaview.scoring.scheme import default_scheme

_ON_PROTEIN = "It worked on the protein, to keep the codons."


def by_codons(
    bases: Alignment,
    fixed: Mask,
    codons: Codons,
    advise: Callable[..., Any],
    *args: Any,
    progress: Progress = SILENT,
) -> Result | list[Proposal]:
    """Any advice on the protein, turned back into a layout of the bases.

    The scores of a request or a judge are for bases, so the protein gets the usual ones. A row
    that is out of the columns' frame is first added anew, which needs all columns to be free.
    """
    bases, mended = _in_frame(bases, fixed, codons)
    fixed = np.zeros(bases.width, bool) if mended else fixed
    args = tuple(map(_for_protein, args))
    protein, primers = codons.protein(bases), are_primers(bases)
    fixed_codons = codons.triplets(fixed[None])[0].any(axis=1)
    outcome = advise(set_aside(protein, primers), fixed_codons, *args, progress=progress)

    def of_bases(layout: Mask) -> Mask:
        return codons.layout_of_bases(bases, put_back(protein, primers, layout))

    if not isinstance(outcome, Result):
        return [each._replace(occupied=of_bases(each.occupied)) for each in outcome]
    own = "" if mended and outcome.note == NOTHING_BETTER else outcome.note
    own = own.replace("raised the ", "raised the protein's ")
    note = " ".join(filter(None, (mended, _ON_PROTEIN, own)))
    return replace(outcome, occupied=of_bases(outcome.occupied), note=note, samples=None)


def _for_protein(argument: Any) -> Any:
    if isinstance(argument, BySumOfPairs):
        return BySumOfPairs(default_scheme(Alphabet.PROTEIN))
    return replace(argument, scheme=None) if isinstance(argument, Request) else argument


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
            "Select the whole rows, and use Realign the Selected Rows first, with no column settled"
        )
    layout = np.pad(refitted(padded, rows, SILENT).occupied, ((0, 0), (codons.frame, 0)))
    spare = 3 * (not layout[:, :3].any())
    return bases.with_layout(layout[:, spare:]), f"Put {names} back in frame."
