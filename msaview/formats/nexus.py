"""NEXUS: the matrices of DATA and CHARACTERS blocks that hold sequences."""

import re
from collections.abc import Iterator

import numpy as np

from msaview.formats.names import unique_tokens
from msaview.formats.nexus_commands import WORD, Command, commands, unquoted
from msaview.formats.records import Records, line_symbols, one_word
from msaview.formats.text import line_at
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.errors import FormatError
from msaview.model.wording import counted

_HEADER = re.compile(rb"^[ \t]*#NEXUS", re.IGNORECASE | re.MULTILINE)
_ALPHABETS = {
    "dna": Alphabet.DNA,
    "nucleotide": Alphabet.DNA,
    "rna": Alphabet.RNA,
    "protein": Alphabet.PROTEIN,
}
_EXTRAS = {
    "charset": "character sets",
    "charpartition": "character sets",
    "taxset": "taxon sets",
    "tree": "trees",
}
_PLAIN_BLOCKS = ("taxa", "data", "characters", "trees", "sets")
_SET_OF_STATES = re.compile(r"[({][^)}]*[)}]")
_IUPAC = dict(
    zip(["AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG"], "RYSWKMBDHV", strict=True)
)


def recognises(data: bytes) -> bool:
    return _HEADER.search(data, 0, 4096) is not None


def parse(data: bytes) -> list[Records]:
    header = _HEADER.search(data)
    if header is None:
        raise FormatError("the #NEXUS header is missing", 1)
    parts: list[Records] = []
    extras: dict[str, None] = {}
    settings: dict[str, str] = {}
    block, line = "", line_at(data, header.start())
    for command in commands(data[header.end() :].decode(), line):
        if command.name == "begin":
            block = command.text.strip().lower()
            settings = {key: value for key, value in settings.items() if key == "ntax"}
            if block not in _PLAIN_BLOCKS:
                extras[f"{block.upper()} block"] = None
        elif command.name in ("dimensions", "format"):
            settings |= command.settings
        elif command.name == "matrix" and block in ("data", "characters"):
            found, line = _sequences(command, settings), command.line
            parts += found
            if not found or found[0].label:
                extras["other characters"] = None
        elif command.name in _EXTRAS:
            extras[_EXTRAS[command.name]] = None
    if not parts:
        what = (
            "characters that are not sequences"
            if "other characters" in extras
            else "no matrix of sequences"
        )
        raise FormatError(f"this NEXUS file holds {what}", line)
    for part in parts:
        part.extras = list(extras)
    return parts


def _sequences(matrix: Command, settings: dict[str, str]) -> list[Records]:
    """One set of records, or one for each molecular part of a mixed matrix."""
    kind = settings.get("datatype", "").lower()
    if kind in ("standard", "continuous", "restriction"):
        return []
    if unusual := {"transpose", "nolabels"} & set(settings):
        raise FormatError(
            f"a matrix with the {unusual.pop().upper()} setting cannot be read", matrix.line
        )
    if not all(
        re.fullmatch(r"[1-9][0-9]{0,9}", settings.get(key, "")) for key in ("ntax", "nchar")
    ):
        raise FormatError("NTAX and NCHAR must be given before the matrix", matrix.line)
    width = int(settings["nchar"])
    interleaved = settings.get("interleave", "no").lower() != "no"
    names, rows = _rows(matrix, int(settings["ntax"]), width, interleaved, kind == "protein")

    cells = np.array([np.frombuffer(row.encode("ascii", "replace"), np.uint8) for row in rows])
    marks = {
        key: ord(value) for key, value in settings.items() if len(value) == 1 and value.isascii()
    }
    cells = np.where(cells == marks.get("matchchar", 0), cells[0], cells)
    cells[cells == marks.get("gap", 0)] = ord("-")
    if not chr(missing := marks.get("missing", ord("-"))).isalpha() and missing != ord("-"):
        cells[cells == missing] = ord("?")

    spans = re.findall(r"(\w+)\s*:\s*([0-9]{1,10})\s*-\s*([0-9]{1,10})", kind) or [
        (kind, "1", str(width))
    ]
    parts = []
    for name, first, last in spans:
        part = cells[:, max(0, int(first) - 1) : int(last)]
        digits = (part >= ord("0")) & (part <= ord("9"))
        if name in _ALPHABETS or (not name and digits.mean() < 0.1):
            sequences = [
                line_symbols(row.tobytes(), matrix.line)
                for row in np.where(digits, np.uint8(ord("?")), part)
            ]
            label = f"{name.upper()}, columns {first} to {last}" if len(spans) > 1 else ""
            notices = [f"Read {counted(int(digits.sum()), 'numbered state')} as '?'."] * bool(
                digits.any()
            )
            parts.append(
                Records(names, sequences, notices, label=label, alphabet=_ALPHABETS.get(name))
            )
    return parts


def _rows(
    matrix: Command, count: int, width: int, interleaved: bool, protein: bool
) -> tuple[list[str], list[str]]:
    names: list[str] = []
    pieces: list[list[str]] = []
    lengths: list[int] = []
    row, turn, number = -1, 0, matrix.line
    for number, line in enumerate(matrix.text.rstrip().split("\n"), matrix.line):
        word = WORD.search(line)
        if word is None:
            continue
        if interleaved or row < 0 or lengths[row] >= width:
            name, line = one_word(unquoted(word[0])), line[word.end() :]
            if len(names) < count:
                names.append(name)
                pieces.append([])
                lengths.append(0)
            elif not interleaved or name not in names:
                raise FormatError(
                    f"{name} is one more than the {counted(count, 'row')} of NTAX", number
                )
            row = turn % count if names[turn % count] == name else names.index(name)
            turn += 1
        states = _SET_OF_STATES.sub(
            lambda found: _ambiguous(found[0], protein), "".join(line.split())
        )
        pieces[row].append(states)
        lengths[row] += len(states)
        if lengths[row] > width:
            raise FormatError(
                f"{names[row]} has more than the {counted(width, 'column')} of NCHAR", number
            )
    if len(names) < count:
        raise FormatError(
            f"the matrix has {len(names):,} of the {counted(count, 'row')} of NTAX", number
        )
    for name, length in zip(names, lengths, strict=True):
        if length < width:
            raise FormatError(
                f"{name} has {length:,} of the {counted(width, 'column')} of NCHAR", number
            )
    return names, ["".join(each) for each in pieces]


def _ambiguous(states: str, protein: bool) -> str:
    letters = "".join(sorted(set(filter(str.isalpha, states.upper().replace("U", "T")))))
    return "X" if protein else _IUPAC.get(letters, letters if len(letters) == 1 else "N")


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    tokens = unique_tokens(alignment.rows, "NEXUS", notices)
    labels = [
        token
        if re.fullmatch(r"[A-Za-z][\w.|]*", token, re.ASCII)
        else "'" + token.replace("'", "''") + "'"
        for token in tokens
    ]
    margin = max(map(len, labels)) + 2
    yield (
        f"#NEXUS\n\nbegin data;\n  dimensions ntax={len(alignment)} nchar={alignment.width};\n"
        f"  format datatype={alignment.alphabet} missing=? gap=-;\n  matrix\n"
    ).encode()
    for label, cells in zip(labels, alignment.cells, strict=True):
        yield f"  {label:{margin}}".encode() + cells.tobytes() + b"\n"
    yield b"  ;\nend;\n"
