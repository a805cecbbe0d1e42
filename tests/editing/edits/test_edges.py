"""Edits at the edge of what a document can be."""

import numpy as np

from msaview.editing.document.messages import Messages
from msaview.editing.document.version import LOADED_TREE
from msaview.editing.edits import (
    column_marking,
    column_noting,
    content_edits,
    gap_edits,
    matching,
    selecting,
)
from msaview.editing.edits.grouping import in_order
from msaview.editing.edits.remedies import remedy_for
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.graph.consensus import consensus_lines
from msaview.model.problem import Kind, Problem
from msaview.model.progress import SILENT
from msaview.model.tree import Tree
from tests.editing.documents import document_of, rows_of, select
from tests.support import alignment_of, simple_scheme


def test_hidden_columns_come_back_when_all_others_go():
    document = document_of("ACGTAC", "ACGTTC")
    column_marking.hide(document, np.arange(2, 6))
    select(document, [0, 1], 0, 2)
    content_edits.delete_columns(document)
    selecting.move_cursor(document, 0, 1, False)
    assert not len(document.current.marks.hidden) and document.selection.first == 1


def test_the_last_columns_stay_even_if_they_are_empty():
    document = document_of("AC", "--", "--")
    content_edits.keep_rows(document, np.array([1, 2]), "Delete Rows")
    assert not gap_edits.drop_empty_columns(document) and rows_of(document) == ["--", "--"]


def test_a_collapsed_clade_is_selected_and_released_whole():
    document = document_of("AC", "AG", "AT", "AA")
    document.order.set_folds([np.array([2, 3])])
    select(document, [0], 0, None)
    selecting.invert_rows(document)
    assert document.selection.rows.tolist() == [1, 2, 3]
    selecting.toggle_row(document, 2)
    assert document.selection.rows.tolist() == [1]


def test_removing_all_gaps_keeps_a_loaded_tree():
    document = document_of("A-CG", "AGC-")
    tree = document.current.trees[LOADED_TREE] = Tree(np.array([[0, 1]]), np.ones(3))
    select(document, [0, 1], 0, 2)
    column_noting.add_set(document, "gene")
    document.selection.clear()
    gap_edits.remove_all_gaps(document)
    assert document.current.ragged and document.current.trees == {LOADED_TREE: tree}


def test_commas_separate_thousands_unless_one_cannot():
    counts = ["5", "950", "1,200", "12,000", "1,200,000"]
    assert in_order(counts[::-1]) == counts
    assert in_order(["5", "1,200", "0,5"]) == ["0,5", "1,200", "5"]


def test_undoing_a_change_of_alphabet_brings_the_scores_back():
    document, problem = document_of("ACGT", "ACGA"), Problem(Kind.ALPHABET, "")
    document.scoring.set_scheme(scheme := simple_scheme(2, -7, 3))
    remedy_for(problem, document.alphabet).apply(
        DocumentJobs(document, None, Messages()), [problem]
    )
    document.history.undo()
    assert document.scoring.scheme == scheme


def test_another_programs_result_may_rename_rows_and_spell_t_as_u():
    document = document_of("ACT-G", "ACTTG")
    theirs = document_of("AC-UG", "ACUUG", names="xy").current.alignment()
    assert matching.add_from_file(document, theirs, "theirs").cells[0].tobytes() == b"AC-TG"


def test_the_consensus_of_one_column_is_its_commonest_letter():
    first, *_ = consensus_lines(alignment_of("A", "T", "T", "T"), 0.5, 8, SILENT)
    assert first.line.tobytes() == b"T"


def test_redoing_a_trim_does_not_bring_back_the_old_columns_selection():
    document = document_of("ACGTAC", "ACGTTC")
    select(document, [0, 1], 3, 5)
    content_edits.keep_columns(document, np.arange(6) > 1, "Trim")
    document.history.undo()
    assert document.selection.columns(6) == (3, 5)
    document.history.redo()
    assert not document.selection
