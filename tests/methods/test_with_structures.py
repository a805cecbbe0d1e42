from dataclasses import replace

import numpy as np
import pytest

from msaview import kernels
from msaview.formats.reading import read_file
from msaview.formats.structure_files import read_as_rows, read_with_structures, structure_files
from msaview.methods.revising import advising, realigning
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.judges import ByEvidence
from msaview.methods.revising.settled import as_mask
from msaview.methods.running import Request, run_method
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.residue_edits import without_residues
from msaview.scoring.agreement import accuracy
from msaview.structures.lddt import lddt_of
from tests.paths import DATA
from tests.structures.molecules import FILES, REAL, family, moved, residues, written
from tests.support import all_alignments, needs_data


def aligned(alignment, strategy="choose"):
    request = Request(options={"strategy": strategy})
    return alignment.with_layout(run_method(alignment, request).occupied)


def bare(alignment):
    return replace(alignment, annotations=NO_ANNOTATIONS)


def test_posteriors_are_the_sums_over_all_alignments():
    odds, (opening, extension, at_end) = (
        np.random.default_rng(0).exponential(2, (4, 5)),
        (0.2, 0.5, 0.8),
    )
    sums, total = np.zeros(odds.shape), 0
    for top, bottom in all_alignments("aaaa", "bbbbb"):
        moves = "".join(
            "Y" if a == "-" else "X" if b == "-" else "M" for a, b in zip(top, bottom, strict=True)
        )
        if "YX" in moves:  # the same as XY
            continue
        i, j, weight, pairs = 0, 0, 1, np.zeros(odds.shape)
        for before, move in zip(f"M{moves}", moves, strict=False):
            if move == "M":
                weight, pairs[i, j] = weight * odds[i, j], 1
            elif j in (0, 5) if move == "X" else i in (0, 4):
                weight *= at_end
            else:
                weight *= extension if move == before else opening
            i, j = i + (move != "Y"), j + (move != "X")
        sums, total = sums + weight * pairs, total + weight
    found = odds.astype(np.float32)
    kernels.structure_pairs.to_posteriors(found, opening, extension, at_end)
    assert np.allclose(found, sums / total, atol=1e-5)


def disguised(pair, seed=0):
    """Both rows lose a stretch, and the second gets random letters. The layout stays true."""
    cells, removed = pair.cells.copy(), np.zeros(pair.cells.shape, bool)
    letters = list(pair.alphabet.letters[: pair.alphabet.core_size].encode())
    is_changed = np.random.default_rng(seed).random(pair.width) < (
        1 if pair.alphabet.is_protein else 0.85
    )
    cells[1, is_changed] = np.random.default_rng(seed).choice(letters, is_changed.sum())
    removed[0, 20:26] = removed[1, 60:65] = True
    return without_residues(replace(pair, cells=cells), removed)


@pytest.mark.parametrize("strategy", ["consistency", "linkage"])
def test_structures_align_rows_whose_letters_say_nothing_even_over_a_hinge(strategy, tmp_path):
    whole = residues()
    pivot = np.array([float(whole[145][1][at : at + 8]) for at in (30, 38, 46)])
    bent = whole[:145] + moved(whole[145:], lambda at: (at - pivot)[[1, 2, 0]] + pivot)
    truth = disguised(
        read_as_rows([FILES[2], written(tmp_path / "bent.pdb", bent)], None).alignment
    )
    assert accuracy(aligned(truth, strategy), truth).q > 0.97
    assert accuracy(aligned(bare(truth), strategy), truth).q < 0.5


def test_two_structures_mend_the_rows_that_have_none(tmp_path):
    pair = disguised(
        read_as_rows([FILES[2], written(tmp_path / "twin.pdb", residues())], None).alignment
    )
    rng, cells = np.random.default_rng(1), pair.cells.repeat(8, axis=0)
    is_changed = (rng.random(cells.shape) < 0.3) & (cells != GAP)
    cells[is_changed] = rng.choice(list(b"ACDEFGHIKLMNPQRSTVWY"), is_changed.sum())
    relatives = Alignment.from_records([f"r{at}" for at in range(16)], list(map(bytes, cells)))
    truth = pair.stacked_on(relatives.with_ids_from(2))
    assert accuracy(aligned(truth), relatives).q > 0.95
    assert accuracy(aligned(bare(truth)), relatives).q < 0.75


def test_the_expected_accuracy_and_advice_follow_the_structures():
    start = family()
    by_letters, by_structures = start.with_layout(aligned(bare(start)).cells != GAP), aligned(start)
    before, middle, after = (lddt_of(each).total for each in (start, by_letters, by_structures))
    assert before < middle < after - 0.02
    judge, blind = (ByEvidence(gather_evidence(each)) for each in (start, bare(start)))
    assert judge.score(by_structures) > judge.score(by_letters)
    assert blind.score(by_structures) < blind.score(by_letters)
    [fix] = advising.suggest(by_letters, as_mask(None, by_letters.width, range(200, 300)), judge)
    assert lddt_of(start.with_layout(fix.occupied)).total > middle + 0.005


def test_a_part_far_from_the_start_is_realigned_with_its_own_atoms(tmp_path, monkeypatch):
    monkeypatch.setattr(realigning, "_FLANK", 20)
    truth = disguised(
        read_as_rows([FILES[2], written(tmp_path / "twin.pdb", residues())], None).alignment
    )
    held = truth.cells != GAP
    held[1, 60:100] = np.roll(held[1, 60:100], -5)
    fixed = as_mask(None, truth.width, range(55, 110))
    mended = realigning.realign_around(truth.with_layout(held), fixed, Request())
    assert accuracy(truth.with_layout(mended.occupied), truth).q > 0.99


@needs_data
def test_a_fold_switch_does_not_pull_like_sequences_apart_and_rna_gains_too(tmp_path):
    kaib = read_as_rows([REAL / "kaib/2qkeE.pdb.gz", REAL / "kaib/5jytA.pdb.gz"], None).alignment
    assert accuracy(aligned(kaib), aligned(bare(kaib))).q > 0.95
    (tmp_path / "twin.pdb.gz").write_bytes((REAL / "rna/2GIS.pdb.gz").read_bytes())
    truth = disguised(
        read_as_rows([REAL / "rna/2GIS.pdb.gz", tmp_path / "twin.pdb.gz"], None).alignment
    )
    assert accuracy(aligned(truth), truth).q > 0.95 > accuracy(aligned(bare(truth)), truth).q


@needs_data
def test_the_accuracy_on_some_homstrad_families():
    folder, scores = DATA / "structures" / "benchmark", []
    for path in sorted((folder / "in").iterdir())[::8]:
        source = read_with_structures(path, structure_files([folder / "pdb" / path.name]))
        scores.append(
            accuracy(aligned(source.alignment), read_file(folder / "ref" / path.name).alignment).q
        )
    assert np.mean(scores) > 0.9
