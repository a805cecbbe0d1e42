import json
import shutil

import pytest

import msaview
from tests.paths import EXAMPLES
from tests.structures.molecules import FAMILY, FILES, REAL
from tests.support import needs_data


def test_aligning_by_structures_raises_the_lddt(run):
    def lddt(text):
        return json.loads(run("score", "-", "--json", "--structures", EXAMPLES, stdin=text)[1])

    status, text, told = run(
        "align", FAMILY, "--structures", *FILES[:2], "--structures", *FILES[2:]
    )
    assert status == 0 and "4 of 4 rows got a structure" in told and "leaving" not in told
    scores = lddt(text)
    assert scores["lddt"] > lddt(run("align", FAMILY)[1])["lddt"] + 0.02
    assert len(scores["lddt_columns"]) == len(scores["sp_columns"])
    assert scores["lddt_columns"][0] is None and 0.8 < max(filter(None, scores["lddt_columns"])) < 1
    assert "lddt" not in run("score", FAMILY, "--json")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["score", FAMILY, "--structures", FILES[0]], "lDDT needs two rows"),
        (["score", FAMILY, "--structures", FAMILY], "neither a PDB nor an mmCIF"),
        (["score", FAMILY, "--structures", "absent.pdb"], "cannot read absent.pdb"),
        (["align", FAMILY, "--structures", "."], "holds no .pdb"),
        (["align", EXAMPLES / "opsins.fasta", "--structures", FILES[0]], "No row is 90% identical"),
        (["align", FAMILY, "--method", "star", "--structures", EXAMPLES], "only auto uses"),
    ],
)
def test_what_cannot_be_done_is_said(run, arguments, cause):
    status, text, told = run(*arguments)
    assert (status, text) == (1, "") and cause in told


def test_no_structure_is_overwritten(run):
    own = shutil.copy(FILES[0], "a.pdb.gz")
    assert "would overwrite the input" in run("align", FAMILY, "--structures", ".", "-o", own)[2]
    assert msaview.read(own).annotations.structures


def test_a_folder_of_structures_is_aligned_by_them(run):
    status, text, told = run("align", EXAMPLES)
    assert status == 0 and text.count(">") == 4 and "used 4 structures. Its lDDT is 0.68" in told


@needs_data
def test_a_result_that_fits_worse_than_its_input_says_so(run):
    for name, is_worse in (("crystallins/cryst.ali", True), ("trypsins/trypsins.afa", False)):
        told = run("align", REAL / name, "--structures", (REAL / name).parent)[2]
        assert ("fits the structures less well" in told) == is_worse
