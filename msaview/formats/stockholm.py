"""Stockholm: `name  residues` lines with `#=` annotations, each alignment ended by `//`."""

import re
import string
from collections import Counter
from collections.abc import Iterator

from msaview.formats.names import note_refused_symbols, unique_tokens
from msaview.formats.records import Records, line_symbols, numbered_lines, require_equal_lengths
from msaview.formats.stockholm_markup import Markup, lines_of_row, tag_lines
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError

_HEADER = re.compile(rb"^[ \t]*# ?STOCKHOLM", re.MULTILINE)
_DASHES = bytes.maketrans(b"._~", b"---")


def recognises(data: bytes) -> bool:
    return _HEADER.search(data, 0, 4096) is not None


def parse(data: bytes) -> list[Records]:
    parts: list[Records] = []
    lines: list[tuple[int, bytes]] | None = None
    number, before = 1, 0
    for number, line in numbered_lines(data):
        if lines is None:
            if _HEADER.match(line):
                lines = []
            elif parts:
                raise FormatError("expected '# STOCKHOLM 1.0' after '//'", number)
            else:
                before += 1
        elif line == b"//":
            parts.append(_alignment(lines, number))
            lines = None
        else:
            lines.append((number, line))
    if lines is not None:
        raise FormatError("the closing '//' is missing; is the file cut off?", number)
    if not any(part.titles for part in parts):
        raise FormatError("this Stockholm file holds no sequences", number)
    empty = sum(not part.titles for part in parts)
    for part in parts:
        part.note_skipped(before, "line", "before the header")
        part.note_skipped(empty, "record", "without sequences")
    return [part for part in parts if part.titles]


def _alignment(lines: list[tuple[int, bytes]], last_line: int) -> Records:
    records, markup = Records(), Markup()
    pieces: dict[tuple[bytes, int], list[bytes]] = {}
    in_block: Counter[bytes] = Counter()  # tells apart rows of the same name
    previous = 0
    for number, line in lines:
        if number > previous + 1:
            in_block.clear()
        previous = number
        if not line.startswith(b"#"):
            name, *rest = line.split(None, 1)
            if not rest:
                raise FormatError("expected a name and then residues", number)
            in_block[name] += 1
            pieces.setdefault((name, in_block[name]), []).append(_symbols(rest[0], number))
        elif not _HEADER.match(line):
            markup.read(line, in_block)
    blocks = Counter(map(len, pieces.values()))
    if len(blocks) > 1:
        usual = blocks.most_common(1)[0][0]
        odd = next(name for (name, _), found in pieces.items() if len(found) != usual).decode()
        raise FormatError(f"{odd} is not in every block", last_line)
    spelt = [b"".join(found) for found in pieces.values()]
    records.titles = [markup.title_of(name) for name, _ in pieces]
    records.sequences = [each.translate(_DASHES) for each in spelt]
    require_equal_lengths(records, last_line)
    if pieces:
        first = next(iter(pieces.values()))
        records.annotations = markup.finish(list(pieces), spelt, len(first[0]) * (len(first) > 1))
    records.label = next((tag.text for tag in markup.header if tag.name == "ID"), "")
    records.note_skipped(markup.unfitting, "annotation line", "fitting no row or column")
    return records


def _symbols(text: bytes, number: int) -> bytes:
    """`_` is a third way to spell a gap here."""
    return b"_".join(line_symbols(each, number) for each in text.split(b"_"))


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    tokens = unique_tokens(
        alignment.rows, "Stockholm", notices, lambda name: re.sub(r"^(#|//)", r"seq_\1", name)
    )
    note_refused_symbols(alignment, string.ascii_uppercase + "*", "HMMER does", notices)
    yield b"# STOCKHOLM 1.0\n"
    yield from tag_lines(alignment, tokens)
    annotations, width = alignment.annotations, alignment.width
    of_columns = [(f"#=GC {each.tag}", each.fitted(width)) for each in annotations.columns.lines]
    longest = max(map(len, tokens))
    tags = (line.tag for lines in annotations.residue_lines.values() for line in lines)
    margin = max(
        longest,
        *(longest + len(each) + 6 for each in set(tags)),
        *(len(each) for each, _ in of_columns),
        0,
    )

    def labelled() -> Iterator[tuple[str, bytes]]:
        for row, token in enumerate(tokens):
            for tag, text in lines_of_row(alignment, row):
                yield f"#=GR {token:{longest}} {tag}" if tag else token, text
        yield from of_columns

    wrap = annotations.wrap or width
    kept = list(labelled()) if wrap < width else None
    for first in range(0, width, wrap):
        yield b"\n" * (first > 0)
        for label, text in kept or labelled():
            yield f"{label:{margin}}  ".encode() + text[first : first + wrap] + b"\n"
    yield b"//\n"
