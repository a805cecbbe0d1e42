"""Finding where a sequence is like others, in a time that grows with its length only."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.alignment import Cells, Indices
from msaview.model.alphabet import GAP_CODE, Alphabet
from msaview.model.sequences import Sequences, usual_length
from msaview.scoring.odds import over_all_codes, protein_odds

TELLING_SCORE = 18.0  # nats that chance does not give near a given place
_DROP = 9.0  # nats below its peak at which an extension ends
# For a letter against a row's N or X. If that were free, a segment would run through any stretch
# of them to a chance match beyond, and hold the query to a wrong diagonal.
_UNKNOWN_COST = 0.3
_FIRST_ROOM = 8192  # segments
_MOST_PLACES = 24  # of one word that are tried
_SHORT = 40  # up to this length, as a primer is, only a near copy stands out from chance
# In nats beyond the logarithm of the search space: about one chance hit in 3,000, or in 150.
_MARGIN, _SHORT_MARGIN = 7.0, 4.0
_LEAST_SITE_ODDS, SURE_SITE = 2.0, 7.0  # nats; chance gives the latter under once in 1,000
_LONGEST_TAILED, _BINDING_END = 100, 20  # bases


class Segments(NamedTuple):
    """Gapless stretches: their starts in the query and the target, lengths, and scores in nats."""

    here: Indices
    there: Indices
    lengths: Indices
    scores: NDArray[np.float64]

    def take(self, chosen: Indices) -> "Segments":
        return Segments._make(each[chosen] for each in self)

    def pairs(self, step: int = 1) -> tuple[Indices, Indices]:
        """The positions in both of every `step`th pair of residues."""
        counts = -(-self.lengths // step)
        within = step * (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts))
        return np.repeat(self.here, counts) + within, np.repeat(self.there, counts) + within


@dataclass(frozen=True)
class Hit:
    """A chain of segments that a query shares with one row, and that chance does not explain."""

    row: int
    score: float
    chain: Segments
    identity: float

    @property
    def query_span(self) -> tuple[int, int]:
        return int(self.chain.here[0]), int(self.chain.here[-1] + self.chain.lengths[-1])

    def loose_end(self, length: int) -> int:
        """The longer of the ends that it leaves unmatched, in a query of this length."""
        head, tail = self.query_span
        return max(head, length - tail)

    @property
    def row_span(self) -> tuple[int, int]:
        return int(self.chain.there[0]), int(self.chain.there[-1] + self.chain.lengths[-1])

    def skips(self, least: int) -> list[tuple[int, int]]:
        """The stretches of the row, of at least this length, that the query plainly lacks."""
        here, there, lengths, _ = self.chain
        mine, theirs = ((starts[1:] - starts[:-1] - lengths[:-1]) for starts in (here, there))
        found = np.flatnonzero(theirs - mine >= np.maximum(least, 2 * mine)).tolist()
        return [(int(there[at] + lengths[at]), int(there[at + 1])) for at in found]


class Found:
    """The outcome of one search. `rows` are those that were hit, the best first."""

    def __init__(self, index: "WordIndex", query: Cells) -> None:
        self._index, self._query = index, query
        self._owners, self._segments = index.segments(query)
        leaders, self._before = np.empty((2, len(self._owners)), np.int64)
        self._totals = np.empty(len(self._owners))
        kernels.words.chain(self._owners, *self._segments, leaders, self._before, self._totals)
        margin = _SHORT_MARGIN if len(query) <= _SHORT else _MARGIN
        ends = np.flatnonzero(self._totals > math.log(1 + len(query) * index.size) + margin)
        ends = ends[np.argsort(-self._totals[ends], kind="stable")]
        self._ends = ends[np.sort(np.unique(self._owners[ends], return_index=True)[1])]
        self.rows: Indices = index.rows[self._owners[self._ends]]
        self.scores = self._totals[self._ends]

    @property
    def best(self) -> Hit | None:
        return self.hit(0) if len(self.rows) else None

    def hit(self, rank: int) -> Hit:
        points = [int(self._ends[rank])]
        while self._before[points[-1]] >= 0:
            points.append(int(self._before[points[-1]]))
        chain = self._segments.take(np.array(points[::-1]))
        here, there = chain.pairs(1 + int(chain.lengths.sum()) // 2000)
        mine, theirs = self._query[here], self._index.codes_of(self._owners[points[0]])[there]
        known = (mine < self._index.core_size) & (theirs < self._index.core_size)
        identity = (mine == theirs)[known].mean() if known.any() else 0.0
        return Hit(int(self.rows[rank]), float(self.scores[rank]), chain, float(identity))


class WordIndex:
    """Rows to search in. It starts empty; `like` gives the lengths and composition to expect.

    Rows up to the `longest_primer` should stay out of it: primers share tails that are in no gene.
    """

    def __init__(self, like: Sequences) -> None:
        alphabet, longest = like.alphabet, max(1, int(like.lengths.max()))
        self.core_size, self.longest_primer = alphabet.core_size, _longest_primer(like)
        self.word_length = (
            4 if alphabet.is_protein else int(np.clip(math.log(8 * longest, 4) + 0.5, 6, 12))
        )
        self._tables = [_scores(like, identity) for identity in (0.75, 0.85)]
        self._tables[0][np.ix_(~alphabet.unknown, alphabet.unknown)] = -_UNKNOWN_COST
        self._least = math.log(self.core_size**self.word_length) - 2 * alphabet.is_protein
        self._heads = np.zeros(self.core_size**self.word_length, np.int32)
        self._text = np.full(longest + 2, GAP_CODE, np.uint8)
        self._earlier = np.zeros(len(self._text), np.int32)
        self._starts = np.ones(1, np.int64)
        self.rows = np.zeros(0, np.intp)

    @classmethod
    def holding(cls, rows: list[Cells], alphabet: Alphabet) -> "WordIndex":
        index = cls(Sequences.joining(rows, alphabet))
        for number, codes in enumerate(rows):
            index.add(number, codes)
        return index

    @property
    def size(self) -> int:
        return int(self._starts[-1]) - len(self._starts)

    def add(self, row: int, codes: Cells) -> None:
        first = int(self._starts[-1])
        stop = first + len(codes)
        if stop >= len(self._text):
            self._text = np.pad(self._text, (0, stop + 1), constant_values=GAP_CODE)
            self._earlier = np.pad(self._earlier, (0, stop + 1))
        self._text[first:stop] = codes
        kernels.words.list_words(
            self._text, first, stop, self.word_length, self.core_size, self._heads, self._earlier
        )
        self._starts, self.rows = np.append(self._starts, stop + 1), np.append(self.rows, row)

    def search(self, query: Cells) -> Found:
        return Found(self, np.ascontiguousarray(query))

    def primer_site(self, query: Cells) -> Hit | None:
        """A few mismatches can spoil all words of a primer, so it is tried whole at every place.

        So is each of its ends, since the rest may be a tail.
        """
        size, tries = len(query), []
        if self.core_size > 4 or not size:
            return None
        if size <= _SHORT:
            tries.append((0, size, _LEAST_SITE_ODDS))
        if _BINDING_END + 5 < size <= self.longest_primer:
            tries += [(first, _BINDING_END, SURE_SITE) for first in (0, size - _BINDING_END)]
        hits = filter(None, (self._site_of(query, *each) for each in tries))
        return max(hits, key=lambda each: each.score, default=None)

    def _site_of(self, query: Cells, first: int, size: int, least: float) -> Hit | None:
        """The score is the log of the odds that this part lies anywhere. That is a mean over the
        places, so a site that many rows share is not taken for many tries.
        """
        totals = self._at_every_place(part := query[first : first + size])
        if (best := totals.max(initial=-np.inf)) <= 0:
            return None
        score = float(best + np.log(np.exp(totals[totals > 0] - best).sum() / len(totals)))
        place = int(totals.argmax())
        owner = int(np.searchsorted(self._starts, place, "right")) - 1
        here, there, length = np.array([[first], [place - self._starts[owner]], [size]])
        identity = float(np.mean(self._text[place : place + size] == part))
        hit = Hit(int(self.rows[owner]), score, Segments(here, there, length, best[None]), identity)
        return hit if score > least else None

    def codes_of(self, number: int) -> Cells:
        return self._text[self._starts[number] : self._starts[number + 1] - 1]

    def segments(self, query: Cells) -> tuple[Indices, Segments]:
        """Each with the number, in this index, of the row that it lies in."""
        is_degenerate = 0 < len(query) <= _SHORT and query.max() >= self.core_size
        here, there, lengths, scores = (self._scanned if is_degenerate else self._seeded)(query)
        owners = np.searchsorted(self._starts, there, "right") - 1
        order = np.argsort(owners * (len(query) + 1) + here, kind="stable")
        return owners[order], Segments(here, there - self._starts[owners], lengths, scores).take(
            order
        )

    def _seeded(self, query: Cells) -> Segments:
        count, room = -1, _FIRST_ROOM
        while count < 0:
            places, scores = np.empty((3, room), np.int64), np.empty(room)
            count = kernels.words.segments(
                query, self._text, self.word_length, self.core_size, self._heads, self._earlier,
                self._tables[len(query) <= _SHORT], _DROP, self._least, _MOST_PLACES,
                np.zeros(kernels.words.DIAGONALS, np.int32), places[0], places[1], places[2],
                scores,
            )  # fmt: skip
            room *= 8
        return Segments(places[0, :count], places[1, :count], places[2, :count], scores[:count])

    def _scanned(self, query: Cells) -> Segments:
        """A degenerate primer may have no plain word, so it is tried whole at every place."""
        totals = self._at_every_place(query)
        there = np.flatnonzero(totals >= self._least)
        return Segments(0 * there, there, np.full(len(there), len(query)), totals[there])

    def _at_every_place(self, query: Cells) -> NDArray[np.float64]:
        table = self._tables[True].astype(float)
        table[:, GAP_CODE] = -np.inf
        totals = np.zeros(max(0, self._starts[-1] - len(query)))
        for at, code in enumerate(query):
            totals += table[code].take(self._text[at : at + len(totals)])
        return totals


def long_deletion(alphabet: Alphabet) -> int:
    """From this length on, a cost for each residue of a gap may outweigh the true matches."""
    return 25 if alphabet.is_protein else 60


def _longest_primer(rows: Sequences) -> int:
    """By the long rows that hold a quarter of the residues, so that one odd row has no say."""
    if rows.alphabet.is_protein:
        return 0
    return min(_LONGEST_TAILED, usual_length(rows.lengths, 0.75) // 3)


def other_strand(codes: Cells) -> Cells:
    """Of the codes of bases. Those beyond the IUPAC codes stay as they are."""
    complements = np.arange(GAP_CODE + 1, dtype=np.uint8)
    complements[:15] = Alphabet.DNA.codes[list(b"TGCAYRSWMKVHDBN")]
    return complements[codes[::-1]]


def _scores(like: Sequences, identity: float) -> NDArray[np.float32]:
    """Log odds. Among bases, a match counts for less the commoner the base is."""
    if like.alphabet.is_protein:
        odds = protein_odds("BLOSUM62")
    else:
        counts = np.bincount(like.codes[:: len(like.codes) // 10**6 + 1], minlength=4)[:4] + 25
        shares = (counts + counts[::-1]) / (2 * counts.sum())  # the same on both strands
        unchanged = (4 * identity - 1) / 3
        odds = 1 - unchanged + unchanged * np.diag(1 / shares)
    return np.log(over_all_codes(odds, like.alphabet).clip(1e-3)).astype(np.float32)
