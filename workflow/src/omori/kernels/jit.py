"""The decorators that compile kernels, with a disk cache that cannot go stale."""

import fcntl
import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Enough for sums to vectorise, while NaN and infinity keep their meaning.
_FASTMATH = {"reassoc", "contract", "nsz", "arcp"}
_KERNELS = Path(__file__).parent
_IMPORT = re.compile(r"^from omori\.kernels(?:\.(\w+) import| import (\([^)]*\)|.*))", re.MULTILINE)


@cache
def _sources(file: Path) -> frozenset[str]:
    """The text of a module and of every kernel module that it imports."""
    text = file.read_text(encoding="utf-8")
    names = re.findall(r"\w+", " ".join(one or several for one, several in _IMPORT.findall(text)))
    imported = (_KERNELS / f"{name}.py" for name in names)
    return frozenset([text]).union(*(_sources(path) for path in imported if path.is_file()))


def _cache_roots() -> Iterator[Path]:
    """Where compiled kernels may be kept, best first."""
    if chosen := cast(Any, numba.config).CACHE_DIR:
        yield Path(chosen)
    yield Path(platformdirs.user_cache_dir())
    yield _KERNELS / "__pycache__"
    with suppress(OSError):
        private = Path(tempfile.gettempdir(), f"omori-{os.getuid()}")
        private.mkdir(0o700, exist_ok=True)
        # The cache holds code, so a folder that someone else could write to is no place for it.
        if (found := private.lstat()).st_uid == os.getuid() and not found.st_mode & 0o022:
            yield private


def _make_writable(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


def _folder_for(sources: Iterable[str]) -> Path | None:
    text = "".join([numba.__version__, np.__version__, *sorted(sources)])
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    for root in _cache_roots():
        with suppress(OSError):
            _make_writable(folder := root / "omori" / digest)
            return folder
    return None


def is_first_time(name: str) -> bool:
    """True once for a name, until a kernel changes or the cache is emptied. Never, if there is no cache."""
    if folder := _folder_for(file.read_text(encoding="utf-8") for file in _KERNELS.glob("*.py")):
        with suppress(OSError):
            (folder / name).touch(exist_ok=False)
            return True
    return False


@dataclass
class _Locator:
    """Tells numba where a kernel is kept: in a folder named after all the source that it can call.

    numba's own locators watch only a kernel's file, and keep a folder for each installation.
    """

    folder: Path
    line: int
    _py_file: str  # numba names it in a warning

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator | None":
        folder = _folder_for(_sources(Path(file)))
        return None if folder is None else cls(folder, function.__code__.co_firstlineno, file)

    def ensure_cache_path(self) -> None:
        _make_writable(self.folder)

    def get_cache_path(self) -> str:
        return str(self.folder)

    def get_source_stamp(self) -> str:
        return self.folder.name

    def get_disambiguator(self) -> str:
        return str(self.line)


def _compile(function: Any, fastmath: bool) -> Any:
    """With no folder that can be written, the kernel is compiled anew in each process."""
    options: Any = {"nogil": True, "error_model": "numpy", "fastmath": _FASTMATH if fastmath else False}
    options["no_cfunc_wrapper"] = True
    config: Any = numba.config
    if config.DISABLE_JIT:
        return function
    usual, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}.{_Locator.__name__}"
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)
    finally:
        config.CACHE_LOCATOR_CLASSES = usual
    compiled.compile = _in_turn(
        compiled.compile, Path(compiled.stats.cache_path, f"{function.__name__}.lock")
    )
    return compiled


def _in_turn(compile_or_load: Callable[[Any], Any], lock: Path) -> Callable[[Any], Any]:
    """Of the jobs that need a kernel at once, the first compiles it, and the others wait and load it.

    This wraps a kernel's own `compile`, as numba's event API calls back only once the cache has missed. A
    numba that no longer called it would cost time and change no result. The lock belongs to the process, so
    threads never wait for each other here.
    """

    def locked(signature: Any) -> Any:
        with ExitStack() as files:
            with suppress(OSError):  # with no locks on the file system, or a deadlock, each job compiles
                fcntl.lockf(files.enter_context(lock.open("a")), fcntl.LOCK_EX)
            return compile_or_load(signature)

    return locked


def kernel(function: F) -> F:
    """Compile, letting sums be reordered so that they vectorise."""
    return _compile(function, fastmath=True)


def exact_kernel(function: F) -> F:
    """Compile with every operation in the order written."""
    return _compile(function, fastmath=False)


def helper(function: F) -> F:
    """A part of other kernels, which allocates nothing. It is quicker to compile, and to call."""
    options: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(F, numba.njit(error_model="numpy", fastmath=_FASTMATH, **options)(function))


def inline(function: F) -> F:
    """A helper that is pasted into the kernels that call it."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))
