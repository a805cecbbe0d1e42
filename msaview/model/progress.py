"""How long work says where it is."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

if TYPE_CHECKING:
    from msaview.model.sampling import Trace

Item = TypeVar("Item")
Listener = Callable[[str, float], None]


class Watcher:
    """Is shown a sampler's trace as it grows. Once it `has_enough`, the sampler sums up."""

    has_enough = False

    def show(self, trace: "Trace") -> None:
        pass


class Progress:
    """Passes the stage's name and the finished share of the whole work to a listener.

    A listener cancels the work by raising. Work reports between kernel calls and keeps those
    short, so that an interrupt is never far from being seen.
    """

    def __init__(
        self,
        listener: Listener | None = None,
        name: str = "",
        span: tuple[float, float] = (0.0, 1.0),
        named: bool = False,
        watcher: Watcher | None = None,
    ) -> None:
        self.watcher = watcher
        self._listener = listener
        self._name = name
        self._span = span
        self._keeps_name = named

    def stage(self, name: str, start: float, stop: float) -> "Progress":
        """Begin the part of this work between two shares."""
        name = self._name if self._keeps_name else name
        span = (self._at(start), self._at(stop))
        part = Progress(self._listener, name, span, True, self.watcher)
        part.report(0.0)
        return part

    def part(self, start: float, stop: float) -> "Progress":
        """The part of this work between two shares, under the same name."""
        span = (self._at(start), self._at(stop))
        return Progress(self._listener, self._name, span, self._keeps_name, self.watcher)

    def also_telling(self, other: Listener) -> "Progress":
        def both(name: str, share: float) -> None:
            other(name, share)
            if self._listener:
                self._listener(name, share)

        return Progress(both, self._name, self._span, self._keeps_name, self.watcher)

    def report(self, share: float) -> None:
        if self._listener:
            self._listener(self._name, self._at(share))

    def over(self, items: Sequence[Item]) -> Iterator[Item]:
        """Yield the items, each an equal share of the work."""
        for done, item in enumerate(items):
            self.report(done / len(items))
            yield item

    def _at(self, share: float) -> float:
        start, stop = self._span
        return start + share * (stop - start)


SILENT = Progress()


class Patience(Protocol):
    """Waits for work that only reads the models, and gives its outcome, or CancelledError.

    Work that reports a share of 1 can no longer be cancelled, and may then leave a trace.
    """

    def __call__(self, title: str, work: Callable[[Progress], Item]) -> Item: ...


def at_once(title: str, work: Callable[[Progress], Item]) -> Item:
    return work(SILENT)
