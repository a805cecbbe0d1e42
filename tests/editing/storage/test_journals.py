import errno
import os
import queue
import subprocess
import sys

import pytest

from msaview.editing.edits import content_edits
from msaview.editing.storage import archive, journal_file, recovery
from msaview.editing.storage.journal import Journal
from msaview.editing.storage.on_disk import OnDisk
from msaview.formats.registry import FASTA
from tests.editing.documents import rows_of
from tests.editing.storage.sample_work import (
    SAMPLES,
    annotated_sample,
    assert_is_the_work,
    everything,
    modelled,
    structures_of,
    worked_on,
)
from tests.paths import ROOT


def recovered(path):
    return recovery.Orphan(path, None).read().document


def test_the_sample_journal_of_format_1_opens():
    assert_is_the_work(recovered(SAMPLES / "version-1.journal"))


def test_the_sample_journal_of_format_2_opens(tmp_path):
    assert everything(recovered(SAMPLES / "version-2.journal")) == annotated_sample(tmp_path)


def test_the_sample_journal_of_format_3_opens(tmp_path):
    found = structures_of(recovered(SAMPLES / "version-3.journal"))
    assert found and found == structures_of(modelled(tmp_path))


def test_a_journal_follows_the_work_is_left_alone_while_it_lives_and_goes_with_a_save(tmp_path):
    def follow(document):
        files.append(OnDisk(document))
        journals.append(Journal(files[-1], pytest.fail))

    files, journals = [], []
    document, other = worked_on(follow), worked_on(follow)
    content_edits.delete_columns(other)
    assert all(each.flush() for each in journals)
    assert list(recovery.orphans()) == []
    archive.save_project(files[1], tmp_path / "other.msaview")
    [path] = journal_file.journal_folder().glob("*.journal")
    assert_is_the_work(recovered(path))
    assert recovered(path).versions[1].provenance.confidence.tolist() == [0.5] * 21

    data, seen = path.read_bytes(), set()
    for cut in range(len(data) // 2, len(data), 37):
        (tmp_path / "cut").write_bytes(data[:cut])
        seen.add(rows_of(recovered(tmp_path / "cut"))[0])
    assert seen <= {"ACGGAGA-", "ACG--GAGA", "AC----GGAGA"} and len(seen) > 1
    for name, version in zip("ab", document.versions[::2], strict=True):
        archive.save_version(files[0], version, tmp_path / name, FASTA)
    assert list(journal_file.journal_folder().iterdir()) == []


EDITOR = """
import os, signal, sys
from pathlib import Path
from msaview.editing.edits import gap_edits
from msaview.editing.storage import archive
from msaview.editing.storage.journal import Journal
from tests.editing.documents import select

path = Path(sys.argv[1])
on_disk, _ = archive.open_document(path)
document, journal = on_disk.document, Journal(on_disk, print)
select(document, [0], 0, 1)
for count in range(1, 10**6):
    gap_edits.insert_gaps(document)
    if count == 40:
        journal.flush()
        print("forty edits", flush=True)
        if sys.argv[2] == "saving":
            os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
            archive.save_version(on_disk, document.current, path, on_disk.home.format)
"""


@pytest.mark.parametrize("moment", ["editing", "saving"])
def test_a_killed_editor_loses_nothing(tmp_path, moment):
    path = tmp_path / "work.fa"
    path.write_text(">a\nACGT\n>b\nACGA\n")
    with subprocess.Popen(
        [sys.executable, "-c", EDITOR, path, moment], cwd=ROOT, stdout=subprocess.PIPE
    ) as editor:
        assert editor.stdout.readline() == b"forty edits\n"
        if moment == "editing":
            assert list(recovery.orphans()) == []
            editor.kill()
    [orphan] = recovery.orphans()
    on_disk = orphan.read()
    document = on_disk.document
    orphan.discard()
    assert rows_of(document)[0].startswith("-" * 40) and rows_of(document)[0].lstrip("-") == "ACGT"
    assert on_disk.home.path == path and on_disk.losses()
    assert path.read_text() == ">a\nACGT\n>b\nACGA\n"
    assert list(tmp_path.iterdir()) == [path] or sys.platform != "linux"


@pytest.mark.parametrize("room_at_first", [False, True])
def test_journalling_resumes_by_itself_when_the_disk_has_room_again(monkeypatch, room_at_first):
    def half_written(self, stream):
        if not is_full:
            return write(self, stream)
        stream.seek(0, os.SEEK_END)
        stream.write(b"half a record")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def follow(document):
        nonlocal is_full
        journals.append(Journal(OnDisk(document), lambda *told: messages.put(told)))
        assert journals[0].flush() == room_at_first
        is_full = True

    journals, messages, is_full = [], queue.Queue(), not room_at_first
    write = journal_file.JournalFile._write
    monkeypatch.setattr(journal_file.JournalFile, "_write", half_written)
    monkeypatch.setattr(journal_file, "_RETRY_SECONDS", 0.05)
    worked_on(follow)
    assert not journals[0].flush()
    assert "No space left" in messages.get_nowait()[0] and messages.empty()
    is_full = False
    assert messages.get(timeout=60) == ("Edits are journalled again.", False)
    [path] = journal_file.journal_folder().glob("*.journal")
    assert_is_the_work(recovered(path))
    journals[0].close()


def test_what_a_kill_left_beside_the_journals_is_removed():
    living = Journal(OnDisk(worked_on()), pytest.fail)
    living.flush()
    folder = journal_file.journal_folder()
    before = set(folder.iterdir())
    for name in ("a.new", "a.lock", "b.lock"):
        (folder / name).touch()
    assert list(recovery.orphans()) == [] and set(folder.iterdir()) == before
    living.close()
