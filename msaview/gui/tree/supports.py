"""The figures of support on a tree's branches."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from msaview.gui.style import theme
from msaview.gui.style.theme import Theme
from msaview.gui.widgets.painting import CENTRE
from msaview.model.alignment import Indices
from msaview.model.tree import Tree
from msaview.trees.comparing import distinct_inner_branches

_HEIGHT, _MOST = 10, 200


def support_text(support: str) -> str:
    """With two decimals at most."""
    return "/".join(f"{float(each):.2f}".rstrip("0").rstrip(".") for each in support.split("/"))


def draw_supports(
    painter: QPainter,
    tree: Tree,
    nodes: Indices,
    ends: np.ndarray,
    right: float,
    look: Theme,
    mirrored_in: float | None = None,
    names: Sequence[QRectF] = (),
) -> None:
    """`ends` has the left x, the right x and the y of each node's branch, before any mirroring
    within a width.

    A figure stands above its branch if it fits there, or else in the fork. The large clades come
    first, and a figure that finds no room beside the others and the `names` is left out.
    """
    if not tree.supports:
        return
    chosen = np.flatnonzero(distinct_inner_branches(tree)[nodes])
    chosen = chosen[np.argsort(-tree.sizes[nodes[chosen]], kind="stable")[:_MOST]]
    painter.save()
    painter.setFont(theme.sized_font(_HEIGHT - 1))
    metrics, taken = QFontMetricsF(painter.font()), list(names)
    for node, (start, end, y) in zip(nodes[chosen].tolist(), ends[chosen].tolist(), strict=True):
        if not tree.supports[node]:
            continue
        text = support_text(tree.supports[node])
        width = metrics.horizontalAdvance(text) + 1
        above = QRectF(end - width - 2, y - _HEIGHT - 1, width, _HEIGHT)
        within = QRectF(end + 2, y - _HEIGHT / 2, width, _HEIGHT)
        fits = end - start > width + 3 or within.right() > right
        for box in (above, within) if fits else (within, above):
            if box.left() >= 0 and box.right() <= right and not any(map(box.intersects, taken)):
                taken.append(QRectF(box))
                if mirrored_in is not None:
                    box.moveRight(mirrored_in - box.left())
                painter.fillRect(box.adjusted(0, 1, 0, -1), theme.translucent(look.base, 0.8))
                painter.setPen(
                    theme.translucent(look.text, 1.0 if tree.is_supported[node] else 0.5)
                )
                painter.drawText(box, CENTRE, text)
                break
    painter.restore()
