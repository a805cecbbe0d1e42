import random
from dataclasses import replace

import numpy as np
import pytest
from Bio.Align import PairwiseAligner
from Bio.Seq import reverse_complement

from msaview.methods.codons import align_codons
from msaview.methods.parts.strays import stray_warnings
from msaview.methods.revising.adding import Choices, add_sequences
from msaview.methods.revising.by_parts import by_parts
from msaview.methods.revising.realigning import realign_around
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.codon_view import Codons
from msaview.model.column_notes import ColumnNotes, ColumnSet, with_partition
from msaview.model.problem import Kind
from msaview.model.residue_edits import numbered, only_columns
from tests.simulation import simulate_family, simulate_genes
from tests.support import (
    alignment_of,
    assert_valid,
    pair_score,
    random_rows,
    simple_scheme,
)

GENES = alignment_of(*simulate_genes(1, 4, 120, 0.1))


def test_a_gene_with_its_cdnas_beside_an_unrelated_family():
    rng = random.Random(0)
    [gene], [other] = (random_rows(rng, 1, length, gaps=0) for length in (2000, 1000))

    def copies(row, count):
        return [
            "".join(rng.choice("ACGT") if rng.random() < 0.015 else each for each in row)
            for _ in range(count)
        ]

    source = alignment_of(*copies(other, 12), gene, *copies(gene[700:950] + gene[1050:1300], 20))
    aligned = run_method(source, Request()).applied_to(source)
    assert_valid(aligned, source)
    cdna = aligned.cells[13]
    assert np.mean(aligned.cells[12][cdna != GAP] == cdna[cdna != GAP]) > 0.95


def test_exact_finds_the_best_pair_where_both_rows_overhang():
    rng, scheme = random.Random(0), simple_scheme(1, -3, 2, 1, free_ends=True)
    peer = PairwiseAligner(match_score=1, mismatch_score=-3, open_gap_score=-2, extend_gap_score=-1)
    peer.end_gap_score = 0

    def flank():
        return random_rows(rng, 1, rng.randrange(6), gaps=0)[0]

    for _ in range(60):
        rows = [flank() + "CGGAAGGT" + flank() for _ in range(2)]
        source = alignment_of(*rows, alphabet=Alphabet.DNA)
        found = run_method(source, Request("exact", scheme=scheme)).applied_to(source).sequences
        assert pair_score(*found, scheme, Alphabet.DNA) == peer.score(*rows)


def test_a_selection_that_frees_no_whole_codon_of_a_part_leaves_it():
    fixed = ~np.isin(np.arange(GENES.width), [2, 3])
    result = by_parts(GENES, fixed, np.arange(GENES.width) % 3, None, realign_around, Request())
    assert np.array_equal(result.occupied, GENES.cells != GAP)


def test_parts_that_are_shown_as_codons_keep_their_residues_and_their_frame():
    parts, held = np.arange(GENES.width) // 150, GENES.cells != GAP
    found = by_parts(
        GENES, parts < 0, parts, Codons(0, 1), realign_around, Request("star")
    ).occupied
    assert not (found.reshape(4, -1, 3).sum(axis=2) % 3).any()
    assert (held[:, :150].sum(axis=1) == found.cumsum(axis=1).T).all(axis=1).any()


def test_a_primer_among_genes_costs_the_methods_tree_but_not_silently():
    rows = [row.replace("-", "") for row in simulate_genes(1, 3, 110, 0.02)]
    request = Request("bayesian", {"sweeps": 2})
    result = align_codons(alignment_of(*rows, rows[0][40:65]), request, 1)
    assert result.samples is None and "were not kept" in result.warnings[-1].message


def test_missing_data_does_not_split_a_realigned_gene():
    family = simulate_family(2, 5, 200, 0.2, Alphabet.DNA)
    rows = [*family.sequences, "N" * family.width, "ACGT" + "?" * (family.width - 4)]
    rows += ["N" * count + rows[0][count:120] + "N" * (family.width - 120) for count in (30, 70)]
    fixed = (np.arange(family.width) < 4) | (np.arange(family.width) > 150)
    source = alignment_of(*rows)
    aligned = realign_around(source, fixed, Request()).applied_to(source)
    assert_valid(aligned, source)
    gene = aligned.cells[:, 4 : 151 - family.width]
    assert (np.diff(np.flatnonzero(np.isin(gene, list(b"ACGT")).any(axis=0))) == 1).all()


def test_what_is_cut_out_to_keep_the_length_has_no_remedy_and_shifts_what_follows():
    rows = simulate_genes(1, 4, 150, 0.02)
    old = align_codons(source := alignment_of(*rows), Request(), 1).applied_to(source)
    new = alignment_of(rows[0][:60] + "CCCC" + rows[0][60:300] + "TAA" + rows[0][303:])
    both = old.stacked_on(new.with_ids_from(4))
    result = add_sequences(both, old.cells.shape, Choices(keep_length=True))
    [stop] = (each for each in result.warnings if each.kind is not Kind.RESULT)
    added = result.applied_to(both).sequences[-1].replace("-", "")
    assert (stop.kind, "".join(added[at] for at in stop.residues)) == (Kind.STOP, "TAA")


