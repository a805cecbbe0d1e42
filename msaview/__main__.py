"""The `msaview` program: a command if the first argument names one, and otherwise the editor."""

import atexit
import gc
import os
import sys
from typing import Any


def main(arguments: list[str] | None = None) -> int:
    # Our matrix products are small, and --threads should be the only source of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if arguments is None else arguments

    atexit.register(gc.freeze)  # or Python would look through all of numba for garbage
    from msaview import cli

    if cli.is_command(arguments):
        return cli.run(arguments, _render)

    from msaview.gui.shell.application import run_editor

    return run_editor([each for each in arguments if each != "--"])


def _render(*arguments: Any) -> None:
    from msaview.gui.figures.headless import render

    render(*arguments)


if __name__ == "__main__":
    sys.exit(main())
