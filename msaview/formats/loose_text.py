"""Sequences in no format, as they are copied from a spreadsheet, a paper or an order form."""

import re

_PRIMER_ENDS = re.compile(r"(?<!\w)5['′’][ -]*([A-Za-z ]+?)[ -]*3['′’]")
_BASES = r"(?i:[ACGTURYSWKMBDHVNI][ACGTURYSWKMBDHVNI -]{9,})"
_SEQUENCE = re.compile(rf"{_BASES}|[A-Z*-]{{10,}}")
_NAME_THEN_BASES = re.compile(rf"(?!\d+ |(?i:[ACGTUN]+) )(\S+) +({_BASES})")
_SHORTEST_WRAP = 50  # letters in a line


def without_primer_ends(text: str) -> str:
    """`5'-ACGT-3'` is `ACGT`. A FASTA title stays as it is."""
    lines = text.split("\n")
    return "\n".join(each if each[:1] == ">" else _PRIMER_ENDS.sub(r"\1", each) for each in lines)


def as_fasta(text: str) -> str | None:
    """Of a table with a name and a sequence in each line, or of a list of short sequences."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    records = list(map(_named, lines))
    if len(lines) > 1 and records[0] is None and _cells(lines[0])[1:]:  # a heading
        del records[0]
    if all(records):
        return "".join(filter(None, records))
    if len(lines) > 1 and all(_is_short_sequence(line) for line in lines):
        return "".join(f">pasted_{number}\n{line}\n" for number, line in enumerate(lines, 1))
    return None


def is_table(text: str) -> bool:
    """Whether some line has a name, which must not be read as residues."""
    return any(len(_cells(line)) > 1 for line in text.splitlines())


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split("[\t,;:]", line) if cell.strip()]


def _named(line: str) -> str | None:
    name, *others = _cells(line) or [""]
    if not others and (found := _NAME_THEN_BASES.fullmatch(line)):
        name, others = found[1], [found[2]]
    sequence = max(filter(_SEQUENCE.fullmatch, others), key=len, default=None)
    return sequence and f">{name}\n{sequence}\n"


def _is_short_sequence(line: str) -> bool:
    return _SEQUENCE.fullmatch(line) is not None and len(line.replace(" ", "")) < _SHORTEST_WRAP
