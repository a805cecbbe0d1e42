"""Direct optimisation against brute force over all trees and all ancestors."""

import itertools
from functools import cache

import numpy as np
import pytest

import msaview
from msaview.methods import direct
from msaview.methods.parts.method import Task
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet
from msaview.model.progress import SILENT
from msaview.model.sequences import Sequences
from msaview.scoring.scheme import default_scheme
from msaview.trees.comparing import real_splits, robinson_foulds
from msaview.trees.simulation import Evolution, simulate
from tests.paths import EXAMPLES
from tests.simulation import unaligned
from tests.support import alignment_of

DNA, USUAL, PLAIN = Alphabet.DNA, direct.Options(), direct.Options(1, 0)


@cache
def edit_cost(one, other, options, last=""):
    costs = [edit_cost(one[1:], other[1:], options) + (one[0] != other[0])] if one and other else []
    for step, rest in (("D", (one[1:], other)), ("I", (one, other[1:]))):
        if rest != (one, other):
            opening = options.run_cost * (last != step)
            costs.append(opening + options.indel_cost + edit_cost(*rest, options, step))
    return min(costs, default=0)


@cache
def all_edit_costs(options):
    words = ["".join(each) for n in range(6) for each in itertools.product("AC", repeat=n)]
    return words, np.array([[edit_cost(a, b, options) for b in words] for a in words])


def least_cost(rows, options):
    """Sankoff's algorithm on every tree, with whole sequences as the states."""
    words, costs = all_edit_costs(options)
    totals = []

    def below(clade):
        if isinstance(clade, str):
            return np.where(np.array(words) == clade, 0, np.inf)
        return sum(map(above, clade))

    @cache
    def above(clade):
        return (costs + below(clade)).min(axis=1)

    for tree in direct.all_trees(len(rows)):
        clades = list(rows)
        for _, left, right in tree.joins:
            clades.append((clades[left], clades[right]))
        totals.append(below(clades[-1]).min())
    return min(totals)


def best(rows, options):
    task = Task(Sequences.of(alignment_of(*rows, alphabet=DNA)), default_scheme(DNA))
    return direct.best_history(task, options, SILENT)


def spelled_cost(history, options):
    words = {n: "".join("ACGT"[c] for c in its) for n, its in direct.ancestors(history).items()}
    return sum(edit_cost(words[a], words[b], options) for a, b in history.walk(0))


@pytest.mark.parametrize(("count", "trees"), [(3, 1), (4, 3), (5, 15), (6, 105)])
def test_every_unrooted_tree_comes_once(count, trees):
    found = [frozenset(real_splits(each)) for each in direct.all_trees(count)]
    assert len(found) == len(set(found)) == trees


@pytest.mark.parametrize("options", [USUAL, PLAIN])
@pytest.mark.parametrize(("count", "cases"), [(2, 10), (3, 30), (4, 30), (5, 8), (6, 1)])
def test_tiny_input_gets_the_least_cost_there_is(count, cases, options):
    rng = np.random.default_rng(count)
    for _ in range(cases):
        rows = ["".join(rng.choice(list("AC"), rng.integers(1, 5))) for _ in range(count)]
        history = best(rows, options)
        assert direct.total_cost(history) == pytest.approx(least_cost(rows, options)), rows
        assert direct.total_cost(history) == pytest.approx(spelled_cost(history, options))


def test_the_five_sequences_whose_gaps_fit_no_tree():
    given = [
        "ACCGAAT--ATTAGGCTC",
        "AC---AT--AGTGGGATC",
        "AA---AGGCATTAGGATC",
        "GA---AGGCATTAGCATC",
        "CACGAAGGCATTGGGCTC",
    ]
    rows = [each.replace("-", "") for each in given]
    assert [
        each.strip("-") for each in msaview.read(EXAMPLES / "two-indels.fasta").sequences
    ] == rows

    def parsimony(column, tree):
        below = [np.where(np.array(list("ACGT-")) == each, 0, np.inf) for each in column]
        for _, *children in tree.joins:
            below.append(sum(np.minimum(below[each], below[each].min() + 1) for each in children))
        return below[-1].min()

    trees, columns = list(direct.all_trees(5)), list(zip(*given, strict=True))
    assert min(parsimony(columns[2], tree) + parsimony(columns[7], tree) for tree in trees) == 3
    by_hand = min(sum(parsimony(column, tree) for column in columns) for tree in trees)
    history = best(rows, PLAIN)
    assert direct.total_cost(history) == pytest.approx(spelled_cost(history, PLAIN))
    assert direct.total_cost(history) < by_hand
    implied = msaview.align(rows, "direct", indel_cost=1, run_cost=0).sequences
    least = min(sum(parsimony(each, tree) for each in zip(*implied, strict=True)) for tree in trees)
    assert least == pytest.approx(direct.total_cost(history))


def test_regrafting_mends_a_wrong_tree_and_a_given_one_is_kept(monkeypatch):
    truth, tree = simulate(9, 250, Evolution.usual(DNA), 1, 0.3)
    wrong = simulate(9, 1, Evolution.usual(DNA), 2).tree
    kept = run_method(unaligned(truth), Request("direct", tree=wrong))
    assert robinson_foulds(kept.tree, wrong)[0] == 0 < robinson_foulds(tree, wrong)[0] - 6
    monkeypatch.setattr(direct, "neighbour_joining", lambda _: wrong)
    found = run_method(unaligned(truth), Request("direct"))
    assert robinson_foulds(found.tree, tree)[0] <= 2
    assert found.tree.lengths.sum() < 0.9 * kept.tree.lengths.sum()
