"""Working space for kernels."""

from typing import Any

import numpy as np

from msaview.kernels.compiler import helper


@helper
def aligned(size: int, dtype: Any) -> Any:
    """An uninitialised array that starts on a cache line, so that no vector straddles two.

    Python may call it too.
    """
    spare = np.empty(size + 64, dtype)
    skipped = -np.int64(spare.ctypes.data) % 64 // spare.itemsize
    return spare[skipped : skipped + size]


@helper
def with_room(array: Any, used: int, needed: int) -> Any:
    """The array, or a larger copy of its used part if it cannot hold `needed` items."""
    if needed <= len(array):
        return array
    larger = np.empty(2 * needed, array.dtype)
    for at in range(used):
        larger[at] = array[at]
    return larger
