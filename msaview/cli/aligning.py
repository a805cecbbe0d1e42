"""The commands that align."""

from argparse import Namespace
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from msaview.cli import streams, structures
from msaview.editing.storage import project
from msaview.formats import newick
from msaview.formats.reading import Loaded, read_bytes
from msaview.formats.writing import is_same_file
from msaview.methods.codons import align_codons
from msaview.methods.parts import options as method_options
from msaview.methods.parts.checking import orientation_problems, unaligned_problem
from msaview.methods.parts.method import Result
from msaview.methods.parts.orientation import find_orientation
from msaview.methods.registry import DEFAULT_METHOD, METHODS
from msaview.methods.revising import adding
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.problem import Kind, sentences, without_consequences
from msaview.model.residue_edits import numbered
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.choices import SCORING_NAMES, chosen_scheme
from msaview.trees.building import MAX_JOINED_ROWS, TREE_METHODS, tree_of_alignment

OPTION = "option_"

_GUIDE_TREE = (
    "The tree is a guide tree, whose lengths need not be substitutions. "
    "For a phylogeny, see msaview tree --method ml."
)


def align(options: Namespace) -> int:
    """With several files, one that fails does not stop the others."""
    method = METHODS[options.method]
    given = {
        name.removeprefix(OPTION): value
        for name, value in vars(options).items()
        if name.startswith(OPTION) and value is not None
    }
    method_options.build(method.options, given, method.name)
    if scoring_flags(options) and not method.uses_scheme:
        streams.tell(f"{method.name} has scores of its own, and ignores the scoring flags")
    if options.guide_tree and not method.uses_tree:
        raise MsaviewError(f"{method.name} follows no guide tree")
    if options.structures and method.name != DEFAULT_METHOD:
        raise MsaviewError(f"only {DEFAULT_METHOD} uses structures, and {method.name} does not")
    if options.tree_out and len(options.files) > 1:
        raise MsaviewError("--tree-out takes the tree of one file, not of several")
    targets = _targets(options)
    tree_path = streams.tree_path(
        options, *options.files, *_other_inputs(options), result=targets[0][1]
    )
    status, chains = 0, structures.chains_of(options)
    for file, target in targets:
        try:
            loaded = streams.load(file, options)
            with streams.about(file):
                scheme = chosen_scheme(loaded.alignment.alphabet, **scoring_flags(options))
            guide = options.guide_tree and _guide_tree(options.guide_tree, loaded.alignment)
            request = Request(method.name, given, scheme, options.seed, threads(options), guide)
            source = structures.attached(chains, file, loaded.alignment)
            aligned, tree = _aligned(file, source, request, options.codons, options.orient)
            if chains:  # they are no part of the result
                aligned = replace(aligned, annotations=replace(aligned.annotations, structures={}))
            streams.emit_alignment(aligned, file, loaded, target, options)
            if tree_path:
                if tree and not tree.about:
                    streams.tell(_GUIDE_TREE)
                tree = tree or _in_place_of_none(aligned, method.name, request.threads)
                streams.emit([newick.serialise(tree, aligned.labels)], tree_path)
        except MsaviewError as error:
            streams.tell(str(error))
            status = 1
    return status


def _other_inputs(options: Namespace) -> list[str | None]:
    return [options.guide_tree, options.matrix, *map(str, structures.files_of(options))]


def _in_place_of_none(aligned: Alignment, method: str, threads: int) -> Tree:
    kind = "nj" if len(aligned) <= MAX_JOINED_ROWS else "upgma"
    streams.tell(f"{method} made no tree, so this one is of its alignment: {TREE_METHODS[kind]}.")
    return tree_of_alignment(aligned, kind, threads)


def add(options: Namespace) -> None:
    if options.file == options.new == "-":
        raise MsaviewError("only one of the two files can be standard input")
    path = streams.output_path(options, options.new)
    loaded = _load_part(options.file, options)
    old = loaded.alignment
    new = _load_part(options.new, Namespace(alphabet=options.alphabet, part=None)).alignment
    with streams.about(options.file):
        old.require_aligned()
    with streams.about(options.new), streams.progress_bar("add") as progress:
        adding.require_same_kind(old, new)
        both = old.stacked_on(numbered(new).with_ids_from(max(row.id for row in old.rows) + 1))
        choices = adding.Choices(options.keep_length, options.orient)
        result = adding.add_sequences(both, old.cells.shape, choices, progress)
    _report(options.new, both, result)
    streams.emit_alignment(result.applied_to(both), options.file, loaded, path, options)


