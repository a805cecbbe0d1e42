"""The pool of worker processes that runs jobs."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from msaview.editing.jobs.job import Job, JobState
from msaview.model.parallel import available_threads
from msaview.model.processes import NO_CONSOLE, kill_with_children
from msaview.model.scratch import ScratchFolder

# Hands a call from any thread to the thread that owns the documents.
Post = Callable[[Callable[[], object]], None]


class WorkerPool:
    """Runs a few jobs at once, and keeps one idle worker so that the next starts without delay.

    Progress changes no document, so it may go by a `post_progress` that is never held up.
    """

    def __init__(self, post: Post, post_progress: Post | None = None) -> None:
        self.post, self._post_progress = post, post_progress or post
        self._size = max(3, min(available_threads(), 8))
        self._workers: list[_Worker] = []
        self._queue: list[Job] = []
        self._closed = False

    def warm_up(self) -> None:
        if not self._workers and not self._closed:
            self._workers.append(_Worker(self._received))

    def submit(self, job: Job) -> None:
        self._queue.append(job)
        self._dispatch()

    def cancel(self, job: Job) -> None:
        if not job.active:
            return
        if job in self._queue:
            self._queue.remove(job)
        for worker in [each for each in self._workers if each.job is job]:
            self._dismiss(worker)
        job.end(JobState.CANCELLED)
        self._dispatch()
        self.warm_up()

    def sum_up(self, job: Job) -> None:
        """It then ends as usual, with what it has so far."""
        for worker in self._workers:
            if worker.job is job and job.trace:
                worker.write(None)

    def close(self) -> None:
        self._closed = True
        for job in [*self._queue, *(worker.job for worker in self._workers if worker.job)]:
            self.cancel(job)
        for worker in list(self._workers):
            self._dismiss(worker)

    def _dispatch(self) -> None:
        while self._queue and not self._closed:
            worker = next((each for each in self._workers if each.job is None), None)
            if worker is None and len(self._workers) >= self._size:
                return
            job = self._queue.pop(0)
            if worker is None:
                try:
                    worker = _Worker(self._received)
                except OSError as error:
                    job.end(JobState.FAILED, f"cannot start a worker process: {error.strerror}")
                    continue
                self._workers.append(worker)
            worker.start(job)
            job.begin(worker.compiling)
        for spare in [each for each in self._workers if each.job is None][1:]:
            self._dismiss(spare)

    def _dismiss(self, worker: "_Worker") -> None:
        self._workers.remove(worker)
        worker.stop()

    def _received(self, worker: "_Worker", kind: str, value: Any) -> None:
        post = self._post_progress if kind in ("progress", "compiling") else self.post
        post(partial(self._handle, worker, kind, value))

    def _handle(self, worker: "_Worker", kind: str, value: Any) -> None:
        if worker not in self._workers:
            return
        job = worker.job
        if kind == "compiling":
            worker.compiling = value
        elif kind == "lost":
            self._dismiss(worker)
        if job is None:
            return
        if kind == "trace":
            job.show(value)
            return
        if kind in ("progress", "compiling"):
            stage, share = value if kind == "progress" else (job.stage, job.share)
            job.report(stage, share, worker.compiling)
            return
        worker.job = None
        if kind == "done":
            job.outcome, job.seconds = value
            job.end(JobState.DONE)
        else:
            job.end(JobState.FAILED, value)
        self._dispatch()


class _Worker:
    def __init__(self, receive: Callable[["_Worker", str, Any], None]) -> None:
        self.job: Job | None = None
        self.compiling = False
        self._receive = receive
        self._scratch = ScratchFolder()  # so that a killed job leaves no litter
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "msaview.editing.jobs.worker", self._scratch.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "TMPDIR": str(self._scratch.path)},
            start_new_session=True,  # so that Ctrl+C in the terminal reaches the editor alone
            creationflags=NO_CONSOLE,
        )
        self._threads = [threading.Thread(target=self._read, name="worker replies", daemon=True)]
        self._threads[0].start()

    def start(self, job: Job) -> None:
        self.job = job
        writer = threading.Thread(
            target=self.write, args=[job.call], name="worker request", daemon=True
        )
        self._threads[1:] = [writer]
        writer.start()

    def stop(self) -> None:
        kill_with_children(self._process.pid)
        self._process.kill()
        for thread in self._threads:
            thread.join(timeout=1)
        for stream in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert stream
                stream.close()
        self._scratch.remove()

    def write(self, call: object) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # the reader reports a worker that is gone
            pickle.dump(call, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            while True:
                self._receive(self, *pickle.load(self._process.stdout))
        self._process.kill()
        code = self._process.wait()
        cause = f"the worker process ended unexpectedly (code {code}), perhaps for lack of memory"
        self._receive(self, "lost", cause)
