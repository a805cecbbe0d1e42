"""Spreading kernel calls over threads. Kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from msaview.model.progress import Progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(
    function: Callable[[Item], Outcome], items: Sequence[Item], threads: int, progress: Progress
) -> list[Outcome]:
    """The outcomes in the order of the items, whatever the number of threads."""
    if threads <= 1 or len(items) <= 1:
        return [function(item) for item in progress.over(items)]
    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(function, item) for item in items]
        return [future.result() for future in progress.over(futures)]
    finally:
        pool.shutdown(cancel_futures=True)
