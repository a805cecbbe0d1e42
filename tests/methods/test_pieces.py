"""Primers, fragments and reads land where they belong, and strangers attract nothing."""

from dataclasses import replace

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import msaview
from msaview import kernels
from msaview.methods.parts.orientation import find_orientation
from msaview.methods.revising import advising
from msaview.methods.revising.adding import Choices, add_sequences
from msaview.methods.revising.advising import refine
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.judges import ByEvidence, BySumOfPairs
from msaview.methods.revising.realigning import NOTHING_BETTER, REFINEMENTS, realign_around
from msaview.methods.running import Request, run_method
from msaview.model.alphabet import Alphabet
from msaview.model.column_notes import ColumnNotes, ColumnSet, with_partition
from msaview.model.problem import IN_REPEAT, UNCERTAIN_PLACE
from msaview.model.sequences import Sequences
from msaview.scoring.scheme import default_scheme
from tests.methods.test_codons import over
from tests.paths import DATA
from tests.simulation import noisy_reads, random_bases, simulate_family, simulate_genes, unaligned
from tests.support import alignment_of, assert_valid, needs_data

DNA, PROTEIN = Alphabet.DNA, Alphabet.PROTEIN
every_strategy = pytest.mark.parametrize("strategy", ["consistency", "linkage", "anchors"])
both_alphabets = pytest.mark.parametrize("alphabet", [DNA, PROTEIN])


def random_row(rng, length, alphabet):
    return "".join(rng.choice(list(alphabet.letters[: alphabet.core_size]), length))


def columns_of(rows, alphabet, strategy="choose"):
    source = alignment_of(*rows, alphabet=alphabet)
    result = run_method(source, Request(options={"strategy": strategy}))
    assert_valid(source.with_layout(result.occupied), source)
    assert result.confidence is None or len(result.confidence) == sum(map(len, rows))
    return [np.flatnonzero(row) for row in result.occupied]


@every_strategy
@pytest.mark.parametrize(
    ("alphabet", "length"),
    [(DNA, 18), (DNA, 45), (DNA, 150), (DNA, 320), (PROTEIN, 10), (PROTEIN, 60)],
)
def test_pieces_of_a_row_land_under_it(strategy, alphabet, length):
    rng = np.random.default_rng(length)
    rows = unaligned(
        simulate_family(length, 6, 700 if alphabet is DNA else 300, 0.1, alphabet)
    ).sequences
    starts = rng.integers(0, len(rows[2]) - length, 14)
    columns = columns_of(rows + [rows[2][at : at + length] for at in starts], alphabet, strategy)
    for at, found in zip(starts, columns[6:], strict=True):
        assert found.tolist() == columns[2][at : at + length].tolist()


@every_strategy
@pytest.mark.parametrize(("alphabet", "depth", "least"), [(DNA, 0.2, 0.96), (PROTEIN, 0.3, 0.95)])
def test_fragments_of_other_species_land_as_the_truth_has_them(strategy, alphabet, depth, least):
    rng, truth = np.random.default_rng(1), simulate_family(1, 24, 500, depth, alphabet, 0.03)
    for row in truth.cells[6:]:
        first = rng.integers(0, truth.width - 90)
        row[:first] = row[first + 90 :] = ord("-")
    aligned = msaview.align(unaligned(truth), strategy=strategy)
    assert msaview.compare(aligned, truth)["q"] > least


def test_a_primer_keeps_its_mismatches_and_gets_no_gap():
    rng = np.random.default_rng(2)
    gene = random_row(rng, 1200, DNA)
    swap = str.maketrans("ACGT", "CATG")
    primers = [
        gene[100:108] + gene[108].translate(swap) + gene[109:120] + gene[120].translate(swap),
        gene[500:505] + "RYN" + gene[508:522],
        gene[900:902].translate(swap) + gene[902:922],
    ]
    columns = columns_of([gene, *primers], DNA)
    assert [(each[0], np.ptp(each) + 1) for each in columns[1:]] == [
        (100, 21),
        (500, 22),
        (900, 22),
    ]


