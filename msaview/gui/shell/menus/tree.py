"""The Tree and Graph submenus of View."""

from collections.abc import Callable

from msaview.editing.document.document import Document
from msaview.editing.document.version import LIKELIEST_TREE
from msaview.editing.edits import estimating, tree_edits
from msaview.formats import newick
from msaview.formats.reading import read_bytes
from msaview.gui.forms.asking import ask_share
from msaview.gui.forms.likelihood import LikelihoodForm
from msaview.gui.shell.action import Action, Menu, on_document, on_session, when
from msaview.gui.shell.menus.conditions import (
    ALIGNED,
    SELECTED,
    SEVERAL_ALIGNED,
    SEVERAL_ROWS,
    WITH_TREE,
)
from msaview.gui.shell.menus.switches import switch, toggle
from msaview.gui.shell.session import Session
from msaview.gui.shell.tab import SORT_SETTING
from msaview.gui.shell.workspace import Workspace
from msaview.gui.widgets import dialogs
from msaview.model.wording import counted
from msaview.trees.building import TREE_METHODS


def _load(window: Workspace) -> None:
    session = window.current
    for path in dialogs.choose_files(
        window, "Load a Newick or NEXUS tree", str(window.recent.folder), [], several=False
    ):
        notices = ["While this tree is the one shown, methods that follow a guide tree use it."]
        tree = newick.parse(read_bytes(path), session.document.current.rows, str(path), notices)
        tree_edits.load(session.document, tree)
        session.messages.tell(" ".join(notices))


def _show_clade(window: Workspace) -> None:
    document = window.current.document
    rows = document.selection.rows
    window.opening.open_derived(
        tree_edits.sub_alignment(document, rows), f"{counted(len(rows), 'row')} of {document.title}"
    )


def _on_node(
    name: str, title: str, run: Callable[[Document, int], object], inner: bool = True
) -> Action:
    def applies(session: Session) -> bool:
        node, tree = tree_edits.selected_node(session.document), session.document.trees.shown
        return (
            tree is not None
            and node is not None
            and (node >= tree.leaf_count if inner else node != tree.root)
        )

    def act(document: Document) -> None:
        node = tree_edits.selected_node(document)
        assert node is not None
        run(document, node)

    return Action(name, title, on_document(act), enabled=when(applies))


def _build(source: str) -> Action:
    run = on_document(lambda document: tree_edits.choose_source(document, source))
    return Action(
        f"tree:{source}",
        f"Build by {TREE_METHODS[source].replace('Ne', 'ne')}",
        run,
        enabled=SEVERAL_ALIGNED,
    )


def _build_likeliest(window: Workspace) -> None:
    sentence = (
        "The tree under which the alignment in view is likeliest, with the support of its "
        "branches. Gaps count as missing data, and hidden rows and columns count too."
    )
    session = window.current
    if LIKELIEST_TREE in session.document.current.trees:
        sentence += " It replaces this version's ML tree, and keeps its root."
    form = LikelihoodForm(window, "Maximum-likelihood tree", sentence, session.document.current)
    if form.ask():
        estimating.build_likeliest(session.jobs, form.choices)


def _has_outgroup(session: Session) -> bool:
    document = session.document
    return bool(document.trees.shown) and 0 < len(document.selection.rows) < len(
        document.current.rows
    )


def _set_support(window: Workspace) -> None:
    bundles = window.current.bundles
    sentence = (
        "A row belongs to a bundle if it has at least this share of its edges in common with it."
    )
    share = ask_share(window, "Bundle support", sentence, "Set", bundles.least_support.value)
    if share is not None:
        bundles.least_support.set(share)
        bundles.as_paths.set(bundles.as_paths.value or not bundles.as_tracks)


TREE = Menu(
    "&Tree",
    [
        _on_node("fold", "&Collapse or Expand the Clade", tree_edits.toggle_fold),
        _on_node("flip", "&Flip the Clade", tree_edits.flip),
        _on_node("reroot", "&Reroot above the Clade", tree_edits.reroot, inner=False),
        Action(
            "root_on_outgroup",
            "Root on the Selected Rows as O&utgroup",
            on_document(tree_edits.root_on_outgroup),
            enabled=when(_has_outgroup),
        ),
        Action(
            "root_at_midpoint",
            "Root at the &Midpoint",
            on_document(tree_edits.root_at_midpoint),
            enabled=WITH_TREE,
        ),
        Action("show_clade", "Open Its Sub-&alignment", _show_clade, enabled=SELECTED),
        None,
        Action(
            "sort_by_tree",
            "Show Rows in &Tree Order",
            on_document(tree_edits.sort_rows),
            enabled=WITH_TREE,
        ),
        Action("file_order", "Show Rows in File &Order", on_document(tree_edits.restore_rows)),
        switch("sort_on_opening", "Sort the Rows on Opening", SORT_SETTING),
        None,
        *map(_build, TREE_METHODS),
        Action(
            "tree:ml", "Build by Ma&ximum Likelihood…", _build_likeliest, enabled=SEVERAL_ALIGNED
        ),
        Action("load_tree", "&Load a Guide Tree…", _load, enabled=SEVERAL_ROWS),
    ],
)
GRAPH = Menu(
    "Consensus &Bundles",
    [
        toggle(
            "bundles:as_paths", "Show as &Paths in the Graph", lambda s: s.bundles.as_paths, ALIGNED
        ),
        toggle("bundles:as_tracks", "Show as &Tracks", lambda s: s.bundles.as_tracks, ALIGNED),
        Action("bundle_support", "&Support Threshold…", _set_support, enabled=ALIGNED),
        Action(
            "group_rows",
            "&Group the Rows by Bundle",
            on_session(lambda s: s.bundles.group_rows()),
            enabled=when(lambda s: s.bundles.found),
        ),
    ],
)
