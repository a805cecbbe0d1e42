"""The built-in methods. Each entry gives a menu item, an options form, flags and help."""

from msaview.methods import muscle
from msaview.methods.method import Method
from msaview.model.errors import MsaviewError

METHODS = {
    method.name: method
    for method in [
        muscle.METHOD,
    ]
}
DEFAULT_METHOD = "muscle"


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise MsaviewError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]
