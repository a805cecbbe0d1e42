"""The partition, and under it the other column sets."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from msaview.gui.lanes.lane import TIER_HEIGHT, Lane, draw_label, runs_in_view, width_of
from msaview.gui.state.viewport import Axis
from msaview.gui.style import theme
from msaview.gui.style.categories import category_colour
from msaview.gui.style.theme import Theme
from msaview.model.alignment import Indices
from msaview.model.column_notes import ColumnSet
from msaview.model.wording import counted, listed


@lru_cache(maxsize=4)
def _owners(sets: tuple[ColumnSet, ...]) -> Indices:
    """[tier, column]: the set that is drawn there, or -1. The last column is empty.

    Under the parts are the large other sets, and under those the ones that overlap them.
    """
    held = [at for at, each in enumerate(sets) if each.packed]
    top = int(any(sets[at].is_part for at in held))
    width = max((int(sets[at].columns[-1]) for at in held), default=0) + 2
    owners = np.full((top + 2, width), -1)
    for at in sorted(held, key=lambda at: -len(sets[at].packed)):
        is_taken = (owners[top, sets[at].columns] >= 0).any()
        owners[0 if sets[at].is_part else top + is_taken, sets[at].columns] = at
    return owners[(owners >= 0).any(axis=1)]


class SetLane(Lane):
    """Each column in the colour of its set. Sets that interleave share a label."""

    def __init__(self, sets: tuple[ColumnSet, ...]) -> None:
        self._sets, self._owners = sets, _owners(sets)
        self.title = "Partition" if any(each.is_part for each in sets) else "Column sets"
        self.height = TIER_HEIGHT * len(self._owners)

    def paint(self, painter: QPainter, axis: Axis, look: Theme) -> None:
        columns = seen = axis.sampled(1)
        if axis.cell < 1:  # a sample must not meet only one of the codon positions
            seen = columns + (np.arange(len(columns)) // 3 - columns) % 3
        painter.setFont(theme.sized_font(10))
        for tier, owners in enumerate(self._owners.take(seen, axis=1, mode="clip")):
            top, labels = tier * TIER_HEIGHT + 1, list[tuple[QRectF, list[int]]]()
            present, firsts = np.unique(owners, return_index=True)
            for at in present[np.argsort(firsts)].tolist():
                runs = runs_in_view(axis, columns, owners == at) if at >= 0 else []
                for left, right in runs:
                    box = QRectF(left, top, right - left, TIER_HEIGHT - 2)
                    painter.fillRect(box, QColor(category_colour(at)))
                if runs:
                    labels.append((_label_box(runs, top, axis), [at]))
                    if len(labels) > 1 and labels[-2][0].intersects(labels[-1][0]):
                        (box, _), (other, members) = labels.pop(), labels.pop()
                        labels.append((box.united(other), [*members, at]))
            for box, members in labels:
                self._draw_label(painter, box, sorted(members), look)

    def _draw_label(self, painter: QPainter, box: QRectF, members: list[int], look: Theme) -> None:
        text, fill = (
            listed([self._sets[at].name for at in members]),
            QColor(category_colour(members[0])),
        )
        room = painter.fontMetrics().horizontalAdvance(text) + 12
        if len(members) > 1:
            if room > box.width():
                return
            box, fill = (
                QRectF(box.center().x() - room / 2, box.top(), room, box.height()),
                QColor(look.base),
            )
            painter.fillRect(box, fill)
        draw_label(painter, box, text, fill)

    def at(self, column: int, y: float) -> tuple[str, range] | None:
        """Its columns are those of the piece of the set that is there."""
        owners = self._owners[min(int(y // TIER_HEIGHT), len(self._owners) - 1)]
        if (at := owners.take(column, mode="clip")) < 0:
            return None
        found = self._sets[at]
        pieces = _pieces(found.columns)
        piece = next(each for each in pieces if each[-1] >= column)
        first, stop = int(piece[0]), int(piece[-1]) + 1
        partners = set(owners[first:stop].tolist()) - {-1}  # the other positions of its codons
        while first > max(0, piece[0] - 2) and owners[first - 1] in partners:
            first -= 1
        while stop < piece[-1] + 3 and owners[stop] in partners:
            stop += 1
        size = counted(len(found.columns), "column") + f" in {len(pieces)} pieces" * (
            len(pieces) > 1
        )
        return ", ".join(filter(None, [found.name, size, found.model])), range(first, stop)


def _pieces(columns: Indices) -> list[Indices]:
    """A set of codon positions skips up to two columns."""
    return np.split(columns, np.flatnonzero(np.diff(columns) > 3) + 1)


def _label_box(runs: list[tuple[float, float]], top: float, axis: Axis) -> QRectF:
    """The widest run; or all of them, if they are as narrow as codon positions."""
    left, right = max(runs, key=lambda each: each[1] - each[0])
    if right - left <= max(2.5 * axis.size, 8):
        left, right = runs[0][0], runs[-1][1]
    left, right = max(0, left), min(width_of(axis), right)
    return QRectF(left, top, right - left, TIER_HEIGHT - 2)
