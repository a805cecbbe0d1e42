"""Sets of columns as NEXUS and RAxML spell them: `1-500 502-900\\3`."""

import re
from collections.abc import Mapping

import numpy as np

from msaview.formats.nexus_commands import unquoted
from msaview.model.alignment import Indices
from msaview.model.errors import FormatError

_ITEM = re.compile(
    r"(?P<first>\d{1,10}|\.)(?:\s*-\s*(?P<last>\d{1,10}|\.))?(?:\s*[\\/]\s*(?P<step>\d{1,9}))?"
    r"(?![^\s,])|'(?:[^']|'')*'|[^\s,]+"
)


def columns_in(text: str, width: int, line: int, named: Mapping[str, Indices]) -> Indices:
    """`.` is the last column, and `named` are the earlier sets, by their names in lower case."""
    pieces = [np.zeros(0, np.intp)]
    for item in _ITEM.finditer(text):
        name = unquoted(item[0]).lower()
        if item["first"]:
            first, last = (
                width if each == "." else int(each)
                for each in (item["first"], item["last"] or item["first"])
            )
            step = int(item["step"] or 1)
            if not (1 <= first <= last and step):
                raise FormatError(f"{item[0]} is not a range of columns", line)
            if range(first, last + 1, step)[-1] > width:
                raise FormatError(f"{item[0]} reaches beyond the {width:,} columns", line)
            pieces.append(np.arange(first - 1, last, step))
        elif name in named or name == "all":
            pieces.append(named[name] if name in named else np.arange(width))
        else:
            raise FormatError(f"{item[0][:40]} is neither a range of columns nor a set", line)
    return np.unique(np.concatenate(pieces))


def ranges_of(columns: Indices) -> list[range]:
    """In steps of one or of three, whichever makes fewer."""

    def in_steps(step: int) -> list[range]:
        found = []
        for phase in range(step):
            some = columns[columns % step == phase]
            ends = np.flatnonzero(np.diff(some, append=-step - 1) != step)
            firsts = some[np.append(0, ends[:-1] + 1)] if len(some) else some
            found += [
                range(first, last + 1, step)
                for first, last in zip(firsts.tolist(), some[ends].tolist(), strict=True)
            ]
        return sorted(found, key=lambda each: each.start)

    return min(in_steps(1), in_steps(3), key=len)


def spelt(columns: Indices, separator: str = " ") -> str:
    return separator.join(
        f"{each[0] + 1}-{each[-1] + 1}" + "\\3" * (each.step == 3)
        if len(each) > 1
        else str(each[0] + 1)
        for each in ranges_of(columns)
    )
