"""Works the window with real mouse and key events."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from msaview.gui.graph.panel import GraphPanel
from msaview.gui.panels.status import StatusLine
from msaview.gui.panels.versions import VersionsPanel
from msaview.gui.tracks.tracks import TRACK_HEIGHT
from msaview.gui.widgets.patience import ProgressBox

LEFT = Qt.MouseButton.LeftButton
NONE = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
PATIENCE = 180_000


class Driver:
    """Dialogs are answered by what `expect` was given. Any other dialog fails the test."""

    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        self.answers, self.surprises, self.messages = [], [], []
        self._answered = None
        self.while_waiting = lambda box: None
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._look_for_dialog)
        self.timer.start()

    @property
    def tab(self):
        return self.window.tabs.currentWidget()

    @property
    def session(self):
        return self.window.session

    @property
    def document(self):
        return self.window.session.document

    def panel(self, kind):
        return self.window.docks.panel(kind)

    @property
    def graph(self):
        return self.panel(GraphPanel).canvas

    @property
    def status(self):
        return self.panel(StatusLine)

    @property
    def versions(self):
        return self.panel(VersionsPanel)

    @property
    def rows(self):
        return [row.tobytes().decode() for row in self.document.current.cells]

    @property
    def selected(self):
        selection = self.document.selection
        return selection.rows.tolist(), selection.first, selection.stop

    @property
    def is_marked_unsaved(self):
        return "•" in self.window.windowTitle()

    def open(self, path):
        self.window.opening.open(path)
        self.wait(lambda: self.session and self.session.journal)

    def open_rows(self, *rows, names=None):
        path = self.write_rows(f"rows{self.window.tabs.count()}.fa", *rows, names=names)
        self.open(path)
        return path

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def wait_for_jobs(self):
        self.wait(lambda: not self.session.jobs.running and not self.session.missing_tree.busy)

    def wait_for_graph(self):
        graph = self.graph
        self.wait(
            lambda: graph.follower.built and not (graph.follower.busy or graph.rebuild.pending)
        )
        graph.repaint()
        return graph.follower.geometry

    def wait_for_comparison(self):
        comparing = self.session.comparison
        self.wait(lambda: comparing.pairings and comparing.is_current)
        return self.tab.panes.panes[0]

    def write_rows(self, name, *rows, names=None):
        names = names or [f"s{index}" for index in range(len(rows))]
        path = self.folder / name
        path.write_text("".join(f">{name}\n{row}\n" for name, row in zip(names, rows, strict=True)))
        return path

    def bar_heights(self, title):
        """In each pixel across a track, as it is painted."""
        stack = self.tab.tracks.stack
        top = stack.bars_top + TRACK_HEIGHT * [track.title for track in stack.tracks].index(title)
        pixels = pixels_of(self.tab.tracks)[top : top + TRACK_HEIGHT]
        return (pixels != pixels[0]).sum(axis=0)

    def point(self, row, column):
        viewport = self.session.viewport
        line = self.document.order.lines[row]
        return QPoint(
            round(viewport.columns.position(column + 0.5)),
            round(viewport.lines.position(line + 0.5)),
        )

    def click(self, row, column, modifier=NONE):
        QTest.mouseClick(self.tab.grid, LEFT, modifier, self.point(row, column))

    def click_on(self, widget, point=None, modifier=NONE):
        QTest.mouseClick(widget, LEFT, modifier, point or widget.rect().center())

    def press(self, row, column):
        QTest.mousePress(self.tab.grid, LEFT, NONE, self.point(row, column))

    def move(self, row, column):
        QTest.mouseMove(self.tab.grid, self.point(row, column))

    def release(self, row, column):
        QTest.mouseRelease(self.tab.grid, LEFT, NONE, self.point(row, column))

    def drag(self, start, end):
        self.press(*start)
        self.move(*end)
        self.release(*end)

    def wheel(self, widget, notches, modifier=NONE):
        centre = QPointF(widget.rect().center())
        event = QWheelEvent(
            centre, widget.mapToGlobal(centre), QPoint(), QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton, modifier, Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        QApplication.sendEvent(widget, event)

    def keys(self, *chords):
        for chord in chords:
            if not self.window.isActiveWindow():
                self.window.activateWindow()
                self.wait(self.window.isActiveWindow)
            combination = QKeySequence(chord)[0]
            QTest.keyClick(
                self.window.focusWidget() or self.window,
                combination.key(),
                combination.keyboardModifiers(),
            )

    def trigger(self, name):
        action = self.window.commands[name]
        assert action.isEnabled()
        action.trigger()

    def expect(self, answer):
        self.answers.append(answer)

    def expect_file_dialog(self, path=None):
        """With no path, take the name on offer."""

        def answer(dialog):
            assert isinstance(dialog, QFileDialog)
            if path:
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        self.expect(answer)

    def expect_form(self, fill=lambda dialog: None):
        def answer(dialog):
            fill(dialog)
            self.click_on(dialog.ok)

        self.expect(answer)

    def expect_message(self, button="Ok"):
        def answer(box):
            self.messages.append(box.text())
            named = [each for each in box.buttons() if each.text().replace("&", "") == button]
            self.click_on(named[0] if named else box.button(QMessageBox.StandardButton[button]))

        self.expect(answer)

    def _look_for_dialog(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ProgressBox):
            self.while_waiting(dialog)
            return
        if dialog is None or dialog is self._answered:
            return
        self._answered = dialog
        QTimer.singleShot(0, lambda: self._answer(dialog))

    def _answer(self, dialog):
        try:
            self.answers.pop(0)(dialog)
        except Exception as error:
            text = dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
            self.surprises.append(f"{text}: {error!r}")
            dialog.reject()


def pixels_of(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1).copy()
