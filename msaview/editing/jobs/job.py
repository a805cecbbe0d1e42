"""A call that runs in a worker process."""

import time
from collections.abc import Callable
from enum import Enum, auto
from typing import Any

from msaview.editing.document.events import Event
from msaview.model.sampling import Trace


class JobState(Enum):
    WAITING = auto()
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()
    CANCELLED = auto()


class Job:
    """A call and how far it has come: `function(*args, progress=...)`. All of it must pickle.

    One that sends a `trace` can be asked to sum up early.
    """

    def __init__(self, title: str, function: Callable[..., Any], *args: Any) -> None:
        self.title = title
        self.call: tuple[Callable[..., Any], tuple[Any, ...]] | None = (function, args)
        self.state = JobState.WAITING
        self.stage, self.share = "Waiting for a free core", 0.0
        self.compiling = False
        self.trace: Trace | None = None
        self.outcome: Any = None
        self.seconds = 0.0
        self.since = time.monotonic()
        self.error = ""
        self.changed, self.ended = Event(), Event()

    @property
    def active(self) -> bool:
        return self.state in (JobState.WAITING, JobState.RUNNING)

    @property
    def status(self) -> str:
        return "Compiling, on the first run only" if self.compiling else self.stage

    def hand_over(self, take: Callable[[Any], object], tell: Callable[[str], object]) -> None:
        """When it ends, its outcome goes to `take`, or else its error to `tell`."""
        self.ended.connect(
            lambda: take(self.outcome) if self.state is JobState.DONE else tell(self.error)
        )

    def begin(self, compiling: bool) -> None:
        self.state = JobState.RUNNING
        self.report("Starting", 0.0, compiling)

    def report(self, stage: str, share: float, compiling: bool) -> None:
        self.stage, self.share, self.compiling = stage, share, compiling
        self.changed.emit()

    def show(self, trace: Trace) -> None:
        self.trace = trace
        self.changed.emit()

    def end(self, state: JobState, error: str = "") -> None:
        self.state, self.error, self.call = state, error, None
        self.ended.emit()
