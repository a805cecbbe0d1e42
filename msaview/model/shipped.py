"""Where the files are that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel, beside it in a checkout.
RESOURCES = next(
    each for each in (_PACKAGE / "resources", _PACKAGE.parent / "resources") if each.is_dir()
)
