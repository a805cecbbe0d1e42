import shutil

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from msaview.editing.analyses.comparison import Gain
from msaview.editing.document.version import Version
from msaview.gui.compare.results import ResultsPanel
from msaview.gui.grid.feature_bars import bar_colours
from msaview.gui.structure.camera import Camera
from msaview.gui.structure.panel import StructurePanel
from msaview.gui.style.resources import examples
from msaview.structures.lddt import lddt_of
from tests.gui.driver import LEFT, NONE
from tests.paths import EXAMPLES
from tests.structures.molecules import FAMILY, FILES


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(each)) for each in paths])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))


def drawn(user):
    def is_drawn():
        canvas, structures = (
            user.session and user.panel(StructurePanel).canvas,
            user.session and user.session.structures,
        )
        frame = canvas and canvas.follower.frame
        return (
            frame
            and structures.is_current
            and frame.scene.space is structures.result
            and canvas.is_at_rest
        )

    user.wait(is_drawn)
    return user.panel(StructurePanel).canvas


@pytest.fixture
def canvas(user):
    user.window.open_example(next(each for each in examples() if each.structures))
    return drawn(user)


def test_dropped_structures_can_be_undone_and_only_a_project_keeps_them(user, tmp_path):
    user.open(shutil.copy(FAMILY, tmp_path / "a.fa"))
    dock = user.window.docks["structure"]
    assert dock.isHidden() and user.panel(StructurePanel).canvas is None
    drop(user, *FILES[1:])
    assert set(drawn(user).follower.frame.scene.rows) == {1, 2, 3} and dock.isVisible()
    assert [each.text for each in user.session.on_disk.losses()] == ["the 3D structures"]
    user.trigger("undo")
    user.wait(lambda: user.status.lddt.isHidden() and not user.session.on_disk.losses())
    user.trigger("redo")
    total = drawn(user).follower.frame.scene.space.lddt.total
    user.expect_file_dialog(tmp_path / "a.msaview")
    user.trigger("save_project")
    user.trigger("close")
    user.open(tmp_path / "a.msaview")
    assert drawn(user).follower.frame.scene.space.lddt.total == total
    user.open(EXAMPLES / "opsins.fasta")
    assert dock.isHidden() and user.window.docks["scoring"].isVisible()
    user.expect_message("Open in a New Tab")
    drop(user, FILES[0])
    assert drawn(user).follower.frame.scene.space.placed[0].structure.source == "9LDB.pdb.gz"


def test_a_folder_opens_as_its_alignment_or_as_rows_and_align_superposes_them(user, tmp_path):
    for each in FILES:
        shutil.copy(each, tmp_path)
    user.window.opening.open_all([tmp_path])
    assert drawn(user).follower.frame.scene.fit.is_fitted.count(True) == 1
    assert user.document.current.labels == ["1EMD", "1LDN", "5MDH", "9LDB"]
    user.trigger("align")
    user.wait_for_jobs()
    scene = drawn(user).follower.frame.scene
    assert all(scene.fit.is_fitted) and scene.space.lddt.total > 0.67
    shutil.copy(FAMILY, tmp_path)
    drop(user, tmp_path)
    user.wait(lambda: user.session and user.document.title == FAMILY.name)
    assert len(drawn(user).follower.frame.scene.space.placed) == 4 and not user.is_marked_unsaved


def test_lddt_follows_a_drag_in_the_status_line_the_track_and_the_results(user, canvas):
    structures, before = user.session.structures, user.session.structures.lddt.total
    user.press(2, 30)
    user.move(2, 33)
    user.wait(lambda: structures.is_current)
    now = lddt_of(user.document.annotated())
    assert structures.lddt.total == now.total < before
    assert f"{now.total:.4f}" in user.status.lddt.text()
    assert f"(−{before - now.total:.4f})" in user.status.lddt.text()
    user.document.hover.set()
    heights = user.bar_heights("lDDT")[7::14][:35]
    assert heights == pytest.approx(22 * np.nan_to_num(now.columns[:35]), abs=0.51)
    user.release(2, 33)
    user.window.docks.bring_forward("results")
    results = user.panel(ResultsPanel)
    user.wait(
        lambda: {row.text(2) for row in results.rows} == {f"{before:.4f}", f"{now.total:.4f}"}
    )


