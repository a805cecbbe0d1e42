"""The panels. Each line gives a dock, its place, its entry in the View menu and its models."""

from collections.abc import Callable
from typing import NamedTuple

from msaview.gui.compare.results import ResultsPanel
from msaview.gui.graph.panel import GraphPanel
from msaview.gui.panels.annotations import AnnotationsPanel
from msaview.gui.panels.mutations import MutationsPanel
from msaview.gui.panels.problems import ProblemsPanel
from msaview.gui.panels.sampler import SamplerPanel
from msaview.gui.panels.scoring import ScoringPanel
from msaview.gui.panels.status import StatusLine
from msaview.gui.panels.versions import VersionsPanel
from msaview.gui.shell.session import Session
from msaview.gui.structure.panel import StructurePanel
from msaview.gui.widgets.panel import Panel

SIDE, BOTTOM = "side", "bottom"


class PanelKind(NamedTuple):
    """One line of the table. Settings remember the dock under `name`, so that must not change.

    Panels at the side are stacked, and those at the bottom are tabs of one another. A panel with a
    `height` is open from the start; any other is open only in the tabs that asked for it. One that
    needs `room`, a width and a height, gets it, and opens wherever it has something to show.
    """

    name: str
    title: str
    place: str
    make: Callable[[Session], Panel]
    height: int = 0
    room: tuple[int, int] | None = None


PANELS = [
    PanelKind(
        "graph",
        "PO-MSA graph",
        BOTTOM,
        lambda s: GraphPanel(s.viewport, s.looks, s.bundles, s.jobs.pool.post),
        160,
    ),
    PanelKind("results", "Results", BOTTOM, lambda s: ResultsPanel(s.results, s.comparison)),
    PanelKind(
        "problems",
        "Problems",
        BOTTOM,
        lambda s: ProblemsPanel(s.problems, s.viewport, s.jobs, s.looks),
    ),
    PanelKind(
        "annotations",
        "Annotations",
        BOTTOM,
        lambda s: AnnotationsPanel(s.viewport, s.looks, s.messages),
    ),
    PanelKind(
        "mutations", "Mutations", BOTTOM, lambda s: MutationsPanel(s.mutations, s.viewport, s.looks)
    ),
    PanelKind("sampler", "Sampler", BOTTOM, lambda s: SamplerPanel(s.jobs)),
    PanelKind(
        "structure",
        "3D",
        SIDE,
        lambda s: StructurePanel(s.structures, s.viewport, s.cell_colours, s.jobs.pool.post),
        room=(400, 440),
    ),
    PanelKind(
        "versions",
        "Versions",
        SIDE,
        lambda s: VersionsPanel(s.on_disk, s.jobs, s.ranking, s.lddts, s.looks),
        1000,
    ),
    PanelKind("scoring", "Scoring", SIDE, lambda s: ScoringPanel(s.document), 1),
]


def status_line(session: Session) -> StatusLine:
    return StatusLine(
        session.document,
        session.messages.hint,
        session.confidence,
        session.best_scores,
        session.tree_score,
        session.structures,
        session.lddts,
        session.looks,
    )
