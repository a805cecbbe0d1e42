"""No letter occurs twice in a row here, so each residue's true identity can be read off."""

import random
from contextlib import suppress
from itertools import combinations

import numpy as np
import pytest

from msaview.editing.analyses.comparison import Pairing
from msaview.editing.document.version import Version
from msaview.editing.edits import (
    clipboard,
    content_edits,
    gap_edits,
    matching,
    row_edits,
    version_edits,
)
from msaview.editing.edits.remedies import remedy_for
from msaview.editing.jobs.document_jobs import DocumentJobs
from msaview.editing.storage import archive
from msaview.editing.storage.on_disk import OnDisk
from msaview.formats.registry import FASTA
from msaview.methods.revising import adding
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.problem import Kind, Problem
from msaview.model.residues import ResidueMap
from msaview.scoring.splicing import spliced
from tests.editing.documents import document_of, rows_of, select
from tests.simulation import random_bases

LETTERS = "MKVLEFGHIPQRSWYD"
STARTS = {"up": (8, 1), "down": (900, -1), "plain": (1, 1), "odd/1-1968": (1, 1)}


def scattered(rng, letters, width):
    cells = ["-"] * width
    for column, letter in zip(sorted(rng.sample(range(width), len(letters))), letters, strict=True):
        cells[column] = letter
    return "".join(cells)


def curated(seed):
    rng = random.Random(seed)
    names = ["up/8-23 some words", "down/900-885", "plain", "odd/1-1968"]
    document = document_of(*(scattered(rng, LETTERS, 22) for _ in names), names=names)
    for _ in range(12):
        version = document.current
        first = rng.randrange(version.width)
        rows = rng.sample(range(len(version.rows)), rng.randint(1, len(version.rows)))
        edit = rng.choice([*EDITS, "realign", "realign", "turn to", "undo"])
        select(
            document, rows, first, first + rng.randint(1, 20 if edit is content_edits.crop else 3)
        )
        if edit == "realign":
            texts = [scattered(rng, row.replace("-", ""), 20) for row in rows_of(document)]
            layout = np.array([[cell != "-" for cell in text] for text in texts])
            document.versions.add(Version("other", version.alignment().with_layout(layout)))
        elif edit == "turn to":
            document.show(rng.choice(list(document.versions)))
        elif edit == "undo":
            document.history.undo()
        else:
            with suppress(MsaviewError):
                edit(document)
    return document


EDITS = [
    content_edits.crop,
    content_edits.delete_columns,
    content_edits.delete_residues,
    content_edits.delete_rows,
    gap_edits.insert_gaps,
    lambda document: version_edits.delete(document, document.current),
]


def columns_by_residue(alignment):
    return {
        (row.id, letter): column
        for row, text in zip(alignment.rows, alignment.sequences, strict=True)
        for column, letter in enumerate(text)
        if letter != "-"
    }


def pairs(columns, among):
    return {(a, b) for a, b in combinations(sorted(among), 2) if columns[a] == columns[b]}


@pytest.mark.parametrize("seed", range(40))
def test_numbers_and_names_follow_every_edit_and_survive_a_project(seed, tmp_path):
    document = curated(seed)
    archive.save_project(OnDisk(document), tmp_path / "p.msaview")
    again = archive.open_document(tmp_path / "p.msaview")[0].document
    assert [each.label for each in again.versions] == [each.label for each in document.versions]
    for version in [*document.versions, *again.versions]:
        for index, (row, text) in enumerate(
            zip(version.rows, version.view().sequences, strict=True)
        ):
            stem = list(STARTS)[row.id]
            start, step = STARTS[stem]
            true = [None if each == "-" else start + step * LETTERS.index(each) for each in text]
            assert [version.residues.number_at(index, at) for at in range(len(text))] == true
            numbers = [each for each in true if each]
            assert [version.residues.column_of(index, n) for n in numbers] == list(
                map(true.index, numbers)
            )
            if numbers:
                assert row.name == stem + f"/{numbers[0]}-{numbers[-1]}" * (row.id < 2)
            assert row.description == "some words" * (row.id == 0)


