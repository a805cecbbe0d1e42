"""The File menu."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from msaview.editing.edits import simulated
from msaview.editing.storage.on_disk import OnDisk
from msaview.gui.forms.simulation import SimulationForm
from msaview.gui.shell.action import Action, Menu, always
from msaview.gui.shell.menus import export
from msaview.gui.shell.workspace import Workspace
from msaview.gui.style.resources import Example, examples
from msaview.gui.widgets.text import plain_title
from msaview.model.errors import CancelledError
from msaview.model.tree import Tree
from msaview.trees.simulation import simulate


def _example(example: Example) -> Action:
    return Action(
        f"example:{example.file}",
        example.title,
        lambda w: w.open_example(example),
        enabled=always,
    )


def _recent_file(path: Path) -> Action:
    return Action("", plain_title(str(path)), lambda w: w.opening.open(path), enabled=always)


def _simulate(window: Workspace) -> None:
    document = window.session.document if window.session else None
    shown = document.trees.shown if document else None
    form = SimulationForm(window, shown is not None)
    if not form.ask():
        return
    shape: Tree | int = form.rows.value()
    evolution, seed, names = form.evolution, form.seed.value(), None
    if document and shown and form.along_tree.isChecked():
        shape, names = Tree(shown.children, shown.lengths), document.current.labels
    work = partial(
        simulate, shape, form.length.value(), evolution, seed, form.divergence.value(), names
    )
    with suppress(CancelledError):
        along = "a given tree" if names else f"a tree of depth {form.divergence.value():g}"
        note = f"Simulated along {along}, with gap rate {evolution.indel_rate:g} and seed {seed}."
        made = simulated.document_of(window.patiently("Simulating", work), note)
        advice = "Try Compare › Run Several Methods: Results then has their Q and tree error."
        window.tabs.add_document(OnDisk(made)).session.messages.remark(f"{note} {advice}")


MENU = Menu(
    "&File",
    [
        Action(
            "open",
            "&Open…",
            lambda w: w.opening.choose_and_open(),
            ("Ctrl+O",),
            "folder-open-outline",
            always,
        ),
        Menu("Open &Recent", [], lambda w: list(map(_recent_file, w.recent.paths))),
        Menu("Open E&xample", [_example(each) for each in examples()]),
        Action("simulate", "Si&mulate a Family…", _simulate, enabled=always),
        None,
        Action(
            "save", "&Save", lambda w: w.saving.save(w.current), ("Ctrl+S",), "content-save-outline"
        ),
        Action("save_as", "Save &As…", lambda w: w.saving.save_as(w.current), ("Ctrl+Shift+S",)),
        Action(
            "save_project",
            "Save as &Project…",
            lambda w: w.saving.save_as(w.current, as_project=True),
        ),
        export.MENU,
        None,
        Action(
            "close",
            "&Close",
            lambda w: w.close_tab(w.tabs.currentIndex()),
            ("Ctrl+W",),
            enabled=lambda w: w.tabs.count() > 0,
        ),
        Action("quit", "&Quit", lambda w: w.close(), ("Ctrl+Q",), enabled=always),
    ],
)
