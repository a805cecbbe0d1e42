"""Working out the evidence for expected accuracy: `auto`'s consistent posteriors."""

import zlib
from dataclasses import replace

import numpy as np

from msaview.methods import auto
from msaview.methods.parts.consistent import (
    Consistent,
    consistent_posteriors,
    protein_hmm,
)
from msaview.methods.parts.extents import Family, find_families
from msaview.methods.parts.families import align_families
from msaview.methods.parts.library import Library, Pairs
from msaview.methods.parts.method import Result, Task
from msaview.methods.parts.substitution_model import estimate_model
from msaview.model.alignment import Alignment, Indices, Mask, laid_out
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import without_missing_data
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.expected import Evidence
from msaview.scoring.scheme import default_scheme
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances
from msaview.trees.rooting import restricted, with_more_leaves

MOST_RESIDUES_IN_A_ROW = 400_000
_LONG_MEAN, _LONG_ROW = 2500, 12_000  # beyond either, a window of columns is taken at a time
_WINDOW, _MARGIN = 400, 60  # columns
_MOST_PAIR_CELLS, _MOST_PAIRED_RESIDUES = 3e9, 9e6
_FEWEST_ROWS, _MOST_ROWS = 4, 320
_FAR_LONGER = 3
_ONE_LEAF = Tree(np.zeros((0, 2), np.intp), np.zeros(1))
_SAMPLE_SHARE = 0.6  # of the rows that would fit, once not all of them do


def gather_evidence(
    alignment: Alignment, threads: int = 1, progress: Progress = SILENT
) -> Evidence:
    """It depends on the sequences and their structures: not on their layout or their order."""
    alignment = without_missing_data(alignment)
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
    sequences, is_sample = Sequences.of(source), len(rows) < int(np.count_nonzero(lengths))
    families = find_families(sequences, progress.stage("Finding pieces", 0.0, 0.05))
    libraries, trees = list[Library](), list[Tree]()

    def align_whole(task: Task, progress: Progress) -> Result:
        library, result = _of_whole_rows(task, progress)
        assert result.tree
        libraries.append(library)
        trees.append(result.tree)
        return result

    task = Task(sequences, default_scheme(source.alphabet), threads=threads)
    result = align_families(task, families, align_whole, progress.part(0.05, 1.0))
    if libraries and len(libraries[0].sequences) == len(sequences):
        library, tree = libraries[0], trees[0]
    else:
        wholes = sorted((each.whole for each in families), key=lambda rows: len(rows) < 2)
        library = _with_pieces(sequences, families, libraries, result)
        tree = _growing_from(wholes[0], trees[0] if trees else _ONE_LEAF, result.occupied)
    return Evidence(source, library.starts, library.others, library.weights, tree, is_sample)


def _growing_from(rows: Indices, tree: Tree, occupied: Mask) -> Tree:
    """The other rows join their tree one by one, nearest first, so each overlaps what is there."""
    centres = occupied @ np.arange(occupied.shape[1]) / occupied.sum(axis=1)
    others = np.setdiff1d(np.arange(len(occupied)), rows)
    others = others[np.argsort(np.abs(centres[others] - centres[rows].mean()), kind="stable")]
    grown = with_more_leaves(tree, np.arange(len(rows)), len(occupied))
    return restricted(grown, np.argsort(np.concatenate([rows, others])))


def _of_whole_rows(task: Task, progress: Progress) -> tuple[Library, Result]:
    sequences, threads = task.sequences, task.threads
    if _are_long(sequences.lengths):
        guide = auto.align(task, auto.Options("anchors"), progress.part(0.0, 0.1)).occupied
        library = _in_windows(sequences, guide, threads, progress.part(0.1, 1.0))
        tree = upgma(alignment_distances(sequences.placed(guide), sequences.alphabet, threads))
    else:
        _, library, tree, weights = _consistent(sequences, threads, progress)
        guide = library.progressive(tree, weights, threads, SILENT)
    return library, Result(guide, tree, confidence=library.confidence(guide))


