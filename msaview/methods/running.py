"""Running a method on an alignment: the checks and edge cases that all methods share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from msaview.methods.parts import options
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.parts.method import Method, Result, Task
from msaview.methods.parts.path import among_empty_rows
from msaview.methods.parts.short_rows import are_primers
from msaview.methods.registry import DEFAULT_METHOD, METHODS, method_named
from msaview.model.alignment import Alignment, Mask
from msaview.model.errors import MsaviewError
from msaview.model.problem import Kind, Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.model.wording import duration, listed
from msaview.scoring.scheme import Scheme, default_scheme
from msaview.structures.lddt import lddt_of
from msaview.trees.rooting import restricted, with_more_leaves

LIMIT = Cost(seconds=2 * 3600, bytes=2.5e9)
_CLEAR_LOSS = 0.02  # of lDDT


@dataclass(frozen=True)
class Request:
    """A method to run, with all its settings."""

    method: str = DEFAULT_METHOD
    options: Mapping[str, object] = field(default_factory=dict)
    scheme: Scheme | None = None
    seed: int = 0
    threads: int = 1
    tree: Tree | None = None


def run_method(alignment: Alignment, request: Request, progress: Progress = SILENT) -> Result:
    """Align the rows from scratch. Empty rows become all gaps, and no column is empty."""
    method = method_named(request.method)
    chosen = options.build(method.options, request.options, method.name)
    sequences = Sequences.of(alignment)
    filled = np.flatnonzero(sequences.lengths)
    if len(filled) < 2:
        return Result(np.arange(sequences.lengths.max(initial=0)) < sequences.lengths[:, None])
    sequences = sequences.take(filled)
    refuse_if_too_large(method, chosen, sequences)

    scheme = request.scheme or default_scheme(alignment.alphabet)
    guide = restricted(request.tree, filled) if request.tree and method.uses_tree else None
    task = Task(sequences, scheme, request.seed, request.threads, guide)
    result = method.align(task, chosen, progress)

    def with_empty_rows(layout: Mask) -> Mask:
        return among_empty_rows(layout.compress(layout.any(axis=0), axis=1), filled, len(alignment))

    if result.note and len(filled) < len(alignment):
        result = replace(result, note=f"{result.note} Empty rows are not counted.")
    tree, samples = result.tree, result.samples
    if tree and len(filled) < len(alignment):
        tree = with_more_leaves(tree, filled, len(alignment))
    if samples:
        samples = replace(samples, layouts=tuple(map(with_empty_rows, samples.layouts)))
    warnings = tuple(
        each if each.row is None else replace(each, row=alignment.rows[filled[each.row]].id)
        for each in result.warnings
    )
    occupied = with_empty_rows(result.occupied)
    result = replace(result, occupied=occupied, tree=tree, samples=samples, warnings=warnings)
    if method.name == DEFAULT_METHOD:
        return _judged_by_structures(alignment, result)
    return replace(result, warnings=(*warnings, *_about_primers(alignment, method)))


def _about_primers(source: Alignment, method: Method) -> list[Problem]:
    if not len(rows := np.flatnonzero(are_primers(source))):
        return []
    labels = source.labels
    text = (
        f"{method.name} is not made for rows as short as primers, so it may have misplaced "
        f"{listed([labels[row] for row in rows])}. {DEFAULT_METHOD} places them"
    )
    return [Problem(Kind.RESULT, text)]


def _judged_by_structures(source: Alignment, result: Result) -> Result:
    if not source.annotations.structures or not (
        after := lddt_of(source.with_layout(result.occupied))
    ):
        return result
    before, warnings = lddt_of(source, after), result.warnings
    if before and after.total < before.total - _CLEAR_LOSS:
        text = (
            f"The result fits the structures less well than the input did: lDDT {after.total:.3f} "
            f"against {before.total:.3f}. Repeated or permuted domains pair in several ways"
        )
        warnings += (Problem(Kind.RESULT, text),)
    return replace(result, note=f"{result.note} Its lDDT is {after.total:.3f}.", warnings=warnings)


def refuse_if_too_large(method: Method, chosen: object, sequences: Sequences) -> None:
    """The sequences are looked at only if the worst of their size would be too much."""
    if _within_limit(method.cost(Size.of(sequences), chosen)):
        return
    size = Size.measured(sequences)
    cost = method.cost(size, chosen)
    if _within_limit(cost):
        return
    able = [
        name + " with its default options" * (other is method)
        for name, other in METHODS.items()
        if _within_limit(other.cost(size, other.options()))
    ]
    advice = f"{able[0]} would cope" if able else "align fewer or shorter sequences"
    memory = f"{cost.bytes / 1e9:,.1f} GB" if cost.bytes < 1e15 else "a million GB or more"
    raise MsaviewError(
        f"{method.name} would need about {duration(cost.seconds)} and {memory} "
        f"for {len(sequences):,} sequences of "
        f"up to {sequences.lengths.max():,} residues (the limit is {LIMIT.seconds / 3600:g} hours "
        f"and {LIMIT.bytes / 1e9:g} GB); {advice}"
    )


def _within_limit(cost: Cost) -> bool:
    return cost.seconds <= LIMIT.seconds and cost.bytes <= LIMIT.bytes
