"""The Export submenu: figures, and data other than the alignment itself."""

from collections.abc import Iterable

from msaview.editing.edits import clipboard
from msaview.formats import feature_files, graphs, newick, partitions, tables, variant_tables
from msaview.formats.registry import FORMATS
from msaview.graph.consensus import as_sequences, consensus_lines
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.figures import output
from msaview.gui.figures.form import AlignmentChoices, FigureForm
from msaview.gui.figures.graph import graph_figure
from msaview.gui.figures.pages import Figure
from msaview.gui.figures.tree import tree_figure
from msaview.gui.graph.panel import GraphPanel
from msaview.gui.panels.mutations import MutationsPanel
from msaview.gui.shell.action import Action, Menu, when
from msaview.gui.shell.menus.conditions import (
    ALIGNED,
    NUCLEOTIDES,
    SELECTED,
    WITH_REFERENCE,
    WITH_TREE,
)
from msaview.gui.shell.saving import Kinds, Target
from msaview.gui.shell.workspace import Workspace
from msaview.gui.structure.panel import StructurePanel
from msaview.model.wording import counted
from msaview.scoring.variants import Reference


def _export_figure(window: Workspace, title: str, figure: Figure) -> None:
    window.saving.export(
        window.current,
        title,
        output.KINDS,
        lambda to: [output.encoded(figure, to.path, to.progress)],
    )


def _alignment_figure(window: Workspace) -> None:
    choices = AlignmentChoices(window.current.cell_colours, window.tab.tracks)
    sentence = "The alignment as it is shown. A PDF has these pages; an SVG or PNG is one picture."
    form = FigureForm(window, sentence, choices.maker, *choices.boxes.values(), choices.wrap)
    form.remember_in(window.current.figure_choices)
    if form.ask() and form.figure:
        _export_figure(window, "Export figure", form.figure)


def _tree_figure(window: Workspace) -> None:
    make = tree_figure(window.current.document, window.current.looks)
    sentence = "The tree as it is shown. A PDF has these pages; an SVG or PNG is one picture."
    if window.current.document.trees.is_shown_stale:
        sentence += " The alignment has changed since this tree was built."
    form = FigureForm(window, sentence, lambda: make)
    form.remember_in(window.current.figure_choices)
    if form.ask() and form.figure:
        _export_figure(window, "Export a figure of the tree", form.figure)


def _structure_figure(window: Workspace) -> None:
    from msaview.gui.figures.structure import structure_figure

    figure = structure_figure(window.docks.panel(StructurePanel).canvas)
    _export_figure(window, "Export structures", figure)


def _tree(window: Workspace) -> None:
    document = window.current.document
    tree, is_stale = document.trees.shown, document.trees.is_shown_stale
    assert tree
    text = newick.serialise(tree.facing(document.order.ranks), document.current.labels)

    def content(target: Target) -> Iterable[bytes]:
        target.notices.extend(["The alignment has changed since this tree was built."] * is_stale)
        return [text]

    kinds: Kinds = {"Newick": (".nwk", ".tree", ".dnd")}
    if window.saving.export(window.current, "Export tree", kinds, content):
        document.trees.note_exported(tree)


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
    if session.evidence.busy:
        session.messages.tell("Expected accuracy is still being worked out, so the table lacks it.")
    session.results.complete()
    shown = [row.version for row in window.docks.panel(ResultsPanel).rows]
    versions = shown if set(shown) == set(session.results.versions) else session.results.versions
    text = session.results.as_csv(versions)
    window.saving.export(session, "Export results", {"CSV": (".csv",)}, lambda *_: [text])


def _features(window: Workspace) -> None:
    document = window.current.document
    window.saving.export(
        window.current,
        "Export features",
        {"GFF3": (".gff3", ".gff")},
        lambda to: feature_files.serialise(document.alignment_to_save(), to.notices),
    )


def _partition(window: Workspace) -> None:
    document = window.current.document
    kinds: Kinds = {
        partitions.IQ_TREE: (".nex",),
        partitions.RAXML_NG: (".part",),
        partitions.RAXML: (".part",),
    }

    def content(target: Target) -> Iterable[bytes]:
        is_nexus = target.path.suffix.lower() in FORMATS["nexus"].extensions
        program = partitions.IQ_TREE if is_nexus else target.kind
        if target.path.suffix.lower() == ".part" and program == partitions.IQ_TREE:
            has_models = any("+" in each.model for each in document.current.notes.sets)
            program = partitions.RAXML_NG if has_models else partitions.RAXML
        return partitions.serialise(document.annotated(), program, target.notices)

    session, notes = window.current, document.current.notes
    if path := window.saving.export(session, "Export partition", kinds, content):
        session.on_disk.note_partition_exported(path, notes)


def _mutations(window: Workspace, kind: str) -> None:
    """Of the rows that the panel lists."""
    session = window.current
    row, rows = session.looks.reference_row, session.mutations.rows
    if not window.docks.panel(MutationsPanel).isVisible():
        rows = session.document.order.every_row.tolist()
    assert row is not None

    def content(target: Target) -> Iterable[bytes]:
        reference = Reference(session.document.annotated(), row, session.genetic_code)
        found = reference.variants(rows, target.progress)
        if len(rows) < len(reference.alignment):
            target.notices.append(
                f"Like the table, it is about {counted(len(rows), 'sequence')} only."
            )
        if kind == "vcf":
            return variant_tables.vcf(reference, rows, found, target.notices)
        return variant_tables.tsv(reference, found, bool(reference.genes))

    window.saving.export(session, "Export mutations", {kind.upper(): (f".{kind}",)}, content)


def _export_mutations(kind: str) -> Action:
    return Action(
        f"export_mutations:{kind}",
        f"Mutations as {kind.upper()}…",
        lambda w: _mutations(w, kind),
        enabled=lambda w: WITH_REFERENCE(w) and ALIGNED(w) and (kind == "tsv" or NUCLEOTIDES(w)),
    )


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
            _tree_figure,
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
        Action(
            "export_structure_figure",
            "Figure of the 3D Structures…",
            _structure_figure,
            enabled=when(lambda s: s.document.annotations.value.structures),
        ),
        None,
        Action(
            "export_selection",
            "&Selection…",
            _selection,
            enabled=SELECTED,
        ),
        Action(
            "export_features",
            "Features as GFF3…",
            _features,
            enabled=when(lambda s: s.document.annotations.value.features),
        ),
        Action(
            "export_partition",
            "Partition for IQ-TREE or RAxML…",
            _partition,
            enabled=when(lambda s: s.document.current.notes.partition),
        ),
        *map(_export_mutations, variant_tables.FORMATS),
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
            enabled=when(lambda s: s.confidence.has_alternatives),
        ),
    ],
)
