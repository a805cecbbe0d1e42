"""Annotations follow every edit, method and undo, and are kept."""

import random
from dataclasses import replace

import numpy as np
import pytest

import msaview
from msaview.editing.document.document import Document
from msaview.editing.edits import annotating, column_noting, content_edits, gap_edits, grouping
from msaview.editing.edits.slide import Slide
from msaview.editing.storage import archive, journal_file, recovery
from msaview.editing.storage.journal import Journal
from msaview.formats.reading import parse
from msaview.formats.registry import FORMATS
from msaview.model.annotated_rows import RowPlaces
from msaview.model.column_notes import ColumnNotes, Line
from msaview.model.errors import MsaviewError
from msaview.model.feature_spans import spans_within
from msaview.model.features import Feature, FeatureList
from msaview.scoring.sites import kept_together
from tests.editing.documents import document_of, rows_of, select
from tests.editing.storage.sample_work import ANNOTATED, annotated, everything
from tests.paths import EXAMPLES

EDITS = [
    gap_edits.insert_gaps, gap_edits.delete_gaps_left, gap_edits.drop_empty_columns,
    lambda d: gap_edits.slide(d, 2), lambda d: gap_edits.slide(d, -2), content_edits.delete_columns,
    content_edits.delete_residues, content_edits.reverse_complement_rows,
    content_edits.duplicate_rows, content_edits.delete_rows,
    lambda d: content_edits.type_over(d, "N"), column_noting.pair_ends,
]  # fmt: skip


def line(document, tag="SS_cons", row=None):
    return column_noting.text_of_line(document, tag, row).decode()


@pytest.mark.parametrize("seed", range(12))
def test_what_hangs_on_a_residue_stays_on_it_and_undo_brings_all_back(seed):
    """Each row's only lower-case residues are its feature, and have x on its line."""
    rng, document = random.Random(seed), document_of("AC-ggtCA-TTG", "ACTg-tcAGT-G", "-CTGGtcagTTG")
    for row, (first, stop) in enumerate([(3, 6), (3, 7), (5, 9)]):
        select(document, [row], first, stop)
        annotating.add_feature(document, "site", "")
        column_noting.write_on_line(document, "X", "x", row)
    start, steps = everything(document), len(document.history._done)
    for _ in range(25):
        version = document.current
        first = rng.randrange(version.width)
        select(document, rng.sample(range(len(version.rows)), 1), first, first + rng.randint(1, 3))
        if rng.random() < 0.3:
            select(document, range(len(version.rows)), first, first + 2)
        try:
            edit = rng.choice(EDITS)
            if edit is not EDITS[-2] or version.cells[document.selection.cursor] < ord("a"):
                edit(document)
        except MsaviewError:
            continue
        version = document.current
        for row, cells in enumerate(version.cells):
            table = document.annotations.value.features_of(version.rows[row].id).table
            spans, marked = spans_within(version.rows[row], cells, table, 0, version.width), []
            for left, right in zip(spans.firsts, spans.stops, strict=True):
                marked += [at for at in range(left, right) if chr(cells[at]) not in "-N"]
            assert marked == np.flatnonzero(cells >= ord("a")).tolist()
            assert marked == [at for at, each in enumerate(line(document, "X", row)) if each == "x"]
        assert line(document).count("<") == line(document).count(">")
    while len(document.history._done) > steps:
        document.history.undo()
    assert everything(document) == start


def test_the_structure_moves_with_most_of_its_column_even_during_a_drag():
    document = Document(
        parse(
            b"# STOCKHOLM 1.0\na GC--AGC\nb GC--AGC\nc GC--AGC\n#=GC SS_cons <<...>>\n//\n"
        ).alignment,
        "",
    )
    select(document, [0], 1, 2)
    gap_edits.slide(document, 1)
    assert line(document) == "<<...>>"
    select(document, [0, 1, 2], 1, 3)
    drag = Slide(document)
    drag.move_to(1)
    assert line(document) == "<.<..>>"
    drag.cancel()
    assert line(document) == "<<...>>"
    document.selection.clear()
    content_edits.reverse_complement_rows(document)
    assert (rows_of(document)[1], line(document)) == ("GCT--GC", "<<...>>")


def test_pairs_are_made_across_others_and_lines_stay_balanced():
    document = document_of("GGAACCAAUU")
    for first, stop in ((0, 6), (2, 9)):
        select(document, [0], first, stop)
        column_noting.pair_ends(document)
    assert line(document) == "<.A..>..a."
    select(document, [0], 0, 2)
    with pytest.raises(MsaviewError, match="column 6 would have no partner"):
        column_noting.write_on_line(document, "SS_cons", ".")
    column_noting.unpair(document)
    assert line(document) == "..A.....a."


