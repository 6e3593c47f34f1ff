"""The flags for what everyone sets, and the settings that they stand for."""

import argparse
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from omori.settings import config, schemas
from omori.support.errors import OmoriError
from omori.support.times import parse_time

_SELECTION = ("min_magnitude", "start", "end", "region")
_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)"
_PATH_KEYS = ("source", "region", "grid", "faults", "catalog")


class Parser(argparse.ArgumentParser):
    """A parser that has the flags which select events, and whose errors are one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self.add_argument("--min-magnitude", type=float, metavar="M", help="the least magnitude")
        self.add_argument("--start", type=_time, metavar="TIME", help="in UTC, such as 2000-01-01")
        self.add_argument("--end", type=_time, metavar="TIME", help="exclusive")
        self.add_argument("--region", type=_region, metavar="W E S N", help="or a polygon file")

    def error(self, message: str) -> NoReturn:
        raise OmoriError(f"{message.removeprefix('argument ').rstrip('.')}. See {self.prog} --help.")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """The numbers after `--region` become one word, as argparse takes `-122,-114` for a flag."""
        words: list[str] = []
        for word in args:
            if words and re.fullmatch(rf"--region(=({_NUMBER}|[, ])+)?", words[-1]) and _numbers(word):
                words[-1] += f",{word}" if "=" in words[-1] else f"={word}"
            else:
                words.append(word)
        return super().parse_known_args(words, namespace)


def split(arguments: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """The workflow's own flags, and the other arguments. A second `--verbose` is Snakemake's."""
    parser = Parser(prog="omori", add_help=False)
    parser.add_argument("--model", action="extend", type=lambda text: re.findall(r"[^, ]+", text))
    parser.add_argument("--output", type=Path)
    parser.add_argument("--verbose", action="count", default=0)
    chosen, rest = parser.parse_known_args(arguments)
    return chosen, rest + ["--verbose"] * (chosen.verbose > 1)


def selection(chosen: argparse.Namespace) -> dict[str, Any]:
    """The `catalog` settings that the flags give."""
    return {key: getattr(chosen, key) for key in _SELECTION if getattr(chosen, key) is not None}


def study_names(given: Mapping[str, Any]) -> list[str]:
    """The studies that a user's own settings name."""
    if given.get("catalog"):
        return [config.study_name(str(given["catalog"]))]
    return [str(name) for name, study in _part(given, "studies").items() if study]


def forecast_files(given: Mapping[str, Any]) -> list[Path]:
    """The CSEP files that a user's own settings name, and that exist."""
    parts = [("studies", name, "evaluation", "forecasts") for name in _part(given, "studies")]
    sources = [_part(given, *keys, label).get("source") for keys in parts for label in _part(given, *keys)]
    return [Path(source) for source in sources if isinstance(source, str) and os.path.isfile(source)]


def overlay(chosen: argparse.Namespace, given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings to lay over those that the user has `given`, so that the flags hold for every study."""
    if not (selection(chosen) or chosen.model):
        return {}
    if not (names := study_names(given)):
        raise OmoriError("these flags need a catalog, or a config file with studies. See omori --help.")
    studies: dict[str, Any] = {name: {"catalog": selection(chosen)} for name in names}
    for name in names if chosen.model else []:
        theirs = _part(given, "studies", name, "models")
        for model in chosen.model:
            if model not in (known := list(dict.fromkeys([*theirs, *schemas.kinds()]))):
                raise OmoriError(f"--model: {model!r} is not a kind of model.{schemas.hint(model, known)}")
        studies[name]["models"] = dict.fromkeys(theirs) | {model: {} for model in chosen.model}
    return {"studies": studies}


def anchored(settings: Any, is_path: bool = False) -> Any:
    """`settings` with each file that they name as an absolute path, for a run in another folder."""
    if isinstance(settings, Mapping):
        return {
            key: anchored(item, key in _PATH_KEYS) if key != "regions" else _all_anchored(item)
            for key, item in settings.items()
        }
    if isinstance(settings, list):
        return [anchored(item) for item in settings]
    return (
        os.path.abspath(settings)
        if is_path and isinstance(settings, str) and os.path.isfile(settings)
        else settings
    )


def _all_anchored(files: Any) -> Any:
    return (
        {name: anchored(file, True) for name, file in files.items()} if isinstance(files, Mapping) else files
    )


def _part(settings: Any, *keys: str) -> Mapping[str, Any]:
    """A section of settings that are not yet checked. It is empty if it is missing or no mapping."""
    for key in keys:
        settings = settings.get(key) if isinstance(settings, Mapping) else None
    return settings if isinstance(settings, Mapping) else {}


def _numbers(text: str) -> list[float]:
    parts = re.findall(r"[^, ]+", text)
    return [float(part) for part in parts] if all(re.fullmatch(_NUMBER, part) for part in parts) else []


def _region(text: str) -> list[float] | str:
    if len(edges := _numbers(text)) == 4:
        return edges
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is neither west, east, south and north, nor a file")
    return str(Path(text).absolute())


def _time(text: str) -> str | float:
    """A plain number is days, as in a config file."""
    try:
        parse_time(value := float(text) if re.fullmatch(_NUMBER, text) else text)
    except OmoriError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return value
