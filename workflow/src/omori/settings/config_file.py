"""Reading a user's config file safely. Snakemake's own reader runs templates, and names no line in an error.

Snakemake imports this on every run, so it imports nothing heavy.
"""

import json
import os
import re
import unicodedata
from contextlib import suppress
from typing import Any

import yaml

from omori.settings import limits
from omori.support.errors import OmoriError

_ODD = "[\u00a0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]"
# Such a space is ordinary text within a file's name, and a mistake where YAML needs a plain one.
_MISPLACED = re.compile(rf"(?:^[ -]*|[:,\[{{] *)({_ODD})|({_ODD})$")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Plain data, and the tuples that `yaml.dump` writes."""


_Loader.add_constructor("tag:yaml.org,2002:python/tuple", _Loader.construct_yaml_seq)


def read_config(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The settings in a YAML or JSON file, not yet checked against the schemas."""
    try:
        config = _parsed(_text(path))
        if not isinstance(config, dict):
            raise OmoriError("it must hold settings, such as `studies:`. See omori --template.")
        limits.check_size(config)
    except OmoriError as error:
        raise OmoriError(f"{path}: {error}") from None
    return config


def _text(path: str | os.PathLike[str]) -> str:
    try:
        with open(path, "rb") as file:
            content = file.read(limits.MAX_BYTES + 1)
        if len(content) > limits.MAX_BYTES:
            raise OmoriError(f"it holds more than {limits.MAX_BYTES:,} bytes, which is the limit.")
        return content.decode("utf-8").removeprefix("\ufeff")
    except OSError as error:
        raise OmoriError(f"it cannot be opened ({error.strerror}).") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise OmoriError(f"line {line} is not UTF-8. Save the file in that encoding.") from None


def _parsed(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    try:
        _check_events(text)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        raise OmoriError(_explained(error, text.split("\n"))) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1
        raise OmoriError(f"line {line} has the control character U+{error.character:04X}.") from None


def _check_events(text: str) -> None:
    """Look at the file piece by piece, so that no alias is written out until it has passed."""
    count, sizes = 0, dict[str | None, int]()
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        where = f"line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.ScalarEvent):
            _check_scalar(event, where)
            count, sizes[event.anchor] = count + 1, 1
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in opened):
                raise OmoriError(f"{where}: *{event.anchor} is inside itself, so {limits.TOO_DEEP}")
            count += sizes.get(event.anchor, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            count += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before
        if len(opened) > limits.MAX_DEPTH:
            raise OmoriError(f"{where}: {limits.TOO_DEEP}")
        if count > limits.MAX_VALUES:
            raise OmoriError(f"{where}: {limits.TOO_MANY}")


def _check_scalar(event: Any, where: str) -> None:
    if event.value == "__use_yte__":
        raise OmoriError(f"{where}: `__use_yte__` is not allowed, because it lets a config file run Python.")
    if event.style:  # in quotes, or a block
        return
    if not event.value.isascii() and (space := _odd_space(event.value)):
        raise OmoriError(f"{where} {space}")
    if re.match(r"\d{4}-\d\d?-\d", event.value):
        try:
            yaml.load(event.value, _Loader)
        except ValueError as error:
            raise OmoriError(f"{where}: {event.value} is not a date ({error}).") from None


def _odd_space(text: str) -> str | None:
    if not (found := _MISPLACED.search(text)):
        return None
    char = found[1] or found[2]
    return f"has an unusual space ({unicodedata.name(char).lower()}, U+{ord(char):04X}). Type a plain one."


def _explained(error: Any, lines: list[str]) -> str:
    """An odd space shows as an error a line or so later."""
    at = min(error.problem_mark.line, len(lines) - 1)
    for number in range(max(at - 2, 0), at + 1):
        if space := _odd_space(lines[number].partition("#")[0]):
            return f"line {number + 1} {space}"
    if "nesting depth" in error.problem:  # libyaml's own, when it reads ahead
        return f"line {at + 1}: {limits.TOO_DEEP}"
    if re.match(r" *\t", lines[at]):
        return f"line {at + 1} is indented with a tab. Use spaces."
    begun = f" ({error.context} on line {error.context_mark.line + 1})" if error.context_mark else ""
    return f"line {at + 1} is not valid YAML: {error.problem}{begun}."