def test_a_method_keeps_each_gene_s_residues_in_its_part_and_most_pairs_of_a_seed():
    genes = [
        ("ACGTTGCAAGCT--", "GGATCCATGA"),
        ("ACGTTGAAGCT---", "GGATCATGA-"),
        ("-ACGTTGCAAGCTT", "GGATCCATGA"),
    ]
    document = document_of(*(one + other.lower() for one, other in genes))
    for name, first, stop in (("one", 0, 14), ("other", 14, 24)):
        select(document, [0], first, stop)
        column_noting.add_set(document, name)
    result = msaview.align(document.alignment_to_save())
    one, other = (result.cells[:, each.columns] for each in result.annotations.columns.sets)
    assert one.shape[1] + other.shape[1] == result.width
    assert one.tobytes().isupper() and other.tobytes().islower()
    seed = msaview.align(msaview.read(EXAMPLES / "trna.sto").take(np.arange(8)))
    pairs = seed.annotations.columns.partners(np.arange(seed.width), seed.width)
    found = [
        row[at] + row[pairs[at]] for row in seed.sequences for at in np.flatnonzero(pairs >= 0)
    ]
    assert (
        len(found) >= 8 * 40 and np.isin(found, ["GC", "CG", "AU", "UA", "GU", "UG"]).mean() > 0.85
    )


def test_sites_kept_together_by_a_worked_example():
    alignment = document_of("ACGT-", "AC-GT", "ACGT-").current.view()
    sites = {0: [(0, 1), (2, 3)], 1: [(0, 1), (2, 3)], 2: [(2, 3)]}
    lists = {
        row: FeatureList(Feature("S", "", (each,)) for each in parts)
        for row, parts in sites.items()
    }
    alignment = replace(alignment, annotations=alignment.annotations.updated({"features": lists}))
    assert kept_together(alignment, "S") == 2 / (2 + 1 + 1)
    assert kept_together(alignment, "other") is None


def test_a_feature_on_a_turned_row_is_on_the_strand_that_is_shown():
    document = document_of("AACGT-TT", "AACGTATT")
    select(document, [0], 0, None)
    content_edits.reverse_complement_rows(document)
    select(document, [0], 0, 4)
    annotating.add_feature(document, "CDS", "g")
    features = document.annotations.value.features_of(0)
    assert features[0][2:4] == (((4, 7),), -1)
    assert next(RowPlaces(document.current.view(), 0).by_count(features))[2:4] == (((0, 3),), 1)


@pytest.mark.parametrize(
    "values",
    [
        ["-2.5", "9,5", "10", "1,234.5", "2.000,5", "B9", "b10"],
        ["31/12/2015", "2/1/2016", "1/2/2016", "2016-03-XX"],
        ["12/31/2015", "1/2/2016", "2/1/2016"],
    ],
)
def test_values_sort_as_numbers_and_dates_before_words(values):
    assert grouping.in_order([*values[::-1], "", values[0]]) == values


def losses(on_disk):
    return [each.text for each in on_disk.losses()]


def test_no_annotation_goes_unasked_and_a_project_or_journal_keeps_them_all(tmp_path):
    (tmp_path / "seed.sto").write_text(ANNOTATED)
    on_disk, _ = archive.open_document(tmp_path / "seed.sto")
    document, journal = on_disk.document, Journal(on_disk, pytest.fail)
    assert losses(on_disk) == []
    annotated(document, tmp_path)
    assert journal.flush()
    [path] = journal_file.journal_folder().glob("*.journal")
    assert everything(recovery.Orphan(path, None).read().document) == everything(document)

    def saved(name, kind):
        archive.save_version(on_disk, document.current, tmp_path / name, FORMATS[kind])
        return set(losses(on_disk))

    of_rows = {"the features", "the metadata"}
    assert saved("a.fa", "fasta") > of_rows | {"the column sets", "the column annotations"}
    assert saved("a.sto", "stockholm") == of_rows | {"the column sets"}
    assert saved("a.nex", "nexus") == of_rows
    archive.save_project(on_disk, tmp_path / "all.msaview")
    assert losses(on_disk) == []
    assert everything(archive.open_document(tmp_path / "all.msaview")[0].document) == everything(
        document
    )
    annotating.delete_features(document, [0], lambda _: True)
    assert losses(on_disk) == ["the features"]
    document.history.undo()
    assert losses(on_disk) == []
    journal.close()


def test_a_consensus_line_is_complemented_with_the_rows():
    document = document_of("CGUA-UAA", "CGUAGUAA")
    lines = (Line("RF", b"CgUA.UAA"), Line("SS_cons", b"<A.>...a"))
    document.current.marks = document.current.marks._replace(notes=ColumnNotes(lines))
    content_edits.reverse_complement_rows(document)
    assert [each.text for each in document.current.notes.lines] == [b"UUA.UAcG", b"A...<.a>"]
