"""Adding the editor to the desktop's applications, for this user, with its icon and file types."""

import os
import plistlib
import shlex
import shutil
import struct
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from string import Template

from msaview.cli import streams
from msaview.editing.storage import project
from msaview.formats.registry import FORMATS
from msaview.model.errors import MsaviewError
from msaview.model.shipped import RESOURCES

EXTENSIONS = list(dict.fromkeys(each for kind in FORMATS.values() for each in kind.extensions))
_ARGUMENTS = ["-P", "-m", "msaview"]
_PROGRAM_ID = "msaview.alignment"
_SHORTCUT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:MSAVIEW_LINK); "
    "$link.TargetPath = $env:MSAVIEW_PYTHON; $link.IconLocation = $env:MSAVIEW_ICON; "
    f"$link.Arguments = '{' '.join(_ARGUMENTS)}'; $link.Save()"
)


def desktop(options: Namespace) -> None:
    try:
        if sys.platform == "win32":
            place = _on_windows(options.remove)
        elif sys.platform == "darwin":
            place = on_macos(options.remove)
        else:
            place = on_linux(options.remove)
    except (OSError, subprocess.CalledProcessError) as error:
        raise MsaviewError(f"cannot change the desktop's applications: {error}") from None
    streams.tell(f"{'Removed' if options.remove else 'Made'} {place}.")


def on_linux(remove: bool) -> Path:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    entry = data / "applications/msaview.desktop"
    command = " ".join([_quoted_for_exec(sys.executable), *_ARGUMENTS])
    globs = "\n    ".join(f'<glob pattern="*{each}" weight="40"/>' for each in EXTENSIONS)
    files = {
        entry: _filled("msaview.desktop", command=command),
        data / "mime/packages/msaview.xml": _filled("file-types.xml", globs=globs),
        data / "icons/hicolor/scalable/apps/msaview.svg": (RESOURCES / "msaview.svg").read_bytes(),
    }
    _put(files, remove)
    for tool, folder in (
        ("update-mime-database", "mime"),
        ("update-desktop-database", "applications"),
    ):
        if shutil.which(tool):
            subprocess.run([tool, data / folder], capture_output=True, check=False)
    return entry


def on_macos(remove: bool) -> Path:
    bundle = Path.home() / "Applications/msaview.app"
    picture, launcher = (RESOURCES / "msaview.png").read_bytes(), bundle / "Contents/MacOS/msaview"
    kinds = [
        ("Sequence alignment", EXTENSIONS, "Alternate"),
        ("msaview project", [project.EXTENSION], "Owner"),
    ]
    about = {
        "CFBundleName": "msaview",
        "CFBundleIdentifier": "msaview.editor",
        "CFBundleExecutable": launcher.name,
        "CFBundleIconFile": "msaview.icns",
        "CFBundlePackageType": "APPL",
        "NSHighResolutionCapable": True,
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": name,
                "CFBundleTypeExtensions": [each[1:] for each in extensions],
                "CFBundleTypeRole": "Editor",
                "LSHandlerRank": rank,
            }
            for name, extensions, rank in kinds
        ],
    }
    icon = struct.pack(">4sI4sI", b"icns", 16 + len(picture), b"ic08", 8 + len(picture)) + picture
    files = {
        launcher: f'#!/bin/sh\nexec {shlex.join([sys.executable, *_ARGUMENTS])} "$@"\n'.encode(),
        bundle / "Contents/Info.plist": plistlib.dumps(about),
        bundle / "Contents/Resources/msaview.icns": icon,
    }
    _put(files, remove)
    if not remove:
        launcher.chmod(0o755)
    elif bundle.exists():
        shutil.rmtree(bundle)
    return bundle


def windows_icon() -> bytes:
    picture = (RESOURCES / "msaview.png").read_bytes()
    return struct.pack("<3H4B2H2I", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(picture), 22) + picture


if sys.platform == "win32":
    import winreg
    from contextlib import suppress

    def _on_windows(remove: bool) -> Path:
        """It joins each type's "Open with", and takes none over."""
        link = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/msaview.lnk")
        icon = Path(os.environ["LOCALAPPDATA"], "msaview", "msaview.ico")
        python, user = Path(sys.executable).with_name("pythonw.exe"), winreg.HKEY_CURRENT_USER
        _put({icon: windows_icon()}, remove)
        values = {
            "": "Sequence alignment",
            r"\DefaultIcon": str(icon),
            r"\shell": "open",
            r"\shell\open": "",
            r"\shell\open\command": f'"{python}" {" ".join(_ARGUMENTS)} "%1"',
        }
        for name, value in reversed(values.items()):
            path = rf"Software\Classes\{_PROGRAM_ID}{name}"
            with suppress(FileNotFoundError):
                if remove:
                    winreg.DeleteKey(user, path)
                else:
                    winreg.SetValue(user, path, winreg.REG_SZ, value)
        for extension in (project.EXTENSION, *EXTENSIONS):
            path = rf"Software\Classes\{extension}\OpenWithProgids"
            with winreg.CreateKey(user, path) as key, suppress(FileNotFoundError):
                if remove:
                    winreg.DeleteValue(key, _PROGRAM_ID)
                else:
                    winreg.SetValueEx(key, _PROGRAM_ID, 0, winreg.REG_SZ, "")
        if remove:
            link.unlink(missing_ok=True)
        else:
            paths = {
                "MSAVIEW_LINK": str(link),
                "MSAVIEW_PYTHON": str(python),
                "MSAVIEW_ICON": str(icon),
            }
            subprocess.run(
                ["powershell", "-NoProfile", "-Command", _SHORTCUT],
                env=os.environ | paths,
                check=True,
            )
        return link


def _put(files: dict[Path, bytes], remove: bool) -> None:
    for path, content in files.items():
        if remove:
            path.unlink(missing_ok=True)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def _filled(name: str, **values: str) -> bytes:
    return Template((RESOURCES / name).read_text(encoding="utf-8")).substitute(values).encode()


def _quoted_for_exec(word: str) -> str:
    """A desktop entry escapes twice: within the quotes, and then every backslash."""
    escaped = "".join("\\" * (each in '"`$\\') + each for each in word)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'
