"""Aligning coding DNA as protein, with the gaps put back as whole codons."""

from dataclasses import replace

import numpy as np

from msaview.methods.parts.checking import fitting_code, frame_problems, other_code_notice
from msaview.methods.parts.codon_layout import SHORTEST_GENE, as_bases, in_frame_again
from msaview.methods.parts.families import tree_of_layout
from msaview.methods.parts.frames import Frame, find_frames
from msaview.methods.parts.growing import add_rows
from msaview.methods.parts.local_search import WordIndex
from msaview.methods.parts.method import Result
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment, Cells, Indices, Mask
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import STANDARD
from msaview.model.problem import UNCERTAIN_PLACE, Kind, Problem
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.model.wording import counted
from msaview.trees.rooting import restricted
from msaview.trees.weights import alignment_weights

_LONGEST_PIECE, _MOST_INDEXED = 300, 100
_CLOSE, _LOOSE_CODONS = 0.8, 4
_WITHOUT_ESTIMATES = (
    "The method's own tree and samples lack the short rows, so they were not kept. "
    "To keep them, add those rows afterwards"
)


def align_codons(
    alignment: Alignment, request: Request, code: int, progress: Progress = SILENT
) -> Result:
    """Every codon takes three columns, also a broken one. The protein's default scores are used."""
    if alignment.alphabet.is_protein:
        raise MsaviewError("aligning by codons needs DNA or RNA, and this is protein")
    sequences, warnings = Sequences.of(alignment), []
    if code == STANDARD and (fitting := fitting_code(sequences, code) or code) != code:
        code = fitting
        warnings.append(Problem(Kind.RESULT, other_code_notice(code)))
    frames = find_frames(sequences, code, progress.stage("Finding frames", 0.0, 0.1))
    if (is_piece := _pieces(frames, sequences.lengths)).any():
        result = _with_pieces(alignment, is_piece, request, code, progress.part(0.1, 1.0))
        return replace(result, warnings=(*warnings, *result.warnings))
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


def _pieces(frames: list[Frame], lengths: Indices) -> Mask:
    """The rows that are too short to show their frame, or short and partly no gene."""
    is_confirmed = np.array([each.is_confirmed for each in frames])
    is_piece = lengths < np.where(is_confirmed, SHORTEST_GENE, 2 * SHORTEST_GENE)
    doubtful = np.flatnonzero(~is_piece & (lengths < min(_LONGEST_PIECE, lengths.max() / 2)))
    if len(doubtful):  # they may only have confirmed each other
        genes = np.flatnonzero(lengths >= lengths.max() / 2)
        proteins = [frames[row].protein for row in genes[:: -(-len(genes) // _MOST_INDEXED)]]
        index = WordIndex.holding(proteins, Alphabet.PROTEIN)
        is_piece[doubtful] = [_is_partly_flank(frames[row].protein, index) for row in doubtful]
    return np.asarray(is_piece & (lengths > 0) & (lengths.max() >= 3 * SHORTEST_GENE))


def _is_partly_flank(protein: Cells, genes: WordIndex) -> bool:
    """It matches no gene, or one closely but not to its own ends."""
    hit = genes.search(protein).best
    return not hit or (hit.identity >= _CLOSE and hit.loose_end(len(protein)) > _LOOSE_CODONS)


def _with_pieces(
    alignment: Alignment, is_piece: Mask, request: Request, code: int, progress: Progress
) -> Result:
    """A primer is too short to show its frame, so it is placed by its bases."""
    genes, pieces, sequences = (
        np.flatnonzero(~is_piece),
        np.flatnonzero(is_piece),
        Sequences.of(alignment),
    )
    guide = request.tree and restricted(request.tree, genes)
    result = align_codons(
        alignment.take(genes), replace(request, tree=guide), code, progress.part(0.0, 0.9)
    )
    codes = sequences.take(genes).placed(result.occupied)
    weights = alignment_weights(codes, alignment.alphabet)
    added = in_frame_again(
        add_rows(codes, weights, sequences.take(pieces), False, progress.part(0.9, 1.0))
    )
    occupied = added.occupied[np.argsort(np.concatenate([genes, pieces]))]
    doubts = [
        Problem(Kind.RESULT, UNCERTAIN_PLACE, alignment.rows[row].id)
        for row in pieces[~added.were_found]
    ]
    if result.samples or (result.tree and result.tree.about):
        doubts.append(Problem(Kind.RESULT, _WITHOUT_ESTIMATES))
    note = f"{result.note} It placed {counted(len(pieces), 'short row')} as bases.".strip()
    tree = request.tree or tree_of_layout(sequences, occupied, request.threads)
    return Result(occupied, tree, note, warnings=(*result.warnings, *doubts))
