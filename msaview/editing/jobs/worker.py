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
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from msaview import kernels
from msaview.model.errors import MsaviewError
from msaview.model.parallel import available_threads
from msaview.model.processes import kill_with_children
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
    kill_with_children(os.getpid())
    os._exit(0)


def _listen(stream: BinaryIO, requests: "queue.Queue[Any]", watcher: Watcher) -> None:
    """Also ends this process as soon as the editor is gone, even in the middle of a job."""
    try:
        while True:
            request = pickle.load(stream)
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


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Those to the editor, which cease to be the standard streams.

    A stray print must not reach the editor. And on Windows, loading a library looks at the standard
    input, and would wait for ever behind a thread that is reading it.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(sys.stderr.fileno() if sys.stderr else nowhere, 1)  # without a console there is none
    return pipes


def main() -> None:
    from msaview.kernels.ahead import compiling_ahead

    incoming, outgoing = _private_pipes()
    replies = _Replies(outgoing)
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(10)
    requests: queue.Queue[Any] = queue.Queue()
    compiler = kernels.compiler
    threading.Thread(target=_listen, args=[incoming, requests, replies], daemon=True).start()
    watching = compiler.watching_compiler(lambda busy: replies.send("compiling", busy))
    with watching, compiling_ahead(available_threads()):
        uncompiled = compiler.all_kernels()
        while True:
            if requests.empty() and (kernel := next(uncompiled, None)):
                kernel.compile()
            else:
                function, args = requests.get()
                _run(function, args, replies)


if __name__ == "__main__":
    main()
