"""Two sequences aligned, with the DP table and the way back through it, for looking at."""

from dataclasses import dataclass

import numpy as np

from msaview.methods.parts.dp import Floats
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.model.alignment import Alignment, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.scheme import Scheme

MOST_SAMPLES = 1200
MOST_CELLS = 1e11


@dataclass(frozen=True)
class PairReport:
    """`steps[column]` is the cell (i, j) that the alignment has reached before that column; the
    last is where it ends. `table` holds the best scores at `sampled_rows` and `sampled_columns`.
    """

    score: float
    lines: tuple[str, str, str]
    identities: int
    steps: Indices
    table: Floats
    sampled_rows: Indices
    sampled_columns: Indices


def report_pair(
    pair: Alignment, scheme: Scheme, mode: Mode, progress: Progress = SILENT
) -> PairReport:
    sequences = Sequences.of(pair)
    a, b = sequences[0], sequences[1]
    if not (len(a) and len(b)):
        raise MsaviewError("one of the two rows has no residues there")
    if len(a) * len(b) > MOST_CELLS:
        raise MsaviewError(
            f"{len(a):,} by {len(b):,} residues is more than the limit of {MOST_CELLS:,.0f} cells"
        )
    scoring = PairScoring.of_scheme(scheme, pair.alphabet, mode)
    table = scoring.dp(a, b)
    solution = table.solve(progress.stage("Aligning", 0.0, 0.65))
    path = solution.path
    occupied = np.zeros((2, path.width), bool)
    occupied[0, path.first] = occupied[1, path.second] = True
    _put_longer_overhang_first(occupied)
    _put_longer_overhang_first(occupied[:, ::-1])
    cells, codes = pair.with_layout(occupied).cells, sequences.placed(occupied)
    matched = occupied[0] & occupied[1]
    first, stop = 0, path.width
    if mode is Mode.LOCAL:
        first, stop = (
            (int(matched.argmax()), stop - int(matched[::-1].argmax())) if matched.any() else (0, 0)
        )

    same = matched & (codes[0] == codes[1])
    marks = np.select(
        [same, matched & (scoring.table[codes[0], codes[1]] > 0), matched], list(b"|:."), ord(" ")
    )
    top, middle, bottom = (
        line[first:stop].astype(np.uint8).tobytes().decode() for line in (cells[0], marks, cells[1])
    )
    steps = np.vstack([[0, 0], np.cumsum(cells != GAP, axis=1).T])[first : stop + 1]
    rows, columns = (np.arange(0, len(each) + 1, len(each) // MOST_SAMPLES + 1) for each in (a, b))
    values = table.values(rows, columns, progress.stage("Filling the table", 0.65, 1.0))
    return PairReport(
        solution.score, (top, middle, bottom), int(same.sum()), steps, values, rows, columns
    )


def _put_longer_overhang_first(occupied: Mask) -> None:
    """If both rows begin unmatched, only the outer gap is an end gap, and it is the longer one."""
    matched = occupied[0] & occupied[1]
    lead = occupied[:, : matched.argmax()]
    longer = lead.sum(axis=1).argmax()
    lead[:] = lead[:, np.argsort(~lead[longer], kind="stable")]
