"""The Export submenu: figures, and data other than the alignment itself."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QSpinBox

from msaview.editing.edits import clipboard
from msaview.formats import graphs, newick, tables
from msaview.graph.consensus import as_sequences, consensus_lines
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.figures import output
from msaview.gui.figures.alignment import USUAL_WRAP, Bars, alignment_figure
from msaview.gui.figures.graph import graph_figure
from msaview.gui.figures.tree import tree_figure
from msaview.gui.forms.asking import Form
from msaview.gui.graph.panel import GraphPanel
from msaview.gui.shell.action import Action, Menu, when
from msaview.gui.shell.menus.conditions import ALIGNED, SELECTED, WITH_TREE
from msaview.gui.shell.saving import Kinds
from msaview.gui.shell.workspace import Workspace


def _export_figure(window: Workspace, title: str, figure: output.Figure) -> None:
    window.saving.export(
        window.current,
        title,
        output.KINDS,
        lambda to: [output.encoded(figure, to.path, to.progress)],
    )


def _alignment_figure(window: Workspace) -> None:
    session, document = window.current, window.current.document
    selection, width = document.selection, document.current.width
    only_selected, with_tracks = (
        QCheckBox("Only the selection"),
        QCheckBox("With the tracks that are shown"),
    )
    only_selected.setEnabled(bool(selection) and not selection.is_one_cell)
    only_selected.setChecked(only_selected.isEnabled())
    with_tracks.setChecked(True)
    wrap = QSpinBox(minimum=10, maximum=2000, value=USUAL_WRAP, suffix=" columns in each block")
    sentence = "A figure of the alignment in its present colours, as SVG, PDF or PNG."
    if not Form(
        window, "Export figure", sentence, "Export…", only_selected, with_tracks, wrap
    ).ask():
        return
    axis = session.viewport.columns
    rows, columns = document.order.rows, axis.in_slots(np.arange(axis.slots))
    if only_selected.isChecked():
        first, stop = selection.columns(width)
        rows, columns = (
            rows[selection.has_rows(rows)],
            columns[(columns >= first) & (columns < stop)],
        )
    stack, tracks = window.tab.tracks.stack, []
    for track in stack.tracks * with_tracks.isChecked():
        if (
            values := track.values_of_cells(window.tab.tracks.sources, columns, axis.unit)
        ) is not None:
            tracks.append(Bars(track.title, values, track.limits(document), track.colour))
    logo = with_tracks.isChecked() and stack.logo_height > 0
    _export_figure(
        window,
        "Export figure",
        alignment_figure(session.cell_colours.colouring, rows, columns, wrap.value(), tracks, logo),
    )


def _tree(window: Workspace) -> None:
    document = window.current.document
    assert document.trees.shown
    text = newick.serialise(
        document.trees.shown.facing(document.order.ranks), document.current.labels
    )
    window.saving.export(
        window.current, "Export tree", {"Newick": (".nwk", ".tree", ".dnd")}, lambda *_: [text]
    )


def _graph(window: Workspace) -> None:
    kinds: Kinds = {"GFA 1": (".gfa",), "GraphML": (".graphml",)}
    window.saving.export_as_job(window.current, "Export graph", kinds, graphs.write)


def _bundles(window: Workspace) -> None:
    session, alignment = window.current, window.current.document.current.alignment()
    support = session.bundles.least_support.value
    window.saving.export_alignment(
        session,
        "Export consensus",
        lambda progress: as_sequences(
            consensus_lines(alignment, support, None, progress), alignment
        ),
    )


def _selection(window: Workspace) -> None:
    session = window.current
    window.saving.export_alignment(
        session, "Export selection", lambda _: clipboard.selected_block(session.document)
    )


def _super_alignment(window: Workspace) -> None:
    session = window.current
    window.saving.export_alignment(
        session, "Export SuperMSA", lambda _: session.confidence.super_alignment()
    )


def _pssm(window: Workspace) -> None:
    document = window.current.document
    assert document.current.tally
    counts = document.current.tally.counts(slice(0, document.current.width))
    window.saving.export(
        window.current,
        "Export PSSM",
        {"CSV": (".csv",)},
        lambda *_: tables.pssm(counts, document.alphabet),
    )


def _results(window: Workspace) -> None:
    session = window.current
    session.results.complete()
    shown = [row.version for row in window.docks.panel(ResultsPanel).rows]
    versions = shown if set(shown) == set(session.results.versions) else session.results.versions
    text = session.results.as_csv(versions)
    window.saving.export(session, "Export results", {"CSV": (".csv",)}, lambda *_: [text])


MENU = Menu(
    "&Export",
    [
        Action(
            "export_figure",
            "&Figure of the Alignment…",
            _alignment_figure,
            ("Ctrl+P",),
            enabled=when(lambda s: s.document.current.width),
        ),
        Action(
            "export_tree_figure",
            "Figure of the Tree…",
            lambda w: _export_figure(w, "Export tree", tree_figure(w.current.document)),
            enabled=WITH_TREE,
        ),
        Action(
            "export_graph_figure",
            "Figure of the Graph…",
            lambda w: _export_figure(
                w, "Export graph", graph_figure(w.docks.panel(GraphPanel).canvas)
            ),
            enabled=ALIGNED,
        ),
        None,
        Action(
            "export_selection",
            "&Selection…",
            _selection,
            enabled=SELECTED,
        ),
        Action("export_tree", "&Tree as Newick…", _tree, enabled=WITH_TREE),
        Action("export_graph", "&Graph as GFA or GraphML…", _graph, enabled=ALIGNED),
        Action("export_bundles", "&Consensus Bundles…", _bundles, enabled=ALIGNED),
        Action(
            "export_pssm", "&PSSM as CSV…", _pssm, enabled=when(lambda s: s.document.current.tally)
        ),
        Action("export_results", "&Results as CSV…", _results, enabled=ALIGNED),
        Action(
            "export_super",
            "Super MSA of the Alternatives…",
            _super_alignment,
            enabled=when(lambda s: s.confidence.ensemble),
        ),
    ],
)
