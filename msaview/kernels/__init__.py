"""The compiled inner loops.

Write `from msaview import kernels` and call `kernels.profile_dp.fill(...)`. A module is imported
when it is first touched, so the window can list and configure methods without loading numba.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from msaview.kernels import (
        clustering,
        compiler,
        distances,
        profile_dp,
        profiles,
    )

# In the order in which an idle worker compiles them: what the default method needs comes first.
__all__ = [  # noqa: RUF022
    "compiler",
    "distances",
    "clustering",
    "profile_dp",
    "profiles",
]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
