"""Compiling on a second core. numba compiles one kernel at a time in each process."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from msaview.kernels import compiler
from msaview.model.processes import NO_CONSOLE
from msaview.model.scratch import lock_on

# The default method needs these once it has its posteriors.
_NEEDED_LATER = ["library", "clustering", "profile_dp"]


@contextmanager
def compiling_ahead(threads: int) -> Iterator[None]:
    """If this process has to compile, another fills the cache with what it will need next.

    One such helper serves all processes that share the cache.
    """
    is_wanted = threads > 1

    def start(_: bool) -> None:
        nonlocal is_wanted
        if is_wanted and (folder := compiler.cache_folder()):
            is_wanted, nowhere = False, subprocess.DEVNULL
            with suppress(OSError):  # also filelock's Timeout: there is a helper already
                ending.enter_context(lock_on(folder / "ahead.lock"))
                helper = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__], stdin=nowhere, stdout=nowhere,
                    stderr=nowhere, creationflags=NO_CONSOLE,
                )  # fmt: skip
                ending.enter_context(helper)
                ending.callback(helper.kill)

    with ExitStack() as ending, compiler.watching_compiler(start):
        yield


if __name__ == "__main__":
    for kernel in compiler.all_kernels(_NEEDED_LATER):
        if isinstance(kernel, compiler.lean_kernel):
            kernel.compile()
