import random

import numpy as np
import pytest

from msaview.editing.document.version import GUIDE_TREE
from msaview.editing.edits import (
    clipboard,
    content_edits,
    finding,
    gap_edits,
    row_edits,
    tree_edits,
)
from msaview.model.errors import MsaviewError
from msaview.model.tree import Tree
from msaview.trees.redundancy import distinct_rows
from tests.editing.documents import document_of, rows_of, select
from tests.editing.edits.test_gap_edits import COUNTED, assert_scores_are_live
from tests.support import alignment_of, random_rows

ROWS = ["ACG--GAGA", "-CGTTGACA", "AC-T-GA-A", "CCGTTCAC-"]


def with_tree(*rows):
    document = document_of(*rows)
    document.current.trees[GUIDE_TREE] = Tree(np.array([[0, 2], [1, 3], [4, 5]]), np.ones(7))
    return document


def pasted(text):
    return clipboard.pasted(text).alignment


def shown(document):
    return [document.current.rows[row].name for row in document.order.rows]


def picture(document):
    saved, tree = document.alignment_to_save(), document.trees.shown
    return (
        saved.names,
        saved.sequences,
        shown(document),
        tree and tree.children.tolist(),
        document.current.state,
    )


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (content_edits.delete_rows, [ROWS[0], ROWS[3]]),
        (content_edits.duplicate_rows, [ROWS[0], ROWS[1], ROWS[1], ROWS[2], ROWS[2], ROWS[3]]),
        (content_edits.delete_columns, ["ACGAGA", "-CGACA", "ACGA-A", "CCCAC-"]),
        (content_edits.crop, ["GTT", "-T-"]),
        (content_edits.reverse_complement_rows, [ROWS[0], "TGTCAACG-", "T-TC-A-GT", ROWS[3]]),
        (
            lambda document: content_edits.keep_columns(
                document, content_edits.ungappy_columns(document)(0.25), "Trim"
            ),
            [row[:4] + row[5:] for row in ROWS],
        ),
        (
            lambda document: content_edits.type_over(document, "n"),
            [ROWS[0], "-CnTTGACA", *ROWS[2:]],
        ),
        (lambda document: row_edits.move_rows(document, 1), [ROWS[0], ROWS[3], ROWS[1], ROWS[2]]),
        (
            lambda document: row_edits.reorder(document, row_edits.SORTS["Length"](document), ""),
            [ROWS[1], ROWS[3], ROWS[0], ROWS[2]],
        ),
        (row_edits.hide_rows, ROWS),
    ],
)
def test_each_edit_and_its_undoing(edit, expected):
    document = with_tree(*ROWS)
    select(document, [1, 2], 2, 5)
    before = picture(document)
    edit(document)
    after = picture(document)
    assert after[1] == expected and after != before
    document.history.undo()
    assert picture(document) == before
    document.history.redo()
    assert picture(document) == after


def test_a_name_changes_in_every_version():
    document = document_of(*ROWS)
    select(document, [0], 0, 1)
    gap_edits.insert_gaps(document)
    row_edits.rename(document, 0, "first a\nb")
    assert [version.rows[0].title for version in document.versions] == ["first a b"] * 2


def test_a_lock_keeps_edits_between_its_walls():
    document = document_of("AC-GT-ACGT", "ACCGTTACGT")
    document.lock.set(range(1, 7))
    select(document, [0], 1, 2)
    assert gap_edits.insert_gaps(document) and rows_of(document)[0] == "A-C-GTACGT"
    assert gap_edits.slide(document, 9) and rows_of(document)[0] == "A--CGTACGT"
    assert gap_edits.delete_gaps_left(document, 2) and rows_of(document)[0] == "ACGTA--CGT"
    select(document, [1], 2, 3)
    assert not gap_edits.insert_gaps(document)
    select(document, [0], 8, 9)
    assert not gap_edits.slide(document, 1)


def test_folding_flipping_and_rerooting_leave_the_file_alone():
    document = with_tree(*ROWS)
    tree_edits.toggle_fold(document, 5)
    assert shown(document) == ["s0", "s2", "s1"]
    assert document.order.between(2, 1).tolist() == [1, 2, 3]
    tree_edits.flip(document, 6)
    assert shown(document) == ["s1", "s0", "s2"]
    tree_edits.reroot(document, 3)
    assert 3 in document.trees.shown.children[-1]
    document.history.undo()
    assert 3 not in document.trees.shown.children[-1]
    assert document.alignment_to_save().sequences == ROWS


