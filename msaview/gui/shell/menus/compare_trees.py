"""The commands of the Compare menu that set trees side by side."""

from PySide6.QtCore import Qt

from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.editing.edits import estimating
from msaview.gui.compare.tanglegram import Entry, Tanglegram, comparable_trees
from msaview.gui.forms.likelihood import LikelihoodForm
from msaview.gui.shell.action import Action
from msaview.gui.shell.menus.conditions import SEVERAL_ALIGNED, WITH_TREE
from msaview.gui.shell.workspace import Workspace
from msaview.model.errors import MsaviewError


def _show(window: Workspace, trees: dict[str, Entry]) -> None:
    if len(trees) < 2:
        raise MsaviewError(
            "this needs two trees; run another method, or build one from the View menu"
        )
    dialog = Tanglegram(window, trees)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def _others(document: Document) -> list[Version]:
    """The one that scores are compared with comes first."""
    others = [
        each for each in document.versions if each is not document.current and not each.ragged
    ]
    others = [each for each in others if len(each.rows) > 1]
    return sorted(others, key=lambda each: each is not document.versions.baseline)


def _does_it_matter(window: Workspace) -> None:
    session, document = window.current, window.current.document
    current, others = document.current, _others(document)
    sentence = (
        f"Builds the maximum-likelihood trees of “{current.label}” and of another version in the "
        "same way, and marks the well-supported branches in which they differ. A tree that "
        "you have built stays as it is."
    )
    form = LikelihoodForm(window, "Does my edit matter?", sentence, current, others)
    if not form.ask():
        return
    pair = [others[form.other.currentIndex()], current]

    def show(found: list[estimating.Estimate]) -> None:
        built = {
            f"{each.version.label}: new ML tree": Entry(each.tree, each.rows) for each in found
        }
        new = {each.tree for each in found}
        known = comparable_trees(document).items()
        _show(window, built | {title: each for title, each in known if each.tree not in new})

    estimating.estimate(session.jobs, pair, form.choices, show)


ACTIONS = [
    Action(
        "compare_trees",
        "Compare &Trees…",
        lambda w: _show(w, comparable_trees(w.current.document)),
        enabled=WITH_TREE,
    ),
    Action(
        "does_it_matter",
        "Does My E&dit Matter to the Tree?…",
        _does_it_matter,
        enabled=lambda w: SEVERAL_ALIGNED(w) and bool(_others(w.current.document)),
    ),
]
