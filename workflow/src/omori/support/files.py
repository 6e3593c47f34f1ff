"""Writing files whole or not at all, and reading them back."""

import hashlib
import json
import math
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omori.support.errors import OmoriError

PathLike = str | os.PathLike[str]

# A spreadsheet runs a cell that starts with one of these. The apostrophe is the guard itself.
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path, which takes the name `path` only if the block finishes."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    partial = final.with_name(f".partial-{os.getpid()}-{final.name}")
    try:
        yield partial
        partial.replace(final)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: PathLike) -> Iterator[Path]:
    """Yield an empty folder, which replaces `path` only if the block finishes."""
    final = Path(path)
    partial = final.with_name(f".partial-{final.name}")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    try:
        yield partial
        shutil.rmtree(final, ignore_errors=True)
        partial.replace(final)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def checksum(path: PathLike) -> str:
    """The SHA-256 of a file, in hexadecimal."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def plain(value: Any) -> Any:
    """`value` in JSON's types. A number that is not finite becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def write_json(path: PathLike, content: Any) -> None:
    """Write strict JSON."""
    with atomic(path) as partial:
        partial.write_text(json.dumps(plain(content), indent=1) + "\n", encoding="utf-8")


def read_json(path: PathLike, newest_version: int | None = None) -> Any:
    """Read JSON, and refuse a `format_version` above `newest_version`."""
    content = json.loads(Path(path).read_text(encoding="utf-8"))
    if newest_version is not None:
        check_version(path, content["format_version"], newest_version)
    return content


def check_version(path: PathLike, found: int, newest: int) -> None:
    """Refuse a file that a later release wrote."""
    if found > newest:
        raise OmoriError(
            f"{path} has format version {found}, and this omori reads up to {newest}. Upgrade omori."
        )


def iso_times(times: pd.Series) -> pd.Series:
    """UTC times as ISO 8601 text, to the microsecond. A missing time is empty."""
    naive = times.dt.tz_localize(None).to_numpy("datetime64[us]")
    text = np.datetime_as_string(naive, timezone="UTC")
    return pd.Series(np.where(np.isnat(naive), "", text), index=times.index, dtype="str")


def write_csv(path: PathLike, table: pd.DataFrame) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    table = table.copy(deep=False)
    for name in table.columns:
        column = table[name]
        if pd.api.types.is_datetime64_any_dtype(column):
            table[name] = iso_times(column)
        elif not pd.api.types.is_numeric_dtype(column):
            table[name] = _guarded(column.astype("str"))
    table.columns = pd.Index(_guarded(pd.Series(table.columns, dtype="str")))
    with atomic(path) as partial:
        table.to_csv(partial, index=False, lineterminator="\n")


def _guarded(text: pd.Series) -> pd.Series:
    risky = text.str.startswith(_FORMULA_START, na=False)
    if not risky.any():
        return text
    risky &= ~text.str.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", na=False)
    return text.mask(risky, "'" + text)


def unguarded(text: pd.Series) -> pd.Series:
    """Undo the apostrophe that `write_csv` puts before a would-be formula."""
    guarded = text.str.startswith(tuple("'" + start for start in _FORMULA_START), na=False)
    return text.mask(guarded, text.str.slice(1))
