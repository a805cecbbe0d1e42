import random

import numpy as np
import pytest

from msaview.editing.edits import column_marking, content_edits, gap_edits
from msaview.editing.edits.draft import apply_layout
from msaview.editing.storage import archive
from msaview.editing.storage.on_disk import OnDisk
from msaview.model.codon_view import Codons
from msaview.model.errors import MsaviewError
from tests.editing.documents import document_of, rows_of, select

GENES = ["ATGAAA---TG-CATGATTA", "ATG---TGGTGTC-AGATTA", "---AAATGGTGA------TA"]
EDITS = [
    gap_edits.insert_gaps, gap_edits.insert_gaps_pushing_left, gap_edits.insert_gaps_in_other_rows,
    gap_edits.delete_gaps_left, gap_edits.delete_gaps_right, gap_edits.slide,
    lambda document, count: gap_edits.slide(document, -count),
    lambda document, _: gap_edits.drop_empty_columns(document),
    lambda document, _: gap_edits.remove_all_gaps(document),
]  # fmt: skip


def codons_of(document, frame):
    rows = (row[frame:] + "--" for row in rows_of(document))
    triplets = ([row[at : at + 3] for at in range(0, len(row) - 2, 3)] for row in rows)
    return [[each for each in row if each != "---"] for row in triplets]


@pytest.mark.parametrize("frame", range(3))
@pytest.mark.parametrize("seed", range(8))
def test_every_gap_edit_moves_whole_codons_even_broken_ones(seed, frame):
    rng, document = random.Random(seed), document_of(*("-" * frame + row for row in GENES))
    document.selection.set_codons(Codons(frame))
    start, changes = codons_of(document, frame), 0
    for _ in range(60):
        first = rng.randrange(frame, document.current.width)
        select(document, rng.sample(range(3), rng.randint(1, 3)), first, first + rng.randint(1, 5))
        changes += rng.choice(EDITS)(document, rng.randint(1, 2))
        assert codons_of(document, frame) == start
    assert changes > 15


def test_a_layout_that_breaks_codons_is_refused_while_they_are_shown():
    document = document_of("ATG---AAA", "ATGCCCAAA")
    document.selection.set_codons(Codons())
    with pytest.raises(MsaviewError, match="break codons"):
        apply_layout(document, np.array([[1, 1, 0, 0, 0, 1, 1, 1, 1], [1] * 9], bool), "x")


def marks(document):
    return [each.tolist() for each in document.current.marks[:2]]


def test_marks_follow_most_of_their_column_and_undo_and_a_project(tmp_path):
    document = document_of("MK-VLE", "MK-VLE", "MKWVLE")
    column_marking.settle(document, np.array([4]))
    column_marking.hide(document, np.array([2]))
    select(document, [0, 1, 2], 1, 2)
    gap_edits.insert_gaps(document, 2)
    assert marks(document) == [[6], [4]]
    select(document, [0], 6, 7)
    gap_edits.insert_gaps(document)
    assert marks(document) == [[6], [4]]
    select(document, [0], 0, 2)
    content_edits.delete_columns(document)
    assert marks(document) == [[4], [2]]
    archive.save_project(OnDisk(document), tmp_path / "p.msaview")
    assert marks(archive.open_document(tmp_path / "p.msaview")[0].document) == [[4], [2]]
    select(document, [0], 1, 2)
    gap_edits.slide(document, 1)
    assert marks(document) == [[4], []]  # the K would have gone out of sight
    for _ in range(4):
        document.history.undo()
    assert marks(document) == [[4], [2]] and document.current.label == "opened"


def hidden_residues(document):
    held, is_hidden = document.current.cells != ord("-"), np.zeros(document.current.width, bool)
    is_hidden[document.current.marks.hidden] = True
    return set(np.flatnonzero(is_hidden[np.nonzero(held)[1]]).tolist())


def test_no_new_layout_hides_a_residue_that_was_in_sight():
    rng, kept = np.random.default_rng(0), 0
    for _ in range(300):
        document = document_of("MK-VL--E", "M-KV-L-E", "-MKWVLE-")
        column_marking.hide(document, rng.choice(8, 3, replace=False))
        before, layout = hidden_residues(document), document.current.cells != ord("-")
        for row in rng.choice(3, 2):
            layout[row] = rng.permutation(layout[row])
        apply_layout(document, layout, "x")
        assert hidden_residues(document) <= before
        kept += len(hidden_residues(document))
    assert kept > 300
