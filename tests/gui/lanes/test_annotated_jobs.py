"""A seed, a supermatrix and an outbreak, in the window."""

import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from msaview.editing.edits import aligning, content_edits
from msaview.formats.reading import read_file
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.lanes.sets import SetLane
from msaview.gui.panels.annotations import AnnotationsPanel
from msaview.gui.panels.mutations import MutationsPanel
from msaview.methods.revising.adding import Choices
from msaview.methods.running import Request
from msaview.model.column_notes import ColumnSet
from msaview.scoring.base_pairing import BROKEN, COVARIES, HOLDS, ONE_SIDE_CHANGED, UNPAIRED
from tests.gui.driver import LEFT, pixels_of
from tests.paths import DATA, EXAMPLES
from tests.simulation import random_bases
from tests.support import alignment_of, needs_data, simple_scheme

SEED = """# STOCKHOLM 1.0
#=GF ID hairpin
a GG-AAACC
b GG-AAACC
c AG-AAACU
d GG-AAACU
e G-GAAACC
#=GC SS_cons <<....>>
//
"""
GENOME = "CCATGAAACATGTCTAACC"


def open_text(user, name, text):
    (user.folder / name).write_text(text)
    user.open(user.folder / name)


def attach(user, name, text):
    (user.folder / name).write_text(text)
    user.expect_file_dialog(user.folder / name)
    user.trigger("attach")


def export(user, command, name):
    user.expect_file_dialog(user.folder / name)
    user.trigger(command)
    return (user.folder / name).read_text()


def tick(check_list, index):
    item = check_list.topLevelItem(index)
    is_ticked = item.checkState(0) == Qt.CheckState.Checked
    item.setCheckState(0, Qt.CheckState.Unchecked if is_ticked else Qt.CheckState.Checked)


def test_a_broken_pair_is_seen_mended_live_and_saved_with_its_structure(user):
    open_text(user, "seed.sto", SEED)

    def states(column):
        colouring = user.session.cell_colours.colouring
        return colouring.cells(np.arange(5), np.array([column]))[1].ravel().tolist()

    assert states(0) == [HOLDS, HOLDS, COVARIES, ONE_SIDE_CHANGED, HOLDS]
    assert (states(6)[4], states(4)[4]) == (BROKEN, UNPAIRED) and user.tab.legend.isVisible()
    user.click(4, 6)
    assert "pairs with 2: C·- is broken" in user.status.position.text()
    user.keys("F4")
    assert user.selected == ([4], 1, 2)
    user.press(4, 2)
    user.move(4, 1)
    assert states(6)[4] == HOLDS and "<b>10</b>" in user.status.pairs.text()
    assert "(+1)" in user.status.pairs.text()
    user.release(4, 1)
    user.expect_form(lambda form: form.text.appendPlainText("CC  <b>mended</b>"))
    user.trigger("edit_header")
    assert "<b>mended</b>" in user.panel(AnnotationsPanel).notes.toPlainText()
    user.keys("Ctrl+S")
    mended = SEED.replace("G-G", "GG-").replace("hairpin", "hairpin #=GF CC <b>mended</b>")
    assert (user.folder / "seed.sto").read_text().split() == mended.split()
    assert not user.is_marked_unsaved
    user.keys("Ctrl+Shift+A", "Ctrl+Shift+E", "Ctrl+R")
    user.wait_for_jobs()
    assert user.document.current.notes.structure.text == b"<<...>>"


def test_a_refused_line_keeps_its_form_open(user):
    open_text(user, "seed.sto", SEED)
    user.click(0, 0)

    def fill(form):
        form.symbols.setText(".")
        form.accept()
        assert form.isVisible() and "no partner" in form.cause.text()
        form.tag.setCurrentText("mine")
        form.symbols.setText("*")

    user.expect_form(fill)
    user.trigger("write_line")
    assert user.document.current.notes.lines[1] == ("mine", b"*.......")
    assert [each.title for each in user.tab.lanes.lanes] == ["SS_cons", "mine"]


