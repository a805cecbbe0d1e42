"""Saving: a file is replaced whole or not at all."""

import errno
import gzip
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

from msaview.formats.registry import FASTA, Format, format_of_extension
from msaview.formats.text import GZIP_MAGIC
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress

_DESCRIPTOR = re.compile(r"/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)")
_ABANDONED_AFTER_SECONDS = 600
_REPORTED_BYTES = 2**16


def write_file(
    alignment: Alignment, path: Path, file_format: Format | None = None, progress: Progress = SILENT
) -> list[str]:
    """Save as `file_format`, or as the extension says, or as FASTA. Returns notices."""
    notices: list[str] = []
    file_format = file_format or format_of_extension(path) or FASTA
    chunks = file_format.serialise(alignment, notices)
    write_atomically(path, reported(chunks, alignment.cells.size, progress))
    return notices


def reported(chunks: Iterable[bytes], rough_size: int, progress: Progress) -> Iterator[bytes]:
    """The last report is the last chance to cancel: after it, the file is replaced."""
    done = next_report = 0
    for chunk in chunks:
        if done >= next_report:
            progress.report(min(0.95, 0.9 * done / rough_size) if rough_size else 0.0)
            next_report = done + _REPORTED_BYTES
        done += len(chunk)
        yield chunk
    progress.report(1.0)


def write_atomically(path: Path, chunks: Iterable[bytes], may_pack: bool = True) -> None:
    """Write beside the target, then rename. Follows links and keeps permissions.

    With `may_pack`, the file is gzipped if its name says so, or if it was before.
    """
    try:
        if (descriptor := _descriptor_of(path)) is not None:
            with os.fdopen(os.dup(descriptor), "wb") as stream:  # so that >> goes on appending
                stream.writelines(chunks)
        elif path.exists() and not path.is_file():  # a pipe or a device cannot be renamed over
            with path.open("wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks, may_pack and _is_packed(path))
    except OSError as error:
        raise MsaviewError(f"cannot write {path}: {error.strerror or error}") from None


def is_same_file(one: Path, other: Path) -> bool:
    """Under any spelling or link, whether or not it exists yet."""
    with suppress(OSError):
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def unused_path(path: Path) -> Path:
    """The path, or the first with a number before its extension that no file has."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def _descriptor_of(path: Path) -> int | None:
    """The open stream that a name such as /dev/stdout stands for."""
    for _ in range(40):
        path = Path(os.path.realpath(path.parent), path.name)
        if found := _DESCRIPTOR.fullmatch(path.as_posix()):
            return int(found[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _is_packed(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as stream:
        if stream.read(len(GZIP_MAGIC)) == GZIP_MAGIC:
            return True
    return path.suffix.lower() == ".gz"


def _replace(target: Path, chunks: Iterable[bytes], packed: bool) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    _remove_abandoned_drafts(target.parent)
    draft = target.with_name(f".msaview-{secrets.token_hex(6)}.tmp")
    nameless = _nameless_file(target.parent)
    try:
        with nameless or draft.open("xb") as stream:
            if target.exists():
                with suppress(OSError):  # some file systems have no permissions
                    os.chmod(stream.fileno() if nameless else draft, target.stat().st_mode & 0o7777)  # noqa: PTH101
            if packed:
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as archive:
                    archive.writelines(chunks)
            else:
                stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
            if nameless:
                _give_name(nameless, draft)
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()


def _nameless_file(folder: Path) -> BinaryIO | None:
    """Where the system has them: it vanishes if we are killed before it is whole."""
    flag = getattr(os, "O_TMPFILE", None)
    with suppress(OSError):
        return os.fdopen(os.open(folder, flag | os.O_RDWR, 0o666), "w+b") if flag else None
    return None


def _give_name(nameless: BinaryIO, path: Path) -> None:
    try:
        # Any folder descriptor makes Python call linkat, which follows the link in /proc.
        os.link(f"/proc/self/fd/{nameless.fileno()}", path, src_dir_fd=nameless.fileno())
    except OSError:
        nameless.seek(0)
        with path.open("xb") as stream:
            path.chmod(os.fstat(nameless.fileno()).st_mode & 0o7777)
            shutil.copyfileobj(nameless, stream)
            stream.flush()
            os.fsync(stream.fileno())


@cache  # once for each folder: it may hold very many files
def _remove_abandoned_drafts(folder: Path) -> None:
    with suppress(OSError):
        for draft in folder.glob(f".msaview-{'[0-9a-f]' * 12}.tmp"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                draft.unlink()
