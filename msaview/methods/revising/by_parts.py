"""Realigning a partitioned alignment, so that no residue leaves its part."""

from collections.abc import Callable
from typing import Any

import numpy as np

from msaview.methods.parts.method import Result
from msaview.methods.parts.short_rows import are_primers, put_back, set_aside
from msaview.methods.revising.by_codons import by_codons
from msaview.model.alignment import Alignment, Indices, Mask, Row
from msaview.model.alphabet import GAP
from msaview.model.codon_view import Codons, likeliest_reading
from msaview.model.column_notes import stretches_of
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import only_columns


def by_parts(
    alignment: Alignment,
    fixed: Mask,
    parts: Indices,
    shown: Codons | None,
    realign: Callable[..., Result],
    *args: Any,
    progress: Progress = SILENT,
) -> Result:
    """`parts` gives each column's. A stretch of codon positions is aligned as protein,
    and so is any other while the bases are `shown` as codons.
    """
    layouts, done, total = [], 0, max(1, int((~fixed).sum()))
    has_codons = False
    for columns, is_coding in stretches_of(parts.tolist()):
        kept, held = fixed[columns], alignment.cells[:, columns] != GAP
        free = int((~kept).sum())
        share = progress.part(done / total, (done := done + free) / total)
        if free < 2 or np.count_nonzero(held.any(axis=1)) < 2:
            layouts.append(held)
            continue
        piece = _cut(alignment, columns)
        codons = shown and shown._replace(frame=(shown.frame - columns.start) % 3)
        if is_coding and not alignment.alphabet.is_protein:
            codons = likeliest_reading(piece.cells)
        if codons and codons.triplets(kept[None])[0].any(axis=1).all():  # no whole codon is free
            layouts.append(held)
        elif codons:
            has_codons = True
            result = by_codons(piece, kept, codons, realign, *args, progress=share)
            assert isinstance(result, Result)
            layouts.append(result.occupied)
        else:
            short = are_primers(piece)  # also the end of a fragment that reaches into this part
            layout = realign(set_aside(piece, short), kept, *args, progress=share).occupied
            layouts.append(put_back(piece, short, layout))
    note = f"Each gene was realigned by itself{', coding ones as protein' * has_codons}."
    return Result(np.hstack(layouts), note=note)


def _cut(alignment: Alignment, columns: slice) -> Alignment:
    """Only structures need the residues' places, which cost a pass over the whole alignment."""
    if alignment.annotations.structures:
        return only_columns(alignment, columns)
    rows = tuple(Row(row.id, row.title) for row in alignment.rows)
    return Alignment(rows, alignment.cells[:, columns].copy(), alignment.alphabet)
