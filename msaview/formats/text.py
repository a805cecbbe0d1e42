"""From the bytes of a file as people have it to UTF-8 with plain line ends."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from msaview.model.errors import FormatError
from msaview.model.progress import SILENT, Progress

MAX_BYTES = 2 * 10**9
GZIP_MAGIC = b"\x1f\x8b"

_NOT_TEXT = {
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"PK\x03\x04": "a Word, Excel or ZIP file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\x00": "a TIFF image",
    b"MM\x00*": "a TIFF image",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"ABIF": "a sequencer trace",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(rb"[\x00\x02-\x08\x0e-\x19\x1b-\x1f]")  # NCBI joins titles with \x01


def normalised(data: bytes, notices: list[str], progress: Progress = SILENT) -> bytes:
    """Unpack, decode and unify line ends. Plain ASCII passes through without a copy."""
    if data.startswith(GZIP_MAGIC):
        data = _unpacked(data, progress)
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise FormatError(f"this is {kind}, not a plain-text sequence file", 1)
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise FormatError(f"the {encoding.upper()} text is damaged or cut off", line) from None
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\n\0" in data:  # MMseqs2 and ColabFold end each alignment with a NUL
        data = data.replace(b"\n\0", b"\n")
    if control := _CONTROL.search(data, 0, 4096):
        raise FormatError(
            "this is binary data, not a sequence file", line_at(data, control.start())
        )
    if not data.isascii():
        # Files joined end to end carry a byte-order mark in the middle too.
        data = _as_utf8(data.replace(codecs.BOM_UTF8, b""), notices)
    return data.removesuffix(b"\x1a")


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _unpacked(data: bytes, progress: Progress) -> bytes:
    packed, unpacked = io.BytesIO(data), io.BytesIO()
    try:
        with gzip.open(packed) as archive:
            while chunk := archive.read1(2**24):
                unpacked.write(chunk)
                progress.report(packed.tell() / len(data))
                if unpacked.tell() > MAX_BYTES:
                    raise FormatError(f"it unpacks to more than the limit of {MAX_BYTES:,} bytes")
    except (OSError, EOFError, zlib.error):
        line = unpacked.getvalue().count(b"\n") + 1
        raise FormatError("the gzip data is damaged or cut off", line) from None
    return unpacked.getvalue()


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _as_utf8(data: bytes, notices: list[str]) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = line_at(data, error.start)
        notices.append(f"Line {line} is not UTF-8; the text is read as Windows-1252.")
        try:
            return data.decode("cp1252").encode()
        except UnicodeDecodeError as second:
            cause = "the text is neither UTF-8 nor Windows-1252; save it as UTF-8"
            raise FormatError(cause, line_at(data, second.start)) from None
    return data


def extension_of(path: Path) -> str:
    """In lower case, and under any `.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix
