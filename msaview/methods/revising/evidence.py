"""Working out the evidence for expected accuracy: `auto`'s consistent posteriors."""

import zlib
from dataclasses import replace

import numpy as np

from msaview.methods.parts.consistent import (
    Consistent,
    consistent_posteriors,
    protein_hmm,
)
from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.method import Task
from msaview.methods.parts.posteriors import PairHmm
from msaview.methods.parts.substitution_model import estimate_model
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment, Indices, Mask, laid_out
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.expected import Evidence
from msaview.scoring.scheme import default_scheme
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances

MOST_RESIDUES_IN_A_ROW = 400_000
_LONG_MEAN, _LONG_ROW = 2500, 12_000  # beyond either, a window of columns is taken at a time
_WINDOW, _MARGIN = 400, 60  # columns
_MOST_PAIR_CELLS, _MOST_PAIRED_RESIDUES = 3e9, 9e6
_FEWEST_ROWS, _MOST_ROWS = 4, 320
_SAMPLE_SHARE = 0.6  # of the rows that would fit, once not all of them do


def gather_evidence(
    alignment: Alignment, threads: int = 1, progress: Progress = SILENT
) -> Evidence:
    """It depends on the sequences alone: neither on their layout, nor on their order."""
    lengths = np.count_nonzero(alignment.cells != GAP, axis=1)
    if np.count_nonzero(lengths) < 2:
        raise MsaviewError("expected accuracy needs two sequences or more")
    if lengths.max() > MOST_RESIDUES_IN_A_ROW:
        raise MsaviewError(
            f"expected accuracy takes sequences of up to {MOST_RESIDUES_IN_A_ROW:,} residues"
        )
    rows = _sample(alignment, lengths)
    chosen = alignment.take(rows)
    packed = np.arange(lengths[rows].max()) < lengths[rows, None]
    source = replace(chosen, cells=laid_out(chosen.cells, packed), ragged=True)
    sequences, rest = Sequences.of(source), progress.part(0.1, 1.0)
    model = protein_hmm()
    if not source.alphabet.is_protein:
        model = estimate_model(sequences, progress.stage("Estimating the model", 0.0, 0.1))[0].hmm()
    if not _are_long(sequences.lengths):
        _, library, tree, _ = _consistent(sequences, model, threads, rest)
    else:
        request = Request(options={"strategy": "anchors"}, threads=threads)
        guide = run_method(source, request, rest.part(0.0, 0.1)).occupied
        library = _in_windows(sequences, guide, model, threads, rest.part(0.1, 1.0))
        tree = upgma(alignment_distances(sequences.placed(guide), source.alphabet, threads))
    is_sample = len(rows) < int(np.count_nonzero(lengths))
    return Evidence(source, library.starts, library.others, library.weights, tree, is_sample)


def _are_long(lengths: Indices) -> bool:
    return bool(lengths.mean() > _LONG_MEAN or lengths.max() > _LONG_ROW)


def _sample(alignment: Alignment, lengths: Indices) -> Indices:
    """All rows if they fit the limits of time and memory. Checksums give the order."""
    filled = np.flatnonzero(lengths)
    sums = [zlib.crc32(alignment.cells[row].tobytes().replace(b"-", b"").upper()) for row in filled]
    length = lengths[filled].mean()
    reach = 1.3 * (_WINDOW + 2 * _MARGIN) if _are_long(lengths[filled]) else length
    fitting = min(
        _MOST_ROWS,
        (2 * _MOST_PAIR_CELLS / length / reach) ** 0.5,
        (_MOST_PAIRED_RESIDUES / length) ** 0.5,
    )
    count = (
        len(filled) if len(filled) <= fitting else max(_FEWEST_ROWS, int(_SAMPLE_SHARE * fitting))
    )
    return filled[np.argsort(sums, kind="stable")[:count]]


def _consistent(
    sequences: Sequences, model: PairHmm, threads: int, progress: Progress
) -> Consistent:
    task = Task(sequences, default_scheme(sequences.alphabet), threads=threads)
    return consistent_posteriors(task, model, progress)


def _in_windows(
    sequences: Sequences, guide: Mask, model: PairHmm, threads: int, progress: Progress
) -> Library:
    """Along a quick alignment. Each window has margins, and gives the pairs that begin in it."""
    owners, columns = np.nonzero(guide)
    chunks = []
    for first in progress.stage("Posterior probabilities", 0.0, 1.0).over(
        range(0, guide.shape[1], _WINDOW)
    ):
        residues = np.flatnonzero(
            (columns >= first - _MARGIN) & (columns < first + _WINDOW + _MARGIN)
        )
        pieces = np.split(sequences.codes[residues], np.flatnonzero(np.diff(owners[residues])) + 1)
        if len(pieces) < 2:
            continue
        library = _consistent(
            Sequences.joining(pieces, sequences.alphabet), model, threads, SILENT
        ).library
        ones, twos = np.repeat(residues, np.diff(library.starts)), residues[library.others]
        kept = (ones < twos) & (columns[ones] >= first) & (columns[ones] < first + _WINDOW)
        chunks.append(
            Pairs(ones[kept].astype(np.int32), twos[kept].astype(np.int32), library.weights[kept])
        )
    return Library.of(sequences, chunks)
