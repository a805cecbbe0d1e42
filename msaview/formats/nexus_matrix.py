"""The MATRIX command of NEXUS: its rows, and which of its columns are sequences."""

import re

import numpy as np

from msaview.formats.nexus_commands import WORD, Command, unquoted
from msaview.formats.records import Records, line_symbols
from msaview.model.alignment import Cells, Mask
from msaview.model.alphabet import Alphabet
from msaview.model.errors import FormatError
from msaview.model.wording import counted

_ALPHABETS = {
    "dna": Alphabet.DNA,
    "nucleotide": Alphabet.DNA,
    "rna": Alphabet.RNA,
    "protein": Alphabet.PROTEIN,
}
_OTHER_KINDS = {"standard": "morphological", "continuous": "continuous", "restriction": "binary"}
_SET_OF_STATES = re.compile(r"[({][^)}]*[)}]")
_END_OF_BLOCK = re.compile(r"\n\s*end(?:block)?\s*\Z", re.IGNORECASE)


def read_matrix(matrix: Command, settings: dict[str, str]) -> tuple[list[Records], list[str]]:
    """Records for each molecular part, and what the other characters are."""
    kind = settings.get("datatype", "").lower()
    if kind in _OTHER_KINDS:
        return [], [f"a matrix of {_OTHER_KINDS[kind]} characters"]
    if unusual := {"transpose", "nolabels"} & set(settings):
        raise FormatError(
            f"a matrix with the {unusual.pop().upper()} setting cannot be read", matrix.line
        )
    if not all(
        re.fullmatch(r"[1-9][0-9]{0,9}", settings.get(key, "")) for key in ("ntax", "nchar")
    ):
        raise FormatError("NTAX and NCHAR must be given before the matrix", matrix.line)
    width = int(settings["nchar"])
    spans = [
        (name, range(max(0, int(first) - 1), min(width, int(last or first))))
        for name, first, last in re.findall(r"(\w+)\s*:\s*(\d{1,10})(?:\s*-\s*(\d{1,10}))?", kind)
    ] or [(kind, range(width))]
    proteins = [columns for name, columns in spans if name == "protein"]
    rows, notices = _whole_rows(matrix, settings, proteins)
    cells, changes = _respelled(rows.cells, settings)

    parts, is_read = [], np.zeros(width, bool)
    for name, columns in spans:
        part = cells[:, columns.start : columns.stop]
        digits = (part >= ord("0")) & (part <= ord("9"))
        if columns and (name in _ALPHABETS or (not name and digits.mean() < 0.1)):
            records = Records(rows.names, notices=notices, alphabet=_ALPHABETS.get(name))
            records.sequences = _sequences(part, digits, matrix.line)
            records.join_words_of_names()
            records.changes += changes
            for count, what, how in (
                (int(digits.sum()), "numbered state", "'?'"),
                (sum(at in columns for at in rows.ambiguous), "ambiguous state", "one letter"),
            ):
                if count:
                    records.changes.append(f"{counted(count, what)}: read and saved as {how}.")
            if len(spans) > 1:
                records.label = f"{name.upper()}, columns {columns.start + 1} to {columns.stop}"
            parts.append(records)
            is_read[columns.start : columns.stop] = True
    others = {_OTHER_KINDS.get(name or "standard") for name, _ in spans if name not in _ALPHABETS}
    noun = f"{(others.pop() if len(others) == 1 else None) or 'other'} character"
    return parts, [] if is_read.all() else [counted(int((~is_read).sum()), noun)]


