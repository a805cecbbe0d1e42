"""Opening and saving documents, as alignments or as projects."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.editing.edits import structure_edits
from msaview.editing.storage.on_disk import OnDisk
from msaview.editing.storage.project import (
    is_project,
    parse_project,
    starts_as_project,
    write_project,
)
from msaview.formats.reading import Loaded, parse, read_bytes, read_file, signature_of
from msaview.formats.registry import Format
from msaview.formats.structure_files import read_as_rows, read_with_structures, structure_files
from msaview.formats.writing import write_file
from msaview.methods.parts.strays import frameshifts
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.annotations import NO_ANNOTATIONS
from msaview.model.errors import FormatError
from msaview.model.problem import row_names
from msaview.model.progress import SILENT, Progress
from msaview.model.residue_edits import unfitting_ranges
from msaview.model.wording import listed

SPLIT_CODON = "A gap in"  # how that notice begins
_NUMBERS_LOST = "so only a project keeps the residue numbers"


def open_document(
    path: Path,
    part: int | None = None,
    progress: Progress = SILENT,
    structures: Sequence[Path] = (),
) -> tuple[OnDisk, list[str]]:
    """A document together with its file, and the notices from reading it.

    `structures` are files for its rows.
    """
    if is_project(path):
        signature = signature_of(path)
        on_disk = OnDisk(parse_project(read_bytes(path), str(path), progress))
        on_disk.note_project(path, signature)
        if not structures:
            return on_disk, []
        return on_disk, structure_edits.attach(on_disk.document, structures).notices
    loaded = read_with_structures(path, structures, part, progress)
    on_disk = OnDisk(Document(loaded.alignment, path.name))
    on_disk.note_opened(loaded)
    ranges = _about_ranges(loaded.alignment, "so numbers start at 1")
    return on_disk, loaded.notices + ranges + _about_frames(loaded.alignment)


def open_structures(
    files: Sequence[Path], part: int | None = None, progress: Progress = SILENT
) -> tuple[OnDisk, list[str]]:
    """Their chains are the rows of a document that has no file of its own yet."""
    loaded = read_as_rows(files, part, progress)
    on_disk = OnDisk(Document(loaded.alignment, files[0].parent.name or "structures"))
    on_disk.note_opened(loaded, is_home=False)
    return on_disk, loaded.notices


def read_alignment(
    path: Path,
    alphabet: Alphabet | None = None,
    part: int | None = None,
    progress: Progress = SILENT,
) -> Loaded:
    """From a file of any format. A project gives its version in view, and a folder its chains."""
    if path.is_dir():
        return read_as_rows(structure_files([path]), part, progress, alphabet)
    if path.is_file() and not is_project(path):
        return read_file(path, alphabet, part, progress)
    return parse_alignment(read_bytes(path), str(path), alphabet, part, progress)


def parse_alignment(
    data: bytes,
    source: str,
    alphabet: Alphabet | None = None,
    part: int | None = None,
    progress: Progress = SILENT,
) -> Loaded:
    if not starts_as_project(data, source):
        return parse(data, source, alphabet, part, progress)
    if part not in (None, 1):
        raise FormatError("a project has no parts; it is read as its version in view", None, source)
    document = parse_project(data, source, progress)
    alignment, count = document.alignment_to_save(), len(document.versions)
    which = f"Read “{document.current.label}”, the one in view of the project's {count} versions."
    return Loaded(
        replace(alignment, alphabet=alphabet or alignment.alphabet), None, [which] * (count > 1)
    )


def risks_of_saving(
    on_disk: OnDisk, version: Version, path: Path, file_format: Format | None
) -> list[str]:
    """With no format, of saving the project.

    Names, descriptions and residue numbers that a format cannot hold are a risk only in the file
    as opened, since no other holds them. It stays that through saves that leave nothing out.
    """
    risks = on_disk.risks(version if file_format else None, path)
    file = on_disk.file_at(path)

    def look(_: Progress) -> None:
        assert file_format
        alignment = on_disk.document.alignment_to_save(version)
        if file and file.is_as_opened:
            numbered = np.flatnonzero([row.numbering.is_in_name for row in alignment.rows])
            risks.extend(_about_ranges(alignment.take(numbered), _NUMBERS_LOST))
        if file:
            lists_all, lists_annotations = file.is_as_opened, file.format is not file_format
        else:  # a new file takes nothing away, but a list of what it will lack must be whole
            lists_all = lists_annotations = bool(risks)
        if not lists_annotations:
            alignment = replace(alignment, annotations=NO_ANNOTATIONS)
        if lists_all or not file_format.holds_layout(alignment):
            file_format.serialise(alignment, risks)

    if file_format:
        on_disk.document.patiently(f"Saving {path.name}", look)
    return risks


def save_version(on_disk: OnDisk, version: Version, path: Path, file_format: Format) -> list[str]:
    """Returns notices. A failure changes nothing."""

    def write(progress: Progress) -> list[str]:
        alignment = on_disk.document.alignment_to_save(version)
        about = _about_ranges(alignment, _NUMBERS_LOST) + _about_cropped(alignment)
        return write_file(alignment, path, file_format, progress) + about + _about_frames(alignment)

    notices = on_disk.document.patiently(f"Saving {path.name}", write)
    on_disk.note_version_saved(path, file_format, version, is_whole=not notices)
    is_exported = version.notes.partition in ((), on_disk.exported_partition.sets)
    if "sets" not in file_format.holds_annotations and not is_exported:
        notices.append("Use Export › Partition: a file from before your edits may no longer fit.")
    return notices


def save_project(on_disk: OnDisk, path: Path) -> None:
    document = on_disk.document
    document.patiently(f"Saving {path.name}", partial(write_project, document, path))
    on_disk.note_project(path, signature_of(path))


def _about_ranges(alignment: Alignment, consequence: str) -> list[str]:
    names = unfitting_ranges(alignment)
    return [
        f"In {listed(names)}, the range in the name does not fit the residues, {consequence}."
    ] * bool(names)


def _about_frames(alignment: Alignment) -> list[str]:
    names = list(dict.fromkeys(filter(None, row_names(frameshifts(alignment), alignment))))
    text = (
        f"{SPLIT_CODON} {listed(names)} is no whole codon, among the partition's codon positions."
    )
    return [text] * bool(names)


def _about_cropped(alignment: Alignment) -> list[str]:
    """Where features show that the numbers matter."""
    features = alignment.annotations.features
    names = [
        row.name
        for row in alignment.rows
        if row.id in features
        and not row.numbering.is_in_name
        and row.numbering.run_array(0)[:, 0].tolist() != [0]
    ]
    text = f"Only a project keeps the numbers of {listed(names)}, which will count from 1."
    return [text] * bool(names)
