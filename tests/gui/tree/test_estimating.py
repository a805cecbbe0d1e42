"""Maximum-likelihood trees, the sampler and simulated families, in the window."""

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

import msaview
from msaview.editing.analyses.results import COLUMNS
from msaview.editing.edits import aligning, content_edits
from msaview.editing.storage import archive, journal_file, recovery
from msaview.formats import newick
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.panels.sampler import SamplerPanel
from msaview.methods.running import Request
from msaview.model.alphabet import Alphabet
from msaview.trees.comparing import missing_share, robinson_foulds
from msaview.trees.simulation import Evolution, simulate
from tests.gui.driver import pixels_of
from tests.simulation import simulate_family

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


def test_the_root_and_the_order_outlive_rebuilding_and_a_comparison_replaces_no_tree(user):
    user.open_rows(*TRUTH.sequences)
    build(user, 0)
    user.wait_for_jobs()
    document = user.document
    leaf = int(document.trees.shown.depths[:8].argmin())
    document.selection.set(np.array([leaf]))
    user.trigger("root_on_outgroup")
    first, outgroup = document.trees.shown, document.current.ids[leaf]
    content_edits.keep_rows(document, np.delete(np.arange(8), (leaf + 1) % 8), "Delete Rows")
    build(user, 0)
    user.wait_for_jobs()
    second = document.trees.shown
    assert not document.trees.is_shown_stale and user.tab.tree_header.sort.isChecked()
    assert document.current.ids.tolist().index(outgroup) in second.children[-1]

    titles = []
    user.expect_form(lambda form: form.bootstrap.setValue(20))
    user.expect(lambda d: (titles.extend(c.currentText() for c in d.choices), d.reject()))
    user.trigger("does_it_matter")
    user.wait(lambda: titles)
    assert titles == ["opened: new ML tree", "edited: new ML tree"]
    assert [each.trees["ml"] for each in document.versions] == [first, second]


def test_methods_follow_the_true_tree_only_if_it_is_chosen_and_then_say_so(user):
    user.expect_form(lambda form: (form.rows.setValue(6), form.length.setValue(60)))
    user.trigger("simulate")
    document, true = user.document, user.document.versions[1].trees["true"]
    document.show(document.versions[1])
    for label in ("mafft", "mafft on true tree"):
        aligning.align(user.session.jobs, Request("mafft"))
        user.wait_for_jobs()
        guide = document.current.trees["guide"]
        is_true = np.isclose(guide.lengths.sum(), true.lengths.sum())
        assert (document.current.label, is_true) == (label, "true" in label)
        assert ("built its own guide tree" in user.session.messages.text) != is_true
        document.trees.choose("true")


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
    user.wait(lambda: panel.plot.trace and not panel.plot.trace.is_short)
    assert panel.isVisible()
    user.click_on(panel.stop)
    user.wait_for_jobs()
    made = user.document.current
    assert made.label == "bayesian" and panel.stop.isHidden() and user.document.trees.shown.supports
    assert panel.plot.trace is made.provenance.samples.trace and pixels_of(panel.plot).std()

    user.document.show(truth)
    assert panel.plot.trace is made.provenance.samples.trace and "bayesian" in panel.verdict.text()
    user.document.show(made)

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


def test_the_form_foretells_a_refusal(user, monkeypatch):
    monkeypatch.setattr("msaview.gui.forms.likelihood.available_threads", lambda: 1)
    user.open_rows(*simulate_family(0, 500, 400).sequences)
    said = []

    def read(form):
        for replicates in (0, 10_000):
            form.bootstrap.setValue(replicates)
            said.append(form.forecast.text().split(" about")[0])
            form.layout().activate()
            assert form.seed.height() >= form.seed.minimumSizeHint().height()
        form.reject()

    user.expect(read)
    user.trigger("tree:ml")
    assert said == ["It takes", "It is probably too large: maximum likelihood would need"]
