"""Work where only the newest request matters: short on a thread, long in a worker process."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from msaview.editing.jobs.job import Job, JobState
from msaview.editing.jobs.pool import Post, WorkerPool
from msaview.model.progress import Progress

Outcome = TypeVar("Outcome")
CANCELLED = "it was cancelled"


class _StoppedError(Exception):
    pass


class _Requests:
    """Runs one request at a time. Of those that come meanwhile, the last runs."""

    _next: tuple[Callable[[Progress], Any], Callable[[Any], object]] | None = None

    @property
    def busy(self) -> bool:
        raise NotImplementedError

    def request(
        self, work: Callable[[Progress], Outcome], done: Callable[[Outcome], object]
    ) -> None:
        self._next = (work, done)
        if not self.busy:
            self._start()

    def _start(self) -> None:
        raise NotImplementedError


class Latest(_Requests):
    """On a thread."""

    def __init__(self, post: Post, name: str) -> None:
        self._post, self._name = post, name
        self._thread: threading.Thread | None = None
        self._stopping = False

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def stop(self) -> None:
        """Drop what is running and what is waiting."""
        self._next, self._stopping = None, True
        if self._thread:
            self._thread.join()
            self._thread = None

    def _start(self) -> None:
        if self._next:
            self._thread = threading.Thread(target=self._run, args=self._next, name=self._name)
            self._next, self._stopping = None, False
            self._thread.start()

    def _run(self, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        ending: Callable[[], object]
        try:
            ending = partial(done, work(Progress(self._check)))
        except _StoppedError:
            return
        except Exception as error:
            ending = partial(_raise, error)
        self._post(partial(self._finish, threading.current_thread(), ending))

    def _finish(self, thread: threading.Thread, ending: Callable[[], object]) -> None:
        if thread is self._thread:
            thread.join()
            self._thread = None
            self._start()
            ending()

    def _check(self, stage: str, share: float) -> None:
        if self._stopping:
            raise _StoppedError


class LatestJob(_Requests):
    """In a worker process, so the work must pickle."""

    def __init__(
        self,
        pool: WorkerPool,
        name: str,
        failed: Callable[[str], object],
        started: Callable[[Job], object],
    ) -> None:
        self._pool, self._name, self._failed, self._started = pool, name, failed, started
        self._stopping = False
        self._job: Job | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def stop(self) -> None:
        self._next = None
        if self._job:
            self._stopping = True
            self._pool.cancel(self._job)
            self._stopping = False

    def _start(self) -> None:
        if self._next:
            (work, done), self._next = self._next, None
            job = self._job = Job(self._name, work)
            job.ended.connect(partial(self._finish, job, done))
            self._started(job)
            self._pool.submit(job)

    def _finish(self, job: Job, done: Callable[[Any], object]) -> None:
        self._job = None
        if job.state is JobState.CANCELLED:
            self._next = None
            if not self._stopping:
                self._failed(CANCELLED)
            return
        self._start()
        if job.state is JobState.DONE:
            done(job.outcome)
        else:
            self._failed(job.error)


def _raise(error: Exception) -> None:
    raise error
