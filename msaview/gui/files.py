"""Opening, saving and closing documents, with the questions that go with them."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from msaview.editing.document import Document
from msaview.formats import graphs, newick
from msaview.formats.reading import read_file
from msaview.formats.registry import Format
from msaview.formats.writing import write_atomically
from msaview.gui import dialogs
from msaview.gui.dialogs import Button
from msaview.gui.resources import Example
from msaview.gui.sequences.tab import Tab
from msaview.gui.session import Session
from msaview.model.errors import MsaviewError

if TYPE_CHECKING:
    from msaview.gui.main_window import MainWindow

_FOLDER_SETTING = "files/folder"


class Files:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window

    @property
    def folder(self) -> Path:
        remembered = Path(self._window.settings.get(_FOLDER_SETTING, "."))
        return remembered if remembered.is_dir() else Path()

    def choose_and_open(self) -> None:
        for path in dialogs.choose_files(self._window, "Open sequences", str(self.folder)):
            self.open(path)

    def open(self, path: Path) -> Tab | None:
        """A file that is open already comes to the front."""
        path = path.absolute()
        for tab in self._window.all_tabs:
            if tab.session.document.path == path:
                self._window.tabs.setCurrentWidget(tab)
                return tab
        return self._load(path, path.name, path)

    def open_example(self, example: Example) -> Tab | None:
        return self._load(example.path, example.file, None)

    def save(self, session: Session) -> bool:
        document = session.document
        if document.path is None:
            return self.save_as(session)
        return self._write(session, document.path, document.format)

    def save_as(self, session: Session) -> bool:
        document = session.document
        suggestion = self._suggestion(document, "")
        chosen = dialogs.choose_alignment_target(self._window, suggestion, document.format)
        return chosen is not None and self._write(session, *chosen)

    def export_tree(self, session: Session) -> None:
        document = session.document
        kinds: dict[str, tuple[str, ...]] = {"Newick": (".nwk", ".tree", ".dnd")}
        chosen = dialogs.choose_target(
            self._window, "Export tree", self._suggestion(document, ".nwk"), kinds
        )
        if chosen and document.tree:
            tree = document.tree.facing(document.order.lines)
            text = newick.serialise(tree, [row.name for row in document.current.rows])
            self._export(session, chosen[0], [text], [])

    def export_graph(self, session: Session) -> None:
        document = session.document
        kinds: dict[str, tuple[str, ...]] = {"GFA 1": (".gfa",), "GraphML": (".graphml",)}
        chosen = dialogs.choose_target(
            self._window, "Export graph", self._suggestion(document, ""), kinds
        )
        if chosen:
            notices: list[str] = []
            chunks = graphs.serialise(document.current.alignment(), chosen[0], notices)
            self._export(session, chosen[0], chunks, notices)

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
            if answer != Button.Save or not self._save_before_closing(tab.session):
                return False
        return True

    def _save_before_closing(self, session: Session) -> bool:
        """A second version must not replace the one that was just saved."""
        document = session.document
        return self.save_as(session) if document.file_holds_other_version else self.save(session)

    def _load(self, source: Path, title: str, path: Path | None) -> Tab | None:
        try:
            with dialogs.waiting():
                loaded = read_file(source)
        except MsaviewError as error:
            dialogs.show_error(self._window, f"Cannot open {title}.", str(error))
            return None
        self._remember_folder(path)
        tab = self._window.add_document(Document(loaded, title, path))
        tab.session.tell(" ".join(loaded.notices))
        return tab

    def _write(self, session: Session, path: Path, file_format: Format) -> bool:
        try:
            with dialogs.waiting():
                notices = session.document.save(path, file_format)
        except MsaviewError as error:
            detail = f"{error}\n\nThe file on disk is unchanged, and your edits are still here."
            dialogs.show_error(self._window, f"Cannot save {path.name}.", detail)
            return False
        self._report(session, f"Saved {path.name} as {file_format.title}.", path, notices)
        return True

    def _export(
        self, session: Session, path: Path, chunks: Iterable[bytes], notices: list[str]
    ) -> None:
        try:
            with dialogs.waiting():
                write_atomically(path, chunks)
        except MsaviewError as error:
            dialogs.show_error(self._window, f"Cannot export {path.name}.", str(error))
        else:
            self._report(session, f"Exported {path.name}.", path, notices)

    def _report(self, session: Session, done: str, path: Path, notices: list[str]) -> None:
        self._remember_folder(path)
        session.tell(" ".join([done, *notices]) if notices else "")
        session.set_hint(done)

    def _suggestion(self, document: Document, extension: str) -> Path:
        folder = document.path.parent if document.path else self.folder
        return folder / (Path(document.title.removesuffix(".gz")).stem + extension)

    def _remember_folder(self, path: Path | None) -> None:
        if path:
            self._window.settings.set(_FOLDER_SETTING, str(path.parent))
