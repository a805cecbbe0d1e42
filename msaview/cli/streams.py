"""Where commands read, write and report. `-` is standard input or output."""

import os
import shutil
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from msaview.editing.storage import project
from msaview.editing.storage.archive import parse_alignment, read_alignment
from msaview.formats import coordinates
from msaview.formats.reading import Loaded
from msaview.formats.registry import FASTA, Format, format_named, format_of_extension
from msaview.formats.text import extension_of
from msaview.formats.writing import is_same_file, unused_path, write_atomically
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.progress import Listener, Progress, Watcher
from msaview.model.sampling import Trace

_NOT_WRITTEN = (project.EXTENSION, ".gb", ".gbk", ".embl", ".fastq", ".fq", ".nwk", ".tree", ".gfa")


def tell(*messages: str) -> None:
    """A log that cannot be written is no reason to give up the result."""
    for message in messages if sys.stderr else ():
        with suppress(OSError):
            print(f"msaview: {message}", file=sys.stderr, flush=True)


def source_name(file: str) -> str:
    return "standard input" if file == "-" else file


def load(file: str, options: Namespace, quiet: bool = False) -> Loaded:
    alphabet = options.alphabet and Alphabet(options.alphabet)
    if file == "-":
        loaded = parse_alignment(_standard_input(), source_name(file), alphabet, options.part)
    else:
        loaded = read_alignment(Path(file), alphabet, options.part)
    tell(*(f"{source_name(file)}: {notice}" for notice in loaded.notices if not quiet))
    return loaded


def _standard_input() -> bytes:
    try:
        return sys.stdin.buffer.read() if sys.stdin else b""
    except OSError as error:
        raise MsaviewError(f"cannot read standard input: {error.strerror}") from None


@contextmanager
def about(file: str) -> Iterator[None]:
    """Put the file's name before any error."""
    try:
        yield
    except MsaviewError as error:
        raise MsaviewError(f"{source_name(file)}: {error}") from None


def output_path(options: Namespace, *inputs: str | None) -> Path | None:
    """It must not be a project, nor one of the `inputs`: the result cannot stand in for them."""
    return None if options.output in (None, "-") else _harmless("-o", options.output, inputs)


def tree_path(options: Namespace, *inputs: str | None, result: Path | None = None) -> Path | None:
    """The same for --tree-out, which is checked before the work, too."""
    if options.tree_out is None:
        return None
    path = _harmless("--tree-out", options.tree_out, inputs)
    result = result or (options.output and Path(options.output))
    if options.tree_out == "-" or (result and path.resolve() == result.resolve()):
        raise MsaviewError("--tree-out needs a file of its own")
    if not path.resolve().parent.is_dir():
        raise MsaviewError(f"--tree-out: there is no folder {path.parent}")
    return path


def _harmless(flag: str, name: str, inputs: Iterable[str | None]) -> Path:
    path = Path(name)
    if project.is_project(path):
        raise MsaviewError(f"{flag} would overwrite the project {path}; choose another name")
    if any(file and _is_input(path, file) for file in inputs):
        raise MsaviewError(f"{flag} would overwrite the input {path}; choose another name")
    return path


def _is_input(path: Path, file: str) -> bool:
    if not path.is_file():
        return False
    if file != "-":
        return is_same_file(path, Path(file))
    with suppress(OSError, AttributeError):
        return os.path.samestat(path.stat(), os.fstat(sys.stdin.fileno()))
    return False


def output_format(path: Path | None, options: Namespace) -> Format:
    if options.format:
        return format_named(options.format)
    if path and extension_of(path) in (*_NOT_WRITTEN, *coordinates.EXTENSIONS):
        tell(f"{path} is written as FASTA, whatever its name says.")
    return (path and format_of_extension(path)) or FASTA


def emit(chunks: Iterable[bytes], path: Path | None = None) -> None:
    if path:
        write_atomically(path, chunks)
        return
    if sys.stdout is None:
        raise MsaviewError("cannot write to standard output: it is closed")
    try:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Or Python would try the rest again as it ends, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise MsaviewError(f"cannot write to standard output: {error.strerror}") from None


def emit_lines(*lines: str) -> None:
    emit(f"{line}\n".encode() for line in lines)


def emit_alignment(
    alignment: Alignment,
    file: str,
    source: Loaded,
    path: Path | None,
    options: Namespace,
    is_less: bool = False,
) -> None:
    """It may replace the `file` that it came from. If that holds more, a copy of it is kept."""
    notices: list[str] = []
    chunks = output_format(path, options).serialise(alignment, notices)
    tell(*notices)
    if path and (is_less or source.unkept or notices) and _is_input(path, file):
        copy = unused_path(path.with_name(path.name + ".orig"))
        try:
            shutil.copy2(path, copy)
        except OSError as error:
            raise MsaviewError(f"cannot keep a copy as {copy}: {error.strerror}") from None
        tell(f"Kept the original as {copy}.")
    emit(chunks, path)


class _Interruption(Watcher):
    """Once a sampler has something to sum up, the first Ctrl+C asks for that."""

    def __init__(self) -> None:
        self._usual: Any = None

    def show(self, trace: Trace) -> None:
        if self._usual is None and threading.current_thread() is threading.main_thread():
            self._usual = signal.signal(signal.SIGINT, self._end)

    def restore(self) -> None:
        if self._usual is not None:
            signal.signal(signal.SIGINT, self._usual)

    def _end(self, *_: object) -> None:
        self.has_enough = True
        self.restore()


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal; nothing in a pipe or a log."""
    watcher = _Interruption()
    try:
        with _bar(title) as listener:
            yield Progress(listener, watcher=watcher)
    finally:
        watcher.restore()


@contextmanager
def _bar(title: str) -> Iterator[Listener | None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% {bar} {elapsed}"
    with tqdm(total=1.0, bar_format=layout, leave=False, delay=0.5, miniters=0) as bar:

        def show(stage: str, share: float) -> None:
            bar.set_description_str(f"{title}: {stage}", refresh=False)
            bar.update(min(share, 1.0) - bar.n)

        yield show
