"""Something about the rows, or about a result, that a curator would want to know."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from msaview.model.alignment import Alignment

_UNCERTAIN = "so its place is uncertain"
UNCERTAIN_PLACE = f"has no close match among the rows, {_UNCERTAIN}"
IN_REPEAT = f"fits more than one place equally well, {_UNCERTAIN}"
SHIFTS_FRAME = "shifts the reading frame"
WRONG_SIDE = "so a few residues may be on its wrong side"
ACROSS_EXSET = "into or out of the EXSET"
ACROSS_PARTS = "into another part of the partition"


class Kind(StrEnum):
    """The kinds of problem, the gravest first."""

    ALPHABET = "alphabet"
    UNALIGNED = "unaligned"
    OPPOSITE_STRAND = "opposite-strand"
    ROTATED = "rotated"
    UNRELATED = "unrelated"
    RESULT = "result"
    FRAMESHIFT = "frameshift"
    STOP = "stop"
    MOSTLY_UNKNOWN = "mostly-unknown"
    DUPLICATE = "duplicate"
    CHANGED = "changed"  # as the user asked, so only worth knowing

    @property
    def rank(self) -> int:
        return list(Kind).index(self)

    @property
    def is_grave(self) -> bool:
        """Whether an alignment is likely to mislead someone who does not know of it."""
        return self.rank <= Kind.FRAMESHIFT.rank


@dataclass(frozen=True)
class Problem:
    """Something that is wrong with a row, or with all.

    `row` is a row's id, and the `message` goes on from its name. Without a row, the problem is the
    whole alignment's. `residues` are the places in the row, counted from 0 without gaps.
    """

    kind: Kind
    message: str
    row: int | None = None
    residues: tuple[int, ...] = ()

    @property
    def is_lasting(self) -> bool:
        """Whether it stays true in another layout."""
        phrases = (ACROSS_EXSET, ACROSS_PARTS, _UNCERTAIN, SHIFTS_FRAME, WRONG_SIDE)
        return self.kind is Kind.CHANGED or any(each in self.message for each in phrases)


def without_consequences(problems: Sequence[Problem]) -> list[Problem]:
    """A row that is read the wrong way round has stops, but those are not what is wrong with it.

    Nor is it news that a method had trouble with an unrelated row.
    """
    causes = (Kind.OPPOSITE_STRAND, Kind.ROTATED, Kind.UNRELATED)
    misread = {each.row for each in problems if each.kind in causes}
    unrelated = {each.row for each in problems if each.kind is Kind.UNRELATED} - {None}
    return [
        each
        for each in problems
        if not (each.row in misread and each.kind in (Kind.FRAMESHIFT, Kind.STOP))
        and not (each.row in unrelated and each.message == UNCERTAIN_PLACE)
    ]


def row_names(problems: Sequence[Problem], alignment: Alignment) -> list[str | None]:
    if not problems:
        return []
    names = dict(zip((row.id for row in alignment.rows), alignment.labels, strict=True))
    return [None if each.row is None else names[each.row] for each in problems]


def sentences(problems: Sequence[Problem], alignment: Alignment) -> list[str]:
    names = row_names(problems, alignment)
    return [
        f"{name or ''} {each.message}.".lstrip() for name, each in zip(names, problems, strict=True)
    ]