@pytest.mark.parametrize("inserted", ["TTT", "TTTTT"])
@pytest.mark.parametrize("at", [138, 139, 140])
def test_keeping_the_length_leaves_no_false_substitution(at, inserted):
    [row] = simulate_genes(1, 1, 150)
    old = alignment_of(row, row)
    both = old.stacked_on(alignment_of(row[:at] + inserted + row[at:]).with_ids_from(2))
    result = add_sequences(both, old.cells.shape, Choices(keep_length=True))
    assert result.applied_to(both).sequences[-1] == row
    assert {each.kind for each in result.warnings} == {Kind.RESULT}


@pytest.mark.parametrize("at", [10, 11, 12])
def test_a_primer_that_lacks_a_base_gets_a_gap_and_no_false_mismatch(at):
    """Its one true mismatch keeps the search from finding its head."""
    gene = "".join(random.Random(0).choices("ACGT", k=1500))
    old = alignment_of(gene, gene)
    for first in range(50, 1400, 150):
        primer = gene[first : first + at] + gene[first + at + 1 : first + 30]
        primer = primer[:5] + reverse_complement(primer[5]) + primer[6:]
        both = old.stacked_on(alignment_of(primer).with_ids_from(2))
        rows = add_sequences(both, old.cells.shape, Choices()).applied_to(both).sequences
        pairs = zip(rows[0], rows[2], strict=True)
        assert sum(mine not in ("-", theirs) for theirs, mine in pairs) == 1


def test_a_row_that_only_matches_a_guessed_one_is_doubted_too():
    gene, stranger = ("".join(random.Random(at).choices("ACGT", k=300)) for at in range(2))
    old = alignment_of(gene[:100], gene[:100])
    both = old.stacked_on(alignment_of(stranger, stranger[20:260]).with_ids_from(2))
    warnings = add_sequences(both, old.cells.shape, Choices()).warnings
    assert [each.row for each in warnings if "uncertain" in each.message] == [2, 3]


def test_a_primer_on_a_repeat_is_pointed_out():
    gene = GENES.sequences[0].replace("-", "")
    old = alignment_of(*[gene[:200] + gene[50:90] + gene[200:]] * 2)
    both = old.stacked_on(alignment_of(gene[55:80], gene[120:145]).with_ids_from(2))
    [warning] = add_sequences(both, old.cells.shape, Choices()).warnings
    assert warning.row == 2 and "more than one place" in warning.message


def test_a_few_bases_in_a_gene_that_a_new_row_lacks_are_pointed_out():
    sets = [ColumnSet.of("one", np.arange(100)), ColumnSet.of("two", np.arange(100, 200))]
    gene = GENES.sequences[0].replace("-", "")[:200]
    both = alignment_of(gene, gene[:99] + "-" * 50 + "C" + "-" * 50, gene)
    [warning] = stray_warnings(both, 1, ColumnNotes(sets=with_partition(sets)))
    assert (warning.row, warning.residues) == (1, (99,)) and "1 residue in two" in warning.message


def test_bases_that_match_nothing_in_their_gene_are_pointed_out():
    one, two, three, flank = ("".join(random.Random(at).choices("ACGT", k=300)) for at in range(4))
    sets = [ColumnSet.of(f"gene{at}", np.arange(300) + 300 * at) for at in range(3)]
    old = alignment_of(*[one + two + "-" * 300] * 119, one + two + three)
    old = replace(
        old, annotations=old.annotations.with_columns(ColumnNotes(sets=with_partition(sets)))
    )
    for row, count in ((one + three, 0), (flank[:200] + three, 200), (three[:200] + one, 200)):
        both = old.stacked_on(alignment_of(row).with_ids_from(120))
        found = add_sequences(both, old.cells.shape, Choices()).warnings
        places = [at for each in found if "match none" in each.message for at in each.residues]
        assert places == list(range(len(places))) and 0.9 * count <= len(places) <= count


def test_a_gap_where_two_genes_meet_is_pointed_out_unless_it_is_a_whole_gene():
    sets = [ColumnSet.of(f"gene{at}", np.arange(100) + 100 * at) for at in range(3)]
    row = GENES.sequences[0].replace("-", "")[:300]
    both = alignment_of(row, row[:100] + "-" * 100 + row[200:], row[:95] + "-" * 20 + row[115:])
    [warning] = stray_warnings(both, 1, ColumnNotes(sets=with_partition(sets)))
    assert (warning.row, warning.residues) == (2, (94, 95))
    assert "between gene0 and gene1" in warning.message


