"""Rows of residues and gaps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from msaview.model.alphabet import GAP, Alphabet, guess_alphabet
from msaview.model.annotations import NO_ANNOTATIONS, Annotations
from msaview.model.column_notes import NO_NOTES
from msaview.model.errors import MsaviewError
from msaview.model.labels import labels_of
from msaview.model.numbering import Numbering

Cells = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

MAX_CELLS = 2 * 10**9
_ALPHABET_SAMPLE = 200_000
_CHUNK_BYTES = 2**18


@dataclass(frozen=True, slots=True)
class Row:
    """A sequence's identity. Names may repeat, so `id` is the key."""

    id: int
    title: str
    numbering: Numbering = field(default=Numbering(), repr=False)

    @property
    def name(self) -> str:
        """The title's first word."""
        return self.title.split(None, 1)[0] if self.title else ""

    @property
    def description(self) -> str:
        return self.title[len(self.name) :].strip()


@dataclass(frozen=True, eq=False, repr=False)
class Alignment:
    """Named sequences, aligned or not.

    `cells[row, column]` holds the bytes that the user gave, and `-` for a gap. A `ragged` set had
    rows of unequal length: its trailing gaps are only padding. `complex_line` is the `#` line with
    which an A3M file gives the lengths and copies of the chains that its first row joins.
    """

    rows: tuple[Row, ...]
    cells: Cells
    alphabet: Alphabet
    ragged: bool = False
    complex_line: str = ""
    annotations: Annotations = NO_ANNOTATIONS

    @classmethod
    def from_records(
        cls, titles: Iterable[str], sequences: Sequence[bytes], alphabet: Alphabet | None = None
    ) -> "Alignment":
        width = max(map(len, sequences), default=0)
        if width * len(sequences) > MAX_CELLS:
            raise MsaviewError(
                f"{len(sequences):,} rows of up to {width:,} columns make more cells than the "
                f"limit of {MAX_CELLS:,}"
            )
        cells = np.empty((len(sequences), width), np.uint8)
        step = max(1, _CHUNK_BYTES // max(1, width))
        for top in range(0, len(sequences), step):
            padded = b"".join([each.ljust(width, b"-") for each in sequences[top : top + step]])
            cells[top : top + step].reshape(-1)[:] = np.frombuffer(padded, np.uint8)
        return cls(
            rows=tuple(Row(index, title.strip()) for index, title in enumerate(titles)),
            cells=cells,
            alphabet=alphabet or guess_alphabet(_sample(sequences)),
            ragged=any(len(sequence) != width for sequence in sequences),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Alignment of {len(self)} {self.alphabet.label} rows, {self.width} columns>"

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.rows]

    @property
    def labels(self) -> list[str]:
        """The names, made distinct."""
        return labels_of(self.rows)

    @property
    def sequences(self) -> list[str]:
        """Each row as text, with its gaps."""
        return [self.row_bytes(index).decode() for index in range(len(self))]

    def row_bytes(self, index: int) -> bytes:
        row = self.cells[index].tobytes()
        return row.rstrip(b"-") if self.ragged else row

    def require_aligned(self) -> None:
        if self.ragged:
            raise MsaviewError(
                "the rows differ in length, so they are not aligned; align them first"
            )

    def with_layout(self, occupied: Mask) -> "Alignment":
        """The same residues, in order, in the cells that `occupied` marks.

        What was said of the columns no longer holds; `with_carried_notes` brings it along.
        """
        cells, annotations = laid_out(self.cells, occupied), self.annotations.with_columns(NO_NOTES)
        return replace(self, cells=cells, ragged=False, annotations=annotations)

    def with_ids_from(self, first: int) -> "Alignment":
        """For rows that are to join others. Only what is said of the rows goes along."""
        rows = tuple(replace(row, id=first + index) for index, row in enumerate(self.rows))
        new_ids = {old.id: new.id for old, new in zip(self.rows, rows, strict=True)}
        annotations = NO_ANNOTATIONS.updated(self.annotations.of_rows(new_ids))
        return replace(self, rows=rows, annotations=annotations)

    def take(self, indices: Indices) -> "Alignment":
        rows = tuple(self.rows[index] for index in indices)
        return replace(self, rows=rows, cells=self.cells[indices])

    def stacked_on(self, other: "Alignment") -> "Alignment":
        """These rows and then the other's, the shorter ones padded with gaps."""
        cells = np.full((len(self) + len(other), max(self.width, other.width)), GAP, np.uint8)
        cells[: len(self), : self.width], cells[len(self) :, : other.width] = (
            self.cells,
            other.cells,
        )
        annotations = self.annotations.updated(other.annotations.of_rows())
        return replace(self, rows=self.rows + other.rows, cells=cells, annotations=annotations)


def laid_out(cells: Cells, occupied: Mask) -> Cells:
    """Move each row's residues to the marked cells.

    Every aligner and every gap edit goes through here, and all that they hand over is a mask.
    That is why none of them can change, lose or reorder a residue.
    """
    held = cells != GAP
    if not np.array_equal(np.count_nonzero(held, axis=1), np.count_nonzero(occupied, axis=1)):
        raise ValueError("a layout must have exactly one place for each residue of each row")
    moved = np.full(occupied.shape, GAP, np.uint8)
    moved[occupied] = cells[held]
    return moved


def _sample(sequences: Sequence[bytes]) -> bytes:
    chosen = sequences[:: max(1, len(sequences) // 200)]
    each = _ALPHABET_SAMPLE // max(1, len(chosen))
    return b"".join(sequence.strip(b"-")[:each] for sequence in chosen)
