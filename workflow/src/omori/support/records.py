"""Frozen records that are stored as JSON and arrays, never as pickles.

A record's tag and its field names are part of the stored format. A new field needs a default, so that
files written without it still open. A field that is removed is named as `retired`, for the same reason.
"""

import dataclasses
import json
import math
import zipfile
from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform

import numpy as np

from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic, check_version

T = TypeVar("T")
_CLASSES: dict[str, type] = {}
_TAGS: dict[type, str] = {}
_RETIRED: dict[str, tuple[str, ...]] = {}


@dataclass_transform(frozen_default=True, eq_default=False)
def record(tag: str, kw_only: bool = False, retired: tuple[str, ...] = ()) -> Callable[[type[T]], type[T]]:
    """Make a class a frozen dataclass that is stored under `tag`. It ignores empty `retired` fields."""

    def register(cls: type[T]) -> type[T]:
        _CLASSES[tag], _TAGS[cls], _RETIRED[tag] = cls, tag, retired
        return dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=kw_only)(cls)

    return register


def encode(value: Any, arrays: dict[str, np.ndarray] | None = None) -> Any:
    """`value` in JSON's types. Arrays go into `arrays` if it is given, and inline otherwise."""
    if type(value) in _TAGS:
        fields = {
            field.name: encode(getattr(value, field.name), arrays) for field in dataclasses.fields(value)
        }
        return {"$record": _TAGS[type(value)], **fields}
    if isinstance(value, np.ndarray):
        if arrays is None:
            return {"$array": value.tolist()}
        arrays[name := f"array{len(arrays)}"] = value
        return {"$array": name}
    if isinstance(value, tuple):
        return {"$tuple": [encode(item, arrays) for item in value]}
    if isinstance(value, list):
        return [encode(item, arrays) for item in value]
    if isinstance(value, dict):
        return {key: encode(item, arrays) for key, item in value.items()}
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        return {"$float": str(float(value))}
    return value.item() if isinstance(value, np.generic) else value


def decode(tree: Any, arrays: Any = None) -> Any:
    """The inverse of `encode`. The modules that define the records must have been imported."""
    if isinstance(tree, list):
        return [decode(item, arrays) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if "$array" in tree:
        return arrays[tree["$array"]] if isinstance(tree["$array"], str) else np.array(tree["$array"])
    if "$tuple" in tree:
        return tuple(decode(tree["$tuple"], arrays))
    if "$float" in tree:
        return float(tree["$float"])
    retired = _RETIRED.get(tree.get("$record", ""), ())
    if used := [key for key in retired if tree.get(key)]:
        raise OmoriError(f"it has `{used[0]}`, which no release of omori has had. Make it again.")
    fields = {key: decode(item, arrays) for key, item in tree.items() if key not in ("$record", *retired)}
    return _CLASSES[tree["$record"]](**fields) if "$record" in tree else fields


def write_npz(path: PathLike, value: Any, version: int, **header: Any) -> None:
    """Store `value` in one NPZ file, whose `header` entry is JSON."""
    arrays: dict[str, Any] = {}
    text = json.dumps({"format_version": version, **header, "content": encode(value, arrays)})
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), allow_pickle=False, **arrays)


def read_npz(path: PathLike, newest_version: int, prepare: Callable[[dict], Any] | None = None) -> Any:
    """Read what `write_npz` stored. `prepare` sees the header first, to import what the content needs."""
    with open(path, "rb") as file:
        if not zipfile.is_zipfile(file):
            raise OmoriError(f"{path} is not an NPZ file, or is cut short.")
    with np.load(path, allow_pickle=False) as arrays:
        if "header" not in arrays:
            raise OmoriError(f"{path} is not a record that omori stored.")
        header = json.loads(arrays["header"].tobytes())
        check_version(path, header["format_version"], newest_version)
        if prepare is not None:
            prepare(header)
        try:
            return decode(header["content"], arrays)
        except OmoriError as error:
            raise OmoriError(f"{path}: {error}") from None