def _with_pieces(
    sequences: Sequences, families: list[Family], libraries: list[Library], result: Result
) -> Library:
    """A pair model would pair pieces that do not overlap. So the residue of a piece goes with those
    of the column that `auto` puts it in, as surely as that column is right.
    """
    owners, columns = np.nonzero(result.occupied)
    chunks = []
    wholes = (family.whole for family in families if len(family.whole) > 1)
    for rows, library in zip(wholes, libraries, strict=True):
        residues = np.flatnonzero(np.isin(owners, rows)).astype(np.int32)
        ones, twos = np.repeat(residues, np.diff(library.starts)), residues[library.others]
        chunks.append(Pairs(ones[ones < twos], twos[ones < twos], library.weights[ones < twos]))
    numbers = np.full(result.occupied.shape, -1, np.int32)
    numbers[owners, columns] = np.arange(len(owners))
    sureness = result.confidence
    if sureness is None:
        sureness = np.ones(len(owners), np.float32)
    for row in np.concatenate([family.pieces for family in families]).tolist():
        held = np.flatnonzero(result.occupied[row])
        mine, numbers[row] = numbers[row, held], -1
        others, places = np.nonzero(numbers[:, held] >= 0)
        ones, twos = mine[places], numbers[others, held[places]]
        chunks.append(Pairs(ones, twos, np.minimum(sureness[ones], sureness[twos])))
    return Library.of(sequences, chunks)


def _are_long(lengths: Indices) -> bool:
    return bool(lengths.mean() > _LONG_MEAN or lengths.max() > _LONG_ROW)


def takes_all_rows(alignment: Alignment) -> bool:
    """Whether its evidence would be of more than a sample."""
    lengths = np.count_nonzero(alignment.cells != GAP, axis=1)
    return int(np.count_nonzero(lengths)) <= _fitting_rows(lengths[lengths > 0])


def _fitting_rows(lengths: Indices) -> float:
    length = float(lengths.mean())
    reach = 1.3 * (_WINDOW + 2 * _MARGIN) if _are_long(lengths) else length
    by_time = (2 * _MOST_PAIR_CELLS / length / reach) ** 0.5
    return float(min(_MOST_ROWS, by_time, (_MOST_PAIRED_RESIDUES / length) ** 0.5))


def _sample(alignment: Alignment, lengths: Indices) -> Indices:
    """All rows if they fit the limits of time and memory. Checksums give the order, after the
    rows with structures.
    """
    filled = np.flatnonzero(lengths)
    sums = [zlib.crc32(alignment.cells[row].tobytes().replace(b"-", b"").upper()) for row in filled]
    fitting = _fitting_rows(lengths[filled])
    count = (
        len(filled) if len(filled) <= fitting else max(_FEWEST_ROWS, int(_SAMPLE_SHARE * fitting))
    )
    order = filled[np.argsort(sums, kind="stable")]
    has_none = [alignment.rows[row].id not in alignment.annotations.structures for row in order]
    order = order[np.argsort(has_none, kind="stable")]
    # Reads and peptides find their places only beside the long row that they are pieces of.
    longest = order[np.argsort(-lengths[order], kind="stable")[:2]]
    wanted = longest[lengths[longest] > _FAR_LONGER * np.median(lengths[filled])]
    return order[np.isin(order, wanted) | (np.arange(len(order)) < count)]


def _consistent(sequences: Sequences, threads: int, progress: Progress) -> Consistent:
    task = Task(sequences, default_scheme(sequences.alphabet), threads=threads)
    model = protein_hmm()
    if not sequences.alphabet.is_protein:
        model = estimate_model(sequences, progress.stage("Estimating the model", 0.0, 0.1))[0].hmm()
    return consistent_posteriors(task, model, progress.part(0.1, 1.0))


def _in_windows(sequences: Sequences, guide: Mask, threads: int, progress: Progress) -> Library:
    """Along a quick alignment. Each window has margins, and gives the pairs that begin in it.

    Each has its own model, since that of a slow intron would find a fast gene doubtful.
    """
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
            Sequences.joining(pieces, sequences.alphabet), threads, SILENT
        ).library
        ones, twos = np.repeat(residues, np.diff(library.starts)), residues[library.others]
        kept = (ones < twos) & (columns[ones] >= first) & (columns[ones] < first + _WINDOW)
        chunks.append(
            Pairs(ones[kept].astype(np.int32), twos[kept].astype(np.int32), library.weights[kept])
        )
    return Library.of(sequences, chunks)
