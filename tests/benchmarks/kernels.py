"""All pairs beside parasail; two threads; AVX2; and the first alignment on an empty cache."""

import itertools
import sys
import tempfile

import numpy as np

from msaview.methods.parts.all_pairs import pair_scores
from msaview.methods.parts.pairwise import Mode, PairScoring
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.matrices import builtin_matrix
from msaview.scoring.scheme import Scheme
from tests.benchmarks.common import (
    MSAVIEW,
    best_seconds,
    by_size,
    heading,
    on_a_screen,
    row,
    timed,
    wanted,
)
from tests.paths import EXAMPLES

PARTS = ["pairs", "threads", "compiler"]
COUNT, LENGTH = 200, 400
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2,+popcnt"}


def all_pairs():
    import parasail

    rng, letters = np.random.default_rng(0), list(Alphabet.PROTEIN.letters[:20])
    rows = ["".join(rng.choice(letters, LENGTH)) for _ in range(COUNT)]
    sequences = Sequences.of(Alignment.from_records(rows, [each.encode() for each in rows]))
    scoring = PairScoring.of_scheme(
        Scheme(builtin_matrix("BLOSUM62"), 11, 1), Alphabet.PROTEIN, Mode.GLOBAL
    )

    def theirs(function):
        profiles = [parasail.profile_create_16(each, parasail.blosum62) for each in rows]
        return [
            function(profiles[i], rows[j], 11, 1).score
            for i, j in itertools.combinations(range(COUNT), 2)
        ]

    ours = pair_scores(sequences, scoring, 1, SILENT)[np.triu_indices(COUNT, 1)]
    assert ours.tolist() == theirs(parasail.nw_scan_profile_16)
    works = {
        "msaview": lambda: pair_scores(sequences, scoring, 1, SILENT),
        "parasail, scan": lambda: theirs(parasail.nw_scan_profile_16),
        "parasail, striped": lambda: theirs(parasail.nw_striped_profile_16),
    }
    heading(f"All pairs of {COUNT} proteins of {LENGTH} residues", "tool", "billion cells a second")
    for title, work in works.items():
        row(title, f"{len(ours) * LENGTH**2 / best_seconds(work) / 1e9:.1f}")


def threads():
    heading("Two threads", "input", "one thread", "two", "ratio", "same result")
    for path in (by_size("balibase")[-1], by_size("homfam")[-1]):
        with tempfile.NamedTemporaryFile() as first, tempfile.NamedTemporaryFile() as second:
            one = timed([*MSAVIEW, "align", path, "--threads", 1], first.name).seconds
            two = timed([*MSAVIEW, "align", path, "--threads", 2], second.name).seconds
            row(
                path.name,
                f"{one:.1f} s",
                f"{two:.1f} s",
                f"{one / two:.2f}",
                first.read() == second.read(),
            )


def compiler():
    """The median of five runs, each on an empty cache."""
    small, large = EXAMPLES / "opsins.fasta", by_size("balibase")[-6]
    window = [sys.executable, "-m", "tests.benchmarks.ready", small, "--align"]

    def times(variables):
        for threads, paths in ((2, [small]), (1, [small, small, large])):
            with tempfile.TemporaryDirectory() as cache:
                for path in paths:
                    command = [*MSAVIEW, "align", "--threads", threads, path]
                    yield timed(command, XDG_CACHE_HOME=cache, **variables).seconds
        with tempfile.TemporaryDirectory() as cache:
            yield float(on_a_screen(window, cache, XDG_CACHE_HOME=cache, **variables))

    columns = "first", "first, on one thread", "then", "a large family", "first, in the window"
    heading("The compiler", "instructions", *columns)
    for title, variables in {"this machine's": {}, "AVX2": AVX2}.items():
        runs = [list(times(variables)) for _ in range(5)]
        row(title, *(f"{each:.1f} s" for each in np.median(runs, axis=0)))


def main(only):
    for name, part in zip(PARTS, (all_pairs, threads, compiler), strict=True):
        if wanted(only, name, PARTS):
            part()
