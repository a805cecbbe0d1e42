import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import msaview
from msaview.methods.revising import advising, evidence
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.judges import ByEvidence, BySumOfPairs
from msaview.methods.revising.realigning import realign_around
from msaview.methods.revising.settled import as_mask
from msaview.methods.running import Request
from msaview.model.alphabet import GAP, Alphabet
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.residue_edits import only_columns
from msaview.model.residues import ResidueMap
from msaview.scoring.agreement import accuracy
from msaview.scoring.base_pairing import pairs_gained
from msaview.scoring.comparison import Comparison
from msaview.scoring.expected import Expectation
from msaview.scoring.identity import identity_matrix
from msaview.scoring.scheme import default_scheme
from msaview.scoring.splicing import spliced
from tests.paths import EXAMPLES
from tests.simulation import simulate_family
from tests.support import alignment_of

TRUTH = simulate_family(3, 8, 120, 0.8, indel_rate=0.08)


@pytest.fixture(scope="module")
def judge():
    return ByEvidence(gather_evidence(TRUTH))


def packed(alignment, first, stop):
    held = alignment.cells != GAP
    held[:, first:stop] = np.sort(held[:, first:stop], axis=1)[:, ::-1]
    return alignment.with_layout(held)


def by_definition(found, alignment):
    """Walks through all entries, one by one."""
    homes = [
        column
        for row in found.source.rows
        for column in np.flatnonzero(alignment.cells[row.id] != GAP).tolist()
    ]
    entries = [
        (homes[one] == homes[found.others[at]], float(found.chances[at]))
        for one in range(len(homes))
        for at in range(found.starts[one], found.starts[one + 1])
    ]
    return sum(chance for together, chance in entries if together) / sum(
        each[1] for each in entries
    )


def test_the_live_figure_is_that_of_the_definition_after_any_moves(judge):
    rng, alignment, found = random.Random(0), TRUTH, None
    for _ in range(12):
        held = alignment.cells != GAP
        for row in rng.sample(range(8), 2):
            first = rng.randrange(alignment.width - 20)
            held[row, first : first + 20] = rng.sample(held[row, first : first + 20].tolist(), 20)
        alignment = alignment.with_layout(held)
        columns = judge.evidence.columns_in(alignment)
        found = Expectation.of(judge.evidence, columns, found)
        assert found.accuracy == pytest.approx(by_definition(judge.evidence, alignment))
        assert np.allclose(found.support, Expectation.of(judge.evidence, columns).support)


def test_it_depends_on_neither_the_layout_nor_the_order_that_it_was_gathered_from(judge):
    other = ByEvidence(gather_evidence(packed(TRUTH, 0, None).take(np.arange(8)[::-1])))
    assert other.score(TRUTH) == judge.score(TRUTH) > judge.score(packed(TRUTH, 30, 80))
    twins = alignment_of(*["MKVLAAGHTEWYCDKFPQRS"] * 3)
    assert ByEvidence(gather_evidence(twins)).score(twins) > 0.98


@pytest.mark.parametrize("is_cropped", [False, True])
def test_a_region_gains_what_the_judge_says(judge, is_cropped):
    mine, other = packed(packed(TRUTH, 10, 40), 70, 110), TRUTH
    other = only_columns(other.take(np.arange(7)), slice(20, None)) if is_cropped else other
    shared = ResidueMap(mine).shared_with(other)
    regions = Comparison.of(shared.mine, shared.theirs).disagreements
    taken = [mine.with_layout(spliced(mine.cells != GAP, shared, each)) for each in regions]
    true_gains = [by_definition(judge.evidence, each) - judge.score(mine) for each in taken]
    assert len(regions) > 1 and judge.gains(mine, other, shared, regions) == pytest.approx(
        true_gains
    )


def residues_of(alignment):
    places = np.cumsum(alignment.cells != GAP, axis=1) * (alignment.cells != GAP)
    return [tuple(column) for column in places.T.tolist()]


