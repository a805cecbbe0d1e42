"""All the models of one tab."""

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from msaview.editing.analyses.advice import Adviser
from msaview.editing.analyses.analysis import Analysis
from msaview.editing.analyses.best_score import BestScores
from msaview.editing.analyses.bundles import BundleAnalysis
from msaview.editing.analyses.comparison import ComparisonAnalysis
from msaview.editing.analyses.confidence import ConfidenceAnalysis
from msaview.editing.analyses.differences import DifferenceAnalysis
from msaview.editing.analyses.evidence import EvidenceAnalysis
from msaview.editing.analyses.lddts import LddtAnalysis
from msaview.editing.analyses.missing_tree import MissingTreeAnalysis
from msaview.editing.analyses.mutations import MutationAnalysis
from msaview.editing.analyses.problems import ProblemAnalysis
from msaview.editing.analyses.ranking import RankingAnalysis
from msaview.editing.analyses.results import ResultsAnalysis
from msaview.editing.analyses.review import Review
from msaview.editing.analyses.split_codons import SplitCodonAnalysis
from msaview.editing.analyses.structures import StructureAnalysis
from msaview.editing.analyses.tallies import TallyAnalysis
from msaview.editing.analyses.tree_score import TreeScoreAnalysis
from msaview.editing.document.events import Watched
from msaview.editing.document.messages import Messages
from msaview.editing.edits.finding import Matches
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.pool import WorkerPool
from msaview.editing.storage.journal import Journal
from msaview.editing.storage.on_disk import OnDisk
from msaview.gui.state.cell_colours import CellColours
from msaview.gui.state.document_viewport import DocumentViewport
from msaview.gui.state.keyboard import Keyboard
from msaview.gui.state.looks import Looks
from msaview.gui.state.stored_view import StoredView
from msaview.methods.parts.checking import other_code_notice
from msaview.model.genetic_codes import STANDARD
from msaview.model.wording import counted

Kind = TypeVar("Kind", bound=Analysis[Any, Any])


class Session:
    """Makes the models of a tab, begins them and closes them.

    Only the shell sees it: a widget is given those of the models that it shows.
    """

    def __init__(self, on_disk: OnDisk, pool: WorkerPool) -> None:
        self.on_disk = on_disk
        self.document = document = on_disk.document
        self.messages = Messages()
        for event in (document.history.changed, document.versions.changed):
            event.connect(self.messages.drop_remarks)
        self.jobs = DocumentJobs(document, pool, self.messages)
        self.journal: Journal | None = None

        self._analyses: list[Analysis[Any, Any]] = []
        self._with(TallyAnalysis(document, pool))
        self.missing_tree = self._with(MissingTreeAnalysis(document, pool, self.messages))
        self.problems = self._with(ProblemAnalysis(document, pool))
        self.split_codons = self._with(SplitCodonAnalysis(document, pool, self.messages))
        self.evidence = self._with(EvidenceAnalysis(document, pool))
        self.ranking = self._with(RankingAnalysis(self.evidence, pool))
        self.comparison = self._with(ComparisonAnalysis(self.evidence, pool))
        self.confidence = self._with(ConfidenceAnalysis(self.jobs, self.evidence))
        self.tree_score = self._with(TreeScoreAnalysis(document, pool))
        self.lddts = self._with(LddtAnalysis(self.comparison, pool))
        self.results = self._with(ResultsAnalysis(self.ranking, self.lddts, pool))
        self.bundles = self._with(BundleAnalysis(document, pool))
        self.differences = self._with(DifferenceAnalysis(document, pool))
        self.mutations = self._with(MutationAnalysis(document, pool))
        self.structures = self._with(StructureAnalysis(document, pool))
        self.best_scores = BestScores(self.ranking)

        self.viewport, self.looks = DocumentViewport(document), Looks(document)
        self.cell_colours = CellColours(
            document,
            self.looks,
            self.comparison,
            self.confidence,
            self.differences,
            self.structures,
        )
        describe = self.viewport.describe_columns
        self.adviser = Adviser(self.jobs, self.confidence, self.comparison, describe)
        self.review = Review(self.adviser)
        self.keyboard = Keyboard(self.viewport, self.messages.hint)
        self.keyboard.escaped.connect(self.review.end)
        self.matches: Watched[Matches | None] = Watched(None)
        self.figure_choices: dict[str, Any] = {}

        document.selection.changed.connect(partial(self.messages.hint.set, ""))
        document.strays.changed.connect(self._tell_of_strays)
        self.problems.fitting_code.changed.connect(self._take_fitting_code)
        self.looks.reading.changed.connect(self._follow_reading)
        document.scoring.changed.connect(self._follow_reading)  # for a change of the alphabet
        for event in (self.review.moved, self.adviser.moved):
            event.connect(self.viewport.centre_selection)
        self.stored_view = StoredView(document, self.viewport, self.looks)

    @property
    def genetic_code(self) -> int:
        return self.looks.reading.value.code

    def begin(self) -> None:
        """All that can wait until the residues are on screen."""
        self.jobs.pool.warm_up()
        for analysis in self._analyses:
            analysis.begin()
        self.start_journal()

    def start_journal(self) -> Journal:
        def tell(message: str, failure: bool) -> None:
            self.jobs.pool.post(partial(self._tell_of_journal, message, failure))

        self.journal = self.journal or Journal(self.on_disk, tell)
        return self.journal

    def close(self) -> None:
        self.review.end()
        for analysis in self._analyses:
            analysis.close()
        self.jobs.cancel_all()
        if self.journal:
            self.journal.close()

    def _tell_of_strays(self) -> None:
        count = self.document.strays.value
        text = f"That moved {counted(count, 'residue')} into another part of the partition."
        self.messages.add("strays", text if count else "")

    def _tell_of_journal(self, text: str, is_failing: bool) -> None:
        if is_failing:
            self.messages.warn("journal", text, failure=True)
        else:
            self.messages.add("journal", text)

    def _take_fitting_code(self) -> None:
        """So that the grid, Find and the problems all read the genes alike."""
        if self.genetic_code == STANDARD and not self.looks.reading.value.is_code_chosen:
            code, reading = self.problems.fitting_code.value, self.looks.reading
            reading.set(replace(reading.value, code=code))
            notice = f"{other_code_notice(code)}. View › Translation has the choice."
            self.messages.add("genetic code", notice)

    def _follow_reading(self) -> None:
        translation = self.looks.translation
        if self.looks.reading.value.is_code_chosen:
            self.messages.add("genetic code", "")
        self.problems.set_code(self.genetic_code, self.looks.reading.value.is_code_chosen)
        self.viewport.show_translated(translation.frame if translation else None)
        self.document.selection.set_codons(self.looks.codons)

    def _with(self, analysis: Kind) -> Kind:
        self._analyses.append(analysis)
        analysis.job.changed.connect(lambda: self.jobs.list_if_slow(analysis.job.value))
        return analysis
