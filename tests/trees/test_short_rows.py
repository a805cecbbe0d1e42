import numpy as np
import pytest

from msaview.model.alphabet import Alphabet
from msaview.trees.building import tree_of_alignment
from msaview.trees.comparing import missing_share
from msaview.trees.rooting import restricted
from tests.simulation import simulate_family
from tests.support import alignment_of


@pytest.mark.parametrize("seed", range(4))
def test_primers_leave_the_joining_of_the_genes_as_it_was(seed):
    genes = simulate_family(seed, 10, 900, 0.1, alphabet=Alphabet.DNA).sequences
    primers = [
        ("-" * at + genes[at % 10][at : at + 20]).ljust(len(genes[0]), "-")
        for at in range(41, 800, 63)
    ]
    alone, both = (
        tree_of_alignment(alignment_of(*each), "nj") for each in (genes, genes + primers)
    )
    assert missing_share(restricted(both, np.arange(10)), alone) == 0
