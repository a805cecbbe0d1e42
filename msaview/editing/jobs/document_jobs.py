"""The jobs that a user has started on one document."""

import time
from collections.abc import Callable
from typing import Any

from msaview.editing.document.document import Document
from msaview.editing.document.events import Event
from msaview.editing.document.messages import Messages
from msaview.editing.jobs.job import Job, JobState
from msaview.editing.jobs.pool import WorkerPool

_SLOW_SECONDS, _COSTLY_SECONDS = 0.5, 10


class DocumentJobs:
    """Lists jobs while they run, reports their failures, and ends them with the document.

    `running` are those that the user asked for, and `unasked` those of analyses that take a while.
    """

    def __init__(self, document: Document, pool: WorkerPool, messages: Messages) -> None:
        self.document, self.pool, self.messages = document, pool, messages
        self.running: list[Job] = []
        self.unasked: list[Job] = []
        self.changed = Event()
        self._edits = 0
        document.cells_changed.connect(self._count_edit)

    @property
    def costly(self) -> list[Job]:
        """Those that have run for too long to be dropped unasked."""
        return [each for each in self.running if time.monotonic() - each.since > _COSTLY_SECONDS]

    def run(self, job: Job, finished: Callable[[Any], object]) -> Job:
        """`finished` is given the outcome."""

        def ended() -> None:
            self.running.remove(job)
            self.changed.emit()
            if job.state is JobState.DONE:
                finished(job.outcome)
            elif job.state is JobState.FAILED:
                self.messages.tell(f"{job.title} failed: {job.error}", True)

        job.ended.connect(ended)
        self.running.append(job)
        self.changed.emit()
        self.pool.submit(job)
        return job

    def run_on_snapshot(self, job: Job, finished: Callable[[Any], object]) -> Job:
        """For a job whose outcome is of use only if the alignment is still as it was."""
        is_unchanged = self.watch()

        def if_unchanged(outcome: Any) -> None:
            if is_unchanged():
                finished(outcome)
            else:
                self.messages.tell(
                    f"The alignment changed while “{job.title}” ran. Please run it again."
                )

        return self.run(job, if_unchanged)

    def list_if_slow(self, job: Job | None) -> None:
        """Once it has run for half a second, it shows its progress and can be cancelled."""

        def look() -> None:
            assert job
            is_listed = job.active and time.monotonic() - job.since > _SLOW_SECONDS
            if is_listed != (job in self.unasked):
                (self.unasked.append if is_listed else self.unasked.remove)(job)
                self.changed.emit()

        if job:
            job.changed.connect(look)
            job.ended.connect(look)

    def watch(self) -> Callable[[], bool]:
        """A test of whether the cells in view are still what they are now."""
        edits = self._edits
        return lambda: edits == self._edits and not self.document.history.edit_in_progress

    def cancel_all(self) -> None:
        for job in [*self.unasked, *self.running][::-1]:
            self.pool.cancel(job)

    def _count_edit(self) -> None:
        self._edits += 1
