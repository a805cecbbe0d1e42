"""First paint beside SeaView, and the cost of a step at several sizes. Needs xvfb-run."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import msaview
from tests.benchmarks.common import MSAVIEW, heading, row, wanted
from tests.paths import DATA
from tests.simulation import large_alignment

FIRST_PAINT = DATA.parent / "tools" / "first_paint.py"
SIZES = [(50, 500), (5_000, 5_000), (10_000, 10_000), (100_000, 300), (20, 5_000_000)]
STEPS = ["scroll", "drag", "undo"]


def on_a_screen(command, folder):
    private = {name: str(folder) for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME")}
    # A server that resets after each screenshot turns away a viewer that connects just then.
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24 -noreset"]
    finished = subprocess.run(
        [*screen, *map(str, command)], env=os.environ | private, stdout=subprocess.PIPE, text=True
    )
    return finished.stdout


def first_paint(viewer, path):
    """The median seconds and megabytes of three starts."""
    runs = [
        on_a_screen([sys.executable, FIRST_PAINT, "--", *viewer, path], path.parent).split()
        for _ in range(3)
    ]
    if any(run[0] == "no" for run in runs):
        return None
    return [statistics.median(float(run[at]) for run in runs) for at in (0, 2)]


def main(only):
    with tempfile.TemporaryDirectory() as folder:
        paths = {
            f"{rows:,} x {columns:,}": Path(folder, f"{rows}x{columns}.fa")
            for rows, columns in SIZES
        }
        names = [path.stem for path in paths.values()]
        for size, (title, path) in zip(SIZES, list(paths.items()), strict=True):
            if size == SIZES[0] or wanted(only, path.stem, names):
                msaview.write(large_alignment(*size), path)
            else:
                del paths[title]

        if (
            wanted(only, "paint", ["paint", "steps"])
            and FIRST_PAINT.exists()
            and shutil.which("seaview")
        ):
            heading("First paint", "alignment", "msaview", "SeaView", "time ratio")
            for title, path in paths.items():
                ours, theirs = first_paint(MSAVIEW, path), first_paint(["seaview"], path)
                cells = [
                    "{:.2f} s, {:.0f} MB".format(*each) if each else "no picture"
                    for each in (ours, theirs)
                ]
                row(title, *cells, f"{ours[0] / theirs[0]:.2f}" if ours and theirs else "")

        if wanted(only, "steps", ["paint", "steps"]):
            heading("One step, painted", "alignment", *STEPS, "1,000 edits add")
            small = None
            for title, path in paths.items():
                costs = json.loads(
                    on_a_screen([sys.executable, "-m", "tests.benchmarks.steps", path], folder)
                )
                small = small or costs
                cells = (
                    f"{costs[step]:.1f} ms ({costs[step] / small[step]:.1f}x)" for step in STEPS
                )
                row(title, *cells, f"{costs['memory']:.1f} MB")