def test_a_new_row_is_not_led_astray_by_the_unknown_bases_of_its_relative():
    """After them, the relative goes on as the new row does after as many bases."""
    one, lacked, two, three = ("".join(random.Random(at).choices("ACGT", k=900)) for at in range(4))
    lacked = lacked[:200] + two[200:206] + lacked[206:]
    relative, whole = one + "N" * 200 + lacked[200:] + two + three, one + lacked + two + three
    others = "".join(random.Random(at).choice(each * 9 + "ACGT") for at, each in enumerate(whole))
    old = alignment_of(relative, others, others)
    both = old.stacked_on(alignment_of(one + two + three).with_ids_from(3))
    result = add_sequences(both, old.cells.shape, Choices())
    assert result.applied_to(both).sequences[3][1800:] == two + three


def test_columns_in_which_most_rows_are_unknown_are_matched_by_the_rest():
    one, two, three = ("".join(random.Random(at).choices("ACGT", k=60)) for at in range(3))
    decoy = reverse_complement(two[0]) + two[1:]
    other = "".join(random.Random(at).choice(each * 12 + "ACGT") for at, each in enumerate(one))
    rows = [one + decoy + "N" * 60 + three] * 4 + [other + decoy + two + other]
    old = alignment_of(*rows)
    both = old.stacked_on(alignment_of(one + two + three).with_ids_from(5))
    result = add_sequences(both, old.cells.shape, Choices())
    assert result.applied_to(both).sequences[5] == one + "-" * 60 + two + three


@pytest.mark.parametrize("keep_length", [False, True])
def test_a_new_row_stays_out_of_a_gene_that_it_lacks(keep_length):
    """Its first gene ends, unlike the others', with the bases that end the second."""
    one, two, three = ("".join(random.Random(at).choices("ACGT", k=200)) for at in range(3))
    sets = [ColumnSet.of(f"gene{at}", np.arange(200) + 200 * at) for at in range(3)]
    old = alignment_of(*[one + two + three] * 3)
    notes = ColumnNotes(sets=with_partition(sets))
    old = replace(old, annotations=old.annotations.with_columns(notes))
    lacking, sampled = one[:-5] + two[-5:] + three, one + two[-15:] + three
    both = old.stacked_on(alignment_of(lacking, sampled).with_ids_from(3))
    result = add_sequences(both, old.cells.shape, Choices(keep_length))
    held = result.occupied
    second_gene = np.flatnonzero(held[0])[200:400]
    assert held[3:, second_gene].sum(axis=1).tolist() == [0, 15]


def test_a_turned_row_keeps_its_t_among_rows_with_u():
    gene = GENES.sequences[0]
    old = alignment_of(*[gene.replace("T", "U")] * 2, alphabet=Alphabet.RNA)
    both = old.stacked_on(alignment_of(reverse_complement(gene)).with_ids_from(2))
    result = add_sequences(both, old.cells.shape, Choices(orient=True))
    assert result.applied_to(both).sequences[2] == gene


def test_many_new_rows_do_not_move_the_partition():
    row = "".join(random.Random(0).choices("ACGT", k=600))
    sets = [ColumnSet.of(f"gene{at}", np.arange(200) + 200 * at) for at in range(3)]
    old = alignment_of(row, row)
    notes = ColumnNotes(sets=with_partition(sets))
    old = replace(old, annotations=old.annotations.with_columns(notes))
    both = old.stacked_on(alignment_of(*[row[195:400]] * 5).with_ids_from(2))
    result = add_sequences(both, old.cells.shape, Choices())
    assert np.array_equal(result.applied_to(both).annotations.columns.parts(600), notes.parts(600))
    assert sum("only 5 residues in gene0" in each.message for each in result.warnings) == 5


def test_parts_with_missing_data_are_realigned_after_a_column_was_deleted():
    one, two = ("".join(random.Random(at).choices("ACGT", k=60)) for at in range(2))
    whole = numbered(alignment_of(one + two, one + two, "N" * 20 + one[20:] + two))
    source = only_columns(whole, np.arange(120) != 90)
    parts = np.arange(119) // 60
    result = by_parts(source, parts < 0, parts, None, realign_around, Request())
    assert result.applied_to(source).sequences == source.sequences


def test_runs_of_unknown_bases_share_the_columns_that_they_need():
    """Each is 12 longer than the stretch that it stands for. Two overlap, and one is elsewhere."""
    gene = "".join(random.Random(0).choices("ACGT", k=300))
    spans = ((60, 100), (80, 130), (200, 220))
    rows = [gene[:first] + "N" * (stop - first + 12) + gene[stop:] for first, stop in spans]
    source = alignment_of(*(each.ljust(312, "-") for each in (gene, gene, *rows)))
    result = realign_around(source, np.zeros(312, bool), Request()).applied_to(source)
    assert result.width == 324
    for row in result.sequences:
        assert all(
            mine in (theirs, "N", "-")
            for mine, theirs in zip(row, result.sequences[0], strict=True)
        )
