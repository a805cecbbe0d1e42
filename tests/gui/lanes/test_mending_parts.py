"""No command of the Mend menu moves a residue to another gene, or splits a gene's codons."""

from dataclasses import replace

import numpy as np
import pytest

from msaview.editing.document.version import Version
from msaview.editing.edits import aligning, column_noting
from msaview.methods.revising.adding import Choices
from msaview.methods.revising.by_parts import by_parts
from msaview.methods.revising.realigning import merge_alignments, realign_around, realign_rows
from msaview.methods.running import Request
from msaview.model.annotated_rows import count_strays
from msaview.model.column_notes import ColumnNotes, ColumnSet, with_partition
from tests.editing.documents import select
from tests.simulation import random_bases, simulate_genes
from tests.support import alignment_of

GENE = simulate_genes(0, 1, 100)[0][:300]
LEFT, RIGHT = (random_bases(np.random.default_rng(seed), 200) for seed in range(2))


@pytest.mark.parametrize(
    "command", ["refine", "refine:rows", "realign_rows", "merge_best", "suggest"]
)
def test_a_slip_is_mended_and_bases_that_fit_the_next_gene_stay_in_theirs(user, command):
    whole = LEFT + RIGHT + GENE
    slipped = LEFT[:150] + LEFT[151:180] + "-" + LEFT[180:188] + RIGHT[:12] + "-" * 12 + RIGHT[12:]
    user.open_rows(whole, whole, whole, slipped + GENE)
    document = user.document
    for name, first, stop in (("a", 0, 200), ("b", 200, 400), ("c", 400, 700)):
        select(document, range(4), first, stop)
        column_noting.add_set(document, name, by_codon_position=name == "c")
    before, notes = document.current.alignment(), document.current.notes
    other = LEFT[:150] + "-" + LEFT[151:188] + "-" * 12 + RIGHT + GENE
    user.expect_file_dialog(user.write_rows("other.fa", whole, whole, whole, other))
    user.trigger("add_version")
    select(document, range(4), 130, 240)
    if command == "realign_rows":
        document.selection.set(np.array([3]))
    user.trigger(command)
    user.wait_for_jobs()
    for proposal in list(user.session.comparison.proposals):
        user.session.comparison.accept(proposal)
    after = document.current
    assert user.rows[3].startswith(other[:185]) and user.rows[3].endswith(GENE)
    assert not count_strays(notes, before, after.notes, after.view())


def test_merging_two_matrices_raises_no_alarm_for_short_rows_or_data_of_two_letters():
    rng = np.random.default_rng(0)
    sites = np.where(rng.random((6, 300)) < 0.1, "C", "A")
    rows = [LEFT + "".join(each) + RIGHT for each in sites]
    rows[5] = rows[5][:170] + "-" * 30 + rows[5][200:]
    spans = ((0, 200), (200, 500), (500, 700))
    sets = [ColumnSet.of(f"gene{at}", np.arange(*span)) for at, span in enumerate(spans)]
    both = alignment_of(*rows)
    notes = ColumnNotes(sets=with_partition(sets))
    both = replace(both, annotations=both.annotations.with_columns(notes))
    assert merge_alignments(both, 3).warnings == ()


def with_parts(user, *rows):
    user.open_rows(*rows)
    for name, first, stop in (("a", 0, 200), ("b", 200, 500)):
        select(user.document, range(len(rows)), first, stop)
        column_noting.add_set(user.document, name, by_codon_position=name == "b")
    return user.document


def test_a_gap_in_all_other_rows_tells_that_this_one_has_changed_parts(user):
    document = with_parts(user, *[LEFT + GENE] * 4)
    select(document, [0], 10, 11)
    user.keys("+")
    assert user.session.messages.text.startswith("That moved 300 residues into another part")


@pytest.mark.parametrize("extra", ["AAA", "CCGCCG", "T"])
@pytest.mark.parametrize("at", [150, 151, 152])
def test_new_columns_among_codon_positions_come_as_codons(user, at, extra):
    document = with_parts(user, *[LEFT + GENE] * 3)
    new = alignment_of(LEFT + GENE[:at] + extra + GENE[at:])
    aligning.add_sequences(user.session.jobs, new, Choices())
    user.wait_for_jobs()
    version = document.current
    assert version.width == 500 + 3 * -(-len(extra) // 3)
    assert version.notes.parts(version.width)[200:].tolist() == [1, 2, 3] * (
        version.width // 3 - 66
    )
    assert user.rows[0][200:].index("-") % 3 == 0
    told = ["shifts the reading frame" in each.message for each in version.standing_warnings()]
    assert told == [True] * (len(extra) == 1)
    user.trigger("align")
    user.wait_for_jobs()
    assert set(version.standing_warnings()) <= set(document.current.standing_warnings())


def test_rows_that_lost_their_gaps_get_the_parts_of_their_own_version_back(user):
    gapped = LEFT[:50] + "--" + LEFT[52:] + GENE
    document = with_parts(user, LEFT + GENE, LEFT + GENE, gapped)
    mine, other = document.current, Version("other", document.current.alignment())
    other.marks = other.marks._replace(notes=ColumnNotes(sets=(ColumnSet.of("c", np.arange(9)),)))
    document.versions.add(other)
    document.selection.clear()
    user.keys("Ctrl+Shift+E", "Ctrl+R")
    user.wait_for_jobs()
    assert document.current.label == "auto" and document.current.notes == mine.notes


@pytest.mark.parametrize("reach", [3, 5, 8])
def test_the_end_of_a_fragment_stays_at_the_edge_of_the_next_gene(reach):
    fragment = (LEFT + RIGHT[: reach - 1] + "T")[100:].rjust(200 + reach, "-").ljust(400, "-")
    source, parts = alignment_of(*[LEFT + RIGHT] * 3, fragment), np.arange(400) // 200
    for work in ((realign_rows, np.array([3])), (realign_around, Request())):
        result = by_parts(source, parts < 0, parts, None, *work)
        assert result.applied_to(source).sequences == source.sequences


@pytest.mark.parametrize("command", ["refine", "merge_best", "suggest", "review"])
def test_advice_splits_no_codon_of_a_partition(user, command):
    """As bases, the last row would rather have two gaps than a stretch that is one off."""
    slipped = GENE[:150] + GENE[151:180] + "A" + GENE[180:]
    document = with_parts(user, *[LEFT + GENE] * 3, LEFT + slipped)
    gapped = LEFT + GENE[:150] + "-" + GENE[151:180] + "A" + GENE[180:]
    others = [LEFT + GENE[:180] + "-" + GENE[180:]] * 3
    user.expect_file_dialog(user.write_rows("other.fa", *others, gapped))
    user.trigger("add_version")
    select(document, range(4), 330, 400)
    user.trigger(command)
    user.wait(lambda: user.session.review.region or not user.session.review.is_on)
    user.wait_for_jobs()
    for version in (document.current, *user.session.comparison.proposals):
        held = version.cells[:, 200:] != ord("-")
        assert held.shape[1] % 3 == 0 and not (held.reshape(4, -1, 3).sum(axis=2) % 3).any()