def test_hover_and_selection_are_shared_both_ways(user, canvas):
    scene, document = canvas.follower.frame.scene, user.document
    user.move(0, 25)
    assert scene.rows[canvas.marked()].tolist() == [0, 1, 2, 3]
    assert np.ptp(scene.points[canvas.marked()], axis=0).max() < 3
    assert "in 9LDB.pdb.gz, strand" in user.status.position.text()

    points = canvas.points_on_screen(np.arange(len(scene.points)))
    nearest = points[:, 2].argmax()
    place = QPoint(*points[nearest, :2].round().astype(int).tolist())
    QTest.mouseMove(canvas, place)
    assert document.hover.rows.tolist() == [scene.rows[nearest]]
    assert abs(document.hover.column - scene.columns[nearest]) <= 1
    user.click_on(canvas, place)
    assert document.selection.cursor == (scene.rows[nearest], document.hover.column)
    assert document.hover.column in user.session.viewport.columns.visible

    document.selection.set(np.array([1, 2]), 100, 110)
    user.wait(lambda: canvas.follower.frame.inks[:, 3].min() < 1)
    is_chosen = np.isin(scene.rows, [1, 2]) & np.isin(scene.columns, range(100, 110))
    assert np.array_equal(canvas.follower.frame.inks[:, 3] == 1, is_chosen)
    canvas.turn_to_selection()
    depths = drawn(user).points_on_screen(np.arange(len(is_chosen)))[:, 2]
    assert depths[is_chosen].mean() > np.percentile(depths, 70)
    document.selection.set(np.array([1]))
    user.wait(lambda: canvas.follower.frame.scene.cast.are_threads == (True, False, True, True))


def test_the_front_follows_the_mouse_and_the_wheel_zooms(user, canvas):
    every, middle = np.arange(len(canvas.follower.frame.scene.points)), canvas.rect().center()
    first = canvas.follower.frame
    QTest.mousePress(canvas, LEFT, NONE, middle)
    QTest.mouseMove(canvas, middle + QPoint(20, 10))
    QTest.mouseRelease(canvas, LEFT, NONE, middle + QPoint(20, 10))
    after = drawn(user).points_on_screen(every)
    view = first.camera.view(canvas.area.width(), canvas.area.height())  # the dock may have grown
    before = first.scene.points @ view[:3] + view[3]
    right, down, _ = (after - before)[before[:, 2].argmax()]
    assert right > down > 0 and not user.document.selection
    user.wheel(canvas, 3)
    assert np.ptp(drawn(user).points_on_screen(every)[:, 0]) > 1.4 * np.ptp(after[:, 0])


def test_a_picture_that_was_under_way_does_not_undo_showing_everything(user, canvas):
    user.wheel(canvas, 3)
    canvas.show_everything()
    assert drawn(user).follower.camera.zoom == 1


def test_no_view_is_a_mirror_image():
    for seed in range(8):
        camera = Camera.facing(np.random.default_rng(seed).normal(size=(9, 3)), seed % 2)
        right_up_near = camera.turned(np.ones(3), seed).view(10, 10)[:3] * [1, -1, 1]
        assert np.linalg.det(right_up_near) > 0


