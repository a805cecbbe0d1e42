import json
import random
import zipfile

import pytest

from msaview.editing.document.version import Version
from msaview.editing.storage import archive
from msaview.editing.storage.on_disk import OnDisk
from msaview.model.errors import FormatError
from tests.editing.storage.sample_work import (
    SAMPLES,
    annotated_sample,
    assert_is_the_work,
    everything,
    modelled,
    opened,
    structures_of,
    worked_on,
)


def test_a_project_keeps_everything(tmp_path):
    on_disk = OnDisk(worked_on())
    archive.save_project(on_disk, tmp_path / "work.msaview")
    assert on_disk.losses() == []
    again, _ = archive.open_document((tmp_path / "work.msaview").rename(tmp_path / "no extension"))
    assert again.losses() == [] and again.document.versions[1].provenance.confidence[0] == 0.5
    assert_is_the_work(again.document)


def test_scores_are_compared_with_the_same_version_after_opening_again(tmp_path):
    document = worked_on()
    result = Version("realigned", document.current.alignment())
    result.made_from = source = document.current
    document.versions.add(result)
    document.show(result)
    archive.save_project(OnDisk(document), tmp_path / "work.msaview")
    versions = opened(tmp_path / "work.msaview").versions
    assert versions.baseline.label == source.label != versions[0].label


def test_the_sample_project_of_format_1_opens():
    assert_is_the_work(opened(SAMPLES / "version-1.msaview"))


def test_the_sample_project_of_format_2_opens(tmp_path):
    assert everything(opened(SAMPLES / "version-2.msaview")) == annotated_sample(tmp_path)


def test_the_sample_project_of_format_3_opens(tmp_path):
    found = structures_of(opened(SAMPLES / "version-3.msaview"))
    assert found == structures_of(modelled(tmp_path))
    assert found[1]["places"] == [*range(2, 16), *range(17, 26)] and found[1]["plddt"][0] == 60


def rewritten(path, change):
    with zipfile.ZipFile(SAMPLES / "version-1.msaview") as old, zipfile.ZipFile(path, "w") as new:
        index = json.loads(old.read("project.json"))
        change(index)
        for name in old.namelist():
            new.writestr(name, json.dumps(index) if name == "project.json" else old.read(name))
    return path


def test_a_newer_or_damaged_project_gets_a_clear_message(tmp_path):
    with pytest.raises(FormatError, match="format version 4, from a newer msaview"):
        archive.open_document(
            rewritten(tmp_path / "a", lambda index: index.update(format_version=4))
        )
    with pytest.raises(FormatError, match="not a tree"):
        archive.open_document(
            rewritten(
                tmp_path / "b",
                lambda index: index["versions"][1]["trees"]["guide"].update(
                    children=[[0, 3], [2, 1]]
                ),
            )
        )
    data, rng = (SAMPLES / "version-1.msaview").read_bytes(), random.Random(0)
    for _ in range(200):
        at = rng.randrange(4, len(data))
        (tmp_path / "c.msaview").write_bytes(
            data[:at] + rng.choice([b"", rng.randbytes(1) + data[at + 1 :]])
        )
        try:
            assert_is_the_work(opened(tmp_path / "c.msaview"))
        except FormatError as error:
            assert "damaged" in str(error) or "limit" in str(error)


def test_a_project_that_stores_no_numbers_gets_them_from_its_letters():
    """Its versions are the file as opened, cropped, without two columns, and with b turned."""
    given, cropped, thinned, turned = opened(SAMPLES / "version-1-curated.msaview").versions
    assert cropped.view().sequences == ["GGTCAT-", "G-TCATA", "GGTCATC"]
    assert cropped.labels == given.labels == ["a/11-20", "b", "c"]
    assert [cropped.residues.span(row) for row in range(3)] == [(13, 18), (3, 8), (3, 9)]
    assert (turned.residues.span(1), thinned.residues.span(0)) == ((10, 1), (1, 8))
    shared = [
        each.residues.shared_with(given.view()).mine.sum(axis=1).tolist()
        for each in (cropped, thinned, turned)
    ]
    assert shared == [[6, 6, 7], [0, 0, 0], [10, 0, 11]]


@pytest.mark.parametrize("runs", [[0, 3], [0, 4, 2, 3], [2**50, 7], [0, 9, 20, -2]])
def test_numbers_that_do_not_fit_the_residues_are_damage(tmp_path, runs):
    def change(index):
        index["versions"][0]["numberings"] = [[0, runs, 1, 1, False]]

    with pytest.raises(FormatError, match="numbers of a row"):
        archive.open_document(rewritten(tmp_path / "a", change))
