"""Partitions: RAxML's files, and the character sets of NEXUS."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from msaview.formats.column_ranges import columns_in, spelt
from msaview.formats.nexus_commands import WORD, Command, unquoted
from msaview.formats.records import numbered_lines
from msaview.model.alignment import Alignment
from msaview.model.column_notes import CHARSET, ColumnSet, with_partition
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.wording import counted, listed

RAXML, RAXML_NG, IQ_TREE = "RAxML", "RAxML-NG", "IQ-TREE"
SET_COMMANDS = (CHARSET, "exset", "charpartition", "partition")
REST, IN_FORCE = "unassigned", "exset *"
_RAXML_LINE = re.compile(rb"([^,=\t]+),\s*([^=,]+?)\s*=\s*(\d.*)")
_DEFINITION = re.compile(r"\s*(\*?)\s*('(?:[^']|'')*'|[^\s=(]+)\s*(\([^)]*\))?\s*=(.*)", re.DOTALL)
_PART = re.compile(r"(?:\{[^}]*\}|[^,])+")
_MODEL = re.compile(
    r"(JC|F81|K\d|HKY|TN|TPM|TIM|TVM|SYM|GTR|LG|WAG|JTT|mt[A-Z]|[cr][pt]REV|Dayhoff|VT|Blosum|HIV|FLU"
    r"|Q\.|MFP)[^\s;']*",
)
_RAXML_MATRIX = re.compile(
    r"DAYHOFF|DCMUT|JTT|MTREV|WAG|RTREV|CPREV|VT|BLOSUM62|MTMAM|LG|MTART|MTZOA|PMB|HIV[BW]|FLU|AUTO",
    re.IGNORECASE,
)


def is_raxml(data: bytes) -> bool:
    lines = (line for _, line in numbered_lines(data[:4096]) if not line.startswith(b"#"))
    return _RAXML_LINE.fullmatch(next(lines, b"")) is not None


def parse_raxml(data: bytes, width: int) -> tuple[ColumnSet, ...]:
    sets = []
    for number, line in numbered_lines(data):
        if found := _RAXML_LINE.fullmatch(line):
            model, name, ranges = (each.decode().strip() for each in found.groups())
            sets.append(
                ColumnSet.of(name, columns_in(ranges.rstrip(";"), width, number, {}), model)
            )
        elif not line.startswith(b"#"):
            raise FormatError("expected a part such as 'DNA, gene = 1-500'", number)
    return with_partition(sets)


def parse_commands(
    commands: list[Command], width: int, skipped: Counter[str] | None = None
) -> tuple[ColumnSet, ...]:
    """The first partition counts. With `skipped`, what cannot be read is counted there."""
    sets: dict[str, ColumnSet] = {}
    for command in commands:
        try:
            _define(sets, command, width)
        except FormatError:
            if skipped is None:
                raise
            skipped["partition" if "partition" in command.name else "character set"] += 1
    return with_partition(list(sets.values()))


def _define(sets: dict[str, ColumnSet], command: Command, width: int) -> None:
    found = _DEFINITION.fullmatch(command.text)
    if found is None or "vector" in (found[3] or "").lower():
        raise FormatError(f"this {command.name.upper()} cannot be read", command.line)
    name, body, named = unquoted(found[2]), found[4], {key: sets[key].columns for key in sets}
    if command.name in (CHARSET, "exset"):
        kind = f"{command.name} {found[1]}".strip() if command.name == "exset" else CHARSET
        columns = columns_in(body, width, command.line, named)
        if name.lower() not in sets or not np.array_equal(named[name.lower()], columns):
            sets[name.lower()] = ColumnSet.of(name, columns)._replace(command=kind)
        return
    if command.name == "partition":  # MrBayes: the number of parts, then the parts
        body = body.partition(":")[2]
    parts = []
    for number, text in enumerate(_PART.findall(body), 1):
        label, _, ranges = (each.strip() for each in text.rpartition(":"))
        model = label if _MODEL.fullmatch(label) and label != "MFP" else ""
        columns = columns_in(ranges, width, command.line, named)
        own = unquoted(label) if WORD.fullmatch(label) and not _MODEL.fullmatch(label) else ""
        part = sets.get(unquoted(ranges).lower()) or ColumnSet.of(
            own or f"{name}_{number}", columns
        )
        parts.append(part._replace(model=model or part.model, is_part=True))
    chosen = {each.packed for each in sets.values() if each.is_part}
    if (
        not parts
        or np.bincount(np.concatenate([each.columns for each in parts])).max(initial=0) > 1
    ):
        raise FormatError(f"the parts of {name} overlap", command.line)
    if not chosen:
        sets.update({each.name.lower(): each for each in parts})
    elif chosen != {each.packed for each in parts}:
        raise FormatError(f"{name} is a second partition; keep only one", command.line)


def sets_to_write(alignment: Alignment, notices: list[str]) -> list[ColumnSet]:
    """Under names that all programs take, and with a part for the columns that have none."""
    sets = [
        each.with_columns(each.within(alignment.width))
        for each in alignment.annotations.columns.sets
    ]
    if empty := [each.name for each in sets if not each.packed]:
        notices.append(f"No column is left of {listed(empty)}; leaving that out.")
    sets = [each for each in sets if each.packed]
    for command, deaf in (("exset", "MrBayes, IQ-TREE and RAxML"), (IN_FORCE, "IQ-TREE and RAxML")):
        if excluded := [each.name for each in sets if each.command == command]:
            notices.append(f"{deaf} ignore the EXSET {listed(excluded)}, and use its columns.")
    if parts := [each.columns for each in sets if each.is_part]:
        rest = np.setdiff1d(np.arange(alignment.width), np.concatenate(parts))
        if len(rest):
            notices.append(
                f"The part “{REST}” takes the {counted(len(rest), 'column')} in no other."
            )
            sets.append(ColumnSet.of(REST, rest)._replace(is_part=True))
    taken: set[str] = {"all"}
    for index, each in enumerate(sets):
        stem = re.sub(r"^(?=[\d_]|$)", "set_", re.sub(r"[^A-Za-z0-9_]", "_", each.name))[:80]
        candidates = (stem + f"_{number}" * (number > 1) for number in range(1, len(sets) + 3))
        name = next(one for one in candidates if one.lower() not in taken)
        taken.add(name.lower())
        if name != each.name:
            notices.append(f"The set “{each.name}” is written as {name}.")
        sets[index] = each._replace(name=name)
    return sets


def nexus_blocks(sets: list[ColumnSet], for_mrbayes: bool = True) -> Iterator[bytes]:
    """IQ-TREE takes each set in SETS for a part, and each label of a partition for a model.

    So other sets go to ASSUMPTIONS. MrBayes skips both blocks, and reads its own.
    """

    def block(name: str, members: list[ColumnSet], *commands: str) -> bytes:
        lines = [f"{each.command} {each.name} = {spelt(each.columns)}" for each in members]
        body = "".join(f"  {line};\n" for line in (*lines, *commands))
        return f"\nbegin {name};\n{body}end;\n".encode() * bool(body)

    charsets = [each for each in sets if each.command == CHARSET]
    parts = [each for each in sets if each.is_part]
    models = [each.model * bool(_MODEL.fullmatch(each.model)) for each in parts]
    labelled = ", ".join(f"{model}: {each.name}" for model, each in zip(models, parts, strict=True))
    yield block("sets", parts or charsets, *[f"charpartition parts = {labelled}"] * any(models))
    yield block("assumptions", [each for each in sets if each not in (parts or charsets)])
    if for_mrbayes:
        names = ", ".join(each.name for each in parts)
        choosing = [f"partition parts = {len(parts)}: {names}", "set partition = parts"]
        excluding = [f"exclude {spelt(each.columns)}" for each in sets if each.command == IN_FORCE]
        yield block("mrbayes", charsets, *choosing * bool(parts), *excluding)


def serialise(alignment: Alignment, program: str, notices: list[str]) -> Iterator[bytes]:
    """The partition alone, to go with the alignment in any format."""
    parts = [each for each in sets_to_write(alignment, notices) if each.is_part]
    if not parts:
        raise MsaviewError("no column set is ticked as a part")
    if program == IQ_TREE:
        yield b"#NEXUS\n"
        yield from nexus_blocks(parts, for_mrbayes=False)
        return
    if program == RAXML and any("+" in each.model for each in parts):
        notices.append("RAxML's format holds no models; that of RAxML-NG does.")
    for part in parts:
        model = _raxml_model(part.model, program, alignment.alphabet.is_protein)
        yield f"{model}, {part.name} = {spelt(part.columns, ', ')}\n".encode()


def _raxml_model(model: str, program: str, is_protein: bool) -> str:
    """RAxML 8 takes only the kind of data, or a protein's matrix."""
    matrix = _RAXML_MATRIX.match(model)
    if program == RAXML:
        return (matrix[0].upper() if matrix else "LG") if is_protein else "DNA"
    return model if model and model.upper() != "DNA" else "LG+G" if is_protein else "GTR+G"
