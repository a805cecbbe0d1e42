"""Idle worker processes are handed on from window to window, since starting one takes seconds."""

from msaview.editing.jobs import pool

_MOST_KEPT = 3
_shelf = []


class _Worker(pool._Worker):
    def __init__(self, receive):
        self.receiver = receive
        super().__init__(lambda *message: self.receiver(*message))

    def stop(self):
        if self.job is None and len(_shelf) < _MOST_KEPT and self._process.poll() is None:
            self.receiver = lambda *_: None
            _shelf.append(self)
        else:
            super().stop()


def worker(receive):
    if not _shelf:
        return _Worker(receive)
    used = _shelf.pop()
    used.receiver, used.compiling = receive, False
    return used


def threads():
    return {thread for each in _shelf for thread in each._threads}


def end_all():
    while _shelf:
        _Worker.__base__.stop(_shelf.pop())
