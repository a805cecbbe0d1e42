"""Finding what is wrong with a set of sequences, aligned or not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from msaview.methods.parts import primers
from msaview.methods.parts.frames import Frame, find_frames, own_frame
from msaview.methods.parts.local_search import WordIndex
from msaview.methods.parts.orientation import Orientation, find_orientation
from msaview.methods.parts.relatedness import unrelated_rows
from msaview.model.alignment import Alignment, Indices
from msaview.model.alphabet import GAP, Alphabet, count_letters, guess_alphabet
from msaview.model.genetic_codes import MITOCHONDRIAL_CODES, STANDARD, code_names
from msaview.model.problem import Kind, Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import numbered
from msaview.model.residues import ResidueMap
from msaview.model.sequences import Sequences
from msaview.model.wording import listed

_FEWEST_TELLING = 40  # residues, to judge an alphabet by
_SAMPLED_ROWS = 30
_SHORTEST_GENE, _SHORTEST_WITH_START = 300, 150  # bases that chance seldom leaves without a stop
_LONGEST_GENE = 120_000
_NOTHING_IN_COMMON = "has nothing in common with the rest"


class Findings(NamedTuple):
    """The problems, the gravest first; and if the rows are genes, their genetic code."""

    problems: list[Problem]
    code: int | None = None


def find_problems(
    alignment: Alignment,
    code: int = STANDARD,
    is_coding: bool = False,
    progress: Progress = SILENT,
    keeps_code: bool = False,
) -> Findings:
    """Frames are checked if the rows are said to be coding, or look so.

    With `keeps_code`, not even the standard one gives way to another.
    """
    alignment = numbered(alignment)
    problems = [*_alphabet_problems(alignment), *_plain_problems(alignment)]
    misread = {each.row for each in problems if each.kind is Kind.ALPHABET}
    sound = [
        index
        for index, row in enumerate(alignment.rows)
        if row.id not in misread and None not in misread and (alignment.cells[index] != GAP).any()
    ]
    found = Findings([])
    if sound:
        found = _compared(alignment.take(np.array(sound)), code, is_coding, keeps_code, progress)
    return Findings(sorted(problems + found.problems, key=lambda each: each.kind.rank), found.code)


def _compared(
    alignment: Alignment, code: int, is_coding: bool, keeps_code: bool, progress: Progress
) -> Findings:
    orientation = find_orientation(Sequences.of(alignment), progress.part(0.0, 0.4))
    problems = orientation_problems(alignment, orientation)
    if unaligned := unaligned_problem(alignment):
        problems.append(unaligned)
    sequences = Sequences.of(orientation.applied_to(alignment))
    apart = unrelated_rows(sequences, progress.stage("Relatives", 0.4, 0.7))
    problems += [
        Problem(Kind.UNRELATED, _NOTHING_IN_COMMON, alignment.rows[row].id) for row in apart
    ]
    if alignment.alphabet.is_protein:
        return Findings([*problems, *_stop_signs(alignment)])
    rows = np.setdiff1d(np.arange(len(sequences)), np.union1d(apart, orientation.rows))
    sequences = sequences.take(rows)
    if found := (code if is_coding else fitting_code(sequences, code)):
        found = code if keeps_code else found
        frames = find_frames(sequences, found, progress.stage("Frames", 0.7, 1.0))
        for row, frame in zip(rows, frames, strict=True):
            if is_coding or (frame.is_confirmed and len(frame.bases) > primers.LONGEST):
                problems += frame_problems(alignment, row, frame)
    return Findings(problems, found)


def orientation_problems(alignment: Alignment, orientation: Orientation) -> list[Problem]:
    problems = []
    for row in orientation.rows:
        row_id, origin = alignment.rows[row].id, int(orientation.origins[row])
        if is_turned := orientation.turned[row]:
            problems.append(Problem(Kind.OPPOSITE_STRAND, "is on the opposite strand", row_id))
        if origin:
            numbers = ResidueMap(alignment).numbers(row)
            number = f"{origin + 1:,}, once it is turned" if is_turned else f"{numbers[origin]:,}"
            message = f"is rotated: the others begin at its base {number}"
            problems.append(Problem(Kind.ROTATED, message, row_id, () if is_turned else (origin,)))
    return problems


def frame_problems(alignment: Alignment, row: int, frame: Frame) -> Iterator[Problem]:
    for kind, places, one, several in (
        (Kind.FRAMESHIFT, frame.shifts, "a frameshift", "frameshifts"),
        (Kind.STOP, frame.stops, "a stop codon", "stop codons"),
    ):
        if len(places):
            numbers = ResidueMap(alignment).number_texts(row, places)
            message = f"has {_at(numbers, one, several, 'base')}"
            message += f", by genetic code {frame.code}" * (kind is Kind.STOP)
            bases = frame.places[np.searchsorted(frame.bounds, places)]
            yield Problem(kind, message, alignment.rows[row].id, tuple(bases[bases >= 0].tolist()))


def unaligned_problem(alignment: Alignment) -> Problem | None:
    """Rows of one length and without gaps pass for an alignment, but may be none."""
    if alignment.ragged or not alignment.width or (alignment.cells == GAP).any():
        return None
    sequences = Sequences.of(alignment.take(_sample(len(alignment), 10 * _SAMPLED_ROWS)))
    index = WordIndex(sequences)
    for row in range(len(sequences)):
        hit = index.search(sequences[row]).best
        if hit and hit.chain.lengths[hit.chain.here != hit.chain.there].sum() > alignment.width / 4:
            same = np.mean(sequences[row] == sequences[hit.row])
            if hit.identity * hit.chain.lengths.sum() / alignment.width > same + 0.1:
                return Problem(
                    Kind.UNALIGNED, "The rows have one length and no gaps, but look unaligned"
                )
        if len(index.rows) < _SAMPLED_ROWS:
            index.add(row, sequences[row])
    return None


def _at(numbers: list[str], one: str, several: str, unit: str) -> str:
    if len(numbers) == 1:
        return f"{one} at {unit} {numbers[0]}"
    return f"{len(numbers):,} {several}, at {unit}s {listed(numbers)}"


def _sample(count: int, most: int) -> Indices:
    return np.arange(0, count, -(-count // most))


def fitting_code(sequences: Sequences, code: int) -> int | None:
    """The genetic code of the rows, if they are genes.

    The standard one gives way to one that does clearly better. Any other was chosen, and stays.
    """
    rows = [sequences[row] for row in _sample(len(sequences), _SAMPLED_ROWS)]
    rows = [each for each in rows if _SHORTEST_WITH_START <= len(each) <= _LONGEST_GENE]
    longest = max(map(len, rows), default=0)
    rows = [each for each in rows if len(each) >= min(_SHORTEST_GENE, longest / 2)]  # no fragments
    opens = {
        each: sum(_is_open(own_frame(bases, each)) for bases in rows)
        for each in (code, *MITOCHONDRIAL_CODES)
    }
    counts = {each: count - max(1, len(rows) / 4) * (each != code) for each, count in opens.items()}
    best = max(counts, key=counts.__getitem__)
    if len(rows) < 2 or counts[best] < len(rows) / 2:
        return None
    if code != STANDARD:
        return code
    # The invertebrates' code has so few stops that it can read on through a frameshift.
    if best == MITOCHONDRIAL_CODES[1] and opens[MITOCHONDRIAL_CODES[0]]:
        sample = Sequences.joining(rows, sequences.alphabet)
        return min(
            MITOCHONDRIAL_CODES,
            key=lambda each: sum(len(frame.stops) for frame in find_frames(sample, each)),
        )
    return best


def other_code_notice(code: int) -> str:
    return (
        "The standard code has stops in these genes, so they are read by "
        f"code {code}, {code_names()[code]}"
    )


def _is_open(frame: Frame) -> bool:
    known = int(np.count_nonzero(frame.bases < 4))
    return not len(frame.stops) and known >= (
        _SHORTEST_WITH_START if frame.has_start else _SHORTEST_GENE
    )


def _stop_signs(alignment: Alignment) -> Iterator[Problem]:
    """In proteins, as other programs write them."""
    for sign, kind, one, several in (
        ("!", Kind.FRAMESHIFT, "a frameshift", "frameshifts"),
        ("*", Kind.STOP, "a stop", "stops"),
    ):
        for row in np.flatnonzero((alignment.cells == ord(sign)).any(axis=1)):
            residues = alignment.cells[row][alignment.cells[row] != GAP]
            if len(places := np.flatnonzero(residues[:-1] == ord(sign))):
                numbers = ResidueMap(alignment).number_texts(int(row), places)
                message = f"has {_at(numbers, one, several, 'residue')}"
                yield Problem(kind, message, alignment.rows[row].id, tuple(places.tolist()))


def _plain_problems(alignment: Alignment) -> Iterator[Problem]:
    sequences, labels = Sequences.of(alignment), alignment.labels
    firsts: dict[bytes, int] = {}
    for index, row in enumerate(alignment.rows):
        codes = sequences[index]
        if not len(codes):
            yield Problem(Kind.MOSTLY_UNKNOWN, "has no residues", row.id)
        elif (share := alignment.alphabet.unknown[codes].mean()) > 0.5:
            yield Problem(Kind.MOSTLY_UNKNOWN, f"is {share:.0%} unknown", row.id)
        elif (first := firsts.setdefault(codes.tobytes(), index)) != index:
            yield Problem(Kind.DUPLICATE, f"has the same residues as {labels[first]}", row.id)


def _alphabet_problems(alignment: Alignment) -> Iterator[Problem]:
    alphabet = alignment.alphabet
    verdicts = {
        row.id: _looks_other(residues, alphabet)
        for row, cells in zip(alignment.rows, alignment.cells, strict=True)
        if len(residues := cells.tobytes().translate(None, b"-?XxNn")) >= _FEWEST_TELLING
    }
    odd = [row_id for row_id, is_odd in verdicts.items() if is_odd]
    other = "nucleotides" if alphabet.is_protein else "protein"
    if 2 * len(odd) > len(verdicts):
        yield Problem(
            Kind.ALPHABET, f"The rows are read as {alphabet.label}, but look like {other}"
        )
    else:
        for row_id in odd:
            yield Problem(Kind.ALPHABET, f"looks like {other}, not {alphabet.label}", row_id)


def _looks_other(residues: bytes, alphabet: Alphabet) -> bool:
    if alphabet.is_protein:
        has_all = all(count_letters(residues, each) for each in (b"A", b"C", b"G", b"TU"))
        return has_all and not guess_alphabet(residues).is_protein
    return count_letters(residues, b"ACGTU") < 0.8 * len(residues)
