"""Whether a row has anything in common with others, when a local search found nothing."""

import numpy as np

from msaview.methods.parts.local_search import WordIndex
from msaview.methods.parts.posteriors import PairHmm, log_likelihood_ratios
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import Alphabet
from msaview.model.progress import Progress
from msaview.model.sequences import Sequences
from msaview.scoring.odds import protein_odds

# A shorter row says too little. A short RNA may keep only its structure.
_SHORTEST_TELLING = {Alphabet.DNA: 100, Alphabet.RNA: 400, Alphabet.PROTEIN: 50}
_TESTED_LENGTH, _SURE_TO_HIT = 2000, 500
_LEAST_EVIDENCE = 4.0  # nats, which unrelated rows reach once in 50 times at most
_LEAST_DOUBT = -2.0  # to call a row unrelated takes evidence against it; tuned on training families
_MOST_INDEXED_ROWS, _MOST_COMPARED_ROWS, _MOST_TESTED_GROUPS = 1000, 16, 1000
# Each search meets every indexed relative. So of long rows, only those without one go on joining.
_CROWDED_INDEX, _LONG_HIT = 100_000, 1000.0  # residues; nats
_LEAST_MAJORITY, _FEWEST_REMOTE_ROWS, _CLOSE = 2 / 3, 8, 0.6


def unrelated_rows(sequences: Sequences, progress: Progress) -> Indices:
    """Only where two thirds of the rows clearly belong together can the others stand out.

    A few remote relatives do not show what their family may look like.
    """
    groups = _linked_by_hits(sequences, progress.part(0.0, 0.7))
    sizes = np.bincount(groups)
    main = np.flatnonzero(groups == sizes.argmax())
    if len(main) < max(2, _LEAST_MAJORITY * len(groups)):
        return main[:0]
    compared = sequences.take(main[:: -(-len(main) // _MOST_COMPARED_ROWS)])
    if len(main) < _FEWEST_REMOTE_ROWS and _closeness(compared) < _CLOSE:
        return main[:0]
    is_apart = np.zeros(len(sizes), bool)
    others = np.setdiff1d(np.flatnonzero(sizes), sizes.argmax())[:_MOST_TESTED_GROUPS]
    for group in progress.part(0.7, 1.0).over(others.tolist()):
        rows = np.flatnonzero(groups == group)
        rows = rows[np.argsort(-sequences.lengths[rows], kind="stable")[:3]]
        is_apart[group] = not any(
            may_be_related(sequences[row], compared, _LEAST_DOUBT) for row in rows.tolist()
        )
    return np.flatnonzero(is_apart[groups])


def _closeness(sequences: Sequences) -> float:
    """The median identity of each row to the nearest before it."""
    index, identities = WordIndex(sequences), []
    for row in range(len(sequences)):
        if hit := index.search(sequences[row]).best:
            identities.append(hit.identity)
        index.add(row, sequences[row])
    return float(np.median(identities or [0]))


def _linked_by_hits(sequences: Sequences, progress: Progress) -> Indices:
    index, groups = WordIndex(sequences), np.arange(len(sequences))
    for row in progress.over(np.argsort(-sequences.lengths, kind="stable").tolist()):
        found = index.search(sequences[row])
        linked = np.unique(groups[found.rows])
        if len(linked) > 1:
            groups[np.isin(groups, linked)] = linked[0]
        if len(linked):
            groups[row] = linked[0]
        best = found.scores.max(initial=0)
        is_known = best > 0.8 * sequences.lengths[row] or (
            best > _LONG_HIT and index.size > _CROWDED_INDEX
        )
        if not is_known and len(index.rows) < _MOST_INDEXED_ROWS:
            index.add(row, sequences[row])
    return groups


def may_be_related(codes: Cells, others: Sequences, least: float = _LEAST_EVIDENCE) -> bool:
    """Unless a row that is long enough to tell has no likeness to any other, at either end."""
    alphabet, length = others.alphabet, others.lengths.max()
    if np.count_nonzero(codes < alphabet.core_size) < _SHORTEST_TELLING[alphabet]:
        return True
    if length > _TESTED_LENGTH and len(codes) < _SURE_TO_HIT:  # it could lie anywhere between
        return True
    rows = [codes, *(others[row] for row in range(len(others)))]
    rows = [_without_unknown_ends(each, alphabet) for each in rows]
    ends = [slice(_TESTED_LENGTH), slice(-_TESTED_LENGTH, None)]
    for end in ends[: 1 + (max(length, len(codes)) > _TESTED_LENGTH)]:
        sample = Sequences.joining([each[end] for each in rows], alphabet)
        for model in _faint_models(sample):
            if log_likelihood_ratios(sample, model).max() > least:
                return True
    return False


def _without_unknown_ends(codes: Cells, alphabet: Alphabet) -> Cells:
    known = codes < alphabet.core_size
    return codes[known.argmax() : len(codes) - known[::-1].argmax()]


def _faint_models(sample: Sequences) -> list[PairHmm]:
    """For rows that are alike from end to end, and for rows that overlap."""
    if sample.alphabet.is_protein:
        odds = [protein_odds("PFASUM60")] * 2
    else:
        counts = np.bincount(sample.codes, minlength=4)[:4] + 1
        odds = [1 - same + same * np.diag(counts.sum() / counts) for same in (0.25, 0.45)]
    return [
        PairHmm(each, (0.01, 0.4), (0.003, 0.88), (0.05, end_extension))
        for each, end_extension in zip(odds, (0.9, 0.999), strict=True)
    ]
