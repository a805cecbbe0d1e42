"""A model of a user at the window. MSAVIEW_MODEL_EXAMPLES sets how many sittings are tried.

The model knows nothing of how the editor tracks its files. It reads them back.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

import msaview
from msaview.editing.edits import aligning, content_edits, row_edits
from msaview.editing.jobs.job import JobState
from msaview.editing.storage import archive, journal_file, recovery
from msaview.gui.widgets import dialogs
from msaview.methods.running import Request
from msaview.model.progress import SILENT
from tests.editing.edits.test_gap_edits import assert_scores_are_live

EXAMPLES = int(os.environ.get("MSAVIEW_MODEL_EXAMPLES", "25"))
SHRINKS = "MSAVIEW_MODEL_EXAMPLES" in os.environ  # it takes minutes
SEED = int(os.environ.get("MSAVIEW_MODEL_SEED", "0"))
GAP_KEYS = [
    "insert", "insert_left", "insert_others", "delete_left", "delete_right", "slide_left",
    "slide_right", "drop_empty", "remove_gaps", "lock",
]  # fmt: skip
ROW_AND_COLUMN_EDITS = [
    "delete_rows", "duplicate_rows", "move_up", "move_down", "sort:name", "sort:length",
    "hide_rows", "show_rows", "reverse_complement", "delete_columns", "crop", "delete_residues",
    "delete_version", "hide_columns", "settle",
]  # fmt: skip
ANY = st.integers(0, 11)
PLACE = st.tuples(ANY, ANY, ANY, ANY)


@st.composite
def inputs(draw):
    """Unaligned, or aligned with up to three empty last columns."""
    rows = draw(st.lists(st.text("ACGT--", min_size=3, max_size=7), min_size=3, max_size=5))
    rows = ["A" + row for row in rows]
    if draw(st.booleans()):
        return [row.replace("-", "") for row in rows]
    width = max(map(len, rows)) + draw(st.integers(0, 3))
    return [row.ljust(width, "-") for row in rows]


def name_of(index, row):
    return "edcba"[index] + f"/11-{10 + len(row.replace('-', ''))}" * (index % 2)


def content(document, version):
    alignment = document.alignment_to_save(version)
    return alignment.names, alignment.sequences


def contents_on_disk(folder):
    for path in folder.iterdir():
        if path.suffix == ".msaview":
            document = archive.open_document(path)[0].document
            yield from (content(document, version) for version in document.versions)
        else:
            alignment = msaview.read(path)
            yield alignment.names, alignment.sequences


def trimmed(found):
    """A FASTA file cannot say that rows of one length are unaligned."""
    return found[0], [row.rstrip("-") for row in found[1]]


class Sitting(RuleBasedStateMachine):
    def __init__(self, user, monkeypatch):
        super().__init__()
        self.user, self.window = user, user.window
        self.folder = Path(tempfile.mkdtemp(dir=user.folder))
        monkeypatch.setattr(dialogs, "ask", self.answer)
        monkeypatch.setattr(dialogs, "choose_target", self.choose_target)
        monkeypatch.setattr(dialogs, "show_error", lambda *_: None)
        self.choices, self.answers_given, self.jobs = [], [], []
        monkeypatch.setattr(self.window.pool, "submit", self.jobs.append)

    def answer(self, parent, headline, detail, answers):
        options = [*answers, None]
        self.answers_given.append(
            options[self.choices.pop() % len(options)] if self.choices else None
        )
        return self.answers_given[-1]

    def choose_target(self, parent, title, suggestion, kinds, kind):
        """The name on offer, or one of a few that may well be taken."""
        if not self.choices:
            return None
        names = [suggestion.name + kinds[kind][0]] * 3 + ["a.fa", "b.fa", "p.msaview"]
        name = names[self.choices.pop() % len(names)]
        if name == "input.fasta":
            self.answers_given.append("Overwrite")  # the file dialog asks
        return self.folder / name, kind

    @initialize(rows=inputs())
    def open_a_file(self, rows):
        self.path = self.folder / "input.fasta"
        self.path.write_text(
            "".join(f">{name_of(at, row)}\n{row}\n" for at, row in enumerate(rows))
        )
        self.start(self.path)
        self.raw = self.path.read_text() if self.document.current.ragged else None

    def start(self, path):
        self.window.opening.open(path)
        self.document, self.journal = self.user.document, self.user.session.start_journal()
        self.user.session.missing_tree.begin()
        self.at_start = self.contents()

    def command(self, name):
        self.window.commands.refresh()
        self.window.commands[name].trigger()

    def step(self, name):
        assert self.window.commands[name].isEnabled()
        self.window.commands[name].trigger()

    def select(self, row, rows, column, columns):
        shown, width = self.document.order.rows, max(1, self.document.current.width)
        first = column % width
        chosen = shown[row % len(shown) :][: 1 + rows % 3]
        self.document.selection.set(chosen, first, min(width, first + 1 + columns % 4))

    @rule(edits=st.lists(st.tuples(st.sampled_from(GAP_KEYS), PLACE), min_size=1, max_size=3))
    def edit_gaps(self, edits):
        for name, place in edits:
            self.edit_rows_or_columns(name, place)

    @rule(name=st.sampled_from(ROW_AND_COLUMN_EDITS), place=PLACE)
    def edit_rows_or_columns(self, name, place):
        self.select(*place)
        self.command(name)

    @rule(
        edits=st.lists(
            st.tuples(st.sampled_from(ROW_AND_COLUMN_EDITS), st.sampled_from(GAP_KEYS), PLACE),
            min_size=2,
            max_size=3,
        )
    )
    def edit_both_in_turn_and_undo(self, edits):
        earlier, depth = self.contents(), len(self.document.history._done)
        for of_rows, of_gaps, place in edits:
            self.edit_rows_or_columns(of_rows, place)
            self.edit_rows_or_columns(of_gaps, place)
        self.undo_and_redo(depth, earlier)

    @rule(row=ANY, column=ANY, letter=st.sampled_from("ACGT"))
    def type_or_rename(self, row, column, letter):
        self.select(row, 0, column, 0)
        if letter == "A":
            row_edits.rename(self.document, self.document.selection.cursor.row, f"new{column}")
        else:
            content_edits.type_over(self.document, letter)

    @rule(method=st.sampled_from(["star", "muscle"]), show=st.booleans(), wait=ANY)
    def run_a_method(self, method, show, wait):
        aligning.align(self.user.session.jobs, Request(method), show=show)
        if wait % 4 < 3:
            self.finish_the_jobs()

    @precondition(lambda self: self.jobs)
    @rule()
    def finish_the_jobs(self):
        """Here and not in a worker, so that the model decides when they end."""
        while self.jobs:
            if (job := self.jobs.pop(0)).active:
                job.outcome = job.call[0](*job.call[1], progress=SILENT)
                job.end(JobState.DONE)

    @rule(which=ANY)
    def turn_to_a_version(self, which):
        self.document.show(self.document.versions[which % len(self.document.versions)])

    @rule(name=st.sampled_from(["undo", "undo", "redo"]), times=st.integers(1, 3))
    def travel(self, name, times):
        for _ in range(times):
            self.command(name)

    @precondition(lambda self: self.document.history.undo_label)
    @rule()
    def undo_everything_and_redo_it(self):
        self.undo_and_redo(0, self.at_start)

    def contents(self):
        return {each: content(self.document, each) for each in self.document.versions}

    def undo_and_redo(self, depth, earlier):
        self.window.commands.refresh()
        document, steps = self.document, len(self.document.history._done) - depth
        before = {each: found for each, found in self.contents().items() if each.editable}
        for _ in range(steps):
            self.step("undo")
            assert_scores_are_live(document)
        assert {each: content(document, each) for each in earlier} == earlier
        assert all(each in earlier for each in document.versions if each.editable)
        for _ in range(steps):
            self.step("redo")
        assert {each: content(document, each) for each in before} == before

    @rule(
        name=st.sampled_from(["save", "save", "save_as", "save_project"]),
        choices=st.lists(ANY, min_size=1, max_size=4),
    )
    def save(self, name, choices):
        self.choices = choices
        self.command(name)

    @rule(choices=st.lists(ANY, max_size=6), which=ANY)
    def close_and_open_again(self, choices, which):
        self.choices, given = choices, len(self.answers_given)
        work = self.work()
        self.command("close")
        if self.window.session is None:
            if "Discard" not in self.answers_given[given:]:
                self.assert_is_on_disk(work)
            files = sorted(self.folder.iterdir())
            self.start(files[which % len(files)])

    def work(self):
        document = self.document
        return [content(document, each) for each in document.versions if each.editable]

    def assert_is_on_disk(self, work):
        found = list(map(trimmed, contents_on_disk(self.folder)))
        assert all(trimmed(each) in found for each in work)

    @invariant()
    def what_is_not_on_disk_is_marked_and_journalled(self):
        document = self.document
        assert self.journal.flush()
        journals = list(journal_file.journal_folder().glob("*.journal"))
        assert len(journals) == self.user.is_marked_unsaved
        if not journals:
            self.assert_is_on_disk([*self.work(), content(document, document.current)])
            return
        back = recovery.Orphan(journals[0], None).read().document
        assert [content(back, each) for each in back.versions] == [
            content(document, each) for each in document.versions
        ]
        assert [each.rows for each in back.versions] == [each.rows for each in document.versions]

    @invariant()
    def the_unaligned_input_gives_way_to_an_alignment_only_when_told_to(self):
        if self.raw and "Overwrite" not in self.answers_given:
            assert "-" not in self.path.read_text() or msaview.read(self.path).ragged

    @invariant()
    def the_window_can_paint_and_the_scores_are_right(self):
        self.user.tab.repaint()
        assert_scores_are_live(self.document)
        assert np.array_equal(self.document.order.ids, [r.id for r in self.document.current.rows])

    def teardown(self):
        while self.window.tabs.count():
            self.window.tabs.remove(self.window.tabs.widget(0))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_no_order_of_edits_saves_and_closes_loses_work(user, monkeypatch):
    run_state_machine_as_test(
        seed(SEED)(lambda: Sitting(user, monkeypatch)),
        settings=settings(
            max_examples=EXAMPLES,
            stateful_step_count=40,
            deadline=None,
            phases=[Phase.generate, *[Phase.shrink] * SHRINKS],
            database=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
