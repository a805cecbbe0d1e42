"""The rules of the Phylo puzzle: a few short rows on a board, a score, and par."""

from dataclasses import dataclass

import numpy as np

from msaview.methods.revising.suggesting import attempts, climbed
from msaview.model.alignment import Alignment, Cells, Mask, laid_out
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.progress import SILENT, Progress
from msaview.model.tree import Tree
from msaview.scoring.scheme import Scheme
from msaview.scoring.tally import Tally
from msaview.scoring.tree_score import PHYLO_SCHEME, tree_score
from msaview.trees.building import upgma

MOST_ROWS, MOST_COLUMNS = 12, 40
SPARE_COLUMNS = 4


@dataclass(frozen=True)
class Rules:
    """How a puzzle is scored.

    Phylo's score on `tree`; or if `scheme` is given, the sum of pairs under it.
    """

    alphabet: Alphabet
    tree: Tree
    scheme: Scheme | None = None

    def score(self, cells: Cells) -> float:
        if self.scheme:
            return Tally(cells, self.alphabet).sum_of_pairs(self.scheme)
        return tree_score(self.alphabet.codes[cells], self.tree, PHYLO_SCHEME, self.alphabet)


def solve(
    board: Alignment, scheme: Scheme | None, progress: Progress = SILENT
) -> tuple[Rules, Mask]:
    """The rules for a board, and the best layout found that fits on it. Its score is par."""
    layouts = list(attempts(board, scheme or PHYLO_SCHEME, progress.part(0.0, 0.6)))
    rules = Rules(board.alphabet, _tree_by_likeness(board, layouts), scheme)

    def score(layout: Mask) -> float:
        return rules.score(laid_out(board.cells, layout))

    fitting = [
        np.pad(each, ((0, 0), (0, board.width - each.shape[1])))
        for each in layouts
        if each.shape[1] <= board.width
    ]
    progress.stage("Polishing", 0.6, 1.0)
    return rules, climbed(max(fitting, key=score), score)


def _tree_by_likeness(board: Alignment, layouts: list[Mask]) -> Tree:
    """By the share of the longer of two rows that the other matches, in their best layout.

    Any one layout may stagger two unlike rows until the little that overlaps is the same.
    """
    matches = np.zeros((len(board), len(board)), np.float32)
    for layout in layouts:
        codes = board.alphabet.codes[laid_out(board.cells, layout)]
        np.maximum(matches, ((codes[:, None] == codes) & layout).sum(axis=2), out=matches)
    lengths = matches.diagonal().clip(1)
    return upgma(1 - matches / np.maximum.outer(lengths, lengths))


def hint(cells: Cells, solution: Mask) -> tuple[int, int, int] | None:
    """A move towards the solution, as row, column and distance; None if it stands there.

    Residues that must go right are moved first, from the left, so that no move undoes another.
    """
    rows, columns = np.nonzero(cells != GAP)
    distances = np.nonzero(solution)[1] - columns
    if not distances.any():
        return None
    at = (
        int((distances > 0).argmax())
        if distances.max() > 0
        else len(distances) - 1 - int((distances[::-1] < 0).argmax())
    )
    return int(rows[at]), int(columns[at]), int(distances[at])
