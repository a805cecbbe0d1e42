"""A chain from a file, and which residues of a sequence are its own."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Indices
from msaview.model.alphabet import Alphabet
from msaview.model.structure import Structure, bonded

_SAME, _DIFFERENT, _UNKNOWN = 4, -4, 1
_GAP, _GAP_AT_BREAK = 16, 2  # of any length
_LONGEST_GUESS = 100  # of the residues that are missing at a break


class Chain(NamedTuple):
    """One polymer of a file.

    `letters` has those of the residues with coordinates, whose places in the `structure` follow the
    file's numbering. `declared` is the whole sequence, if the file gives it.
    """

    path: Path
    name: str
    description: str
    alphabet: Alphabet
    letters: bytes
    declared: bytes
    structure: Structure


class Fit(NamedTuple):
    """A chain's `own` residues, and how many of a sequence's come before each one's partner."""

    own: Indices
    ordinals: Indices
    differences: int
    score: int

    @property
    def identity(self) -> float:
        return 1 - self.differences / len(self.own) if len(self.own) else 0.0


def fit_to(chain: Chain, sequence: bytes) -> Fit:
    """The best local alignment, in which a gap costs little where the backbone is broken.

    The residues that the numbering skips at a break stand in as blanks, which settles ties.
    """
    alphabet, structure, count = chain.alphabet, chain.structure, len(chain.letters)
    mine, theirs = (
        alphabet.codes[np.frombuffer(each, np.uint8)] for each in (chain.letters, sequence)
    )
    if (at := theirs.tobytes().find(mine.tobytes())) >= 0:
        return Fit(np.arange(count), np.arange(at, at + count), 0, _SAME * count)
    is_break, skipped = ~bonded(structure.trace, alphabet.is_protein), np.diff(structure.places) - 1
    blanks = skipped * (is_break & (skipped <= _LONGEST_GUESS))
    spelled = np.full(count + blanks.sum(), -1)
    spelled[np.arange(count) + np.append(0, np.cumsum(blanks))] = np.arange(count)
    costs = np.where(np.append(is_break, False)[spelled] | (spelled < 0), _GAP_AT_BREAK, _GAP)
    table = np.where(np.eye(len(alphabet.unknown), dtype=bool), _SAME, _DIFFERENT)
    table[alphabet.unknown] = table[:, alphabet.unknown] = _UNKNOWN
    lines = np.vstack([table, np.zeros_like(table[0])])[:, theirs]
    score, here, there = _best_path(lines, np.append(mine, len(table))[spelled], costs)
    own, ordinals = spelled[here][spelled[here] >= 0], there[spelled[here] >= 0]
    differences = np.count_nonzero(table[mine[own], theirs[ordinals]] == _DIFFERENT)
    return Fit(own, ordinals, int(differences), score)


def _best_path(lines: np.ndarray, codes: Indices, costs: Indices) -> tuple[int, Indices, Indices]:
    """`lines[code]` scores a code against each residue of the row. With A the best score so far,

    M[i, j] = score + A[i-1, j-1]
    A[i, j] = max(0, M[i, j], max M[i, :j] - costs[i], max A[:i, j] - GAP)
    """
    width = lines.shape[1]
    matched = np.zeros((len(codes) + 1, width + 1), np.int32)
    best, above = np.zeros_like(matched), np.zeros(width + 1, np.int32)
    for i, (code, cost) in enumerate(zip(codes.tolist(), costs.tolist(), strict=True), 1):
        matched[i, 1:] = np.maximum(best[i - 1, :-1] + lines[code], 0)
        line = np.maximum(matched[i], np.maximum.accumulate(matched[i]) - cost)
        best[i] = np.maximum(line, above - _GAP)
        np.maximum(above, line, out=above)
    i, j = map(int, np.unravel_index(matched.argmax(), matched.shape))
    score, pairs = int(matched[i, j]), []
    while best[i, j] > 0:
        if best[i, j] == matched[i, j]:
            i, j = i - 1, j - 1
            pairs.append((i, j))
        elif best[i, j] == matched[i, :j].max() - costs[i - 1]:
            j = int(matched[i, :j].argmax())
        else:
            i = int(best[:i, j].argmax())
    here, there = np.array(pairs[::-1], np.intp).reshape(-1, 2).T
    return score, here, there


def as_row(chain: Chain) -> tuple[bytes, Structure]:
    """The declared sequence, if it has all the residues with coordinates; or else just those."""
    if chain.declared:
        fit = fit_to(chain, chain.declared)
        if len(fit.own) == len(chain.letters) and not fit.differences:
            return chain.declared, chain.structure.hung_on(fit.ordinals.astype(np.int64))
    return chain.letters, chain.structure.hung_on(np.arange(len(chain.letters)))
