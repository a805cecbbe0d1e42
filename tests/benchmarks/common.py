"""Timing whole programs, and printing tables."""

import os
import subprocess
import sys
import tarfile
import time
import timeit
from typing import NamedTuple

from tests.paths import DATA, ROOT

MSAVIEW = [sys.executable, "-m", "msaview"]
OUTPUT = ROOT / "build" / "benchmarks"


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def timed(command, output=os.devnull, cwd=None, **variables):
    """Run a program to its end, with its standard output in a file."""
    with open(output, "wb") as stream:  # noqa: PTH123
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=stream,
            stderr=subprocess.DEVNULL,
            cwd=cwd,
            env=os.environ | variables,
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024)


def on_a_screen(command, folder, **variables):
    private = {name: str(folder) for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME")}
    # A server that resets after each screenshot turns away a viewer that connects just then.
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24 -noreset"]
    finished = subprocess.run(
        [*screen, *map(str, command)],
        env=os.environ | private | variables,
        stdout=subprocess.PIPE,
        text=True,
    )
    return finished.stdout


def best_seconds(work, repeats=3):
    """The shortest of a few calls in this process."""
    return min(timeit.repeat(work, number=1, repeat=repeats))


def by_size(data_set):
    folder = DATA / data_set
    if not folder.exists():
        with tarfile.open(next((DATA / "training").rglob(f"{data_set}.tar.gz"))) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since 3.11.4
            archive.extractall(OUTPUT)
        folder = OUTPUT / data_set
    return sorted((folder / "in").iterdir(), key=lambda path: path.stat().st_size)


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def wanted(only, name, among):
    """Whether `--only` leaves this one of a group in. A group that it does not mention
    stays whole.
    """
    return name in only or not only & set(among)
