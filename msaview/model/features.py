"""Features: genes, domains and sites, as stretches of a row's residues."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.numbering import Numbering
from msaview.model.wording import listed

Part = tuple[int, int]
CDS = "CDS"
_MOST_DETAILS = 10


class Feature(NamedTuple):
    """`parts` are ranges of places, in the order in which they are read. They may reach beyond the
    residues that the row has. `strand` is 1, -1 or 0 for neither, and `phase` counts the bases
    before the first whole codon.
    """

    kind: str
    name: str
    parts: tuple[Part, ...]
    strand: int = 0
    phase: int = 0
    details: tuple[tuple[str, str], ...] = ()
    colour: str = ""

    @property
    def length(self) -> int:
        return sum(stop - first for first, stop in self.parts)

    @property
    def title(self) -> str:
        return f"{self.kind} {self.name}" if self.name and self.name != self.kind else self.kind

    def detail(self, key: str) -> str:
        return next((value for name, value in self.details if name == key), "")

    def described(self, numbering: Numbering) -> str:
        """Its title and where it lies, and then a line for each of its first details."""
        ends = self.shifted(numbering.start, numbering.step).parts
        place = listed([f"{a:,}" + f"–{b - 1:,}" * (b - a > 1) for a, b in ends], 4)
        details = [f"{key}: {value[:200]}" for key, value in self.details[:_MOST_DETAILS]]
        return "\n".join([f"{self.title}, {place}" + ", reverse" * (self.strand < 0), *details])

    def places(self) -> NDArray[np.intp]:
        """In the order of reading."""
        step = -1 if self.strand < 0 else 1
        return np.concatenate([np.arange(*part)[::step] for part in self.parts])

    def shifted(self, origin: int, step: int = 1) -> "Feature":
        """With place p at `origin + step * p`."""
        if step > 0:
            parts = tuple((origin + first, origin + stop) for first, stop in self.parts)
        else:
            parts = tuple((origin + 1 - stop, origin + 1 - first) for first, stop in self.parts)
        return self._replace(parts=parts, strand=self.strand * step)


class PartTable(NamedTuple):
    """All parts of some features. `owners` index the features, and `kinds` the list's kinds."""

    firsts: NDArray[np.intp]
    stops: NDArray[np.intp]
    owners: NDArray[np.intp]
    kinds: NDArray[np.intp]


class FeatureList:
    """The features of one row. It never changes, and is equal only to itself."""

    def __init__(self, features: Iterable[Feature]) -> None:
        self._features = tuple(features)

    def __len__(self) -> int:
        return len(self._features)

    def __iter__(self) -> Iterator[Feature]:
        return iter(self._features)

    def __getitem__(self, index: int) -> Feature:
        return self._features[index]

    @cached_property
    def kinds(self) -> Counter[str]:
        return Counter(each.kind for each in self)

    @cached_property
    def colours(self) -> dict[str, str]:
        """For the kinds that a file gave one."""
        return {each.kind: each.colour for each in self if each.colour}

    @cached_property
    def table(self) -> PartTable:
        numbers = {kind: number for number, kind in enumerate(self.kinds)}
        lines = [
            (*part, owner, numbers[feature.kind])
            for owner, feature in enumerate(self)
            for part in feature.parts
        ]
        return PartTable(*np.array(lines, np.intp).reshape(-1, 4).T.copy())

    def at(self, place: int) -> list[Feature]:
        """The shortest first."""
        table = self.table
        owners = np.unique(table.owners[(table.firsts <= place) & (place < table.stops)])
        return sorted((self[owner] for owner in owners.tolist()), key=lambda each: each.length)

    def covered(self, kind: str, count: int) -> NDArray[np.bool_]:
        """Which of the first `count` places are in a feature of that kind."""
        if kind not in self.kinds:
            return np.zeros(count, bool)
        chosen = self.table.kinds == list(self.kinds).index(kind)
        firsts, stops = (
            np.bincount(ends[chosen].clip(0, count), minlength=count + 1) for ends in self.table[:2]
        )
        return np.cumsum(firsts - stops)[:count] > 0


NO_FEATURES = FeatureList(())
