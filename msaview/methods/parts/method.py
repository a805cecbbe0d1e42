"""What a method is given, what it returns, and how it describes itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from msaview.methods.parts.forecast import Cost, Size
from msaview.model.alignment import Alignment, Mask
from msaview.model.annotated_rows import with_carried_notes
from msaview.model.problem import Problem
from msaview.model.progress import Progress
from msaview.model.sampling import Samples
from msaview.model.sequences import Sequences
from msaview.model.tree import Tree
from msaview.scoring.scheme import Scheme


@dataclass(frozen=True)
class Task:
    """What a method is given.

    Two or more sequences, none of them empty. `tree`, if given, is the guide tree to use.
    """

    sequences: Sequences
    scheme: Scheme
    seed: int = 0
    threads: int = 1
    tree: Tree | None = None


@dataclass(frozen=True)
class Result:
    """What a method returns.

    `occupied[row, column]` marks where the residues go. `confidence` has a value for each.

    `changed` comes with added rows, which may be cut or turned, and `samples` from a sampler.
    A method's `warnings` number the rows as its task does, and `run_method` gives them their ids.
    """

    occupied: Mask
    tree: Tree | None = None
    note: str = ""
    confidence: NDArray[np.float32] | None = None
    warnings: tuple[Problem, ...] = ()
    changed: Alignment | None = None
    samples: Samples | None = None

    def applied_to(self, source: Alignment) -> Alignment:
        if self.changed is not None:
            return self.changed
        return with_carried_notes(source, source.with_layout(self.occupied))


@dataclass(frozen=True)
class NoOptions:
    pass


@dataclass(frozen=True)
class Method:
    """An aligner, as the registry lists it."""

    name: str
    title: str
    summary: str
    options: type[Any]
    align: Callable[[Task, Any, Progress], Result]
    cost: Callable[[Size, Any], Cost]
    uses_scheme: bool = False
    uses_tree: bool = False
    uses_seed: bool = False
