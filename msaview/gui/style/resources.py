"""The examples that ship with the program."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from msaview.model.shipped import RESOURCES


@dataclass(frozen=True)
class Example:
    """A file that ships with the program, and its credit."""

    file: str
    title: str
    summary: str
    source: str
    opens_whole: bool = False
    has_card: bool = True  # on the start page
    structures: Sequence[str] = ()

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / self.file

    @property
    def structure_paths(self) -> list[Path]:
        return list(map(self.path.with_name, self.structures))


def examples(kind: str = "example") -> list[Example]:
    listing = (RESOURCES / "examples" / "examples.toml").read_text(encoding="utf-8")
    return [Example(**entry) for entry in tomllib.loads(listing)[kind]]
