"""The decorators that compile kernels, with a disk cache that cannot go stale."""

import fcntl
import hashlib
import os
import re
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.compiler_lock import global_compiler_lock

F = TypeVar("F", bound=Callable[..., Any])

# Enough for sums to vectorise, while NaN and infinity keep their meaning.
_FASTMATH = {"reassoc", "contract", "nsz", "arcp"}


@cache
def _sources(module: str) -> frozenset[bytes]:
    """The text of a kernel module and of every kernel module that it imports."""
    text = Path(__file__).with_name(f"{module}.py").read_bytes()
    imported = re.findall(rb"^from omori\.kernels\.(\w+) import", text, re.MULTILINE)
    return frozenset([text]).union(*(_sources(name.decode()) for name in imported))


def _compile(function: Any, fastmath: bool) -> Any:
    """numba watches only a kernel's own file, so the cache folder is named after all that it can call."""
    digest = hashlib.sha256(b"".join(sorted(_sources(function.__module__.rpartition(".")[2])))).hexdigest()
    config: Any = numba.config
    theirs = config.CACHE_DIR
    root = theirs or platformdirs.user_cache_dir()
    config.CACHE_DIR = folder = os.path.join(root, "omori", digest[:16])
    try:
        flags: Any = _FASTMATH if fastmath else False
        compiled: Any = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)(function)
    finally:
        config.CACHE_DIR = theirs
    if hasattr(compiled, "compile"):  # not with NUMBA_DISABLE_JIT
        compiled.compile = _in_turn(compiled.compile, Path(folder, f"{function.__name__}.lock"))
    return compiled


def _in_turn(compile_or_load: Callable[[Any], Any], lock: Path) -> Callable[[Any], Any]:
    """Of the jobs that need a kernel at once, the first compiles it, and the others wait and load it."""

    def locked(signature: Any) -> Any:
        # numba's own lock comes first, or two threads could each hold what the other waits for.
        with global_compiler_lock, ExitStack() as files:
            with suppress(OSError):  # where a file system has no locks, each job compiles for itself
                fcntl.flock(files.enter_context(lock.open("a")), fcntl.LOCK_EX)
            return compile_or_load(signature)

    return locked


def kernel(function: F) -> F:
    """Compile, letting sums be reordered so that they vectorise."""
    return _compile(function, fastmath=True)


def exact_kernel(function: F) -> F:
    """Compile with every operation in the order written."""
    return _compile(function, fastmath=False)


def inline(function: F) -> F:
    """A helper that is pasted into the kernels that call it."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))
