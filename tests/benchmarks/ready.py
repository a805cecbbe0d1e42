"""Prints the seconds from starting the editor on a file until its grid is up and takes edits.

With `--align` after the file, until the result of pressing Align at that moment is listed.
"""

import subprocess
import sys
import time

EDITOR = """
import os, sys
from PySide6.QtCore import QTimer
from msaview.__main__ import main
from msaview.gui.shell.qt_application import Application

def run(application):
    [window] = (each for each in application.topLevelWidgets() if hasattr(each, "tabs"))
    waiting = sys.argv[2:]

    def look():
        if window.session and window.tab.grid._painted:
            if waiting:
                waiting.clear()
                window.commands["align"].trigger()
            if len(window.session.document.versions) == len(sys.argv) - 1:
                window.pool.close()
                os._exit(0)

    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    return super(Application, application).exec()

Application.exec = run
main(sys.argv[1:2])
"""

if __name__ == "__main__":
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", EDITOR, *sys.argv[1:]], check=True)
    print(time.perf_counter() - start)
