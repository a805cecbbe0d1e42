"""The training pairs, split by superfamily or family, with the labels that help to learn them."""

import csv
import gzip
import tarfile
import zlib
from collections import Counter
from typing import NamedTuple

import numpy as np

from msaview.formats.reading import parse
from msaview.methods.parts import structure
from msaview.methods.parts.context import inputs_of
from msaview.model.alphabet import GAP, Alphabet
from tests.paths import DATA

FOLDER = DATA / "training"
SHAPES = 20  # labels: a 3Di letter, or else SHAPES + one of three secondary structures
NO_LABEL = -100
_LONGEST_PROTEIN = 400
_LOOSE_PAIR = 0.3  # the weight of aligned residues that are far apart in the superposition
_MOST_RNA_PAIRS, _HIGHEST_RNA_IDENTITY = 40, 0.85


class Chain(NamedTuple):
    codes: np.ndarray
    inputs: np.ndarray
    labels: np.ndarray

    def __len__(self):
        return len(self.codes)


class Pair(NamedTuple):
    """Residue `here[k]` of one is aligned with `there[k]` of the other."""

    one: Chain
    other: Chain
    here: np.ndarray
    there: np.ndarray
    weights: np.ndarray
    groups: tuple[str, ...]


def is_held_out(group):
    return zlib.crc32(group.encode()) % 8 == 0


def split(pairs):
    """For training, with each one's chance to be drawn; and for validation."""
    training = [each for each in pairs if not any(map(is_held_out, each.groups))]
    sizes = Counter(each.groups[0] for each in training)
    chances = np.array([sizes[each.groups[0]] ** -0.5 for each in training])
    seen, validation = Counter(), []
    for each in pairs:
        seen[each.groups[0]] += 1
        if all(map(is_held_out, each.groups)) and seen[each.groups[0]] <= 16:
            validation.append(each)
    return training, chances / chances.sum(), validation


def _chain(letters, alphabet, labels):
    codes = alphabet.codes[letters]
    return Chain(codes, inputs_of(codes, alphabet), np.asarray(labels, np.int64))


def _matches(one, other):
    both = (one != GAP) & (other != GAP)
    return both, *((np.cumsum(each != GAP) - 1)[both] for each in (one, other))


def _table(name):
    with gzip.open(FOLDER / "protein" / name, "rt") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def _bytes(text):
    return np.frombuffer(text.encode(), np.uint8)


def proteins():
    """Pairs of SCOPe domains, and other chains to flank them with."""
    protein = Alphabet.PROTEIN
    domains = {
        each["domain"]: _chain(
            _bytes(each["sequence"]),
            protein,
            protein.codes[_bytes(each["3di"])].clip(0, SHAPES - 1),
        )
        for each in _table("scop40_3di.tsv.gz")
    }
    pairs = []
    for name in ("scop40_pairs_clean.fa.gz", "scop40_pairs_related.fa.gz"):
        lines = gzip.decompress((FOLDER / "protein" / name).read_bytes()).decode().splitlines()
        for at in range(0, len(lines), 4):
            titles, rows = (
                [each[1:].split() for each in lines[at : at + 4 : 2]],
                list(map(_bytes, lines[at + 1 : at + 4 : 2])),
            )
            chains = [domains[each[0]] for each in titles]
            if max(map(len, chains)) <= _LONGEST_PROTEIN:
                both, here, there = _matches(*rows)
                weights = np.where(rows[0][both] < ord("a"), 1.0, _LOOSE_PAIR)
                groups = tuple(each[1].rpartition(".")[0] for each in titles)
                pairs.append(Pair(*chains, here, there, weights, groups))
    states = {"H": SHAPES, "E": SHAPES + 1, "C": SHAPES + 2}
    flanks = [
        _chain(
            _bytes(each["sequence"]),
            protein,
            [states.get(state, NO_LABEL) for state in each["states"]],
        )
        for each in _table("secondary_structure.tsv.gz")
    ]
    held_out = {
        each["domain"]
        for each in _table("scop40_3di.tsv.gz")
        if is_held_out(each["scop"].rpartition(".")[0])
    }
    return pairs, flanks + [chain for name, chain in domains.items() if name not in held_out]


def rnas():
    """Pairs from Rfam's seeds, labelled by the consensus structure."""
    rng, pairs = np.random.default_rng(0), []
    with tarfile.open(FOLDER / "rna" / "rfam.tar.gz") as archive:
        files = {each.name: archive.extractfile(each).read() for each in archive if each.isfile()}
    structures = {
        name.rpartition("/")[2].partition(".")[0]: data
        for name, data in files.items()
        if "/structure/" in name
    }
    for name in sorted(each for each in files if "/ref/" in each):
        family = name.rpartition("/")[2].partition(".")[0]
        cells = parse(files[name], alphabet=Alphabet.RNA).alignment.cells
        line = structures[family].split()[-1].decode()
        labels = np.array(
            [SHAPES + (0 if each in "<([{" else 1 if each in ">)]}" else 2) for each in line]
        )
        lengths, chains, found = (cells != GAP).sum(axis=1), {}, 0
        usable = np.flatnonzero((lengths >= structure.SHORTEST) & (lengths <= structure.LONGEST))
        tried = {
            tuple(sorted(rng.choice(usable, 2, replace=False)))
            for _ in range(100 * (len(usable) > 1))
        }
        for rows in sorted(tried, key=lambda _: rng.random()):
            both, here, there = _matches(*cells[list(rows)])
            identity = np.mean(np.equal(*(cells[list(rows)][:, both] | 32))) if both.any() else 1
            if identity <= _HIGHEST_RNA_IDENTITY and found < _MOST_RNA_PAIRS:
                found += 1
                for row in set(rows) - set(chains):
                    held = cells[row] != GAP
                    chains[row] = _chain(cells[row, held], Alphabet.RNA, labels[held])
                pairs.append(
                    Pair(*map(chains.get, rows), here, there, np.ones(len(here)), (family,))
                )
    return pairs, []
