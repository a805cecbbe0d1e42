"""The `#` lines of Stockholm, and the way it spells gaps, from a file to annotations and back."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from msaview.model.alignment import Alignment, Cells, Row
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.annotated_rows import RowPlaces, checksum_of
from msaview.model.annotations import (
    DESCRIPTION,
    ROW_COUNT,
    Annotations,
    ResidueLine,
    Tag,
    Verbatim,
)
from msaview.model.base_pairs import BLANK, carried_text
from msaview.model.column_notes import ColumnNotes, Line

RowKey = tuple[bytes, int]  # a name, and which of the rows of that name
_GAPS = b"-._~"


class Markup:
    """Gathers the `#` lines of one alignment. `unfitting` counts those that had to be dropped."""

    def __init__(self) -> None:
        self.header: list[Tag] = []
        self.unfitting = self._count = 0
        self._tags: dict[bytes, list[Tag]] = defaultdict(list)
        self._of_columns: dict[str, bytes] = defaultdict(bytes)
        self._of_rows: dict[RowKey, dict[str, bytes]] = defaultdict(lambda: defaultdict(bytes))

    def read(self, line: bytes, in_block: Counter[bytes]) -> None:
        kind, *words = line.split(None, 3 if line[:4] in (b"#=GS", b"#=GR") else 2)
        self._count += 1
        if kind == b"#=GF" and words:
            self.header.append(Tag(words[0].decode(), b"".join(words[1:]).decode()))
        elif kind == b"#=GS" and len(words) > 1:
            tag = Tag(words[1].decode(), b"".join(words[2:]).decode(), self._count)
            self._tags[words[0]].append(tag)
        elif kind == b"#=GC" and len(words) == 2:
            self._of_columns[words[0].decode()] += words[1]
        elif kind == b"#=GR" and len(words) == 3:
            self._of_rows[words[0], in_block[words[0]] or 1][words[1].decode()] += words[2]
        elif kind in (b"#=GF", b"#=GS", b"#=GC", b"#=GR"):
            self.unfitting += 1
        else:
            self.header.append(Tag("", line[1:].decode()))

    def title_of(self, name: bytes) -> str:
        return f"{name.decode()} {_description(self._tags.get(name, []))}".strip()

    def finish(self, keys: list[RowKey], spelt: list[bytes], wrap: int) -> Annotations:
        """`spelt` are the rows with their gaps as in the file."""
        given = np.frombuffer(b"".join(spelt), np.uint8).reshape(len(spelt), -1)
        cells = np.frombuffer(given.tobytes().translate(bytes.maketrans(_GAPS, b"----")), np.uint8)
        cells = cells.reshape(given.shape)
        names, count = {name for name, _ in keys}, Tag(ROW_COUNT, str(len(keys)))
        self.unfitting += sum(len(tags) for name, tags in self._tags.items() if name not in names)
        self.unfitting += sum(len(self._of_rows[key]) for key in self._of_rows.keys() - set(keys))
        lines = tuple(Line(*each) for each in self._fitting(self._of_columns, given.shape[1]))
        gaps = _usual_gaps(given)
        annotations = Annotations(
            tuple(Tag(ROW_COUNT, "") if each == count else each for each in self.header),
            {
                row: tuple(self._tags[name])
                for row, (name, _) in enumerate(keys)
                if name in self._tags
            },
            columns=ColumnNotes(lines, (), gaps),
            wrap=wrap,
        )
        of_residues, verbatim = {}, {}
        for row, key in enumerate(keys if gaps or self._of_rows else ()):
            texts = self._fitting(self._of_rows.get(key, {}), given.shape[1])
            of_residues[row] = tuple(_residue_line(*each, cells[row] != GAP) for each in texts)
            own = replace(annotations, residue_lines={row: of_residues[row]})
            alone = Alignment((Row(row, ""),), cells[row : row + 1], Alphabet.RNA, annotations=own)
            derived = lines_of_row(alone, 0)
            if odd := tuple(each for each in [("", spelt[row]), *texts] if each not in derived):
                verbatim[row] = Verbatim(checksum_of(alone, 0), odd)
        return annotations.updated({"residue_lines": of_residues, "verbatim": verbatim})

    def _fitting(self, texts: dict[str, bytes], width: int) -> list[tuple[str, bytes]]:
        kept = [(tag, text) for tag, text in texts.items() if len(text) == width and text.isascii()]
        self.unfitting += len(texts) - len(kept)
        return kept


def _description(tags: list[Tag] | tuple[Tag, ...]) -> str:
    return " ".join(each.text for each in tags if each.name == DESCRIPTION and each.text)


def _usual_gaps(given: Cells) -> bytes:
    """The commonest spelling in each column, or else in the file; nothing if all are dashes."""
    counts = np.array([np.count_nonzero(given == each, axis=0) for each in _GAPS], float)
    if not counts[1:].any():
        return b""
    counts[0 if counts[0].any() else counts.sum(axis=1).argmax()] += 0.5
    return np.frombuffer(_GAPS, np.uint8)[counts.argmax(axis=0)].tobytes()


def _residue_line(tag: str, text: bytes, held: np.ndarray) -> ResidueLine:
    over_gaps = Counter(np.frombuffer(text, np.uint8)[~held].tolist())
    filler = max(b"." + _GAPS, key=over_gaps.__getitem__) if over_gaps else BLANK
    return ResidueLine(tag, carried_text(tag, text, np.flatnonzero(held)), filler)


def lines_of_row(alignment: Alignment, row: int) -> list[tuple[str, bytes]]:
    """The row itself under the tag "", and then its `#=GR` lines."""
    annotations, cells, row_id = alignment.annotations, alignment.cells[row], alignment.rows[row].id
    if gaps := annotations.columns.gaps:
        spellings = np.frombuffer(gaps[: len(cells)].ljust(len(cells), gaps[-1:]), np.uint8)
        cells = np.where(cells == GAP, spellings, cells)
    lines = {"": cells.tobytes()}
    if of_residues := annotations.residue_lines.get(row_id):
        places = RowPlaces(alignment, row)
        lines |= {each.tag: places.text_of(each) for each in of_residues}
    verbatim = annotations.verbatim.get(row_id)
    if verbatim and verbatim.checksum == checksum_of(alignment, row):
        lines |= {tag: text for tag, text in verbatim.lines if tag in lines}
    return list(lines.items())


def tag_lines(alignment: Alignment, tokens: list[str]) -> Iterator[bytes]:
    """HMMER takes the order of the rows from `#=GS`, so only unmoved rows keep the file's."""
    annotations, margin = alignment.annotations, max(map(len, tokens))
    for name, text, _ in annotations.header:
        text = text or str(len(alignment)) * (name == ROW_COUNT)
        yield (f"#=GF {name:4} {text}".rstrip() if name else f"#{text}").encode() + b"\n"
    of_rows = []
    for token, row in zip(tokens, alignment.rows, strict=True):
        tags = annotations.tags.get(row.id, ())
        if _description(tags) != row.description:
            described = [Tag(DESCRIPTION, row.description)] * bool(row.description)
            tags = (*described, *(each for each in tags if each.name != DESCRIPTION))
        of_rows += [(token, each) for each in tags]
    ids = [row.id for row in alignment.rows]
    if ids == list(range(len(ids))) and all(tag.order for _, tag in of_rows):
        of_rows.sort(key=lambda each: each[1].order)
    for token, (name, text, _) in of_rows:
        yield f"#=GS {token:{margin}} {name} {text}".rstrip().encode() + b"\n"
