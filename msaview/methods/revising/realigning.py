"""Improving an alignment that exists, or merging two, as opposed to aligning from scratch."""

from collections.abc import Callable

import numpy as np

from msaview.methods.parts.codon_layout import codons_of
from msaview.methods.parts.dp import Floats
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.mean_of_pairs import MeanOfPairs
from msaview.methods.parts.method import Result
from msaview.methods.parts.path import Path
from msaview.methods.parts.profile import Profile
from msaview.methods.parts.refinement import refine, tree_splits
from msaview.methods.parts.short_rows import are_primers, put_back, set_aside
from msaview.methods.parts.strays import stray_warnings
from msaview.methods.registry import DEFAULT_METHOD
from msaview.methods.revising.adding import refitted
from msaview.methods.revising.missing_data import around_missing_data
from msaview.methods.revising.settled import with_part
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import GAP, GAP_CODE, Alphabet
from msaview.model.annotated_rows import carried_notes
from msaview.model.errors import MsaviewError
from msaview.model.problem import Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import only_columns
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.scheme import Scheme
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances
from msaview.trees.weights import alignment_weights, tree_weights

REFINEMENTS = {
    "rows": "Leave One Out",
    "edges": "Over the Tree's Edges",
    "trees": "Rebuild the Tree and Repeat",
}
NOTHING_BETTER = "Refinement found nothing better."
_ROUNDS = 8
_FLANK = 300  # columns


def refine_alignment(
    alignment: Alignment, kind: str, scheme: Scheme, progress: Progress = SILENT
) -> Result:
    """A change is kept only if it raises the sum of pairs under `scheme`, so that never falls."""
    scheme.require_concave()
    alphabet, equal = alignment.alphabet, np.ones(len(alignment), np.float32)
    model = MeanOfPairs.of_scheme(scheme, alphabet)
    codes = alphabet.codes[np.ascontiguousarray(alignment.cells)]
    start, tree = model.objective(codes, equal), None
    if kind == "trees":
        codes, tree = _rebuild_and_repeat(codes, alphabet, model, progress)
    else:
        stage = progress.stage("Refining", 0.0, 1.0)
        tree = _tree_of(codes, alphabet) if kind == "edges" else None
        splits = tree_splits(tree) if tree else list(np.arange(len(codes))[:, None])
        codes = refine(codes, alphabet, splits, equal, model.align, model.objective, _ROUNDS, stage)
    gain = model.objective(codes, equal) - start
    note = f"Refinement raised the SP score by {gain:,.10g}." if gain > 0 else NOTHING_BETTER
    return Result(codes != GAP_CODE if gain > 0 else alignment.cells != GAP, tree, note)


def _rebuild_and_repeat(
    codes: Cells, alphabet: Alphabet, model: MeanOfPairs, progress: Progress
) -> tuple[Cells, Tree]:
    """Gotoh's doubly nested strategy (PRRP): the tree gives weights and splits, and refinement
    under them gives the next tree. A last unweighted pass makes the scores comparable.
    """
    equal = np.ones(len(codes), np.float32)
    best, tree = model.objective(codes, equal), _tree_of(codes, alphabet)
    for turn in range(_ROUNDS):
        stage = progress.stage(f"Tree {turn + 1}", 1 - 0.6**turn, 1 - 0.6 ** (turn + 1))
        candidate = codes
        for weights, part in ((tree_weights(tree), (0, 0.6)), (equal, (0.6, 1))):
            candidate = refine(
                candidate,
                alphabet,
                tree_splits(tree),
                weights,
                model.align,
                model.objective,
                3,
                stage.part(*part),
            )
        score = model.objective(candidate, equal)
        if score <= best:
            break
        codes, best, tree = candidate, score, _tree_of(candidate, alphabet)
    return codes, tree


def realign_around(
    alignment: Alignment, fixed: Mask, request: Request, progress: Progress = SILENT
) -> Result:
    """All rows, with any method, in the columns that are not `fixed`. Only auto places primers."""
    primers = are_primers(alignment) & (request.method != DEFAULT_METHOD)

    def align(part: Alignment) -> Mask:
        layout = run_method(set_aside(part, primers), request, progress).occupied
        return put_back(part, primers, layout)

    return Result(_with_flanks(alignment, fixed, align))


