"""How every analysis follows its document, runs in the background, goes stale and closes."""

from collections.abc import Callable
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from msaview.editing.document.document import Document
from msaview.editing.document.events import Event, Subscriptions, Watched
from msaview.editing.document.version import Version
from msaview.editing.jobs.job import Job
from msaview.editing.jobs.latest import Latest, LatestJob
from msaview.editing.jobs.pool import WorkerPool
from msaview.model.progress import Progress

Subject = TypeVar("Subject")
Result = TypeVar("Result")


class Analysis(Generic[Subject, Result]):
    """A result that is worked out again whenever what it depends on has changed.

    A subclass gives its `subject`, the `work` that computes the result, and the events after which
    to look. While newer work runs, the old `result` stays if it `fits`, and `is_current` is false.
    Work runs on a thread, or with `needs_kernels` in a worker process.
    """

    name: str
    needs_kernels = False

    def __init__(self, document: Document, pool: WorkerPool, *events: Event) -> None:
        self.document = document
        self.result: Result | None = None
        self.failure = ""
        self.changed = Event()
        self.job: Watched[Job | None] = Watched(None)  # the last one that a worker was given
        self._events, self._subscriptions = events, Subscriptions()
        self._worker = (
            LatestJob(pool, self.name, self.fail, self.job.set)
            if self.needs_kernels
            else Latest(pool.post, self.name)
        )
        self._asked: Subject | None = None
        self._answered: Subject | None = None
        self._is_following = False

    def subject(self) -> Subject | None:
        """All that the result depends on, cheap to compare. None if no result is wanted."""
        raise NotImplementedError

    def work(self, subject: Subject) -> Callable[[Progress], Result]:
        """It runs in the background, so it takes along all that it needs."""
        raise NotImplementedError

    def fits(self, old: Subject, new: Subject) -> bool:
        """Whether a result for the old subject may be shown until that for the new one comes."""
        return True

    def take(self, subject: Subject, result: Result) -> None:
        self._answered, self.result = subject, result
        self.changed.emit()

    def fail(self, cause: str) -> None:
        """A worker process could not finish. The next change of the subject tries again."""
        self.failure = cause
        self.changed.emit()

    def complete(self) -> None:
        """At once, for work that runs on a thread."""
        if (subject := self.subject()) is not None:
            self.take(
                subject, self.document.patiently(f"Working out {self.name}", self.work(subject))
            )

    def retry(self) -> None:
        if self.failure:
            self._asked = None
        self.update()

    @property
    def is_current(self) -> bool:
        return self._answered is not None and self._answered == self.subject()

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def begin(self) -> None:
        """Nothing runs before this, so that the residues can be on screen first."""
        if not self._is_following:
            self._is_following = True
            self._subscriptions.add(self.update, *self._events)
            self.update()

    def close(self) -> None:
        self._is_following = False
        self._subscriptions.clear()
        self._worker.stop()

    def update(self) -> None:
        subject = self.subject() if self._is_following else None
        if subject == self._asked:
            return
        asked, self._asked, self.failure = self._asked, subject, ""
        if not self._still_fits(asked):
            self._worker.stop()
        if subject is not None:
            self._worker.request(self.work(subject), partial(self._arrive, subject))
        if not self._still_fits(self._answered):  # also so that views hear of the new work
            self._answered = self.result = None
            self.changed.emit()

    def _still_fits(self, old: Subject | None) -> bool:
        return old is not None and self._asked is not None and self.fits(old, self._asked)

    def _arrive(self, subject: Subject, result: Result) -> None:
        if self._still_fits(subject):
            self.take(subject, result)


class Revision(NamedTuple):
    """A version as it is at one moment, for use in a subject. `ids` tells its rows."""

    version: Version
    number: int
    ids: bytes

    @classmethod
    def in_view(cls, document: Document) -> "Revision":
        return cls(document.current, document.current.revision, document.order.ids.tobytes())

    def leads_to(self, other: "Revision") -> bool:
        """Whether the other has the same rows, and is this version or its edited copy."""
        return self.version in (other.version, other.version.origin) and self.ids == other.ids
