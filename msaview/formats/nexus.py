"""NEXUS: the matrices of DATA and CHARACTERS blocks that hold sequences, and their sets."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from msaview.formats import partitions
from msaview.formats.names import note_refused_symbols, unique_tokens
from msaview.formats.nexus_commands import HEADER, Command, commands
from msaview.formats.nexus_matrix import read_matrix
from msaview.formats.records import Records
from msaview.formats.text import line_at
from msaview.model.alignment import Alignment, Row
from msaview.model.annotations import Annotations
from msaview.model.column_notes import ColumnNotes, ColumnSet
from msaview.model.errors import FormatError
from msaview.model.wording import counted

_PLAIN_BLOCKS = ("taxa", "data", "characters", "trees", "sets", "assumptions")
_IMPLIED_COMMANDS = ("end", "endblock", "taxlabels", "translate")
_NOUNS = {
    "taxset": "taxon set",
    "tree": "tree",
}
# What MrBayes reads. IQ-TREE reads as much.
_LONGEST_NAME = 99
_MISTAKEN = re.compile(r"\d*|begin|end|endblock|tree|trees|translate", re.IGNORECASE)
_AMINO_ACIDS, _BASES = "ACDEFGHIKLMNPQRSTVWYX?", "ACGTURYSWKMBDHVN?"


def recognises(data: bytes) -> bool:
    return HEADER.search(data, 0, 4096) is not None


def parse(data: bytes) -> list[Records]:
    header = HEADER.search(data)
    if header is None:
        raise FormatError("the #NEXUS header is missing", 1)
    parts: list[Records] = []
    characters: list[str] = []
    remarks: list[str] = []
    skipped: Counter[str] = Counter()
    settings: dict[str, str] = {}
    of_sets: list[Command] = []
    choices: list[Command] = []
    block, line, is_counted, chosen = "", line_at(data, header.start()), True, ""
    for command in commands(data[header.end() :].decode(), line, remarks):
        if command.name == "begin":
            block = command.text.strip().lower()
            settings = {key: value for key, value in settings.items() if key == "ntax"}
            is_counted = block in _PLAIN_BLOCKS
        elif command.name in partitions.SET_COMMANDS:
            of_sets.append(command)
        elif name := _partition_chosen_by(command):
            chosen = name
        elif block == "mrbayes" and command.name in ("exclude", "include"):
            choices.append(command)
        elif block == "mrbayes" and command.name not in _IMPLIED_COMMANDS:
            skipped[f"{command.name[:20].upper()} command"] += 1
        elif not is_counted and command.name not in _IMPLIED_COMMANDS:
            skipped[f"{block.upper()} block"] += 1
            is_counted = True
        elif command.name in ("dimensions", "format"):
            settings |= command.settings
            skipped["EQUATE setting"] += "equate" in command.settings
        elif command.name == "matrix" and block in ("data", "characters"):
            found, others = read_matrix(command, settings)
            parts, characters, line = parts + found, characters + others, command.line
        elif command.name in _NOUNS:
            skipped[_NOUNS[command.name]] += 1
        elif command.name not in _IMPLIED_COMMANDS and block in ("", *_PLAIN_BLOCKS):
            skipped[f"{command.name[:20].upper()} command"] += 1
    if not parts:
        what = "characters that are not sequences" if characters else "no matrix of sequences"
        advice = "; open the alignment first, to attach its sets" * bool(of_sets and not characters)
        raise FormatError(f"this NEXUS file holds {what}{advice}", line)
    of_sets += _as_exsets(choices, of_sets, skipped)
    if len(parts) == 1 and not characters:
        of_sets.sort(key=lambda each: _rank(each, chosen))
        sets = partitions.parse_commands(of_sets, len(parts[0].sequences[0]), skipped)
        parts[0].annotations = Annotations(columns=ColumnNotes(sets=sets))
    else:  # their columns are those of all characters together
        skipped.update(
            "partition" if "partition" in each.name else "character set" for each in of_sets
        )
    # Rulers and residue counts are comments too, but say nothing.
    skipped["comment"] = sum(any(map(str.isalpha, remark)) for remark in remarks)
    for part in parts:
        part.extras += characters + [counted(n, noun) for noun, n in skipped.items() if n]
        part.note_text_before(data[: header.start()], "the header")
    return parts


def _partition_chosen_by(command: Command) -> str:
    is_choice = command.name == "set" and set(command.settings) == {"partition"}
    return command.settings["partition"].lower() if is_choice else ""


def _as_exsets(
    choices: list[Command], of_sets: list[Command], skipped: Counter[str]
) -> list[Command]:
    """What MrBayes is told to exclude, unless an EXSET in force says so, or some is taken back."""
    if any(each.name == "include" for each in choices):
        skipped.update(f"{each.name.upper()} command" for each in choices)
        return []
    in_force = (each for each in of_sets if each.name == "exset" and each.text.split()[:1] == ["*"])
    known = [each.text.partition("=")[2].split() for each in in_force]
    text = " ".join(each.text for each in choices if each.text.split() not in known)
    return [Command("exset", f"* excluded_in_mrbayes = {text}", choices[0].line)] if text else []


def _rank(command: Command, chosen: str) -> int:
    """Sets come before partitions, and of those the one that MrBayes is told to use."""
    is_chosen = command.text.partition("=")[0].strip().lower() == chosen
    return 0 if "partition" not in command.name else 1 if is_chosen else 2


def parse_sets(data: bytes, width: int, notices: list[str]) -> tuple[ColumnSet, ...]:
    """Of any NEXUS file, for an alignment of that width."""
    header = HEADER.search(data)
    assert header
    found = list(commands(data[header.end() :].decode(), line_at(data, header.start()), []))
    chosen = next(filter(None, map(_partition_chosen_by, found[::-1])), "")
    of_sets = sorted(
        (each for each in found if each.name in partitions.SET_COMMANDS),
        key=lambda each: _rank(each, chosen),
    )
    if not of_sets:
        raise FormatError("this NEXUS file holds no character sets")
    partitions.parse_commands([each for each in of_sets if not _rank(each, "")], width)
    skipped: Counter[str] = Counter()
    sets = partitions.parse_commands(of_sets, width, skipped)
    notices += [f"Skipped {counted(count, noun)}." for noun, count in skipped.items()]
    return sets


def tokens_of(rows: Sequence[Row], notices: list[str]) -> list[str]:
    """MrBayes takes no quotes, and without them the standard allows little punctuation."""

    def mended(name: str) -> str:
        letters = unicodedata.normalize("NFKD", name)
        plain = "".join(each for each in letters if not unicodedata.combining(each))
        plain = re.sub(r"[^A-Za-z0-9_.]", "_", plain)
        return f"seq_{plain}" if _MISTAKEN.fullmatch(plain) else plain

    return unique_tokens(rows, "NEXUS", notices, mended, _LONGEST_NAME, fold_case=True)


def serialise(alignment: Alignment, notices: list[str]) -> Iterator[bytes]:
    tokens = tokens_of(alignment.rows, notices)
    known = _AMINO_ACIDS if alignment.alphabet.is_protein else _BASES
    note_refused_symbols(alignment, known, "MrBayes does", notices)
    sets = partitions.sets_to_write(alignment, notices)
    margin = max(map(len, tokens)) + 2
    yield (
        f"#NEXUS\n\nbegin data;\n  dimensions ntax={len(alignment)} nchar={alignment.width};\n"
        f"  format datatype={alignment.alphabet} missing=? gap=-;\n  matrix\n"
    ).encode()
    for token, cells in zip(tokens, alignment.cells, strict=True):
        yield f"  {token:{margin}}".encode() + cells.tobytes() + b"\n"
    yield b"  ;\nend;\n"
    yield from partitions.nexus_blocks(sets)
