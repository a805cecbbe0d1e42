import numpy as np
import pytest
from Bio import SeqIO

import msaview
from msaview.methods.codons import align_codons
from msaview.methods.parts.checking import find_problems
from msaview.methods.revising.adding import Choices, add_sequences
from msaview.methods.revising.realigning import merge_alignments
from msaview.methods.running import Request
from msaview.model.alphabet import GAP
from msaview.model.genetic_codes import translate
from msaview.model.problem import Kind
from tests.paths import DATA
from tests.simulation import random_bases, simulate_genes
from tests.support import alignment_of, assert_valid, needs_data

GENES = simulate_genes(0, 4, 150)


def by_codons(*rows):
    source = alignment_of(*rows)
    result = align_codons(source, Request(), 1)
    aligned = result.applied_to(source)
    assert [row.replace("-", "") for row in aligned.sequences] == list(rows)
    return aligned.sequences, [(each.row, each.kind, each.residues) for each in result.warnings]


def over(reference, row):
    """The row in the reference's columns."""
    return "".join(mine for theirs, mine in zip(reference, row, strict=True) if theirs != "-")


@needs_data
def test_real_genes_get_whole_codons_as_gaps_and_no_warning():
    source = msaview.read(DATA / "dna" / "SCA1-cds.fa")
    result = align_codons(source, Request(), 1)
    aligned = result.applied_to(source)
    assert_valid(aligned, source)
    assert set((aligned.cells == GAP).reshape(len(source), -1, 3).sum(axis=2).ravel()) == {0, 3}
    assert not result.warnings


@pytest.mark.parametrize("first", [120, 121, 122])
@pytest.mark.parametrize("length", [90, 150, 151])
def test_a_piece_is_read_in_its_own_frame(first, length):
    piece = GENES[0][first : first + length]
    rows, warnings = by_codons(piece, *GENES)
    assert over(rows[1], rows[0]).rstrip("-") == "-" * first + piece
    assert not warnings


@pytest.mark.parametrize("at", [60, 100, 200, 401])
@pytest.mark.parametrize("lost", [1, 2, 4])
def test_a_deletion_that_shifts_the_frame_is_found_and_the_rest_stays_in_place(at, lost):
    gene = GENES[0]
    rows, warnings = by_codons(gene[:at] + gene[at + lost :], *GENES)
    mine = over(rows[1], rows[0])
    assert all(base in ("-", theirs) for base, theirs in zip(mine, gene, strict=True)) or lost > 1
    assert mine[: at - 6] == gene[: at - 6] and mine[at + lost + 6 :] == gene[at + lost + 6 :]
    ((row, kind, residues),) = warnings
    assert (row, kind) == (0, Kind.FRAMESHIFT) and abs(residues[0] - at) <= 5


@pytest.mark.parametrize("at", [13, 14, 20, -21, -15, -13])
@pytest.mark.parametrize("change", ["", "CA"])
def test_beside_a_close_relative_a_frameshift_is_found_near_an_end(at, change):
    gene = GENES[0]
    rows, warnings = by_codons(*GENES, gene[:at] + change + gene[at + 1 :])
    assert [each[:2] for each in warnings] == [(4, Kind.FRAMESHIFT)]
    pairs = zip(over(rows[0], rows[4]), gene, strict=True)
    assert sum(mine != theirs for mine, theirs in pairs) <= 3  # within the broken codon


def test_an_insertion_gets_a_codon_of_its_own_though_the_row_is_the_longest():
    gene = GENES[0]
    rows, warnings = by_codons(gene[:150] + "C" + gene[150:], gene)
    assert over(rows[1], rows[0]) == gene and rows[1].count("-") == 3
    assert [each[:2] for each in warnings] == [(0, Kind.FRAMESHIFT)]


def test_two_shifts_that_cancel_are_both_found():
    gene = GENES[0]
    rows, warnings = by_codons(*GENES, gene[:90] + gene[91:240] + "A" + gene[240:])
    assert over(rows[0], rows[4])[100:230] == gene[100:230]
    assert np.count_nonzero(np.diff(warnings[0][2]) > 1) == 1


def test_a_stop_is_named_and_is_no_frameshift():
    rows, warnings = by_codons(*GENES, GENES[0][:120] + "TAG" + GENES[0][123:])
    assert "-" not in over(rows[0], rows[4])
    assert warnings == [(4, Kind.STOP, (120, 121, 122))]


def test_rows_too_short_to_compare_are_read_from_their_first_base():
    rows, warnings = by_codons("ATGAAATGGCATTTTGG", "ATGTAAAAATGGCATTTT", "", "A")
    assert rows[0].endswith("AAATGGCATTTTGG") and rows[1].endswith("AAATGGCATTTT--")
    assert warnings == [(1, Kind.STOP, (3, 4, 5))]


@pytest.mark.parametrize("keep_length", [False, True])
def test_adding_to_an_alignment_of_codons_keeps_its_frame(keep_length):
    old = alignment_of(*by_codons(*GENES)[0])
    gene = GENES[0]
    new = [
        gene[100:110] + "T" + gene[110:140],
        gene[:150] + "C" + gene[150:],
        gene[:200] + gene[201:],
        gene[122:300],
        gene[:300] + "TGGTGG" + gene[300:],
    ]
    both = alignment_of(*old.sequences, *new)
    result = add_sequences(both, old.cells.shape, Choices(keep_length))
    grown = result.applied_to(both)
    before, after = (
        [row.tobytes().replace(b"-", b"") for row in translate(each.cells[:4])]
        for each in (old, grown)
    )
    assert all(mine.endswith(theirs[60:]) for mine, theirs in zip(after, before, strict=True))
    rows = [over(grown.sequences[0], row) for row in grown.sequences[4:]]
    assert rows[0].strip("-") == gene[100:140] and rows[1] == rows[4] == gene
    assert rows[2].count("-") == 1 and rows[3].rstrip("-") == "-" * 122 + gene[122:300]
    shifts = {each.row: each.kind for each in result.warnings if "frameshift" in each.message}
    # A base that was left out is still told of, but has no remedy.
    assert shifts == {5: Kind.RESULT if keep_length else Kind.FRAMESHIFT, 6: Kind.FRAMESHIFT}
    if keep_length:
        assert grown.sequences[:4] == old.sequences and "Left out 8 bases" in result.note
    else:
        assert [row.replace("-", "") for row in grown.sequences[4:]] == new


