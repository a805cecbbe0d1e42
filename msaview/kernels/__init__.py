"""The compiled inner loops.

Write `from msaview import kernels` and call `kernels.profile_dp.fill(...)`. A module is imported
when it is first touched, so the window can list and configure methods without loading numba.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from msaview.kernels import (
        branches,
        buffers,
        chains,
        clustering,
        co_optimal,
        compiler,
        contacts,
        distances,
        folding,
        fragments,
        frames,
        graph_dp,
        lattice,
        library,
        likelihood,
        motifs,
        pair_batch,
        pair_hmm,
        profile_dp,
        profiles,
        raster,
        structure_pairs,
        subsequences,
        three_way,
        tree_search,
        words,
    )

# In the order in which an idle worker compiles them: what the default method needs comes first.
__all__ = [  # noqa: RUF022
    "compiler",
    "buffers",
    "words",
    "pair_hmm",
    "library",
    "clustering",
    "profile_dp",
    "distances",
    "profiles",
    "chains",
    "subsequences",
    "fragments",
    "folding",
    "frames",
    "contacts",
    "raster",
    "structure_pairs",
    "pair_batch",
    "co_optimal",
    "graph_dp",
    "motifs",
    "lattice",
    "likelihood",
    "tree_search",
    "three_way",
    "branches",
]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