def _load_part(file: str, options: Namespace) -> Loaded:
    loaded = streams.load(file, options, quiet=True)
    streams.tell(*(f"{streams.source_name(file)}: {each}" for each in loaded.notices_as_part))
    return loaded


def _targets(options: Namespace) -> list[tuple[str, Path | None]]:
    if options.out_dir is None:
        if len(options.files) > 1:
            raise MsaviewError("several files need --out-dir")
        return [(options.files[0], streams.output_path(options, *_other_inputs(options)))]
    if options.output or "-" in options.files:
        raise MsaviewError("--out-dir goes with neither -o nor standard input")
    folder = Path(options.out_dir)
    targets = [folder / _result_name(Path(file), options) for file in options.files]
    target, count = Counter(targets).most_common(1)[0]
    if count > 1:
        raise MsaviewError(f"{count} of the files would be written to {target}")
    for file, target in zip(options.files, targets, strict=True):
        if is_same_file(target, Path(file)):
            raise MsaviewError(f"--out-dir would overwrite the input {file}; choose another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MsaviewError(f"cannot make the folder {folder}: {error.strerror}") from None
    return list(zip(options.files, targets, strict=True))


def _result_name(path: Path, options: Namespace) -> str:
    if path.suffix.lower() == project.EXTENSION and project.is_project(path):
        return path.stem + streams.output_format(None, options).extensions[0]
    return path.name


def _guide_tree(file: str, alignment: Alignment) -> Tree:
    notices: list[str] = []
    guide = newick.parse(read_bytes(Path(file)), alignment.rows, file, notices)
    streams.tell(*(f"{file}: {notice}" for notice in notices))
    return guide


def load_aligned(options: Namespace) -> Alignment:
    alignment = streams.load(options.file, options).alignment
    if not alignment.ragged:
        if problem := unaligned_problem(alignment):
            streams.tell(f"{streams.source_name(options.file)}: {problem.message}.")
        return alignment
    request = Request(seed=options.seed, threads=threads(options))
    streams.tell(
        f"{streams.source_name(options.file)}: not aligned; aligning with {request.method}"
    )
    return _aligned(options.file, alignment, request)[0]


def _aligned(
    file: str, alignment: Alignment, request: Request, code: int | None = None, orient: bool = False
) -> tuple[Alignment, Tree | None]:
    from msaview.kernels.ahead import compiling_ahead

    ahead = compiling_ahead(request.threads)
    with ahead, streams.about(file), streams.progress_bar(Path(file).name) as progress:
        orientation = find_orientation(Sequences.of(alignment), progress.part(0.0, 0.05))
        problems, rest = orientation_problems(alignment, orientation), progress.part(0.05, 1.0)
        if orient:
            alignment, problems = (
                orientation.applied_to(numbered(alignment)),
                adding.as_done(problems),
            )
        result = (
            align_codons(alignment, request, code, rest)
            if code
            else run_method(alignment, request, rest)
        )
    _report(file, alignment, replace(result, warnings=(*problems, *result.warnings)))
    return result.applied_to(alignment), result.tree


def _report(file: str, alignment: Alignment, result: Result) -> None:
    lines = [result.note, *sentences(without_consequences(result.warnings), alignment)]
    if any(each.kind in (Kind.OPPOSITE_STRAND, Kind.ROTATED) for each in result.warnings):
        lines.append(
            "Such rows are left as they are; `align` and `add` with --orient turn and rotate them."
        )
    streams.tell(*(f"{streams.source_name(file)}: {line}" for line in lines if line))


def scoring_flags(options: Namespace) -> dict[str, Any]:
    return {name: value for name in SCORING_NAMES if (value := getattr(options, name)) is not None}


def threads(options: Namespace) -> int:
    return int(options.threads or available_threads())