def test_refining_leads_to_the_truth_and_leaves_settled_columns(judge):
    spoiled = packed(TRUTH, 20, 100)
    free = advising.refine(spoiled, as_mask(None, spoiled.width), judge).applied_to(spoiled)
    assert (
        accuracy(spoiled, TRUTH).q + 0.1
        < accuracy(msaview.align(TRUTH), TRUTH).q - 0.02
        < accuracy(free, TRUTH).q
    )
    settled = [residues_of(spoiled)[column] for column in (50, 51, 70)]
    assert not set(settled) <= set(residues_of(free))
    fixed = as_mask(np.array([50, 51, 70]), spoiled.width)
    results = [
        advising.refine(spoiled, fixed, judge),
        advising.refine(spoiled, fixed, BySumOfPairs(default_scheme(TRUTH.alphabet))),
        realign_around(spoiled, fixed, Request("muscle")),
        *advising.suggest(spoiled, fixed, judge),
        *advising.merge(spoiled, fixed, judge, [packed(free, 40, 90), TRUTH]),
        *advising.alternatives(spoiled, fixed, judge, {"truth": TRUTH}),
    ]
    for result in results:
        layout = spoiled.with_layout(result.occupied)
        assert set(settled) <= set(residues_of(layout)) and layout.sequences != spoiled.sequences


def test_merging_takes_the_good_half_of_each(judge):
    left, right = packed(TRUTH, 10, 50), packed(TRUTH, 80, 125)
    [merged] = advising.merge(left, as_mask(None, left.width), judge, [right])
    q = [accuracy(each, TRUTH).q for each in (left, right, left.with_layout(merged.occupied))]
    assert q[2] > 0.97 > max(q[:2])


def test_a_region_is_realigned_with_the_evidence_of_its_flanks():
    """Cut out, the two WCW would be paired. The flanks show that they are different ones."""
    whole = "MKVLEAGYTDHRPQWCWWCWFNSIEKYMHGDTRP"
    before = [
        whole[:14] + "---" + "WCW---" + "WCW" + whole[20:],
        whole[:14] + "WCW" + "---WCW" + "---" + whole[20:],
    ]
    mine = alignment_of(*before)
    result = realign_around(mine, as_mask(None, mine.width, range(17, 23)), Request())
    assert mine.with_layout(result.occupied).sequences == before


def test_a_sample_of_the_rows_leads_the_others_too(monkeypatch):
    truth = simulate_family(5, 40, 100, 0.5, indel_rate=0.06)
    monkeypatch.setattr(evidence, "_MOST_ROWS", 30)
    found = gather_evidence(truth)
    assert found.is_sample and len(found.source) == 18
    spoiled = packed(truth, 20, 90)
    refined = advising.refine(spoiled, as_mask(None, spoiled.width), ByEvidence(found))
    assert accuracy(refined.applied_to(spoiled), truth).q > accuracy(spoiled, truth).q


def test_long_sequences_are_judged_and_refined_a_window_at_a_time():
    truth = simulate_family(2, 4, 4000, 0.1, Alphabet.DNA, indel_rate=0.1)
    spoiled, judge = packed(truth, 700, 1300), ByEvidence(gather_evidence(truth))
    assert judge.score(truth) > 0.95 and judge.score(spoiled) < judge.score(truth) - 0.05
    refined = advising.refine(spoiled, as_mask(None, spoiled.width), judge).applied_to(spoiled)
    assert accuracy(refined, truth).q > accuracy(msaview.align(truth), truth).q - 0.002


def test_percent_identity_pair_by_pair():
    rows = ["ACGT-NACGU", "ACCTTAA-GT", "----T-----", "acgtaaacRt"]
    found = identity_matrix(alignment_of(*rows, alphabet=Alphabet.DNA))
    for a, b in combinations(range(4), 2):
        pairs = zip(*(rows[each].upper().replace("U", "T") for each in (a, b)), strict=True)
        same = [x == y for x, y in pairs if {x, y} <= set("ACGT")]
        assert found[a, b] == pytest.approx(100 * np.mean(same) if same else np.nan, nan_ok=True)


def test_a_fast_gene_is_judged_alike_whatever_slow_ones_stand_beside_it():
    fast, slow = (
        simulate_family(0, 10, length, depth, Alphabet.DNA, indel_rate=0)
        for length, depth in ((800, 0.35), (2400, 0.01))
    )
    both = alignment_of(*map(str.__add__, fast.sequences, slow.sequences))
    alone, beside = (
        Expectation.of(found := gather_evidence(each), found.columns_in(each))
        .confidence(each.width)
        .columns[50:700]
        for each in (fast, both)
    )
    assert abs(alone.mean() - beside.mean()) < 0.03


def test_refining_a_seed_takes_no_region_that_loses_base_pairs():
    seed = msaview.read(EXAMPLES / "trna.sto")
    gained = [
        pairs_gained(seed, seed.annotations.columns, refined.occupied)
        for each in (replace(seed, annotations=NO_ANNOTATIONS), seed)
        for refined in [advising.refine(each, np.zeros(seed.width, bool), None)]
    ]
    assert gained[0] < 0 <= gained[1]
