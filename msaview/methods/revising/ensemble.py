"""Alternative alignments of the same sequences, whose differences show what is doubtful."""

from dataclasses import replace

import numpy as np

from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.parts.passes import NEAREST_SHARE
from msaview.methods.parts.path import among_empty_rows
from msaview.methods.parts.progressive import align_profiles
from msaview.model.alignment import Alignment, Mask
from msaview.model.alphabet import GAP
from msaview.model.parallel import parallel_map
from msaview.model.progress import SILENT, Progress
from msaview.model.sequences import Sequences
from msaview.scoring.odds import nucleotide_odds, protein_odds
from msaview.trees.building import upgma
from msaview.trees.distances import alignment_distances, kmer_distances

SIZE = 24
_MATRICES = ("PFASUM60", "VTML160", "PFASUM31", "BLOSUM62")


def make_ensemble(
    alignment: Alignment, size: int = SIZE, threads: int = 1, progress: Progress = SILENT
) -> list[Mask]:
    """Progressive alignments, each with its own tree, matrix and gap costs, as in GUIDANCE2.

    Every other one is made from right to left, which settles ties the other way.
    """
    held, alphabet = alignment.cells != GAP, alignment.alphabet
    filled = np.flatnonzero(held.any(axis=1))
    if len(filled) < 2:
        return [held]
    forwards = Sequences.of(alignment).take(filled)
    backwards = Sequences.joining([forwards[row][::-1] for row in range(len(filled))], alphabet)
    codes = alphabet.codes[alignment.cells[filled]]
    usual = LogExpectation.default(alphabet)

    def variant(number: int) -> Mask:
        rng = np.random.default_rng(number)
        resampled = codes[:, rng.integers(codes.shape[1], size=codes.shape[1])]
        distances = (
            kmer_distances(forwards)
            if alignment.ragged
            else alignment_distances(resampled, alphabet)
        )
        tree = upgma(distances, NEAREST_SHARE * rng.random())
        odds = (
            protein_odds(_MATRICES[number // 2 % 4], 1.25)
            if alphabet.is_protein
            else nucleotide_odds(rng.uniform(0.6, 0.8))
        )
        model = replace(
            usual,
            odds=odds,
            gap_open=usual.gap_open * rng.uniform(0.45, 1.4),
            centre=usual.centre * rng.uniform(0.2, 1.4),
        )
        layout = align_profiles(backwards if number % 2 else forwards, tree, model.align, 1, SILENT)
        return among_empty_rows(layout[:, ::-1] if number % 2 else layout, filled, len(held))

    return parallel_map(
        variant, range(size), threads, progress.stage("Alternative alignments", 0.0, 1.0)
    )
