"""The commands and their flags."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ArgumentGroup
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, NoReturn

from msaview.cli import aligning, commands, curating, desktop, streams, trees, variants
from msaview.formats import variant_tables
from msaview.formats.registry import FORMATS
from msaview.graph.consensus import USUAL_SUPPORT
from msaview.methods.parts.options import describe
from msaview.methods.registry import DEFAULT_METHOD, METHODS
from msaview.methods.revising.judges import EXPECTED, OBJECTIVES
from msaview.model.alphabet import Alphabet
from msaview.trees import simulation
from msaview.trees.building import TREE_METHODS

_Flags = ArgumentParser | _ArgumentGroup


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break as soon as a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")

    def print_help(self, file: Any = None) -> None:
        streams.emit([self.format_help().encode()])

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        if status == 0:
            streams.emit([])  # so that a version that cannot be written is reported like any result
        super().exit(status, message)


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="msaview",
        usage="msaview [FILE...]\n       msaview COMMAND ...",
        description="Without a command, msaview opens the editor on the files.",
    )
    parser.add_argument("--version", action="version", version=f"msaview {version('msaview')}")
    subparsers = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, prog="msaview"
    )

    def command(name: str, function: Callable[[Namespace], Any], summary: str) -> ArgumentParser:
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(command=function)
        return subparser

    _add_aligning(command("align", aligning.align, "align sequences"))

    add = command("add", aligning.add, "align more sequences into an alignment")
    _add_files(add, shown_as="ALIGNMENT")
    add.add_argument("new", metavar="NEW", help="the sequences to add, whole or in part")
    add.add_argument(
        "--keep-length", action="store_true", help="leave out residues that would need new columns"
    )
    _add_orient(add)
    _add_format(add)

    check = command("check", commands.check, "list what is wrong with the sequences")
    _add_files(check, writes=False)
    check.add_argument("--json", action="store_true", help="as a list of {row, kind, message}")
    _add_codons(check, "the rows are coding DNA, by this NCBI genetic code (default: 1)")

    refine = command("refine", curating.refine, "improve an alignment")
    _add_files(refine)
    refine.add_argument(
        "--columns", type=_columns, metavar="FIRST-LAST", help="change only these (default: all)"
    )
    refine.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default=EXPECTED,
        help="the expected accuracy, or the sum of pairs (default: expected)",
    )
    _add_format(refine)
    _add_running(refine)
    _add_scoring(refine)

    trim = command("trim", curating.trim, "drop gappy or doubtful columns")
    _add_files(trim)
    trim.add_argument(
        "--gaps",
        type=_share,
        metavar="SHARE",
        help="drop columns with a larger share of gaps (default, without --confidence: 0.5)",
    )
    trim.add_argument(
        "--confidence",
        type=_share,
        metavar="LEAST",
        help="drop columns below this; 0.6 is doubtful",
    )
    _add_format(trim)
    _add_running(trim)

    command("methods", commands.methods, "list the alignment methods")

    convert = command("convert", commands.convert, "write a file in another format")
    _add_files(convert)
    _add_format(convert)

    score = command("score", commands.score, "sum-of-pairs and entropy scores of an alignment")
    _add_files(score, writes=False)
    score.add_argument("--json", action="store_true", help="as JSON, with each column's scores")
    score.add_argument(
        "--expected", action="store_true", help="also the expected accuracy, from 0 to 1"
    )
    _add_structures(score, "also give the lDDT among the rows that they fit")
    _add_running(score)
    _add_scoring(score)

    compare = command("compare", commands.compare, "how much of a reference alignment another has")
    compare.add_argument("test", metavar="TEST")
    compare.add_argument("reference", metavar="REFERENCE", help="it may hold only some of the rows")
    compare.add_argument("--core", action="store_true", help="count only its upper-case residues")
    compare.add_argument("--json", action="store_true")
    compare.set_defaults(alphabet=None, part=None)

    listing = command("variants", variants.variants, "how each row differs from a reference row")
    _add_files(listing)
    listing.add_argument("--reference", metavar="NAME", required=True, help="the name of that row")
    listing.add_argument(
        "--annotations", metavar="FILE", help="its genes, as GFF3, GenBank or EMBL"
    )
    listing.add_argument(
        "--format",
        type=str.lower,
        choices=variant_tables.FORMATS,
        help="(default: by OUT's extension, or tsv)",
    )
    _add_running(listing)

    tree = command("tree", trees.tree, "a tree of an alignment, as Newick")
    _add_files(tree)
    tree.add_argument(
        "--method",
        choices=[*TREE_METHODS, "ml"],
        default="upgma",
        help="ml is maximum likelihood (default: upgma)",
    )
    tree.add_argument(
        "--model",
        metavar="NAME",
        help="for ml: JC, HKY or GTR; LG, WAG or JTT; +G adds gamma rates (default: GTR+G, LG+G)",
    )
    tree.add_argument(
        "--bootstrap",
        type=_at_least(0),
        default=0,
        metavar="N",
        help="for ml: replicates (default: 0)",
    )
    _add_running(tree)

    _add_simulation(command("simulate", trees.simulate, "evolve a family, as its true alignment"))

    graph = command("graph", commands.graph, "the PO-MSA graph, as GFA 1 or (OUT.graphml) GraphML")
    _add_files(graph)
    _add_running(graph)

    consensus = command(
        "consensus", commands.consensus, "the heaviest path through the graph, as FASTA"
    )
    _add_files(consensus)
    consensus.add_argument("--all", action="store_true", help="every bundle, not only the first")
    consensus.add_argument(
        "--support",
        type=_share,
        default=USUAL_SUPPORT,
        metavar="SHARE",
        help="of its edges that a row must have in its bundle (default: 0.5)",
    )
    consensus.add_argument(
        "--reference", metavar="REF", help="FILE holds reads: align them to this"
    )
    _add_running(consensus)

    render = command("render", commands.render, "a figure of an alignment, without a display")
    _add_files(render, writes=False)
    render.add_argument(
        "-o", dest="output", metavar="OUT", required=True, help="ending in .svg, .pdf or .png"
    )
    render.add_argument("--colours", metavar="NAME", help="(default: clustal, or nucleotide)")
    render.add_argument(
        "--wrap", type=_at_least(1), metavar="N", help="columns in each block (default: 60)"
    )
    render.add_argument(
        "--columns", type=_columns, metavar="FIRST-LAST", help="counted from 1 (default: all)"
    )

    adding = command("desktop", desktop.desktop, "add the editor to your desktop's applications")
    adding.add_argument("--remove", action="store_true", help="take it out again")
    return parser


def _add_aligning(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [-o OUT] [--method NAME] [more flags]"
    _add_files(parser, many=True, reading=False)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"one of `msaview methods` (default: {DEFAULT_METHOD})",
    )
    _add_format(parser)
    _add_codons(parser, "align coding DNA as protein, by this NCBI genetic code (default: 1)")
    _add_orient(parser)
    _add_structures(parser, "align the rows that they fit by them")
    rarer = parser.add_argument_group("less often needed")
    rarer.add_argument("--out-dir", metavar="DIR", help="write each result here, under its name")
    rarer.add_argument("--guide-tree", metavar="NEWICK", help="for methods that follow a tree")
    rarer.add_argument("--tree-out", metavar="NEWICK", help="also write the method's tree")
    _add_reading(rarer)
    _add_running(rarer)
    _add_scoring(parser)
    _add_method_options(parser)


def _add_simulation(parser: ArgumentParser) -> None:
    parser.add_argument("--rows", type=_at_least(1), metavar="N", help="leaves of a random tree")
    parser.add_argument(
        "--length", type=_at_least(1), metavar="N", required=True, help="at the root"
    )
    parser.add_argument("--tree", metavar="NEWICK", help="evolve along this tree instead")
    parser.add_argument("--tree-out", metavar="NEWICK", help="also write the true tree")
    parser.add_argument(
        "--depth",
        type=_up_to(simulation.MOST_DEPTH),
        metavar="X",
        help=f"substitutions per site from the root to a leaf (default: {simulation.USUAL_DEPTH})",
    )
    parser.add_argument(
        "--indel-rate",
        type=_up_to(simulation.MOST_INDEL_RATE),
        default=simulation.USUAL_INDEL_RATE,
        metavar="X",
        help="insertions and deletions for each substitution (default: %(default)s)",
    )
    parser.add_argument("-o", dest="output", metavar="OUT", help="(default: standard output)")
    _add_alphabet(parser, "protein")
    _add_format(parser)
    _add_running(parser)


def _add_files(
    parser: ArgumentParser,
    many: bool = False,
    writes: bool = True,
    shown_as: str = "FILE",
    reading: bool = True,
) -> None:
    name, count = ("files", "+") if many else ("file", None)
    parser.add_argument(name, nargs=count, metavar=shown_as, help="or - for standard input")
    if writes:
        parser.add_argument("-o", dest="output", metavar="OUT", help="(default: standard output)")
    if reading:
        _add_reading(parser)


def _add_reading(parser: _Flags) -> None:
    parser.add_argument(
        "--part",
        type=_at_least(1),
        metavar="N",
        help="which alignment, of a file that holds several",
    )
    _add_alphabet(parser)


def _add_structures(parser: ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--structures",
        nargs="+",
        action="extend",
        metavar="PATH",
        help=f"PDB or mmCIF files, or folders of them: {purpose}",
    )


def _add_alphabet(parser: _Flags, default: str | None = None) -> None:
    parser.add_argument(
        "--alphabet",
        type=str.lower,
        choices=[each.value for each in Alphabet],
        default=default,
        help=f"(default: {default or 'detected'})",
    )


def _add_codons(parser: ArgumentParser, text: str) -> None:
    parser.add_argument(
        "--codons", nargs="?", const=1, type=_at_least(1), metavar="CODE", help=text
    )


def _add_orient(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--orient", action="store_true", help="turn and rotate rows to match the others"
    )


def _add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format", type=str.lower, choices=FORMATS, help="(default: by OUT's extension, or fasta)"
    )


def _add_running(parser: _Flags) -> None:
    parser.add_argument("--threads", type=_at_least(1), metavar="N", help="(default: all cores)")
    parser.add_argument("--seed", type=_at_least(0), default=0, metavar="N", help="(default: 0)")


def _add_scoring(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("scoring", "a gap of length l costs open + extend * (l - 1)")
    group.add_argument("--matrix", metavar="NAME|FILE", help="(default: BLOSUM62 or NUC.4.4)")
    group.add_argument("--match", type=float, metavar="N", help="with --mismatch, for a matrix")
    group.add_argument("--mismatch", type=float, metavar="N", help="usually negative")
    group.add_argument("--gap-open", type=float, metavar="N", help="(default: 11; bases 12)")
    group.add_argument("--gap-extend", type=float, metavar="N", help="(default: 1; bases 2)")
    group.add_argument("--end-gaps", choices=["charged", "free"], help="(default: charged)")


def _add_method_options(parser: ArgumentParser) -> None:
    helps: dict[str, list[str]] = {}
    for method in METHODS.values():
        for option in describe(method.options):
            choices = f"{' or '.join(option.choices)}; " if option.choices else ""
            text = f"{method.name}: {option.help} ({choices}default: {option.default_text})"
            helps.setdefault(option.name, []).append(text.replace("%", "%%"))
    group = parser.add_argument_group("options of the methods")
    for name, texts in helps.items():
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, dest=aligning.OPTION + name, metavar="X", help=". ".join(texts))


def _at_least(minimum: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise ArgumentTypeError(f"expected a whole number from {minimum} up, not {text!r}")
        return int(text)

    return number


def _up_to(maximum: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not re.fullmatch(r"[0-9]*\.[0-9]+|[0-9]+\.?", text) or float(text) > maximum:
            raise ArgumentTypeError(f"expected a number from 0 to {maximum}, not {text!r}")
        return float(text)

    return number


_share = _up_to(1)


def _columns(text: str) -> range:
    found = re.fullmatch(r"([0-9]+)-([0-9]+)", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise ArgumentTypeError(f"expected a range such as 10-70, not {text!r}")
    return range(int(found[1]) - 1, int(found[2]))
