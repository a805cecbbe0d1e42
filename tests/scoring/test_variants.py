"""Mutations that the layout or a user's edit only seems to show."""

from dataclasses import replace

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import msaview
from msaview.formats import variant_tables
from msaview.methods.revising.adding import Choices, add_sequences
from msaview.model.features import CDS, Feature, FeatureList
from msaview.model.residue_edits import numbered, only_columns
from msaview.scoring.variants import Reference
from tests.paths import DATA
from tests.simulation import random_bases, simulate_genes
from tests.support import alignment_of, needs_data

GENE = simulate_genes(0, 1, 200)[0]


def added(old, *rows):
    both = old.stacked_on(alignment_of(*rows).with_ids_from(len(old)))
    return add_sequences(numbered(both), old.cells.shape, Choices()).changed


def listed(alignment, row, reference=0):
    return list(Reference(alignment, reference).variants([row]))


def mutated(gene, variants):
    for each in variants[::-1]:
        first, ref = each.position - (each.ref != "-"), each.ref.strip("-")
        assert gene.startswith(ref, first)
        gene = gene[:first] + each.alt.strip("-") + gene[first + len(ref) :]
    return gene


@pytest.mark.parametrize("size", [-7, -6, -4, -3, -2, -1, 1, 2, 3, 4, 6])
def test_an_indel_that_begins_inside_a_codon_is_one_mutation(size):
    rng = np.random.default_rng(abs(size))
    for at in range(200, 400, 17):
        row = GENE[:at] + random_bases(rng, max(size, 0)) + GENE[at - min(size, 0) :]
        found = listed(added(alignment_of(GENE, GENE), row), 2)
        assert len(found) == 1 and mutated(GENE, found) == row


@pytest.mark.parametrize("is_flipped", [False, True])
def test_the_mutations_of_any_layout_rebuild_the_row(is_flipped):
    rng = np.random.default_rng(0)
    for _ in range(300):
        cells = rng.choice(list("AC-"), (2, 40), p=[0.42, 0.42, 0.16])
        cells[:, [0, -1]] = "G"
        rows = ["".join(each) for each in cells]
        reference, row = (each.replace("-", "") for each in rows)
        alignment = alignment_of(*map(reverse_complement if is_flipped else str, rows))
        if is_flipped:
            records = [each.encode() for each in alignment.sequences]
            alignment = alignment.from_records([f"r/{len(reference)}-1", "s"], records)
        found = listed(numbered(alignment), 1)
        found.sort(key=lambda each: (each.position, each.ref == "-"))
        inside = any(
            gap.alt == each.ref == "-" and 0 <= each.position - gap.position < len(gap.ref) - 1
            for gap in found
            for each in found
        )
        assert inside or mutated(reference, found) == row


def test_columns_that_were_deleted_before_a_row_came_are_no_indel():
    changed = GENE[:50] + ("A" if GENE[50] != "A" else "C") + GENE[51:]
    cut = only_columns(
        numbered(alignment_of(GENE, GENE)), ~np.isin(range(len(GENE)), range(240, 321))
    )
    both = added(cut, changed)
    for row, reference in ((2, 0), (0, 2)):
        assert [each.position for each in listed(both, row, reference)] == [51]


@pytest.mark.parametrize("count", [20, 99, 160])
def test_a_run_of_unknown_bases_of_the_wrong_length_is_no_indel(count):
    draft = GENE[:50] + GENE[56:200] + "N" * count + GENE[300:]
    both = numbered(msaview.align(alignment_of(GENE, GENE, draft)))
    assert [(len(each.ref), each.alt) for each in listed(both, 2)] == [(6, "-")]
    assert [(each.ref, len(each.alt)) for each in listed(both, 0, 2)] == [("-", 6)]


def test_lacking_the_placeholder_of_a_reference_is_no_deletion():
    found = listed(numbered(alignment_of("ACGTNACGTACGTACGTACGTA", "ACGT-ACGTACGTACGTAC-TA")), 1)
    assert [(each.position, each.ref) for each in found] == [(20, "G")]


@needs_data
def test_the_melas_mutation_lies_in_its_transfer_rna():
    genome = msaview.read(DATA / "annotations/genbank/human_mtDNA.gbk")
    [bases] = genome.sequences
    patient = alignment_of(bases[:3242] + "G" + bases[3243:]).with_ids_from(1)
    [found] = listed(numbered(genome.stacked_on(patient)), 1)
    assert (found.position, found.gene, found.protein_change) == (3243, "TRNL1", "")


def with_gene(*rows, parts=()):
    alignment = numbered(alignment_of(*rows))
    gene = Feature(CDS, "gene", parts or ((0, len(rows[0].replace("-", ""))),), 1)
    annotations = alignment.annotations.updated({"features": {0: FeatureList([gene])}})
    return replace(alignment, annotations=annotations)


@pytest.mark.parametrize("apart", [2, 30])
def test_an_inserted_n_counts_for_the_frame(apart):
    gene = "ATG" + "GCCGACGGC" * 12 + "TAA"
    at = 30 + apart
    found = listed(
        with_gene(
            f"{gene[:30]}-{gene[30:]}", f"{gene[:30]}N{gene[30:at]}{'-' * 19}{gene[at + 19 :]}"
        ),
        1,
    )
    assert sum(len(each.alt.strip("-")) - len(each.ref.strip("-")) for each in found) == -18
    assert all("del" in each.protein_change for each in found)


@pytest.mark.parametrize("size", [-6, -4, 3, 6])
@pytest.mark.parametrize("count", [1, 4])
def test_true_substitutions_near_an_indel_inside_a_codon_bring_no_false_ones(size, count):
    rng = np.random.default_rng(abs(size))
    for at in range(200, 400, 17):
        row = list(GENE[:at] + random_bases(rng, max(size, 0)) + GENE[at - min(size, 0) :])
        for place in range(at - 5, at - 5 - 3 * count, -3):
            row[place] = row[place].translate(str.maketrans("ACGT", "CATG"))
        found = listed(added(alignment_of(GENE, GENE), "".join(row)), 2)
        assert mutated(GENE, found) == "".join(row)
        assert len(found) <= 1 + count or count > 1


@pytest.mark.parametrize(("lost", "change"), [(28, "="), (10, "A4fs"), (1, "M1?")])
def test_a_row_may_lack_the_base_that_the_reference_s_gene_skips(lost, change):
    reference = "ATGGCCGACGCCGGCGACGCCGGCGACATTTTCGACGGCTAA".replace("ATTTTC", "ATTTTTC")
    row = f"{reference[:lost]}-{reference[lost + 1 : 31]}A{reference[32:]}"
    found = listed(with_gene(reference, row, parts=((0, 31), (32, len(reference)))), 1)
    assert [each.protein_change for each in found if each.alt == "-"] == [change]


def test_a_vcf_gives_the_length_only_of_a_whole_reference():
    whole = numbered(alignment_of("ACGTACGT", "ACCTACGT"))
    for alignment, length in ((whole, ",length=8"), (only_columns(whole, slice(5)), "")):
        text = b"".join(variant_tables.vcf(Reference(alignment, 0), [1], [], [])).decode()
        assert f"##contig=<ID={whole.names[0]}{length}>" in text
