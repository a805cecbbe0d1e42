"""The example's structures, and files that are made from them."""

import gzip

import numpy as np

from msaview.formats.structure_files import read_with_structures
from tests.paths import DATA, EXAMPLES

FAMILY = EXAMPLES / "dehydrogenases.fasta"
FILES = [EXAMPLES / f"{name}.pdb.gz" for name in ("9LDB", "1LDN", "1EMD", "5MDH")]
REAL = DATA / "structures" / "families"


def family():
    return read_with_structures(FAMILY, FILES).alignment


def residues(name="1EMD"):
    """The lines of each residue."""
    text = gzip.decompress((EXAMPLES / f"{name}.pdb.gz").read_bytes()).decode()
    found = {}
    for line in text.splitlines():
        if line.startswith("ATOM"):
            found.setdefault(line[22:27], []).append(line)
    return list(found.values())


def point(line):
    return np.array([float(line[at : at + 8]) for at in (30, 38, 46)])


def alpha_carbons(some):
    return np.array([point(line) for each in some for line in each if line[12:16] == " CA "])


def rewritten(some, at, text):
    return [[line[:at] + text + line[at + len(text) :] for line in each] for each in some]


def moved(some, move):
    return [
        [line[:30] + "".join(f"{x:8.3f}" for x in move(point(line))) + line[54:] for line in each]
        for each in some
    ]


def written(path, *chains, before=""):
    text = "TER\n".join("".join(f"{line}\n" for each in chain for line in each) for chain in chains)
    path.write_text(f"{before}{text}END\n")
    return path
