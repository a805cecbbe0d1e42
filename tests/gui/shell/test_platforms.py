import os
import subprocess
import sys

import pytest

import msaview
from msaview.formats.glimpse import corner_of
from msaview.gui.shell.menus import MENUS
from msaview.model import processes
from tests.paths import EXAMPLES
from tests.simulation import large_alignment


def python(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(
        command,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        input="piped",
        timeout=120,
    )


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_no_key_is_used_twice_and_none_is_the_macs_own(platform):
    keys = [key for menu in MENUS for _, each in menu.walk() for key in each.keys_on(platform)]
    assert len(keys) == len(set(keys))
    taken = {"Ins", "Ctrl+M", "Ctrl+Alt+M", "Ctrl+H", "Ctrl+Alt+H", "Ctrl+Space", "Ctrl+Tab"}
    assert bool(taken & set(keys)) == (platform == "linux")


def test_files_from_finder_open_together_and_a_plain_start_loads_nothing_heavy():
    code = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from msaview.gui.shell import application
from msaview.gui.shell.qt_application import Application
from msaview.gui.shell.session import Session

def begin(session):
    heavy = {"gemmi", "numba", "qtpy", "Bio", "networkx", "pyqtgraph"} & set(sys.modules)
    print(len(session.document.annotations.value.structures), *heavy, flush=True)
    os._exit(0)

def run(self):
    for each in sys.argv[1:]:
        self.sendEvent(self, QFileOpenEvent(each))
    return super(Application, self).exec()

Session.begin, Application.exec = begin, run
application.run_editor([])
"""
    family = EXAMPLES / "dehydrogenases.fasta"
    assert python(code, family).stdout == "0\n"
    assert python(code, EXAMPLES / "1EMD.pdb.gz", family).stdout == "1 gemmi\n"


def test_render_says_so_if_there_is_no_font(tmp_path):
    (tmp_path / "none.conf").write_text("<fontconfig></fontconfig>")
    code = "import sys; from msaview.__main__ import main; sys.exit(main())"
    arguments = "render", EXAMPLES / "kinases.fasta", "-o", tmp_path / "a.png"
    ended = python(code, *arguments, FONTCONFIG_FILE=str(tmp_path / "none.conf"))
    assert ended.returncode == 1 and "needs a font" in ended.stderr
    assert not (tmp_path / "a.png").exists()


def test_a_worker_does_not_wait_on_its_standard_input_and_needs_no_console():
    code = """
import sys
from msaview.editing.jobs.worker import _private_pipes
sys.stderr = None
incoming, outgoing = _private_pipes()
print("stray", flush=True)
outgoing.write(sys.stdin.buffer.read() + b"|" + incoming.read())
outgoing.flush()
"""
    assert python(code).stdout == "|piped"


def test_on_windows_cancelling_ends_the_whole_tree_of_processes(monkeypatch):
    calls = []
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.delattr(os, "killpg")
        windows.setattr(subprocess, "call", lambda command, **_: calls.append(command))
        processes.kill_with_children(7)
    assert calls == [["taskkill", "/T", "/F", "/PID", "7"]]


@pytest.mark.parametrize("shape", [(3000, 900), (3, 900_000)])
def test_a_large_files_first_residues_show_before_it_is_read(user, tmp_path, shape):
    alignment = large_alignment(*shape)
    msaview.write(alignment, path := tmp_path / "large.fa")
    corner = corner_of(path, 80, 240)
    assert corner == [
        (name, row[:240])
        for name, row in zip(alignment.names[:80], alignment.sequences, strict=False)
    ]
    user.window.opening.open(path)
    image = user.tab.preview.grab().toImage()
    assert len({image.pixel(x, 3) for x in range(image.width())}) > 2
    user.wait(lambda: user.session)
    assert user.document.current.cells.shape == shape
    assert corner_of(EXAMPLES / "trna.sto", 80, 240) is None


def test_a_file_shows_before_the_editor_is_imported_and_the_window_then_is_as_ever():
    code = """
import os, sys
from PySide6.QtCore import QTimer
from msaview.gui.grid.preview import Preview
from msaview.gui.shell import application
from msaview.gui.shell.qt_application import Application

def paint(self, event, paint=Preview.paintEvent):
    paint(self, event)
    print("early" * ("numpy" not in sys.modules))

def look():
    window = Application.activeWindow()
    parts = window.tab.grid, window.toolbar, window.docks["versions"], window.docks["graph"]
    print([each.size().toTuple() for each in parts], window.findChildren(Preview), flush=True)
    os._exit(0)

def run(self):
    window = next(each for each in self.topLevelWidgets() if hasattr(each, "tabs"))
    window.opening.open(application.Path(sys.argv[1]))
    window.tab.grid.first_painted.connect(lambda: QTimer.singleShot(0, look))
    return super(Application, self).exec()

Preview.paintEvent, Application.exec = paint, run
application.run_editor(sys.argv[2:])
"""
    family = EXAMPLES / "kinases.fasta"
    early, *_, then = python(code, family, family).stdout.splitlines()
    assert (early, [then]) == ("early", python(code, family).stdout.splitlines())
