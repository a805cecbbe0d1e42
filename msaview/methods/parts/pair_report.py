"""Two sequences for looking at: their best alignments, the DP table, and a dot plot."""

import math
from dataclasses import dataclass

import numpy as np

from msaview import kernels
from msaview.methods.parts.dp import Floats
from msaview.methods.parts.local_search import Segments, WordIndex, other_strand
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.methods.parts.path import Path
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.scheme import Scheme

MOST_SAMPLES = 1200
MOST_CELLS = 1e11
MOST_COUNTED_CELLS, MOST_PATHS = 4_000_000, 100
_MOST_SEGMENTS = 20_000


@dataclass(frozen=True)
class PairPath:
    """One best alignment of two rows.

    `steps[column]` is the cell (i, j) that the alignment has reached before that column; the last
    is where it ends.
    """

    lines: tuple[str, str, str]
    identities: int
    steps: Indices


@dataclass(frozen=True)
class PairReport:
    """All that is shown of the alignment of two rows.

    `paths` are some of the `path_count` that reach the score, which is None for a table too large
    to count in. `table` holds the best scores at `sampled_rows` and `sampled_columns`.
    """

    score: float
    paths: list[PairPath]
    path_count: float | None
    table: Floats
    sampled_rows: Indices
    sampled_columns: Indices


@dataclass(frozen=True)
class DotPlot:
    """The segments that two rows share.

    [segment, end, row]: positions from 1. Each is the first row against the second.
    """

    forward: Indices
    reverse: Indices
    word_length: int


def report_pair(
    pair: Alignment, scheme: Scheme, mode: Mode, progress: Progress = SILENT
) -> PairReport:
    a, b = _both(pair)
    if len(a) * len(b) > MOST_CELLS:
        raise MsaviewError(
            f"{len(a):,} by {len(b):,} residues is more than the limit of {MOST_CELLS:,.0f} cells"
        )
    scoring = PairScoring.of_scheme(scheme, pair.alphabet, mode)
    table, stage = scoring.dp(a, b), progress.stage("Aligning", 0.0, 0.65)
    if len(a) * len(b) <= MOST_COUNTED_CELLS:
        score, count, layouts = _co_optimal(a, b, scoring)
    else:
        solution = table.solve(stage)
        score, count, layouts = solution.score, None, [_layout_of(solution.path, mode)]
    rows, columns = (np.arange(0, len(each) + 1, len(each) // MOST_SAMPLES + 1) for each in (a, b))
    values = table.values(rows, columns, progress.stage("Filling the table", 0.65, 1.0))
    paths = [_spelled(pair, scoring, *layout) for layout in layouts]
    return PairReport(score, paths, count, values, rows, columns)


def dot_plot(pair: Alignment, progress: Progress = SILENT) -> DotPlot:
    """The gapless segments of the local search, without those that chance gives many of."""
    a, b = _both(pair)
    index = WordIndex(Sequences.of(pair))
    index.add(1, b)

    def lines(query: Cells) -> Indices:
        found: Segments = index.segments(query)[1]
        best = np.argsort(-found.scores, kind="stable")[:_MOST_SEGMENTS]
        found = found.take(best[found.scores[best] > math.log(len(a) * len(b)) - 3])
        starts = np.column_stack([found.here, found.there]) + 1
        return np.stack([starts, starts + found.lengths[:, None] - 1], axis=1)

    reverse = lines(a[:0] if pair.alphabet.is_protein else other_strand(a))
    reverse[:, :, 0] = len(a) + 1 - reverse[:, :, 0]
    return DotPlot(lines(a), reverse, index.word_length)


def _both(pair: Alignment) -> tuple[Cells, Cells]:
    sequences = Sequences.of(pair)
    if not sequences.lengths.all():
        raise MsaviewError("one of the two rows has no residues there")
    return sequences[0], sequences[1]


# The cell at which an alignment begins, and which of its columns hold each row's residues.
_Layout = tuple[Indices, Mask]


def _co_optimal(a: Cells, b: Cells, scoring: PairScoring) -> tuple[float, float, list[_Layout]]:
    kinds = kernels.co_optimal
    (score, count), paths, ends = kinds.best_paths(
        a, b, np.ascontiguousarray(scoring.table, np.float64), scoring.gap_open, scoring.gap_extend,
        int(scoring.mode), MOST_PATHS,
    )  # fmt: skip
    layouts = []
    for path, end in zip(paths, ends.astype(np.intp), strict=True):
        columns = path[path != kinds.NO_COLUMN][::-1]
        occupied = np.array([columns != kinds.SECOND_ALONE, columns != kinds.FIRST_ALONE])
        layouts.append((end - occupied.sum(axis=1), occupied))
    nothing = (np.zeros(2, np.intp), np.zeros((2, 0), bool))
    return (float(score), float(count), layouts) if layouts else (0.0, 0.0, [nothing])


def _layout_of(path: Path, mode: Mode) -> _Layout:
    occupied = path.pair_layout()
    if mode is not Mode.LOCAL:
        return np.zeros(2, np.intp), occupied
    matched = np.flatnonzero(occupied.all(axis=0))
    first, stop = (matched[0], matched[-1] + 1) if len(matched) else (0, 0)
    return occupied[:, :first].sum(axis=1), occupied[:, first:stop]


def _spelled(pair: Alignment, scoring: PairScoring, start: Indices, occupied: Mask) -> PairPath:
    cells = np.full(occupied.shape, GAP, np.uint8)
    for row, held in enumerate(occupied):
        residues = pair.cells[row][pair.cells[row] != GAP]
        cells[row, held] = residues[start[row] :][: held.sum()]
    codes, matched = pair.alphabet.codes[cells], occupied.all(axis=0)
    same = matched & (codes[0] == codes[1])
    marks = np.select(
        [same, matched & (scoring.table[codes[0], codes[1]] > 0), matched], list(b"|:."), ord(" ")
    )
    top, middle, bottom = (
        line.astype(np.uint8).tobytes().decode() for line in (cells[0], marks, cells[1])
    )
    steps = start + np.vstack([[0, 0], np.cumsum(occupied, axis=1).T])
    return PairPath((top, middle, bottom), int(same.sum()), steps)