def test_the_colours_the_bars_and_the_figure(user, canvas, tmp_path):
    panel, frame = user.panel(StructurePanel), canvas.follower.frame
    values = frame.scene.space.lddt.cells[frame.scene.rows, frame.scene.columns]
    blueness = frame.inks[:, 2] - frame.inks[:, 0]
    assert blueness[values < 0.4].max() < 0 < blueness[values > 0.8].min()
    seen = frame.picture.owners >= 0
    pixels = frame.picture.pixels[seen]
    assert (
        np.corrcoef((pixels & 255) - (pixels >> 16 & 255), blueness[frame.picture.owners[seen]])[
            0, 1
        ]
        > 0.9
    )

    panel.modes.setCurrentText("Grid's colours")
    panel.modes.activated.emit(0)
    user.trigger("colours:hydrophobicity")
    user.wait(lambda: not canvas.follower.frame.legend)
    letters = user.document.current.cells[frame.scene.rows, frame.scene.columns]
    user.wait(lambda: (canvas.follower.frame.inks[letters == ord("I"), :3] == (255, 40, 20)).all())

    user.trigger("colours:lddt")
    levels = user.session.cell_colours.colouring.cells(np.arange(4), np.arange(300))[1]
    cells = frame.scene.space.lddt.cells[:, :300]
    assert np.array_equal(levels, np.nan_to_num(1 + np.rint(8 * cells)))

    placed = frame.scene.space.placed[2]
    bars = bar_colours(user.document.current, user.session.looks, np.array([2]), placed.columns)[0]
    assert (
        len(set(zip(bars.tolist(), placed.structure.shapes.tolist(), strict=True)))
        == len(set(bars))
        == 3
    )

    user.expect_file_dialog(tmp_path / "a.png")
    user.trigger("export_structure_figure")
    image = QImage(str(tmp_path / "a.png")).scaled(60, 60)
    assert image.pixelColor(1, 1).name() == "#ffffff"
    assert len({image.pixel(x, y) for x in range(60) for y in range(60)}) > 200


def test_a_suggestion_and_the_versions_show_their_lddt(user, canvas):
    before = user.session.structures.lddt.total
    user.wait(lambda: user.session.evidence.result)
    user.document.selection.set(np.arange(4), 200, 260)
    user.trigger("suggest")
    pane = user.wait_for_comparison()
    user.wait(lambda: pane.summary.text().startswith("lDDT"))
    promised = pane.summary.text().split(";")[0]
    user.click_on(pane.take)
    after = lddt_of(user.document.annotated()).total
    assert promised == f"lDDT {after - before:+.4f}"
    items = [user.versions.list.topLevelItem(at) for at in range(2)]
    user.wait(lambda: [each.text(3) for each in items] == [f"{before:.4f}", f"{after:.4f}"])


def test_an_offer_that_the_structures_contradict_does_not_stand_out(user, canvas):
    cells = user.document.current.cells
    worse = user.document.current.alignment().with_layout(
        np.arange(cells.shape[1]) < (cells != ord("-")).sum(axis=1, keepdims=True)
    )
    user.session.comparison.propose({Version("offer", worse): Gain(1.0)})
    pane = user.wait_for_comparison()
    user.wait(lambda: "but a lower lDDT" in pane.take.text())
    assert not pane.take.property("role")


def test_a_selection_at_the_back_shows_through_and_go_to_takes_the_files_numbers(user, canvas):
    scene = canvas.follower.frame.scene
    farthest = canvas.points_on_screen(np.arange(len(scene.points)))[:, 2].argmin()
    user.document.selection.set(
        np.arange(4), max(0, scene.columns[farthest] - 1), scene.columns[farthest] + 2
    )
    frame = drawn(user).follower.frame
    x, y, _ = canvas.points_on_screen(farthest) * frame.picture.owners.shape[1] / canvas.width()
    assert frame.inks[frame.picture.owners[round(y), round(x)], 3] == 1

    user.click(0, 5)
    user.expect_form(lambda form: form.findChild(QLineEdit).setText("195"))
    user.keys("Ctrl+Shift+G")
    assert "(His)" in user.status.position.text() and "195 in 9LDB" in user.status.position.text()


def test_a_project_in_a_folder_opens_with_it(user, canvas, tmp_path):
    user.expect_file_dialog(tmp_path / "work.msaview")
    user.trigger("save_project")
    user.trigger("close")
    shutil.copy(FILES[0], tmp_path)
    user.window.opening.open_all([tmp_path])
    user.wait(lambda: len(user.window.tabs.all) == 2)
    assert "work.msaview" in [each.title for each in user.window.tabs.all]
