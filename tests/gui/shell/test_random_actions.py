"""Random commands from the action table.

MSAVIEW_RANDOM_ACTIONS sets how many for each seed, and MSAVIEW_RANDOM_SEEDS how many seeds.
"""

import os
import random

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from msaview.editing.edits import annotating, column_noting
from msaview.gui.forms.asking import Form
from tests.editing.documents import select
from tests.gui.driver import NONE, SHIFT

COUNT = int(os.environ.get("MSAVIEW_RANDOM_ACTIONS", "250"))
SEEDS = int(os.environ.get("MSAVIEW_RANDOM_SEEDS", "4"))
DOCUMENTS = [
    ["", ""],
    ["ACGT-ACGTA"],
    ["MKVLAAGHTEW", "MKILGHSE", "", "MRVLWWAGYTDWK"],
    ["ATGAAA---TGTCATGAT", "ATGAAATGGTGTCA-GAT", "ATG-AATGGTGACATGAT", "ATGCAATGG--TCATGCT"],
]
# These are meant to change residues, to bring in other ones, or to end the test.
REWRITING = {
    "delete_columns",
    "crop",
    "cut",
    "delete_residues",
    "drop_gappy",
    "reverse_complement",
    "trim",
    "mask",
    "paste",
    "rename",
}
LEFT_OUT = ("quit", "example:", "theme:", "save")
FREQUENT = ["undo", "redo", "insert", "delete_left", "slide_right", "align", "cancel_jobs"] * 3


def residues(version):
    return {
        row.id: cells.tobytes().replace(b"-", b"")
        for row, cells in zip(version.rows, version.cells, strict=True)
    }


def annotate(user):
    document = user.document
    if document.current.width:
        select(document, range(len(document.current.rows)), 0, 9)
        annotating.add_feature(document, "CDS", "g")
        annotating.change(document, "", {"metadata": {0: {"place": "x"}}})
        column_noting.write_on_line(document, "SS", "H", 0)
        column_noting.add_set(document, "gene", by_codon_position=True)
        column_noting.pair_ends(document)
        user.session.looks.overlay(
            shown_column="place", colour_column="place", group_column="place"
        )
        user.session.looks.reference_id.set(0)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_order_of_commands_raises_or_changes_a_residue(user, seed):
    rng, window = random.Random(seed), user.window
    names = [name for name in window.commands.table if not name.startswith(LEFT_OUT)] + FREQUENT
    if seed % 2 == 0:
        names = [name for name in names if name not in REWRITING]

    def answer(dialog):
        user.expect(answer)
        dialog.repaint()
        if isinstance(dialog, Form) and dialog.ok.isEnabled() and rng.random() < 0.7:
            dialog.accept()
            if dialog.isVisible():
                dialog.reject()
        elif isinstance(dialog, QMessageBox):
            max(dialog.buttons(), key=lambda button: button.text() == "Discard").click()
        else:
            dialog.reject()

    def anywhere():
        document = user.document
        return rng.choice(document.order.rows), rng.randrange(min(40, document.current.width) + 1)

    window.settings.set("methods/bayesian/sweeps", "3")
    user.expect(answer)
    known = {}
    for _ in range(COUNT):
        chance = rng.random()
        if not window.session or chance < 0.02:
            user.open_rows(*rng.choice(DOCUMENTS))
            if seed % 4 > 1:
                annotate(user)
        elif window.tabs.count() > 4:
            window.close_tab(rng.randrange(window.tabs.count()))
        elif chance < 0.04:
            window.tabs.setCurrentIndex(rng.randrange(window.tabs.count()))
        elif chance < 0.08:
            user.document.show(rng.choice(user.document.versions))
        elif chance < 0.1:
            user.wait_for_jobs()
        elif chance < 0.22:
            user.click(*anywhere(), rng.choice([NONE, SHIFT]))
        elif chance < 0.3:
            user.drag(anywhere(), anywhere())
        else:
            window.commands[
                rng.choice([name for name in names if window.commands[name].isEnabled()])
            ].trigger()
        QApplication.processEvents()
        if window.session and seed % 2 == 0:
            for version in user.document.versions:
                for row_id, letters in residues(version).items():
                    assert known.setdefault((user.document, row_id), letters) == letters
    user.timer.stop()  # a late job may yet open a dialog
    QApplication.processEvents()
    user.answers.clear()