@every_strategy
@both_alphabets
@pytest.mark.parametrize("with_whole", [False, True])
def test_a_tiling_of_reads_in_any_order_is_laid_end_to_end(strategy, alphabet, with_whole):
    rng = np.random.default_rng(3)
    length, overlap = (400, 60) if alphabet is DNA else (130, 20)
    starts = rng.permutation(9) * (length - overlap)
    whole = random_row(rng, starts.max() + length, alphabet)
    rows = [whole[at : at + length] for at in starts] + [whole] * with_whole
    for at, found in zip(starts, columns_of(rows, alphabet, strategy), strict=False):
        assert found.tolist() == list(range(at, at + length))


def test_noisy_reads_keep_their_places():
    rng = np.random.default_rng(4)
    whole, starts = random_row(rng, 3000, DNA), rng.permutation(26) * 100
    reads = [noisy_reads(rng, whole[at : at + 500], 1, 0.08)[0] for at in starts]
    columns = columns_of(reads, DNA)
    assert np.argsort([each[0] for each in columns]).tolist() == np.argsort(starts).tolist()
    assert 3000 <= max(each[-1] for each in columns) < 3600


@every_strategy
@pytest.mark.parametrize("copies", [1, 3])
def test_genes_that_share_nothing_share_no_column(strategy, copies):
    families = [unaligned(simulate_family(seed, 3, 350, 0.03, DNA)).sequences for seed in (5, 6)]
    columns = columns_of([*families[0][:copies], *families[1][:copies]], DNA, strategy)
    assert max(each[-1] for each in columns[:copies]) < min(each[0] for each in columns[copies:])


def test_a_distant_relative_is_not_taken_for_a_stranger():
    truth = simulate_family(7, 2, 1500, 0.75, DNA, 0.01)
    assert (truth.cells[0] == truth.cells[1]).mean() < 0.55
    assert msaview.compare(msaview.align(unaligned(truth)), truth)["q"] > 0.85


def test_runs_of_unknown_bases_are_no_reason_to_set_a_genome_apart():
    rows = unaligned(simulate_family(8, 5, 7000, 0.005, DNA, 0)).sequences
    rows[1] = "N" * 3000 + rows[1][3000:3600] + "N" * 3400
    assert all(each.tolist() == list(range(7000)) for each in columns_of(rows, DNA))


def test_the_usual_origin_is_the_majoritys_also_if_the_first_row_differs():
    rows = unaligned(simulate_family(1, 5, 3000, 0.1, Alphabet.DNA)).sequences
    spoiled = [row[by:] + row[:by] for row, by in zip(rows, (700, 700, 0, 0, 0), strict=True)]
    source = alignment_of(*spoiled)
    found = find_orientation(Sequences.of(source))
    assert found.origins.tolist() == pytest.approx(
        [len(rows[0]) - 700, len(rows[1]) - 700, 0, 0, 0], abs=3
    )


@needs_data
def test_origins_that_differ_by_convention_are_left_whichever_rows_are_rotated():
    rows = msaview.read(DATA / "dna" / "mammal_mitogenomes.fa").sequences
    for moved in ([2], [2, 4], [0, 5]):
        spoiled = [row[6000:] + row[:6000] if at in moved else row for at, row in enumerate(rows)]
        assert find_orientation(Sequences.of(alignment_of(*spoiled))).rows.tolist() == moved


def test_chance_turns_no_row_of_a_divergent_family():
    for seed in range(6):
        rng = np.random.default_rng(seed)
        rows = [random_bases(rng, 1000) for _ in range(40)]
        assert not len(find_orientation(Sequences.of(alignment_of(*rows))).rows)


@pytest.mark.parametrize("strategy", ["consistency", "linkage", "anchors"])
def test_a_row_with_many_unknown_bases_stands_beside_its_source_in_the_tree(strategy):
    rows = unaligned(simulate_family(1, 5, 600, 0.15, Alphabet.DNA)).sequences
    source = alignment_of(*rows, rows[0][:150] + "N" * 400 + rows[0][550:])
    tree = run_method(source, Request("auto", {"strategy": strategy})).tree
    assert tree.parents[0] == tree.parents[5]


