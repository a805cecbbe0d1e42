"""What a primer needs beyond other rows that are added: it is short, and may have a tail."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from msaview.methods.parts.local_search import TELLING_SCORE, Found, Hit
from msaview.methods.parts.path import Columns
from msaview.model.alignment import Indices, Mask

LONGEST, _SHORTEST_TAIL = 70, 8
_TIE, _MOST_VOTERS = 1.0, 9  # nats; rows


def usual_hit(found: Found, length: int, columns_of: Callable[[int], Columns]) -> Hit | None:
    """Of rows that match equally well, one may be misaligned there. So they vote."""
    count = int(np.count_nonzero(found.scores > found.scores.max(initial=0) - _TIE))
    if count < 3:
        return found.best
    hits = [found.hit(rank) for rank in range(min(count, _MOST_VOTERS))]
    columns = np.full((len(hits), length), -1)
    for own, hit in zip(columns, hits, strict=True):
        here, there = hit.chain.pairs()
        own[here] = columns_of(hit.row)[there]
    votes = ((columns[:, None] == columns) & (columns >= 0)).sum(axis=(1, 2))
    return hits[int((votes > votes.max() / 2).argmax())]


def without_strays(hit: Hit, length: int) -> Hit:
    """In a primer, a weak segment is chance if it is far from the best one, or amid a tail."""
    chain = hit.chain
    diagonals = chain.there - chain.here
    has_tail = hit.identity > 0.9 and length - chain.lengths.sum() >= _SHORTEST_TAIL
    is_near = np.abs(diagonals - diagonals[chain.scores.argmax()]) < (1 if has_tail else length)
    return replace(hit, chain=chain.take(np.flatnonzero(is_near | (chain.scores > TELLING_SCORE))))


def lay(partners: Columns, hit: Hit, relative: Indices, fits: Callable[[Columns], Mask]) -> None:
    """Mends the columns that the DP gave, by those of the `relative` that was hit.

    `fits` says, by row and residue, whether the old rows have the primer's in some columns.
    """
    if hit.loose_end(len(partners)) >= _SHORTEST_TAIL:
        _lay_tails(partners, hit, relative, fits(partners))
    else:
        _lay_without_gaps(partners, hit, relative, fits)


def _lay_tails(partners: Columns, hit: Hit, relative: Indices, fits: Mask) -> None:
    """The tail of a primer matches nothing, so it goes on along the relative's columns, without
    gaps that would only fit it to chance. An end that `fits` a row after a gap is no tail.
    """
    (head, tail), (first, stop) = hit.query_span, hit.row_span
    padded = np.pad(relative, len(partners), constant_values=-1)
    every, halves = np.arange(len(partners)), hit.chain.lengths // 2 + 1
    ends = (
        (every[: head + 1], every[: head + halves[0]], first - head),
        (every[tail - 1 :], every[tail - halves[-1] :], stop - tail),
    )
    for residues, with_flank, diagonal in ends:
        is_match = (~fits[:, residues]).sum(axis=1).min() <= 1 + len(residues) // 8
        if len(residues) > _SHORTEST_TAIL and not is_match:
            laid = partners.copy()
            laid[with_flank] = padded[len(partners) + with_flank + diagonal]
            if (np.diff(laid[laid >= 0]) > 0).all():
                partners[:] = laid


def _lay_without_gaps(
    partners: Columns, hit: Hit, relative: Indices, fits: Callable[[Columns], Mask]
) -> None:
    """Where the relative has a gap, a primer could hide a mismatch in columns that few rows fill.

    So it takes the relative's columns, unless its own save two mismatches with the best row.
    """
    start = hit.row_span[0] - hit.query_span[0]
    laid = relative[max(0, start) : start + len(partners)]
    if len(laid) == len(partners) and (laid >= 0).all() and not np.array_equal(laid, partners):
        own, other = ((~fits(each)).sum(axis=1).min() for each in (partners, laid.astype(np.int32)))
        if other < own + 2:
            partners[:] = laid
