"""A fingerprint of the library code that a script uses, which tells Snakemake when to rerun it."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*from omori\.?([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT_BY_NAME = re.compile(r'f"omori\.([\w.]+)\.\{')
_TEMPLATE = re.compile(r'"(\w+\.(?:html|css|js))"')


def digest(script: Path) -> str:
    """A hash of every library file that `script` imports, directly or not."""
    found: set[Path] = set()
    waiting = set(_used_by(script))
    while waiting:
        found.add(path := waiting.pop())
        waiting |= _used_by(path) - found
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found))).hexdigest()[:16]


@cache
def module_digest(module: str) -> str:
    """A hash of one of the library's modules, and of all that it imports."""
    base = _PACKAGE.joinpath(*module.split(".")[1:])
    path = base / "__init__.py" if base.is_dir() else base.with_suffix(".py")
    return hashlib.sha256(path.read_bytes() + digest(path).encode()).hexdigest()[:16]


@cache
def _used_by(path: Path) -> frozenset[Path]:
    text = path.read_text(encoding="utf-8")
    files = [path.with_name(name) for name in _TEMPLATE.findall(text)]
    for module, names in _IMPORT.findall(text):
        base = _PACKAGE.joinpath(*module.split("."))
        for candidate in (base, *(base / name for name in re.findall(r"\w+", names))):
            files += [candidate.with_suffix(".py"), candidate / "__init__.py"]
    for package in _IMPORT_BY_NAME.findall(text):
        files += _PACKAGE.joinpath(*package.split(".")).rglob("*.py")
    # The package's own __init__ only names the public functions.
    return frozenset(file for file in files if file.is_file() and file != _PACKAGE / "__init__.py")
