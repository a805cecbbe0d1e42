from pathlib import Path

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import Provenance, Version
from msaview.editing.edits import annotating, column_noting, gap_edits, row_edits, structure_edits
from msaview.editing.storage import archive
from msaview.formats.reading import parse
from msaview.formats.registry import FORMATS
from msaview.model.tree import Tree
from tests.editing.documents import document_of, select
from tests.structures.molecules import residues, rewritten, written
from tests.support import simple_scheme

SAMPLES = Path(__file__).parent / "samples"


def worked_on(follow=lambda document: None):
    """What the samples of each format version hold."""
    document = document_of("ACGGAGA", "CGTTGACA", "ACTGAA")
    follow(document)
    layout = np.array(
        [[each != "-" for each in row] for row in ("ACG--GAGA", "-CGTTGACA", "AC-T-GA-A")]
    )
    tree = Tree(np.array([[0, 2], [3, 1]]), np.array([1, 2, 1, 1, 0.0]))
    result = Version(
        "auto",
        document.current.alignment().with_layout(layout),
        tree,
        Provenance("auto", 1.5, np.full(21, 0.5, np.float32)),
    )
    document.versions.add(result)
    document.adopt(result, "Align")
    document.view.set({"colours": "zappo"})
    document.scoring.set_scheme(simple_scheme(2, -1, 4, 0.5, free_ends=True))
    select(document, [0], 2, 3)
    gap_edits.slide(document, 4)
    row_edits.rename(document, 1, "<b>é</b> renamed")
    row_edits.move_rows(document, 1)
    return document


def assert_is_the_work(document):
    assert [version.label for version in document.versions] == ["opened", "auto", "edited"]
    opened, auto, edited = document.versions
    assert opened.alignment().sequences == ["ACGGAGA", "CGTTGACA", "ACTGAA"]
    assert auto.alignment().sequences[0] == "ACG--GAGA" and auto.provenance.seconds == 1.5
    assert document.current is edited and edited.origin is auto and edited.editable
    saved = document.alignment_to_save()
    assert [row.title for row in saved.rows] == ["<b>é</b> renamed", "s0", "s2"]
    assert saved.sequences == ["-CGTTGACA--", "AC----GGAGA", "AC-T-GA-A--"]
    assert document.trees.shown.children.tolist() == [[0, 2], [3, 1]]
    assert (document.scoring.scheme, document.view.value) == (
        simple_scheme(2, -1, 4, 0.5, True),
        {"colours": "zappo"},
    )
    select(document, [0], 6, 7)
    assert gap_edits.slide(document, -4)


def opened(path):
    return archive.open_document(path)[0].document


ANNOTATED = """# STOCKHOLM 1.0
#=GF ID <i>é</i>
#=GS a AC P1
a GGA.AC~C
#=GR a PP 98*x7.6.
b GG-aAC.C
#=GC SS_cons <<...>.>
//
"""


def annotated(document, folder):
    """What the samples of format 2 hold: some work on ANNOTATED."""
    (folder / "table.csv").write_text("name,country\nb,=Perú\n", encoding="utf-8")
    annotating.attach(document, folder / "table.csv", None)
    select(document, [0], 1, 5)
    annotating.add_feature(document, "CDS", "<g>", -1)
    column_noting.add_set(document, "gene", by_codon_position=True)
    annotating.set_header(document, "ID  new\n# remark")
    annotating.set_notes_of_row(document, 1, "OS Homo sapiens")
    select(document, [0, 1], 1, 2)
    gap_edits.insert_gaps(document)
    return document


def everything(document):
    alignment = document.alignment_to_save()
    notes = alignment.annotations
    return {
        "seed": b"".join(FORMATS["stockholm"].serialise(alignment, [])).decode(),
        "features": {row: list(each) for row, each in notes.features.items()},
        "metadata": notes.metadata,
        "sets": [(each.name, each.columns.tolist(), each.is_part) for each in notes.columns.sets],
    }


def annotated_sample(folder):
    return everything(annotated(Document(parse(ANNOTATED.encode()).alignment, "seed"), folder))


def with_a_model(document, folder):
    """What the samples of format 3 hold: a predicted structure, which lacks a residue."""
    some = [rewritten([each], 60, f"{60 + at:6.2f}")[0] for at, each in enumerate(residues()[:24])]
    structure_edits.attach(document, [written(folder / "é.pdb", some[:14] + some[15:])])
    return document


def modelled(folder):
    return with_a_model(document_of("PEPTIDE", "GSMKVAVLGAAGGIGQALALLLKTQL"), folder)


def structures_of(document):
    return {
        row: {name: np.asarray(value).tolist() for name, value in vars(each).items()}
        for row, each in document.annotations.value.structures.items()
    }
