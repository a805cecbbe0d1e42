"""What differs between systems in starting and ending a process."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def kill_with_children(pid: int) -> None:
    """Those are any external aligner; and on Windows the real Python behind its launcher."""
    with suppress(OSError):
        if sys.platform == "win32":
            command = ["taskkill", "/T", "/F", "/PID", str(pid)]
            nowhere = subprocess.DEVNULL
            subprocess.call(
                command, stdin=nowhere, stdout=nowhere, stderr=nowhere, creationflags=NO_CONSOLE
            )
        else:
            os.killpg(pid, signal.SIGKILL)
