"""Running kernels on several threads, with results that do not depend on how many."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from omori.support.arrays import aligned

T = TypeVar("T")
R = TypeVar("R")

_threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_scratch, _own = threading.local(), threading.local()


def set_threads(count: int) -> None:
    """Use `count` threads from now on. The default is one for each core."""
    global _threads
    _threads = max(1, int(count))


def get_threads() -> int:
    return _threads


@cache
def _pool(count: int, process: int) -> ThreadPoolExecutor:
    """Keyed by the process too, because a forked child inherits a pool without its threads."""
    return ThreadPoolExecutor(count)


def map_threads(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`function` of each item, in order. A call from within `function` runs on that one thread.

    The caller works too, and each thread takes the next item itself. Waking one can cost more than an item.
    """
    items = list(items)
    if _threads == 1 or len(items) < 2 or getattr(_own, "busy", False):
        return [function(item) for item in items]
    results: list[Any] = [None] * len(items)
    left = deque(range(len(items)))

    def work() -> None:
        _own.busy = True
        try:
            while (row := _next(left)) is not None:
                results[row] = function(items[row])
        finally:  # after an error, the others stop too
            _own.busy = False
            left.clear()

    helpers = [_pool(_threads - 1, os.getpid()).submit(work) for _ in range(min(_threads, len(items)) - 1)]
    try:
        work()
    finally:
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    return results


def _next(left: deque[int]) -> int | None:
    try:
        return left.popleft()
    except IndexError:
        return None


def map_chunks(function: Callable[[int, int], R], n: int, size: int) -> list[R]:
    """`function(first, stop)` over ``range(n)`` in chunks of `size`.

    The chunks are the same for any number of threads, so sums over the results are too.
    """
    return map_threads(lambda first: function(first, min(first + size, n)), range(0, n, size))


def scratch(name: str, size: int, dtype: Any) -> Any:
    """An array that this thread uses again and again. Fresh memory would cost more than the work in it."""
    if len(getattr(_scratch, name, ())) <= size:
        setattr(_scratch, name, aligned(size + size // 2 + 1, dtype))
    return getattr(_scratch, name)[:size]
