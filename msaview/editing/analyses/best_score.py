"""The best scores so far: the user's own, and par."""

from dataclasses import dataclass

import numpy as np

from msaview.editing.analyses.ranking import RankingAnalysis, have_same_residues
from msaview.editing.document.events import Event
from msaview.editing.document.states import EditState
from msaview.editing.document.version import Version
from msaview.editing.edits.draft import apply_layout


@dataclass(frozen=True)
class Best:
    """Where in a version's history a score was reached."""

    version: Version
    state: EditState
    score: float


class BestScores:
    """Keeps the `best` score that a hand edit has reached by the present objective, and `par`."""

    def __init__(self, ranking: RankingAnalysis) -> None:
        self._document, self.ranking = ranking.document, ranking
        self._best: Best | None = None
        self.changed = Event()
        self._measure: object = None
        for model in (self._document.history, self._document.scoring, ranking):
            model.changed.connect(self._note_best)

    @property
    def best(self) -> Best | None:
        """None while the version in view has other residues, or the edits have only done harm."""
        if not (best := self._best) or not have_same_residues(best.version, self._document.current):
            return None
        origin = best.version.origin
        start = (
            self.ranking.score(origin)
            if origin and not origin.ragged and have_same_residues(origin, best.version)
            else None
        )
        return best if start is None or best.score >= start - 1e-9 else None

    @property
    def par(self) -> tuple[Version, float] | None:
        """The best that any method has reached on the same residues."""
        return self.ranking.best_among(
            [each for each in self._document.versions if each.provenance]
        )

    def return_to_best(self) -> None:
        """As one more step, so that nothing that came after it is lost."""
        document, best = self._document, self.best
        if best is None:
            return
        version = best.version if best.version in document.versions else best.version.origin
        route = version.state.route_to(best.state) if version else None
        if version is None or route is None or version not in document.versions:
            return
        document.show(version)
        width = max([version.width, *(patch.columns.stop for patch, _ in route)])
        layout = version.held(np.arange(len(version.rows)), 0, width)
        for patch, forwards in route:
            layout[patch.rows, patch.columns.start : patch.columns.stop] = patch.layout(
                after=forwards
            )
        apply_layout(document, layout, "Return to Best")

    def _note_best(self) -> None:
        document, version, best = self._document, self._document.current, self._best
        if document.history.edit_in_progress:
            return
        scoring = document.scoring
        measure = self.ranking.evidence.result if scoring.by_expected else scoring.scheme
        if best and (
            measure is not self._measure or best.version.state.root is not best.state.root
        ):
            best = None
        self._measure = measure
        score = self.ranking.score(version) if version.editable else None
        is_rival = best is not None and have_same_residues(best.version, version)
        if score is not None and not (best and is_rival and score <= best.score + 1e-9):
            best = Best(version, version.state, score)
        self._best = best
        self.changed.emit()
