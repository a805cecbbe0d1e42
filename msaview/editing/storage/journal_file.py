"""The file of a journal: a line that names its format version, then records.

A record is two lengths and a checksum, JSON, and raw bytes. Each document has a file of its own,
locked for as long as its editor lives.
"""

import json
import os
import queue
import secrets
import struct
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import platformdirs

from msaview.editing.storage.snapshots import Json
from msaview.model.alignment import Cells
from msaview.model.scratch import lock_on

FORMAT_VERSION = 3
MAGIC = b"msaview journal "
FRAME = struct.Struct("<IQI")
_SYNC_SECONDS = _RETRY_SECONDS = 2.0

Record = tuple[Json, Cells | None]
# Takes a message, and whether it reports a failure; an empty one once there is nothing to journal.
# It is called on the writing thread.
Tell = Callable[[str, bool], object]


def journal_folder() -> Path:
    return platformdirs.user_state_path("msaview", False) / "journals"


def lock_for(path: Path) -> Any:
    return lock_on(path.with_suffix(".lock"))


def remove(path: Path, lock: Any) -> None:
    for each in (path, path.with_suffix(".new")):
        with suppress(OSError):
            each.unlink(missing_ok=True)
    lock.release()
    with suppress(OSError):
        path.with_suffix(".lock").unlink(missing_ok=True)


class JournalFile:
    """Writes records on a thread. What cannot be written waits, and is tried again until it can."""

    def __init__(self, tell: Tell) -> None:
        self._path, self._tell = journal_folder() / f"{secrets.token_hex(8)}.journal", tell
        self._batches: queue.Queue[tuple[list[Record], bool] | None] = queue.Queue()
        self._waiting: list[Record] = []
        self._whole_size = 0  # of the records on disk that the waiting ones follow; 0 starts anew
        self._is_failing = False
        self._synced_at = 0.0
        self._thread = threading.Thread(target=self._run, name="journal", daemon=True)
        self._thread.start()

    def append(self, records: list[Record], anew: bool = False) -> None:
        """With `anew` they replace the file, but only once they are whole on disk."""
        self._batches.put((records, anew))

    def flush(self) -> bool:
        """Wait until all has been tried. Returns whether it is on disk."""
        self.append([])
        self._batches.join()
        return not self._is_failing

    def close(self) -> None:
        self._batches.put(None)
        self._thread.join()

    def _run(self) -> None:
        lock = lock_for(self._path)
        while True:
            try:
                batch = self._batches.get(timeout=_RETRY_SECONDS if self._is_failing else None)
            except queue.Empty:
                self._try_writing(lock)
                continue
            if batch is None:
                break
            if batch[1]:
                self._waiting, self._whole_size = [], 0
            self._waiting += batch[0]
            del batch
            if self._waiting and not (self._is_failing and self._batches.qsize()):
                self._try_writing(lock)
            self._batches.task_done()
        remove(self._path, lock)
        if self._is_failing:
            self._tell("", False)

    def _try_writing(self, lock: Any) -> None:
        draft = self._path.with_suffix(".new")
        try:
            if not lock.is_locked:
                self._path.parent.mkdir(0o700, parents=True, exist_ok=True)
                lock.acquire()
            with self._path.open("r+b") if self._whole_size else draft.open("wb") as stream:
                size = self._write(stream)
            if not self._whole_size:
                draft.replace(self._path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink(missing_ok=True)
            if not self._is_failing:
                cause = f"Edits cannot be journalled ({error.strerror})"
                self._tell(f"{cause}, so a crash would lose them. Save soon.", True)
            self._is_failing = True
        else:
            if self._is_failing:
                self._tell("Edits are journalled again.", False)
            self._waiting, self._whole_size, self._is_failing = [], size, False

    def _write(self, stream: BinaryIO) -> int:
        if self._whole_size:
            stream.truncate(stream.seek(self._whole_size))  # a failed try may have left a piece
        else:
            stream.write(MAGIC + b"%d\n" % FORMAT_VERSION)
        for described, cells in self._waiting:
            text = json.dumps(described).encode()
            raw = b"" if cells is None else np.ascontiguousarray(cells).reshape(-1).data
            checksum = zlib.crc32(raw, zlib.crc32(text))
            stream.writelines([FRAME.pack(len(text), len(raw), checksum), text, raw])
        stream.flush()
        if not self._whole_size or time.monotonic() - self._synced_at > _SYNC_SECONDS:
            os.fsync(stream.fileno())
            self._synced_at = time.monotonic()
        return stream.tell()
