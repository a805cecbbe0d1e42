import configparser
import plistlib
import shlex
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from msaview.cli import desktop
from tests.support import needs_program


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return tmp_path


def test_the_entry_starts_msaview_and_can_be_removed(run, home):
    assert run("desktop")[0] == 0
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(home / "data/applications/msaview.desktop")
    command = shlex.split(entry["Desktop Entry"]["Exec"].replace("%F", "--version"))
    assert subprocess.check_output(command, text=True).startswith("msaview ")
    assert (home / "data/icons/hicolor/scalable/apps/msaview.svg").exists()
    assert run("desktop", "--remove")[0] == run("desktop", "--remove")[0] == 0
    assert not list(home.rglob("msaview.*"))


@needs_program("desktop-file-validate")
@needs_program("update-mime-database")
def test_the_desktops_own_tools_take_it_even_from_an_odd_folder(home, monkeypatch):
    monkeypatch.setattr(sys, "executable", '/a b/$x "y" 100%/python')
    checked = subprocess.run(
        ["desktop-file-validate", desktop.on_linux(False)], capture_output=True
    )
    assert (checked.returncode, checked.stdout) == (0, b"")
    assert "text/x-sequence-alignment:*.sto" in (home / "data/mime/globs2").read_text()
    assert (
        "x-msaview-project=msaview.desktop"
        in (home / "data/applications/mimeinfo.cache").read_text()
    )


def test_the_bundle_for_macs_and_the_icons(home, qapp):
    contents = desktop.on_macos(False) / "Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    launcher = contents / "MacOS" / about["CFBundleExecutable"]
    assert subprocess.check_output([launcher, "--version"], text=True).startswith("msaview ")
    assert "fasta" in about["CFBundleDocumentTypes"][0]["CFBundleTypeExtensions"]
    mac_icon = (contents / "Resources" / about["CFBundleIconFile"]).read_bytes()
    assert QImage.fromData(mac_icon, "icns").width() == 256
    assert QImage.fromData(desktop.windows_icon(), "ico").width() == 256
    assert not desktop.on_macos(True).exists()
