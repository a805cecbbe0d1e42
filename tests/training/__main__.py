"""Trains the pair models on ../shared/data/training, and writes their weights into the package."""

import argparse
import os
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import torch

from msaview.methods.parts.context import WEIGHTS
from tests.training.fitting import RECIPES, train

parser = argparse.ArgumentParser(prog="./run train", description=__doc__)
parser.add_argument("names", nargs="*", metavar="MODEL", help="protein or rna (default: both)")
parser.add_argument("--out", type=Path, default=WEIGHTS, metavar="DIR")
options = parser.parse_args()
torch.set_num_threads(1)
torch.set_flush_denormal(True)
for name in options.names or RECIPES:
    if name not in RECIPES:
        parser.error(f"unknown model {name}")
    train(RECIPES[name], options.out / f"{name}.npz")
