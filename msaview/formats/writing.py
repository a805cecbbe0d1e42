"""Saving: a file is replaced whole or not at all."""

import errno
import gzip
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from msaview.formats.registry import FASTA, Format, format_of_extension
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError


def write_file(alignment: Alignment, path: Path, file_format: Format | None = None) -> list[str]:
    """Save as `file_format`, or as the extension says, or as FASTA. Returns notices."""
    notices: list[str] = []
    file_format = file_format or format_of_extension(path) or FASTA
    write_atomically(path, file_format.serialise(alignment, notices))
    return notices


def write_atomically(path: Path, chunks: Iterable[bytes]) -> None:
    """Write beside the target, then rename. Follows links, keeps permissions, packs `.gz`."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be renamed over
            with path.open("wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks, packed=path.suffix.lower() == ".gz")
    except OSError as error:
        raise MsaviewError(f"cannot write {path}: {error.strerror or error}") from None


def _replace(target: Path, chunks: Iterable[bytes], packed: bool) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    draft = target.with_name(f".msaview-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            if packed:
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as archive:
                    archive.writelines(chunks)
            else:
                stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()