def test_a_partition_is_shown_and_stays_right_through_realigning_and_trimming(user):
    user.open_rows("ACGTTGCA---ggatcca", "ACGTTGCA---gatcca-", "-ACGTTGCA--ggatcca")
    attach(user, "genes.part", "DNA, one = 1-11\nDNA, two = 12-18\n")
    lanes = user.tab.lanes
    QTest.mouseDClick(lanes, LEFT, pos=QPoint(user.point(0, 3).x(), 8))
    assert user.selected[1:] == (0, 11)
    user.trigger("realign_columns")
    user.wait_for_jobs()
    assert user.selected[1:] == (0, len(user.document.current.notes.sets[0].columns)) != (0, 11)
    user.expect_form()
    user.trigger("drop_gappy")
    assert export(user, "export_partition", "p.part") == "DNA, one = 1-8\nDNA, two = 9-15\n"
    export(user, "save_as", "all.nex")
    one, two = read_file(user.folder / "all.nex").alignment.annotations.columns.sets
    assert (len(one.columns), len(two.columns)) == (8, 7)
    tick(user.panel(AnnotationsPanel).sets, 1)
    assert "unassigned = 9-15" in export(user, "export_partition", "q.part")


def test_a_partition_in_a_file_of_its_own_is_on_disk_only_while_it_fits(user):
    user.open_rows("ACGT-GCAGGATCCA", "ACGT-GCAGGATCCA")
    attach(user, "genes.part", "DNA, one = 1-8\nDNA, two = 9-15\n")
    messages = user.session.messages
    assert "Attached 2" in messages.text and messages.is_calm
    user.keys("Ctrl+S")
    export(user, "export_partition", "p.part")
    assert not user.is_marked_unsaved
    user.keys("Ctrl+E", "Ctrl+S")
    assert "may no longer fit" in messages.text and user.is_marked_unsaved
    export(user, "export_partition", "q.part")
    user.keys("Ctrl+S")
    assert "may no longer fit" not in messages.text and not user.is_marked_unsaved
    (user.folder / "q.part").unlink()
    assert [each.text for each in user.session.on_disk.losses()] == ["the column sets"]


def test_realigning_tells_how_many_residues_an_exset_gains_or_loses(user):
    rows = "a ACGTTGCAGGATCCA----\nb ACGTTGCAGGATCCA----\nc ----ACGTTGCAGGATCCA\n"
    open_text(
        user,
        "m.nex",
        "#NEXUS\nbegin data; dimensions ntax=3 nchar=19; format datatype=dna gap=-;\n"
        f"matrix\n{rows};end;\nbegin assumptions; exset * bad = 5-8; end;\n",
    )
    user.trigger("align")
    user.wait_for_jobs()
    assert user.rows == ["ACGTTGCAGGATCCA"] * 3
    assert user.document.current.notes.sets[0].columns.tolist() == [4, 5, 6, 7]
    [warning] = user.document.current.provenance.warnings
    assert warning.message == "“auto” moved 8 residues into or out of the EXSET"
    user.document.selection.set(np.arange(3), 14, 15)
    user.trigger("delete_columns")
    assert user.document.current.standing_warnings() == (warning,)


def test_what_attaching_said_goes_with_undo(user):
    user.open_rows("ACGTGCAGGATCCA", "ACGTGCAGGATCCA")
    attach(user, "genes.part", "DNA, one = 1-8\n")
    assert "leaves out 6 of 14 columns" in user.session.messages.text
    user.trigger("undo")
    assert not user.session.messages.text


def test_the_figure_form_remembers_what_was_changed(user):
    user.open_rows(GENOME, GENOME)
    seen = []

    def change(form):
        seen.append((form.single.isChecked(), form.points.value(), form.paper.currentIndex()))
        form.single.setChecked(True)
        form.points.setValue(6)
        form.paper.setCurrentIndex(1)
        form.reject()

    for _ in range(2):
        user.expect(change)
        user.trigger("export_figure")
    assert seen == [(False, 8, 0), (True, 6, 1)]


def outbreak(user):
    changed = GENOME.replace("AAACAT", "AGACAC")
    user.open_rows(
        changed,
        GENOME,
        GENOME.replace("CAT", "---", 2).replace("C---", "CCAT"),
        changed,
        names=["a<&>", "ref", "c", "d"],
    )
    user.click(1, 0)
    user.trigger("reference")
    attach(user, "genes.gff3", "ref\t.\tCDS\t3\t17\t.\t+\t0\tgene=<S>\n")
    attach(user, "table.csv", "name,country\na<&>,Peru\nref,<i>Fiji\nc,Cuba\nd,Peru\n")
    user.wait_for_jobs()


