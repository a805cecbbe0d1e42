"""The time and memory that each method forecasts, beside what it takes."""

import multiprocessing
import resource
import time

import numpy as np

from msaview import kernels
from msaview.formats.reading import read_file
from msaview.methods.parts.forecast import Cost, Size
from msaview.methods.registry import METHODS
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.sequences import Sequences
from tests.benchmarks.common import heading, row, wanted
from tests.paths import DATA
from tests.simulation import simulate_family, unaligned

DNA, PROTEIN = Alphabet.DNA, Alphabet.PROTEIN


def related(rows, length, alphabet, depth):
    return unaligned(simulate_family(1, rows, length, depth, alphabet))


def unrelated(rows, length, alphabet):
    letters = np.frombuffer(alphabet.letters[: alphabet.core_size].encode(), np.uint8)
    cells = np.random.default_rng(1).choice(letters, (rows, length))
    return Alignment.from_records(map(str, range(rows)), list(map(bytes, cells)), alphabet)


def real(data_set, name):
    return read_file(DATA / data_set / "in" / name).alignment


MANY = "auto muscle mafft poa star gibbs sate"
LONG = "auto muscle mafft poa progressive-poa gibbs sate"
ALL = " ".join(name for name in METHODS if name not in ("exact", "bayesian"))
CASES = {
    "6 genes of 300": (lambda: related(6, 300, DNA, 0.4), "direct bayesian"),
    "12 proteins of 200": (lambda: related(12, 200, PROTEIN, 0.8), "direct bayesian"),
    "50 proteins of 400": (lambda: related(50, 400, PROTEIN, 0.6), ALL),
    "a BAliBASE family": (lambda: real("balibase", "BB20009"), ALL),
    "40 unrelated proteins of 400": (lambda: unrelated(40, 400, PROTEIN), ALL),
    "30 genes of 1,500": (lambda: related(30, 1500, DNA, 0.2), ALL),
    "1,000 proteins of 300": (lambda: related(1000, 300, PROTEIN, 0.5), MANY + " clustalw"),
    "a HomFam family": (lambda: real("homfam", "ldh"), "auto mafft poa gibbs"),
    "100 similar genomes of 10 kb": (
        lambda: related(100, 10_000, DNA, 0.01),
        "auto muscle mafft poa",
    ),
    "6 divergent genomes of 10 kb": (lambda: related(6, 10_000, DNA, 0.4), LONG + " star clustalw"),
    "5 unrelated of 10 kb": (lambda: unrelated(5, 10_000, DNA), LONG),
    "2 unrelated of 50 kb": (lambda: unrelated(2, 50_000, DNA), "auto muscle mafft exact"),
    "2 unrelated of 200 kb": (lambda: unrelated(2, 200_000, DNA), "auto"),
}
START = Cost(0.7, 150e6)  # what a process takes before it aligns; it is added to both sides


def _run(alignment, method, pipe):
    before, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    run_method(alignment, Request(method))
    grown = 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    pipe.send(Cost(time.perf_counter() - started, grown))


def measured(alignment, method):
    """In a process of its own, so that the peak of its memory is its own."""
    context = multiprocessing.get_context("fork")
    mine, theirs = context.Pipe()
    process = context.Process(target=_run, args=(alignment, method, theirs))
    process.start()
    theirs.close()
    cost = mine.recv()
    process.join()
    return cost


def main(only):
    for kernel in kernels.compiler.all_kernels():
        kernel.compile()
    ratios = {}
    heading("Forecast and measured", "input", "method", "seconds", "MB")
    for title, (make, methods) in CASES.items():
        alignment = make()
        size = Size.measured(Sequences.of(alignment))
        for name in (each for each in methods.split() if wanted(only, each, METHODS)):
            forecast = np.add(METHODS[name].cost(size, METHODS[name].options()), START)
            taken = np.add(measured(alignment, name), START)
            ratios.setdefault(name, []).append(forecast / taken)
            seconds, megabytes = np.transpose([forecast, taken]) / [[1], [1e6]]
            row(
                title,
                f"`{name}`",
                "{:.1f}, {:.1f}".format(*seconds),
                "{:.0f}, {:.0f}".format(*megabytes),
            )
    heading("Forecast over measured", "method", "inputs", "time", "memory")
    for name, found in ratios.items():
        spans = zip(np.min(found, axis=0), np.max(found, axis=0), strict=True)
        row(f"`{name}`", len(found), *(f"{low:.1f} to {high:.1f}" for low, high in spans))
