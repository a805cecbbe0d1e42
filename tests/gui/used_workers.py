"""Worker processes are handed on from window to window, since starting one takes seconds.

One that is stopped in a short analysis may finish it unheard. Any other job is killed as usual.
"""

import threading

from msaview.editing.analyses.evidence import EvidenceAnalysis
from msaview.editing.analyses.missing_tree import MissingTreeAnalysis
from msaview.editing.analyses.problems import ProblemAnalysis
from msaview.editing.jobs import pool

_MOST_KEPT, _GRACE_SECONDS = 4, 3
_ANALYSES = {each.name for each in (EvidenceAnalysis, MissingTreeAnalysis, ProblemAnalysis)}
_shelf = []


class _Process(pool._Worker):
    def __init__(self):
        self.loan, self.is_free = None, threading.Event()
        self.is_free.set()
        super().__init__(self._pass_on)

    def _pass_on(self, _, kind, value):
        loan = self.loan  # it may be lent again as soon as it is free
        if kind in ("done", "failed"):
            self.is_free.set()
        if loan:
            loan.receive(loan, kind, value)


class Loan:
    """What a pool takes for a new worker, so that it ignores replies to any earlier one."""

    def __init__(self, receive):
        self.receive, self.job, self.compiling = receive, None, False
        self._process = _free_process()
        self._process.loan, self.write = self, self._process.write

    def start(self, job):
        self.job = job
        self._process.is_free.clear()
        self._process.start(job)

    def stop(self):
        process, is_harmless = self._process, self.job is None or self.job.title in _ANALYSES
        process.loan = None
        if is_harmless and len(_shelf) < _MOST_KEPT and process._process.poll() is None:
            _shelf.append(process)
        else:
            process.stop()


def _free_process():
    _shelf.sort(key=lambda each: each.is_free.is_set())
    if _shelf:
        used = _shelf.pop()
        if used.is_free.wait(_GRACE_SECONDS):
            return used
        used.stop()
    return _Process()


def threads():
    return {thread for each in _shelf for thread in each._threads}


def end_all():
    while _shelf:
        _shelf.pop().stop()
