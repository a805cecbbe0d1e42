"""The per-column numbers that are drawn as bars under the grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msaview.editing.analyses.bundles import BundleAnalysis
from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.document.document import Document
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.settings import Settings
from msaview.gui.widgets.text import LDDT_TIP
from msaview.model.alignment import Indices
from msaview.scoring.pssm import occupancy
from msaview.scoring.tally import Scores


class Sources(NamedTuple):
    """The models that tracks are drawn from."""

    document: Document
    colours: CellColours
    confidence: ConfidenceAnalysis
    bundles: BundleAnalysis


@dataclass(frozen=True)
class Track:
    """One kind of bars under the grid.

    `values` gives None while they are being worked out, and NaN for a column without one.
    `colour` names a field of the theme.
    """

    title: str
    tip: str
    colour: str
    values: Callable[[Sources, Indices], Scores | None]
    limits: Callable[[Document], tuple[float, float]]
    decimals: int = 2
    is_usual: bool = True

    def values_of_cells(self, sources: Sources, columns: Indices, unit: int) -> Scores | None:
        """For cells that each stand for `unit` columns from there on: their mean.

        With [group, cell] for `columns`, that of each group.
        """
        last, size = sources.document.current.width - 1, unit * math.prod(columns.shape[1:])
        values = self.values(sources, (columns[..., None] + np.arange(unit)).clip(max=last).ravel())
        if values is None or size == 1:
            return values
        counts = np.count_nonzero(~np.isnan(values := values.reshape(-1, size)), axis=1)
        return np.nansum(values, axis=1) / np.where(counts, counts, np.nan)

    @property
    def setting(self) -> str:
        return f"tracks/{self.title.split()[0].lower()}"


def _sp(sources: Sources, columns: Indices) -> Scores | None:
    document = sources.document
    tally = document.current.tally
    return tally.column_sp(document.scoring.scheme, columns) if tally else None


def _sp_limits(document: Document) -> tuple[float, float]:
    """From a column of unrelated residues to a conserved one; rarer extremes are cut off."""
    core, rows = document.alphabet.core_size, len(document.current.rows)
    table = document.scoring.scheme.substitution.table(document.alphabet)[:core, :core]
    high = max(float(np.sort(table.diagonal())[core * 3 // 4]), 0.1)
    low = min(float(table.mean()), -0.6 * document.scoring.scheme.gap_extend, -0.2 * high)
    pairs = max(1, rows * (rows - 1) // 2)
    return low * pairs, high * pairs


def _entropy(sources: Sources, columns: Indices) -> Scores | None:
    tally = sources.document.current.tally
    return tally.column_entropy(columns) if tally else None


def _entropy_limits(document: Document) -> tuple[float, float]:
    symbols = min(document.alphabet.core_size + 1, len(document.current.rows))
    return 0.0, math.log(max(2, symbols))


def _confidence(sources: Sources, columns: Indices) -> Scores | None:
    """A lone residue has no partner to be right or wrong about."""
    if (judged := sources.confidence.result) is None:
        return None
    found = judged.confidence
    sizes, values = (each.take(columns, mode="clip") for each in (found.sizes, found.columns))
    return np.where(sizes > 1, values.astype(float), np.nan)


def _lddt(sources: Sources, columns: Indices) -> Scores | None:
    lddt = sources.colours.structures.lddt
    return lddt.columns.take(columns, mode="clip") if lddt else None


SP = Track(
    "SP score", "Sum of pairs of each column: higher is better", "accent", _sp, _sp_limits, 0
)
ENTROPY = Track(
    "Entropy", "In nats: lower is more conserved", "second_accent", _entropy, _entropy_limits
)
OCCUPANCY = Track(
    "Occupancy",
    "The share of rows that have a residue",
    "muted",
    lambda sources, columns: occupancy(sources.colours.colouring.counts(columns)),
    lambda _: (0.0, 1.0),
    is_usual=False,
)
CONFIDENCE = Track(
    "Confidence",
    "How reliable the column is, from 0 to 1",
    "good",
    _confidence,
    lambda _: (0.0, 1.0),
)
LDDT = Track("lDDT", LDDT_TIP, "accent", _lddt, lambda _: (0.0, 1.0))
TRACKS = [SP, ENTROPY, OCCUPANCY, CONFIDENCE, LDDT]


def chosen_tracks(settings: Settings) -> list[Track]:
    return [track for track in TRACKS if settings.get(track.setting, track.is_usual)]


def shown_tracks(sources: Sources, settings: Settings) -> list[Track]:
    will_come = sources.confidence.evidence.busy or sources.confidence.subject() is not None
    has_lddt = (
        sources.document.annotations.value.allows_lddt and not sources.document.current.ragged
    )
    absent = [CONFIDENCE] * (not will_come) + [LDDT] * (not has_lddt)
    return [track for track in chosen_tracks(settings) if track not in absent]