def test_a_chance_match_at_the_edge_of_a_deletion_does_not_break_a_genome_s_chain():
    """Between the starts of the two true segments lie a hundred chance ones."""
    strays = [(at, 29_000 - at, 12) for at in range(100, 20_100, 200)]
    segments = [(0, 0, 22_000), *strays, (21_999, 28_000, 25), (22_000, 22_003, 7_900)]
    here, there, lengths = np.ascontiguousarray(np.array(segments).T)
    (leaders, before), totals = np.empty((2, len(here)), np.int64), np.empty(len(here))
    kernels.words.chain(0 * here, here, there, lengths, 1.1 * lengths, leaders, before, totals)
    assert (totals.argmax(), before[-1]) == (len(here) - 1, 0)


def test_rows_too_short_to_fold_are_not_aligned_as_rna():
    rows = ["ACGTTGCAACGTGGCA", "ACGT--CAACGTGGCA", "ACGTTGCAAC--GGCA"]
    aligned = msaview.align([row.replace("-", "") for row in rows]).sequences
    assert msaview.score(aligned)["sp"] == msaview.score(rows)["sp"]


def near_copies(rng, count, length, alphabet):
    first, letters = random_row(rng, length, alphabet), list(alphabet.letters[: alphabet.core_size])
    changed = np.where(
        rng.random((count, length)) < 0.004, rng.choice(letters, length), list(first)
    )
    return ["".join(row) for row in changed]


@pytest.mark.parametrize(
    ("alphabet", "count", "length", "deletions"),
    [
        (DNA, 6, 9000, [(3000, 3400), (3100, 3500)]),
        (DNA, 4, 1500, [(500, 1450)]),
        (PROTEIN, 700, 240, [(50, 105), (65, 120)]),
    ],
)
def test_long_deletions_cost_the_other_rows_nothing(alphabet, count, length, deletions):
    whole = near_copies(np.random.default_rng(1), count, length, alphabet)
    columns = columns_of([whole[0][:a] + whole[0][b:] for a, b in deletions] + whole, alphabet)
    assert all(each.tolist() == list(range(length)) for each in columns[len(deletions) :])
    for (first, stop), found in zip(deletions, columns, strict=False):
        assert np.count_nonzero(np.diff(found) > 1) == 1
        assert (
            np.count_nonzero(found != np.r_[:first, stop:length]) <= 3
        )  # equal letters at an edge


