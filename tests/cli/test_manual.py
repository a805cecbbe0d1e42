"""The manual's commands run, and its links and menu paths exist."""

import re
import shlex
import shutil

import pytest

from msaview.__main__ import main
from msaview.gui.shell.menus import MENUS
from tests.paths import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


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


def test_the_commands_of_the_readme(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    opened = []
    monkeypatch.setattr(
        "msaview.gui.shell.application.run_editor", lambda files: opened.extend(files) or 0
    )
    shutil.copy("opsins.fasta", "family.fasta")
    pages = "".join((ROOT / name).read_text() for name in ("README.md", "docs/installing.md"))
    commands = re.findall(r"(?m)(?:(?<=`)|^(?=.*\.fasta|.*#))msaview ([a-z][^`#\n]*)", pages)
    assert len(commands) > 4 and not any(main(each.split()) for each in commands)
    assert opened == ["family.fasta"]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_links_and_the_menu_paths_lead_somewhere(page):
    text = page.read_text()
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]
    ways = [f"{place} › {action.plain_title}" for menu in MENUS for place, action in menu.walk()]
    for path in re.findall(r"\*\*([^*]* ›\s[^*]*)\*\*", text):
        assert any(" ".join(path.split()) in each for each in ways), path
