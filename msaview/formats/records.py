"""What every reader collects, and the rules for the characters of a sequence."""

import re
import string
from collections.abc import Iterator
from dataclasses import dataclass, field

from msaview.model.alphabet import Alphabet
from msaview.model.annotations import NO_ANNOTATIONS, Annotations
from msaview.model.errors import FormatError
from msaview.model.wording import counted

_SYMBOLS = (string.ascii_letters + "*?!/-.~").encode()
_IGNORED = (string.whitespace + string.digits).encode()
_ZERO_IF_INVALID = bytes(byte if byte in _SYMBOLS else 0 for byte in range(256))
_WIDE_SPACES = re.compile(r"[\s\u200b]")


@dataclass
class Records:
    """One alignment as a reader found it.

    A reader accounts for all that a save would not write back: `extras` names what it skipped, and
    each of `changes` is a sentence on what it altered. `notices` tell of anything else that is odd.

    `label` tells one alignment of a file from the others, `variant` names the format if the reader
    knows it better than its caller, and `alphabet` is the one that the file declares.
    The `annotations` know each row by its index.
    """

    titles: list[str] = field(default_factory=list)
    sequences: list[bytes] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    extras: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    label: str = ""
    variant: str = ""
    alphabet: Alphabet | None = None
    complex_line: str = ""
    annotations: Annotations = NO_ANNOTATIONS

    def note_skipped(self, count: int, noun: str, place: str = "") -> None:
        if count:
            self.extras.append(f"{counted(count, noun)} {place}".strip())

    def note_text_before(self, text: bytes, what: str) -> None:
        self.note_skipped(sum(1 for _ in numbered_lines(text)), "line", f"before {what}")

    def join_words_of_names(self) -> None:
        """For formats whose names hold blanks: ours end at the first, so they get `_` for them."""
        names = ["_".join(title.split()) for title in self.titles]
        if count := sum(
            name != title.strip() for name, title in zip(names, self.titles, strict=True)
        ):
            self.changes.append(f"Blanks in {counted(count, 'name')} are read and saved as '_'.")
        self.titles = names


def plain_symbols(text: bytes) -> bytes | None:
    """The residues and gaps without blanks and position numbers; None if anything else is there."""
    symbols = text.translate(_ZERO_IF_INVALID, _IGNORED)
    return None if 0 in symbols else symbols


def line_symbols(text: bytes, line: int | None) -> bytes:
    """Like `plain_symbols`, but lets Unicode blanks pass and names any other stray character."""
    symbols = plain_symbols(text)
    if symbols is None:
        narrow = _WIDE_SPACES.sub("", text.decode())
        symbols = plain_symbols(narrow.encode())
        if symbols is None:
            stray = next(each for each in narrow if plain_symbols(each.encode()) is None)
            hint = "; a name must start on a line of its own" if stray == ">" else ""
            raise FormatError(f"{stray!r} is neither a residue nor a gap{hint}", line)
    return symbols


def with_dashes(sequence: bytes) -> bytes:
    """Spell every gap as `-`."""
    return sequence.replace(b".", b"-").replace(b"~", b"-")


def numbered_lines(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The lines that are not blank, stripped."""
    lines = enumerate(data.replace(b"\xc2\xa0", b" ").split(b"\n"), 1)
    return ((number, line) for number, text in lines if (line := text.strip()))


def require_equal_lengths(records: Records, line: int) -> None:
    for title, sequence in zip(records.titles, records.sequences, strict=True):
        if len(sequence) != len(records.sequences[0]):
            raise FormatError(
                f"{title.split(' ')[0]} has {len(sequence):,} columns, but the first row has "
                f"{len(records.sequences[0]):,}",
                line,
            )
