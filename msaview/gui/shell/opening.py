"""Opening files, in the background if they are large; and offering what a crash left behind."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt

from msaview.editing.document.document import Document
from msaview.editing.edits import annotating
from msaview.editing.storage import recovery
from msaview.editing.storage.archive import open_document, read_alignment
from msaview.editing.storage.on_disk import OnDisk
from msaview.formats.attachments import is_attachment
from msaview.formats.reading import Loaded, SeveralAlignmentsError, read_file, signature_of
from msaview.formats.writing import is_same_file
from msaview.gui.forms.asking import ask_choices
from msaview.gui.shell.recent_files import RecentFiles
from msaview.gui.shell.tab import Tab
from msaview.gui.shell.tabs import Tabs
from msaview.gui.style.resources import Example
from msaview.gui.widgets import dialogs
from msaview.gui.widgets.dialogs import Role
from msaview.model.alignment import Alignment
from msaview.model.errors import CancelledError, MsaviewError
from msaview.model.progress import SILENT, Progress
from msaview.model.wording import listed

Content = TypeVar("Content")
_INSTANT_BYTES = 2_000_000


class Opening:
    """Brings files, examples and recovered work into tabs."""

    def __init__(self, tabs: Tabs, recent: RecentFiles) -> None:
        self._tabs, self._recent = tabs, recent

    def choose_and_open(self) -> None:
        for path in dialogs.choose_files(self._tabs.window(), "Open", str(self._recent.folder)):
            self.open(path)

    def open(self, path: Path) -> None:
        """A file that is open already comes to the front, unless it has more to offer.

        One of features, partitions or metadata is attached to the current tab.
        """
        path = path.absolute()
        for tab in self._tabs.all:
            home = tab.session.on_disk.home
            if (
                home
                and is_same_file(home.path, path)
                and home.is_intact
                and not home.has_other_parts
            ):
                self._tabs.setCurrentWidget(tab)
                return

        def show(opened: tuple[OnDisk, list[str]]) -> None:
            self._recent.add(path)
            self._tabs.add_document(opened[0]).session.messages.tell(" ".join(opened[1]))

        if self._tabs.session and is_attachment(path):
            self._attach(path)
        else:
            self._load(path, partial(open_document, path), show)

    def open_example(self, example: Example) -> None:
        loaded = read_file(example.path)
        on_disk = OnDisk(Document(loaded.alignment, example.file))
        on_disk.note_opened(loaded, is_home=False)
        tab = self._tabs.add_document(on_disk)
        if example.opens_whole:
            tab.grid.first_painted.connect(tab.show_whole, Qt.ConnectionType.QueuedConnection)

    def open_derived(self, alignment: Alignment, title: str, message: str = "") -> None:
        """Something that was made from a document, in a tab of its own."""
        self._tabs.add_document(OnDisk(Document(alignment, title))).session.messages.tell(message)

    def choose_and_use(
        self, title: str, use: Callable[[Path, Alignment], object], several: bool = False
    ) -> None:
        """Read a file for some purpose other than showing it."""

        def read(path: Path, part: int | None, progress: Progress) -> Loaded:
            return read_alignment(path, None, part, progress)

        tab = self._tabs.currentWidget()

        def arrived(path: Path, loaded: Loaded) -> None:
            if isinstance(tab, Tab) and tab in self._tabs.all:
                self._tabs.setCurrentWidget(tab)
                if notices := loaded.notices_as_part:
                    tab.session.messages.tell(f"{path.name}: {' '.join(notices)}")
                use(path, loaded.alignment)

        for path in dialogs.choose_files(
            self._tabs.window(), title, str(self._recent.folder), several=several
        ):
            self._load(path, partial(read, path), partial(arrived, path))

    def choose_and_attach(self) -> None:
        window, folder = self._tabs.window(), str(self._recent.folder)
        for path in dialogs.choose_files(window, "Attach to the alignment", folder, []):
            self._attach(path)

    def _attach(self, path: Path) -> None:
        """Features of an unknown sequence go to the one selected row, or else to the reference."""
        session = self._tabs.session
        assert session
        picked = session.document.picked_rows
        row = int(picked[0]) if len(picked) == 1 else session.looks.reference_row
        try:
            notices = annotating.attach(session.document, path, row)
        except CancelledError:
            session.messages.hint.set("Cancelled. Nothing has changed.")
        except MsaviewError as error:
            dialogs.show_error(self._tabs.window(), f"Cannot attach {path.name}.", str(error))
        else:
            session.messages.tell(f"{path.name}: {' '.join(notices)}")

    def offer_recovery(self) -> None:
        found = []
        for orphan in recovery.orphans():
            try:
                found.append((orphan, orphan.read()))
            except MsaviewError as error:
                orphan.set_aside()
                dialogs.show_error(
                    self._tabs.window(), "Cannot recover some unsaved edits.", str(error)
                )
        if not found:
            return
        headline = (
            "msaview ended with unsaved edits in "
            f"{listed([each.document.title for _, each in found], 30)}."
        )
        answers = {
            "Recover": Role.AcceptRole,
            "Discard": Role.DestructiveRole,
            "Later": Role.RejectRole,
        }
        answer = dialogs.ask(self._tabs.window(), headline, "Do you want them back?", answers)
        for orphan, on_disk in found:
            if answer == "Recover" and on_disk.home:
                self._close_untouched_tabs_of(on_disk.home.path)
            is_kept = (
                answer == "Recover"
                and self._tabs.add_document(on_disk).session.start_journal().flush()
            )
            if is_kept or answer == "Discard":
                orphan.discard()
            else:
                orphan.leave()

    def _close_untouched_tabs_of(self, path: Path) -> None:
        for tab in self._tabs.all:
            on_disk = tab.session.on_disk
            if on_disk.home and on_disk.home is on_disk.file_at(path) and not on_disk.losses():
                self._tabs.remove(tab)

    def _load(
        self,
        path: Path,
        read: Callable[[int | None, Progress], Content],
        use: Callable[[Content], object],
        part: int | None = None,
    ) -> None:
        def attempt(progress: Progress) -> Content | MsaviewError:
            try:
                return read(part, progress)
            except MsaviewError as error:
                return error
            except MemoryError:
                return MsaviewError("the computer ran out of memory")

        def finish(outcome: Content | MsaviewError) -> None:
            try:
                if isinstance(outcome, MsaviewError):
                    raise outcome
                use(outcome)
            except SeveralAlignmentsError as error:
                sentence = f"{path.name} holds several alignments."
                for index in ask_choices(
                    self._tabs.window(), "Which one?", sentence, "Open", error.labels
                ):
                    self._load(path, read, use, index + 1)
            except MsaviewError as error:
                dialogs.show_error(self._tabs.window(), f"Cannot use {path.name}.", str(error))

        _, size = signature_of(path) or (0, 0)
        if size * (100 if path.suffix in (".gz", ".msaview") else 1) <= _INSTANT_BYTES:
            finish(attempt(SILENT))
            return
        page = self._tabs.add_loading_page(path.name)

        def arrived(outcome: Content | MsaviewError) -> None:
            page.dismiss()
            finish(outcome)

        page.worker.request(lambda progress: attempt(progress.also_telling(page.listen)), arrived)
