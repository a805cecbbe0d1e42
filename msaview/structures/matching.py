"""Finding each chain's row by its sequence."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from msaview.model.alignment import Alignment
from msaview.model.progress import SILENT, Progress
from msaview.model.residues import ResidueMap
from msaview.model.sequences import Sequences
from msaview.model.structure import Structure
from msaview.model.wording import counted, joined, listed
from msaview.structures.chains import Chain, Fit, fit_to

LEAST_IDENTITY = 0.9
_LEAST_COVER, _FEWEST_RESIDUES = 0.5, 10  # of the shorter of the two
_WORDS = {True: 5, False: 10}  # the length of a word, in a protein or not
_MOST_CANDIDATES, _MOST_CELLS = 24, 5e7
_MOST_OVERLAP = 0.2


class Matched(NamedTuple):
    """The structures by row id, and what there is to say."""

    structures: dict[int, Structure]
    notices: list[str]


class _Claim(NamedTuple):
    chain: int
    row: int
    fit: Fit
    is_named: bool


def match_chains(
    chains: Sequence[Chain],
    alignment: Alignment,
    preferred: Sequence[int] = (),
    progress: Progress = SILENT,
) -> Matched:
    """A row takes the chains of one file, and a chain goes to one row; or to several that are
    different parts of it. Names, and then the `preferred` rows, decide only among rows that the
    sequence fits.
    """
    rows = _Rows(alignment)
    claims = [
        claim
        for index, chain in enumerate(progress.over(chains))
        if chain.alphabet.is_protein == alignment.alphabet.is_protein
        for claim in rows.claims_of(index, chain, preferred)
    ]
    claims.sort(key=lambda each: (not each.is_named, -each.fit.score))
    by_row, by_chain = defaultdict[int, list[_Claim]](list), defaultdict[int, list[_Claim]](list)
    for claim in claims:
        is_row_free = all(
            chains[each.chain].path == chains[claim.chain].path
            and not _overlap(each.fit.ordinals, claim.fit.ordinals)
            for each in by_row.get(claim.row, ())
        )
        others = by_chain.get(claim.chain, ())
        if is_row_free and not any(_overlap(each.fit.own, claim.fit.own) for each in others):
            by_row[claim.row].append(claim)
            by_chain[claim.chain].append(claim)
    structures = {
        alignment.rows[row].id: _hung(chains, taken, ResidueMap(alignment).places(row))
        for row, taken in sorted(by_row.items())
    }
    wanted = {claim.chain: claim.row for claim in claims[::-1]}
    strangers = [chain for index, chain in enumerate(chains) if index not in wanted]
    spare = [(chains[index], row) for index, row in sorted(wanted.items()) if index not in by_chain]
    return Matched(structures, _notices(alignment, by_row, spare, strangers))


class _Rows:
    """The sequences of an alignment, end to end."""

    def __init__(self, alignment: Alignment) -> None:
        self._alignment, self._sequences = alignment, Sequences.of(alignment)
        self._text = self._sequences.codes.tobytes()
        self._names = [_plain(row.name) for row in alignment.rows]

    def claims_of(self, index: int, chain: Chain, preferred: Sequence[int]) -> list[_Claim]:
        """Without a name to go by, only the row that fits each part of it best."""
        named, claims = self._named_like(chain) or list(preferred), []
        for row in dict.fromkeys([*named[:_MOST_CANDIDATES], *self._candidates(chain)]):
            sequence = self._alignment.cells[row].tobytes().replace(b"-", b"")
            shorter = min(len(sequence), len(chain.letters))
            if not 0 < len(sequence) * len(chain.letters) <= _MOST_CELLS:
                continue
            fit = fit_to(chain, sequence)
            fewest = max(min(_FEWEST_RESIDUES, len(sequence)), _LEAST_COVER * shorter)
            if fit.identity >= LEAST_IDENTITY and len(fit.own) >= fewest:
                claims.append(_Claim(index, row, fit, row in named))
        kept: list[_Claim] = []
        for claim in sorted(claims, key=lambda c: (not c.is_named, -c.fit.score, c.row)):
            if claim.is_named or not any(_overlap(each.fit.own, claim.fit.own) for each in kept):
                kept.append(claim)
        return kept

    def _named_like(self, chain: Chain) -> list[int]:
        stem = _plain(chain.path.name)
        exact = (stem, stem + chain.name.casefold())
        return [row for row, name in enumerate(self._names) if stem and name in exact] or [
            row for row, name in enumerate(self._names) if len(stem) > 3 and name.startswith(stem)
        ]

    def _candidates(self, chain: Chain) -> list[int]:
        """The rows that have enough of the chain's words to be nearly the same, the best first."""
        size, sequences = _WORDS[chain.alphabet.is_protein], self._sequences
        codes = chain.alphabet.codes[np.frombuffer(chain.letters, np.uint8)].tobytes()
        hits = np.zeros(len(sequences))
        words = Counter(codes[at : at + size] for at in range(0, len(codes) - size + 1, size))
        for word, count in words.items():
            places = [each.start() for each in re.finditer(re.escape(word), self._text)]
            hits[np.searchsorted(sequences.offsets, places, "right") - 1] += count
        shares = hits * size / sequences.lengths.clip(1, len(codes))
        best = np.argsort(-hits * shares, kind="stable")[:_MOST_CANDIDATES]
        return list(best[shares[best] > _LEAST_COVER * LEAST_IDENTITY**size * 0.8].tolist())


