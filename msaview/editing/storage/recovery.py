"""Finding and reading the journals of editors that did not end well."""

import json
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from msaview.editing.storage import journal_file, snapshots
from msaview.editing.storage.on_disk import OnDisk
from msaview.editing.storage.on_disk_record import restore_files
from msaview.editing.storage.snapshots import Json
from msaview.editing.storage.stored_annotations import with_changes
from msaview.model.alignment import Cells
from msaview.model.alphabet import GAP
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.errors import FormatError, MsaviewError


class Orphan:
    """A journal that no editor holds. Holding it keeps other editors from offering it too."""

    def __init__(self, path: Path, lock: Any) -> None:
        self.path, self._lock = path, lock

    def read(self) -> OnDisk:
        try:
            return _replay(self.path.read_bytes())
        except (*snapshots.DAMAGE, MsaviewError, OSError) as error:
            raise FormatError(
                f"the journal is damaged ({error})",
                source=str(self.path.with_suffix(".unreadable")),
            ) from None

    def discard(self) -> None:
        journal_file.remove(self.path, self._lock)

    def set_aside(self) -> None:
        """Keep what cannot be read, but stop offering it."""
        with suppress(OSError):
            self.path.replace(self.path.with_suffix(".unreadable"))
        self.discard()

    def leave(self) -> None:
        self._lock.release()


def orphans() -> Iterator[Orphan]:
    """This also removes the locks and drafts that killed editors left without a journal."""
    folder = journal_file.journal_folder()
    found = (path for suffix in ("journal", "new", "lock") for path in folder.glob(f"*.{suffix}"))
    for path in sorted({each.with_suffix(".journal") for each in found}):
        lock = journal_file.lock_for(path)
        try:
            lock.acquire()
        except OSError:  # also filelock's Timeout: its editor is running
            continue
        if _is_newer(path):  # it is left for the release that wrote it
            lock.release()
        elif path.exists():
            yield Orphan(path, lock)
        else:
            journal_file.remove(path, lock)


def _is_newer(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return (
                int(stream.readline(40).removeprefix(journal_file.MAGIC))
                > journal_file.FORMAT_VERSION
            )
    except (OSError, ValueError):
        return False


def _replay(data: bytes) -> OnDisk:
    cells: dict[int, Cells] = {}
    confidence: dict[int, np.ndarray] = {}
    about: dict[int, Json] = {}
    arrangement: Json = {}
    state: Json = {}
    annotations = NO_ANNOTATIONS
    for record, array in _whole_batches(data):
        match record["kind"]:
            case "cells":
                cells[record["key"]] = array.reshape(record["shape"]).copy()
            case "patch":
                first, patch = record["first"], array.reshape(record["shape"])
                cells[record["key"]] = _widened(cells[record["key"]], first + patch.shape[1])
                cells[record["key"]][record["rows"], first : first + patch.shape[1]] = patch
            case "confidence":
                confidence[record["key"]] = np.frombuffer(array.tobytes(), "<f4")
            case "about":
                about.setdefault(record["key"], {}).update(record)
            case "arrangement":
                arrangement = record
            case "annotations":
                annotations = with_changes(annotations, record)
            case "state":
                state = record
    described = [about[entry["key"]] | entry for entry in state["versions"]]
    versions = [
        snapshots.restore_version(
            entry,
            _widened(cells[entry["key"]], entry["width"])[:, : entry["width"]],
            state,
            confidence.get(entry["key"]),
        )
        for entry in described
    ]
    title = str(state["title"])
    document = snapshots.restore_document(
        state, described, versions, arrangement, title, annotations
    )
    return restore_files(document, state)


def _whole_batches(data: bytes) -> Iterator[tuple[Json, Cells]]:
    at = data.index(b"\n") + 1
    view, batch = memoryview(data), []
    while at + journal_file.FRAME.size <= len(data):
        text_size, raw_size, checksum = journal_file.FRAME.unpack_from(data, at)
        body = view[at + journal_file.FRAME.size :][: text_size + raw_size]
        if len(body) < text_size + raw_size or not text_size or zlib.crc32(body) != checksum:
            return
        at += journal_file.FRAME.size + len(body)
        batch.append(
            (json.loads(bytes(body[:text_size])), np.frombuffer(body[text_size:], np.uint8))
        )
        if batch[-1][0]["kind"] == "state":
            yield from batch
            batch = []


def _widened(cells: Cells, width: int) -> Cells:
    missing = width - cells.shape[1]
    return np.pad(cells, ((0, 0), (0, missing + 64)), constant_values=GAP) if missing > 0 else cells
