import subprocess
import sys

import numba

from msaview.kernels.ahead import compiling_ahead


def test_a_helper_runs_only_once_something_is_compiled_and_ends_with_the_work(monkeypatch):
    started, start = [], subprocess.Popen

    def spy(*args, **options):
        started.append(start(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", spy)
    with compiling_ahead():
        assert not started
        assert numba.njit(lambda: 1)() + numba.njit(lambda: 2)() == 3
    [helper] = [each for each in started if each.args[0] == sys.executable]
    assert helper.returncode is not None
    assert subprocess.run(helper.args).returncode == 0