def test_mutations_are_listed_linked_to_the_grid_and_exported(user):
    outbreak(user)
    user.trigger("mutations")
    panel = user.panel(MutationsPanel)
    user.wait(lambda: panel.model.variants)
    assert [each.protein_change for each in panel.model.variants] == [
        "K2R",
        "H3H",
        "H3del",
        "K2R",
        "H3H",
    ]
    shown = [panel.model.index(line, 5).data() for line in range(3)]
    assert shown == ["K2R", "H3H  (silent)", "H3del"]
    assert "&lt;S&gt;: K2R" in panel.model.index(0, 5).data(Qt.ItemDataRole.ToolTipRole)
    user.click_on(panel.table.viewport(), panel.table.visualRect(panel.model.index(2, 0)).center())
    assert user.selected == ([2], 8, 11)
    user.click(3, 6)
    assert panel.table.currentIndex().row() == 3
    user.document.selection.set(np.array([2]))
    user.document.selection.clear()
    assert export(user, "export_mutations:tsv", "m.tsv").splitlines()[1:] == [
        "c\t9\tCAT\t-\t<S>\tH3del"
    ]
    assert "\t8\t.\tACAT\tA\t" in export(user, "export_mutations:vcf", "m.vcf")
    assert "CDS\t3\t17\t.\t+\t0" in export(user, "export_features", "f.gff3")
    user.keys("F6")
    assert user.selected[1:] == (6, 7)
    user.keys("Shift+F6")
    assert user.selected[1:] == (10, 11)


def test_a_value_keeps_its_colour_when_other_rows_go(user):
    outbreak(user)
    looks = user.session.looks
    looks.overlay(colour_column="country")
    before = [looks.row_colours.colour_of(row) for row in range(4)]
    content_edits.keep_rows(user.document, np.array([0, 3]), "Delete Rows")
    assert [looks.row_colours.colour_of(row) for row in range(2)] == before[::3]


def test_informative_sites_need_two_rows_for_each_variant_and_insertions_are_numbered(user):
    user.open_rows("ACGT-ACGTA", "ACGT-TCGTA", "AGGTCACGTC", "AGGTCACGTG")
    user.session.looks.reference_id.set(0)
    user.trigger("only_informative")
    assert user.session.viewport.columns.shown.tolist() == [1, 4]
    user.trigger("only_variable")
    assert user.session.viewport.columns.shown.tolist() == [1, 4, 5, 9]
    user.expect_form()
    texts = [
        each.strip() for each in ET.fromstring(export(user, "export_figure", "f.svg")).itertext()
    ]
    assert [each for each in texts if each[:1].isdigit()] == ["2", "4+", "5", "9"]


@pytest.mark.parametrize("site", [1, 2])
def test_every_variable_site_is_numbered_beside_a_long_deletion(user, site):
    reference, sites = "A" * 200, [at + more for at in (10, 31, 52) for more in range(site)]
    changed = "".join("C" if at in sites else "A" for at in range(200))
    user.open_rows(reference, changed[:120] + "-" * 26 + changed[146:])
    user.session.looks.reference_id.set(0)
    user.trigger("only_variable")
    assert user.session.viewport.columns.is_scattered == (site == 1)
    user.expect_form()
    texts = ET.fromstring(export(user, "export_figure", "f.svg")).itertext()
    numbers = [int(each) for each in texts if each.strip().isdigit()]
    assert numbers == [at + 1 for at in (*sites, *range(120, 146))]


def test_metadata_colours_groups_and_goes_into_a_figure_of_the_variable_sites(user):
    outbreak(user)
    box = user.panel(AnnotationsPanel).metadata
    box.column.setCurrentText("country")
    box.colours.click()
    box.group.click()
    assert user.document.order.rows.tolist() == [1, 2, 0, 3] and not user.document.order.is_as_saved
    peru = QColor(user.session.looks.row_colours.colour_of(0)).rgb()
    assert pixels_of(user.tab.names)[user.point(3, 0).y(), -2] == peru
    assert (pixels_of(user.tab.tree) == peru).any()
    box.collapse.click()
    assert len(user.document.order) == 3
    user.trigger("show_rows")
    user.trigger("dots")
    user.trigger("only_variable")
    assert user.session.viewport.columns.shown.tolist() == [6, 8, 9, 10]
    user.expect_form(
        lambda form: [
            each.setChecked(each.isEnabled()) for each in form.findChildren(type(form.single))
        ]
    )
    texts = {
        each.strip() for each in ET.fromstring(export(user, "export_figure", "f.svg")).itertext()
    }
    assert {"a<&>", "ref ★", "<i>Fiji", "<S>", "·"} <= texts
    user.expect_file_dialog(user.folder / "all.msaview")
    user.trigger("save_project")
    overlays = user.session.looks.overlays.value
    user.keys("Ctrl+W")
    user.open(user.folder / "all.msaview")
    assert user.session.looks.overlays.value == overlays and not user.is_marked_unsaved


def test_features_are_drawn_switched_off_made_and_scored(user):
    user.open(EXAMPLES / "beta-globin-genes.gb")
    panel, looks = user.panel(AnnotationsPanel), user.session.looks
    user.wait(panel.isVisible)

    def is_drawn(kind):
        return (pixels_of(user.tab.grid) == looks.feature_kinds.colours[kind].rgb()).any()

    assert is_drawn("mRNA")
    tick(panel.kinds, 0)
    assert not is_drawn("mRNA")
    user.document.selection.set(np.arange(6), 2, 5)
    user.expect_form()
    user.trigger("new_feature")
    user.keys("Ctrl+Shift+A")
    assert is_drawn("site") and user.is_marked_unsaved
    user.keys("Ctrl+R")
    user.wait_for_jobs()
    user.trigger("dock:results")
    results = user.panel(ResultsPanel)
    results.site_kind.textActivated.emit("CDS")
    user.wait(lambda: re.fullmatch(r"9\d\.\d%", results.rows[0].text(12)))


def test_align_keeps_codon_positions_and_unaligning_keeps_the_partition(user):
    user.open_rows(
        "ATGAAATGGCATTGTGATacgtac", "ATGTGGCATTGTGAT---cgtac-", "ATGAAATGGCATTGTGAT------"
    )
    attach(user, "p.part", "DNA, a = 1-18\\3\nDNA, b = 2-18\\3\nDNA, c = 3-18\\3\nDNA, d = 19-24\n")
    user.keys("Ctrl+R")
    user.wait_for_jobs()
    assert (
        user.rows[1] == "ATG---TGGCATTGTGAT-cgtac"
        and "another part" not in user.tab.banner.text.text()
    )
    sets = user.document.current.notes.sets
    assert sets[2].columns.tolist() == [2, 5, 8, 11, 14, 17]
    user.keys("Ctrl+Shift+A", "Ctrl+Shift+E")
    assert user.document.current.ragged and not user.tab.lanes.lanes
    user.keys("Ctrl+R")
    user.wait_for_jobs()
    assert [each.name for each in user.document.current.notes.sets] == list("abcd")


def test_a_double_click_takes_one_piece_of_a_set_with_its_whole_codons():
    sets = {
        "rna": [0, 1, 20, 21, 22],
        "first": range(2, 20, 3),
        "rest": np.setdiff1d(range(2, 20), range(2, 20, 3)),
    }
    lane = SetLane(
        tuple(
            ColumnSet.of(name, np.array(each))._replace(is_part=True) for name, each in sets.items()
        )
    )
    assert lane.at(21, 0) == ("rna, 5 columns in 2 pieces", range(20, 23))
    assert lane.at(5, 0)[1] == lane.at(6, 0)[1] == range(2, 20)


def test_a_result_that_breaks_base_pairs_says_so(user):
    rows = ["GGGGAAAACCCCAAAA", "CCCCAAAAGGGGAAAA"]
    text = "".join(f"s{at} {row}\n" for at, row in enumerate(rows))
    (path := user.folder / "a.sto").write_text(
        f"# STOCKHOLM 1.0\n{text}#=GC SS_cons <<<<....>>>>....\n//\n"
    )
    user.open(path)
    user.document.scoring.set_scheme(simple_scheme(5, -4, 1, free_ends=True))
    aligning.align(user.session.jobs, Request("exact"))
    user.wait_for_jobs()
    [warning] = user.document.current.provenance.warnings
    assert "base pairs hold, against 8" in warning.message


def test_differences_mark_what_a_row_lacks_of_the_reference_but_not_its_ends(user):
    user.open_rows("ACGT-ACG", "--G--AC-")
    user.session.looks.reference_id.set(0)
    user.trigger("colours:differences")
    _, inks = user.session.cell_colours.colouring.cells(np.array([1]), np.arange(8))
    assert np.flatnonzero(inks[0]).tolist() == [3]


