import os
import subprocess
import sys

import numba

from msaview.kernels import compiler
from msaview.kernels.ahead import compiling_ahead

COUNTING = """
import sys
from numba.core import event
from msaview import kernels

wanted = kernels.words.list_words
print(flush=True)
sys.stdin.readline()
notices = []
with kernels.compiler.watching_compiler(notices.append):
    with event.install_recorder("numba:compile") as compiled:
        wanted.compile()
print(bool(compiled.buffer), notices)
"""


def test_one_helper_runs_once_something_is_compiled_and_ends_with_the_work(monkeypatch, tmp_path):
    started, start = [], subprocess.Popen

    def spy(*args, **options):
        started.append(start(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", spy)
    monkeypatch.setattr(compiler, "cache_folder", lambda: tmp_path)
    with compiling_ahead(threads=1):
        assert numba.njit(lambda: 0)() == 0
    with compiling_ahead(threads=2), compiling_ahead(threads=2):
        assert not [each for each in started if each.args[0] == sys.executable]
        assert numba.njit(lambda: 1)() + numba.njit(lambda: 2)() == 3
    [helper] = [each for each in started if each.args[0] == sys.executable]
    assert helper.returncode is not None
    assert subprocess.run(helper.args).returncode == 0


def test_of_two_processes_that_lack_a_kernel_one_compiles_and_both_say_that_they_wait(tmp_path):
    pair = [
        subprocess.Popen(
            [sys.executable, "-c", COUNTING],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)},
        )
        for _ in range(2)
    ]
    for process in pair:
        process.stdout.readline()
    for process in pair:
        print(file=process.stdin, flush=True)
    reports = sorted(process.communicate()[0].strip() for process in pair)
    assert reports == ["False [True, False]", "True [True, False]"]
