"""Opening and saving documents, as alignments or as projects."""

from pathlib import Path

from msaview.editing.document import Document
from msaview.editing.project import is_project, read_project, write_project
from msaview.formats.reading import read_file, signature_of
from msaview.formats.registry import Format
from msaview.formats.writing import write_file
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import listed


def open_document(
    path: Path, part: int | None = None, progress: Progress = SILENT
) -> tuple[Document, list[str]]:
    if is_project(path):
        return read_project(path, progress), []
    loaded = read_file(path, None, part, progress)
    return Document(loaded, path.name, path), loaded.notices


def risks_of_saving(document: Document, path: Path) -> list[str]:
    """What the user should know before the document's own file is replaced."""
    signature = signature_of(path)
    if signature is None or document.path is None or path.resolve() != document.path.resolve():
        return []
    risks = []
    if signature != document.signature:
        risks.append(
            "Another program has changed this file since it was "
            "opened; those changes would be lost."
        )
    if document.extras:
        risks.append(
            f"The file also holds {listed(document.extras, 8)}, which msaview does not keep."
        )
    return risks


def save(document: Document, path: Path, file_format: Format | None) -> list[str]:
    """The version in view; or with no format, the whole project. A failure changes nothing."""
    notices = []
    if file_format:
        notices = (
            write_file(document.alignment_to_save(), path, file_format) + document.saving_notices
        )
    else:
        write_project(document, path)
    document.title, document.path, document.signature = path.name, path, signature_of(path)
    document.format, document.is_project = file_format, file_format is None
    document.note_saved(whole_project=file_format is None)
    return notices
