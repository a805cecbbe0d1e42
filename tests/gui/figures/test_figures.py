import re
import xml.etree.ElementTree as ET
from collections import Counter

import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QSpinBox

ROWS = ["MKVLA-GHTE", "MKILAAGHSE", "MRVL--GYTD"]


@pytest.mark.parametrize("action", ["export_figure", "export_tree_figure", "export_graph_figure"])
def test_figures_keep_text_as_text(user, tmp_path, action):
    user.open_rows(*ROWS, names=["a<&>b", "c", "d"])
    user.wait_for_jobs()
    user.wait_for_graph()
    for name in ("figure.svg", "figure.pdf", "figure.png"):
        if "graph" not in action:
            user.expect_form()
        user.expect_file_dialog(tmp_path / name)
        user.trigger(action)
    texts = {text.strip() for text in ET.parse(tmp_path / "figure.svg").getroot().itertext()}
    assert ("K" if "graph" in action else "a<&>b") in texts
    assert b"/Font" in (tmp_path / "figure.pdf").read_bytes()
    assert QImage(str(tmp_path / "figure.png")).width() > 200


@pytest.mark.parametrize(("is_single", "pages"), [(False, 10), (True, 1)])
def test_a_pdf_has_pages_of_the_chosen_paper_and_every_cell_once(user, tmp_path, is_single, pages):
    user.open_rows(*["W" * 150] * 99, "W" * 149 + "K")
    states = []

    def fill(form):
        form.single.setChecked(is_single)
        form.findChild(QSpinBox).setValue(0 if is_single else 30)
        form.refresh()
        form.preview.repaint()
        states.append(form.state.text())

    for name in ("figure.pdf", "figure.svg"):
        user.expect_form(fill)
        user.expect_file_dialog(tmp_path / name)
        user.trigger("export_figure")
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "figure.pdf").read_bytes())
    assert boxes == [(b"595", b"842")] * pages and f"of {pages}, 21.0 × 29.7 cm" in states[0]
    letters = Counter(
        text.strip() for text in ET.parse(tmp_path / "figure.svg").getroot().itertext()
    )
    assert letters["K"] == 1 and letters["W"] in (15_000 - 1 + 150, 15_000 - 1 + 300)
