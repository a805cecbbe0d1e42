"""The states that a version passes through, and the gap patches that lead from one to the next."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from msaview.model.alignment import Indices, Mask


@dataclass(frozen=True, slots=True)
class Patch:
    """Where the residues of a window stood before and after, compressed. It holds no residues."""

    rows: Indices
    columns: range
    packed: bytes

    @classmethod
    def of(cls, rows: Indices, first: int, before: Mask, after: Mask) -> "Patch":
        packed = zlib.compress(np.packbits([before, after]).tobytes(), 1)
        return cls(rows, range(first, first + before.shape[1]), packed)

    def layout(self, after: bool) -> Mask:
        shape = (2, len(self.rows), len(self.columns))
        bits = np.frombuffer(zlib.decompress(self.packed), np.uint8)
        return np.unpackbits(bits, count=int(np.prod(shape))).reshape(shape).view(bool)[int(after)]


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class EditState:
    """Stands for the cells of a version at one point of its history.

    Undo and new edits make the states a tree, which gap edits connect. One without a patch differs
    from its parent only in what is said of the columns. Any other edit starts a new `root`.
    """

    parent: "EditState | None" = None
    patch: Patch | None = None
    root: "EditState" = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "root", self.parent.root if self.parent else self)

    @property
    def of_cells(self) -> "EditState":
        """The state in which the cells last changed."""
        state = self
        while state.parent and not state.patch:
            state = state.parent
        return state

    def route_to(self, target: "EditState") -> list[tuple[Patch, bool]] | None:
        """The patches to take back (False) and to apply (True), or None if there is no way."""
        if self.root is not target.root:
            return None
        mine, theirs = self._lineage(), target._lineage()
        shared = sum(1 for a, b in zip(mine, theirs, strict=False) if a is b)
        back = [(state.patch, False) for state in reversed(mine[shared:]) if state.patch]
        return back + [(state.patch, True) for state in theirs[shared:] if state.patch]

    def _lineage(self) -> list["EditState"]:
        states = [self]
        while states[-1].parent:
            states.append(states[-1].parent)
        return states[::-1]
