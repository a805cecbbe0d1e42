"""No command of the Mend menu moves a residue to another gene, or splits a gene's codons."""

from dataclasses import replace

import numpy as np
import pytest

from msaview.editing.edits import column_noting
from msaview.methods.revising.realigning import merge_alignments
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
