"""Opens a file with all panels, and prints the mean milliseconds of a step with its repaint."""

import json
import sys
import time
import tracemalloc
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from msaview.editing.document.selection import Cell
from msaview.editing.edits import gap_edits, tree_edits
from msaview.gui.graph.panel import GraphPanel
from msaview.gui.shell.main_window import MainWindow

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def wait(condition):
    while not condition():
        QApplication.processEvents()
        time.sleep(0.001)


def mean_ms(step, count=200):
    start = time.perf_counter()
    for index in range(count):
        step(index)
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - start) / count


def zigzag(index, reach):
    return abs((index + reach) % (2 * reach) - reach)


def measure(window, path):
    window.opening.open(path)
    wait(lambda: window.tabs.all and window.tabs.all[0].session.journal)
    tab = window.tabs.all[0]
    session = tab.session
    document, viewport = session.document, session.viewport
    wait(
        lambda: (
            document.current.tally
            and not (session.missing_tree.busy or session.problems.busy or session.evidence.busy)
        )
    )
    tree_edits.sort_rows(document)
    viewport.centre_on(len(document.order) / 2, document.current.width / 2)
    settled = time.perf_counter() + 3  # the idle worker loads its kernels
    wait(lambda: time.perf_counter() > settled)

    costs = {
        "scroll": mean_ms(
            lambda i: viewport.scroll_by(*(each * (-1) ** (i // 25) for each in (42, 18)))
        )
    }

    line, column = viewport.lines.visible[5], viewport.columns.visible[20]
    rows = document.order.rows[line : line + 3]
    document.selection.set(rows, column, column + 8, Cell(int(rows[0]), column))

    def point(offset):
        x, y = viewport.columns.position(column + 2.5 + offset), viewport.lines.position(line + 0.5)
        return QPoint(round(x), round(y))

    QTest.mousePress(tab.grid, LEFT, NONE, point(0))
    costs["drag"] = mean_ms(lambda i: QTest.mouseMove(tab.grid, point(zigzag(i + 1, 10))), 205)
    QTest.mouseRelease(tab.grid, LEFT, NONE, point(5))
    assert document.history.undo_label == "Slide"

    tracemalloc.start()
    for index in range(1000):
        gap_edits.slide(document, (-1) ** (index // 5))
    wait(lambda: not window.docks.panel(GraphPanel).canvas.follower.busy)
    costs["memory"] = tracemalloc.get_traced_memory()[0] / 1e6
    tracemalloc.stop()
    costs["undo"] = mean_ms(lambda _: window.commands["undo"].trigger())
    return costs


if __name__ == "__main__":
    application = QApplication([])
    sys.setswitchinterval(0.001)
    main_window = MainWindow()
    main_window.show()
    print(json.dumps(measure(main_window, Path(sys.argv[1]))))
    main_window.shut()
