"""Aligning coding DNA as protein, with the gaps put back as whole codons."""

from dataclasses import replace

import numpy as np

from msaview.methods.parts.checking import fitting_code, frame_problems
from msaview.methods.parts.codon_layout import as_bases
from msaview.methods.parts.families import tree_of_layout
from msaview.methods.parts.frames import find_frames
from msaview.methods.parts.method import Result
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import STANDARD, code_names
from msaview.model.problem import Kind, Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences


def align_codons(
    alignment: Alignment, request: Request, code: int, progress: Progress = SILENT
) -> Result:
    """Every codon takes three columns, also a broken one. The protein's default scores are used."""
    if alignment.alphabet.is_protein:
        raise MsaviewError("aligning by codons needs DNA or RNA, and this is protein")
    sequences, warnings = Sequences.of(alignment), []
    if code == STANDARD and (fitting := fitting_code(sequences, code) or code) != code:
        code = fitting
        message = f"The standard code has stops in these genes, so they were read by code {code}"
        warnings.append(Problem(Kind.RESULT, f"{message}, {code_names()[code]}"))
    frames = find_frames(sequences, code, progress.stage("Finding frames", 0.0, 0.1))
    letters = np.frombuffer(Alphabet.PROTEIN.letters.encode(), np.uint8)
    proteins = Alignment.from_records(
        [row.title for row in alignment.rows],
        [letters[frame.protein].tobytes() for frame in frames],
        Alphabet.PROTEIN,
    )
    result = run_method(proteins, replace(request, scheme=None), progress.part(0.1, 1.0))
    occupied = as_bases(result.occupied, [frame.codons for frame in frames])
    occupied = occupied[:, : np.flatnonzero(occupied.any(axis=0)).max(initial=-1) + 1]
    warnings += [
        problem
        for row, frame in enumerate(frames)
        for problem in frame_problems(alignment, row, frame)
    ]
    # Near relatives may hardly differ as proteins, so the tree is made from the bases.
    is_estimate = bool(result.tree and result.tree.about)
    is_own = request.tree is None and len(alignment) > 1 and not is_estimate
    tree = tree_of_layout(sequences, occupied, request.threads) if is_own else None
    if samples := result.samples:
        codons = [frame.codons for frame in frames]
        samples = replace(
            samples, layouts=tuple(as_bases(each, codons) for each in samples.layouts)
        )
    found = (*result.warnings, *warnings)
    return Result(occupied, tree or result.tree, result.note, warnings=found, samples=samples)
