"""The chains of several files and folders, for the rows of an alignment or as rows themselves."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from msaview.formats import coordinates
from msaview.formats.reading import Loaded, loaded_from, read_bytes, read_file, signature_of
from msaview.formats.registry import format_of_extension
from msaview.formats.text import normalised
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.errors import CancelledError, FormatError, MsaviewError
from msaview.model.placed_structures import with_structures
from msaview.model.progress import SILENT, Progress
from msaview.structures.chains import Chain
from msaview.structures.matching import Matched, match_chains


def files_in(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith("."))
    except OSError as error:
        raise MsaviewError(f"cannot read {folder}: {error.strerror}") from None


def structure_files(paths: Iterable[Path]) -> list[Path]:
    """A folder stands for those of its files that are named like structures."""
    files = []
    for path in paths:
        found = list(filter(coordinates.is_named_so, files_in(path))) if path.is_dir() else [path]
        if not found:
            raise MsaviewError(f"{path} holds no {', '.join(coordinates.EXTENSIONS)} file")
        files += found
    return list(dict.fromkeys(files))


def read_chains(
    files: Sequence[Path], progress: Progress = SILENT
) -> tuple[list[Chain], list[str]]:
    """Also a notice for each file that cannot be read. If none can, that is an error."""
    chains, errors = [], list[MsaviewError]()
    for path in progress.stage("Reading structures", 0.0, 1.0).over(files):
        try:
            chains += coordinates.chains_in(normalised(read_bytes(path), []), str(path))
        except FormatError as error:
            errors.append(FormatError(error.cause, error.line, str(path)))
        except MsaviewError as error:
            errors.append(error)
    if not chains:
        raise errors[0]
    return chains, [f"Skipped a file: {each}." for each in errors]


def match_files(
    files: Sequence[Path],
    alignment: Alignment,
    preferred: Sequence[int] = (),
    progress: Progress = SILENT,
) -> Matched:
    chains, skipped = read_chains(files, progress.part(0.0, 0.6))
    matched = match_chains(
        chains, alignment, preferred, progress.stage("Finding their rows", 0.6, 1.0)
    )
    return matched._replace(notices=matched.notices + skipped)


def read_as_rows(
    files: Sequence[Path],
    part: int | None,
    progress: Progress = SILENT,
    alphabet: Alphabet | None = None,
) -> Loaded:
    signature, (chains, skipped) = signature_of(files[0]), read_chains(files, progress)
    loaded = loaded_from(
        coordinates.as_records(chains), part, files[0].parent.name, alphabet=alphabet
    )
    return replace(loaded, oddities=skipped + loaded.oddities, path=files[0], signature=signature)


def read_with_structures(
    path: Path, files: Sequence[Path], part: int | None = None, progress: Progress = SILENT
) -> Loaded:
    """Structures that cannot be read are no reason to refuse the alignment."""
    if not files:
        return read_file(path, None, part, progress)
    loaded = read_file(path, None, part, progress.part(0.0, 0.3))
    try:
        structures, notices = match_files(files, loaded.alignment, (), progress.part(0.3, 1.0))
    except CancelledError:
        raise
    except MsaviewError as error:
        structures, notices = {}, [f"Skipped the structures: {error}."]
    alignment = with_structures(loaded.alignment, structures)
    return replace(loaded, alignment=alignment, oddities=loaded.oddities + notices)


def sorted_out(paths: Iterable[Path]) -> tuple[list[Path], list[Path]]:
    """The other files, and the structures. A folder brings its structures and its alignments."""
    others, structures = [], []
    for path in map(Path.absolute, paths):
        if path.is_dir():
            structures += structure_files([path])
            others += [each for each in files_in(path) if _is_named_as_alignment(each)]
        else:
            (structures if coordinates.is_named_so(path) else others).append(path)
    return others, list(dict.fromkeys(structures))


def _is_named_as_alignment(path: Path) -> bool:
    return format_of_extension(path) is not None or path.suffix.lower() == ".ali"
