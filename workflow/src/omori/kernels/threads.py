"""Running kernels on several threads, with results that do not depend on how many."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np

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
    return ThreadPoolExecutor(count, initializer=setattr, initargs=(_own, "in_pool", True))


def map_threads(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`function` of each item, in order. A call from within `function` runs on that one thread."""
    items = list(items)
    if _threads == 1 or len(items) < 2 or hasattr(_own, "in_pool"):
        return [function(item) for item in items]
    return list(_pool(_threads, os.getpid()).map(function, items))


def map_chunks(function: Callable[[int, int], R], n: int, size: int) -> list[R]:
    """`function(first, stop)` over ``range(n)`` in chunks of `size`.

    The chunks are the same for any number of threads, so sums over the results are too.
    """
    return map_threads(lambda first: function(first, min(first + size, n)), range(0, n, size))


def scratch(name: str, size: int, dtype: Any) -> Any:
    """An array that this thread uses again and again. Fresh memory would cost more than the work in it."""
    if len(getattr(_scratch, name, ())) <= size:
        setattr(_scratch, name, np.empty(size + size // 2 + 1, dtype))
    return getattr(_scratch, name)[:size]
