"""Temporary folders that do not outlive a killed process for long."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

_PREFIX, _LOCK, _HELD = "msaview-", "owner.lock", "owned"


class ScratchFolder:
    """A temporary folder, locked while its process lives. Making one removes the abandoned ones."""

    def __init__(self) -> None:
        _remove_abandoned()
        self.path = Path(tempfile.mkdtemp(prefix=_PREFIX))
        self._lock = lock_on(self.path / _LOCK)
        with suppress(OSError):  # where files cannot be locked, it is never taken as abandoned
            self._lock.acquire()
            (self.path / _HELD).touch()

    def __enter__(self) -> Path:
        return self.path

    def __exit__(self, *_: object) -> None:
        self.remove()

    def remove(self) -> None:
        self._lock.release()
        shutil.rmtree(self.path, ignore_errors=True)


def lock_on(path: Path) -> Any:
    """The system releases it when the process ends, however it ends.

    Acquiring does not wait unless it is told how long.
    """
    from filelock import FileLock

    return FileLock(path, timeout=0, thread_local=False)


def _remove_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # also filelock's Timeout: its process is running
            if (folder / _HELD).exists() and not folder.is_symlink():
                with lock_on(folder / _LOCK):
                    pass
                shutil.rmtree(folder)
