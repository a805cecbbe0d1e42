"""The commands that build trees, and simulate along them."""

from argparse import Namespace
from pathlib import Path

from msaview.cli import streams
from msaview.cli.aligning import load_aligned, threads
from msaview.formats import newick
from msaview.formats.reading import read_bytes
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.tree import Tree
from msaview.trees import simulation
from msaview.trees.building import tree_of_alignment
from msaview.trees.search import Choices, likeliest_tree


def tree(options: Namespace) -> None:
    if options.method != "ml" and (options.model or options.bootstrap):
        raise MsaviewError("--model and --bootstrap need --method ml")
    path = streams.output_path(options, options.file)
    alignment = load_aligned(options)
    with streams.about(options.file), streams.progress_bar(options.method) as progress:
        if options.method == "ml":
            choices = Choices(options.model, options.bootstrap, options.seed)
            built = likeliest_tree(alignment, choices, threads(options), progress)
        else:
            built = tree_of_alignment(alignment, options.method, threads(options), progress)
    streams.emit([newick.serialise(built, alignment.labels)], path)
    streams.tell(*[f"{streams.source_name(options.file)}: {built.about}"] * bool(built.about))


def simulate(options: Namespace) -> None:
    path = streams.output_path(options, options.tree)
    tree_path = streams.tree_path(options, options.tree)
    shape: Tree | int = options.rows
    names, depth = None, simulation.USUAL_DEPTH if options.depth is None else options.depth
    if options.tree:
        shape, names = newick.parse_alone(read_bytes(Path(options.tree)), options.tree)
        if options.rows not in (None, len(names)):
            raise MsaviewError(f"--rows is {options.rows}, but the tree has {len(names)} leaves")
        if options.depth is not None:
            raise MsaviewError("--depth is for a random tree; that of --tree has its own lengths")
    elif options.rows is None:
        raise MsaviewError("simulate needs --rows or --tree")
    evolution = simulation.Evolution.usual(Alphabet(options.alphabet), options.indel_rate)
    with streams.progress_bar("simulate") as progress:
        alignment, true_tree = simulation.simulate(
            shape, options.length, evolution, options.seed, depth, names, progress
        )
    notices: list[str] = []
    streams.emit(streams.output_format(path, options).serialise(alignment, notices), path)
    streams.tell(*notices)
    if tree_path:
        streams.emit([newick.serialise(true_tree, alignment.labels)], tree_path)