@pytest.mark.parametrize(("alphabet", "length", "piece"), [(PROTEIN, 240, 15), (DNA, 3000, 400)])
def test_pieces_in_their_places_are_trusted_and_left_alone(alphabet, length, piece):
    whole = near_copies(np.random.default_rng(2), 3, length, alphabet)
    starts = range(0, length - piece, piece * 2 // 3)
    pieces = [("-" * at + whole[0][at : at + piece]).ljust(length, "-") for at in starts]
    right = alignment_of(*whole, *pieces, alphabet=alphabet)
    judge = ByEvidence(gather_evidence(right))
    assert judge.score(right) > 0.98
    assert refine(right, np.zeros(length, bool), judge).note == NOTHING_BETTER
    shifted = alignment_of(*whole, pieces[0][-9:] + pieces[0][:-9], *pieces[1:], alphabet=alphabet)
    mended = refine(shifted, np.zeros(length, bool), judge).occupied
    assert shifted.with_layout(mended).sequences == right.sequences


def test_a_primer_whose_mismatches_spoil_every_word_is_turned_but_a_stranger_is_not():
    rng = np.random.default_rng(0)
    gene, complement = "".join(rng.choice(list("ACGT"), 2400)), str.maketrans("ACGT", "TGCA")
    forward = [
        "".join(
            base.translate(complement) if at in (4, 10, 15) else base
            for at, base in enumerate(gene[first : first + 20])
        )
        for first in range(50, 2000, 100)
    ]
    reverse = [each.translate(complement)[::-1] for each in forward]
    strangers = ["".join(rng.choice(list("ACGT"), 20)) for _ in range(100)]
    found = find_orientation(Sequences.of(alignment_of(gene, *forward, *reverse, *strangers)))
    assert np.flatnonzero(found.turned).tolist() == list(range(21, 41))


def test_auto_names_the_piece_that_it_could_only_guess_a_place_for():
    rows = unaligned(simulate_family(1, 4, 600, 0.1, Alphabet.DNA)).sequences
    rows = [row.replace("-", "") for row in rows]
    stranger = random_bases(np.random.default_rng(3), 22)
    source = alignment_of("", *rows, rows[0][100:122], stranger).with_ids_from(10)
    [warning] = run_method(source, Request()).warnings
    assert (warning.row, warning.message) == (16, UNCERTAIN_PLACE)


def genes_with_primers():
    """The last gene has slipped by a column, so there is something to mend."""
    rows = simulate_family(1, 4, 900, 0.3, Alphabet.DNA, indel_rate=0).sequences
    primers = [("-" * at + rows[0][at : at + 22]).ljust(900, "-") for at in range(30, 870, 40)]
    slipped = rows[3][:300] + "-" + rows[3][300:600] + rows[3][601:]
    return alignment_of(*rows[:3], slipped, *primers), primers


@pytest.mark.parametrize("settled", [[], [20, 21]])
@pytest.mark.parametrize("way", ["rows", "edges", "trees", "suggest", "mafft", "clustalw"])
def test_work_that_charges_for_end_gaps_does_not_scatter_a_primer(way, settled):
    source, primers = genes_with_primers()
    judge, fixed = BySumOfPairs(default_scheme(Alphabet.DNA)), np.isin(np.arange(900), settled)
    if way == "suggest":
        [result] = advising.suggest(source, fixed, judge)
    elif way in REFINEMENTS:
        result = advising.refine(source, fixed, judge, way)
    else:
        result = realign_around(source, fixed, Request(way))
    mended = source.with_layout(result.occupied)
    assert [over(mended.sequences[0], row) for row in mended.sequences[4:]] == primers
    assert judge.score(mended) > judge.score(source)


def test_a_method_that_is_not_made_for_primers_says_so():
    source = genes_with_primers()[0].take(np.arange(5))
    [warning] = run_method(source, Request("mafft")).warnings
    assert f"may have misplaced {source.labels[4]}." in warning.message
    assert not run_method(source, Request()).warnings
    assert not run_method(source.take(np.arange(4)), Request("mafft")).warnings


def test_a_primer_with_mismatches_finds_its_site_on_any_of_many_divergent_rows():
    family = simulate_family(2, 12, 3000, 0.5, Alphabet.DNA, indel_rate=0)
    complement, starts = str.maketrans("ACGT", "TGCA"), range(100, 2500, 200)
    primers = [
        "".join(
            base.translate(complement) if at in (4, 10, 16) else base
            for at, base in enumerate(row[first : first + 22])
        )
        for row, first in zip(family.sequences, starts, strict=True)
    ]
    reverse = [each.translate(complement)[::-1].ljust(3000, "-") for each in primers]
    added = add_sequences(
        alignment_of(*family.sequences, *reverse), (12, 3000), Choices(orient=True)
    ).changed
    assert added.sequences[12:] == [
        ("-" * first + each).ljust(3000, "-") for first, each in zip(starts, primers, strict=True)
    ]


def test_a_piece_that_two_rows_have_in_different_columns_is_doubted():
    left, right = (random_bases(np.random.default_rng(seed), 200) for seed in range(2))
    site = "CAG" * 4 + "CATCAGCAT" + "CAG" * 4
    rows = [left + site + "CAG" * 4 + right, left + site[:12] + "-" * 12 + site[12:] + right]
    result = add_sequences(alignment_of(*rows, site), (2, len(rows[0])), Choices())
    assert [each.message for each in result.warnings] == [IN_REPEAT]


def add_to(rows, *new, since=None):
    both = alignment_of(*rows, *(each.ljust(len(rows[0]), "-") for each in new))
    result = add_sequences(both, (len(rows), len(rows[0])), Choices(orient=True))
    doubts = [each.message for each in result.warnings if each.kind != "changed"]
    return result.changed.sequences[since or len(rows) :], doubts


GENE = random_bases(np.random.default_rng(5), 900)
OTHER_BASE = str.maketrans("ACGT", "CATG")


@pytest.mark.parametrize("misaligned", range(5))
def test_a_primer_goes_with_most_of_the_rows_that_match_it_and_is_doubted(misaligned):
    rows = [GENE[:300] + "-" * 9 + GENE[300:]] * 5
    rows[misaligned] = GENE[:360] + "-" * 9 + GENE[360:]
    primer = GENE[320:338] + GENE[338:340].translate(OTHER_BASE) + GENE[340:342]
    assert add_to(rows, primer) == ([("-" * 329 + primer).ljust(909, "-")], [IN_REPEAT])


@pytest.mark.parametrize("second", [GENE[100:120], reverse_complement(GENE[100:120])])
@pytest.mark.parametrize("row", range(3))
def test_a_primer_with_a_second_site_in_any_row_on_either_strand_is_doubted(second, row):
    rows = [GENE] * 3
    rows[row] = GENE[:600] + second + GENE[620:]
    assert add_to(rows, GENE[100:120])[1] == [IN_REPEAT]
    assert add_to(rows, GENE[200:220])[1] == []


@pytest.mark.parametrize("length", [18, 33, 58])
def test_primers_that_share_a_tail_are_placed_each_by_itself(length):
    tail, starts = random_bases(np.random.default_rng(1), length), range(100, 800, 100)
    sites = [GENE[first : first + 22] for first in starts]
    primers = [
        tail + (reverse_complement(each) if at % 2 else each) for at, each in enumerate(sites)
    ]
    (gene, *placed), doubts = add_to([GENE] * 3, *primers, since=2)
    for row, site, first in zip(placed, sites, starts, strict=True):
        assert over(gene, row)[first : first + 22] == site
    assert gene == GENE or length > 40
    assert not doubts


def test_mismatches_at_the_end_of_a_primer_are_not_hidden_in_a_rare_insertion():
    end = GENE[320:322].translate(OTHER_BASE)
    rows = [GENE[:320] + "--" + GENE[320:]] * 4
    rows.append(GENE[:300] + GENE[300:320].translate(OTHER_BASE) + end + GENE[320:])
    [placed], _ = add_to(rows, GENE[300:320] + end)
    assert placed[300:].rstrip("-") == f"{GENE[300:320]}--{end}"


def test_a_tailed_primer_without_a_whole_word_is_turned_by_its_end():
    site = "".join(
        each.translate(OTHER_BASE) if at in (6, 13) else each
        for at, each in enumerate(GENE[400:420])
    )
    tail = random_bases(np.random.default_rng(1), 33)
    [placed], doubts = add_to([GENE] * 3, tail + reverse_complement(site))
    assert placed.find(site) == 400 and not doubts


def test_one_long_row_does_not_keep_short_genes_from_showing_their_strands():
    rows = [GENE[:75]] * 30 + [reverse_complement(GENE[:75]), GENE[400:]]
    turned = find_orientation(Sequences.of(alignment_of(*rows))).turned
    assert np.flatnonzero(turned).tolist() == [30]


@pytest.mark.parametrize(("first", "stop"), [(45, 555), (8, 590), (46, 600), (0, 500)])
def test_codon_positions_go_on_through_the_overhangs_of_a_longer_gene(first, stop):
    genes = [simulate_genes(0, 1, 200)[0][:600]] * 3
    columns = np.arange(stop - first)
    sets = [ColumnSet.of(f"pos{at}", columns[(columns + first) % 3 == at]) for at in range(3)]
    both = alignment_of(*(each[first:stop].ljust(600, "-") for each in genes), genes[0])
    notes = ColumnNotes(sets=with_partition(sets))
    both = replace(both, annotations=both.annotations.with_columns(notes))
    result = add_sequences(both, (3, stop - first), Choices()).changed
    parts = result.annotations.columns.parts(result.width)
    assert parts[result.cells[3] != ord("-")].tolist() == [0, 1, 2] * 200


@needs_data
@pytest.mark.parametrize("origin", [700, 2000, 5000, 8000, 12000, 15500])
@pytest.mark.parametrize("indels", [{8271: -1}, {8271: -9}, {310: 2, 8271: -9, 16100: 1}])
def test_a_near_copy_with_few_indels_is_rotated_from_any_origin(origin, indels):
    rng = np.random.default_rng(0)
    genome = copy = msaview.read(DATA / "annotations/genbank/human_mtDNA.gbk").sequences[0]
    for at, size in sorted(indels.items(), reverse=True):
        copy = copy[:at] + random_bases(rng, max(size, 0)) + copy[at - min(size, 0) :]
    source = alignment_of(genome, copy[origin:] + copy[:origin])
    found = find_orientation(Sequences.of(source)).applied_to(source)
    assert [each.rstrip("-") for each in found.sequences] == [genome, copy]
