"""The Help menu."""

from PySide6.QtWidgets import QMessageBox

from msaview.gui.shell.action import Action, Menu, always
from msaview.gui.shell.manual import Manual
from msaview.gui.shell.workspace import Workspace
from msaview.gui.style.resources import examples
from msaview.gui.widgets import dialogs


def _show_manual(window: Workspace) -> None:
    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()


def _show_about(window: Workspace) -> None:
    from importlib.metadata import version

    credits = "\n".join(
        f"{example.title}: {example.source}" for example in examples() + examples("puzzle")
    )
    detail = (
        f"An editor for multiple sequence alignments.\n\nSources of the examples\n{credits}\n\n"
        "Auto's pair models learnt from SCOPe, the PDB, Foldseek, NetSurfP-2.0 and Rfam."
    )
    dialogs.message_box(
        window, QMessageBox.Icon.NoIcon, f"msaview {version('msaview')}", detail
    ).exec()


MENU = Menu(
    "&Help",
    [
        Action("manual", "&Manual", _show_manual, ("F1",), enabled=always),
        Action(
            "commands",
            "&Commands and Keys…",
            lambda w: w.command_list_wanted.emit(),
            ("Ctrl+K",),
            "keyboard-outline",
            always,
        ),
        Action("about", "&About msaview", _show_about, enabled=always),
    ],
)
