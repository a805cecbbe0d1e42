"""What a method is given, what it returns, and how it describes itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview.model.alignment import Mask
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.scheme import Scheme


@dataclass(frozen=True)
class Task:
    """Two or more sequences, none of them empty. `tree`, if given, is the guide tree to use."""

    sequences: Sequences
    scheme: Scheme
    seed: int = 0
    threads: int = 1
    tree: Tree | None = None


@dataclass(frozen=True)
class Result:
    """`occupied[row, column]` marks where the residues go. `confidence` has a value for each."""

    occupied: Mask
    tree: Tree | None = None
    note: str = ""
    confidence: NDArray[np.float32] | None = None


@dataclass(frozen=True)
class NoOptions:
    pass


class Cost(NamedTuple):
    """A rough forecast for one core, good for telling minutes from days."""

    seconds: float
    bytes: float


class Size(NamedTuple):
    """What forecasts are made from."""

    rows: int
    length: float
    longest: float

    @classmethod
    def of(cls, sequences: Sequences) -> "Size":
        return cls(len(sequences), float(sequences.lengths.mean()), float(sequences.lengths.max()))

    @property
    def pair_cells(self) -> float:
        """The cells of the DP tables of all pairs."""
        return self.rows * (self.rows - 1) / 2 * self.length**2

    @property
    def progressive(self) -> Cost:
        """One pass of merging along a tree, with the distance matrix behind it."""
        seconds = 1e-9 * self.rows * self.length * (self.rows / 2 + 2 * self.longest)
        checkpoints = 8 * self.longest**3 / 2**28
        return Cost(seconds, 4 * self.rows**2 + 10 * self.rows * self.longest + checkpoints)


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    options: type[Any]
    align: Callable[[Task, Any, Progress], Result]
    cost: Callable[[Size], Cost]
    uses_scheme: bool = False
    uses_tree: bool = False
    uses_seed: bool = False
