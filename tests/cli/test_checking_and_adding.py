import json
import logging
from pathlib import Path

import numpy as np
import pytest
from Bio import Phylo
from Bio.Seq import reverse_complement

import msaview
from msaview.model.alphabet import Alphabet
from tests.simulation import (
    large_alignment,
    random_bases,
    simulate_family,
    simulate_genes,
    unaligned,
)
from tests.support import data_files

FAMILY = simulate_family(2, 6, 900, 0.06, Alphabet.DNA)
BASES = unaligned(FAMILY).sequences
GENES = simulate_genes(1, 5, 150, 0.1)
PROTEINS = unaligned(simulate_family(3, 6, 200, 0.3)).sequences
STRANGER = unaligned(simulate_family(4, 1, 200)).sequences[0]
NOISE = random_bases(np.random.default_rng(9), 900)


def fasta(*rows, prefix="s"):
    return "".join(f">{prefix}{number}\n{row}\n" for number, row in enumerate(rows))


def rows_of(text):
    return ["".join(record.split("\n")[1:]) for record in text.split(">")[1:]]


def problems(run, *rows, flags=()):
    status, out, _ = run("check", "-", "--json", *flags, stdin=fasta(*rows))
    assert status == 0 and all(set(each) == {"row", "kind", "message"} for each in json.loads(out))
    return [(each["row"], each["kind"]) for each in json.loads(out)]


def test_a_stranger_is_found_among_many_long_rows(run):
    rows = [each.replace("-", "") for each in large_alignment(40, 4000).sequences]
    stranger = unaligned(simulate_family(4, 1, 3000)).sequences[0]
    assert problems(run, *rows, stranger) == [("s40", "unrelated")]


def rotated(row, by):
    return row[by:] + row[:by]


SPOILED = [
    (BASES, reverse_complement, ["opposite-strand"]),
    (BASES, lambda row: reverse_complement(row[300:322]), ["opposite-strand"]),
    (BASES, lambda row: rotated(row, 333), ["rotated"]),
    (BASES, lambda row: reverse_complement(rotated(row, 333)), ["opposite-strand", "rotated"]),
    (BASES, lambda row: NOISE, ["unrelated"]),
    (BASES, lambda row: row[:300] + "N" * 600, ["mostly-unknown"]),
    (BASES, lambda row: "", ["mostly-unknown"]),
    (BASES, lambda row: row[200:500], []),
    (BASES, lambda row: STRANGER, ["alphabet"]),
    (GENES, lambda row: row[:200] + row[201:], ["frameshift"]),
    (GENES, lambda row: row[:210] + "TGA" + row[213:], ["stop"]),
    (GENES, lambda row: row[100:400], []),
    (PROTEINS, lambda row: STRANGER, ["unrelated"]),
    (PROTEINS, lambda row: NOISE[:100], ["alphabet"]),
    (PROTEINS, lambda row: row[:50] + "*" + row[50:], ["stop"]),
    (PROTEINS, lambda row: row + "*", []),
]


@pytest.mark.parametrize(
    ("rows", "spoil", "kinds"), SPOILED, ids=[str(each[2]) for each in SPOILED]
)
@pytest.mark.parametrize("at", [0, 3])
def test_check_names_the_one_row_that_was_spoiled(run, rows, spoil, kinds, at):
    rows = [spoil(row) if number == at else row for number, row in enumerate(rows)]
    assert problems(run, *rows) == [(f"s{at}", kind) for kind in kinds]


def test_check_tells_of_duplicates_and_of_the_whole_file(run):
    assert problems(run, *BASES, BASES[2].lower()) == [("s6", "duplicate")]
    assert problems(run, *BASES, flags=["--alphabet", "protein"]) == [(None, "alphabet")]
    assert problems(run, BASES[0][:500], BASES[0][7:507], BASES[1][:500]) == [(None, "unaligned")]
    assert run("check", "-", stdin=fasta(*BASES[:2], BASES[0]))[1] == (
        "duplicate\ts2 has the same residues as s0.\n"
    )
    assert "no problems" in run("check", "-", stdin=fasta(*FAMILY.sequences))[2]


