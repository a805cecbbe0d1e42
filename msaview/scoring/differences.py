"""Every cell that differs from the consensus or a reference row, as one bit."""

import numpy as np

from msaview.model.alignment import Alignment, Cells, Indices
from msaview.model.alphabet import GAP, GAP_CODE
from msaview.model.progress import SILENT, Progress
from msaview.scoring.consensus import commonest_codes
from msaview.scoring.tally import count_by_column

_CHUNK_CELLS = 2**20
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 40, 5000


def identity_to_consensus(alignment: Alignment) -> float:
    """Of the plain residues in a sample of the cells; 0 unless most share their column."""
    rows, columns = len(alignment) // _SAMPLED_ROWS + 1, alignment.width // _SAMPLED_COLUMNS + 1
    codes = alignment.alphabet.codes[alignment.cells[::rows, ::columns]]
    counts = count_by_column(codes)[:, : alignment.alphabet.core_size]
    shared = counts[counts.sum(axis=1) > 1]
    if 2 * shared.sum() <= counts.sum():
        return 0.0
    return float(shared.max(axis=1).sum() / shared.sum())


def usual_codes(alignment: Alignment, counts: np.ndarray | None, row: int | None) -> Indices:
    """Those of a reference row, unknown beyond its ends; or else the commonest."""
    codes = alignment.alphabet.codes
    if row is not None:
        return np.where(
            between_ends(alignment.cells[row : row + 1])[0],
            codes[alignment.cells[row]],
            codes[ord("?")],
        ).astype(np.intp)
    counts = count_by_column(codes[alignment.cells]) if counts is None else counts
    usual = commonest_codes(counts, alignment.alphabet)
    return np.where(counts[:, GAP_CODE] > counts[:, :GAP_CODE].sum(axis=1), GAP_CODE, usual)


def difference_bits(alignment: Alignment, usual: Indices, progress: Progress = SILENT) -> Cells:
    """[row, column // 8]. A gap counts unless it lies beyond the row's ends."""
    alphabet, width = alignment.alphabet, alignment.width
    letters = np.frombuffer(alphabet.letters.ljust(GAP_CODE + 1, "-").encode(), np.uint8)[usual]
    bits = np.zeros((len(alignment), -(-width // 8)), np.uint8)
    step = max(1, _CHUNK_CELLS // max(1, width))
    for top in progress.over(range(0, len(alignment), step)):
        cells = alignment.cells[top : top + step]
        differs = ((cells | np.uint8(32)) != (letters | np.uint8(32))) & between_ends(cells)
        rows, columns = np.nonzero(differs)
        differs[rows, columns] = ~alphabet.compatible[
            alphabet.codes[cells[rows, columns]], usual[columns]
        ]
        bits[top : top + step] = np.packbits(differs, axis=1)
    return bits


def between_ends(cells: Cells) -> np.ndarray:
    held, columns = cells != GAP, np.arange(cells.shape[1], dtype=np.int32)
    firsts, stops = held.argmax(axis=1), cells.shape[1] - held[:, ::-1].argmax(axis=1)
    stops *= held.any(axis=1)
    return (columns >= firsts.astype(np.int32)[:, None]) & (
        columns < stops.astype(np.int32)[:, None]
    )
