"""Reading the schemas, which are the one home of defaults, and checking a value against one.

Snakemake imports this on every run, so it imports nothing heavy.
"""

import copy
import datetime
import difflib
import itertools
import math
import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import referencing
import yaml

from omori.support.errors import OmoriError

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[2]
"""The folder that holds the Snakefile, in a wheel or in a checkout."""
_SCHEMAS = ROOT / "workflow" / "schemas"
_registered: dict[str, dict[str, Any]] = {}


def schema(name: str) -> dict[str, Any]:
    """`workflow/schemas/NAME.schema.yaml`, or what was registered as NAME, with its references filled in."""
    return _registered[name] if name in _registered else _read(name)


def register(name: str, rules: dict[str, Any]) -> None:
    """Add a schema from outside the package, such as `models/toy`, for the life of this process.

    It may use `$ref` as the files do. Registering a name again replaces it, unless it is one of the files'.
    """
    if (_SCHEMAS / f"{name}.schema.yaml").is_file():
        raise OmoriError(f"omori has a schema {name} of its own. Choose another name.")
    _registered[name] = _resolved(rules)


@cache
def _read(name: str) -> dict[str, Any]:
    text = (_SCHEMAS / f"{name}.schema.yaml").read_text(encoding="utf-8")
    return _resolved(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def _resource(uri: str) -> referencing.Resource[Any]:
    return referencing.Resource.opaque(schema(uri.removesuffix(".schema.yaml")))


_REFERENCES = referencing.Registry(retrieve=_resource).resolver()  # type: ignore[call-arg]


def _resolved(node: Any) -> Any:
    """`node` with each `$ref` replaced by what it refers to, named from the top of the schemas' folder.

    `referencing` finds the target. It is pasted in here, and not left to the validator, because the siblings
    of a `$ref` override its default and description, which JSON Schema has no rule for.
    """
    if isinstance(node, list):
        return [_resolved(item) for item in node]
    if not isinstance(node, dict):
        return node
    own = {key: _resolved(item) for key, item in node.items() if key != "$ref"}
    return {**_REFERENCES.lookup(node["$ref"]).contents, **own} if "$ref" in node else own


def kinds(of: str = "models") -> list[str]:
    """The kinds of `models`, or of `truths`."""
    files = (path.name.removesuffix(".schema.yaml") for path in _SCHEMAS.glob(f"{of}/*.schema.yaml"))
    return sorted(
        [*files, *(name.removeprefix(f"{of}/") for name in _registered if name.startswith(f"{of}/"))]
    )


def check(value: Any, rules: Mapping[str, Any], where: str = "") -> Any:
    """A copy of `value` with its defaults filled in, or an error that names each wrong key."""
    value = _completed(value, rules)
    errors = jsonschema.Draft202012Validator(rules).iter_errors(value)
    if problems := [*(_explained(error, where) for error in errors), *_unordered(value, rules, where)]:
        raise OmoriError("\n".join(problems))
    return value


def _completed(value: Any, rules: Mapping[str, Any]) -> Any:
    """Fill in defaults, drop nulls, and undo YAML's and the command line's guesses at types."""
    options = [rules, *rules.get("anyOf", [])]
    types = {name for option in options for name in _listed(option.get("type", []))}
    if isinstance(value, Mapping):
        known = {key: rule for option in options for key, rule in option.get("properties", {}).items()}
        other = rules.get("additionalProperties") or {}
        given = {str(key): item for key, item in value.items() if item is not None}
        defaults = {key: copy.deepcopy(rule["default"]) for key, rule in known.items() if "default" in rule}
        return {key: _completed(item, known.get(key, other)) for key, item in {**defaults, **given}.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        items: Mapping[str, Any] = next((option["items"] for option in options if "items" in option), {})
        return [_completed(item, items) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Path):
        return str(value)
    if isinstance(value, str) and "boolean" in types and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if (
        isinstance(value, str)
        and types & {"number", "integer"}
        and re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?", value, re.I)
    ):
        value = float(value) if value.count(".") < 2 and value.strip("+-.") else value
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, float) and value.is_integer() and "integer" in types:
        return int(value)
    return str(value) if types == {"string"} and type(value) is int else value


def _unordered(value: Any, rules: Mapping[str, Any], where: str) -> Iterable[str]:
    """The lists that break `x-increasing`, which JSON Schema has no word for."""
    if isinstance(value, dict):
        for key, item in value.items():
            rule = rules.get("properties", {}).get(key) or rules.get("additionalProperties") or {}
            yield from _unordered(item, rule, dotted(where, key))
    elif rules.get("x-increasing") and isinstance(value, list):
        numbers = [item for item in value if isinstance(item, int | float)]
        if any(a >= b for a, b in itertools.pairwise(numbers)):
            yield f"{where}: the values must increase, but they are {value}."


def _explained(error: Any, where: str) -> str:
    where = dotted(where, *map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema.get("properties", {})
        unknown = [key for key in error.instance if key not in known]
        return "\n".join(
            f"{dotted(where, key)}: there is no such setting.{hint(key, known)}" for key in unknown
        )
    if error.validator == "enum":
        return f"{where}: {error.instance!r} is not allowed.{hint(error.instance, error.validator_value)}"
    if "x-expected" in error.schema:
        shown = "" if isinstance(error.instance, dict) else f", not {error.instance!r}"
        return f"{where}: expected {error.schema['x-expected']}{shown}."
    return f"{where or 'the configuration'}: {error.message}."


def hint(wrong: Any, choices: Iterable[Any]) -> str:
    """A sentence to end an error with: the nearest choice, or all of them."""
    names = [str(choice) for choice in choices]
    close = difflib.get_close_matches(str(wrong), names, 1)
    return f" Did you mean {close[0]!r}?" if close else f" The choices are {', '.join(names)}."


def dotted(*parts: str) -> str:
    """The path of a setting."""
    return ".".join(filter(None, parts))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
