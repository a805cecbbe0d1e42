"""The problems of the version in view, found in the background."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msaview.editing.analyses.analysis import Analysis
from msaview.editing.document.document import Document
from msaview.editing.document.events import Watched, held
from msaview.editing.document.states import EditState
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.parts.checking import Findings, find_problems
from msaview.model.alignment import Row
from msaview.model.alphabet import Alphabet
from msaview.model.genetic_codes import STANDARD
from msaview.model.problem import Kind, Problem, without_consequences
from msaview.model.progress import Progress

_MOST_UNASKED_CELLS = 60_000_000
_MOST_REMEMBERED = 16


class _Subject(NamedTuple):
    """All that a check depends on. Moving gaps changes none of it."""

    residues: EditState
    rows: tuple[Row, ...]
    alphabet: Alphabet
    code: int
    is_code_chosen: bool


class ProblemAnalysis(Analysis[_Subject, Findings]):
    """Finds what is wrong with the rows, and adds the warnings of the method that aligned them.

    Until a check ends, `is_checked` is false and only the warnings are `found`. `places` tells
    where in the version each row of `by_row` is. Recent checks are remembered, for undo.
    `fitting_code` is the genetic code that the check found the rows to have.
    """

    name = "check"
    needs_kernels = True

    def __init__(self, document: Document, pool: WorkerPool) -> None:
        super().__init__(document, pool, document.cells_changed, document.versions.changed)
        self.found: list[Problem] = []
        self.by_row: dict[int, list[Problem]] = {}
        self.places: dict[int, int] = {}
        self._code, self.fitting_code = (STANDARD, False), Watched(STANDARD)
        self._asked_for: _Subject | None = None
        self._checked: list[tuple[_Subject, list[Problem]]] = []
        self._shown: tuple[object, ...] = ()

    @property
    def is_checked(self) -> bool:
        return self._remembered is not None

    def set_code(self, code: int, is_chosen: bool = False) -> None:
        self._code = code, is_chosen
        self.update()

    def check(self) -> None:
        """Even if the alignment is too large to be checked unasked."""
        self._asked_for = self._in_view
        self.retry()

    def subject(self) -> _Subject | None:
        is_small = self.document.current.cells.size <= _MOST_UNASKED_CELLS
        is_wanted = is_small or self._asked_for == self._in_view
        return self._in_view if is_wanted and not self.is_checked else None

    def work(self, subject: _Subject) -> Callable[[Progress], Findings]:
        return partial(
            find_problems,
            self.document.current.alignment(),
            subject.code,
            keeps_code=subject.is_code_chosen,
        )

    def take(self, subject: _Subject, result: Findings) -> None:
        subjects = dict.fromkeys([subject.code, result.code or subject.code])
        found = [(subject._replace(code=code), result.problems) for code in subjects]
        self._checked = [*found, *self._checked][:_MOST_REMEMBERED]
        if result.code and result.code != subject.code:
            self.fitting_code.set(result.code)
        self.update()

    def update(self) -> None:
        with held(self.changed):
            super().update()
            self._show()

    @property
    def _in_view(self) -> _Subject:
        version = self.document.current
        return _Subject(version.state.root, version.rows, version.alphabet, *self._code)

    @property
    def _remembered(self) -> list[Problem] | None:
        subject = self._in_view
        return next((found for each, found in self._checked if each == subject), None)

    def _show(self) -> None:
        version, checked = self.document.current, self._remembered
        made, is_as_made = version.origin or version, version.state.of_cells is version.state.root
        shown = (id(checked), made, version.state.root, id(version.rows), is_as_made, self.busy)
        if shown != self._shown:
            self._shown = shown
            self._gather(
                [each for each in checked or () if is_as_made or each.kind is not Kind.UNALIGNED],
                version.standing_warnings(),
            )

    def _gather(self, checked: list[Problem], warnings: tuple[Problem, ...]) -> None:
        warned = {(each.row, each.kind) for each in warnings}
        found = [*warnings, *(each for each in checked if (each.row, each.kind) not in warned)]
        rows = self.document.current.rows if found else ()
        self.places = {row.id: place for place, row in enumerate(rows)}
        self.found = sorted(
            (
                each
                for each in without_consequences(found)
                if each.row is None or each.row in self.places
            ),
            key=lambda each: each.kind.rank,
        )
        self.by_row = {}
        for each in self.found:
            if each.row is not None and each.kind is not Kind.CHANGED:
                self.by_row.setdefault(each.row, []).append(each)
        self.changed.emit()
