import os
import queue
import signal
import subprocess
import sys
import tempfile
import time

import pytest

from msaview.editing.analyses.tallies import TallyAnalysis
from msaview.editing.document.messages import Messages
from msaview.editing.edits import aligning, gap_edits
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.jobs.job import Job, JobState
from msaview.editing.jobs.pool import WorkerPool
from msaview.methods.running import Request
from msaview.model.scratch import ScratchFolder
from tests.editing.documents import document_of, rows_of, select
from tests.paths import ROOT


def forever(progress):
    progress.stage("Spinning", 0.5, 1.0)
    time.sleep(600)


def broken(progress):
    return 1 / 0


def dying(progress):
    os._exit(9)


class Loop:
    def __init__(self):
        self.calls = queue.Queue()
        self.pool = WorkerPool(self.calls.put)
        self.messages = []

    def until(self, condition):
        while not condition():
            self.calls.get(timeout=120)()

    def jobs(self, *rows):
        told = Messages()
        told.changed.connect(lambda: self.messages.append((told.text, told.is_failure)))
        return DocumentJobs(document_of(*rows), self.pool, told)


@pytest.fixture
def loop(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    loop = Loop()
    yield loop
    loop.pool.close()


def test_jobs_run_side_by_side_and_cancel_even_when_they_never_look_up(loop):
    jobs = [Job("a", forever), Job("b", forever)]
    for job in jobs:
        loop.pool.submit(job)
    loop.until(lambda: all(job.stage == "Spinning" for job in jobs))
    loop.pool.cancel(jobs[0])
    assert [job.state for job in jobs] == [JobState.CANCELLED, JobState.RUNNING]


@pytest.mark.parametrize(("function", "cause"), [(broken, "ZeroDivisionError"), (dying, "code 9")])
def test_a_failure_becomes_a_message_and_the_pool_lives_on(loop, function, cause):
    jobs = loop.jobs("GATACGTTC", "GATAGTTC")
    jobs.run(Job("method", function), pytest.fail)
    aligning.align(jobs, Request("muscle"))
    loop.until(lambda: not jobs.running)
    [(message, is_failure)] = loop.messages
    assert is_failure and cause in message
    assert rows_of(jobs.document) == ["GATACGTTC", "GATA-GTTC"]


def test_a_result_never_displaces_edits_made_while_it_ran(loop):
    jobs = loop.jobs("ACGTT", "AGTT")
    document = jobs.document
    aligning.align(jobs, Request("muscle"))
    select(document, [0], 0, 1)
    gap_edits.insert_gaps(document, 2)
    loop.until(lambda: not jobs.running)
    assert [version.label for version in document.versions] == ["opened", "edited", "muscle"]
    assert rows_of(document) == ["--ACGTT", "AGTT---"]
    assert "“muscle” is ready" in loop.messages[0][0]


def test_closing_cancels_what_is_running(loop):
    jobs = loop.jobs("ACGT", "AGT")
    job = aligning.align(jobs, Request("muscle"))
    jobs.cancel_all()
    assert job.state is JobState.CANCELLED
    assert len(jobs.document.versions) == 1


def test_large_alignments_are_counted_in_the_background_despite_edits(loop):
    jobs = loop.jobs("ACGT" * 60_000, "ACGT" * 60_000)
    document = jobs.document
    assert document.current.tally is None
    tallies = TallyAnalysis(document, loop.pool)
    tallies.begin()
    select(document, [0], 0, 1)
    gap_edits.insert_gaps(document, 4)
    loop.until(lambda: all(version.tally for version in document.versions))
    scores = [version.tally.sum_of_pairs(document.scoring.scheme) for version in document.versions]
    assert scores == [5 * 240_000, 5 * 239_996 - 2 * (12 + 3 * 2)]
    tallies.close()


EDITOR = """
import time
from msaview.editing.jobs.job import Job
from msaview.editing.jobs.pool import WorkerPool
from tests.editing.jobs.test_jobs import forever

pool = WorkerPool(lambda call: call())
pool.submit(job := Job("spinning", forever))
while job.stage != "Spinning":
    time.sleep(0.01)
print(pool._workers[0]._process.pid, flush=True)
time.sleep(600)
"""


@pytest.mark.parametrize("worker_too", [False, True])
def test_a_killed_editor_leaves_no_folder_behind(tmp_path, monkeypatch, worker_too):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "-c", EDITOR], env=environment, stdout=subprocess.PIPE
    ) as editor:
        worker = int(editor.stdout.readline())
        ScratchFolder().remove()
        assert len(list(tmp_path.iterdir())) == 1
        if worker_too:
            editor.send_signal(signal.SIGSTOP)
            os.kill(worker, signal.SIGKILL)
        editor.kill()
    if worker_too:
        assert len(list(tmp_path.iterdir())) == 1
        ScratchFolder().remove()
    for _ in range(3000):
        if list(tmp_path.iterdir()):
            time.sleep(0.01)
    assert list(tmp_path.iterdir()) == []
