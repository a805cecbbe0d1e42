import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from Bio.SVDSuperimposer import SVDSuperimposer

from msaview.formats.structure_files import read_as_rows
from msaview.model.alphabet import GAP
from msaview.model.placed_structures import placed_structures, with_structures
from msaview.model.residue_edits import only_columns
from msaview.structures.geometry import best_fit
from msaview.structures.lddt import lddt_of
from msaview.structures.superposition import superposed
from tests.structures.molecules import FILES, alpha_carbons, family, moved, residues, written


def plain_lddt(rows, traces):
    """The total and each column's, straight from the definition."""
    at = [
        dict(zip([c for c, x in enumerate(row) if x != "-"], trace.tolist(), strict=True))
        for row, trace in zip(rows, traces, strict=True)
    ]
    scores, possible = [[] for _ in rows[0]], 0
    for a, b in itertools.permutations(at, 2):
        possible += min(len(a), len(b))
        for i in a.keys() & b.keys():
            near = {k: d for k in a if k != i and (d := math.dist(a[i], a[k])) < 15}
            offs = [abs(math.dist(b[i], b[k]) - d) for k, d in near.items() if k in b]
            scores[i].append(sum(off < t for off in offs for t in (0.5, 1, 2, 4)) / 4 / len(near))
    return sum(map(sum, scores)) / possible, [np.mean(each) if each else np.nan for each in scores]


def slid(alignment, row, first):
    held = np.pad(alignment.cells != GAP, ((0, 0), (0, 2)))
    held[row, first:] = np.roll(held[row, first:], 2)
    return alignment.with_layout(held)


def test_lddt_is_that_of_a_plain_computation():
    alignment = family()
    total, columns = plain_lddt(
        alignment.sequences, [alpha_carbons(residues(each.name[:4])) for each in FILES]
    )
    found = lddt_of(alignment)
    assert found.total == pytest.approx(total, abs=1e-4) and 0.5 < total < 0.7
    assert np.allclose(found.columns, columns, atol=2e-3, equal_nan=True)
    assert np.isnan(columns[0])


def test_lddt_after_an_edit_is_that_from_scratch():
    start = family()
    earlier = lddt_of(start)
    for alignment in (
        slid(start, 1, 200),
        slid(slid(start, 1, 200), 3, 50),
        only_columns(start, slice(90)),
    ):
        found, fresh = lddt_of(alignment, earlier), lddt_of(alignment)
        assert found.total == fresh.total != earlier.total
        assert np.array_equal(found.cells, fresh.cells, equal_nan=True)
        earlier = found


@pytest.fixture
def twins(tmp_path):
    turned = moved(residues(), lambda at: at[[1, 2, 0]] + 30)
    return read_as_rows([FILES[2], written(tmp_path / "twin.pdb", turned)], None).alignment


def test_a_moved_copy_scores_one_and_a_slip_shows_where_it_is(twins):
    assert lddt_of(twins).total == pytest.approx(1)
    columns = lddt_of(slid(twins, 1, 280)).columns
    assert columns[285:310].max() < 0.7 < np.median(columns[:280])


def test_the_fit_is_biopythons_and_never_a_mirror_image():
    fixed, other = alpha_carbons(residues())[:200], alpha_carbons(residues("5MDH"))[:200]
    for moving in (other, fixed * [1, 1, -1]):
        peer = SVDSuperimposer()
        peer.set(fixed, moving)
        peer.run()
        assert np.allclose(
            best_fit(moving, fixed, np.ones(200)).moved(moving), peer.get_transformed()
        )


def test_the_superposition_follows_the_alignment_but_not_a_bad_stretch(twins):
    def misses(alignment, by_columns=True):
        placed = placed_structures(alignment)
        motions = superposed(placed, alignment.width, by_columns).motions
        one, other = (m.moved(p.structure.trace) for m, p in zip(motions, placed, strict=True))
        return np.linalg.norm(one - other, axis=1).mean()

    assert misses(twins) < 0.01 and misses(slid(twins, 1, 280)) < 0.1
    assert misses(slid(twins, 1, 0)) > 0.3 and misses(twins, False) > 30


def test_models_that_are_all_guesswork_have_no_lddt(twins):
    model = twins.annotations.structures[1]
    for plddt, is_scored in ((49, False), (50, True)):
        graded = replace(model, plddt=np.full(len(model.places), plddt))
        assert (lddt_of(with_structures(twins, {1: graded})) is not None) == is_scored
