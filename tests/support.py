"""Builders, and slow but plain oracles, for all tests."""

import functools
import itertools
import math
import shutil
from collections import Counter

import numpy as np
import pytest

from msaview.model.alignment import Alignment
from msaview.scoring.matrices import MatchMismatch
from msaview.scoring.scheme import Scheme
from tests.paths import DATA

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not present")


def needs_program(name):
    return pytest.mark.skipif(not shutil.which(name), reason=f"{name} is not installed")


def data_files(*patterns):
    found = sorted(path for each in patterns for path in DATA.glob(each) if path.is_file())
    absent = [pytest.param(None, marks=needs_data)]
    return [pytest.param(path, id=path.name) for path in found] or absent


def alignment_of(*rows, alphabet=None):
    names = [f"s{index}" for index in range(len(rows))]
    return Alignment.from_records(names, [row.encode() for row in rows], alphabet)


def simple_scheme(match, mismatch, gap_open, gap_extend=None, free_ends=False):
    extend = gap_open if gap_extend is None else gap_extend
    return Scheme(MatchMismatch(match, mismatch), gap_open, extend, free_ends)


def random_rows(rng, count, width, letters="ACGT", gaps=0.4):
    return [
        "".join("-" if rng.random() < gaps else rng.choice(letters) for _ in range(width))
        for _ in range(count)
    ]


def pair_score(first, second, scheme, alphabet):
    """Straight from the definition: drop the shared gaps, then price each run."""
    columns = tuple(pair for pair in zip(first, second, strict=True) if pair != ("-", "-"))
    return _score_of_columns(columns, scheme, alphabet)


@functools.lru_cache(2**12)  # brute force meets the same pair again and again
def _score_of_columns(columns, scheme, alphabet):
    table, codes = scheme.substitution.table(alphabet), alphabet.codes
    score = sum(table[codes[ord(a)], codes[ord(b)]] for a, b in columns if "-" not in (a, b))
    for side in (0, 1):
        row = "".join(pair[side] for pair in columns)
        for is_gap, run in itertools.groupby(
            row.strip("-") if scheme.free_end_gaps else row, "-".__eq__
        ):
            if is_gap:
                score -= scheme.gap_open + scheme.gap_extend * (len(list(run)) - 1)
    return score


def recounted_sp(rows, scheme, alphabet):
    return sum(pair_score(a, b, scheme, alphabet) for a, b in itertools.combinations(rows, 2))


def recounted_entropies(rows):
    columns = (Counter(map(str.upper, column)).values() for column in zip(*rows, strict=True))
    return [-sum(n / len(rows) * math.log(n / len(rows)) for n in counts) for counts in columns]


def all_alignments(*sequences):
    """Every alignment without an empty column."""
    if not any(sequences):
        yield [""] * len(sequences)
        return
    for takes in itertools.product(*((0, 1) if each else (0,) for each in sequences)):
        if any(takes):
            pairs = list(zip(sequences, takes, strict=True))
            for rest in all_alignments(*(each[take:] for each, take in pairs)):
                yield [
                    (each[0] if take else "-") + tail
                    for (each, take), tail in zip(pairs, rest, strict=True)
                ]


def assert_valid(aligned, source):
    """The one check that every aligner must pass."""
    rows = aligned.sequences
    assert aligned.rows == source.rows
    assert len({len(row) for row in rows}) == 1
    assert [row.replace("-", "") for row in rows] == [
        row.replace("-", "") for row in source.sequences
    ]
    assert all(set(column) != {"-"} for column in zip(*rows, strict=True))


def dense(library):
    size = len(library.owners)
    matrix = np.zeros((size, size))
    np.add.at(
        matrix,
        (np.repeat(np.arange(size), np.diff(library.starts)), library.others),
        library.weights,
    )
    return matrix
