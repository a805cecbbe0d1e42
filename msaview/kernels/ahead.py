"""Compiling on a second core. numba compiles one kernel at a time in each process."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from msaview.kernels import compiler
from msaview.model.processes import NO_CONSOLE

# The default method needs these once it has its posteriors.
_NEEDED_LATER = ["clustering", "library", "profile_dp"]


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """If this process has to compile, another fills the cache with what it will need next."""
    helpers: list[subprocess.Popen[bytes]] = []

    def start(_: bool) -> None:
        if not helpers and compiler.cache_folder():
            command, nowhere = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
            with suppress(OSError):
                helpers.append(
                    subprocess.Popen(
                        command, stdin=nowhere, stdout=nowhere, stderr=nowhere,
                        creationflags=NO_CONSOLE,
                    )
                )  # fmt: skip

    try:
        with compiler.watching_compiler(start):
            yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


if __name__ == "__main__":
    for kernel in compiler.all_kernels(_NEEDED_LATER):
        kernel.compile()
