"""Sequences in no format, as they are copied from a spreadsheet, a paper or an order form."""

import re

_PRIMER_ENDS = re.compile(r"(?<!\w)5['′’][ -]*([A-Za-z ]+?)[ -]*3['′’]")
_BASES = r"(?i:[ACGTURYSWKMBDHVNI][ACGTURYSWKMBDHVNI -]{9,})"
_SEQUENCE = re.compile(rf"{_BASES}|[A-Z*-]{{10,}}")
_SOME_BASES = re.compile("[ACGTU]{5}", re.IGNORECASE)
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
    if len(lines) > 1 and _cells(lines[0])[1:] and not (records[0] or _SOME_BASES.search(lines[0])):
        del records[0]  # a heading
    if all(records):
        return "".join(records)
    if len(lines) > 1 and all(_is_short_sequence(line) for line in lines):
        return "".join(f">pasted_{number}\n{line}\n" for number, line in enumerate(lines, 1))
    return None


def is_table(text: str) -> bool:
    """Whether some line has a name, which must not be read as residues."""
    return any(len(_cells(line)) > 1 for line in text.splitlines())


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split("[\t,;:]", line) if cell.strip()]


def _named(line: str) -> str:
    """A record for each sequence in it, such as a forward and a reverse primer."""
    name, *others = _cells(line) or [""]
    if not others and (found := _NAME_THEN_BASES.fullmatch(line)):
        name, others = found[1], [found[2]]
    bases = [each for each in others if re.fullmatch(_BASES, each)]
    sequences = bases or list(filter(_SEQUENCE.fullmatch, others))
    endings = [""] if len(sequences) == 1 else [f"_{at + 1}" for at in range(len(sequences))]
    return "".join(f">{name}{end}\n{each}\n" for end, each in zip(endings, sequences, strict=True))


def _is_short_sequence(line: str) -> bool:
    return _SEQUENCE.fullmatch(line) is not None and len(line.replace(" ", "")) < _SHORTEST_WRAP
