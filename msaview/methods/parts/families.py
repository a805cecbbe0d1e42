"""Aligning rows of which some are pieces, or share nothing with the rest."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from msaview.methods.parts.dp import Floats
from msaview.methods.parts.extents import Family
from msaview.methods.parts.growing import add_rows
from msaview.methods.parts.method import Result, Task
from msaview.model.alignment import Mask
from msaview.model.problem import UNCERTAIN_PLACE, Kind, Problem
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.model.wording import counted
from msaview.trees.building import upgma
from msaview.trees.distances import distances_for_tree
from msaview.trees.rooting import restricted
from msaview.trees.weights import tree_weights

AlignWhole = Callable[[Task, Progress], Result]
_MOST_ROWS_IN_TREE = 3000


def align_families(
    task: Task, families: list[Family], align: AlignWhole, progress: Progress
) -> Result:
    """Each family gets columns of its own. With pieces, the tree is made from the alignment."""
    if len(families) == 1 and not len(families[0].pieces):
        return align(task, progress)
    sequences = task.sequences
    members = [np.concatenate(family) for family in families]
    bounds = np.cumsum([0, *(sequences.lengths[rows].sum() for rows in members)]) / len(
        sequences.codes
    )
    results = [
        _align_family(task, family, align, progress.part(*bounds[at : at + 2]))
        for at, family in enumerate(families)
    ]
    occupied = np.zeros((len(sequences), sum(each.occupied.shape[1] for each in results)), bool)
    confidence, first = np.zeros(len(sequences.codes), np.float32), 0
    for rows, result in zip(members, results, strict=True):
        occupied[rows, first : first + result.occupied.shape[1]] = result.occupied
        first += result.occupied.shape[1]
        if result.confidence is not None:
            places = [np.arange(*sequences.offsets[row : row + 2]) for row in rows]
            confidence[np.concatenate(places)] = result.confidence

    tree = task.tree or tree_of_layout(sequences, occupied, task.threads)
    largest = results[int(np.diff(bounds).argmax())]
    notes = [largest.note or "auto had no two whole rows to align."]
    if pieces := sum(len(family.pieces) for family in families):
        notes.append(f"It placed {counted(pieces, 'partial or overhanging row')} with free ends.")
    apart = f"The rows form {len(families):,} groups that share nothing; they stand side by side"
    warnings = (Problem(Kind.RESULT, apart),) * (len(families) > 1)
    warnings += tuple(each for result in results for each in result.warnings)
    is_judged = all(each.confidence is not None or len(each.occupied) == 1 for each in results)
    return Result(
        occupied,
        tree,
        " ".join(notes),
        confidence if is_judged and confidence.any() else None,
        warnings,
    )


def tree_of_layout(sequences: Sequences, occupied: Mask, threads: int) -> Tree | None:
    """None for too many rows."""
    if len(sequences) > _MOST_ROWS_IN_TREE:
        return None
    return upgma(distances_for_tree(sequences.placed(occupied), sequences.alphabet, threads))


def _align_family(task: Task, family: Family, align: AlignWhole, progress: Progress) -> Result:
    """Its whole rows, and then its pieces."""
    whole, share = task.sequences.take(family.whole), len(family.whole) / sum(map(len, family))
    if len(whole) > 1:
        guide = task.tree and restricted(task.tree, family.whole)
        result = align(replace(task, sequences=whole, tree=guide), progress.part(0.0, share))
    else:
        result = Result(np.ones((1, len(whole.codes)), bool))
    if not len(family.pieces):
        return result
    weights = tree_weights(result.tree) if result.tree else np.ones(len(whole), np.float32)
    added = add_rows(
        whole.placed(result.occupied), weights, task.sequences.take(family.pieces), False,
        progress.stage("Placing pieces", share, 1.0),
    )  # fmt: skip
    confidence = result.confidence
    if confidence is not None:
        confidence = _with_pieces(confidence, added.occupied, added.were_found)
    # Among proteins, even whole relatives often have no hit.
    guessed = [] if whole.alphabet.is_protein else family.pieces[~added.were_found].tolist()
    warnings = tuple(Problem(Kind.RESULT, UNCERTAIN_PLACE, row) for row in guessed)
    return Result(added.occupied, note=result.note, confidence=confidence, warnings=warnings)


def _with_pieces(confidence: Floats, occupied: Mask, were_found: Mask) -> Floats:
    """A piece is as sure as the columns that it lies in; half as sure if no search found it."""
    whole_count = len(occupied) - len(were_found)
    columns = np.nonzero(occupied[:whole_count])[1]
    counts = np.bincount(columns)
    used = np.flatnonzero(counts)
    means = np.bincount(columns, confidence)[used] / counts[used]
    rows, columns = np.nonzero(occupied[whole_count:])
    theirs = np.interp(columns, used, means) * np.where(were_found, 1, 0.5)[rows]
    return np.concatenate([confidence, theirs]).astype(np.float32)
