"""Slow saves, exports, sorts and edits show progress, and Cancel leaves all as it was."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from msaview.gui.widgets import patience
from msaview.gui.widgets.patience import ProgressBox
from msaview.model.errors import MsaviewError


@pytest.fixture
def slow(user, monkeypatch):
    """Makes all awaited work stand still until the box is up, and then lets `act` have the box."""

    def with_box(act):
        gate, run, threads = threading.Event(), patience._Work.run, []

        def gated(thread):
            threads.append(thread)
            gate.wait(60)
            run(thread)

        def seen(box):
            act(box)
            gate.set()

        monkeypatch.setattr(patience, "UNNOTICED_SECONDS", 0.001)
        monkeypatch.setattr(patience._Work, "run", gated)
        user.while_waiting = seen
        return threads

    return with_box


def cancel(box):
    box.cancel.click()


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("save_as", "old.aln"),
        ("save_project", "old.msaview"),
        ("export_pssm", "old.csv"),
    ],
)
def test_cancel_leaves_the_file_and_the_unsaved_mark(user, monkeypatch, command, name):
    user.open_rows("AC-GT", "ACCGT")
    user.drag((0, 1), (0, 2))
    target, listen = user.folder / name, patience._Work._listen
    is_up, threads = threading.Event(), []

    def held_at_the_end(thread, stage, share):
        if share == 1:
            threads.append(thread)
            is_up.wait(60)
        listen(thread, stage, share)

    def cancel_at_the_end(box):
        if threads:
            cancel(box)
            is_up.set()

    monkeypatch.setattr(patience._Work, "_listen", held_at_the_end)
    user.while_waiting = cancel_at_the_end
    before = set(user.folder.iterdir())
    user.expect_file_dialog(target)
    user.trigger(command)
    threads[0].join()
    assert set(user.folder.iterdir()) == before
    assert user.is_marked_unsaved
    assert user.session.messages.hint.value == f"Cancelled. {name} was not written."


@pytest.mark.parametrize("command", ["sort:length", "delete_columns", "crop", "delete_residues"])
def test_a_cancelled_edit_changes_nothing(user, slow, command):
    user.open_rows("AC-GT", "ACCGT")
    user.click(0, 1)
    threads = slow(cancel)
    user.trigger(command)
    threads[0].join()
    assert user.rows == ["AC-GT", "ACCGT"]
    assert user.document.history.undo_label is None
    assert user.session.messages.hint.value.startswith("Cancelled")


def test_what_jobs_deliver_waits_for_the_work_and_keeps_its_order(user, slow):
    user.open_rows("AC-GT", "ACCGT")
    events = []

    def post(box):
        if not events:
            events.append("posted")
            for name in ("first", "second"):
                user.window.pool.post(lambda name=name: events.append(name))
            QApplication.processEvents()

    slow(post)
    events.append(user.window.patiently("Working", lambda _: "outcome"))
    user.wait(lambda: len(events) == 4)
    assert events == ["posted", "outcome", "first", "second"]


def test_work_past_its_last_report_is_not_cancelled(user):
    is_pressed = threading.Event()

    def work(progress):
        progress.report(1.0)
        is_pressed.wait(60)
        return "written"

    user.while_waiting = lambda box: (cancel(box), is_pressed.set())
    assert user.window.patiently("Saving", work) == "written"
    assert not isinstance(QApplication.activeModalWidget(), ProgressBox)


def test_an_error_reaches_the_caller(user):
    def work(progress):
        raise MsaviewError("the disk is full")

    with pytest.raises(MsaviewError, match="disk is full"):
        user.window.patiently("Saving", work)


def test_the_graph_is_exported_by_a_job(user):
    user.open_rows("AC-T", "ACGT")
    user.expect_file_dialog(user.folder / "graph.gfa")
    user.trigger("export_graph")
    assert [job.title for job in user.session.jobs.running] == ["exporting graph.gfa"]
    user.wait_for_jobs()
    assert "P\ts0\t1+,2+,4+\t*" in (user.folder / "graph.gfa").read_text()
