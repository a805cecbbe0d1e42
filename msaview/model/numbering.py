"""The identity of a row's residues, and the numbers by which users know them.

A residue's *place* is its index, from 0, in the sequence as it was given. It never changes, so row
id and place identify a residue in every version. On the other strand, place p is -p - 1: a turned
row's places still ascend, and it shares none with a row that was not turned.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.int64]

# Places that are a multiple of this apart are different residues with the same number.
PLACES_APART = 2**32
# From here on: residues that a user put in. They have an identity, but no number.
FIRST_NEW_PLACE = 2**40
PLACE_LIMIT = 2**41
NO_NUMBER = np.iinfo(np.int64).min

_RANGE = re.compile(r"\S*/([1-9][0-9]{0,9})-([1-9][0-9]{0,9})(?=\s|$)")


class Numbering(NamedTuple):
    """Which residues a row holds, and how they are numbered.

    `runs` are pairs of a first place and a length, as int64; with none, the row has all its
    residues as given. Place p has the number `start + step * p`. With `is_in_name`, the row's name
    ends in the numbers of its first and last residue, as in `FER_GLEJA/8-82`, and follows them.
    """

    runs: bytes = b""
    start: int = 1
    step: int = 1
    is_in_name: bool = False

    def run_array(self, count: int) -> Places:
        """Of shape (runs, 2), for a row of `count` residues."""
        if self.runs:
            return np.frombuffer(self.runs, np.int64).reshape(-1, 2)
        return np.array([[0, count]], np.int64)

    def numbers(self, places: Places) -> Places:
        given = as_given(places)
        numbers = self.start + self.step * (given % PLACES_APART)
        return np.where(given < FIRST_NEW_PLACE, numbers, NO_NUMBER)

    def ends(self, first: int, stop: int) -> tuple[int, int] | None:
        """The first and the last number among the row's residues first..stop-1."""
        places, lengths = self.run_array(stop).T
        before = np.cumsum(lengths) - lengths
        lows, highs = np.maximum(before, first), np.minimum(before + lengths, stop)
        found = np.flatnonzero((lows < highs) & (as_given(places) < FIRST_NEW_PLACE))
        if not len(found):
            return None
        ordinals = np.array([lows[found[0]], highs[found[-1]] - 1])
        low, high = self.numbers((places - before)[found[[0, -1]]] + ordinals).tolist()
        return low, high

    def span(self, count: int) -> tuple[int, int] | None:
        """The numbers of the first and the last residue; None if the others are not in between."""
        runs = self.run_array(count).tolist() if count else []
        runs = [run for run in runs if -FIRST_NEW_PLACE <= run[0] < FIRST_NEW_PLACE]
        if not runs or runs != sorted(runs):
            return None
        first, last = (
            self.start + self.step * (max(place, ~place) % PLACES_APART)
            for place in (runs[0][0], sum(runs[-1]) - 1)
        )
        return first, last


def as_given(places: Places) -> Places:
    """Whichever strand they are on."""
    return np.maximum(places, ~places)


def places_in(runs: Places) -> Places:
    firsts, lengths = runs.T
    return np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def runs_of_rows(places: Places, counts: NDArray[np.intp]) -> list[bytes]:
    """`places` are those of several rows, end to end, with `counts` in each."""
    ends = np.cumsum(counts)
    begins_run = np.ones(len(places) + 1, bool)
    begins_run[1:-1] = np.diff(places) != 1
    begins_run[ends] = True
    edges = np.flatnonzero(begins_run)
    data = np.column_stack([places[edges[:-1]], np.diff(edges)]).astype(np.int64).tobytes()
    stops = (16 * np.searchsorted(edges, ends)).tolist()
    return [data[first:stop] for first, stop in zip([0, *stops], stops, strict=False)]


def range_in(title: str) -> tuple[int, int] | None:
    """The `/start-end` that ends the title's first word."""
    found = _RANGE.match(title)
    return (int(found[1]), int(found[2])) if found else None


def with_range(title: str, span: tuple[int, int] | None) -> str:
    """A span that no range can express takes the range away."""
    found = _RANGE.match(title)
    if found is None or span is None:
        return title
    if min(span) < 1:
        return title[: found.start(1) - 1] + title[found.end() :]
    return f"{title[: found.start(1)]}{span[0]}-{span[1]}{title[found.end() :]}"


def without_range(title: str) -> str:
    return with_range(title, (0, 0))


def with_suffix(name: str, suffix: str) -> str:
    """It goes before a `/start-end`."""
    found = _RANGE.match(name)
    at = found.start(1) - 1 if found else len(name)
    return name[:at] + suffix + name[at:]