@needs_data
def test_advice_that_breaks_base_pairs_says_so_and_is_not_recommended(user):
    open_text(user, "seed.sto", (DATA / "annotations/stockholm/RF00233_Tymo.sto").read_text())

    def pairs():
        opened, found, text = {}, [], user.document.current.notes.structure.text.decode()
        for column, sign in enumerate(text):
            if sign == "<" or sign.isupper():
                opened.setdefault(sign, []).append(column)
            elif sign == ">" or sign.islower():
                found.append((opened[sign.upper().replace(">", "<")].pop(), column))
        return sum(row[i] + row[j] in "AU UA GC CG GU UG" for row in user.rows for i, j in found)

    before = pairs()
    user.keys("F9")
    user.wait(lambda: user.tab.panes.panes)
    accept = user.tab.panes.panes[0].take
    promise, role = accept.text(), accept.property("role")
    assert not role and "keeps more base pairs" in user.tab.review_bar.text.text()
    accept.click()
    assert f"{before - pairs()} base pairs fewer" in promise
    assert f"<b>{pairs()}</b>" in user.status.pairs.text()
    user.wait(lambda: user.session.ranking.expected(user.document.current))
    assert user.session.ranking.best_among(list(user.document.versions))[0].label == "opened"
    assert user.status.best.text() == "my best"  # its figure would crowd out a pair's verdict


def test_saving_says_that_a_cropped_row_with_features_loses_its_numbers(user):
    user.open_rows(GENOME, GENOME)
    attach(user, "g.gff", "s0\t.\tCDS\t3\t17\t.\t+\t0\tgene=S\n")
    user.document.selection.set(np.arange(2), 0, 2)
    user.trigger("delete_columns")
    export(user, "save_as", "cropped.fa")
    assert "numbers of s0, which will count from 1" in user.session.messages.text


def test_aligning_without_gaps_lists_the_residues_that_changed_their_part(user):
    """The N that changes its part does not count."""
    user.open_rows("ACGTTGCAGGATCCAT--", "ACGTTGCAGGATCCAT--", "--ACGTTGCNGGATCCAT")
    attach(user, "genes.part", "DNA, one = 1-8\nDNA, two = 9-18\n")
    user.keys("Ctrl+Shift+E")
    user.trigger("align")
    user.wait_for_jobs()
    [warning] = user.document.current.standing_warnings()
    assert warning.message.startswith("“auto” moved 1 residue into another part")


def test_opening_a_nexus_file_of_sets_alone_attaches_them(user):
    sets = user.folder / "genes.nex"
    sets.write_text("#NEXUS\nbegin sets;\ncharset one = 1-3;\ncharset two = 4-6;\nend;\n")
    user.expect_message()
    user.window.opening.open(sets)
    user.open_rows("ACGTAC", "AC-TAC")
    user.window.opening.open(sets)
    assert [each.name for each in user.document.current.notes.partition] == ["one", "two"]
    whole = user.folder / "all.nex"
    matrix = "begin data; dimensions ntax=1 nchar=6; format datatype=dna; MATRIX a ACGTAC; end;"
    whole.write_text(sets.read_text().replace("\n", f"\n{matrix}\n", 1))
    user.open(whole)
    assert user.window.tabs.count() == 2


def test_new_rows_bring_back_just_the_hidden_sites_where_they_differ(user):
    gene = random_bases(np.random.default_rng(0), 300)
    other = gene[:20] + ("C" if gene[20] == "A" else "A") + gene[21:105] + "NN" + gene[107:]
    user.open_rows(gene, other)
    user.trigger("only_variable")
    primer = gene[100:112] + ("C" if gene[112] == "A" else "A") + gene[113:125]
    aligning.add_sequences(
        user.session.jobs, alignment_of(primer, gene[:200] + gene[206:]), Choices()
    )
    user.wait_for_jobs()
    lacked = np.flatnonzero(user.document.current.cells[3] == ord("-")).tolist()
    assert user.session.viewport.columns.shown.tolist() == [20, 112, *lacked] and len(lacked) == 6


def test_the_preview_says_when_it_shows_only_a_part_of_the_page(user):
    user.open_rows(*["ACGT" * 750] * 30)
    said = []

    def read(form):
        for is_single in (False, True):
            form.single.setChecked(is_single)
            form.refresh()
            said.append(form.state.text().split(" 1 of")[0])
        form.reject()

    user.expect(read)
    user.trigger("export_figure")
    assert said == ["Page", "Only the top of page"]


def test_the_consensus_of_very_few_of_many_rows_has_no_capitals(user):
    user.open_rows(*["MKVLAG"] * 3, *["---LAG"] * 197)
    letters, _ = user.session.cell_colours.colouring.consensus_cells(np.arange(6))
    assert letters.tobytes() == b"mkvLAG"
