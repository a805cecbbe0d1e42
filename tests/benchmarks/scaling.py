"""Opening, saving and comparing at ten times the rows, and at ten times the columns."""

import tempfile
from pathlib import Path

import numpy as np

import msaview
from msaview.model.alphabet import GAP
from tests.benchmarks.common import best_seconds, heading, row
from tests.simulation import large_alignment


def costs(rows, columns, path):
    alignment = large_alignment(rows, columns)
    shifted = alignment.cells != GAP
    shifted[::2] = np.roll(shifted[::2], 1, axis=1)
    other = alignment.with_layout(shifted)
    works = (
        lambda: msaview.write(alignment, path),
        lambda: msaview.read(path),
        lambda: msaview.compare(other, alignment),
    )
    return [f"{1000 * best_seconds(work):.0f} ms" for work in works]


def main(only):
    heading("Scaling", "alignment", "save", "open", "compare")
    with tempfile.TemporaryDirectory() as folder:
        for rows, columns in [(1_000, 2_000), (10_000, 2_000), (1_000, 20_000)]:
            row(f"{rows:,} x {columns:,}", *costs(rows, columns, Path(folder, "large.fa")))