@pytest.mark.parametrize("seed", range(60))
def test_versions_are_compared_and_spliced_on_the_residues_that_both_hold(seed):
    versions = [each.alignment() for each in curated(seed).versions.with_deleted_origins()]
    for mine, other in ((a, b) for a in versions for b in versions if a is not b):
        here, there = columns_by_residue(mine), columns_by_residue(other)
        both, pairing = here.keys() & there.keys(), Pairing.of(mine, other, mine)
        a, b = pairs(here, both), pairs(there, both)
        assert pairing.forward.agreement == pytest.approx(
            2 * len(a & b) / (len(a) + len(b)) if a | b else 1
        )
        assert (pairing.only_above, pairing.only_below) == (
            len(here) - len(both),
            len(there) - len(both),
        )
        for region in pairing.forward.disagreements:
            after = columns_by_residue(
                mine.with_layout(spliced(mine.cells != GAP, pairing.shared, region))
            )
            inside = {each for each in here if region.first <= here[each] < region.stop}
            outside = here.keys() - inside
            assert pairs(after, inside & both) == pairs(there, inside & both)
            assert pairs(after, here) - pairs(after, inside) == pairs(here, outside)


def test_a_row_that_the_other_lacks_goes_along_with_its_columns():
    mine = document_of("MK-VLE", "MK-VLE", "MKWVLE", "MK-VLE").current.alignment()
    other = document_of("MKV-LE", "MKV-LE", "MKWVLE").current.alignment()
    pairing = Pairing.of(mine, other, mine)
    [region] = pairing.forward.disagreements
    taken = mine.with_layout(spliced(mine.cells != GAP, pairing.shared, region))
    assert taken.sequences == ["MKV-LE", "MKV-LE", "MKWVLE", "MKV-LE"]


def numbers_of(document, row):
    return [document.current.residues.number_at(row, at) for at in range(document.current.width)]


def test_a_turned_row_counts_down_and_shares_nothing_until_it_is_turned_back():
    document = document_of("AAC-G", "ACGTT", names=["a/5-8", "b"])
    opened = document.current.alignment()
    for name, numbers, shared in (
        ("a/8-5", [8, None, 7, 6, 5], 0),
        ("a/5-8", [5, 6, 7, None, 8], 4),
    ):
        select(document, [0], 0, None)
        content_edits.reverse_complement_rows(document)
        assert (document.current.labels[0], numbers_of(document, 0)) == (name, numbers)
        assert document.current.residues.shared_with(opened).mine.sum(axis=1).tolist() == [
            shared,
            5,
        ]


def test_a_typed_letter_corrects_a_residue_or_is_a_new_one():
    document = document_of("AC-GT", "ACCGT")
    select(document, [0], 1, 2)
    content_edits.type_over(document, "T")
    content_edits.type_over(document, "A")
    assert (rows_of(document)[0], numbers_of(document, 0)) == ("ATAGT", [1, 2, None, 3, 4])
    shared = document.current.residues.shared_with(document.versions[0].view())
    assert shared.mine[0].tolist() == [True, True, False, True, True]
    document.history.undo()
    assert document.current.rows == document.versions[0].rows


def test_filling_a_broken_codon_keeps_the_numbers_after_it():
    document = document_of("ATGAA-CCCTAA", "ATGAAACCCTAA")
    problem = Problem(Kind.FRAMESHIFT, "", 0, (3, 4))
    remedy_for(problem, document.alphabet).apply(DocumentJobs(document, None, None), [problem])
    assert rows_of(document)[0] == "ATGAANCCCTAA"
    assert numbers_of(document, 0) == [1, 2, 3, 4, 5, None, *range(6, 12)]


