"""Long similar DNA beside `mafft --auto`, and one pair of 100 kb."""

import tempfile
from pathlib import Path

import numpy as np

import msaview
from tests.benchmarks.accuracy import run_tool, title_of
from tests.benchmarks.common import MSAVIEW, heading, row, timed, wanted
from tests.paths import DATA
from tests.simulation import noisy_reads, random_bases

FILES = ["zika_genomes", "mammal_mitogenomes"]


def main(only):
    heading("Genomes", "input", "tool", "SP", "seconds", "MB")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in FILES:
            path = DATA / "dna" / f"{name}.fa"
            for tool in ("auto", "mafft-auto") * wanted(only, name, FILES):
                seconds, megabytes = run_tool(tool, [path], folder)
                score = msaview.score(msaview.read(folder / path.name))["sp"]
                row(name, title_of(tool), f"{score:,.0f}", f"{seconds:.1f}", f"{megabytes:.0f}")

        rng = np.random.default_rng(0)
        first, second = noisy_reads(rng, random_bases(rng, 100_000), 2, 0.1)
        (folder / "pair.fa").write_text(f">a\n{first}\n>b\n{second}\n")
        usage = timed([*MSAVIEW, "align", "--method", "star", "--threads", "1", folder / "pair.fa"])
        row(
            "two of 100 kb, the full table",
            "`star`",
            "",
            f"{usage.seconds:.1f}",
            f"{usage.megabytes:.0f}",
        )
