"""Errors whose message is written for the user."""

from collections.abc import Iterator
from contextlib import contextmanager


class MsaviewError(Exception):
    """A request that cannot be met. The message is one line and names the cause."""


class FormatError(MsaviewError):
    """Input that cannot be read, with the line at fault where there is one."""

    def __init__(self, cause: str, line: int | None = None, source: str = "") -> None:
        super().__init__(cause, line, source)
        self.cause = cause
        self.line = line
        self.source = source

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else ""]))
        return f"{place}: {self.cause}" if place else self.cause


@contextmanager
def errors_in(source: str) -> Iterator[None]:
    """Name the file in any FormatError."""
    try:
        yield
    except FormatError as error:
        raise FormatError(error.cause, error.line, source) from None


class CancelledError(MsaviewError):
    """The user did not want to wait, and nothing has changed."""

    def __init__(self) -> None:
        super().__init__("it was cancelled")