def test_added_and_rotated_rows_keep_the_numbers_of_their_file():
    genome = random_bases(np.random.default_rng(0), 900)
    longer = genome[:400] + "T" * 30 + genome[400:]
    rotated = genome[300:] + genome[:300]
    both = document_of(genome, longer, rotated).current.alignment()
    result = adding.add_sequences(both, (1, 900), adding.Choices(keep_length=True, orient=True))
    residues = ResidueMap(result.applied_to(both))
    assert [residues.number_at(1, column) for column in (380, 420)] == [381, 451]
    assert [residues.number_at(2, column) for column in (0, 299, 300)] == [601, 900, 1]
    assert residues.shared_with(both).mine.sum(axis=1).tolist() == [900, 900, 0]


def test_a_new_name_has_each_version_s_own_range_and_can_number_the_row_anew():
    document = document_of("MKVLE", "MKVLE", names=["a/8-12", "b"])
    select(document, [0, 1], 1, 4)
    content_edits.crop(document)
    row_edits.rename(document, 0, "new/9-11")
    row_edits.rename(document, 1, "b/102-104")
    assert [each.labels for each in document.versions] == [
        ["new/8-12", "b/101-105"],
        ["new/9-11", "b/102-104"],
    ]
    assert numbers_of(document, 1) == [102, 103, 104]
    row_edits.rename(document, 0, "flu/1-1968")
    assert (document.versions[0].labels[0], numbers_of(document, 0)) == ("flu/1-1968", [9, 10, 11])
    for _ in range(3):
        document.history.undo()
    assert [each.labels for each in document.versions] == [["a/8-12", "b"], ["a/9-11", "b"]]
    assert numbers_of(document, 1) == [2, 3, 4]


def test_copies_and_duplicates_are_named_by_what_they_hold():
    document = document_of("MK-VLE", "MKWVLE", names=["a/8-12", "b"])
    select(document, [0], 1, 5)
    assert clipboard.copied_text(document) == ">a/9-11\nK-VL\n"
    content_edits.duplicate_rows(document)
    assert (document.current.labels[2], numbers_of(document, 2)[0]) == ("a_copy/8-12", 8)
    select(document, [0], 1, 5)
    content_edits.duplicate_rows(document)
    assert document.current.labels[3] == "a_copy2/8-12"


def test_deleted_residues_leave_gaps_but_unaligned_rows_close_up():
    for rows, after in (
        (["MKVLE", "MKVLE"], ["M--LE", "MKVLE"]),
        (["MKVLE", "MK"], ["MLE", "MK-"]),
    ):
        document = document_of(*rows)
        select(document, [0], 1, 3)
        assert content_edits.delete_residues(document) == 2
        assert rows_of(document) == after
        assert document.current.residues.numbers(0).tolist() == [1, 4, 5]


def test_a_version_whose_numbers_no_range_can_express_has_none():
    document = document_of("MKVLE", "MKVLE")
    select(document, [0, 1], 2, 5)
    content_edits.crop(document)
    row_edits.rename(document, 0, "a/1-3 words")
    assert [each.rows[0].title for each in document.versions] == ["a words", "a/1-3 words"]


def test_a_file_is_recognised_after_renaming_and_a_stale_range_is_named(tmp_path):
    document = document_of("MK-VLE", "MKWVLE", "MRWVLE", names=["a/8-12", "b", "c"])
    reference = document.current.alignment()
    row_edits.rename(document, 1, "renamed")
    select(document, [0], 3, 4)
    content_edits.delete_residues(document)
    assert matching.as_reference(document, reference).rows == document.versions[0].rows
    assert matching.add_from_file(document, reference, "file").labels == ["a/8-12", "renamed", "c"]
    saving = archive.save_version(OnDisk(document), document.current, tmp_path / "a.fa", FASTA)
    for [notice] in (saving, archive.open_document(tmp_path / "a.fa")[1]):
        assert "In a/8-12, the range in the name does not fit" in notice
