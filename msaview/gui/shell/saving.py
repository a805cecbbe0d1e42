"""Saving and exporting, with the questions that go with them."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msaview.editing.document.version import Version
from msaview.editing.jobs.job import Job
from msaview.editing.storage import archive, project
from msaview.editing.storage.on_disk import OnDisk
from msaview.formats.registry import FASTA, FORMATS, Format, format_of_extension
from msaview.formats.writing import reported, unused_path, write_atomically
from msaview.gui.shell.recent_files import RecentFiles
from msaview.gui.shell.session import Session
from msaview.gui.shell.tabs import Tabs
from msaview.gui.widgets import dialogs
from msaview.gui.widgets.dialogs import Role
from msaview.model.alignment import Alignment
from msaview.model.errors import CancelledError, MsaviewError
from msaview.model.progress import Progress

Kinds = dict[str, tuple[str, ...]]
_FIGURES = (".svg", ".pdf", ".png")
_PROJECT = "Project, with all versions"
_GO_ON, _ELSEWHERE = "Save", "Save As…"
_FORMATS = {each.title: each for each in FORMATS.values()}
_ALIGNMENT_KINDS: Kinds = {title: each.extensions for title, each in _FORMATS.items()}


class Target(NamedTuple):
    """Where an export goes, as which kind of file; and where it adds notices and reports."""

    path: Path
    kind: str
    notices: list[str]
    progress: Progress


class Saving:
    """Writes versions, projects and exports, after asking about all that they would replace."""

    def __init__(self, tabs: Tabs, recent: RecentFiles) -> None:
        self._tabs, self._recent = tabs, recent

    def save(self, session: Session, version: Version | None = None) -> bool:
        """The version that is in view now, even if a job ends behind a question; or the project."""
        version, home = version or session.document.current, session.on_disk.home
        if home is None or session.on_disk.needs_name(version):
            return self.save_as(session, version)
        return self._write(session, version, home.path, home.format)

    def save_as(
        self, session: Session, version: Version | None = None, as_project: bool = False
    ) -> bool:
        """A known extension in the name wins over the chosen kind of file."""
        version, home = version or session.document.current, session.on_disk.home
        as_project = as_project or bool(home and home.is_project)
        usual = _PROJECT if as_project else ((home and home.format) or FASTA).title
        kinds = _ALIGNMENT_KINDS | {_PROJECT: (project.EXTENSION,)}
        ending = "" if as_project else _name_ending(session.on_disk, version)
        title = "Save the project" if as_project else f"Save “{version.label}”"
        chosen = self._choose(session, title, kinds, usual, ending)
        if chosen is None:
            return False
        path, picked = chosen[0], _FORMATS.get(chosen[1])
        is_project = path.suffix.lower() == project.EXTENSION
        file_format = None if is_project else format_of_extension(path, picked) or picked
        return self._write(session, version, path, file_format)

    def export(
        self,
        session: Session,
        title: str,
        kinds: Kinds,
        content: Callable[[Target], Iterable[bytes]],
    ) -> Path | None:
        """`content` runs on another thread, and only reads. Returns the file, if it was written."""
        chosen = self._choose_for_export(session, title, kinds)
        if chosen is None:
            return None
        path, notices = chosen[0], list[str]()

        def write(progress: Progress) -> None:
            chunks = content(Target(*chosen, notices, progress.part(0.0, 0.95)))
            write_atomically(
                path, reported(chunks, 0, progress), path.suffix.lower() not in _FIGURES
            )

        try:
            session.document.patiently(f"Exporting {path.name}", write)
        except CancelledError:
            session.messages.hint.set(f"Cancelled. {path.name} was not written.")
        except MsaviewError as error:
            dialogs.show_error(self._tabs.window(), f"Cannot export {path.name}.", str(error))
        else:
            _report(session, f"Exported {path.name}.", notices)
            return path
        return None

    def export_as_job(
        self,
        session: Session,
        title: str,
        kinds: Kinds,
        write: Callable[[Alignment, Path, Progress], list[str]],
    ) -> None:
        """For work in long steps, which only ending its process can cancel."""
        if chosen := self._choose_for_export(session, title, kinds):
            path, alignment = chosen[0], session.document.alignment_to_save()
            job = Job(f"exporting {path.name}", write, alignment, path)
            session.jobs.run(job, partial(_report, session, f"Exported {path.name}."))

    def export_alignment(
        self, session: Session, title: str, make: Callable[[Progress], Alignment]
    ) -> None:
        alignment = session.document.patiently(title, make)

        def content(target: Target) -> Iterable[bytes]:
            picked = _FORMATS[target.kind]
            file_format = format_of_extension(target.path, picked) or picked
            chunks = file_format.serialise(alignment, target.notices)
            return reported(chunks, alignment.cells.size, target.progress)

        self.export(session, title, _ALIGNMENT_KINDS, content)

    def _choose_for_export(
        self, session: Session, title: str, kinds: Kinds
    ) -> tuple[Path, str] | None:
        chosen = self._choose(session, title, kinds, "", "-" + title.split()[-1].lower())
        if chosen and any(tab.session.on_disk.file_at(chosen[0]) for tab in self._tabs.all):
            cause = "That file holds an open alignment; choose another name."
            dialogs.show_error(self._tabs.window(), f"Cannot export {chosen[0].name}.", cause)
            return None
        return chosen

    def _choose(
        self, session: Session, title: str, kinds: Kinds, usual: str, ending: str = ""
    ) -> tuple[Path, str] | None:
        """A name with an `ending` is one that no file of the usual kind has yet."""
        home = session.on_disk.home
        folder = home.path.parent if home else self._recent.folder
        stem = Path(session.document.title.removesuffix(".gz").replace("/", "_")).stem
        name = stem.replace(".", "_") + ending
        if ending:
            extension = (kinds.get(usual) or next(iter(kinds.values())))[0]
            name = unused_path(folder / (name + extension)).stem
        return dialogs.choose_target(self._tabs.window(), title, folder / name, kinds, usual)

    def _write(
        self, session: Session, version: Version, path: Path, file_format: Format | None
    ) -> bool:
        on_disk, notices = session.on_disk, []
        try:
            risks = archive.risks_of_saving(on_disk, version, path, file_format)
            answer = self._ask_about(on_disk, path, risks) if risks else _GO_ON
            if answer != _GO_ON:
                return answer == _ELSEWHERE and self.save_as(session, version)
            session.stored_view.store()
            if file_format:
                notices = archive.save_version(on_disk, version, path, file_format)
            else:
                archive.save_project(on_disk, path)
        except CancelledError:
            session.messages.hint.set(f"Cancelled. {path.name} was not written.")
            return False
        except MsaviewError as error:
            detail = f"{error}\n\nThe file on disk is unchanged, and your edits are still here."
            dialogs.show_error(self._tabs.window(), f"Cannot save {path.name}.", detail)
            return False
        self._recent.add(path)
        what = f"“{version.label}” as {file_format.title}" if file_format else "the project"
        _report(session, f"Saved {what} in {path.name}.", notices)
        return True

    def _ask_about(self, on_disk: OnDisk, path: Path, risks: list[str]) -> str | None:
        if not (path.exists() and on_disk.file_at(path)):
            headline = f"{path.name} will not hold everything."
            answers = {_GO_ON: Role.AcceptRole}
            return dialogs.ask(self._tabs.window(), headline, "\n\n".join(risks), answers)
        answers = {_ELSEWHERE: Role.AcceptRole, "Overwrite": Role.DestructiveRole}
        answer = dialogs.ask(
            self._tabs.window(), f"Overwrite {path.name}?", "\n\n".join(risks), answers
        )
        return _GO_ON if answer == "Overwrite" else answer


def _name_ending(on_disk: OnDisk, version: Version) -> str:
    """What sets the name on offer apart from that of a file which holds something else."""
    home = on_disk.home
    if home is None:
        return ""
    if on_disk.holds_input_of(home, version):
        return "-aligned"
    if on_disk.would_be_unaligned(home, version):
        return "-unaligned"
    if on_disk.displaced_by(version, home) or home.unkept or not home.is_intact:
        return "-" + re.sub(r"\W+", "_", version.label)
    return ""


def _report(session: Session, done: str, notices: list[str]) -> None:
    session.messages.remark(" ".join([done, *notices]) if notices else "", is_calm=False)
    session.messages.hint.set(done)
