"""The syntax of NEXUS: commands that end in `;`, with quotes and nested comments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from msaview.model.errors import FormatError

# A quote counts only at the start of a word, and if it closes on its own line.
_QUOTED = r"""(?<![^\s=\]])(?:'(?:[^'\n]|'')*'|"[^"\n]*")"""
_SPECIAL = re.compile(rf"{_QUOTED}|[\[;]")
_BRACKET = re.compile(r"[\[\]]")
WORD = re.compile(rf"{_QUOTED}|\S+")


class Command(NamedTuple):
    """`text` follows the name and starts on `line`. Comments are gone, but not their line ends."""

    name: str
    text: str
    line: int

    @property
    def settings(self) -> dict[str, str]:
        """`key=value` pairs, and bare keys with an empty value."""
        pairs = re.findall(r"""(\w+)(?:\s*=\s*("[^"]+"|'[^']+'|\w+\([^)]*\)|\S+))?""", self.text)
        return {
            key.lower(): value if len(value) == 1 else value.strip("\"'") for key, value in pairs
        }


def commands(text: str, line: int) -> Iterator[Command]:
    pieces: list[str] = []
    at = 0
    while special := _SPECIAL.search(text, at):
        pieces.append(text[at : special.start()])
        at = special.end()
        if special[0] == "[":
            depth = 1
            while depth:
                bracket = _BRACKET.search(text, at)
                if bracket is None:
                    raise FormatError(
                        "a '[' comment is never closed", line + "".join(pieces).count("\n")
                    )
                depth, at = depth + (1 if bracket[0] == "[" else -1), bracket.end()
            pieces.append("\n" * text.count("\n", special.start(), at))
        elif special[0] == ";":
            whole = "".join(pieces)
            if name := re.match(r"\s*(\S+)", whole):
                yield Command(name[1].lower(), whole[name.end() :], line + name[0].count("\n"))
            line, pieces = line + whole.count("\n"), []
        else:
            pieces.append(special[0])
    rest = "".join(pieces) + text[at:]
    if rest.split()[:1] and rest.split()[0].lower() == "matrix":
        raise FormatError(
            "the matrix has no closing ';'; is the file cut off?", line + rest.rstrip().count("\n")
        )


def unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return word[1:-1].replace("''", "'")
    return word