def realign_rows(
    alignment: Alignment, fixed: Mask, rows: Indices, progress: Progress = SILENT
) -> Result:
    """Some rows, and not all, against the rest, whose residues stay together as they are.

    Whole rows may be pieces, so their ends are free.
    """
    if fixed.any():
        return Result(
            _with_flanks(alignment, fixed, lambda part: _fitted(part, rows, progress), rows)
        )
    warnings: list[Problem] = []

    def refit(known: Alignment) -> Mask:
        held = known.cells != GAP
        if not (held[rows].any() and np.delete(held, rows, axis=0).any()):
            return held
        result = refitted(known, rows, progress)
        warnings.extend(result.warnings)
        return result.occupied

    # A run of N that is taken out of a codon would shift the frame.
    is_coding = codons_of(alignment, np.setdiff1d(np.arange(len(alignment)), rows))
    layout = refit(alignment) if is_coding else around_missing_data(alignment, fixed, refit, rows)
    return Result(layout, warnings=tuple(warnings))


def merge_alignments(alignment: Alignment, new_count: int, progress: Progress = SILENT) -> Result:
    """The last `new_count` rows are an alignment of their own, and stay one.

    Two alignments of codons are merged as proteins.
    """
    progress.stage("Merging", 0.0, 1.0)
    groups = np.split(np.arange(len(alignment)), [len(alignment) - new_count])
    codons, theirs = (codons_of(alignment, each) for each in groups)
    if codons and theirs:
        occupied = codons.layout_of_bases(alignment, _merged(codons.protein(alignment), groups))
    else:
        occupied = _merged(alignment, groups)
    if not (notes := alignment.annotations.columns).partition:
        return Result(occupied)
    merged = alignment.with_layout(occupied)
    notes = carried_notes(notes, alignment.take(groups[0]), merged)
    return Result(
        occupied, warnings=tuple(stray_warnings(merged, len(groups[0]), notes, are_one=True))
    )


def _merged(alignment: Alignment, groups: list[Indices]) -> Mask:
    alphabet = alignment.alphabet
    codes = alphabet.codes[np.ascontiguousarray(alignment.cells)]
    (first, kept), (second, other_kept) = (
        _weighted_profile(codes, each, alphabet) for each in groups
    )
    path = _path(first, second, alphabet)
    occupied = np.zeros((len(codes), path.width), bool)
    for group, columns, into in zip(
        groups, (kept, other_kept), (path.first, path.second), strict=True
    ):
        occupied[np.ix_(group, into)] = codes[np.ix_(group, columns)] != GAP_CODE
    return occupied


def _with_flanks(
    alignment: Alignment,
    fixed: Mask,
    align: Callable[[Alignment], Mask],
    rows: Indices | None = None,
) -> Mask:
    """The free columns are aligned with enough of the rest to hold them in place.

    With `rows`, only those move.
    """
    if not len(free := np.flatnonzero(~fixed)):
        raise MsaviewError("all those columns are settled")
    part = slice(max(0, free[0] - _FLANK), free[-1] + 1 + _FLANK)

    def lay_out(known: Alignment) -> Mask:
        return with_part(known.cells != GAP, part, align(only_columns(known, part)), fixed)

    return around_missing_data(alignment, fixed, lay_out, rows)


def _fitted(alignment: Alignment, rows: Indices, progress: Progress) -> Mask:
    """Each row joins the profile of the others and of those that joined before it."""
    alphabet, sequences = alignment.alphabet, Sequences.of(alignment)
    codes = alphabet.codes[np.ascontiguousarray(alignment.cells)]
    others = np.setdiff1d(np.arange(len(codes)), rows)
    profile, kept = _weighted_profile(codes, others, alphabet)
    rows = rows[np.argsort(-sequences.lengths[rows], kind="stable")]
    rows = rows[sequences.lengths[rows] > 0]
    paths = []
    for row in progress.stage("Fitting rows", 0.0, 1.0).over(rows.tolist()):
        single = Profile.of_sequence(sequences[row], 1.0, alphabet)
        paths.append(_path(profile, single, alphabet))
        profile = profile.joined(single, paths[-1])
    occupied, final = np.zeros((len(codes), profile.width), bool), np.arange(profile.width)
    for row, path in zip(rows[::-1], paths[::-1], strict=True):
        occupied[row, final[path.second]] = True
        final = final[path.first]
    occupied[np.ix_(others, final)] = codes[np.ix_(others, kept)] != GAP_CODE
    return occupied


def _path(first: Profile, second: Profile, alphabet: Alphabet) -> Path:
    if first.width and second.width:
        return LogExpectation.default(alphabet).align(first, second)
    return Path.apart(first.width, second.width)


def _weighted_profile(codes: Cells, rows: Indices, alphabet: Alphabet) -> tuple[Profile, Indices]:
    weights: Floats = np.ones(len(codes), np.float32)
    weights[rows] = alignment_weights(codes[rows], alphabet)
    profile, columns = Profile.of_rows(codes, rows, weights, alphabet)
    return profile, columns.astype(np.intp)


def _tree_of(codes: Cells, alphabet: Alphabet) -> Tree:
    return upgma(alignment_distances(codes, alphabet))
