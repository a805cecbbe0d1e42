"""One row as the reference's sites see it, and the fewest changes that explain it."""

from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP, Alphabet

_REACH = 6  # sites; a codon, and the bases that it may have taken from either neighbour


class RowAtSites(NamedTuple):
    """Its `letters` at the sites, and what it has `inserted` after some of them."""

    letters: Cells
    inserted: dict[int, Cells]

    @classmethod
    def of(cls, cells: Cells, columns: Indices) -> "RowAtSites":
        """The sites are in these columns. What lies beyond the outermost is left out."""
        is_extra = cells != GAP
        is_extra[columns] = is_extra[: columns[0]] = False
        extra = np.flatnonzero(is_extra[: columns[-1]])
        sites, starts = np.unique(np.searchsorted(columns, extra) - 1, return_index=True)
        runs = np.split(cells[extra], starts[1:])
        return cls(cells[columns], dict(zip(sites.tolist(), runs, strict=False)))

    def residues(self, first: int, stop: int) -> Cells:
        """From after the site before `first`, up to the site `stop`."""
        pieces = []
        for site in range(max(0, first - 1), min(stop, len(self.letters))):
            pieces += [self.letters[site : site + (site >= first)], self.inserted.get(site, ())]
        joined = np.concatenate([(), *pieces]).astype(np.uint8)
        return joined[joined != GAP]


def runs_of(sites: Indices, apart: int = 1) -> list[Indices]:
    return np.split(sites, np.flatnonzero(np.diff(sites) > apart) + 1) if len(sites) else []


def merge_indels(row: RowAtSites, reference: Cells, covered: range, alphabet: Alphabet) -> None:
    """Where one indel explains a cluster of changes within the `covered` sites, it replaces them.

    An alignment of codons keeps each gap between two. So an indel that begins inside a codon shows
    there in pieces, or with false substitutions beside it.
    """
    codes, (letters, inserted) = alphabet.codes, row
    # Changes of the site s are counted at 2s, and insertions after it at 2s + 1.
    differing = np.flatnonzero(codes[letters] != codes[reference])
    differing = differing[(differing > covered.start) & (differing < covered.stop - 1)]
    after = np.array([site for site in inserted if site in covered[:-1]], np.intp)
    for cluster in runs_of(np.union1d(2 * differing, 2 * after + 1), 2 * _REACH):
        first, stop = (int(cluster[0]) + 1) // 2, int(cluster[-1]) // 2 + 1
        is_lacked = letters[first:stop] == GAP
        is_one = is_lacked.all() and (len(cluster) == 1 or not (cluster % 2).any())
        if is_one or not (is_lacked.any() or (cluster % 2).any()):
            continue
        mine, theirs = row.residues(first, stop), reference[first:stop]
        common = min(len(mine), len(theirs))
        head = common - common_start(codes[mine[::-1]], codes[theirs[::-1]])
        if len(mine) == len(theirs) or common_start(codes[mine], codes[theirs]) < head:
            continue
        for site in range(first - 1, stop):
            inserted.pop(site, None)
        letters[first:stop] = theirs
        letters[first + head : first + head + len(theirs) - common] = GAP
        if len(mine) > common:
            inserted[first + head - 1] = mine[head : head + len(mine) - common]


def common_start(one: Cells, other: Cells) -> int:
    """How far two begin alike."""
    count = min(len(one), len(other))
    return int(np.append(one[:count] == other[:count], False).argmin())
