"""Finding the rows that another file means by a name."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.numbering import without_range
from msaview.model.wording import listed

# An accession or an entry's name, as opposed to the country or date in `name|Brazil|2016`.
_IDENTIFIER = re.compile(r"(?=.*[A-Z])(?=.*[\d_])[A-Z\d_.]{6,}")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "_", without_range(name)).strip("_").casefold()


def _unversioned(name: str) -> str:
    """Only an accession has a version: `sample.1` and `sample.2` are two samples."""
    return re.sub(r"^([A-Za-z]{1,6}_?\d{5,})\.\d+$", r"\1", without_range(name)).casefold()


def _identifiers(title: str) -> set[str]:
    """The fields of `sp|P12345|NAME`, and an accession that starts the description."""
    name, word, *_ = [*title.split(None, 2), "", ""]
    fields = [each for each in without_range(name).split("|") if _IDENTIFIER.fullmatch(each)]
    fields = [*fields, *re.findall(r"^[A-Z]{1,6}_?\d[A-Z\d]{3,}\d(?:\.\d+)?$", word)]
    return {_unversioned(each) for each in fields}


def _index(keys_of_rows: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, keys in enumerate(keys_of_rows):
        for key in filter(None, keys):
            rows[key].append(row)
    return rows


class RowNames:
    """Tries the exact name first, and then looser ones: without `/start-end`, whatever the case and
    punctuation, and by accession. A loose name that fits different sequences finds none.
    """

    def __init__(self, alignment: Alignment) -> None:
        self._rows, self._labels = alignment.rows, alignment.labels
        self._stems = [without_range(row.name) for row in self._rows]
        self._exact = _index(
            {row.title, row.name, label}
            for row, label in zip(self._rows, self._labels, strict=True)
        )
        self._by_stem = _index([each] for each in self._stems)

    @cached_property
    def _by_plain_name(self) -> dict[str, list[int]]:
        return _index({_plain(row.name), _plain(row.title)} for row in self._rows)

    @cached_property
    def _by_identifier(self) -> dict[str, list[int]]:
        return _index(_identifiers(row.title) for row in self._rows)

    def is_exact(self, name: str) -> bool:
        return name in self._exact

    def rows_called(self, name: str) -> list[int]:
        if found := self._exact.get(name) or self._by_stem.get(name):
            return found
        identifiers = _identifiers(name) if " " not in name else ()
        for found in (
            self._by_plain_name.get(_plain(name), []),
            sorted({row for each in identifiers for row in self._by_identifier.get(each, ())}),
        ):
            if len({self._stems[row] for row in found}) == 1:
                return found
        return []

    def the_row_called(self, name: str) -> int:
        rows, labels = self.rows_called(name), self._labels
        if len(rows) == 1 or name in labels:
            return labels.index(name) if name in labels else rows[0]
        if rows:
            raise MsaviewError(f"{name} may be {listed([labels[row] for row in rows])}")
        raise MsaviewError(f"no row is called {name}; there are {listed(labels)}")
