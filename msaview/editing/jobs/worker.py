"""The process in which jobs run: `python -m msaview.editing.jobs.worker SCRATCH_FOLDER`.

Compiling and aligning happen here, so they never hold the window's GIL, and cancelling is ending
the process. It reads pickled `(function, args)` from the editor that started it, and answers with
pickled `(kind, value)`. None asks the running job to sum up. Between jobs it compiles the kernels
that nobody has asked for yet.
"""

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from msaview import kernels
from msaview.model.errors import MsaviewError
from msaview.model.progress import Progress, Watcher
from msaview.model.sampling import Trace

_REPORT_INTERVAL = 0.05


class _Replies(Watcher):
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._lock = threading.Lock()
        self._stage, self._reported_at = "", 0.0

    def send(self, kind: str, value: object) -> None:
        message = pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL)
        with self._lock:
            try:
                self._stream.write(message)
                self._stream.flush()
            except OSError:
                _leave()

    def show(self, trace: Trace) -> None:
        self.send("trace", trace)

    def progress(self, stage: str, share: float) -> None:
        if stage != self._stage or time.monotonic() - self._reported_at > _REPORT_INTERVAL:
            self._stage, self._reported_at = stage, time.monotonic()
            self.send("progress", (stage, share))


def _leave() -> NoReturn:
    """The editor is gone, so nobody else will tidy up, or stop an external aligner."""
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    with suppress(AttributeError, OSError):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _listen(requests: "queue.Queue[Any]", watcher: Watcher) -> None:
    """Also ends this process as soon as the editor is gone, even in the middle of a job."""
    try:
        while True:
            request = pickle.load(sys.stdin.buffer)
            watcher.has_enough = request is None
            if request:
                requests.put(request)
    except (EOFError, pickle.UnpicklingError):
        _leave()
    except Exception:
        traceback.print_exc()
        os._exit(1)


def _run(function: Callable[..., Any], args: tuple[Any, ...], replies: _Replies) -> None:
    started = time.perf_counter()
    try:
        outcome = function(*args, progress=Progress(replies.progress, watcher=replies))
        replies.send("done", (outcome, time.perf_counter() - started))
    except MsaviewError as error:
        replies.send("failed", str(error))
    except MemoryError:
        replies.send("failed", "the computer ran out of memory")
    except Exception as error:
        traceback.print_exc()
        replies.send("failed", f"internal error: {type(error).__name__}: {error}")


def main() -> None:
    replies = _Replies(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not reach the editor
    with suppress(AttributeError, OSError):
        os.nice(10)
    requests: queue.Queue[Any] = queue.Queue()
    compiler = kernels.compiler
    threading.Thread(target=_listen, args=[requests, replies], daemon=True).start()
    with compiler.watching_compiler(lambda busy: replies.send("compiling", busy)):
        uncompiled = compiler.all_kernels()
        while True:
            if requests.empty() and (kernel := next(uncompiled, None)):
                kernel.compile()
            else:
                function, args = requests.get()
                _run(function, args, replies)


if __name__ == "__main__":
    main()