@pytest.mark.parametrize("seed", range(25))
def test_any_history_of_all_kinds_of_edit_can_be_undone_and_redone(seed):
    rng = random.Random(seed)
    document = with_tree(*random_rows(rng, 4, 20))
    edits = [
        content_edits.delete_rows, content_edits.duplicate_rows, content_edits.delete_columns,
        content_edits.crop, content_edits.reverse_complement_rows, row_edits.hide_rows,
        lambda d: content_edits.type_over(d, "G"),
        lambda d: row_edits.move_rows(d, rng.randint(-2, 2)),
        lambda d: row_edits.rename(d, 0, f"n{rng.random()}"), lambda d: gap_edits.slide(d, 3),
        *[lambda d, edit=edit: edit(d, 2) for edit in COUNTED],
    ]  # fmt: skip
    pictures, steps = [picture(document)], []
    document.history.changed.connect(lambda: steps.append(None))
    for _ in range(25):
        first, count = rng.randrange(document.current.width + 1), len(document.current.rows)
        select(
            document,
            rng.sample(range(count), rng.randint(1, min(3, count))),
            first,
            first + rng.randint(1, 9),
        )
        try:
            rng.choice(edits)(document)
        except MsaviewError as error:
            assert "must stay" in str(error)
        if len(steps) == len(pictures):
            pictures.append(picture(document))
        assert_scores_are_live(document)
    for expected in pictures[-2::-1]:
        document.history.undo()
        assert picture(document) == expected
    for expected in pictures[1:]:
        document.history.redo()
        assert picture(document) == expected


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("cgg", "motif", [[0, 1, 6]]),
        ("GAS", "motif", [[0, 5, 8], [1, 5, 8]]),
        ("UU", "motif", [[1, 3, 5], [3, 3, 5]]),
        ("T+C", "pattern", [[3, 3, 6]]),
        ("S2", "name", [[2, 0, 0]]),
    ],
)
def test_finding_across_gaps(text, kind, expected):
    assert finding.find(alignment_of(*ROWS), np.arange(4), text, kind).found.tolist() == expected


def test_going_to_a_residue():
    document = document_of(*ROWS)
    finding.go_to_residue(document, 4)
    assert document.selection.cursor == (0, 5)
    with pytest.raises(MsaviewError, match="s0 has residues 1 to 7"):
        finding.go_to_residue(document, 8)
    select(document, [0], 1, 2)
    content_edits.delete_residues(document)
    with pytest.raises(MsaviewError, match="residue 2 of s0 has been deleted"):
        finding.go_to_residue(document, 2)


def test_the_clipboard_holds_fasta_and_takes_bare_residues():
    document = document_of(*ROWS)
    select(document, [0, 3], 2, 6)
    assert clipboard.copied_text(document) == ">s0\nG--G\n>s3\nGTTC\n"
    assert pasted("acgt acgt\n").sequences == ["acgtacgt"]


def test_redundant_rows_give_way_to_longer_ones():
    alignment = alignment_of("--GTACGTAC", "ACGTACGTAC", "ACGTACGTAA", "TTTTTCGTAC")
    assert [distinct_rows(alignment, share).tolist() for share in (1.0, 0.9)] == [[1, 2, 3], [1, 3]]


@pytest.mark.parametrize("text", ["5'-GGT ACT TGC-3'", "5′ GGTACTTGC 3′\n", ">p\n5'-GGTACTTGC-3'"])
def test_a_primer_is_pasted_as_people_write_it(text):
    assert clipboard.pasted(text).alignment.sequences == ["GGTACTTGC"]


def test_primers_have_no_say_in_what_is_gappy():
    gene = "ACGT" * 75
    primers = [("-" * at + gene[at : at + 20]).ljust(300, "-") for at in range(0, 250, 50)]
    document = document_of(gene, gene, *[gene[:100] + "--" + gene[102:]] * 3, *primers)
    assert np.flatnonzero(~content_edits.ungappy_columns(document)(0.5)).tolist() == [100, 101]


FORWARD, REVERSE = "ACGCTGAGGCTRCAGTT", "ttgagcatcggaatcgca"


@pytest.mark.parametrize(
    "line",
    ["{}\t{}", "{} {}", "{}: 5'-{}-3'", "{},60.1,{},HPLC", "{}  5′ {} 3′", "{}\tforward\t{}\r"],
)
@pytest.mark.parametrize("has_heading", [False, True])
def test_a_table_of_primers_is_pasted_as_named_rows(line, has_heading):
    lines = ["Name\tSequence"] * has_heading
    lines += [line.format("SCA1F", FORWARD), line.format("27F", REVERSE)]
    found = pasted("\n".join(lines))
    assert found.names == ["SCA1F", "27F"]
    assert [each.rstrip("-") for each in found.sequences] == [FORWARD, REVERSE]


def test_short_lines_are_pasted_as_rows_and_wrapped_ones_as_one():
    assert len(pasted(f"{FORWARD}\n{REVERSE}\n")) == 2
    for text in ("ACGTA" * 12 + "\nACGTACGTACGT", "1 acgtacgtac gtacgtacgt\n21 acgtacgtac gt"):
        assert pasted(text).sequences == ["".join(filter(str.isalpha, text))]
    assert pasted("ACG TTG CAA GGT TTA").sequences == ["ACGTTGCAAGGTTTA"]
    assert pasted("MKVLAAGHTE WKKLLPEFQS").sequences == ["MKVLAAGHTEWKKLLPEFQS"]
    with pytest.raises(MsaviewError, match="each line of a table"):
        pasted(f"one\t{FORWARD}\ntwo\tlost")


def test_no_primer_of_a_table_is_passed_over():
    pair = pasted(f"Gene\tForward\tReverse\nCOI\t{FORWARD}\t{REVERSE}\tPURIFICATION")
    assert pair.names == ["COI_1", "COI_2"]
    with pytest.raises(MsaviewError, match="each line of a table"):
        pasted(f"27F\tAGAGTTTGATC[A/C]TGG\nother\t{FORWARD}")
