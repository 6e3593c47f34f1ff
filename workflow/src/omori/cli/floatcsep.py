"""`omori floatcsep`: one window of a floatCSEP experiment, with omori as its time-dependent model."""

import argparse
import os
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import yaml

from omori.settings import schemas
from omori.settings.config_file import read_config
from omori.support.errors import OmoriError

_ARGUMENT_FILES = ("args.txt", "args.json", "args.yml", "args.yaml")
_RULES = {
    "type": "object",
    "additionalProperties": False,
    "required": ["start_date", "end_date"],
    "properties": {
        "start_date": {"type": "string"},
        "end_date": {"type": "string"},
        "prefix": {"type": "string", "pattern": r"^[^/\\]+$", "x-expected": "a name", "default": "omori"},
        "catalog": {"type": "string", "default": "catalog.csv"},
        "n_sims": {"type": "integer", "minimum": 1, "default": 10_000},
        "seed": {"type": "integer", "minimum": 0, "default": 1},
        "fit": {"type": "object", "default": {}},
        "forecast": {"type": "object", "default": {}},
        "force": {},  # floatCSEP's own
    },
}
_UNSMOOTHED = {"bandwidth": 0, "ratio": 1, "magnitude_bandwidth": 0}  # catalogs are never smoothed


def main(arguments: list[str]) -> None:
    """`arguments` are the words after `omori floatcsep`."""
    parser = argparse.ArgumentParser(
        "omori floatcsep",
        description="Fit input/catalog.csv, and write simulated catalogs for the window in input/args.txt.",
    )
    parser.add_argument(
        "path",
        nargs="?",
        help="the model's folder, or its file of arguments; without it, the current folder or the one that "
        "holds the active virtual environment",
    )
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}")
            print(_forecast(_find(parser.parse_args(arguments).path)))
    except (OmoriError, OSError) as error:
        sys.exit(f"omori: {error}")


def _find(given: str | None) -> Path:
    """floatCSEP gives no path and does not change folder, but it builds the environment in the model's."""
    if given and Path(given).is_file():
        return Path(given).absolute()
    environment = Path(os.environ.get("VIRTUAL_ENV", sys.prefix))
    folders = [Path(given).absolute()] if given else [environment.parent, Path.cwd()]
    for file in (folder / "input" / name for folder in folders for name in _ARGUMENT_FILES):
        if file.is_file():
            return file
    raise OmoriError(
        f"there is no input/args.txt in {' or '.join(map(str, folders))}. Name the model's folder."
    )


def _read(file: Path) -> dict[str, Any]:
    """JSON, YAML, or lines of `key = value`, whose values floatCSEP writes as Python prints them."""
    if file.suffix.lower() != ".txt":
        return schemas.check(read_config(file), _RULES, file.name)
    try:
        lines = (line.strip().partition("=") for line in file.read_text(encoding="utf-8").splitlines())
        given = {key.strip(): yaml.safe_load(value) for key, sign, value in lines if sign and key[:1] != "#"}
    except (yaml.YAMLError, ValueError) as error:
        raise OmoriError(f"{file} cannot be read: {error}") from None
    return schemas.check(given, _RULES, file.name)


def _forecast(file: Path) -> str:
    given = _read(file)
    from omori.api.fitting import fit  # slow to import
    from omori.catalog.prepare import clean_frame
    from omori.catalog.reading.read import read_catalog
    from omori.estimation.abilities import Simulates, able
    from omori.forecast.direct import make_forecast
    from omori.forecast.export import write_catalogs
    from omori.support.times import parse_time

    start, end, count = given["start_date"], given["end_date"], given["n_sims"]
    catalog = read_catalog(file.parent / given["catalog"])
    # floatCSEP cuts the catalog at the experiment's least magnitude, and counts events from there up.
    selection = {"min_magnitude": float(catalog["magnitude"].min()), **given["fit"], "end": start}
    fitted = fit(catalog, **selection)
    model = able(fitted.model, Simulates, "so it cannot forecast")
    if not model.in_space:
        raise OmoriError(f"floatCSEP needs places, and a model of the kind {model.kind} has none.")
    fixed = {"start": start, "end": end, "step": None, "simulations": count, "catalogs": count}
    settings = {"smoothing": _UNSMOOTHED, **given["forecast"], **fixed}
    days = "_".join(f"{parse_time(time):%Y-%m-%d}" for time in (start, end))
    target = file.parent.parent / "forecasts" / f"{given['prefix']}_{days}.csv"
    with tempfile.TemporaryDirectory() as scratch:
        key, batch = (given["seed"], "floatcsep", start), Path(scratch, "batch")
        forecast = make_forecast(model, clean_frame(catalog), key, batch, **settings)
        write_catalogs(forecast, [batch], target)
    for sentence in forecast.warnings:
        warnings.warn(sentence, stacklevel=1)
    return f"Wrote {count:,} catalogs, of {forecast.expected[0, 0]:.3g} events on average, to {target}"