def _plain(name: str) -> str:
    """`1A0J_A.pdb.gz` is `1a0ja`."""
    return re.sub(r"(\.(pdb|ent|cif|mmcif|gz))+$|[\W_]", "", name.casefold())


def _overlap(one: np.ndarray, other: np.ndarray) -> bool:
    """Of the stretches that they span."""
    shared = min(one[-1], other[-1]) - max(one[0], other[0]) + 1
    return bool(shared > _MOST_OVERLAP * min(len(one), len(other)))


def _hung(chains: Sequence[Chain], claims: list[_Claim], places: np.ndarray) -> Structure:
    parts, taken = [], np.zeros(0, np.intp)
    for index, _, fit, _ in claims:
        is_new = ~np.isin(fit.ordinals, taken)
        parts.append(
            chains[index].structure.take(fit.own[is_new]).hung_on(places[fit.ordinals[is_new]])
        )
        taken = np.append(taken, fit.ordinals)
    source = parts[0].source
    if len(claims) > 1:
        names = sorted(chains[each.chain].name for each in claims)
        source = f"{chains[claims[0].chain].path.name}, chains {joined(names)}"
    return Structure.joining(source, parts)


def _notices(
    alignment: Alignment,
    by_row: dict[int, list[_Claim]],
    spare: list[tuple[Chain, int]],
    strangers: list[Chain],
) -> list[str]:
    labels, rows = alignment.labels, sorted(by_row)
    which = f": {listed([labels[row] for row in rows])}" * (0 < len(rows) < len(labels))
    notices = [f"{len(rows):,} of {counted(len(labels), 'row')} got a structure{which}."]
    had = alignment.annotations.structures
    if replaced := [labels[row] for row in rows if alignment.rows[row].id in had]:
        notices.append(f"It replaces the earlier one of {listed(replaced)}.")
    counts = {row: sum(each.fit.differences for each in by_row[row]) for row in rows}
    if differing := [f"{labels[row]} ({count:,})" for row, count in counts.items() if count]:
        notices.append(f"Some residues differ from the structure's in {listed(differing)}.")
    if strangers:
        sources = [each.structure.source for each in strangers]
        notices.append(f"No row is {LEAST_IDENTITY:.0%} identical to {listed(sources, 6)}.")
    if spare:
        sources = [f"{chain.structure.source} (for the row {labels[row]})" for chain, row in spare]
        notices.append(f"Left out, since a row takes one structure: {listed(sources, 6)}.")
        notices.append("You can add those as sequences of their own.")
    return notices
