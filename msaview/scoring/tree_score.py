"""Scores along a tree: infer the ancestors, then sum over the branches, as the Phylo game does."""

import numpy as np

from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.tree import Tree
from msaview.scoring.matrices import MatchMismatch
from msaview.scoring.scheme import Scheme

PHYLO_SCHEME = Scheme(MatchMismatch(1, -1), gap_open=4, gap_extend=1, free_end_gaps=True)
_CHUNK_CELLS = 2**20


def with_ancestors(codes: Cells, tree: Tree) -> Cells:
    """A row for every node, by Fitch's parsimony. The gap is a state; ties go to the lowest
    code.
    """
    sets = np.empty((tree.root + 1, codes.shape[1]), np.uint32)
    sets[: len(codes)] = np.uint32(1) << codes
    for node, left, right in tree.joins:
        shared = sets[left] & sets[right]
        sets[node] = np.where(shared, shared, sets[left] | sets[right])
    for node in range(tree.root, tree.leaf_count - 1, -1):
        inherited = sets[node] & sets[tree.parents[node]]  # the root is its own parent here
        options = np.where(inherited, inherited, sets[node])
        sets[node] = options & (~options + np.uint32(1))
    return np.bitwise_count(sets - np.uint32(1))


def tree_score(codes: Cells, tree: Tree, scheme: Scheme, alphabet: Alphabet) -> float:
    """The sum over all branches of the pairwise score of parent and child."""
    rows, table = with_ancestors(codes, tree), scheme.substitution.table(alphabet)
    total, step = 0.0, max(1, _CHUNK_CELLS // max(1, codes.shape[1]))
    for first in range(0, tree.root, step):
        nodes = np.arange(first, min(first + step, tree.root))
        total += _paired_score(rows[nodes], rows[tree.parents[nodes]], table, scheme)
    return total


def _paired_score(first: Cells, second: Cells, table: np.ndarray, scheme: Scheme) -> float:
    """The sum of the scores of each row of `first` with the same row of `second`."""
    held = first != GAP_CODE, second != GAP_CODE
    both = held[0] & held[1]
    score = float(table[first[both], second[both]].sum())
    for mine, other in (held, held[::-1]):
        # Facing residues belong to one gap as long as no residue of mine comes between them.
        passed = np.cumsum(mine, axis=1, dtype=np.int32)
        rows, columns = np.nonzero(other & ~mine)
        before = passed[rows, columns]
        if scheme.free_end_gaps and len(rows):
            inside = (before > 0) & (before < passed[rows, -1])
            rows, before = rows[inside], before[inside]
        opened = np.count_nonzero(np.diff(rows * (mine.shape[1] + 1) + before, prepend=-1))
        score -= opened * (scheme.gap_open - scheme.gap_extend) + len(rows) * scheme.gap_extend
    return score
