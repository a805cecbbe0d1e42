"""./run benchmark [PART...]: print the tables of docs/benchmarks.md. Run nothing else meanwhile."""

import argparse
import compileall
import importlib
import os
import subprocess
import sys

from tests.paths import ROOT

PARTS = [
    "accuracy",
    "leads",
    "large",
    "structures",
    "trees",
    "sweep",
    "genomes",
    "adding",
    "problems",
    "reads",
    "kernels",
    "confidence",
    "advice",
    "scaling",
    "forecasts",
    "editor",
]

os.environ["OPENBLAS_NUM_THREADS"] = "1"
parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all)")
parser.add_argument("--only", default="", help="just these sets or tools, separated by commas")
options = parser.parse_args()
compileall.compile_dir(ROOT / "msaview", quiet=1)  # as an installed copy is
# So that no timed run compiles. Not in this process, whose peak memory its children inherit.
COMPILING = "import msaview.kernels.compiler as c\nfor each in c.all_kernels(): each.compile()"
subprocess.run([sys.executable, "-c", COMPILING], check=True)
for part in options.parts or PARTS:
    if part not in PARTS:
        parser.error(f"unknown part {part}")
    importlib.import_module(f"tests.benchmarks.{part}").main(
        set(filter(None, options.only.split(",")))
    )
