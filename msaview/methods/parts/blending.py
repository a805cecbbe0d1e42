"""Blending a trained pair model with a plain HMM, which scores letters alone.

The two err in different places, so their mean is better than either. And what the trained one knows
of folded proteins and RNAs misleads it on sequences that are neither. There it is no surer than the
plain one, and so its share goes by how much surer it is on a sample of the family's pairs.
"""

from dataclasses import replace

import numpy as np

from msaview.methods.parts import structure
from msaview.methods.parts.context import ContextModel, trained
from msaview.methods.parts.forecast import Size
from msaview.methods.parts.library import Library
from msaview.methods.parts.posteriors import CUTOFF, PairHmm, Pairing, PairModel, mixed_library
from msaview.model.alignment import Indices
from msaview.model.alphabet import Alphabet
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.trees.distances import Distances

MOST_CELLS_FOR_BOTH = 3e8  # of all pairs; beyond it the models take turns
_LEADS = {Alphabet.PROTEIN: (0.02, 0.18), Alphabet.RNA: (-0.15, 0.05)}
_LEAST_SHARE, _USUAL_SHARE = 0.05, 0.62  # at those two leads
_QUERIES, _TARGETS, _LONGEST = 3, 16, 600
_GOLDEN = 0.6180339887  # its multiples spread evenly


def blended_library(
    sequences: Sequences, hmm: PairHmm, threads: int, progress: Progress, cutoff: float = CUTOFF
) -> tuple[Library, Distances]:
    plain, model = _plain(sequences, hmm, cutoff), _trained_for(sequences)
    if model is None:
        return mixed_library([plain], lambda *_: [1.0], threads, progress)
    share = trained_share(sequences, model, hmm)
    take_turns = Size.of(sequences).pair_cells > MOST_CELLS_FOR_BOTH

    def shares(query: int, targets: Indices) -> list[float]:
        its = float((query + targets[0]) * _GOLDEN % 1 < share) if take_turns else share
        return [its, 1 - its]

    pairing = Pairing(sequences, model, None, threads, progress.part(0.0, 0.1), cutoff)
    return mixed_library([pairing, plain], shares, threads, progress.part(0.1, 1.0))


def better_model(sequences: Sequences, hmm: PairHmm) -> PairModel:
    """For where only one is affordable."""
    model = _trained_for(sequences)
    return model if model and trained_share(sequences, model, hmm) > 0.3 else hmm


def trained_share(sequences: Sequences, model: ContextModel, hmm: PairHmm) -> float:
    """By its lead: the share of the doubt about the sample's pairs that it removes."""
    rows = np.random.default_rng(0).permutation(len(sequences))[: _TARGETS + 1]
    sample = Sequences.joining([sequences[row][:_LONGEST] for row in rows], sequences.alphabet)
    its, plain = _sureness(Pairing(sample, model)), _sureness(_plain(sample, hmm))
    lead = (its - plain) / (1.02 - (its + plain) / 2)
    share = np.interp(lead, _LEADS[sequences.alphabet], (_LEAST_SHARE, _USUAL_SHARE))
    return float(share + (_USUAL_SHARE - share) / (len(rows) - 1) ** 1.5)  # one pair tells nothing


def _sureness(pairing: Pairing) -> float:
    lengths, squares, most = pairing.sequences.lengths, 0.0, 0
    for query in range(min(_QUERIES, len(lengths) - 1)):
        targets = np.arange(query + 1, len(lengths))
        squares += float(np.square(pairing.posteriors(query, targets).weights).sum())
        most += np.minimum(lengths[query], lengths[targets]).sum()
    return squares / most


def _trained_for(sequences: Sequences) -> ContextModel | None:
    """DNA has no trained model, and nor has RNA that is too short or too long to fold."""
    if sequences.alphabet.is_protein:
        return trained("protein")
    return trained("rna") if sequences.alphabet is Alphabet.RNA and _may_fold(sequences) else None


def _plain(sequences: Sequences, hmm: PairHmm, cutoff: float = CUTOFF) -> Pairing:
    if not _may_fold(sequences):
        return Pairing(sequences, hmm, cutoff=cutoff)
    spelled, odds = structure.with_structure(sequences, hmm.odds)
    return Pairing(spelled, replace(hmm, odds=odds), cutoff=cutoff)


def _may_fold(sequences: Sequences) -> bool:
    fits = structure.SHORTEST <= sequences.lengths.max() <= structure.LONGEST
    return bool(fits and not sequences.alphabet.is_protein)
