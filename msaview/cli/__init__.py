"""The command line."""

from argparse import Namespace
from collections.abc import Callable

COMMAND_NAMES = (
    "align",
    "add",
    "check",
    "refine",
    "trim",
    "methods",
    "convert",
    "score",
    "compare",
    "variants",
    "tree",
    "simulate",
    "graph",
    "consensus",
    "render",
    "desktop",
)


def is_command(arguments: list[str]) -> bool:
    """Anything else is a list of files for the editor, which should not wait for our imports."""
    if not arguments or arguments[0] == "--":
        return False
    return arguments[0] in COMMAND_NAMES or any(each.startswith("-") for each in arguments)


def run(arguments: list[str], render: Callable[..., None]) -> int:
    """`render` draws a figure. It is handed in because it needs Qt, which this package avoids."""
    from msaview.cli.parser import build_parser
    from msaview.cli.streams import tell
    from msaview.model.errors import MsaviewError

    try:
        options = build_parser().parse_args(_with_codes(arguments), Namespace(draw=render))
        return int(options.command(options) or 0)
    except MsaviewError as error:
        tell(str(error))
    except MemoryError:
        tell("the computer ran out of memory")
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `msaview align big.fa | head`
        return 141
    return 1


def _with_codes(arguments: list[str]) -> list[str]:
    """The number after --codons is optional, so a file that follows the flag is no number."""
    return [
        "--codons=1" if each == "--codons" and not after.lstrip("-").isdecimal() else each
        for each, after in zip(arguments, [*arguments[1:], ""], strict=True)
    ]
