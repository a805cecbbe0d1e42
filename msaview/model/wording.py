"""Numbers and lists as messages spell them."""

import re
from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """'1 row', '2,000 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """The first few names, and how many are left."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def joined(parts: Sequence[str]) -> str:
    """'a', 'a and b', 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def printable(text: str) -> str:
    """With a visible stand-in for each character that cannot be drawn, and that XML forbids."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def duration(seconds: float) -> str:
    """In the largest unit that it fills."""
    for unit, size in (("year", 3.156e7), ("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= size:
            return counted(round(seconds / size), unit) if seconds < 1e11 else "thousands of years"
    return counted(max(1, round(seconds)), "second")


def natural_key(text: str) -> list[str | int]:
    """Sorts seq2 before seq10, and ignores case."""
    parts = re.split(r"([0-9]{1,30})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def as_sentence(cause: object) -> str:
    """From an error's message, which has no capital and no full stop."""
    return f"{str(cause)[:1].upper()}{str(cause)[1:]}."
