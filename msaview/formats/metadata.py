"""Tables of facts about the rows, as spreadsheets save them."""

import csv
import io
import re
from collections import Counter

from msaview.formats.row_names import RowNames
from msaview.model.errors import FormatError
from msaview.model.wording import counted, listed

_HAS_DIGIT = re.compile(r"\d")
_SAMPLED_LINES = 2000
_MOST_TITLE_LINES = 20


def parse(text: str, names: RowNames, notices: list[str]) -> dict[int, dict[str, str]]:
    """For each row that is named, its values by column. The column that names most rows joins."""
    table = _cells(text)
    width = max(map(len, table))
    table = [line + [""] * (width - len(line)) for line in table]
    key = _key_column(table, names)
    header, table = _split_header(table, key, names)
    values: dict[int, dict[str, str]] = {}
    strangers, repeated = [], []
    exact_first = sorted(table, key=lambda line: not names.is_exact(line[key]))
    for line in exact_first:
        rows = names.rows_called(line[key])
        own = {name: cell for name, cell in zip(header, line, strict=True) if name}
        if not rows and line[key]:
            strangers.append(line[key])
        elif [row for row in rows if values.setdefault(row, own) != own]:
            repeated.append(line[key])
    notices.append(f"Joined by the column “{header[key]}”.")
    if strangers:
        notices.append(f"No row for {counted(len(strangers), 'line')}: {listed(strangers)}.")
    if repeated:
        notices.append(f"Several lines differ for {listed(repeated)}; the first counts.")
    return values


def _cells(text: str) -> list[list[str]]:
    """With the separator that gives most lines the same number of cells."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = text[declared.end() :] if declared else text

    def lines(separator: str, text: str) -> list[list[str]]:
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True
        )
        try:
            cells = [[" ".join(cell.split()) for cell in line] for line in reader]
        except csv.Error as error:
            if separator != "\t":
                raise FormatError(f"the quotes do not match ({error})", reader.line_num) from None
            cells = [[cell.strip() for cell in line.split("\t")] for line in text.split("\n")]
        return [line for line in cells if any(line)]

    def evenness(separator: str) -> tuple[int, bool]:
        unquoted = re.sub(r'"[^"]*"', "", text[:100_000]).split("\n")
        counts = Counter(line.count(separator) for line in unquoted if separator in line)
        return max(counts.values(), default=0), separator != ","

    separator = declared[1] if declared else max("\t;,", key=evenness)
    if "\t" in text.lstrip().partition("\n")[0] and not declared:
        separator = "\t"
    table = lines(separator, text)
    if max(map(len, table), default=0) < 2:
        raise FormatError("this is no table, nor a file of features or partitions", 1)
    return table


def _key_column(table: list[list[str]], names: RowNames) -> int:
    for lines in (table[:_SAMPLED_LINES], table):
        hits = [
            len({row for cell in set(column) for row in names.rows_called(cell)[:1]})
            for column in zip(*lines, strict=True)
        ]
        if max(hits):  # of equals, one with a heading: R's line numbers have none
            return max(range(len(hits)), key=lambda at: (hits[at], bool(table[0][at])))
    raise FormatError("no column of this table has the names of the rows")


def _is_in_table(line: list[str], key: int) -> bool:
    """A title fills one cell. So may a header, if it leaves out that of the names."""
    filled = [index for index, cell in enumerate(line) if cell]
    return len(filled) > 1 or (len(line) == 2 and filled == [1] and key == 0)


def _split_header(
    table: list[list[str]], key: int, names: RowNames
) -> tuple[list[str], list[list[str]]]:
    """Without a header, the columns are numbered."""
    start = table[:_MOST_TITLE_LINES]
    first = next((at for at, line in enumerate(start) if _is_in_table(line, key)), 0)
    # Above the names of the columns may stand a line that groups them, with blanks between.
    is_grouping = len(table) > first + 1 and "" in table[first][1:] and all(table[first + 1])
    at = first + (
        is_grouping
        and not any(map(_HAS_DIGIT.search, table[first + 1]))
        and not names.rows_called(table[first + 1][key])
    )
    has_header = not names.rows_called(table[at][key])
    body, header, seen = table[at + has_header :], [], Counter[str]()
    for index, name in enumerate(table[at]):
        is_used = any(line[index] for line in body)
        name = (name.lstrip("#").strip() if has_header else "") or f"column {index + 1}" * is_used
        seen[name] += 1
        header.append(f"{name} {seen[name]}" if name and seen[name] > 1 else name)
    return header, body
