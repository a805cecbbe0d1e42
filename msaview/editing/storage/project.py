"""The project file: a ZIP archive of `project.json` and the raw cells of each version."""

import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.storage import snapshots
from msaview.editing.storage.stored_annotations import (
    describe_changes,
    describe_notes,
    with_changes,
)
from msaview.editing.storage.stored_samples import describe_samples
from msaview.formats.writing import write_atomically
from msaview.model.alignment import MAX_CELLS
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.errors import FormatError, MsaviewError
from msaview.model.progress import SILENT, Progress

FORMAT_VERSION = 3
EXTENSION = ".msaview"
_INDEX = "project.json"
_NAME_ENDS_AT = 30 + len(_INDEX)  # in a ZIP archive, that of the first entry
_MOST_BYTES = 4 * MAX_CELLS
_CHUNK_BYTES = 2**20


def is_project(path: Path) -> bool:
    try:
        if not path.is_file():  # opening a pipe would use it up
            return False
        with path.open("rb") as stream:
            return starts_as_project(stream.read(_NAME_ENDS_AT), path.name)
    except OSError:
        return False


def starts_as_project(data: bytes, name: str) -> bool:
    """By content, or by name for one that is too damaged to tell."""
    has_index = data[:_NAME_ENDS_AT].endswith(_INDEX.encode())
    return data.startswith(b"PK") and (has_index or name.lower().endswith(EXTENSION))


def write_project(document: Document, path: Path, progress: Progress = SILENT) -> None:
    versions = document.versions.with_deleted_origins()
    annotations = document.annotations.value.for_rows(snapshots.stored_ids(versions))
    index = {
        "format_version": FORMAT_VERSION,
        **snapshots.describe_settings(document),
        "arrangement": snapshots.describe_arrangement(document.order.arrangement),
        "annotations": describe_changes(NO_ANNOTATIONS, annotations),
        "versions": [
            snapshots.describe_version(each, document)
            | snapshots.describe_rows(each)
            | {"width": each.width, "trees": snapshots.describe_trees(each)}
            | {"notes": describe_notes(each.notes)}
            | describe_samples(each)
            for each in versions
        ],
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_INDEX, json.dumps(index))
        for number, version in enumerate(versions):
            share = progress.part(number / len(versions), (number + 1) / len(versions))
            step = max(1, _CHUNK_BYTES // max(1, version.width))
            with archive.open(f"cells/{number}", "w") as entry:
                for top in share.over(range(0, len(version.rows), step)):
                    entry.write(version.cells[top : top + step].tobytes())
            if version.provenance and version.provenance.confidence is not None:
                archive.writestr(
                    f"confidence/{number}", version.provenance.confidence.astype("<f4").tobytes()
                )
    progress.report(1.0)
    write_atomically(path, [content.getvalue()], may_pack=False)


def parse_project(data: bytes, source: str, progress: Progress = SILENT) -> Document:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read(archive, Path(source), progress.stage("Reading", 0.0, 1.0))
    except FormatError:
        raise
    except (
        *snapshots.DAMAGE,
        MsaviewError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        OSError,
    ) as error:
        raise FormatError(f"the project is damaged or cut off ({error})", source=source) from None


def _read(archive: zipfile.ZipFile, path: Path, progress: Progress) -> Document:
    if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
        raise FormatError(
            f"it unpacks to more than the limit of {_MOST_BYTES:,} bytes", source=str(path)
        )
    index = json.loads(archive.read(_INDEX))
    if index["format_version"] > FORMAT_VERSION:
        raise FormatError(
            f"this project has format version {index['format_version']}, from a newer msaview; "
            f"this one reads up to version {FORMAT_VERSION}",
            source=str(path),
        )
    versions = []
    for number, entry in enumerate(progress.over(index["versions"])):
        cells = np.frombuffer(archive.read(f"cells/{number}"), np.uint8).reshape(
            len(entry["ids"]), entry["width"]
        )
        name = f"confidence/{number}"
        confidence = (
            np.frombuffer(archive.read(name), "<f4") if name in archive.namelist() else None
        )
        versions.append(snapshots.restore_version(entry, cells, index, confidence))
    annotations = NO_ANNOTATIONS
    if "annotations" in index:
        annotations = with_changes(annotations, index["annotations"])
    return snapshots.restore_document(
        index, index["versions"], versions, index["arrangement"], path.name, annotations
    )