class _Rows:
    """The names and cells of a matrix. `ambiguous` has the column of each set, such as (AG)."""

    def __init__(
        self, text: str, line: int, settings: dict[str, str], proteins: list[range]
    ) -> None:
        count, width = int(settings["ntax"]), int(settings["nchar"])
        interleaved = settings.get("interleave", "no").lower() != "no"
        self.names: list[str] = []
        self.ambiguous: list[int] = []
        self._proteins = proteins
        names = self.names
        rows: list[bytearray] = []
        row, turn, number = -1, 0, line
        for number, states in enumerate(text.rstrip().split("\n"), line):
            word = WORD.search(states)
            if word is None:
                continue
            if interleaved or row < 0 or len(rows[row]) >= width:
                name, states = unquoted(word[0]), states[word.end() :]
                if len(names) < count:
                    names.append(name)
                    rows.append(bytearray())
                row = turn % count
                if turn >= count and (not interleaved or not _same_name(names[row], name)):
                    found = (at for at, each in enumerate(names) if _same_name(each, name))
                    row = next(found, -1) if interleaved else -1
                if row < 0:
                    raise FormatError(
                        f"{name} is one more than the {counted(count, 'row')} of NTAX", number
                    )
                turn += 1
            self._extend(rows[row], "".join(states.split()))
            if len(rows[row]) > width:
                raise FormatError(
                    f"{names[row]} has more than the {counted(width, 'column')} of NCHAR", number
                )
        if len(names) < count:
            raise FormatError(
                f"the matrix has {len(names):,} of the {counted(count, 'row')} of NTAX", number
            )
        for name, cells in zip(names, rows, strict=True):
            if len(cells) < width:
                raise FormatError(
                    f"{name} has {len(cells):,} of the {counted(width, 'column')} of NCHAR", number
                )
        self.cells: Cells = np.array([np.frombuffer(each, np.uint8) for each in rows])

    def _extend(self, row: bytearray, states: str) -> None:
        at = 0
        for found in _SET_OF_STATES.finditer(states):
            row += states[at : found.start()].encode("ascii", "replace")
            self.ambiguous.append(len(row))
            row += _one_letter(found[0], any(len(row) in each for each in self._proteins)).encode()
            at = found.end()
        row += states[at:].encode("ascii", "replace")


def _whole_rows(
    matrix: Command, settings: dict[str, str], proteins: list[range]
) -> tuple[_Rows, list[str]]:
    """A matrix without its `;` runs on to the END of its block, or to the end of the file."""
    notices = ["The matrix lacks its closing ';', but is complete."]
    if end := _END_OF_BLOCK.search(matrix.text):
        try:
            return _Rows(matrix.text[: end.start()], matrix.line, settings, proteins), notices
        except FormatError:
            if not proteins:  # in which END may be the last three residues
                raise
    try:
        return _Rows(matrix.text, matrix.line, settings, proteins), notices * (not matrix.is_closed)
    except FormatError as error:
        hint = "" if matrix.is_closed else "; is the file cut off?"
        raise FormatError(error.cause + hint, error.line) from None


def _respelled(cells: Cells, settings: dict[str, str]) -> tuple[Cells, list[str]]:
    """With our symbols for gaps and missing data, and without the match character."""
    changes = []
    for key, ours, meaning in (
        ("matchchar", cells[0], "the first row's residue"),
        ("gap", np.uint8(ord("-")), "'-'"),
        ("missing", np.uint8(ord("?")), "'?'"),
    ):
        mark = settings.get(key, "")
        is_ours = (
            mark in ("-", "?") or mark.isalpha() if key == "missing" else f"'{mark}'" == meaning
        )
        if len(mark) == 1 and mark.isascii() and not is_ours and (cells == ord(mark)).any():
            cells = np.where(cells == ord(mark), ours, cells)
            changes.append(f"Each '{mark}' is read and saved as {meaning}.")
    return cells, changes


def _sequences(cells: Cells, digits: Mask, line: int) -> list[bytes]:
    return [
        line_symbols(row.tobytes(), line) for row in np.where(digits, np.uint8(ord("?")), cells)
    ]


def _same_name(one: str, other: str) -> bool:
    return one == other or one.replace("_", " ").split() == other.replace("_", " ").split()


def _one_letter(states: str, protein: bool) -> str:
    states = states.upper() if protein else states.upper().replace("U", "T")
    letters = "".join(sorted(set(filter(str.isalpha, states))))
    alphabet = Alphabet.PROTEIN if protein else Alphabet.DNA
    return letters if len(letters) == 1 and letters.isascii() else alphabet.letter_for(letters)
