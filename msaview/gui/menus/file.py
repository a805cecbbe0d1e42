"""The File menu."""

from msaview.gui.action import Action, Menu, always, when
from msaview.gui.resources import Example, examples


def _example(example: Example) -> Action:
    return Action(
        f"example:{example.file}",
        example.title,
        lambda w: w.files.open_example(example),
        enabled=always,
    )


MENU = Menu(
    "&File",
    [
        Action(
            "open",
            "&Open…",
            lambda w: w.files.choose_and_open(),
            ("Ctrl+O",),
            "folder-open-outline",
            always,
        ),
        Menu("Open &Example", [_example(each) for each in examples()]),
        None,
        Action(
            "save", "&Save", lambda w: w.files.save(w.current), ("Ctrl+S",), "content-save-outline"
        ),
        Action("save_as", "Save &As…", lambda w: w.files.save_as(w.current), ("Ctrl+Shift+S",)),
        Action(
            "export_tree",
            "Export &Tree…",
            lambda w: w.files.export_tree(w.current),
            enabled=when(lambda s: s.document.tree),
        ),
        Action(
            "export_graph",
            "Export &Graph…",
            lambda w: w.files.export_graph(w.current),
            enabled=when(lambda s: not s.document.current.ragged),
        ),
        None,
        Action("close", "&Close", lambda w: w.close_tab(w.tabs.currentIndex()), ("Ctrl+W",)),
        Action("quit", "&Quit", lambda w: w.close(), ("Ctrl+Q",), enabled=always),
    ],
)
