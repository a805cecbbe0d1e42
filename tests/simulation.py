"""Families evolved along a random tree, with their true alignment; and noisy reads."""

import numpy as np
from Bio.Data import CodonTable

from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.scoring.odds import background, nucleotide_odds, protein_odds
from msaview.trees.simulation import Evolution, simulate

SHORT_GAPS, LONG_GAPS = (1.8, 25), (1.3, 80)


def simulate_family(
    seed,
    count,
    length,
    depth=0.5,
    alphabet=Alphabet.PROTEIN,
    indel_rate=0.06,
    gaps=SHORT_GAPS,
    bases=None,
):
    """The true alignment, from msaview's simulator, with gaps that prefer the fast sites.

    `bases` is the share of G and C, and the share of the changes that are transitions.
    """
    shares = background(alphabet)
    odds = protein_odds("BLOSUM62") if alphabet.is_protein else nucleotide_odds(0.5)
    if bases:
        shares = np.array([1 - bases[0], bases[0], bases[0], 1 - bases[0]]) / 2
        odds = nucleotide_odds(0.5, bases[1])
    jumps = odds * shares * (1 - np.eye(len(shares)))
    jumps /= jumps.sum(axis=1, keepdims=True)
    evolution = Evolution(alphabet, shares, jumps, 1.0, indel_rate, gaps, clustered=True)
    names = [f"s{row}" for row in range(count)]
    return simulate(count, length, evolution, seed, depth, names).alignment


def unaligned(alignment):
    rows = [row.tobytes().replace(b"-", b"") for row in alignment.cells]
    return Alignment.from_records([row.title for row in alignment.rows], rows, alignment.alphabet)


def large_alignment(rows, columns, seed=0):
    """A protein alignment of any size, made quickly: 25% substitutions and runs of gaps."""
    rng = np.random.default_rng(seed)
    letters = np.frombuffer(Alphabet.PROTEIN.letters[:20].encode(), np.uint8)
    cells = np.tile(rng.choice(letters, columns), (rows, 1))
    for row in cells:
        hit = rng.integers(0, columns, columns // 4)
        row[hit] = rng.choice(letters, len(hit))
        starts = rng.integers(0, columns, columns // 50)
        sizes = rng.geometric(0.25, len(starts))
        within = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        row[np.minimum(np.repeat(starts, sizes) + within, columns - 1)] = ord("-")
    names = [f"sequence_{row}" for row in range(rows)]
    return Alignment.from_records(names, [row.tobytes() for row in cells], Alphabet.PROTEIN)


def random_bases(rng, length):
    return "".join(rng.choice(list("ACGT"), length))


def noisy_reads(rng, truth, count, error_rate):
    """Substitutions, insertions and deletions, a third of the errors each."""
    bases, reads = np.array(["ACGT".index(base) for base in truth]), []
    for _ in range(count):
        kind = rng.choice(4, len(bases), p=[1 - error_rate, *[error_rate / 3] * 3])
        read = np.where(kind == 1, (bases + rng.integers(1, 4, len(bases))) % 4, bases)
        pairs = np.column_stack([read, rng.integers(0, 4, len(bases))])
        reads.append(
            "".join(np.array(list("ACGT"))[pairs[np.column_stack([kind != 2, kind == 3])]])
        )
    return reads


def simulate_genes(seed, count, codons, depth=0.2):
    """Coding DNA for a protein family, each amino acid by one of two of its codons."""
    rng, table = np.random.default_rng(seed), CodonTable.standard_dna_table.forward_table
    spellings = {
        amino: rng.permutation([codon for codon in table if table[codon] == amino])[:2]
        for amino in sorted(set(table.values()))
    }
    return [
        "ATG" + "".join(rng.choice(spellings[amino]) for amino in row) + "TAA"
        for row in unaligned(simulate_family(seed, count, codons, depth)).sequences
    ]
