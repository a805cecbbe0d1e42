"""The simulator against INDELible, and against theory."""

import subprocess

import numpy as np
import pytest

import msaview
from msaview.formats import newick
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.errors import MsaviewError
from msaview.trees.simulation import Evolution, simulate
from tests.support import needs_program

TREE = "((a:0.3,b:0.1):0.2,(c:0.6,d:0.05):0.1);"
REPLICATES, LENGTH = 60, 10_000  # gap lengths have a long tail, so their mean needs that many
CONTROL = f"""[TYPE] {{kind}} 2
[SETTINGS] [output] FASTA [randomseed] 1 [fileperrep] TRUE
[MODEL] m [submodel] {{model}} [rates] 0 1.5 0 [indelmodel] USER lengths.txt [indelrate] 0.05
[TREE] t {TREE}
[PARTITIONS] p [t m {LENGTH}]
[EVOLVE] p {REPLICATES} out
"""


def statistics(alignments):
    cells = np.hstack([each.cells[np.argsort(each.names)] for each in alignments])
    held = (cells != GAP) & (cells != ord("*"))
    both, lost = held[0] & held[2], ~held[2][held[0]]
    runs = np.diff(np.flatnonzero(np.diff(lost, prepend=False, append=False)))[::2]
    return {
        "columns": held.any(axis=0).sum(),
        "full columns": held.all(axis=0).sum(),
        "mean length": held.sum(axis=1).mean(),
        "identity": (cells[0] == cells[2])[both].mean(),
        "constant columns": ((cells == cells[0]) & held).all(axis=0).sum(),
        "gaps": len(runs),
        "gaps of one": (runs == 1).mean(),
        "gap length": runs.mean(),
    }


@needs_program("indelible")
@pytest.mark.parametrize(
    ("alphabet", "kind", "model"),
    [(Alphabet.DNA, "NUCLEOTIDE", "HKY 2"), (Alphabet.PROTEIN, "AMINOACID", "LG")],
)
def test_its_statistics_are_indelibles(alphabet, kind, model, tmp_path):
    (tmp_path / "control.txt").write_text(CONTROL.format(kind=kind, model=model))
    chances = np.arange(1.0, 25) ** -1.8 / 1.8822  # Riemann's zeta; the rest goes to the longest
    np.savetxt(tmp_path / "lengths.txt", [*chances, 1 - chances.sum()], "%.6f")
    subprocess.run(["indelible"], cwd=tmp_path, check=True, capture_output=True, input=b"\n")
    theirs = statistics(map(msaview.read, sorted(tmp_path.glob("out_TRUE_*.fas"))))
    tree, names = newick.parse_alone(TREE.encode())
    evolution = Evolution.usual(alphabet, 0.1)
    ours = statistics(
        simulate(tree, LENGTH, evolution, seed, names=names).alignment for seed in range(REPLICATES)
    )
    assert ours == pytest.approx(theirs, rel=0.04)


def test_a_random_tree_is_the_one_that_the_rows_evolved_along():
    """Under gamma rates, Kimura's expected share of transversions gives each pair's distance."""
    alignment, tree = simulate(6, 40_000, Evolution.usual(Alphabet.RNA, 0), 3, 0.2)
    assert set(alignment.cells.tobytes()) == set(b"ACGU")
    purines = np.isin(alignment.cells, list(b"AG"))
    for node, left, right in tree.joins:
        one, other = tree.leaves(left)[0], tree.leaves(right)[0]
        distance = tree.depths[[one, other]].sum() - 2 * tree.depths[node]
        expected = (1 - (1 + distance / 1.5) ** -1.5) / 2
        assert (purines[one] != purines[other]).mean() == pytest.approx(expected, abs=0.006)


def test_no_row_and_no_column_is_empty_and_too_much_is_refused():
    held = simulate(30, 2, Evolution.usual(Alphabet.DNA, 1), depth=3).alignment.cells != GAP
    assert held.any(axis=0).all() and held.any(axis=1).all()
    with pytest.raises(MsaviewError, match="more than can be simulated"):
        simulate(10**6, 10**6, Evolution.usual(Alphabet.DNA))
