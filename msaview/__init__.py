"""Multiple sequence alignment: an editor, a command line, and these few functions.

>>> import msaview
>>> msaview.align(["GATTACA", "GATACA", "GATTACA"]).names
['seq1', 'seq2', 'seq3']

Only the names in `__all__` are public. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from msaview.api import Alignment, MsaviewError, align, compare, read, score, to_networkx, write

__all__ = ["Alignment", "MsaviewError", "align", "compare", "read", "score", "to_networkx", "write"]


def __getattr__(name: str) -> Any:
    # On demand, so that the command line can configure NumPy before it loads.
    if name not in __all__:
        raise AttributeError(f"module 'msaview' has no attribute {name!r}")
    return getattr(import_module("msaview.api"), name)


def __dir__() -> list[str]:
    return __all__
