"""Saving, exporting and closing, with the questions that go with them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from msaview.editing import project, storage
from msaview.formats.registry import FASTA, FORMATS, Format, format_of_extension
from msaview.formats.writing import write_atomically
from msaview.gui import dialogs
from msaview.gui.dialogs import Button
from msaview.gui.sequences.tab import Tab
from msaview.gui.session import Session
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError

if TYPE_CHECKING:
    from msaview.gui.main_window import MainWindow

Kinds = dict[str, tuple[str, ...]]
_PROJECT = "Project, with all versions"
_FORMATS = {each.title: each for each in FORMATS.values()}
_ALIGNMENT_KINDS: Kinds = {title: each.extensions for title, each in _FORMATS.items()}


class Saving:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window

    def save(self, session: Session) -> bool:
        document = session.document
        if document.path is None or not (document.format or document.is_project):
            return self.save_as(session)
        return self._write(session, document.path, document.format)

    def save_as(self, session: Session, as_project: bool = False) -> bool:
        """A known extension in the name wins over the chosen kind of file."""
        document = session.document
        usual = _PROJECT if as_project or document.is_project else (document.format or FASTA).title
        chosen = self._choose(
            session, "Save", _ALIGNMENT_KINDS | {_PROJECT: (project.EXTENSION,)}, usual
        )
        if chosen is None:
            return False
        path, picked = chosen[0], _FORMATS.get(chosen[1])
        is_project = path.suffix.lower() == project.EXTENSION
        return self._write(
            session, path, None if is_project else format_of_extension(path, picked) or picked
        )

    def export(
        self,
        session: Session,
        title: str,
        kinds: Kinds,
        content: Callable[[Path, str, list[str]], Iterable[bytes]],
    ) -> None:
        """`content` gets the path, the chosen kind, and a list to add notices to."""
        chosen = self._choose(session, title, kinds, "", "-" + title.split()[-1].lower())
        notices: list[str] = []
        if chosen is None:
            return
        try:
            with dialogs.waiting():
                write_atomically(chosen[0], content(*chosen, notices))
        except MsaviewError as error:
            dialogs.show_error(self._window, f"Cannot export {chosen[0].name}.", str(error))
        else:
            _report(session, f"Exported {chosen[0].name}.", notices)

    def export_alignment(self, session: Session, title: str, alignment: Alignment) -> None:
        def content(path: Path, kind: str, notices: list[str]) -> Iterable[bytes]:
            return (format_of_extension(path, _FORMATS[kind]) or _FORMATS[kind]).serialise(
                alignment, notices
            )

        self.export(session, title, _ALIGNMENT_KINDS, content)

    def may_close(self, tab: Tab) -> bool:
        """Ask about each version that would be lost."""
        document = tab.session.document
        while version := document.unsaved_version:
            self._window.tabs.setCurrentWidget(tab)
            document.show(version)
            answer = dialogs.ask(
                self._window,
                f"Save the version “{version.label}” of {document.title}?",
                "It will be lost if you close without saving.",
                Button.Save | Button.Discard | Button.Cancel,
                Button.Save,
            )
            if answer == Button.Discard:
                return True
            document.show(version)  # a job may have finished behind the question
            # A second version must not replace the one that was just saved.
            save = self.save_as if document.file_holds_other_version else self.save
            if answer != Button.Save or not save(tab.session):
                return False
        return True

    def _choose(
        self, session: Session, title: str, kinds: Kinds, usual: str, ending: str = ""
    ) -> tuple[Path, str] | None:
        document = session.document
        folder = document.path.parent if document.path else self._window.opening.folder
        stem = Path(document.title.removesuffix(".gz").replace("/", "_")).stem
        return dialogs.choose_target(
            self._window, title, folder / (stem.replace(".", "_") + ending), kinds, usual
        )

    def _write(self, session: Session, path: Path, file_format: Format | None) -> bool:
        if risks := storage.risks_of_saving(session.document, path):
            buttons = Button.Yes | Button.No | Button.Cancel
            words = {Button.Yes: "Overwrite", Button.No: "Save As…"}
            answer = dialogs.ask(
                self._window,
                f"Overwrite {path.name}?",
                "\n\n".join(risks),
                buttons,
                Button.No,
                words,
            )
            if answer != Button.Yes:
                return answer == Button.No and self.save_as(session)
        session.remember_view()
        try:
            with dialogs.waiting():
                notices = storage.save(session.document, path, file_format)
        except MsaviewError as error:
            detail = f"{error}\n\nThe file on disk is unchanged, and your edits are still here."
            dialogs.show_error(self._window, f"Cannot save {path.name}.", detail)
            return False
        self._window.opening.remember(path)
        _report(
            session,
            f"Saved {path.name} as {file_format.title if file_format else 'a project'}.",
            notices,
        )
        return True


def _report(session: Session, done: str, notices: list[str]) -> None:
    session.tell(" ".join([done, *notices]) if notices else "")
    session.set_hint(done)
