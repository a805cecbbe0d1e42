"""`tree --method ml`, `simulate` and `--tree-out`."""

import os
import signal
from pathlib import Path

import pytest

import msaview
from msaview.formats import newick
from msaview.methods import bayesian
from msaview.trees.comparing import robinson_foulds

SIMULATE = (
    "simulate --rows 7 --length 400 --alphabet dna --depth 0.3 -o true.fa --tree-out true.nwk"
)


def tree_in(text):
    return newick.parse(text.encode(), msaview.read("true.fa").rows)


def test_the_likeliest_tree_of_a_simulated_family_is_its_true_one(run):
    assert run(*SIMULATE.split()) == (0, "", "")
    status, text, log = run(
        "tree", "true.fa", "--method", "ml", "--model", "hky+g4", "--bootstrap", 20
    )
    assert status == 0 and "HKY+G (kappa" in log and "20 bootstrap replicates" in log
    assert robinson_foulds(tree_in(text), tree_in(Path("true.nwk").read_text()))[0] == 0
    assert tree_in(text).is_supported.any()


def test_a_seed_gives_one_family_and_a_tree_gives_the_names(run):
    Path("given.nwk").write_text("(('a b':0.1,c:0.2):0.1,d:0,e:0.1);")
    first, again, other = (
        run("simulate", "--tree", "given.nwk", "--length", 30, "--seed", s) for s in (1, 1, 2)
    )
    assert first == again != other and first[1].startswith(">a_b\n") and first[1].count(">") == 4


@pytest.mark.parametrize("method", ["auto", "star", "direct"])
def test_any_method_writes_a_tree(run, method):
    run(*SIMULATE.split())
    status, _, log = run("align", "true.fa", "--method", method, "--tree-out", "t.nwk")
    assert status == 0 and ("is a guide tree" in log) == (method == "auto")
    assert tree_in(Path("t.nwk").read_text()).leaf_count == 7


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("tree true.fa --bootstrap 5", "need --method ml"),
        ("tree true.fa --method ml --model WAG", "no model 'WAG' for DNA"),
        ("align true.fa --tree-out true.fa", "would overwrite the input"),
        ("align true.fa --tree-out x -o ./x", "a file of its own"),
        ("align true.fa --tree-out nowhere/x", "no folder"),
        ("align true.fa true.fa --out-dir d --tree-out x", "one file"),
        ("simulate --length 5", "needs --rows or --tree"),
        ("simulate --length 5 --rows 3 --tree true.nwk", "has 7 leaves"),
        ("simulate --length 5 --tree true.nwk -o true.nwk", "would overwrite the input"),
        ("simulate --length 5 --tree true.fa", "found no tree"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(run, command, cause):
    run(*SIMULATE.split())
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, output, log = run(*command.split())
    assert (status, output) == (1, "") and cause in log
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "text", ["((a,b),c);", "(a:1,b,c:1);", "(a:1,b:-1,c:1);", "((a:1,b:1),c:1);"]
)
def test_no_length_is_made_up_for_a_simulation(run, text):
    Path("given.nwk").write_text(text)
    status, _, log = run("simulate", "--tree", "given.nwk", "--length", 30)
    assert status == 1 and "needs a length of 0 or more" in log


def test_an_interrupt_makes_the_sampler_sum_up(run, monkeypatch):
    record, calls, usual = bayesian._record, [], signal.getsignal(signal.SIGINT)

    def interrupting(chain):
        calls.append(chain)
        if len(calls) == 6:
            os.kill(os.getpid(), signal.SIGINT)
        return record(chain)

    monkeypatch.setattr(bayesian, "_record", interrupting)
    status, output, log = run("align", "-", "--method", "bayesian", stdin=">a\nACGTT\n>b\nACTT\n")
    assert status == 0 and output.count(">") == 2 and "two chains of 3 sweeps" in log
    assert signal.getsignal(signal.SIGINT) is usual
