import itertools
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import msaview
from msaview.methods.parts.forecast import Size
from msaview.methods.registry import METHODS
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.scoring.agreement import accuracy
from tests.simulation import random_bases, simulate_family, unaligned
from tests.support import alignment_of, assert_valid

every_method = pytest.mark.parametrize("method", METHODS)
QUICK = {"bayesian": {"sweeps": 6}}

AWKWARD = {
    "one sequence": ["MKV-LA"],
    "two residues": ["M", "K"],
    "identical": ["MKVLAAGIVGE"] * 4,
    "an empty record": ["MKVLAAGIVGE", "", "MKVLGIVGE", "MKLAAGIVE"],
    "all but one empty": ["", "MKV", ""],
    "very unequal": ["MKVLAAGIVGEWQHHPRTSDNCYF" * 5, "W", "GIVGE"],
    "rare letters": ["MKUXOlaa*", "mkUXOLAG*", "BZJ?KUOLA"],
    "only unknown letters": ["NNNNNNNN", "NNNNN", "NNNNNNN"],
    "nucleotides": ["ACGUacguNRY", "ACGUCGUNNY", "AC-GUAACGU"],
}


@every_method
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_input_gives_a_valid_alignment(method, case):
    source = alignment_of(*AWKWARD[case])
    result = run_method(source, Request(method, QUICK.get(method, {})))
    assert_valid(source.with_layout(result.occupied), source)
    if case == "identical":
        assert result.occupied.all()
    if result.tree:
        assert sorted(result.tree.leaf_order) == list(range(len(source)))


@every_method
@pytest.mark.parametrize("alphabet", [Alphabet.PROTEIN, Alphabet.DNA])
def test_a_simulated_family_is_recovered_at_any_thread_count(method, alphabet):
    truth = simulate_family(3, 4 if method == "exact" else 14, 90, 0.25, alphabet, indel_rate=0.1)
    source = unaligned(truth)
    options = QUICK.get(method, {})
    aligned = msaview.align(source, method, threads=1, seed=5, **options)
    assert_valid(aligned, source)
    assert (
        aligned.sequences == msaview.align(source, method, threads=3, seed=5, **options).sequences
    )
    assert accuracy(aligned, truth).q > 0.85


@every_method
def test_progress_only_advances_and_a_listener_can_cancel(method):
    source = unaligned(simulate_family(1, 4, 60, 0.3))
    reports = []
    run_method(
        source,
        Request(method, QUICK.get(method, {})),
        Progress(lambda *report: reports.append(report)),
    )
    shares = [share for _, share in reports]
    assert all(stage for stage, _ in reports)
    assert all(0 <= a <= b + 1e-9 <= 1.001 for a, b in itertools.pairwise(shares))

    def cancel(stage, share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_method(source, Request(method, threads=2), Progress(cancel))


@every_method
def test_input_that_is_too_large_is_refused_with_an_estimate(method):
    source = alignment_of(*["MKVLAAGIVGEWQHHPRTSDNCYF" * 10] * 60_000)
    if (
        METHODS[method].cost(Size.measured(Sequences.of(source)), METHODS[method].options()).bytes
        < 2.5e9
    ):
        pytest.skip("this method copes")
    with pytest.raises(MsaviewError, match=r"would need about .* GB"):
        run_method(source, Request(method))


@pytest.mark.parametrize(
    ("method", "length", "options"),
    [
        ("poa", 40_000, {}),
        ("progressive-poa", 40_000, {}),
        ("auto", 30_000, {"strategy": "consistency"}),
    ],
)
def test_what_will_not_fit_is_refused_before_it_is_allocated(method, length, options):
    rng = np.random.default_rng(0)
    source = alignment_of(*(random_bases(rng, length) for _ in range(5)))
    Size.measured(Sequences.of(source))  # loads the kernels
    tracemalloc.start()
    with pytest.raises(MsaviewError, match=r"would need about .* GB"):
        run_method(source, Request(method, options))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50e6


def test_the_forecast_follows_similarity_and_options():
    rng = np.random.default_rng(0)
    one, other = random_bases(rng, 100_000), random_bases(rng, 100_000)
    alike, unlike = (
        Size.measured(Sequences.of(alignment_of(one, each))) for each in (one[9:], other)
    )
    poa, muscle = METHODS["poa"], METHODS["muscle"]
    assert poa.cost(alike, poa.options()).bytes < 1e9 < 1e10 < poa.cost(unlike, poa.options()).bytes
    assert msaview.align([one, one[9:]], "poa").width == 100_000
    family = Size(1000, 300, 330)
    quick, refined = (muscle.cost(family, muscle.options(each)).seconds for each in (0, 4))
    assert refined > 10 * quick


def test_options_are_checked():
    with pytest.raises(MsaviewError, match="has no option rounds; it has refinements"):
        msaview.align(["AC", "AG"], "muscle", rounds=1)
    with pytest.raises(MsaviewError, match="whole number from 0 to 100"):
        msaview.align(["AC", "AG"], "muscle", refinements=-1)


def test_results_do_not_depend_on_the_vector_unit(tmp_path):
    source = unaligned(simulate_family(2, 4, 120, 0.5))
    msaview.write(source, tmp_path / "in.fa")
    script = (
        "import sys, msaview\n"
        "source = msaview.read(sys.argv[1])\n"
        f"for m in sys.argv[2:]: print(*msaview.align(source, m, **{QUICK}.get(m, {{}})).sequences)"
    )
    generic = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "in.fa", *METHODS],
        env={**os.environ, "NUMBA_CPU_NAME": "generic"}, capture_output=True, text=True, check=True,
    )  # fmt: skip
    assert generic.stdout.splitlines() == [
        " ".join(msaview.align(source, method, **QUICK.get(method, {})).sequences)
        for method in METHODS
    ]