def test_mitochondrial_genes_are_checked_by_their_own_code(run):
    genes = [row[:3] + "TGA" + row[3:].replace("AGA", "CGC").replace("AGG", "CGC") for row in GENES]
    genes = [row[:300] + "TGA" + row[300:] for row in genes]
    assert problems(run, *genes, genes[0][:200] + genes[0][201:]) == [("s5", "frameshift")]
    assert {kind for _, kind in problems(run, *genes, flags=["--codons"])} == {"stop"}
    Path("genes.fa").write_text(fasta(*genes))
    status, _, err = run("align", "--codons", "genes.fa")
    assert status == 0 and "Vertebrate Mitochondrial" in err and "stop codon" not in err


@pytest.mark.parametrize(
    "path",
    data_files(
        "dna/SCA1-cds.fa", "dna/zika_genomes.fa", "dna/mammal_mitogenomes.fa", "balibase/in/BB1100*"
    ),
)
def test_check_is_quiet_on_real_families(run, path):
    assert run("check", path, "--json")[:2] == (0, "[]\n")


def test_align_names_misoriented_rows_and_orient_restores_them(run, caplog):
    spoiled = [reverse_complement(BASES[0]), rotated(BASES[1], 400), *BASES[2:]]
    _, out, err = run("align", "-", stdin=fasta(*spoiled))
    assert [row.replace("-", "") for row in rows_of(out)] == spoiled
    assert "s0 is on the opposite strand" in err and "s1 is rotated" in err and "--orient" in err
    _, out, err = run("align", "-", "--orient", stdin=fasta(*spoiled))
    assert out == run("align", "-", stdin=fasta(*BASES))[1]
    assert "s0 was turned" in err and "s1 was rotated" in err
    with caplog.at_level(logging.WARNING, "msaview"):
        msaview.align({f"s{number}": row for number, row in enumerate(spoiled)})
    assert "s0 is on the opposite strand" in caplog.text


def test_add_keeps_the_old_rows_and_says_what_keeping_the_length_costs(run):
    Path("old.fa").write_text(fasta(*FAMILY.sequences))
    first = FAMILY.sequences[0]
    at = next(
        at
        for at in range(400, 800)
        if all("-" not in r[at - 30 : at + 30] for r in FAMILY.sequences)
    )
    longer = first[:at] + "GGGGGGGGGGGG" + first[at:]
    Path("new.fa").write_text(fasta(longer.replace("-", ""), first[at : at + 20], prefix="n"))

    _, out, err = run("add", "old.fa", "new.fa", "--keep-length")
    assert rows_of(out)[:6] == FAMILY.sequences and rows_of(out)[6] == first
    assert rows_of(out)[7] == ("-" * at + first[at : at + 20]).ljust(FAMILY.width, "-")
    assert "n0 has 12 bases left out" in err

    assert run("add", "old.fa", "new.fa", "-o", "old.fa")[0] == 0
    grown = msaview.read("old.fa")
    assert grown.width == FAMILY.width + 12 and grown.names[6:] == ["n0", "n1"]
    old = grown.cells[:6]
    assert np.array_equal(old[:, (old != ord("-")).any(axis=0)], FAMILY.cells)
    assert grown.sequences[6].replace("-", "") == longer.replace("-", "")


@pytest.mark.parametrize("letter", "NR")
def test_add_takes_a_run_of_unknown_bases_for_no_insertion(run, letter):
    masked = NOISE[:300].replace("A", letter, 20) + "N" * 250 + NOISE[550:]
    Path("old.fa").write_text(fasta(NOISE))
    assert rows_of(run("add", "old.fa", "-", stdin=fasta(masked))[1]) == [NOISE, masked]


