"""Work on this machine's cores. Threads suffice, as GDAL, GEOS, NumPy and hashing release the interpreter's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_MOST_THREADS = 8


def thread_count(workers: int | None = None, most: int = _MOST_THREADS) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return workers or min(cores, most)


@contextmanager
def spare_cores() -> Iterator[ThreadPoolExecutor]:
    """Threads that leave one core to the caller, if there are two. Work not begun when the block ends is dropped."""
    pool = ThreadPoolExecutor(max(thread_count() - 1, 1), thread_name_prefix="treeledger")
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def map_on_threads(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int | None = None
) -> Iterator[Result]:
    """Like `map`, with a few items under way at a time. After a failure or Ctrl-C no more are begun."""
    count = thread_count(workers)
    pool = ThreadPoolExecutor(count, thread_name_prefix="treeledger")
    try:
        for future in ahead((pool.submit(function, item) for item in items), lambda: count + 1):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def ahead(futures: Iterator[Item], lead: Callable[[], int]) -> Iterator[Item]:
    """Each future, once `lead()` later ones have been submitted too. This is what bounds memory."""
    waiting: deque[Item] = deque()
    for future in futures:
        waiting.append(future)
        while len(waiting) > lead():
            yield waiting.popleft()
    while waiting:
        yield waiting.popleft()
