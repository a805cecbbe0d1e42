"""The per-column numbers that are drawn as bars under the grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from msaview.editing.document import Document
from msaview.model.alignment import Indices
from msaview.scoring.tally import Scores


@dataclass(frozen=True)
class Track:
    """`values` gives None while they are being worked out. `colour` names a field of the theme."""

    title: str
    tip: str
    colour: str
    values: Callable[[Document, Indices], Scores | None]
    limits: Callable[[Document], tuple[float, float]]
    decimals: int = 2


def _sp(document: Document, columns: Indices) -> Scores | None:
    tally = document.current.tally
    return tally.column_sp(document.scheme, columns) if tally else None


def _sp_limits(document: Document) -> tuple[float, float]:
    """From a column of unrelated residues to a conserved one; rarer extremes are cut off."""
    core, rows = document.alphabet.core_size, len(document.current.rows)
    table = document.scheme.substitution.table(document.alphabet)[:core, :core]
    high = max(float(np.sort(table.diagonal())[core * 3 // 4]), 0.1)
    low = min(float(table.mean()), -0.6 * document.scheme.gap_extend, -0.2 * high)
    pairs = max(1, rows * (rows - 1) // 2)
    return low * pairs, high * pairs


def _entropy(document: Document, columns: Indices) -> Scores | None:
    tally = document.current.tally
    return tally.column_entropy(columns) if tally else None


def _entropy_limits(document: Document) -> tuple[float, float]:
    symbols = min(document.alphabet.core_size + 1, len(document.current.rows))
    return 0.0, math.log(max(2, symbols))


SP = Track(
    "SP score", "Sum of pairs of each column: higher is better", "accent", _sp, _sp_limits, 0
)
ENTROPY = Track(
    "Entropy", "In nats: lower is more conserved", "second_accent", _entropy, _entropy_limits
)
TRACKS = [SP, ENTROPY]
