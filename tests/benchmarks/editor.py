"""First paint beside SeaView, and the cost of a step at several sizes. Needs xvfb-run."""

import json
import shutil
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import msaview
from msaview.editing.document.document import Document
from msaview.editing.storage.project import write_project
from msaview.model.alignment import Alignment
from msaview.model.annotations import Annotations
from msaview.model.features import Feature, FeatureList
from tests.benchmarks.common import MSAVIEW, heading, on_a_screen, row, wanted
from tests.paths import DATA
from tests.simulation import large_alignment

FIRST_PAINT = DATA.parent / "tools" / "first_paint.py"
SIZES = [(50, 500), (5_000, 5_000), (10_000, 10_000), (100_000, 300), (20, 5_000_000)]
STEPS = ["scroll", "drag", "undo"]


def first_paint(viewer, path):
    """The median seconds and megabytes of three starts."""
    runs = [
        on_a_screen([sys.executable, FIRST_PAINT, "--", *viewer, path], path.parent).split()
        for _ in range(3)
    ]
    if any(run[0] == "no" for run in runs):
        return None
    return [statistics.median(float(run[at]) for run in runs) for at in (0, 2)]


def unwrapped(folder):
    """Other programs read DNA that has a line for each row far sooner."""
    cells = np.random.default_rng(0).choice(np.frombuffer(b"ACGT-", np.uint8), (100, 10_000))
    lines = (b">s%d\n%s\n" % (row, cells[row % 100].tobytes()) for row in range(10_000))
    (path := Path(folder, "unwrapped.fa")).write_bytes(b"".join(lines))
    return {"10,000 x 10,000, unwrapped DNA": path}


def annotated(folder):
    """Projects of 1,000 genomes with genes and a reference, and of 100,000 features."""
    rng = np.random.default_rng(0)
    bases = np.frombuffer(b"ACGT", np.uint8)
    cells = np.tile(rng.choice(bases, 30_000), (1000, 1))
    for each in cells:
        each[rng.integers(0, 30_000, 100)] = rng.choice(bases, 100)
        for start in rng.integers(0, 30_000, 3):
            each[start : start + 6] = ord("-")
        each[15_030:15_050] = ord("-") if rng.random() < 0.9 else ord("A")
    genomes = Alignment.from_records(map(str, range(1000)), [each.tobytes() for each in cells])

    def features(count, length, longest):
        firsts, sizes = rng.integers(0, length, count), rng.integers(1, longest, count)
        return FeatureList(
            Feature(f"kind {at % 8}", f"name {at}", ((int(first), int(first + size)),), 1)
            for at, (first, size) in enumerate(zip(firsts, sizes, strict=True))
        )

    cases = {
        "1,000 genomes of 30 kb": (genomes, {0: features(30, 28_000, 2000)}),
        "100,000 features on 1,000 x 2,000": (
            large_alignment(1000, 2000),
            {row: features(100, 1800, 30) for row in range(1000)},
        ),
        "100,000 features on one of 20 x 1,000,000": (
            large_alignment(20, 1_000_000),
            {0: features(100_000, 900_000, 30)},
        ),
    }
    for index, (title, (alignment, lists)) in enumerate(cases.items()):
        document = Document(replace(alignment, annotations=Annotations(features=lists)), title)
        document.view.set({"colours": "automatic", "reference": 0})
        write_project(document, path := Path(folder, f"{index}.msaview"))
        yield title, path


def main(only):
    with tempfile.TemporaryDirectory() as folder:
        paths = {
            f"{rows:,} x {columns:,}": Path(folder, f"{rows}x{columns}.fa")
            for rows, columns in SIZES
        }
        names = [*(path.stem for path in paths.values()), "annotated"]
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
            heading(
                "First paint",
                "alignment",
                "msaview",
                "SeaView",
                "time ratio",
                "until it can be edited",
            )
            for title, path in (paths | unwrapped(folder)).items():
                ours, theirs = first_paint(MSAVIEW, path), first_paint(["seaview"], path)
                cells = [
                    "{:.2f} s, {:.0f} MB".format(*each) if each else "no picture"
                    for each in (ours, theirs)
                ]
                ratio = f"{ours[0] / theirs[0]:.2f}" if ours and theirs else ""
                ready = [sys.executable, "-m", "tests.benchmarks.ready", path]
                seconds = statistics.median(float(on_a_screen(ready, folder)) for _ in range(3))
                row(title, *cells, ratio, f"{seconds:.2f} s")

        if wanted(only, "steps", ["paint", "steps"]):
            heading("One step, painted", "alignment", *STEPS, "1,000 edits add")
            small = None
            if wanted(only, "annotated", names):
                paths.update(annotated(folder))
            for title, path in paths.items():
                costs = json.loads(
                    on_a_screen([sys.executable, "-m", "tests.benchmarks.steps", path], folder)
                )
                small = small or costs
                cells = (
                    f"{costs[step]:.1f} ms ({costs[step] / small[step]:.1f}x)" for step in STEPS
                )
                row(title, *cells, f"{costs['memory']:.1f} MB")