@pytest.mark.parametrize("first", range(100, 800, 150))
def test_degenerate_and_tailed_primers_land_without_gaps(run, first):
    site = NOISE[first : first + 21]
    codes = {"A": "R", "G": "R", "C": "Y", "T": "Y"}
    degenerate = "".join(codes[base] if at % 6 == 4 else base for at, base in enumerate(site))
    tailed = "TGTAAAACGACGGCCAGT" + site
    Path("old.fa").write_text(fasta(NOISE))
    new = fasta(degenerate, reverse_complement(degenerate), tailed, prefix="p")
    _, out, err = run("add", "old.fa", "-", "--orient", stdin=new)
    wanted = [NOISE, *["-" * first + degenerate] * 2, "-" * (first - 18) + tailed]
    assert [row.rstrip("-") for row in rows_of(out)] == wanted and "uncertain" not in err


def test_the_alignment_decides_the_strand_however_many_rows_are_added(run):
    Path("old.fa").write_text(fasta(BASES[0]))
    new = fasta(*map(reverse_complement, BASES[1:]), prefix="n")
    assert run("add", "old.fa", "-", stdin=new)[2].count("is on the opposite strand") == 5
    out = run("add", "old.fa", "-", "--orient", stdin=new)[1]
    assert [row.replace("-", "") for row in rows_of(out)] == BASES


@pytest.mark.parametrize(
    ("old", "new", "flags", "cause"),
    [
        (BASES, BASES[:1], [], "not aligned"),
        (BASES[:1], PROTEINS, [], "those are protein"),
        (BASES[:1], BASES, ["-o", "new.fa"], "would overwrite the input"),
    ],
)
def test_add_refuses_with_the_cause(run, old, new, flags, cause):
    Path("old.fa").write_text(fasta(*old))
    Path("new.fa").write_text(fasta(*new))
    status, out, err = run("add", "old.fa", "new.fa", *flags)
    assert (status, out) == (1, "") and cause in err
    assert Path("new.fa").read_text() == fasta(*new)


def test_a_tree_of_rows_that_only_look_aligned_comes_with_a_notice(run):
    shifted = fasta(BASES[0][:500], BASES[0][7:507], BASES[1][:500])
    assert "look unaligned" in run("tree", "-", stdin=shifted)[2]
    assert not run("tree", "-", stdin=fasta(NOISE, NOISE[:450] + "A" * 9 + NOISE[459:]))[2]


@pytest.mark.parametrize("method", ["upgma", "nj"])
@pytest.mark.parametrize("missing", "N?-")
def test_missing_data_neither_parts_nor_joins_rows(run, method, missing):
    a, b = NOISE, "".join("A" if at % 10 == 0 else base for at, base in enumerate(NOISE))
    rows = [a, missing * 600 + a[600:], b, missing * 600 + b[600:], a[:500] + missing * 400]
    run("tree", "-", "--method", method, "-o", "tree.nwk", stdin=fasta(*rows))
    tree = Phylo.read("tree.nwk", "newick")
    within = [tree.distance(*pair) for pair in (("s0", "s1"), ("s2", "s3"), ("s0", "s4"))]
    assert max(within) < 0.02 and tree.distance("s1", "s3") > 0.05


def test_rows_with_the_same_first_word_have_the_same_distinct_names_everywhere(run):
    titles = ["Homo sapiens", "Homo erectus", "Mouse", "Mouse Lemur"]
    names = ["Homo_sapiens", "Homo_erectus", "Mouse", "Mouse_Lemur"]
    text = "".join(
        f">{title}\n{row}\n" for title, row in zip(titles, FAMILY.sequences, strict=False)
    )
    run("tree", "-", "-o", "tree.nwk", stdin=text)
    assert {leaf.name for leaf in Phylo.read("tree.nwk", "newick").get_terminals()} == set(names)
    for extension in ("nex", "phy", "aln", "sto"):
        run("convert", "-", "-o", f"out.{extension}", stdin=text)
        assert msaview.read(f"out.{extension}").names == names
    paths = [line for line in run("graph", "-", stdin=text)[1].splitlines() if line[0] == "P"]
    assert [line.split("\t")[1] for line in paths] == names
