"""Opening files, in the background if they are large; and offering what a crash left behind."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import filterfalse
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt

from msaview.editing.document.document import Document
from msaview.editing.edits import annotating, structure_edits
from msaview.editing.storage import recovery
from msaview.editing.storage.archive import (
    SPLIT_CODON,
    open_document,
    open_structures,
    read_alignment,
)
from msaview.editing.storage.on_disk import OnDisk
from msaview.editing.storage.project import is_project
from msaview.formats.attachments import is_attachment
from msaview.formats.coordinates import is_named_so
from msaview.formats.reading import ALONE, Loaded, SeveralAlignmentsError, signature_of
from msaview.formats.structure_files import files_in, read_with_structures, sorted_out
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
        self.open_all(dialogs.choose_files(self._tabs.window(), "Open", str(self._recent.folder)))

    def open_all(self, paths: Sequence[Path]) -> None:
        """Structures go to the alignment that comes with them, or else to the current tab; with
        none, their chains are its rows. A folder is one of structures, with perhaps an alignment;
        projects that were saved there open too, and last.
        """
        try:
            others, structures = sorted_out(paths)
            projects = [
                each
                for path in paths
                if path.is_dir()
                for each in files_in(path)
                if is_project(each)
            ]
        except MsaviewError as error:
            dialogs.show_error(self._tabs.window(), "Cannot open a folder.", str(error))
            return
        takers = [path for path in others if not is_attachment(path)]
        for path in others:
            self.open(path, structures if path in takers else ())
        if structures and not takers:
            (self._attach_structures if self._tabs.session else self._open_as_rows)(structures)
        for path in projects:
            self.open(path)

    def open(self, path: Path, structures: Sequence[Path] = ()) -> None:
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
                if structures:
                    self._attach_structures(structures)
                return
        if self._tabs.session and is_attachment(path):
            self._attach(path)
        else:
            self._load(
                path,
                partial(open_document, path, structures=structures),
                partial(self._show, path),
                others=structures,
            )

    def _show(self, path: Path | None, opened: tuple[OnDisk, list[str]]) -> None:
        if path:
            self._recent.add(path)
        messages = self._tabs.add_document(opened[0]).session.messages
        passing = [each for each in opened[1] if each.startswith((ALONE, SPLIT_CODON))]
        messages.tell(" ".join(each for each in opened[1] if each not in passing))
        messages.add("as opened", " ".join(passing), is_remark=True)

    def _open_as_rows(self, files: Sequence[Path]) -> None:
        if len(files) == 1:
            self.open(files[0])
        else:
            self._load(
                files[0],
                partial(open_structures, files),
                partial(self._show, None),
                others=files[1:],
            )

    def open_example(self, example: Example) -> None:
        loaded = read_with_structures(example.path, example.structure_paths)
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
        paths = dialogs.choose_files(window, "Attach to the alignment", folder, [])
        for path in filterfalse(is_named_so, paths):
            self._attach(path)
        if structures := list(filter(is_named_so, paths)):
            self._attach_structures(structures)

    def _attach_structures(self, files: Sequence[Path]) -> None:
        """If no chain fits a row, they may still be wanted."""
        session, window = self._tabs.session, self._tabs.window()
        assert session
        with self._reporting(listed([each.name for each in files])):
            matched = structure_edits.attach(session.document, files)
            if matched.structures:
                session.messages.tell(" ".join(matched.notices))
                return
            advice = "To align a relative with these rows, use Align › Add Sequences on its file."
            detail, answers = (
                " ".join([*matched.notices[1:], advice]),
                {"Open in a New Tab": Role.AcceptRole},
            )
            if dialogs.ask(window, "No chain fits a row of this alignment.", detail, answers):
                self._open_as_rows(files)

    @contextmanager
    def _reporting(self, attached: str) -> Iterator[None]:
        session = self._tabs.session
        assert session
        try:
            yield
        except CancelledError:
            session.messages.hint.set("Cancelled. Nothing has changed.")
        except MsaviewError as error:
            dialogs.show_error(self._tabs.window(), f"Cannot attach {attached}.", str(error))

    def _attach(self, path: Path) -> None:
        """Features of an unknown sequence go to the one selected row, or else to the reference."""
        session = self._tabs.session
        assert session
        picked = session.document.picked_rows
        row = int(picked[0]) if len(picked) == 1 else session.looks.reference_row
        with self._reporting(path.name):
            notices = annotating.attach(session.document, path, row)
            session.messages.remark(f"{path.name}: {' '.join(notices)}")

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
        others: Sequence[Path] = (),
    ) -> None:
        """The `others` are files that it reads too."""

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
                    self._load(path, read, use, index + 1, others)
            except MsaviewError as error:
                dialogs.show_error(self._tabs.window(), f"Cannot use {path.name}.", str(error))

        if sum(map(_likely_size, [path, *others])) <= _INSTANT_BYTES:
            finish(attempt(SILENT))
            return
        page = self._tabs.add_loading_page(path, _likely_size(path) > _INSTANT_BYTES)

        def arrived(outcome: Content | MsaviewError) -> None:
            page.dismiss()
            finish(outcome)

        page.start(lambda progress: attempt(progress.also_telling(page.listen)), arrived)


def _likely_size(path: Path) -> int:
    _, size = signature_of(path) or (0, 0)
    return size * (100 if path.suffix in (".gz", ".msaview") else 1)