def test_the_tree_knows_of_silent_changes():
    rows = ["ATG" + codon * 30 + "TGG" for codon in ("GCA", "GCC", "GCA", "GCC")]
    tree = align_codons(alignment_of(*rows), Request(), 1).tree
    assert tree.parents[0] == tree.parents[2] and tree.lengths.max() > 0.1


@pytest.mark.parametrize("start", [114, 115, 116])
def test_a_primer_in_any_frame_lands_on_its_site(start):
    primer = GENES[0][start : start + 22]
    primer = primer[:10] + ("A" if primer[10] != "A" else "C") + primer[11:]
    rows, warnings = by_codons(*GENES, primer)
    assert over(rows[0], rows[-1]).rstrip("-") == "-" * start + primer and not warnings
    assert rows[:-1] == by_codons(*GENES)[0]


@needs_data
@pytest.mark.parametrize("code", [1, 2])
@pytest.mark.parametrize("count", [8, 9])
def test_the_turtles_extra_base_in_nad3_is_not_blamed_on_those_without(code, count):
    genes = [
        str(feature.location.extract(record.seq))
        if len(feature.location.parts) == 1
        else str(record.seq[feature.location.start : feature.location.end])
        for name in ("turtle_mitogenomes.gb", "human_mtDNA.gbk")
        for record in SeqIO.parse(DATA / "annotations" / "genbank" / name, "genbank")
        for feature in record.features
        if feature.type == "CDS" and feature.qualifiers["gene"][0].upper() in ("ND3", "NAD3")
    ][:count]
    problems, found = find_problems(alignment_of(*genes), code)
    assert found == 2 and len(genes) == count
    assert {(each.row, each.kind) for each in problems} == {
        (row, Kind.FRAMESHIFT) for row, gene in enumerate(genes) if len(gene) % 3 == 2
    }


@pytest.mark.parametrize("at", [210, 211, 212, 213])
@pytest.mark.parametrize("inserted", ["T", "GG", "CACA"])
def test_a_primer_with_bases_too_many_splits_no_codon(at, inserted):
    gene = GENES[0]
    primers = gene[180:at] + inserted + gene[at:235], gene[190:230]
    old = alignment_of(gene, gene)
    both = old.stacked_on(alignment_of(*primers).with_ids_from(2))
    added = add_sequences(both, old.cells.shape, Choices()).applied_to(both).sequences
    for rows in (added, by_codons(gene, gene, *primers)[0]):
        codons = [rows[0][first : first + 3] for first in range(0, len(rows[0]), 3)]
        assert "".join(each for each in codons if "-" not in each) == gene
        assert over(rows[0], rows[3])[190:230] == primers[1]
        assert rows[2].replace("-", "") == primers[0]


@pytest.mark.parametrize("seed", range(3))
def test_pieces_that_are_partly_flank_land_at_the_ends_of_the_genes(seed):
    gene, rng = GENES[0], np.random.default_rng(seed)
    before, after = random_bases(rng, 100), random_bases(rng, 100)
    sizes = [(20, 22), (20, 40), (20, 60), (50, 31), (50, 50), (50, 100)]
    heads = [before[-flank:] + gene[:own] for flank, own in sizes]
    tails = [gene[-own:] + after[:flank] for flank, own in sizes]
    old = alignment_of(gene, gene)
    both = old.stacked_on(alignment_of(*heads, *tails).with_ids_from(2))
    added = add_sequences(both, old.cells.shape, Choices()).applied_to(both).sequences
    wanted = [gene[:own].ljust(len(gene), "-") for _, own in sizes]
    wanted += [gene[-own:].rjust(len(gene), "-") for _, own in sizes]
    for first, _, *rows in (added, by_codons(gene, gene, *heads, *tails)[0]):
        assert [over(first, row) for row in rows] == wanted


def test_two_alignments_of_codons_are_merged_in_frame():
    gene = GENES[0]
    shorter = [gene[:100] + gene[106:301] + gene[304:]] * 2
    both = alignment_of(gene, gene, *(each.ljust(len(gene), "-") for each in shorter))
    layout = merge_alignments(both, 2).occupied
    assert layout.shape[1] == len(gene) and set(layout.reshape(4, -1, 3).sum(axis=2).ravel()) == {
        0,
        3,
    }


def test_a_tailed_primer_has_no_frame_to_be_faulted():
    primer = "TGATAATGATAATAGTAA" + GENES[0][90:126]
    assert not find_problems(alignment_of(*GENES, primer)).problems


def test_an_inserted_base_makes_no_stop_by_where_its_codon_is_broken():
    gene = GENES[0]
    for at in range(150, 300):
        for base in "AT":
            row = gene[:at] + base + gene[at:]
            kinds = [each.kind for each in find_problems(alignment_of(*GENES, row)).problems]
            assert kinds == [Kind.FRAMESHIFT], at
