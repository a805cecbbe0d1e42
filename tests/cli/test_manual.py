"""Every example in docs/commands.md runs."""

import re
import shlex
import shutil

import pytest

from msaview.__main__ import main
from tests.paths import EXAMPLES, ROOT


def example(language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/commands.md").read_text(), re.S)[1]


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


def test_the_commands(qapp):
    for line in example("sh").splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


def test_the_python(capsys):
    exec(example("python"))
    assert capsys.readouterr().out.splitlines()[2] == "1"
