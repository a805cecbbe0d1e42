"""Spreading kernel calls over threads. Kernels release the GIL, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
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


def mapped_ahead(
    function: Callable[[Item], Outcome], items: Sequence[Item], threads: int, ahead: int
) -> Generator[Outcome, None, None]:
    """As `map`, but threads work up to `ahead` items in advance. Close it to stop them."""
    if threads <= 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        futures = deque(pool.submit(function, item) for item in items[:ahead])
        for item in items[ahead:]:
            futures.append(pool.submit(function, item))
            yield futures.popleft().result()
        while futures:
            yield futures.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
