"""One row as the reference's sites see it, and the fewest changes that explain it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP, Alphabet

_REACH = 6  # sites; a codon, and the bases that it may have taken from either neighbour
_MOST_BESIDE = 2  # substitutions; among more, another layout may be better by chance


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
    """Where one indel explains several changes within the `covered` sites, it replaces them.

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
        gaps = cluster[(cluster % 2 == 1) | (letters[cluster // 2] == GAP)]
        if len(gaps) and not _as_one_indel(row, reference, range(first, stop), alphabet):
            for near in runs_of(gaps, 2 * _REACH):
                low, high = (int(near[0]) + 1) // 2 - 2, int(near[-1]) // 2 + 3
                _as_one_indel(row, reference, range(max(first, low), min(stop, high)), alphabet)


def _as_one_indel(row: RowAtSites, reference: Cells, sites: range, alphabet: Alphabet) -> bool:
    """Lays these sites out with one indel, if that takes fewer changes, and few besides it."""
    (letters, inserted), first, stop = row, sites.start, sites.stop
    mine, theirs = row.residues(first, stop), reference[first:stop]
    if len(mine) == len(theirs):
        return False
    common, is_held = min(len(mine), len(theirs)), letters[first:stop] != GAP
    before = _changes(mine[:common], theirs[:common], alphabet)
    after = _changes(mine[len(mine) - common :], theirs[len(theirs) - common :], alphabet)
    changes = np.append(0, before.cumsum()) + np.append(after[::-1].cumsum()[::-1], 0)
    head, own = int(changes.argmin()), [site for site in range(first - 1, stop) if site in inserted]
    now = _changes(letters[first:stop], theirs, alphabet)[is_held].sum()
    now += len(own) + len(runs_of(np.flatnonzero(~is_held)))
    if changes[head] > _MOST_BESIDE or changes[head] + 1 >= now:
        return False
    for site in own:
        del inserted[site]
    lacked, tail = np.full(len(theirs) - common, GAP, np.uint8), head + len(mine) - common
    letters[first:stop] = np.concatenate([mine[:head], lacked, mine[tail:]])
    if tail > head:
        inserted[first + head - 1] = mine[head:tail]
    return True


def _changes(one: Cells, other: Cells, alphabet: Alphabet) -> NDArray[np.float64]:
    """At each place. An ambiguous letter that may be the other is half a change."""
    mine, theirs = alphabet.codes[one], alphabet.codes[other]
    return np.asarray((mine != theirs) * np.where(alphabet.compatible[mine, theirs], 0.5, 1.0))


def common_start(one: Cells, other: Cells) -> int:
    """How far two begin alike."""
    count = min(len(one), len(other))
    return int(np.append(one[:count] == other[:count], False).argmin())
