"""`auto` on two threads: a thousand divergent genes, and a hundred thousand proteins."""

import gzip
import tempfile
from pathlib import Path

import numpy as np

import msaview
from msaview.scoring.agreement import accuracy
from tests.benchmarks.common import MSAVIEW, by_size, heading, row, timed, wanted
from tests.paths import DATA
from tests.simulation import unaligned

PARTS = ["genes", "proteins"]
COMMAND = [*MSAVIEW, "align", "--threads", "2"]


def genes(folder):
    heading("1,000 simulated genes", "replicate", "Q", "seconds", "MB")
    for replicate in sorted((DATA / "trees" / "simulated").iterdir()):
        (folder / "true.fa").write_bytes(
            gzip.decompress((replicate / "true.fasta.gz").read_bytes())
        )
        truth = msaview.read(folder / "true.fa")
        msaview.write(unaligned(truth), folder / "in.fa")
        seconds, megabytes = timed([*COMMAND, folder / "in.fa"], folder / "out.fa")
        q = accuracy(msaview.read(folder / "out.fa"), truth).q
        row(replicate.name, f"{q:.3f}", f"{seconds:.0f}", f"{megabytes:.0f}")


def proteins(folder):
    """A real family, filled up with copies of its rows in which a tenth of the letters change."""
    path = next(each for each in by_size("homfam-training") if each.name == "Rhodanese")
    rng, real = np.random.default_rng(0), msaview.read(path).sequences
    with (folder / "in.fa").open("w") as stream:
        stream.write(path.read_text())
        for number in range(len(real), 100_000):
            letters = np.array(list(real[number % len(real)].replace("-", "")))
            changed = np.where(rng.random(len(letters)) < 0.1, rng.permutation(letters), letters)
            stream.write(f">copy{number}\n{''.join(changed)}\n")
    seconds, megabytes = timed([*COMMAND, folder / "in.fa"], folder / "out.fa")
    result, reference = (
        msaview.read(folder / "out.fa"),
        msaview.read(path.parents[1] / "ref" / path.name),
    )
    heading("100,000 proteins", "columns", "Q", "seconds", "MB")
    q = accuracy(result, reference, core=True).q
    row(f"{result.cells.shape[1]:,}", f"{q:.3f}", f"{seconds:.0f}", f"{megabytes:.0f}")


def main(only):
    for name, part in zip(PARTS, (genes, proteins), strict=True):
        if wanted(only, name, PARTS):
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))
