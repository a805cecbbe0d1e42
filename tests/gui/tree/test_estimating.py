"""Maximum-likelihood trees, the sampler and simulated families, in the window."""

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

import msaview
from msaview.editing.analyses.results import COLUMNS
from msaview.editing.edits import content_edits
from msaview.editing.storage import archive, journal_file, recovery
from msaview.formats import newick
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.panels.sampler import SamplerPanel
from msaview.model.alphabet import Alphabet
from msaview.trees.comparing import missing_share, robinson_foulds
from msaview.trees.simulation import Evolution, simulate
from tests.gui.driver import pixels_of

TRUTH, TREE = simulate(8, 300, Evolution.usual(Alphabet.DNA), 4, 0.3)


def build(user, replicates=20):
    user.expect_form(lambda form: form.bootstrap.setValue(replicates))
    user.trigger("tree:ml")


def stored_copies(user):
    """Through the journal, and through a project."""
    assert user.session.journal.flush()
    [path] = journal_file.journal_folder().glob("*.journal")
    yield recovery.Orphan(path, None).read().document
    archive.save_project(user.session.on_disk, user.folder / "work.msaview")
    yield archive.open_document(user.folder / "work.msaview")[0].document


def test_a_tree_has_support_goes_stale_and_is_kept(user):
    user.open_rows(*TRUTH.sequences)
    build(user)
    user.wait_for_jobs()
    trees, header = user.document.trees, user.tab.tree_header
    assert header.source.currentText() == "ML tree" and header.stale.isHidden()
    assert robinson_foulds(trees.shown, TREE)[0] == 0 and user.is_marked_unsaved
    good = int(trees.shown.is_supported.sum())
    user.document.selection.set(np.array([3]))
    user.trigger("root_on_outgroup")
    assert 3 in trees.shown.children[-1] and header.stale.isHidden()
    user.trigger("root_at_midpoint")
    assert trees.shown.is_supported.sum() == good > 2

    user.expect_file_dialog(user.folder / "tree.nwk")
    user.trigger("export_tree")
    written = newick.parse((user.folder / "tree.nwk").read_bytes(), user.document.current.rows)
    assert sorted(written.supports) == sorted(trees.shown.supports) and not user.is_marked_unsaved

    user.click(2, 20)
    user.keys("Space")
    assert not header.stale.isHidden()
    user.keys("Ctrl+Z")
    assert header.stale.isHidden()
    user.trigger("redo")
    for copy in stored_copies(user):
        assert copy.trees.shown.supports == trees.shown.supports and copy.trees.is_shown_stale
        assert "log-likelihood" in copy.trees.shown.about
        assert not copy.trees.is_stale(copy.versions[0], "ml")
    user.expect_form(lambda form: form.bootstrap.setValue(0))
    user.click_on(header.stale)
    user.wait_for_jobs()
    assert header.stale.isHidden() and not trees.shown.supports


def test_a_tree_that_comes_after_a_row_was_deleted_fits_and_is_stale(user):
    user.open_rows(*TRUTH.sequences)
    build(user)
    content_edits.keep_rows(user.document, np.arange(1, 8), "Delete Rows")
    user.wait_for_jobs()
    assert user.document.trees.shown.leaf_count == 7 and user.document.trees.is_shown_stale
    assert user.document.versions[0].trees["ml"].leaf_count == 8


def test_an_edit_that_regroups_the_rows_is_found_to_matter(user):
    """The run of C and G is shared by rows 0 and 1 as given, and by rows 0 and 2 after the edit."""
    core, run, gap = "ACGTTGCATGCAAGCT" * 3, "CCGCGGCGCCGG", "-" * 12
    other = run.translate(str.maketrans("CG", "AT"))
    ends = [run + other, other + run, other + other]
    user.open_rows(*(core + each for each in [run + gap, *ends]))
    moved = [gap + run, *ends]
    path = user.write_rows("edited.fa", *(core + each for each in moved))
    user.expect_file_dialog(path)
    user.trigger("add_version")
    user.wait(lambda: len(user.document.versions) == 2)
    user.document.show(user.document.versions[1])
    verdicts = []

    def read(dialog):
        pixels_of(dialog)
        verdicts.append(dialog.verdict.text())
        dialog.reject()

    user.expect_form(lambda form: form.bootstrap.setValue(20))
    user.expect(read)
    user.trigger("does_it_matter")
    user.wait(lambda: verdicts)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert "are red: 1 on the left, and 1 on the right" in verdicts[0]


def test_a_class_simulates_samples_and_sees_q_and_tree_error(user):
    user.expect_form(lambda form: (form.rows.setValue(6), form.length.setValue(60)))
    user.trigger("simulate")
    truth = user.document.versions[1]
    assert user.document.current.ragged and truth.label == "truth"
    user.wait(lambda: user.session.journal)
    user.expect_form(lambda form: form.fields["sweeps"].setValue(50_000))
    user.trigger("method:bayesian")
    panel = user.panel(SamplerPanel)
    user.wait(lambda: panel.plot.trace and panel.plot.trace.values.shape[1] > 1)
    assert panel.isVisible()
    user.click_on(panel.stop)
    user.wait_for_jobs()
    made = user.document.current
    assert made.label == "bayesian" and panel.stop.isHidden() and user.document.trees.shown.supports
    assert panel.plot.trace is made.provenance.samples.trace and pixels_of(panel.plot).std()

    user.window.docks.bring_forward("results")
    results = user.panel(ResultsPanel).results
    user.wait(lambda: results.figures(made)[COLUMNS.index("Q")])
    figures = dict(zip(COLUMNS, results.figures(made), strict=True))
    assert figures["Q"] == msaview.compare(made.view(), truth.view())["q"]
    assert figures["Tree error"] == missing_share(made.trees["guide"], truth.trees["true"])

    layouts = made.provenance.samples.layouts
    user.expect_file_dialog(user.folder / "super.fa")
    user.trigger("export_super")
    width = made.width + sum(each.shape[1] for each in layouts)
    assert msaview.read(user.folder / "super.fa").width == width > 2 * made.width
    for copy in stored_copies(user):
        samples = copy.current.provenance.samples
        assert all(map(np.array_equal, samples.layouts, layouts)) and copy.versions[1].is_truth
        assert samples.trace.verdict == panel.plot.trace.verdict and not copy.trees.is_shown_stale
