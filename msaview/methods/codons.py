"""Aligning coding DNA as protein, with the gaps put back as whole codons."""

from dataclasses import replace

import numpy as np

from msaview.methods.method import Result
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import translate
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import listed


def align_codons(
    alignment: Alignment, request: Request, code: int, progress: Progress = SILENT
) -> Result:
    """Each sequence is read in frame from its first base. The protein's default scores are used."""
    if alignment.alphabet.is_protein:
        raise MsaviewError("aligning by codons needs DNA or RNA, and this is protein")
    lengths = np.count_nonzero(alignment.cells != GAP, axis=1)
    packed = alignment.with_layout(np.arange(lengths.max()) < lengths[:, None])
    proteins = translate(packed.cells, code)
    result = run_method(
        Alignment(alignment.rows, proteins, Alphabet.PROTEIN),
        replace(request, scheme=None),
        progress,
    )
    occupied = result.occupied.repeat(3, axis=1)
    occupied &= np.cumsum(occupied, axis=1) <= lengths[:, None]

    notes = [result.note]
    inner = np.arange(proteins.shape[1]) < lengths[:, None] // 3 - 1
    for odd, what in (
        (lengths % 3 > 0, "end in part of a codon"),
        (
            ((proteins == ord("*")) & inner).any(axis=1),
            "have a stop codon inside; check the frame and the genetic code",
        ),
    ):
        if odd.any():
            notes.append(
                f"These {what}: "
                f"{listed([alignment.rows[row].name for row in np.flatnonzero(odd)])}."
            )
    occupied = occupied[:, : np.flatnonzero(occupied.any(axis=0)).max(initial=-1) + 1]
    return Result(occupied, result.tree, " ".join(notes).strip())
